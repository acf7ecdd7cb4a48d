"""Run the benchmarks and print each ratio beside its limit. Exits 1 if one is over."""

from __future__ import annotations

import argparse
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from harness import Unavailable

TOPICS = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)


def report(topic: str) -> bool:
    """Measure one topic, and say whether its ratios are all within their limits."""
    try:
        ratios = import_module(f"bench_{topic}").measure()
    except Unavailable as reason:
        print(f"skipped  {topic}: {reason}")
        return True
    for ratio in ratios:
        verdict = "ok" if ratio.value <= ratio.limit else "OVER"
        figures = f"{ratio.value:6.3g}× (at most {ratio.limit:g}×)"
        print(f"{verdict:4} {figures:24} {ratio.work} / {ratio.against}")
    return all(ratio.value <= ratio.limit for ratio in ratios)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", help=f"among {', '.join(TOPICS)}; all by default")
    topics = parser.parse_args().topics or TOPICS
    if unknown := sorted(set(topics) - set(TOPICS)):
        parser.error(f"there is no benchmark {unknown[0]!r}. Give any of: {', '.join(TOPICS)}.")
    if len(topics) == 1:
        return 0 if report(topics[0]) else 1
    # A process for each topic, so that one's imports and caches do not serve the next.
    statuses = [subprocess.call([sys.executable, __file__, topic]) for topic in topics]
    return 1 if any(statuses) else 0


if __name__ == "__main__":
    sys.exit(main())

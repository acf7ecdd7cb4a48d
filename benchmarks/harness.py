"""What every benchmark shares: the ratio that it reports, and a clock."""

from __future__ import annotations

import subprocess
import sysconfig
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT.parent / "shared" / "samples"
COUNTERPOISE = str(Path(sysconfig.get_path("scripts"), "counterpoise"))


@dataclass(frozen=True)
class Ratio:
    """The cost of ``work`` over that of ``against``, and the most that it should be."""

    work: str
    against: str
    value: float
    limit: float


class Unavailable(Exception):
    """A benchmark cannot run here; the message says what is missing."""


def sample(name: str) -> Path:
    """The path of a third party's sample file, such as ``urdf/ur5_robot.urdf``."""
    if not (SAMPLES / name).exists():
        raise Unavailable(f"{SAMPLES / name} is absent")
    return SAMPLES / name


def best_time(function: Callable[[], object], repeats: int = 5) -> float:
    """The shortest wall time of ``repeats`` calls, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def process_ratio(ours: list[str], theirs: list[str], rounds: int) -> float:
    """The shortest wall time of one command over that of another, run in turn."""
    runs = [
        partial(subprocess.run, words, check=True, capture_output=True) for words in (ours, theirs)
    ]
    first, second = zip(*([best_time(run, 1) for run in runs] for _ in range(rounds)), strict=True)
    return min(first) / min(second)

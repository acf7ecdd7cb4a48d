"""What every benchmark shares: the ratio that it reports, and a clock."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT.parent / "shared" / "samples"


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

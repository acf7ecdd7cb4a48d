"""What ``Check`` takes and returns: mirrors of the messages in ``check.proto``."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class CheckOptions:
    """``poses`` is about how many poses to try over the joint ranges."""

    poses: int = 400


@dataclass(frozen=True)
class EffortRange:
    """The least and greatest holding effort at one actuated freedom, in ``unit``."""

    name: str
    low: float
    high: float
    unit: str


@dataclass(frozen=True)
class Coordinate:
    """One joint coordinate, in rad or m."""

    name: str
    value: float


@dataclass(frozen=True)
class CheckResult:
    """How far from balanced a mechanism is."""

    peak_effort: float
    statically_balanced: bool
    force_balanced: bool
    moment_balanced: bool
    efforts: tuple[EffortRange, ...]
    peak_pose: tuple[Coordinate, ...]
    mobility: int
    warnings: tuple[str, ...] = ()

"""The axes that two sets of holes and pins have in common."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from counterpoise.arrays import Array, cross, unit
from cq_counterpoise.intake.rounds import Round

COAXIAL = 0.1
"""Axes that lie no further apart than this (mm) are one axis."""

PARALLEL = math.sin(math.radians(0.5))

_FIT_ERROR = 2e-4
"""Radians."""


class Fit(IntEnum):
    """How two round faces on one axis meet; the strongest sign of a joint comes first."""

    PIN_IN_HOLE = 0
    HOLES = 1
    IN_LINE = 2


@dataclass(frozen=True, eq=False)
class SharedAxis:
    """An axis through a round face of each of two parts. Lengths are in mm.

    Attributes:
        point: On the axis, midway between the two faces or amid their overlap.
        direction: A unit vector whose largest component is positive.
        gap: How far apart the faces lie along the axis; negative where they overlap.
        offset: How far the second face's axis lies from the first's.
    """

    point: Array
    direction: Array
    rounds: tuple[Round, Round]
    fit: Fit
    gap: float
    offset: float

    @property
    def is_close(self) -> bool:
        """Whether the faces are near enough for a short pin to join them."""
        return self.gap <= 5 + 4 * min(item.radius for item in self.rounds)

    def distance_to(self, point: Array) -> float:
        """How far ``point`` lies from the axis."""
        return float(np.linalg.norm(cross(point - self.point, self.direction)))

    def is_along(self, direction: Array) -> bool:
        """Whether it is parallel to the unit vector ``direction``, either way."""
        return bool(np.linalg.norm(cross(self.direction, direction)) < PARALLEL)

    def describe(self) -> str:
        """The evidence in words, as in "a Ø8 pin in a Ø8.2 hole"."""
        small, large = sorted(self.rounds, key=lambda item: (item.is_hole, item.radius))
        names = [f"a Ø{2 * r.radius:.3g} {'hole' if r.is_hole else 'pin'}" for r in (small, large)]
        text = (" in " if self.fit == Fit.PIN_IN_HOLE else " in line with ").join(names)
        text += f", {self.gap:.3g} mm apart" if self.gap > COAXIAL else ""
        return text + (f", {self.offset:.2g} mm off axis" if self.offset > COAXIAL else "")


def lies_on(found: Round, point: Array, axis: Array) -> bool:
    """Whether a hole or pin is on the line through ``point`` along the unit vector ``axis``."""
    return bool(np.linalg.norm(cross(found.ends - point, axis), axis=1).max() < COAXIAL)


def shared_axes(first: Sequence[Round], second: Sequence[Round]) -> list[SharedAxis]:
    """Each axis that the two have in common, once, by its best pair of faces."""
    return distinct(meetings(first, second))


def meetings(
    first: Sequence[Round], second: Sequence[Round], within: float = COAXIAL
) -> list[SharedAxis]:
    """Every pair of faces whose axes are parallel and at most ``within`` mm apart, best first."""
    if not first or not second:
        return []
    a, b = (np.array([item.ends for item in side]) for side in (first, second))
    along_a, along_b = unit(a[:, 1] - a[:, 0])[:, None], unit(b[:, 1] - b[:, 0])[None]
    offsets = np.linalg.norm(cross(b.mean(axis=1)[None] - a[:, :1], along_a), axis=-1)
    parallel = np.linalg.norm(cross(along_a, along_b), axis=-1) < PARALLEL
    pairs = np.argwhere(parallel & (offsets <= within))
    found = [_meeting(first[i], second[j], float(offsets[i, j])) for i, j in pairs]
    return sorted(found, key=lambda axis: (not axis.is_close, axis.fit, axis.gap))


def distinct(axes: Sequence[SharedAxis]) -> list[SharedAxis]:
    """``axes`` without those that lie on an earlier one."""
    kept: list[SharedAxis] = []
    for axis in axes:
        same = (k.is_along(axis.direction) and k.distance_to(axis.point) <= COAXIAL for k in kept)
        if not any(same):
            kept.append(axis)
    return kept


def _meeting(a: Round, b: Round, offset: float) -> SharedAxis:
    direction = a.direction
    largest = np.argmax(np.round(np.abs(direction), 6))  # the first of those that are equal
    direction = aligned(direction * np.sign(direction[largest]))
    spans = np.sort((np.array([a.ends, b.ends]) - a.ends[0]) @ direction)
    start, end = spans[:, 0].max(), spans[:, 1].min()
    pin, hole = sorted((a, b), key=lambda item: item.is_hole)
    fit = Fit.HOLES if pin.is_hole else Fit.IN_LINE
    if hole.is_hole and not pin.is_hole and start < end and 0.7 < pin.radius / hole.radius < 1.3:
        fit = Fit.PIN_IN_HOLE
    point = np.round(a.ends[0] + direction * (start + end) / 2, 9)
    return SharedAxis(point, direction, (a, b), fit, float(start - end), offset)


def aligned(direction: Array, others: Iterable[Sequence[float]] = ()) -> Array:
    """``direction``, made exactly parallel to a world axis or one of ``others`` if it nearly is.

    A fit to a mesh is good to a few digits, and a loop of hinges that are not parallel is rigid.
    """
    for other in (*np.eye(3), *(unit(other) for other in others if len(other))):
        if np.linalg.norm(cross(direction, other)) < _FIT_ERROR:
            return np.asarray(other * np.sign(direction @ other) + 0.0)
    return direction


def in_words(values: Iterable[float], decimals: int = 3) -> str:
    """A vector as ``(1, 0, 2.5)``."""
    return "(" + ", ".join(f"{round(value, decimals) + 0.0:.9g}" for value in values) + ")"

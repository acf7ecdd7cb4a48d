"""The springs that make one body's energy independent of its rotation (appendix B).

A spring from ``b`` to ``a`` adds ``k a`` to ``v`` and ``-b (k a)ᵀ`` to ``W``. So with pulls
``c = k a``, the springs must have ``Σ c = -v`` and ``Σ b cᵀ = W``: a factoring into rank-one terms.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from counterpoise.arrays import Array, skew, unit
from counterpoise.static.recursive.energy import Energy

_NOISE = 1e-13
_FAR = 1e3
"""One spring fewer is not worth an anchor this many times further out than it would be."""


@dataclass(frozen=True, eq=False)
class Setting:
    """How a body moves, and the free choices for its springs.

    Attributes:
        axis: (3,) of its hinge, or zero for a ball.
        planar: Every joint from the reference body to it turns about ``axis``.
        lever: Its pivot is fixed on the reference body.
        pivot: (3,) from the origin, m.
        up: (3,) the side of the origin on which anchors are wanted; may be zero.
        height: The wanted distance from the origin to anchors on the reference body, m.
        reach: The wanted distance from the pivot to anchors on the body, m.
        least_pull: The least ``k a`` for springs that only oppose each other, N.
    """

    axis: Array
    planar: bool
    lever: bool
    pivot: Array
    up: Array
    height: float
    reach: float
    least_pull: float


class NewSpring(NamedTuple):
    """A stiffness, an anchor from the origin, and an anchor from the pivot."""

    stiffness: float
    fixed: Array
    arm: Array


def cancel(energy: Energy, setting: Setting, size: float) -> tuple[list[NewSpring], str]:
    """The springs for a body, and the case that applies. ``size`` is that of its terms, N m."""
    across = np.eye(3) - np.outer(setting.axis, setting.axis)
    v, w = energy.v @ across, energy.w @ across
    if setting.lever:
        v, w = np.zeros(3), w + np.outer(setting.pivot, v)
    if np.linalg.norm(v) * setting.height <= _NOISE * size:
        v = np.zeros(3)
    if setting.planar:
        w = _as_rank_one(across @ w, v, setting.axis)
    if setting.lever:
        pairs = [
            (setting.pivot + setting.height * side, strength / setting.height * direction)
            for side, strength, direction in _factors(w, setting, size)
        ]
        case = "Its pivot is fixed, so only W + r vᵀ must vanish (equations 23 and 24)."
    else:
        pairs, case = _pulls(v, w, setting, size)
    springs = []
    for fixed, pull in pairs:
        if setting.planar:
            fixed = fixed + ((setting.pivot - fixed) @ setting.axis) * setting.axis
        stiffness = float(np.linalg.norm(pull)) / setting.reach
        springs.append(NewSpring(stiffness, fixed, pull / stiffness))
    return springs, case if springs else "Its energy does not depend on its rotation."


def _pulls(
    v: Array, w: Array, setting: Setting, size: float
) -> tuple[list[tuple[Array, Array]], str]:
    """Each spring's ``b`` and ``c``: their means cancel ``v``, and their spread the rest of W."""
    middle = setting.height * setting.up
    case = "v is zero and W is not, so springs must pull against each other (appendix B, case 2)."
    if v.any():
        case = "v is not zero, so it fixes Σ k a, and W fixes the other ends (appendix B, case 1)."
        forced = -w @ v / (v @ v)
        if np.linalg.norm(forced) < _FAR * setting.height:
            middle = forced
        else:
            case = "v is nearly zero, so springs must pull against each other (appendix B, case 2)."
    rest = w + np.outer(middle, v)
    if setting.planar:
        rest = _as_rank_one(rest, np.zeros(3), setting.axis)
    factors = _factors(rest, setting, size + float(np.linalg.norm(middle) * np.linalg.norm(v)))
    if not factors and not v.any():
        return [], case
    count = len(factors) + 1
    fixed, pulls = np.tile(middle, (count, 1)), np.tile(-v / count, (count, 1))
    for index, (side, strength, direction) in enumerate(factors, start=1):
        weights = unit([1.0] * index + [-index] + [0.0] * (count - index - 1))
        pull = max(strength / setting.height, setting.least_pull, float(np.linalg.norm(v)) / 2)
        fixed += np.outer(weights, side * strength / pull)
        pulls += np.outer(weights, direction * pull)
    return list(zip(fixed, pulls, strict=True)), case


def _as_rank_one(w: Array, v: Array, axis: Array) -> Array:
    """The rank-one matrix, along ``v`` if there is one, that acts as ``w`` does in the plane."""
    across, quarter_turn = np.eye(3) - np.outer(axis, axis), skew(axis)
    flat = across @ w @ across
    direction = unit(v) if v.any() else np.linalg.svd(flat)[2][0]
    acting = np.trace(flat) * across + (flat * quarter_turn).sum() * quarter_turn
    return np.outer(acting @ direction, direction)


def _factors(w: Array, setting: Setting, size: float) -> list[tuple[Array, float, Array]]:
    """``w`` as a sum of ``strength * side directionᵀ``, each side turned upward."""
    sides, strengths, directions = np.linalg.svd(w)
    signs = np.where(setting.up @ sides < 0, -1.0, 1.0)
    return [
        (sign * side, float(strength), sign * direction)
        for sign, side, strength, direction in zip(
            signs, sides.T, strengths, directions, strict=True
        )
        if strength > _NOISE * size
    ]

"""Finds the crank of a loop with one freedom.

Swept from a rocker or a slider, such a loop stops at the dead points and takes half of its poses.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from counterpoise.arrays import Array, Mask
from counterpoise.kinematics import mobility
from counterpoise.kinematics.closure import Closure, Walk
from counterpoise.model import JointType

_TICKS = 129
_REFINEMENTS = 3


class Crank(NamedTuple):
    """The loop equations with a crank as driver, and its travel inside every range, rad."""

    closure: Closure
    low: float
    high: float


def find_crank(closure: Closure, ends: Array, fastest: float) -> Crank | None:
    """A joint that meets no dead point, if the driver of ``closure`` does between ``ends`` (2,).

    It is a joint marked actuated or, if none is, one on the ground.
    """
    skeleton = closure.skeleton
    marked = [edge for edge in skeleton.edges if edge.joint.actuated]
    edges = marked or [edge for edge in skeleton.edges if 0 in (edge.parent, edge.child)]
    pivots = [edge.freedoms.start for edge in edges if edge.joint.type == JointType.REVOLUTE]
    pivots = [pivot for pivot in pivots if pivot not in closure.drivers]
    if not pivots or _walk(closure, ends, fastest).arrived.all():
        return None
    speeds = mobility.possible_speeds(skeleton)
    for pivot in pivots:
        if not mobility.independent(speeds, [pivot], clearly=1e-3).size:
            continue
        driven = Closure.driven_by(skeleton, np.array([pivot]))
        own = skeleton.freedoms[pivot].joint.range
        if not _walk(driven, np.array(own or (-np.pi, np.pi)), fastest).arrived.all():
            continue
        low, high = own or (-2 * np.pi, 2 * np.pi)
        ticks = np.linspace(low, high, _TICKS)
        if travel := _travel(partial(_is_inside, driven, fastest), ticks):
            endless = not own and travel[1] - travel[0] >= 2 * np.pi
            return Crank(driven, *((-np.pi, np.pi) if endless else travel))
    return None


def _walk(closure: Closure, values: Array, fastest: float) -> Walk:
    """From the reference pose to each of the driver's ``values`` (P,), in rad or m."""
    scales = closure.skeleton.scales
    start = np.zeros((len(values), len(scales)))
    return closure.walk(start, values[:, None] / scales[closure.drivers], fastest)


def _is_inside(closure: Closure, fastest: float, values: Array) -> Mask:
    skeleton = closure.skeleton
    return skeleton.within_ranges(_walk(closure, values, fastest).end * skeleton.scales)


def _travel(is_inside: Callable[[Array], Mask], ticks: Array) -> tuple[float, float] | None:
    """The ends of the unbroken stretch of ``ticks`` that is inside and nearest to zero."""
    inside = is_inside(ticks)
    if not inside.any():
        return None
    home = np.where(inside, np.abs(ticks), np.inf).argmin()

    def end(way: Array, allowed: Mask) -> float:
        for _ in range(_REFINEMENTS):
            if allowed.all():
                break
            last = max(int(allowed.argmin()) - 1, 0)
            way = np.linspace(way[last], way[last + 1], _TICKS // 4)
            allowed = is_inside(way)
        return float(way[-1 if allowed.all() else max(int(allowed.argmin()) - 1, 0)])

    return end(ticks[home::-1], inside[home::-1]), end(ticks[home:], inside[home:])

"""A cord that runs in a loop over the joints between a spring's anchors, and back along the span.

The sides along the links keep their length. With equal pulleys that it wraps all the same way, the
wraps add up to a constant. So the cord is drawn in by just the change of the span.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from counterpoise.arrays import Array, Mask
from counterpoise.kinematics import Poses
from counterpoise.kinematics.screws import Displacement
from cq_counterpoise.routing.distances import line_distance, point_distance
from cq_counterpoise.routing.relative import carry, fixed_point

_LEAST_WRAP = np.radians(12)
_GREATEST_WRAP = np.radians(176)
_PARTING = 38.0
"""A wheel's radius times a step's height over the cord's thickness, mm, at least. Where the runs of
a wrap past half a turn cross, the slope of the one that climbs must have parted them."""


class Loop(NamedTuple):
    """``hand`` is 1 if the cord turns counter-clockwise from the joints to the far anchor and back.

    In a ``stepped`` loop the joints' pulleys lie lower, so that the span can pass over them.
    """

    hand: int
    stepped: bool


def joints_between(poses: Poses, carrier: str, link: str) -> tuple[Array, ...]:
    """A point in mm on each of the one or two axes by which ``link`` turns on ``carrier``."""
    if (only := fixed_point(poses, carrier, link)) is not None:
        return (only,)
    for middle, *_ in poses.skeleton.bodies:
        first, second = fixed_point(poses, carrier, middle), fixed_point(poses, middle, link)
        if first is not None and second is not None:
            return first, second
    return ()


def joints_in_plan(points: tuple[Array, ...], relative: Displacement, axes: Array) -> list[Array]:
    """(P, 2) for each joint, in the first two ``axes``, as the link moves by ``relative``."""
    first = np.broadcast_to(points[0], relative.shift.shape)
    return [point @ axes[:2].T for point in (first, *(carry(relative, p) for p in points[1:]))]


def possible_loops(
    joints: list[Array], near: Array, far: Array, room: Array, step_run: Array | float
) -> dict[Loop, Mask]:
    """For each kind of loop, which of N pairs of anchors it suits. All is in plan, in mm.

    Args:
        joints: One or two (P, 2), as they move with the carrier held still.
        near, far: (N, 1, 2) and (N, P, 2).
        room: (N,) how far from a pin a run must pass.
        step_run: The shortest run over which a cord can climb from the joints' plane.
    """
    corners = np.stack(np.broadcast_arrays(*joints, far, near))
    runs = np.diff(corners, axis=0)
    lengths = np.linalg.norm(runs, axis=-1).min(axis=-1)
    turns = np.diff(np.arctan2(runs[..., 1], runs[..., 0]), axis=0)

    def passes(run: int, corner: int) -> Mask:
        return np.asarray(
            point_distance(corners[corner], corners[run], corners[run + 1]).min(axis=-1) > room
        )

    def keeps_off(runs: range, pins: range) -> Mask:
        return np.all(
            [
                np.ones(len(near), bool),
                *(passes(r, p) for r in runs for p in pins if p not in (r, r + 1)),
            ],
            axis=0,
        )

    count = len(joints)
    sound = (lengths.min(axis=0) > 2 * room) & keeps_off(range(count), range(count + 2))
    sound &= np.linalg.norm(corners[0] - corners[-1], axis=-1).min(axis=-1) > 2 * room
    flat = sound & keeps_off(range(count, count + 1), range(count))
    if count == 2:
        flat &= line_distance(*corners).min(axis=-1) > 2
    possible = {}
    for hand in (1, -1):
        wraps = (hand * turns) % (2 * np.pi)
        held = (wraps.min(axis=(0, 2)) > _LEAST_WRAP) & (
            wraps[:-1].max(axis=(0, 2), initial=0) < _GREATEST_WRAP
        )
        at_anchor = wraps[-1].max(axis=-1)
        possible[Loop(hand, False)] = held & flat & (at_anchor < _GREATEST_WRAP)
        climbs = (
            sound
            & (lengths[count - 1] > step_run)
            & (at_anchor < 2 * np.pi - 2 * np.arctan2(lengths[count - 1], _PARTING))
        )
        possible[Loop(hand, True)] = held & climbs & ~possible[Loop(hand, False)]
    return possible

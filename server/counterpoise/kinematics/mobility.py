"""How many ways a mechanism can move, and which coordinates describe them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from counterpoise.arrays import Array, Indices
from counterpoise.errors import InputError
from counterpoise.kinematics.closure import CLOSED, constraint_matrix
from counterpoise.kinematics.forward import forward
from counterpoise.kinematics.skeleton import Skeleton

_NEARLY_MOBILE = 1e-3


def possible_speeds(skeleton: Skeleton) -> Array:
    """(F, M) an orthonormal basis of the dimensionless joint speeds at the reference pose."""
    matrix = constraint_matrix(forward(skeleton, np.zeros(len(skeleton.freedoms))))[0]
    _, values, directions = np.linalg.svd(matrix)
    rank = int(np.sum(values > CLOSED * values[0]))
    if rank == len(skeleton.freedoms):
        hint = "Remove a joint or coupling, or give a joint more freedoms."
        if values[-1] < _NEARLY_MOBILE * values[0]:
            hint = (
                f"It misses moving by only {values[-1] / values[0]:.1e}: if the axes are meant to "
                "be parallel or in a special relation, give points and axes with more digits."
            )
        raise InputError("joints", f"the loops and couplings lock every joint. {hint}")
    return np.asarray(directions[rank:].T)


def independent(speeds: Array, preferred: Iterable[int], clearly: float) -> Indices:
    """The first freedoms in ``preferred`` that can each move with the earlier ones held.

    One that can by less than ``clearly`` is taken only if the rest do not suffice.
    """
    order = list(preferred)
    left = speeds.copy()
    chosen: list[int] = []
    for threshold in (clearly, 10 * CLOSED):
        for freedom in order:
            size = float(np.linalg.norm(left[freedom]))
            if size > threshold:
                direction = left[freedom] / size
                left -= np.outer(left @ direction, direction)
                chosen.append(freedom)
    return np.array(chosen, dtype=np.intp)


def choose_drivers(skeleton: Skeleton, speeds: Array) -> Indices:
    """The freedoms to sweep: those with a range first, so that the sweep reaches its ends."""
    followers = {coupling.joint for coupling in skeleton.mechanism.couplings}

    def preference(index: int) -> tuple[bool, ...]:
        joint = skeleton.freedoms[index].joint
        geared = joint.name in followers
        held = bool(joint.range) and joint.range[0] == joint.range[1]
        return not held, not joint.range, geared, not joint.actuated, not joint.type.has_one_freedom

    order = sorted(range(len(skeleton.freedoms)), key=preference)
    return np.sort(independent(speeds, order, clearly=1e-3))


def choose_actuated(skeleton: Skeleton, speeds: Array) -> Indices:
    """The freedoms at which efforts are reported: those marked, then as many more as needed."""
    everyone = range(len(skeleton.freedoms))
    marked = [index for index in everyone if skeleton.freedoms[index].joint.actuated]
    needed = independent(speeds, [*marked, *everyone], clearly=10 * CLOSED)
    return np.union1d(np.array(marked, dtype=np.intp), needed)

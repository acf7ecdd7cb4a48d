"""Balance by amounts that cannot be negative, as stiffnesses and masses cannot."""

from __future__ import annotations

import numpy as np

from counterpoise.arrays import Array

MET = 1e-6
"""Conditions that are missed by more than this are not missed by rounding error."""


def mix(columns: Array, load: Array) -> tuple[Array, float]:
    """The amounts, none negative, with which ``columns`` best cancel ``load``; and the miss."""
    from scipy.optimize import nnls

    sizes = np.linalg.norm(columns, axis=0)
    useful = sizes > 1e-9 * sizes.max(initial=0)
    amounts = np.zeros(len(sizes))
    if not useful.any():
        return amounts, float(np.linalg.norm(load))
    found, miss = nnls(columns[:, useful] / sizes[useful], -load, maxiter=50 * sum(columns.shape))
    amounts[useful] = found / sizes[useful]
    return amounts, float(miss)


def needs_negative_total(blocks: Array, load: Array) -> bool:
    """Whether no ``x`` has ``load + Σ blocks[i] @ x[i] = 0``; ``blocks`` is (n, C, m).

    The last entry of each ``x[i]`` is a total, of stiffness or mass, and the others are its
    moments. Where the total is above zero they can be anything, and otherwise they vanish. So the
    blocks whose total is zero in every solution are struck out, until none is left to strike.
    """
    from scipy.optimize import linprog

    while len(blocks):
        count = len(blocks) + 1
        totals = np.column_stack([*blocks[..., -1], load])
        moments = np.concatenate(blocks[..., :-1], axis=1)
        found = linprog(  # each total is a share up to 1, which is rewarded, and a remainder
            np.repeat([-1.0, 0.0], [count, count + moments.shape[1]]),
            A_eq=np.hstack([totals, totals, moments]),
            b_eq=np.zeros(len(load)),
            bounds=[(0, 1)] * count + [(0, None)] * count + [(None, None)] * moments.shape[1],
        )
        if not found.success or found.x[:count].min() > 0.5:
            return False
        if found.x[count - 1] < 0.5:
            return True
        blocks = blocks[found.x[: count - 1] > 0.5]
    return True

"""Balance by amounts that cannot be negative, as stiffnesses and masses cannot."""

from __future__ import annotations

import numpy as np

from counterpoise.arrays import Array

MET = 1e-6
"""Conditions that are missed by more than this are not missed by rounding error."""

_LARGEST_AMOUNT = 1e7
"""Without a bound, vast amounts would cancel the load by their rounding errors."""
_MISS_COST = 1e6


def mix(columns: Array, load: Array, costs: Array | None = None) -> tuple[Array, float]:
    """The amounts, none negative, with which ``columns`` (C, K) best cancel ``load`` (C,).

    Of several, it takes the cheapest by ``costs`` (K,). Also gives the miss, which is NaN if the
    linear program failed, so that a failure passes neither for balance nor for a proof against it.
    """
    from scipy.optimize import linprog

    sizes = np.linalg.norm(columns, axis=0)
    useful = np.flatnonzero(sizes > 1e-9 * sizes.max(initial=0))
    matrix, slack = columns[:, useful] / sizes[useful], np.eye(len(load))
    prices = np.zeros(len(useful)) if costs is None else costs[useful] / sizes[useful]
    found = linprog(
        np.append(prices, np.full(2 * len(load), 1.0 if costs is None else _MISS_COST)),
        A_eq=np.hstack([matrix, slack, -slack]),
        b_eq=-load,
        bounds=(0, _LARGEST_AMOUNT),
        options={"presolve": False, "dual_feasibility_tolerance": 1e-9},
    )
    amounts = np.zeros(len(sizes))
    if not found.success:
        return amounts, np.nan
    used = np.flatnonzero(found.x[: len(useful)] > 0)
    shares, miss = found.x[used], float(found.x[len(useful) :].sum())
    if miss < MET:  # the program is met to 1e-7 only
        shares -= np.linalg.lstsq(matrix[:, used], matrix[:, used] @ shares + load, rcond=1e-9)[0]
    amounts[useful[used]] = np.maximum(shares, 0) / sizes[useful[used]]
    return amounts, miss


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

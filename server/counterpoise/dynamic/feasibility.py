"""Whether a design space holds a physical mass distribution.

The paper leaves this to inspection. It is a semidefinite program, because a body is physical
exactly when its pseudo-inertia matrix is positive definite (Wensing, Kim and Slotine 2018).
"""

from __future__ import annotations

import numpy as np

from counterpoise.arrays import Array
from counterpoise.dynamic.conic import Program
from counterpoise.dynamic.parameters import Layout

_POSITIVE = 1e-8


def is_feasible(layout: Layout, basis: Array) -> bool:
    """Whether some ``basis @ y`` makes every body physical.

    It raises the least eigenvalue of all bodies as far as it goes at a fixed total size. A yes is
    then checked on the eigenvalues themselves. Force balance leaves the second moments free, so
    there only the masses must be positive.
    """
    if not basis.size:
        return False
    matrices = _pseudo_inertias(layout, basis)
    used, values, _ = np.linalg.svd(matrices.reshape(-1, basis.shape[1]), full_matrices=False)
    used = used[:, values > _POSITIVE]
    program = Program(used.shape[1] + 1)
    least, identity = program.variables[0], np.eye(matrices.shape[1])
    matrices = (used @ program.variables[1:]).reshape(*matrices.shape[:3], -1)
    for matrix in matrices:
        program.semidefinite(matrix - identity[:, :, None] * least)
    program.positive(len(matrices) * program.one - np.einsum("biin->n", matrices))
    best = program.minimise(-least)
    return best is not None and bool(np.linalg.eigvalsh(matrices @ best).min() > _POSITIVE)


def is_strictly_physical(layout: Layout, values: Array) -> bool:
    """Whether every body has mass and, unless only the force counts, extends in all directions."""
    eigenvalues = np.linalg.eigvalsh(_pseudo_inertias(layout, values[:, None])[..., 0])
    return bool(eigenvalues.min() > _POSITIVE * eigenvalues.max())


def _pseudo_inertias(layout: Layout, columns: Array) -> Array:
    """(bodies, d, d, n) what must be positive definite, for each of n sets of parameters."""
    cone = layout.cone[:, :1, :1] if layout.force_only else layout.cone
    return np.asarray(
        np.einsum("pij,bpn->bijn", cone, columns.reshape(-1, len(cone), len(columns.T)))
    )

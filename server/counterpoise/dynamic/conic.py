"""A small front to the conic solver Clarabel.

An affine expression in n variables is an array whose last axis has length n + 1: the constant
term, then the coefficients. So NumPy's own sums and products build expressions.
"""

from __future__ import annotations

from typing import Any

import clarabel
import numpy as np
from scipy.sparse import csc_matrix

from counterpoise.arrays import Array
from counterpoise.errors import CounterpoiseError

_SOLVED = ("Solved", "AlmostSolved")
_INFEASIBLE = ("PrimalInfeasible", "AlmostPrimalInfeasible")


class Program:
    """Constraints on ``count`` variables.

    Attributes:
        one: (count + 1,) the constant 1.
        variables: (count, count + 1) each variable.
    """

    def __init__(self, count: int) -> None:
        identity = np.eye(count + 1)
        self.one, self.variables = identity[0], identity[1:]
        self._rows: list[Array] = []
        self._cones: list[Any] = []

    def zero(self, values: Array) -> None:
        """Require that all ``values`` vanish."""
        self._add(values, clarabel.ZeroConeT)

    def positive(self, values: Array) -> None:
        """Require that no value is negative."""
        self._add(values, clarabel.NonnegativeConeT)

    def norm_at_most(self, values: Array, bound: Array) -> None:
        """Require that the Euclidean norm of ``values`` is at most ``bound``."""
        self._add(np.vstack([bound, values]), clarabel.SecondOrderConeT)

    def square_at_most(self, values: Array, first: Array, second: Array) -> None:
        """Require that the squared norm of ``values`` is at most ``first * second``."""
        self.norm_at_most(np.vstack([2 * values, first - second]), first + second)

    def mean_at_least(self, first: Array, second: Array, weight: float, value: Array) -> None:
        """Require that ``first ** weight * second ** (1 - weight)`` is at least ``|value|``."""
        self._add(np.stack([first, second, value]), lambda _: clarabel.PowerConeT(weight))

    def semidefinite(self, matrix: Array) -> None:
        """Require that a symmetric matrix has no negative eigenvalue."""
        row, column = np.tril_indices(len(matrix))
        packed = matrix[row, column] * np.where(row == column, 1, np.sqrt(2))[:, None]
        self._add(packed, lambda _: clarabel.PSDTriangleConeT(len(matrix)))

    def minimise(self, cost: Array, tolerance: float = 1e-9) -> Array | None:
        """The best point with a 1 before it, so that ``expression @ point`` is a value.

        ``None`` means that no point meets the constraints.
        """
        rows, count = np.concatenate(self._rows), len(self.variables)
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
        data = csc_matrix((count, count)), cost[1:], csc_matrix(-rows[:, 1:]), rows[:, 0]
        solution = clarabel.DefaultSolver(*data, self._cones, settings).solve()
        if str(solution.status) in _INFEASIBLE:
            return None
        if str(solution.status) not in _SOLVED:
            raise Stalled(f"the conic solver stopped with the status {solution.status}.")
        return np.concatenate([[1.0], solution.x])

    def _add(self, values: Array, cone: Any) -> None:
        rows = values.reshape(-1, len(self.one))
        if len(rows):
            self._rows.append(rows)
            self._cones.append(cone(len(rows)))


class Stalled(CounterpoiseError):
    """The solver reached neither an answer nor a proof that there is none."""

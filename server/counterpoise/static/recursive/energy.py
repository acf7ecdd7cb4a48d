"""A body's energy ``u·r + κ r·r + r·Rv + <W, R>`` (equation 15, with ``W`` the sum of ``w qᵀ``).

``r`` runs from an origin on the reference body to the body's pivot, and ``R`` is its rotation.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from counterpoise.arrays import Array


class Energy(NamedTuple):
    """The terms: ``u`` and ``v`` (3,) in N, ``kappa`` in N/m and ``w`` (3, 3) in N m."""

    u: Array
    kappa: float
    v: Array
    w: Array

    @classmethod
    def of_force(cls, force: Array, arm: Array) -> Energy:
        """A constant force at ``arm`` from the pivot (equation 16)."""
        return cls(-force, 0.0, np.zeros(3), -np.outer(force, arm))

    @classmethod
    def of_spring(cls, stiffness: float, fixed: Array, arm: Array) -> Energy:
        """A spring from ``fixed`` past the origin to ``arm`` from the pivot (equation 17)."""
        pull = stiffness * arm
        return cls(-stiffness * fixed, stiffness / 2, pull, -np.outer(fixed, pull))

    def plus(self, other: Energy) -> Energy:
        """The energy of both loads."""
        return Energy(
            self.u + other.u, self.kappa + other.kappa, self.v + other.v, self.w + other.w
        )

    def passed_on(self, axis: Array, offset: Array) -> Energy:
        """What the carrier takes over once the body is balanced (equation 30).

        ``offset`` runs from the carrier's pivot to the body's. The two turn alike along a hinge's
        ``axis``, so that part of ``v`` and ``W`` need not vanish; for a ball, ``axis`` is zero.
        """
        v = (self.v @ axis) * axis + 2 * self.kappa * offset
        return Energy(
            self.u, self.kappa, v, np.outer(self.w @ axis, axis) + np.outer(self.u, offset)
        )


NO_ENERGY = Energy(np.zeros(3), 0.0, np.zeros(3), np.zeros((3, 3)))

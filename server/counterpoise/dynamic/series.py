"""Derivatives of any order of the screws, the loop closure, the mass matrices and the momentum.

This is the recursion of de Jong, Müller and Herder (2021), sections 3.2, 5 and 6. The paper
collects all mixed partial derivatives in Kronecker powers, whose size grows exponentially with
the order. Here each quantity is a Taylor series in ``t`` along a few straight lines
``u = t * direction`` in the independent coordinates. Enough generic lines give the same
conditions, and an order costs one Cauchy product for each quantity.

Only sums, products and division by whole numbers occur, so arrays of exact numbers work too.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from counterpoise.arrays import Array
from counterpoise.dynamic.parameters import BRACKET, DRIFT, MOMENTUM, contract
from counterpoise.kinematics import Skeleton
from counterpoise.model import JointType


@dataclass(frozen=True, eq=False)
class Origin:
    """A mechanism at the pose about which it is expanded.

    Attributes:
        screws: (F, 6) the joints' screws.
        speeds: (F, M) every joint speed for unit speed of each independent coordinate: ``C``.
        solver: (F, 6 * chords) from a mismatch of twists round the loops to the speeds that
            cause it, with the independent coordinates still and the couplings met.
        transports: (B - 1, 10, width) each moving body's parameters in the common frame.
    """

    skeleton: Skeleton
    screws: Array
    speeds: Array
    solver: Array
    transports: Array


def carriers(skeleton: Skeleton) -> Array:
    """(F, F) signs with which the freedoms' twists add up to the twist that moves each screw."""
    signs = np.zeros((len(skeleton.freedoms),) * 2, dtype=int)
    for edge in skeleton.edges:
        signs[edge.freedoms] = skeleton.paths[edge.parent]
        if edge.joint.type != JointType.SPHERICAL:
            for index in edge.freedoms:
                signs[index, edge.freedoms.start : index] += 1
    return signs


class Series:
    """Taylor coefficients along D ``directions`` (D, M); item k of a list belongs to ``t**k``.

    Attributes:
        screws: (D, F, 6) each joint's screw (equation 12).
        speeds: (D, F, M) the solution ``C`` of the loop closure (equation 15).
        transports: (D, B - 1, 10, width) each body's mass matrix, as its parameters in the common
            frame for a unit of each of its own (equation 27).
        mismatches: (D, chords, 6, M) what the loops miss by. It is zero at a regular pose.
    """

    def __init__(self, origin: Origin, directions: Array) -> None:
        skeleton, count = origin.skeleton, len(directions)
        self._origin, self._directions = origin, directions[:, :, None]
        kind = origin.screws.dtype
        self._carriers, self._paths, self._loops = (
            signs.astype(int).astype(kind)
            for signs in (carriers(skeleton), skeleton.paths[1:], skeleton.loops)
        )
        self.screws, self.speeds, self.transports = (
            [np.broadcast_to(start, (count, *start.shape))]
            for start in (origin.screws, origin.speeds, origin.transports)
        )
        self.mismatches: list[Array] = []
        self._brackets: list[Array] = []
        self._drifts: list[Array] = []
        self._regressors: list[Array] = []
        self._add_twists(self._joint_twists(0, 0))

    def momentum(self, order: int) -> Array:
        """(D, M, 6, parameters) one coefficient of the momentum for each unit speed: ``X_k``.

        It is the derivative of equation 46, divided by ``order!``.
        """
        while len(self.screws) <= order:
            self._advance()
        wrenches = _cauchy(self._regressors[: order + 1], self.transports[: order + 1])
        count, bodies, _, width = wrenches.shape
        return wrenches.swapaxes(1, 2).reshape(count, -1, 6, bodies * width)

    def _advance(self) -> None:
        order = len(self.screws)
        columns = [screws[..., None] for screws in self.screws]
        self.screws.append(_cauchy(self._brackets, columns)[..., 0] / order)
        self.transports.append(_cauchy(self._drifts, self.transports) / order)
        twists = np.asarray(sum(self._joint_twists(k + 1, order - k - 1) for k in range(order)))
        gaps = _summed(self._loops, twists)
        self.speeds.append(-self._origin.solver @ gaps.reshape(len(gaps), -1, gaps.shape[-1]))
        self._add_twists(twists + self._joint_twists(0, order))

    def _joint_twists(self, screw_order: int, speed_order: int) -> Array:
        return self.screws[screw_order][..., None] * self.speeds[speed_order][:, :, None]

    def _add_twists(self, twists: Array) -> None:
        """Keep what follows from the next coefficient (D, F, 6, M) of the joints' twists."""
        along = (twists @ self._directions[:, None])[..., 0]
        self.mismatches.append(_summed(self._loops, twists))
        self._brackets.append(contract(self._carriers @ along, BRACKET))
        self._drifts.append(contract(self._paths @ along, DRIFT))
        regressors = contract(_summed(self._paths, twists).swapaxes(2, 3), MOMENTUM)
        self._regressors.append(regressors.reshape(*regressors.shape[:2], -1, 10))


def _summed(signs: Array, twists: Array) -> Array:
    """(D, n, 6, M) the sums of joint twists (D, F, 6, M) with ``signs`` (n, F)."""
    count, freedoms, _, mobility = twists.shape
    return (signs @ twists.reshape(count, freedoms, -1)).reshape(count, len(signs), 6, mobility)


def _cauchy(left: list[Array], right: list[Array]) -> Array:
    """The highest known coefficient of the product of two series of matrices."""
    return np.asarray(sum(a @ b for a, b in zip(left, reversed(right), strict=True)))

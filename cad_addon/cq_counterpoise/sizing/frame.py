"""A space frame of straight elastic beams, clamped at some nodes. Units are mm, N and MPa."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from counterpoise.arrays import Array, cross, unit

_SHEAR_SHARE = 0.38  # of Young's modulus, for metals


@dataclass(frozen=True)
class Section:
    """A cross-section. Pairs are for bending about the beam's y and z axes; z is "up"."""

    area: float
    second_moments: tuple[float, float]
    moduli: tuple[float, float]
    torsion_constant: float
    torsion_modulus: float
    is_round: bool = False

    @classmethod
    def bar(cls, width: float, thickness: float) -> Section:
        """A rectangle that is ``thickness`` high."""
        long, short = max(width, thickness), min(width, thickness)
        return cls(
            width * thickness,
            (width * thickness**3 / 12, thickness * width**3 / 12),
            (width * thickness**2 / 6, thickness * width**2 / 6),
            long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12)),
            long * short**2 / (3 + 1.8 * short / long),
        )

    @classmethod
    def tube(cls, outside: float, bore: float = 0.0) -> Section:
        """A round tube or rod."""
        second = math.pi * (outside**4 - bore**4) / 64
        modulus = 2 * second / outside
        area = math.pi * (outside**2 - bore**2) / 4
        return cls(area, (second, second), (modulus, modulus), 2 * second, 2 * modulus, True)

    def stress(self, forces: Array) -> Array:
        """The von Mises stress for internal forces (..., 6): N, Vy, Vz, T, My, Mz."""
        bending = np.abs(forces[..., 4:]) / self.moduli
        bent = np.linalg.norm(bending, axis=-1) if self.is_round else bending.sum(axis=-1)
        normal = np.abs(forces[..., 0]) / self.area + bent
        shear = np.abs(forces[..., 3]) / self.torsion_modulus
        shear = shear + np.linalg.norm(forces[..., 1:3], axis=-1) / self.area
        return np.asarray(np.sqrt(normal**2 + 3 * shear**2))


class Beam(NamedTuple):
    """Joins two nodes."""

    start: int
    end: int
    section: Section
    modulus: float


class Response(NamedTuple):
    """For each of P load cases: what the nodes do, and what the beams carry.

    ``motion`` (P, nodes, 6) is translation then rotation. ``forces`` (P, beams, 2, 6) is the force
    then moment on each end of each beam in its own axes, x along it. ``stress`` is (P, beams).
    """

    motion: Array
    forces: Array
    stress: Array


def solve_frame(
    nodes: Array, beams: Sequence[Beam], clamped: Sequence[int], loads: Array
) -> Response:
    """Solve for ``nodes`` (n, 3) under ``loads`` (P, n, 6), force then moment."""
    size = 6 * len(nodes)
    stiffness = np.zeros((size, size))
    elements = []
    for beam in beams:
        local, turn = _element(nodes[beam.end] - nodes[beam.start], beam)
        rows = np.concatenate([6 * beam.start + np.arange(6), 6 * beam.end + np.arange(6)])
        stiffness[np.ix_(rows, rows)] += turn.T @ local @ turn
        elements.append((rows, local @ turn))
    free = ~np.isin(np.arange(size) // 6, clamped)
    motion = np.zeros((len(loads), size))
    applied = loads.reshape(len(loads), size)
    motion[:, free] = applied[:, free] @ np.linalg.inv(stiffness[np.ix_(free, free)])
    forces = np.stack([motion[:, rows] @ matrix.T for rows, matrix in elements], axis=1)
    forces = forces.reshape(len(loads), len(beams), 2, 6)
    stress = [beam.section.stress(forces[:, i]).max(axis=1) for i, beam in enumerate(beams)]
    return Response(motion.reshape(loads.shape), forces, np.stack(stress, axis=1))


def _element(span: Array, beam: Beam) -> tuple[Array, Array]:
    """An Euler-Bernoulli beam's stiffness in its own axes, and the map to them; both (12, 12)."""
    length, section = float(np.linalg.norm(span)), beam.section
    x = span / length
    y = unit(cross(np.eye(3)[2 if abs(x[2]) < 0.9 else 0], x))
    local = np.zeros((12, 12))
    pair = np.array([[1, -1], [-1, 1]]) * beam.modulus / length
    local[0::6, 0::6] = section.area * pair
    local[3::6, 3::6] = _SHEAR_SHARE * section.torsion_constant * pair
    shape = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    for rows, second, arm in (
        ([2, 4, 8, 10], section.second_moments[0], -length),
        ([1, 5, 7, 11], section.second_moments[1], length),
    ):
        scale = np.array([1, arm, 1, arm])
        local[np.ix_(rows, rows)] = (
            beam.modulus * second / length**3 * shape * np.outer(scale, scale)
        )
    return local, np.asarray(np.kron(np.eye(4), np.stack([x, y, cross(x, y)])), dtype=float)

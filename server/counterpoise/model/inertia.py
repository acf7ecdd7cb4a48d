"""Mass, centre and inertia of a rigid body, and how they add up and move."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from counterpoise.arrays import Array
from counterpoise.model.mechanism import Link, Vector, vector


def tensor(entries: Vector) -> Array:
    """The symmetric (3, 3) tensor of ``(xx, yy, zz, xy, xz, yz)``; zero if none are given."""
    xx, yy, zz, xy, xz, yz = entries or (0.0,) * 6
    return np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]], dtype=float)


def entries(inertia: Array) -> Vector:
    """``(xx, yy, zz, xy, xz, yz)`` of a (3, 3) tensor."""
    return vector(inertia[(0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)])


def is_physical(inertia: Array) -> bool:
    """Whether some body has this tensor: no principal moment exceeds the other two together."""
    low, middle, high = np.linalg.eigvalsh(inertia)
    return bool(low + middle - high >= -1e-9 * abs(high))


@dataclass(frozen=True, eq=False)
class MassProperties:
    """``mass`` in kg, ``com`` (3,) in m, and ``inertia`` (3, 3) about ``com`` in kg m²."""

    mass: float
    com: Array
    inertia: Array

    @classmethod
    def of_link(cls, link: Link) -> MassProperties:
        """A link's values, with zero for what it leaves out."""
        return cls(link.mass, np.array(link.com or (0.0,) * 3, dtype=float), tensor(link.inertia))

    def as_link(self, name: str) -> Link:
        """A link with these values."""
        return Link(name, float(self.mass), vector(self.com), entries(self.inertia))

    def inertia_about(self, point: Array) -> Array:
        """The tensor about ``point``, by the parallel-axis rule."""
        arm = self.com - point
        return np.asarray(self.inertia + self.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm)))

    def moved(self, rotation: Array, translation: Array) -> MassProperties:
        """The same body after ``x -> rotation @ x + translation``."""
        com = rotation @ self.com + translation
        return MassProperties(self.mass, com, rotation @ self.inertia @ rotation.T)

    def scaled(self, factor: float) -> MassProperties:
        """The same shape at ``factor`` times the density. A negative factor makes a hole."""
        return MassProperties(self.mass * factor, self.com, self.inertia * factor)


def combine(parts: Iterable[MassProperties]) -> MassProperties:
    """One rigid body made of ``parts``."""
    pieces = list(parts)
    mass = float(sum(piece.mass for piece in pieces))
    com = sum((piece.mass * piece.com for piece in pieces), np.zeros(3)) / (mass or 1.0)
    inertia = sum((piece.inertia_about(com) for piece in pieces), np.zeros((3, 3)))
    return MassProperties(mass, com, inertia)

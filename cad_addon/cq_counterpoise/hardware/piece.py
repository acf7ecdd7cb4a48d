"""A component in its place. It costs nothing until its mass or its solid is asked for."""

from __future__ import annotations

from dataclasses import dataclass

from counterpoise.arrays import Array
from counterpoise.model.inertia import MassProperties
from cq_counterpoise.hardware.component import Component
from cq_counterpoise.part import Part

TOUCH = 0.01
"""The gap that is drawn between a wire and what it bears on, mm."""


@dataclass(frozen=True, eq=False)
class Piece:
    """``component`` with its own axes on the columns of ``axes``, at ``origin`` in mm."""

    component: Component
    name: str
    link: str | None
    axes: Array
    origin: Array

    def mass(self) -> MassProperties:
        return self.component.mass_at(self.axes, self.origin)

    def part(self) -> Part:
        return self.component.place(self.name, self.link, self.axes, self.origin)

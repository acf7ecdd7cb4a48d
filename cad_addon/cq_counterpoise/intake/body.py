"""A part as it comes from CAD, before its link and its material are settled."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import cadquery as cq
import numpy as np

from counterpoise.arrays import Array
from counterpoise.model.inertia import MassProperties
from cq_counterpoise.intake.mass import placement, weigh_solids
from cq_counterpoise.intake.solids import Matter, bounds
from cq_counterpoise.part import MM, Triangles, tessellate

_tessellate_once = lru_cache(maxsize=128)(tessellate)  # instances of a part share the work

Color = tuple[float, float, float, float]
Trail = tuple[str, ...]
"""The names of the assemblies that hold something, outermost first, and then its own."""


@dataclass(frozen=True)
class StatedMaterial:
    """What the CAD model says a body is made of. ``density`` is in kg/m³, or 0 if not stated."""

    name: str
    density: float = 0.0


@dataclass(frozen=True, eq=False)
class Body:
    """One placed part, in mm and in the world frame. It has either ``shape`` or ``mesh``.

    Attributes:
        bulk: Its mass properties at 1 kg/m³, so that ``bulk.mass`` is its volume in m³.
        warnings: What was repaired or assumed when it was read.
    """

    name: str
    trail: Trail
    bulk: MassProperties
    shape: cq.Shape | None = None
    mesh: Triangles | None = None
    color: Color | None = None
    material: StatedMaterial | None = None
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, matter: Matter, trail: Trail, location: cq.Location, color: Color | None) -> Body:
        """``matter`` placed at ``location``."""
        matrix, shift = placement(location)
        bulk = matter.bulk.moved(matrix, shift * MM).scaled(abs(np.linalg.det(matrix)))
        shape = None if matter.shape is None else matter.shape.moved(location)
        mesh = matter.mesh and Triangles(matter.mesh.vertices @ matrix.T + shift, matter.mesh.faces)
        return cls(trail[-1], trail, bulk, shape, mesh, color, warnings=matter.warnings(trail[-1]))

    @cached_property
    def triangles(self) -> Triangles:
        """Its surface."""
        if self.shape is None:
            assert self.mesh is not None
            return self.mesh
        matrix, shift = placement(self.shape.location())
        vertices, faces = _tessellate_once(self.shape.located(cq.Location()))
        return Triangles(vertices @ matrix.T + shift, faces)

    @cached_property
    def box(self) -> Array:
        """The low and high corners (2, 3) of a box that holds it."""
        if self.shape is not None:
            return bounds(self.shape)
        return np.array([self.triangles.vertices.min(axis=0), self.triangles.vertices.max(axis=0)])

    def split(self) -> list[Body]:
        """Its solids as bodies ``name#1``, ``name#2`` and so on; itself if it has only one."""
        solids = [] if self.shape is None else self.shape.Solids()
        if len(solids) < 2:
            return [self]
        return [
            replace(
                self,
                name=f"{self.name}#{number}",
                trail=(*self.trail, f"{self.trail[-1]}#{number}"),
                bulk=bulk,
                shape=solid,
            )
            for number, (solid, bulk) in enumerate(
                zip(solids, weigh_solids(solids), strict=True), 1
            )
        ]

"""The solids in a shape, each bit of matter counted once."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import cadquery as cq
import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.TopAbs import TopAbs_SHELL, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location

from counterpoise.arrays import Array
from counterpoise.errors import InputError
from counterpoise.model.inertia import MassProperties, combine
from cq_counterpoise.intake.mass import placement, weigh, weigh_mesh, weigh_solids
from cq_counterpoise.part import Triangles, tessellate

_TOUCHING = 1e-3
"""Surfaces that lie closer than this (mm) touch."""

_NO_OVERLAP = 1e-5
"""A share of the smaller solid's volume."""


@dataclass(frozen=True, eq=False)
class Matter:
    """What a shape holds that has a volume.

    Attributes:
        shape: Nothing but solids that do not overlap; ``None`` if there are none.
        bulk: Their mass properties at 1 kg/m³.
        solids: How many the shape had to begin with.
        notes: What was done or left out. Each reads on from the part's name.
        mesh: In place of ``shape``, for a part that is nothing but triangles.
    """

    shape: cq.Shape | None
    bulk: MassProperties
    solids: int
    notes: tuple[str, ...]
    mesh: Triangles | None = None

    def warnings(self, name: str) -> tuple[str, ...]:
        """The notes as sentences about the part ``name``."""
        return tuple(f"Part {name!r} {note}" for note in self.notes)


def solid_matter(shape: cq.Shape, name: str) -> Matter:
    """The solids of ``shape``, fused where they overlap, or else its closed surfaces, filled."""
    faces = shape.Faces()
    if not all(BRep_Tool.IsGeometric_s(face.wrapped) for face in faces):
        return _faceted(name, faces, len(shape.Solids()))
    solids, notes = list(shape.Solids()), []
    count = len(solids)
    if faces and not solids:
        shells = _sewn(shape).Shells()
        solids = [cq.Solid.makeSolid(shell) for shell in shells if _is_closed(shell)]
        notes.append("is a closed surface, not a solid. It was weighed as if filled.")
        if len(solids) < len(shells):
            notes.append("has open surfaces too, which weigh nothing.")
    elif any(map(_is_closed, _loose_shells(shape))):
        notes.append("holds a closed surface beside its solids. Only the solids were weighed.")
    drawn = combine(weigh_solids(solids))
    if drawn.mass == 0:
        what = "is an open surface" if faces else "is empty"
        return Matter(None, drawn, 0, (f"{what}, so it has no mass and was left out.",))
    if not all(_is_closed(shell) for solid in solids for shell in solid.Shells()):
        notes.append("has gaps in its surface, so its volume may be wrong. Repair it, or weigh it.")
    bulk, groups = drawn, _overlapping(solids)
    if len(groups) < len(solids):
        solids = [solid for group in groups for solid in _fused(group)]
        bulk = combine(weigh_solids(solids))
        share = 100 * (1 - bulk.mass / drawn.mass)
        notes.append(f"has solids that overlap. The overlap ({share:.2g}%) counts once.")
    whole = solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)
    return Matter(whole, bulk, count, tuple(notes))


def bounds(shape: cq.Shape) -> Array:
    """The low and high corners (2, 3) of a box that holds ``shape``, found quickly, in mm."""
    box = Bnd_Box()
    BRepBndLib.Add_s(shape.wrapped, box, False)
    return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])


def _faceted(name: str, faces: list[cq.Face], solids: int) -> Matter:
    """Faces that have triangles and no surface, as in a tessellated STEP file."""
    from cq_counterpoise.intake.mending import mend

    corners = []
    for face in faces:
        if BRep_Tool.IsGeometric_s(face.wrapped):
            vertices, triangles = tessellate(face)
        elif sheet := BRep_Tool.Triangulation_s(face.wrapped, location := TopLoc_Location()):
            matrix, shift = placement(cq.Location(location))
            nodes = [sheet.Node(i + 1).Coord() for i in range(sheet.NbNodes())]
            vertices = np.array(nodes) @ matrix.T + shift
            triangles = (
                np.array([sheet.Triangle(i + 1).Get() for i in range(sheet.NbTriangles())]) - 1
            )
        else:
            raise InputError(f"part {name!r}", "has a face with no surface. Export it again.")
        corners.append(vertices[triangles])
    points = np.concatenate(corners).reshape(-1, 3)
    mesh, notes = mend(name, Triangles(points, np.arange(len(points)).reshape(-1, 3)))
    return Matter(None, weigh_mesh(mesh, 1), solids, tuple(notes), mesh)


def _loose_shells(shape: cq.Shape) -> list[cq.Shape]:
    explorer, found = TopExp_Explorer(shape.wrapped, TopAbs_SHELL, TopAbs_SOLID), []
    while explorer.More():
        found.append(cq.Shape.cast(explorer.Current()))
        explorer.Next()
    return found


def _is_closed(shell: cq.Shape) -> bool:
    return bool(BRep_Tool.IsClosed_s(shell.wrapped))


def _sewn(shape: cq.Shape) -> cq.Shape:
    sewing = BRepBuilderAPI_Sewing(_TOUCHING)
    sewing.Add(shape.copy().wrapped)
    sewing.Perform()
    return cq.Shape.cast(sewing.SewedShape())


def _overlapping(solids: list[cq.Shape]) -> list[list[cq.Shape]]:
    """The solids in groups that share some volume. Those that only touch stay apart."""
    boxes = [bounds(solid) for solid in solids] if len(solids) > 1 else []
    group = list(range(len(solids)))
    for (i, a), (j, b) in combinations(enumerate(boxes), 2):
        depth = np.minimum(a[1], b[1]) - np.maximum(a[0], b[0])
        if group[i] != group[j] and depth.min() > _TOUCHING and _overlap(solids[i], solids[j]):
            group = [group[i] if number == group[j] else number for number in group]
    return [
        [solid for solid, number in zip(solids, group, strict=True) if number == wanted]
        for wanted in dict.fromkeys(group)
    ]


def _overlap(a: cq.Shape, b: cq.Shape) -> bool:
    shared = weigh(a.copy().intersect(b.copy()), 1).mass
    return shared > 0 and shared > _NO_OVERLAP * min(weigh(a, 1).mass, weigh(b, 1).mass)


def _fused(group: list[cq.Shape]) -> list[cq.Shape]:
    if len(group) == 1:
        return group
    first, *others = (solid.copy() for solid in group)
    return list(first.fuse(*others).Solids()) or group

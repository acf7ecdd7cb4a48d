"""The solids in a shape, each bit of matter counted once."""

from __future__ import annotations

from dataclasses import dataclass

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
"""A loss of less than this share of a solid's volume is the integration's error."""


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
    """The solids of ``shape``, trimmed where they overlap, or else its closed surfaces, filled."""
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
    elif _loose_shells(shape):
        notes.append("has open surfaces too, which weigh nothing.")
    weights = weigh_solids(solids)
    drawn = combine(weights)
    if drawn.mass == 0:
        what = "is an open surface" if faces else "is empty"
        return Matter(None, drawn, 0, (f"{what}, so it has no mass and was left out.",))
    if not all(_is_closed(shell) for solid in solids for shell in solid.Shells()):
        notes.append("has gaps in its surface, so its volume may be wrong. Repair it, or weigh it.")
    bulk, apart = drawn, _without_overlaps(solids, weights)
    if apart != solids:
        solids, bulk = apart, combine(weigh_solids(apart))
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


def _without_overlaps(solids: list[cq.Shape], weights: list[MassProperties]) -> list[cq.Shape]:
    """The solids, each less what larger ones fill. They stay apart, as they may be of two links."""
    if len(solids) == 1:
        return solids
    low, high = np.array([bounds(solid) for solid in solids]).swapaxes(0, 1)
    ranks = np.argsort(np.argsort([-weight.mass for weight in weights], kind="stable"))
    kept: list[cq.Shape] = []
    for i, solid in enumerate(solids):
        depths = np.minimum(high, high[i]) - np.maximum(low, low[i])
        larger = np.flatnonzero((depths.min(axis=1) > _TOUCHING) & (ranks < ranks[i]))
        rest = solid.copy().cut(*(solids[j].copy() for j in larger)) if len(larger) else solid
        is_cut = rest is not solid and weigh(rest, 1).mass < weights[i].mass * (1 - _NO_OVERLAP)
        kept += rest.Solids() if is_cut else [solid]
    return kept

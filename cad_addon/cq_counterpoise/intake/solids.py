"""The solids in a shape, each bit of matter counted once."""

from __future__ import annotations

from itertools import combinations

import cadquery as cq
import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer

from counterpoise.arrays import Array
from counterpoise.model.inertia import MassProperties, combine
from cq_counterpoise.intake.mass import weigh_solids

_TOUCHING = 1e-3
"""Bounding boxes that overlap by less than this (mm) only touch."""

_SAME_VOLUME = 1e-5


def solid_matter(shape: cq.Shape) -> tuple[cq.Shape | None, MassProperties, list[str]]:
    """``shape`` with nothing but its solids, their mass properties at 1 kg/m³, and what was done.

    A closed shell is filled, and solids that overlap are fused. The shape is ``None`` if nothing
    in it has a volume. Each note reads on from the part's name.
    """
    solids, notes = list(shape.Solids()), []
    shells = _loose(shape, TopAbs_SHELL, TopAbs_SOLID)
    closed = [shell for shell in shells if BRep_Tool.IsClosed_s(shell.wrapped)]
    if closed and not solids:
        solids = [cq.Solid.makeSolid(shell.copy()) for shell in closed]
        notes.append("is a closed surface, not a solid. It was weighed as if filled.")
    elif closed:
        notes.append("holds a closed surface beside its solids. Only the solids were weighed.")
    bulk = combine(weigh_solids(solids))
    if bulk.mass == 0:
        return None, bulk, []
    if _boxes_overlap(solids):
        fused = solids[0].copy().fuse(*(solid.copy() for solid in solids[1:])).Solids()
        once = combine(weigh_solids(fused))
        largest = max(piece.mass for piece in weigh_solids(solids))
        if once.mass < largest * (1 - _SAME_VOLUME):
            notes.append("has solids that may overlap and cannot be fused. Each counts in full.")
        elif once.mass < bulk.mass * (1 - _SAME_VOLUME):
            share = 100 * (1 - once.mass / bulk.mass)
            notes.append(f"has solids that overlap. The overlap ({share:.2g}%) counts once.")
            solids, bulk = fused, once
    return solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids), bulk, notes


def has_faces(shape: cq.Shape) -> bool:
    """Whether it is more than points and curves."""
    return bool(TopExp_Explorer(shape.wrapped, TopAbs_FACE).More())


def bounds(shape: cq.Shape) -> Array:
    """The low and high corners (2, 3) of a box that holds ``shape``, found quickly, in mm."""
    box = Bnd_Box()
    BRepBndLib.Add_s(shape.wrapped, box, False)
    return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])


def _loose(shape: cq.Shape, kind: object, outside: object) -> list[cq.Shape]:
    explorer, found = TopExp_Explorer(shape.wrapped, kind, outside), []
    while explorer.More():
        found.append(cq.Shape.cast(explorer.Current()))
        explorer.Next()
    return found


def _boxes_overlap(solids: list[cq.Shape]) -> bool:
    boxes = [bounds(solid) for solid in solids] if len(solids) > 1 else []
    return any(
        np.all(np.minimum(a[1], b[1]) - np.maximum(a[0], b[0]) > _TOUCHING)
        for a, b in combinations(boxes, 2)
    )

"""Mass, centre and inertia of solids and of closed triangle meshes."""

from __future__ import annotations

from collections.abc import Iterable

import cadquery as cq
import numpy as np
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps

from counterpoise.arrays import Array, cross
from counterpoise.model.inertia import MassProperties, combine
from cq_counterpoise.part import MM, Triangles

_TOLERANCE = 1e-7
"""Relative error asked of the integration. With none, a coil of 40 turns is 15% off."""


def weigh(shape: cq.Shape, density: float) -> MassProperties:
    """The solids of ``shape`` (mm) at ``density`` (kg/m³), in SI. Stray faces weigh nothing."""
    return combine(weigh_solids(shape.Solids())).scaled(density)


def weigh_solids(solids: Iterable[cq.Shape]) -> list[MassProperties]:
    """Each solid at 1 kg/m³, so that its mass is its volume in m³.

    Instances of one solid are integrated once.
    """
    known: dict[cq.Shape, MassProperties] = {}
    weighed = []
    for solid in solids:
        original = solid.located(cq.Location())
        if original not in known:
            known[original] = _integrate(original)
        matrix, shift = placement(solid.location())
        weighed.append(known[original].moved(matrix, shift * MM).scaled(abs(np.linalg.det(matrix))))
    return weighed


def placement(location: cq.Location) -> tuple[Array, Array]:
    """The matrix (3, 3) and the shift (3,) in mm that ``location`` applies to a point."""
    transform = location.wrapped.Transformation()
    rows = np.array([[transform.Value(i, j) for j in (1, 2, 3, 4)] for i in (1, 2, 3)])
    return rows[:, :3], rows[:, 3]


def _integrate(solid: cq.Shape) -> MassProperties:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid.wrapped, properties, _TOLERANCE)
    matrix = properties.MatrixOfInertia()  # about the centroid, in mm⁵
    inertia = np.array([[matrix.Value(i, j) for j in (1, 2, 3)] for i in (1, 2, 3)])
    centre = np.array(properties.CentreOfMass().Coord())
    signed = MassProperties(properties.Mass() * MM**3, centre * MM, inertia * MM**5)
    return signed.scaled(-1.0) if signed.mass < 0 else signed  # a solid that is inside out


def weigh_mesh(mesh: Triangles, density: float) -> MassProperties:
    """A closed, outward-wound ``mesh`` (mm) at ``density`` (kg/m³), in SI.

    The sum runs over tetrahedra from a point amid the mesh, so that no digits are lost when it
    lies far from the origin.
    """
    apex = mesh.vertices.mean(axis=0)
    corners = (mesh.vertices[mesh.faces] - apex) * MM
    volumes = np.einsum("ti,ti->t", corners[:, 0], cross(corners[:, 1], corners[:, 2])) / 6
    volume, sums = float(volumes.sum()), corners.sum(axis=1)
    centre = volumes @ sums / (4 * volume or 1.0)
    second = np.einsum("t,tki,tkj->ij", volumes, corners, corners) + (volumes * sums.T) @ sums
    second = second / 20 - volume * np.outer(centre, centre)
    inertia = np.trace(second) * np.eye(3) - second
    return MassProperties(volume, apex * MM + centre, inertia).scaled(density)

"""The mass of a printed part: solid walls around sparse infill."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from counterpoise.arrays import Array, cross
from counterpoise.errors import InputError
from counterpoise.model.inertia import MassProperties, combine
from counterpoise.model.validation import check_number, check_positive
from cq_counterpoise.intake.body import Body
from cq_counterpoise.part import MM, Triangles

_SURFACE_POINTS = 200_000
_WALL_POINTS = 20_000


@dataclass(frozen=True)
class Printed:
    """``wall`` is the thickness of walls, top and bottom in mm; ``infill`` runs from 0 to 1."""

    wall: float = 0.8
    infill: float = 0.2

    def __post_init__(self) -> None:
        check_positive("wall", self.wall)
        check_number("infill", self.infill, least=0)
        if self.infill > 1:
            raise InputError("infill", f"is {self.infill:g}. Give a share, such as 0.2 for 20%.")


def printed_bulk(body: Body, settings: Printed) -> MassProperties:
    """An estimate of the plastic in ``body``, as mass properties at 1 kg/m³."""
    walls = _walls(body.triangles, settings.wall)
    if walls.mass >= body.bulk.mass:
        return body.bulk
    return combine([body.bulk.scaled(settings.infill), walls.scaled(1 - settings.infill)])


def _walls(mesh: Triangles, thickness: float) -> MassProperties:
    """The matter within ``thickness`` of the surface, by seeded sampling.

    A point under the surface counts only if no other bit of surface is nearer, so corners and
    thin ribs are not counted twice.
    """
    from scipy.spatial import KDTree

    random = np.random.default_rng(0)
    surface, _, area = _scatter(mesh, _SURFACE_POINTS, random)
    feet, normals, _ = _scatter(mesh, _WALL_POINTS, random)
    depths = random.uniform(0, thickness, _WALL_POINTS)
    points = feet - depths[:, None] * normals
    nearest, _ = KDTree(surface).query(points)
    points = points[nearest >= 0.98 * depths] * MM
    share = area * thickness * MM**3 / _WALL_POINTS
    centre = points.mean(axis=0)
    second = share * (points - centre).T @ (points - centre)
    return MassProperties(share * len(points), centre, np.trace(second) * np.eye(3) - second)


def _scatter(
    mesh: Triangles, count: int, random: np.random.Generator
) -> tuple[Array, Array, float]:
    """Points spread evenly over ``mesh``, its outward normals there, and its area."""
    corners = mesh.vertices[mesh.faces]
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1) / 2
    hit = np.searchsorted(np.cumsum(areas), (np.arange(count) + 0.5) / count * areas.sum())
    points = np.einsum("nk,nki->ni", random.dirichlet((1, 1, 1), count), corners[hit])
    return points, normals[hit] / (2 * areas[hit, None]), float(areas.sum())

"""Places on the user's parts where a screw can hold a spacer, and the holes that it needs."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy.ndimage import distance_transform_edt

from counterpoise.arrays import Array, Indices, cross
from cq_counterpoise.part import Part
from cq_counterpoise.placement.relief import NOTHING
from cq_counterpoise.placement.site import Site
from cq_counterpoise.placement.view import View

MARGIN = 1.5
"""The least gap that is planned between things that move past each other, mm."""

_MOST_SEATS = 500
_AROUND = np.stack([np.cos(np.arange(8) * np.pi / 4), np.sin(np.arange(8) * np.pi / 4)], axis=1)
_LEAST_DEPTH = 1.5


class Fixing(StrEnum):
    """How a screw holds on to the user's part."""

    TAPPED = "tapped"
    BOLTED = "bolted"
    BONDED = "bonded"


def standoff_diameter(size: int, fixing: Fixing = Fixing.TAPPED) -> float:
    """Of the spacer, or the glued foot, on a screw of a size, mm."""
    return 3.0 * size + 2 if fixing is Fixing.BONDED else 2.0 * size + 2


@dataclass(frozen=True, eq=False)
class Seat:
    """Heights are in a view, in mm.

    Attributes:
        plan: (2,) the screw's axis.
        top: Where the spacer stands. On a curved or sloping face, that is a spot face.
        depth: Of solid material under ``top``.
        bottom: Where a nut can stand on the far side, for a bolted seat.
        faced: Whether the near and the far side need a spot face.
    """

    part: Part
    plan: Array
    top: float
    depth: float
    bottom: float
    fixing: Fixing
    faced: tuple[bool, bool]


@lru_cache(maxsize=64)
def find_seats(site: Site, link: str, view: View, size: int) -> tuple[Seat, ...]:
    """The seats for screws of a size on the body of ``link``, where nothing passes over them."""
    parts = site.parts_on(link)
    if not parts:
        return ()
    bonded = all(part.shape is None for part in parts)
    radius = standoff_diameter(size, Fixing.BONDED if bonded else Fixing.TAPPED) / 2
    near, far = site.terrain(link, view), site.terrain(link, view.opposite)
    plan = _candidates(site, link, view, radius)
    plan = plan[near.passing.highest(plan, radius + MARGIN) < near.own.highest(plan, 0) - 0.3]
    rings = plan[:, None] + np.concatenate([[(0, 0)], radius * _AROUND, 0.55 * radius * _AROUND])
    crossings = [_crossings(part, view, rings) for part in parts]
    highest = np.max([tops for tops, _, _ in crossings], axis=(0, 2))
    lowest = np.min(
        [np.where(tops > NOTHING, ends, -NOTHING) for tops, _, ends in crossings], axis=(0, 2)
    )
    behind = view.opposite.plan(view.world(plan))
    nut_room = -far.passing.highest(behind, radius + MARGIN) - 0.3
    clear_above = near.own.highest(plan, 0.5 * radius)
    seats = []
    for part, (tops, unders, ends) in zip(parts, crossings, strict=True):
        if (part.shape is None) != bonded:
            continue
        top, bottom = tops.min(axis=1), ends.max(axis=1)
        rise, dip = tops.max(axis=1) - top, bottom - ends.min(axis=1)
        depth = top - unders[:, [0, *range(9, 17)]].max(axis=1)
        sound = (
            (top > NOTHING)
            & (rise <= (0.15 if bonded else 0.55 * radius))
            & (depth >= _LEAST_DEPTH)
        )
        sound &= (highest <= top + rise + 1e-6) & (
            clear_above <= top + rise + 0.2 + site.cell * (rise > 1e-3)
        )
        boltable = (lowest >= bottom - dip - 1e-6) & (dip <= 0.55 * radius) & (nut_room > bottom)
        boltable &= top - bottom <= 12 * size
        takes_thread = part.material.strength >= 100 or (
            not part.material.strength and part.density > 2500
        )
        for i in np.flatnonzero(sound):
            fixing = Fixing.BONDED if bonded else Fixing.TAPPED
            if boltable[i] and not bonded and not (takes_thread and depth[i] >= 1.25 * size):
                fixing = Fixing.BOLTED
            faced = bool(rise[i] > 1e-3), bool(dip[i] > 1e-3)
            level = tops[i].max() if bonded else top[i]
            seats.append(
                Seat(part, plan[i], float(level), float(depth[i]), float(bottom[i]), fixing, faced)
            )
    return tuple(seats)


def _candidates(site: Site, link: str, view: View, radius: float) -> Array:
    """(n, 2) in each small block of the plan, the point farthest from any edge or step."""
    relief = site.own(link, view)
    heights = np.pad(relief.heights, 1, constant_values=NOTHING)
    middle = heights[1:-1, 1:-1]
    around = np.stack(
        [heights[2:, 1:-1], heights[:-2, 1:-1], heights[1:-1, 2:], heights[1:-1, :-2]]
    )
    smooth = (middle > NOTHING) & (around.min(axis=0) > middle - max(1.5 * site.cell, 1.0))
    room = distance_transform_edt(np.pad(smooth, 1))[1:-1, 1:-1] * site.cell
    index = np.argwhere((middle > NOTHING) & (room >= radius - 1.5 * site.cell))
    block = max(1.4 * radius / site.cell, np.sqrt(len(index) / _MOST_SEATS), 1)
    index = index[np.argsort(-room[index[:, 0], index[:, 1]], kind="stable")]
    chosen = index[np.unique((index // block).astype(int), axis=0, return_index=True)[1]]
    return _centred(site, link, view, relief.corner + (chosen + 0.5) * site.cell, radius)


def _centred(site: Site, link: str, view: View, plan: Array, radius: float) -> Array:
    """Points moved away from the outline where it is near, as on a bar that is barely wide enough."""
    surfaces = [_facets(part, view) for part in site.parts_on(link)]
    probes = np.concatenate([radius * _AROUND, (radius + site.cell) * _AROUND])
    for share in (0.5, 0.25, 0.12):
        points = (plan[:, None] + probes).reshape(-1, 2)
        outside = np.ones(len(points))
        for facets in surfaces:
            outside[_lines_through(facets, points)[0]] = 0
        push = -outside.reshape(len(plan), len(probes)) @ probes
        plan = plan + share * site.cell * push / np.maximum(
            np.linalg.norm(push, axis=1, keepdims=True), 1
        )
    return plan


class _Facets(NamedTuple):
    """A part's triangles (T, 3, 3) in a view, twice their signed areas in plan, and their boxes."""

    corners: Array
    facing: Array
    boxes: shapely.STRtree


@lru_cache(maxsize=64)
def _facets(part: Part, view: View) -> _Facets:
    corners = (part.triangles.vertices @ view.axes.T)[part.triangles.faces]
    facing = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2]
    corners, facing = corners[np.abs(facing) > 1e-9], facing[np.abs(facing) > 1e-9]
    boxes = shapely.box(*corners[..., :2].min(axis=1).T, *corners[..., :2].max(axis=1).T)
    return _Facets(corners, facing, shapely.STRtree(boxes))


def _lines_through(facets: _Facets, points: Array) -> tuple[Indices, Indices, Array]:
    """For lines down through plan points (n, 2): each crossing's line, triangle and height."""
    line, face = facets.boxes.query(shapely.points(points))
    out = facets.corners[face, :, :2] - points[line, None]
    first, second = out[:, (1, 2, 0)], out[:, (2, 0, 1)]
    shares = (first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]) / facets.facing[
        face, None
    ]
    inside = shares.min(axis=1) >= -1e-12
    return line[inside], face[inside], np.sum(shares * facets.corners[face, :, 2], axis=1)[inside]


def _crossings(part: Part, view: View, plan: Array) -> tuple[Array, Array, Array]:
    """Where lines down through plan points (n, k, 2) enter a part, first leave it, and last do."""
    facets, points = _facets(part, view), plan.reshape(-1, 2)
    line, face, height = _lines_through(facets, points)
    entering = facets.facing[face] > 0
    top, under = np.full((2, len(points)), NOTHING)
    end = np.full(len(points), -NOTHING)
    np.maximum.at(top, line[entering], height[entering])
    np.maximum.at(under, line[~entering], height[~entering])
    np.minimum.at(end, line[~entering], height[~entering])
    under = np.where(under > NOTHING, under, -NOTHING)
    return top.reshape(plan.shape[:2]), under.reshape(plan.shape[:2]), end.reshape(plan.shape[:2])

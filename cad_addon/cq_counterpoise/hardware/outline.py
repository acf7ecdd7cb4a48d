"""Flat faces made of round-ended strips, with true arcs.

The strips are united as polygons, which cannot fail where they touch or share an end as a
solid modeller's booleans can. The arcs are then recovered from the circles that made them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby

import cadquery as cq
import numpy as np
import shapely

from counterpoise.arrays import Array

Point = tuple[float, float]
Strip = tuple[Point, Point, float]
"""All points within a radius of the line between two ends."""

_FACETS = 24  # in a quarter circle
_TINY = 1e-3


def face_of(strips: Sequence[Strip], holes: Sequence[Strip]) -> cq.Face:
    """The union of ``strips``, which must hang together, less ``holes``, which must lie inside."""
    body = shapely.union_all([_polygon(strip) for strip in strips]).simplify(1e-5)
    outer = _wire(np.array(body.exterior.coords), strips)
    return cq.Face.makeFromWires(outer, [_hole(*hole) for hole in holes])


def _polygon(strip: Strip) -> shapely.Polygon:
    start, end, radius = strip
    spine = (
        shapely.LineString([start, end]) if math.dist(start, end) > _TINY else shapely.Point(start)
    )
    return spine.buffer(radius, quad_segs=_FACETS)


def _wire(corners: Array, strips: Sequence[Strip]) -> cq.Wire:
    """A closed polygon, with each run of short sides on one of the strips' circles as an arc."""
    corners = corners[np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1) > _TINY]
    circles = np.array([(*end, radius) for start, stop, radius in strips for end in (start, stop)])
    step = math.pi / 2 / _FACETS
    depth = np.linalg.norm(corners[:, None] - circles[:, :2], axis=2) / circles[:, 2] - 1
    on = np.abs(depth) < step**2 / 7
    sides = np.linalg.norm(np.roll(corners, -1, axis=0) - corners, axis=1)
    fits = on & np.roll(on, -1, axis=0) & (sides[:, None] < 2.1 * step * circles[:, 2])
    circle = np.where(fits.any(axis=1), fits.argmax(axis=1), -1 - np.arange(len(corners)))
    first = int(np.argmax(circle != np.roll(circle, 1)))
    points = [cq.Vector(x, y, 0) for x, y in np.roll(corners, -first, axis=0)]
    points.append(points[0])
    edges, start = [], 0
    for _, run in groupby(np.roll(circle, -first)):
        end = start + len(list(run))
        if end - start > 2:
            edges.append(
                cq.Edge.makeThreePointArc(points[start], points[(start + end) // 2], points[end])
            )
        else:
            edges.append(cq.Edge.makeLine(points[start], points[end]))
        start = end
    return cq.Wire.assembleEdges(edges)


def _hole(start: Point, end: Point, radius: float) -> cq.Wire:
    first, last = cq.Vector(*start, 0), cq.Vector(*end, 0)
    if math.dist(start, end) < _TINY:
        return cq.Wire.assembleEdges([cq.Edge.makeCircle(radius, first)])
    along = (last - first).normalized() * radius
    across = cq.Vector(-along.y, along.x, 0)
    return cq.Wire.assembleEdges(
        [
            cq.Edge.makeLine(first - across, last - across),
            cq.Edge.makeThreePointArc(last - across, last + along, last + across),
            cq.Edge.makeLine(last + across, first + across),
            cq.Edge.makeThreePointArc(first + across, first - along, first - across),
        ]
    )

"""Whether there is room for hardware, in whichever slabs along the axis it lies."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from counterpoise.arrays import Array
from counterpoise.model.inertia import combine
from cq_counterpoise.materials import MATERIALS
from cq_counterpoise.part import Part, Supply, Triangles
from cq_counterpoise.placement.clearance import Collision
from cq_counterpoise.placement.clearance import contact
from cq_counterpoise.placement.clearance import Rigid
from cq_counterpoise.placement.seats import MARGIN
from cq_counterpoise.placement.site import Site
from cq_counterpoise.placement.view import Blocked, View
from cq_counterpoise.routing.relative import describe_pose

FACE_GAP = 0.3
"""The least gap that is planned between faces that slide past each other, mm."""

_SEATED = 0.02  # mm by which a face is drawn back from the one that it sits on
_FACETS = 8  # in a quarter circle


def strip(start: Array, end: Array, radius: float) -> shapely.Polygon:
    """All plan points within ``radius`` of a line."""
    return shapely.LineString([start, end]).buffer(radius, quad_segs=_FACETS)


@dataclass(frozen=True, eq=False)
class Prism:
    """Hardware on ``link`` inside a plan outline and between two heights, in mm.

    Attributes:
        host: The user's part that it may run into, being a tab or a screw of that part.
        root: The host's own outline, where a tab needs no room.
    """

    name: str
    link: str
    view: View
    outline: shapely.Geometry
    low: float
    high: float
    host: str = ""
    root: shapely.Geometry | None = None

    @cached_property
    def bare(self) -> Part:
        """A stand-in that touches nothing which the hardware only sits on."""
        return self._part(0.0, -_SEATED)

    @cached_property
    def padded(self) -> Part:
        """A stand-in with the gaps that moving parts need."""
        return self._part(MARGIN, FACE_GAP)

    def _part(self, around: float, over: float) -> Part:
        outline = self.outline.buffer(around, quad_segs=2)
        if self.root is not None:
            outline = outline.difference(self.root)
        caps = shapely.get_parts(shapely.constrained_delaunay_triangles(outline))
        plan = shapely.get_coordinates(caps).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
        vertices = [self.view.world(plan, height) for height in (self.low - over, self.high + over)]
        lower = np.arange(len(plan)).reshape(-1, 3)
        upper = lower + len(plan)
        walls = [
            np.stack([lower, np.roll(lower, 1, axis=1), upper], axis=-1),
            np.stack([upper, np.roll(lower, 1, axis=1), np.roll(upper, 1, axis=1)], axis=-1),
        ]
        faces = np.concatenate([lower, upper, *(wall.reshape(-1, 3) for wall in walls)])
        mesh = Triangles(np.concatenate(vertices), faces)
        return Part(
            self.name, self.link, None, MATERIALS["steel"], 0, combine([]), mesh, supply=Supply.CUT
        )


class Room:
    """The user's parts at the site's poses, against which prisms are tried."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._bodies = [Rigid(site.parts_on(link), site.poses) for link in site.links]
        self._parts: dict[Part, Rigid] = {}
        self._rows = [int(row) for row in np.random.default_rng(0).permutation(len(site.poses))]

    def require(self, prisms: Sequence[Prism], others: Sequence[Prism]) -> None:
        """Raise ``Blocked`` if prisms on one body meet the user's parts or ``others``."""
        site, link = self._site, prisms[0].link
        padded = Rigid([prism.padded for prism in prisms], site.poses)
        around = [Rigid([prism.bare], site.poses) for prism in others]
        for other in (*self._bodies, *around):
            if other.body != padded.body:
                self._require_apart(padded, other, self._rows)
        for prism in prisms:
            bare = Rigid([prism.bare], site.poses)
            own = [self._own(part) for part in site.parts_on(link) if part.name != prism.host]
            for other in (*own, *(other for other in around if other.body == bare.body)):
                self._require_apart(bare, other, [0])

    def _own(self, part: Part) -> Rigid:
        if part not in self._parts:
            self._parts[part] = Rigid([part], self._site.poses)
        return self._parts[part]

    def _require_apart(self, new: Rigid, other: Rigid, rows: list[int]) -> None:
        for row in rows:
            new.move_to(row)
            other.move_to(row)
            if hit := contact(new.object, other.object):
                rows.insert(0, rows.pop(rows.index(row)))  # the next try is likely to fail here too
                pose = describe_pose(self._site.motion, self._site.poses, row)
                raise Blocked(str(Collision(new.names[hit.b1], other.names[hit.b2], pose)))

"""Flat plates that carry anchors: a bracket for several, a tab for one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar

import cadquery as cq
import numpy as np
import shapely

from counterpoise.errors import InputError
from counterpoise.model.validation import check_positive
from cq_counterpoise.hardware.component import Component, one_solid
from cq_counterpoise.hardware.outline import Point, Strip, face_of
from cq_counterpoise.materials import MATERIALS, Material
from cq_counterpoise.part import Supply


@dataclass(frozen=True)
class Hole:
    """A round hole at ``centre``, or a slot in which a pin can move by ``travel`` each way."""

    centre: Point
    diameter: float
    travel: Point = (0.0, 0.0)

    def __post_init__(self) -> None:
        check_positive("diameter", self.diameter)

    @property
    def ends(self) -> tuple[Point, Point]:
        (x, y), (dx, dy) = self.centre, self.travel
        return (x - dx, y - dy), (x + dx, y + dy)


@dataclass(frozen=True)
class Bracket(Component):
    """A plate on z = 0: the shortest tree of bars that joins two ``mounts`` and all ``holes``.

    Round every hole stays a rim of half the bars' ``width``, so no section is weaker than a bar.
    """

    mounts: tuple[Hole, Hole]
    holes: tuple[Hole, ...]
    width: float = 12.0
    thickness: float = 4.0

    title: ClassVar[str] = "Bracket"
    kind = "bracket"
    supply = Supply.CUT
    color = (0.27, 0.55, 0.5, 1.0)

    def __post_init__(self) -> None:
        check_positive("width", self.width)
        check_positive("thickness", self.thickness)
        if len(self.mounts) != 2 or self.mounts[0].centre == self.mounts[1].centre:
            raise InputError("mounts", "must be two holes at different places.")
        for first, second in combinations((*self.mounts, *self.holes), 2):
            apart = shapely.LineString(first.ends).distance(shapely.LineString(second.ends))
            if apart <= (first.diameter + second.diameter) / 2:
                raise InputError("holes", f"those at {first.centre} and {second.centre} meet.")

    def bars(self) -> tuple[list[Point], list[tuple[int, int]]]:
        """The nodes, starting with the mounts and the holes, and the pairs that bars join."""
        nodes = [hole.centre for hole in (*self.mounts, *self.holes)]
        bars, waiting = [(0, 1)], list(range(2, len(nodes)))
        while waiting:
            options = [
                (math.dist(nodes[new], foot), new, bar, foot)
                for new in waiting
                for bar in bars
                for foot in [_nearest(nodes[new], nodes[bar[0]], nodes[bar[1]])]
            ]
            reach, new, bar, foot = min(options)
            waiting.remove(new)
            end = min(bar, key=lambda index: math.dist(nodes[index], foot))
            if math.dist(nodes[end], foot) < self.width / 2:
                bars.append((end, new))
                continue
            if reach < self.width / 2:  # the bar can go through the hole
                fork = new
            else:
                fork = len(nodes)
                nodes.append(foot)
                bars.append((fork, new))
            bars.remove(bar)
            bars += [(bar[0], fork), (fork, bar[1])]
        return nodes, bars

    def outline(self) -> list[Strip]:
        """The strips that together are the plate."""
        nodes, bars = self.bars()
        strips = [(nodes[a], nodes[b], self.width / 2) for a, b in bars]
        rims = [
            (*hole.ends, (hole.diameter + self.width) / 2) for hole in (*self.mounts, *self.holes)
        ]
        return strips + rims

    @property
    def material(self) -> Material:
        return MATERIALS["aluminium"]

    @property
    def item(self) -> str:
        return ""  # each plate is one of a kind, and goes by its part's name

    @property
    def description(self) -> str:
        return f"{self.title} cut from {self.thickness:g} mm aluminium plate"

    def _build(self) -> cq.Shape:
        holes = [(*hole.ends, hole.diameter / 2) for hole in (*self.mounts, *self.holes)]
        return one_solid(
            cq.Solid.extrudeLinear(face_of(self.outline(), holes), (0, 0, self.thickness))
        )


@dataclass(frozen=True)
class AnchorTab(Bracket):
    """A bracket with one hole, which holds an anchor that lies off a link."""

    title = "Anchor tab"

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.holes) != 1:
            raise InputError("holes", "must be one hole. Use a Bracket for more.")


def _nearest(point: Point, start: Point, end: Point) -> Point:
    along = np.subtract(end, start)
    share = np.clip(np.subtract(point, start) @ along / max(along @ along, 1e-12), 0, 1)
    x, y = start + share * along
    return float(x), float(y)

"""A part as it comes from CAD, before its link and its material are settled, and its names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property

import cadquery as cq
import numpy as np

from counterpoise.errors import unknown_name
from counterpoise.model import unused_name
from counterpoise.model.inertia import MassProperties
from cq_counterpoise.intake.mass import placement, weigh_solids
from cq_counterpoise.intake.solids import Matter
from cq_counterpoise.part import MM, Triangles, tessellate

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
        """``matter``, which must have a shape, placed at ``location``."""
        assert matter.shape is not None
        matrix, shift = placement(location)
        bulk = matter.bulk.moved(matrix, shift * MM).scaled(abs(np.linalg.det(matrix)))
        shape, name = matter.shape.moved(location), trail[-1]
        return cls(name, trail, bulk, shape, color=color, warnings=matter.warnings(name))

    @cached_property
    def triangles(self) -> Triangles:
        """Its surface."""
        return self.mesh if self.mesh is not None else tessellate(self.shape)

    def split(self) -> list[Body]:
        """Its solids as bodies ``name#1``, ``name#2`` and so on; itself if it has only one."""
        solids = [] if self.shape is None else self.shape.Solids()
        if len(solids) < 2:
            return [self]
        names = [f"{self.name}#{number}" for number in range(1, len(solids) + 1)]
        return [
            replace(self, name=name, trail=(*self.trail, name), bulk=bulk, shape=solid)
            for name, solid, bulk in zip(names, solids, weigh_solids(solids), strict=True)
        ]


def plain_name(text: str) -> str:
    """A name from a file as someone could type it: no control characters or runs of spaces."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def named_apart(bodies: Sequence[Body], reserved: Collection[str] = ()) -> list[Body]:
    """The bodies with unique names, none of them in ``reserved``.

    A name that is shared gives way to the shortest end of the trail that is not, as in
    ``left/bolt``, and to a numbered name if the whole trail is shared.
    """
    counts = Counter(body.name for body in bodies)
    endings = Counter(ending for body in bodies for ending in _endings(body.trail))
    plain = {name for name, count in counts.items() if count == 1 and name not in reserved}
    taken, named = {*reserved, *plain}, []
    for body in bodies:
        name = body.name
        if name not in plain:
            free = (e for e in _endings(body.trail) if endings[e] == 1 and e not in taken)
            name = next(free, None) or unused_name(name, taken)
            taken.add(name)
        named.append(replace(body, name=name))
    return named


def select(bodies: Sequence[Body], key: str, field: str) -> list[Trail]:
    """The parts and assemblies that ``key`` names.

    It is a whole trail, a part's name, the end of a trail, or a pattern with ``*`` and ``?``;
    the first of these readings that names anything counts.
    """
    nodes = _nodes(body.trail for body in bodies)
    pattern = key.replace("[", "[[]")
    found = (
        [node for node in nodes if "/".join(node) == key]
        or [body.trail for body in bodies if body.name == key]
        or [node for node in nodes if key in _endings(node)]
        or [node for node in nodes if any(fnmatchcase(e, pattern) for e in _endings(node, key))]
    )
    if not found:
        names = [*(node[0] for node in nodes), *(body.name for body in bodies)]
        raise unknown_name(field, "part", key, dict.fromkeys(names))
    chosen = set(found)
    return [node for node in found if not any(node[:n] in chosen for n in range(1, len(node)))]


def is_within(trail: Trail, node: Trail) -> bool:
    """Whether ``trail`` is ``node`` or lies inside it."""
    return trail[: len(node)] == node


def _nodes(trails: Iterable[Trail]) -> list[Trail]:
    return list(dict.fromkeys(trail[:n] for trail in trails for n in range(1, len(trail) + 1)))


def _endings(trail: Trail, like: str | None = None) -> list[str]:
    """``c``, ``b/c`` and ``a/b/c``; with ``like``, only those of no more levels than it has."""
    levels = len(trail) if like is None else min(len(trail), like.count("/") + 1)
    return ["/".join(trail[-n:]) for n in range(1, levels + 1)]

"""A design's parts at another pose, and as a CadQuery assembly."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import cadquery as cq
import numpy as np

from counterpoise.arrays import Array, cross
from counterpoise.errors import InputError
from counterpoise.model import unused_name
from counterpoise.model.validation import check_number
from cq_counterpoise.part import MM, Part, Triangles, mesh_shape
from cq_counterpoise.routing.loose import loose_pieces
from cq_counterpoise.routing.relative import placement

if TYPE_CHECKING:
    from cq_counterpoise.design import Design


def as_assembly(parts: Iterable[Part], name: str) -> cq.Assembly:
    """Each part as a child with its own name and colour."""
    listed = list(parts)
    assembly = cq.Assembly(name=unused_name(name or "design", {part.name for part in listed}))
    for part in listed:
        shape = part.shape if part.shape is not None else mesh_shape(part.triangles)
        assembly.add(shape, name=part.name, color=cq.Color(*part.color) if part.color else None)
    return assembly


def parts_at(design: Design, values: Mapping[str, float]) -> list[Part]:
    """The parts with joints at ``values``, in degrees or mm."""
    freedoms = {freedom.name: freedom for freedom in design.motion.skeleton.freedoms}
    coordinates = {}
    for name, value in values.items():
        check_number(name, value)
        coordinates[name] = (
            value * MM if name in freedoms and freedoms[name].slides else np.radians(value)
        )
    poses = design.motion.at(coordinates)
    parts = {part.name: part for part in design.parts}
    riding = {part.name: part.link for part in design.parts}
    for balancer in design.balancers:
        trace = balancer.route.trace(poses)
        if trace.wraps.max(initial=0) > 1.5 * np.pi or balancer.tension(trace)[0] <= 0:
            raise InputError(
                ", ".join(values),
                f"the cord of {balancer.name} comes off at this pose. Stay inside the ranges.",
            )
        for piece in loose_pieces(balancer, trace):
            parts[piece.name], riding[piece.name] = piece.part(), balancer.route.carrier
        for name in balancer.swivelling:
            stem, before, after = (
                trace.directions[0, -1],
                np.array(balancer.route.axis),
                trace.axes[0],
            )
            turn = (
                np.outer(stem, stem)
                + np.outer(after, before)
                + np.outer(cross(stem, after), cross(stem, before))
            )
            parts[name] = moved(parts[name], turn, trace.ends[0, -1] - turn @ trace.ends[0, -1])
    places = {link: placement(poses, link) for link in set(riding.values()) if link}
    return [
        moved(part, *(array[0] for array in places[riding[name] or ""]))
        for name, part in parts.items()
    ]


def moved(part: Part, rotation: Array, shift: Array) -> Part:
    """The part after ``x -> rotation @ x + shift``, in mm."""
    location = cq.Location(cq.Plane(tuple(shift), tuple(rotation[:, 0]), tuple(rotation[:, 2])))
    mesh = part.mesh and Triangles(part.mesh.vertices @ rotation.T + shift, part.mesh.faces)
    shape = None if part.shape is None else part.shape.moved(location)
    return replace(part, shape=shape, mesh=mesh, mass=part.mass.moved(rotation, shift * MM))

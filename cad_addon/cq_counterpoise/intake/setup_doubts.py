"""Valid entries of a setup file that most likely do not say what their writer meant."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from counterpoise.arrays import Array
from counterpoise.model import JointType, Vector
from cq_counterpoise.intake.axes import in_words
from cq_counterpoise.intake.setup_format import SetupFile
from cq_counterpoise.intake.solids import bounds
from cq_counterpoise.part import MM, CadModel

_MARGIN = 0.25
"""A point is on a link if it is within this share of the link's size from its box."""

_FURTHEST = 5.0
"""Sizes of the whole model, beyond which a point is not near it."""


def setup_doubts(setup: SetupFile, model: CadModel) -> Iterator[tuple[str, str]]:
    """The key and the wording of each doubt about the file that ``model`` was made from."""
    size = math.hypot(*setup.gravity)
    is_direction = math.isclose(size, 1, rel_tol=0.02) or set(setup.gravity) <= {-1, 0, 1}
    if not is_direction and not math.isclose(size, setup.g, rel_tol=0.002):
        yield "gravity", f"`gravity` is only a direction, and {setup.g:g} m/s² was used. Set `g`."
    keys = {joint.name: f"joints[{index}]" for index, joint in enumerate(setup.joints)}
    keys |= {name: f"ranges.{name}" for name, limits in setup.ranges.items() if limits}
    for joint in model.mechanism.joints:
        if joint.name in keys and joint.type == JointType.REVOLUTE and joint.range:
            low, high = map(math.degrees, joint.range)
            if low < high and max(-low, high) < 3.2:
                turn = f"turns only from {low:g}° to {high:g}°"
                yield keys[joint.name], f"joint {joint.name!r} {turn}. Ranges are in degrees."
    for index, payload in enumerate(setup.payloads):
        if payload.link == model.mechanism.ground:
            yield f"payloads[{index}]", "the payload is on the ground, so it loads no joint."
    placed = [(f"joints[{i}]", joint.child, joint.at) for i, joint in enumerate(setup.joints)]
    placed += [(f"payloads[{i}]", load.link, load.at) for i, load in enumerate(setup.payloads)]
    placed += [(f"forces[{i}]", force.link, force.at) for i, force in enumerate(setup.forces)]
    boxes = _boxes(model)
    for key, link, at in placed:
        if at and link in boxes and _is_astray(at, boxes[link], np.vstack(list(boxes.values()))):
            middle = in_words(boxes[link].mean(axis=0), decimals=0)
            yield (
                key,
                f"{in_words(at)} is far from link {link!r}, which is around {middle}. Points are "
                "in mm, in the model's frame.",
            )


def _boxes(model: CadModel) -> dict[str, Array]:
    """The low and high corners (2, 3) of each link that has a shape, in mm."""
    points: dict[str, list[Array]] = {}
    for part in model.parts:
        if part.link and (part.shape is not None or part.mesh is not None):
            own = bounds(part.shape) if part.shape is not None else part.triangles.vertices
            points.setdefault(part.link, []).extend([own.min(axis=0), own.max(axis=0)])
    return {link: np.array([np.min(p, axis=0), np.max(p, axis=0)]) for link, p in points.items()}


def _is_astray(at: Vector, box: Array, corners: Array) -> bool:
    """Whether a point is off a link that it would be on in metres, or is far from everything."""
    near = _MARGIN * np.linalg.norm(box[1] - box[0])
    in_mm, in_metres = (np.linalg.norm(p - p.clip(*box)) for p in (np.array(at), np.array(at) / MM))
    return bool(in_metres <= near < in_mm or in_mm > _FURTHEST * np.ptp(corners, axis=0).max())

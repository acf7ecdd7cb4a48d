"""What each screw passes through, in order, found from the parts as they lie."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from counterpoise.arrays import Array
from cq_counterpoise.hardware.fasteners import thread
from cq_counterpoise.part import Part, Supply
from cq_counterpoise.sizing import pins

_SCREW = re.compile(r"screw M(\d+)x([\d.]+)")
_NEAR = 1e-3  # mm
_ANGLES = 0.1 + np.arange(6) * np.pi / 3


@dataclass(frozen=True, eq=False)
class ScrewStack:
    """``layers`` are in order from the head, and the screw reaches ``engaged`` mm into the last."""

    screw: Part
    size: int
    layers: tuple[Part, ...]
    engaged: float

    @property
    def torque(self) -> float:
        """N m: the screw's own, or less where that would strip a thread or crush a part."""
        sizes, last = thread(self.size), self.layers[-1]
        washer = np.pi / 4 * (sizes.washer_diameter**2 - sizes.clearance**2)
        forces = [pins.clamp_force(self.size)]
        forces += [
            washer * pins.strength_of(layer.material) / pins.SAFETY
            for layer in self.layers
            if not layer.is_new
        ]
        if last.kind != "nut":
            forces.append(pins.thread_check(self.size, self.engaged, last.material, 0).limit)
        return pins.tightening_torque(self.size) * min(forces) / forces[0]


def find_stacks(parts: Sequence[Part]) -> Iterator[ScrewStack]:
    """For each of the new screws that holds anything."""
    frames = {part.name: _frame(part) for part in parts if part.is_new}
    for screw in parts:
        if not (found := _SCREW.match(screw.item)):
            continue
        size, length = int(found[1]), float(found[2])
        axes, origin = frames[screw.name]
        spans = []
        for part in parts:
            if part is screw or part.link is None:
                continue
            points = (part.triangles.vertices - origin) @ axes
            if part.is_new and part.supply is not Supply.CUT:
                own_axes, own_origin = frames[part.name]
                offsets = np.stack([own_axes[:, 2], own_origin - origin]) @ axes[:, :2]
                depths = -points[:, 2] if np.abs(offsets).max() < _NEAR else np.empty(0)
            else:
                depths = _pierced(points[part.triangles.faces], 0.75 * size, length)
            if depths.size and depths.min() < length - _NEAR and depths.max() > _NEAR:
                middle = round(float(depths.min() + depths.max()) / 2, 3)
                spans.append((middle, -np.ptp(points[:, 0]), float(depths.min()), part))
        if spans:
            spans.sort(key=lambda span: span[:2])
            _, _, entry, last = spans[-1]
            end = float(((origin - last.triangles.vertices) @ axes[:, 2]).max())
            yield ScrewStack(
                screw, size, tuple(span[-1] for span in spans), min(length, end) - entry
            )


def _frame(part: Part) -> tuple[Array, Array]:
    """A new part's own axes as columns, and its origin in mm."""
    assert part.shape is not None
    move = part.shape.wrapped.Location().Transformation()
    rows = np.array([[move.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])
    return rows[:, :3], rows[:, 3]


def _pierced(corners: Array, radius: float, length: float) -> Array:
    """The depths at which lines beside a screw, which points along -Z, enter and leave triangles.

    ``corners`` is (T, 3, 3). What the screw does not reach is taken to be at its tip.
    """
    plan = corners[..., :2]
    corners = corners[((plan.min(axis=1) < radius) & (plan.max(axis=1) > -radius)).all(axis=1)]
    lines = radius * np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)
    offsets = corners[None, ..., :2] - lines[:, None, None]
    second, third = np.roll(offsets, -1, axis=2), np.roll(offsets, -2, axis=2)
    weights = second[..., 0] * third[..., 1] - second[..., 1] * third[..., 0]
    inside = (weights > 0).all(axis=2) | (weights < 0).all(axis=2)
    depths = -(weights * corners[..., 2]).sum(axis=2)[inside] / weights.sum(axis=2)[inside]
    return np.asarray(np.minimum(depths[depths > -_NEAR], length))

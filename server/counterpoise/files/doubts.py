"""Valid numbers that were most likely typed in another unit than the one that was read."""

from __future__ import annotations

import math
from collections.abc import Iterator

from counterpoise.model import JointType, Mechanism

FURTHEST = 30.0
"""Few linkages reach further (m), and few that are typed in mm reach less far."""

_STRONGEST_GRAVITY = 100.0


def looks_like_degrees(angle: float) -> bool:
    """Whether an angle in radians is over two turns, and no more than two turns in degrees."""
    return 4.01 * math.pi < abs(angle) <= 720


def unit_doubts(mechanism: Mechanism, is_urdf: bool) -> Iterator[tuple[str, str]]:
    """The field and the wording of each doubt about a mechanism in SI units."""
    for index, joint in enumerate(mechanism.joints):
        if joint.type == JointType.REVOLUTE and any(map(looks_like_degrees, joint.range)):
            low, high = joint.range
            fix = "convert them" if is_urdf else "add `units: {angle: deg}`"
            yield (
                f"joints[{index}]",
                f"joint {joint.name!r} goes from {low:g} to {high:g} radians, which is "
                f"{(high - low) / math.tau:.2g} turns. If these are degrees, {fix}.",
            )
    points = [joint.point for joint in mechanism.joints if joint.point]
    points += [link.com for link in mechanism.links if link.mass]
    size = max((max(values) - min(values) for values in zip(*points, strict=True)), default=0)
    if size > FURTHEST:
        fix = "convert them to metres" if is_urdf else "add `units: {length: mm}`"
        yield "", f"the mechanism is {size:.4g} m across. If its lengths are in mm, {fix}."
    if (gravity := math.hypot(*mechanism.gravity)) > _STRONGEST_GRAVITY:
        yield "gravity", f"gravity is {gravity:g} m/s². It is in m/s² whatever the file's units."

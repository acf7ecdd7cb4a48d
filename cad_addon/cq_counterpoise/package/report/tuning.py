"""The report's steps to tune the balance, and the settings for other rates and payloads."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from cq_counterpoise.analysis.findings import Slot
from cq_counterpoise.package.report.markup import (
    Html,
    fill,
    fixed,
    listed,
    part,
    percent,
    point,
    table,
    tag,
)
from cq_counterpoise.package.report.rigging import tensioning
from cq_counterpoise.part import MM

if TYPE_CHECKING:
    from cq_counterpoise.design import Design


def tune(design: Design) -> Iterator[Html]:
    """Nothing, if the design has nothing to adjust."""
    if not design.slots:
        return
    yield listed("ol", _spring_steps(design) if design.balancers else [_weight_step(design)])
    yield table(
        ("Part", "Travel each way, mm", "Positive is", "As drawn, along"),
        (
            (part(slot.part), fixed(slot.travel), _sense(design, slot), point(slot.direction, 2))
            for slot in design.slots
        ),
    )
    if not design.settings:
        return
    corded = [index for index, balancer in enumerate(design.balancers) if balancer.cord]
    yield tag(
        "p",
        "Settings in mm from the middle of each slot. Small ones add up, and scale with the error.",
        " A negative take-up lets cord out." if corded else "",
    )
    yield table(
        (
            "Case",
            *(part(slot.part) for slot in design.slots),
            *(f"Cord taken up, {design.balancers[index].name}" for index in corded),
            "Effort left",
        ),
        (
            (s.case, *map(fixed, (*s.moves, *(s.take_up[i] for i in corded))), percent(s.left))
            for s in design.settings
        ),
    )


def _spring_steps(design: Design) -> Iterator[Html]:
    for balancer, duty in zip(design.balancers, design.findings.duties, strict=True):
        yield fill(
            "Try {} on a spring gauge. It should pull {} N at {} mm, and {} N more at {} mm. If "
            "that rise is less, the coil is too weak by that share, and if more, too stiff: take "
            "the settings from the table.",
            part(balancer.coil_part),
            duty.least_tension,
            fixed(duty.shortest_coil),
            duty.greatest_tension - duty.least_tension,
            fixed(duty.longest_coil),
        )
    yield fill(
        "Unhook the coil before you loosen a pin in its slot, or the pin will be pulled to the "
        "end. Tighten it to its torque before you load it again."
    )
    yield fill(
        "Try the outermost joint first. In several poses, push it gently each way: it is balanced "
        "where both ways feel alike. If it sinks everywhere, move towards the settings for a weak "
        "coil, and if it rises, towards those for a stiff one."
    )
    for balancer in (balancer for balancer in design.balancers if balancer.cord):
        yield fill(
            "If it drifts one way at one end of the range and the other way at the other, the "
            "length of {} is off: {}, 1 mm at a time. Do so again after a week, as cord beds in.",
            part(balancer.cord_part),
            tensioning(design, balancer),
        )


def _weight_step(design: Design) -> str:
    if design.goal != "static":
        return "Move one part at a time, with the drive off, until the base shakes least."
    return (
        "Try the outermost joint first. In several poses, push it gently each way: it is balanced "
        "where both ways feel alike. If the load sinks, move its counterweight away from the "
        "joint, and if it rises, nearer. Hold the linkage while a counterweight is loose."
    )


def _sense(design: Design, slot: Slot) -> str:
    """A slot's direction in words that hold in any pose, by the joint that it best points from."""
    moved = next(each for each in design.parts if each.name == slot.part)
    skeleton, leanings = design.motion.skeleton, [(0.0, "")]
    for edge in skeleton.edges:
        joint = edge.joint
        if joint.point and skeleton.body_of[moved.link or ""] in (edge.parent, edge.child):
            axis = skeleton.freedoms[edge.freedoms.start].screw[:3]
            out = moved.mass.com - joint.point
            out = out - (out @ axis) * axis
            leanings.append((float(out @ slot.direction / (np.linalg.norm(out) + MM)), joint.name))
    leaning, name = max(leanings, key=lambda pair: abs(pair[0]))
    if abs(leaning) < 0.3:
        return "see the axes in the view"
    return f"{'away from' if leaning > 0 else 'towards'} {name}"

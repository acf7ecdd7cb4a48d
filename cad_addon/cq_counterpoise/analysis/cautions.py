"""What the builder of a design must be told."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from counterpoise.arrays import unit
from counterpoise.model import Vector
from cq_counterpoise.intake.axes import in_words
from cq_counterpoise.sizing.coils import windable_tension

if TYPE_CHECKING:
    from cq_counterpoise.design import Design

GOOD_ENOUGH = 0.005
"""The share of the peak holding effort that a design may leave and still count as balanced."""
_WELL_TUNED = 0.01
_STIFF = 0.5  # friction, as a share of a joint's load
_FAR_OUT = 0.5  # of the longest side of the room that the user's own parts sweep


def cautions(design: Design) -> Iterator[str]:
    """What can hurt first, then whatever falls short."""
    findings = design.findings
    if design.balancers:
        yield (
            f"The coils store up to {findings.stored_energy:.3g} J. Wear eye protection, and hold "
            "the linkage whenever a cord is fitted, freed or adjusted."
        )
    if design.goal == "static":
        yield from _unloading(design)
        yield from _shortfalls(design)
    for balancer in design.balancers:
        excess = balancer.coil.initial_tension / windable_tension(balancer.coil)[1]
        if excess > 1.01 and not balancer.coil.part_number:
            yield (
                f"{balancer.coil_part} needs {excess:.1f} times the initial tension of ordinary "
                "winding. Ask a spring maker before you build on it."
            )
    yield from _room(design)


def pose_in_words(design: Design, pose: Iterable[tuple[str, float]]) -> str:
    """Joints with their values in degrees and mm."""
    slides = {freedom.name for freedom in design.motion.skeleton.freedoms if freedom.slides}
    return _and(
        f"{name!r} at {round(value, 1) + 0.0:g}{' mm' if name in slides else '°'}"
        for name, value in pose
    )


def _and(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def _unloading(design: Design) -> Iterator[str]:
    findings = design.findings
    if joints := [joint for joint in findings.joints if joint.name in findings.moving_joints]:
        efforts = _and(f"{j.unloaded:.3g} {j.unit} at {j.name!r}" for j in joints)
        which = "a" if len(design.payloads) > 1 else "the"
        yield (
            f"With {which} payload taken off, the linkage moves by itself, with up to {efforts}. "
            "Tie it before you take a payload off or put one on. Unloaded, it rests with "
            f"{pose_in_words(design, findings.rest_pose)}: untie it only there."
        )


def _shortfalls(design: Design) -> Iterator[str]:
    findings, usable = design.findings, []
    for index, setting in enumerate(design.settings):
        if lost := [duty.balancer for duty in findings.duties if duty.comes_off[index]]:
            yield (
                f"{setting.case}: do not use this setting. The cord of {_and(lost)} would leave a "
                "pulley inside the joint ranges."
            )
        else:
            usable.append((findings.settings_left[index], setting.case))
    left, case = max(usable, default=(0.0, ""))
    if findings.effort_left > GOOD_ENOUGH:
        other = f", and up to {left:.1%} at other settings" * (left > findings.effort_left + 5e-4)
        yield (
            f"The design is not exact: as drawn it leaves {findings.effort_left:.1%} of the peak "
            f"holding effort{other}."
        )
    elif left > _WELL_TUNED:
        yield f"{case}: the slots leave {left:.1%} of the peak effort then."
    for joint in findings.joints:
        if joint.friction > _STIFF * joint.before > GOOD_ENOUGH * findings.peak_effort:
            yield (
                f"Friction at {joint.name!r} may reach {joint.friction:.3g} {joint.unit} as drawn, "
                f"beside a load of {joint.before:.3g} {joint.unit}, so on plain bushes balancing "
                "gains little. Use rolling bearings, or longer guides and bushes."
            )


def _room(design: Design) -> Iterator[str]:
    reach = design.reach
    if reach is None:
        return
    if reach.overhangs:
        places = _and(f"{o.depth:.0f} mm {_beyond(design, o.normal)}" for o in reach.overhangs)
        yield (
            f"Hardware reaches {places}. If the base is mounted on that side, leave it room: use "
            "a spacer, or mount the base at an edge."
        )
    out = np.abs(np.subtract(reach.whole, reach.own))
    if out.max() > _FAR_OUT * max(high - low for low, high in zip(*reach.own, strict=True)):
        side, axis = np.unravel_index(out.argmax(), out.shape)
        size = " × ".join(f"{length:.0f}" for length in np.ptp(reach.whole, axis=0))
        yield (
            f"Hardware stands {out.max():.0f} mm further along {'-+'[side]}{'XYZ'[axis]} than your "
            f"own parts ever reach, so the design needs {size} mm. {_shortening(design)}"
        )


def _beyond(design: Design, normal: Vector) -> str:
    gravity = np.array(design.original.gravity)
    downward = float(unit(gravity) @ normal) if gravity.any() else 0.0
    if abs(downward) > 0.99:
        return "below the base" if downward > 0 else "above the base"
    axis = int(np.abs(normal).argmax())
    is_square = abs(normal[axis]) > 0.9999
    way = f"{'+' if normal[axis] > 0 else '-'}{'XYZ'[axis]}" if is_square else in_words(normal, 2)
    return f"behind the base's side that faces {way}"


def _shortening(design: Design) -> str:
    if not design.balancers:
        return "A denser `material`, or a zone near the joint, brings a weight closer."
    fix = "A taller base shortens it, by giving the coils room to lie along the base."
    if any(balancer.layout.is_exact for balancer in design.balancers):
        return f'{fix} So may `routing="single"`, which is not exact.'
    return fix

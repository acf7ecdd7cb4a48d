"""What the builder of a design must be told."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from counterpoise.arrays import unit
from cq_counterpoise.sizing.coils import windable_tension

if TYPE_CHECKING:
    from cq_counterpoise.design import Design

GOOD_ENOUGH = 0.005
"""The share of the peak holding effort that a design may leave and still count as balanced."""
_WELL_TUNED = 0.01


def cautions(design: Design) -> Iterator[str]:
    """Stored energy first, then whatever falls short."""
    findings = design.findings
    if design.balancers:
        yield (
            f"The coils store up to {findings.stored_energy:.3g} J. Wear eye protection, and hold "
            "the linkage whenever a cord is fitted, freed or adjusted."
        )
    if design.goal == "static":
        rise = max(findings.joints, key=lambda joint: joint.unloaded)
        if design.payloads and rise.unloaded > 2 * rise.after:
            yield (
                f"With the payload taken off, {rise.name!r} rises with up to {rise.unloaded:.3g} "
                f"{rise.unit}. Take it off only with the linkage at its upper stops."
            )
        if findings.effort_left > GOOD_ENOUGH:
            yield (
                f"The design is not exact: it leaves up to {findings.effort_left:.1%} of the peak "
                "holding effort."
            )
    setting = max(design.settings, key=lambda setting: setting.left, default=None)
    if setting and setting.left > _WELL_TUNED:
        yield f"{setting.case}: the slots leave {setting.left:.1%} of the peak effort then."
    for balancer in design.balancers:
        excess = balancer.coil.initial_tension / windable_tension(balancer.coil)[1]
        if excess > 1.01 and not balancer.coil.part_number:
            yield (
                f"{balancer.coil_part} needs {excess:.1f} times the initial tension of ordinary "
                "winding. Ask a spring maker before you build on it."
            )
    if (depth := _depth_below_base(design)) > 0.5:
        yield f"Hardware reaches {depth:.0f} mm below the base. Mount it at an edge, or raise it."


def _depth_below_base(design: Design) -> float:
    """How much lower than the ground's own parts the hardware on them reaches, mm."""
    gravity, body_of = np.array(design.original.gravity), design.motion.skeleton.body_of
    fixed = [part for part in design.parts if part.link and not body_of[part.link]]
    if not fixed or not gravity.any():
        return 0.0
    depths = [float((part.triangles.vertices @ unit(gravity)).max()) for part in fixed]
    own = [depth for depth, part in zip(depths, fixed, strict=True) if not part.is_new]
    return max(depths) - max(own, default=max(depths))

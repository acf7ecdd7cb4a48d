"""The holding effort over the joint ranges, summed up."""

from __future__ import annotations

import numpy as np

from counterpoise.check.messages import EffortRange
from counterpoise.kinematics import Motion, Poses
from counterpoise.model import Mechanism
from counterpoise.static.effort import holding_effort, point_loads


def effort_ranges(
    motion: Motion, poses: Poses, loads: Mechanism | None = None
) -> tuple[EffortRange, ...]:
    """The least and greatest holding effort of each actuated freedom among ``poses``."""
    efforts = holding_effort(motion, poses, loads)
    freedoms = [motion.skeleton.freedoms[index] for index in motion.actuated]
    return tuple(
        EffortRange(f.name, float(column.min()), float(column.max()), "N" if f.slides else "N m")
        for f, column in zip(freedoms, efforts.T, strict=True)
    )


def unbalance(motion: Motion, poses: Poses) -> float:
    """The largest holding effort, as a share of what the weights would need if none cancelled.

    Springs set the scale only where nothing has weight. Two stiff springs that cancel each other
    must not hide a weight that nothing holds.
    """
    skeleton, mechanism = motion.skeleton, motion.skeleton.mechanism
    weights = [link.mass for link in mechanism.links if skeleton.body_of[link.name]]
    force = float(np.linalg.norm(mechanism.gravity) * sum(weights))
    loads = [load.force for load in mechanism.forces if skeleton.body_of[load.link]]
    force += sum(float(np.linalg.norm(load)) for load in loads)
    if force == 0:
        force = sum(float(np.abs(pull).max()) for _, _, pull in point_loads(poses, mechanism))
        force += sum(spring.stiffness for spring in mechanism.torsion_springs) / skeleton.length
    work = np.abs(holding_effort(motion, poses) * skeleton.scales[motion.actuated]).max()
    return float(work / (force * skeleton.length)) if force else 0.0

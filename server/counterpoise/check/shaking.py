"""Shaking force, shaking moment and drive effort, by Newton's and Euler's equations."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from counterpoise.arrays import Array, apply, cross
from counterpoise.check.messages import Shaking, ShakingCurve
from counterpoise.check.momentum import momentum
from counterpoise.check.trajectory import States
from counterpoise.dynamic.parameters import BRACKET, contract
from counterpoise.kinematics import Motion, Skeleton
from counterpoise.model import Mechanism, vector
from counterpoise.model.inertia import MassProperties
from counterpoise.static.effort import bodies_of, holding_effort, joint_forces


def base_centre(skeleton: Skeleton) -> Array:
    """(3,) the middle of the ground's joints, m."""
    joints = [edge.joint for edge in skeleton.edges if 0 in (edge.parent, edge.child)]
    return np.asarray(np.array([joint.point or skeleton.centre for joint in joints]).mean(axis=0))


def inertial_wrenches(states: States, masses: Mechanism) -> Array:
    """(B, P, 6) the wrench with which each body resists its acceleration, about the centre."""
    poses = states.poses
    bodies = bodies_of(poses.skeleton, masses)
    wrenches = np.zeros((len(poses.bodies), len(poses), 6))
    for link in masses.links:
        if body := bodies[link.name]:
            twist = states.twists[:, body]
            both = np.stack([twist, states.accelerations[:, body]], axis=-1)
            carried, gained = momentum(poses, body, MassProperties.of_link(link), both).T
            turned = apply(contract(twist, BRACKET).swapaxes(1, 2), carried.T)
            wrenches[body] += turned - gained.T
    return wrenches


def on_base(skeleton: Skeleton, wrenches: Array, about: Array) -> tuple[Array, Array]:
    """(P, 3) the shaking force, and the shaking moment about a point; in-plane parts if planar."""
    total = wrenches.sum(axis=0)
    force, moment = total[:, 3:], total[:, :3] - cross(about - skeleton.centre, total[:, 3:])
    if skeleton.mechanism.planar:
        force[:, 2] = moment[:, :2] = 0
    return force, moment


def peak(values: Array) -> float:
    """The largest Euclidean norm among rows."""
    return float(np.linalg.norm(values, axis=1).max())


def shaking(motion: Motion, times: Array, states: States, about: Array, moments: bool) -> Shaking:
    """The curves along a trajectory; without ``moments``, only those that need no inertia."""
    skeleton, poses = motion.skeleton, states.poses
    wrenches = inertial_wrenches(states, skeleton.mechanism)
    force, moment = on_base(skeleton, wrenches, about)
    forces = vector(times), vector(about), _curves("xyz", ["N"] * 3, force), peak(force)
    if not moments:
        return Shaking(*forces)
    efforts = motion.efforts(poses, joint_forces(poses, wrenches)) + holding_effort(motion, poses)
    units = ["N" if skeleton.freedoms[index].slides else "N m" for index in motion.actuated]
    return Shaking(
        *forces,
        moment=_curves("xyz", ["N m"] * 3, moment),
        peak_moment=peak(moment),
        efforts=_curves(motion.effort_names, units, efforts),
        peak_effort=peak(efforts),
    )


def _curves(names: Iterable[str], units: list[str], values: Array) -> tuple[ShakingCurve, ...]:
    columns = zip(names, units, values.T, strict=True)
    return tuple(ShakingCurve(name, unit, vector(column)) for name, unit, column in columns)

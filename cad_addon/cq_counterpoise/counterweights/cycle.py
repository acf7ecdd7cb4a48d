"""The motion at which shaking is reported and mountings are sized."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from counterpoise.arrays import Array
from counterpoise.check.messages import JointPath, Trajectory
from counterpoise.errors import InputError
from counterpoise.kinematics import Motion, Poses
from counterpoise.model import JointType, Mechanism, vector

_STEPS = 180
_TURN = 2 * np.pi * (1 - 0.02)  # as much of one as a sample covers


@dataclass(frozen=True, eq=False)
class Cycle:
    """One turn of a crank, or one smooth stroke of every driver to and fro, at ``speed`` a minute."""

    speed: float
    poses: Poses
    trajectory: Trajectory

    @classmethod
    def of(cls, motion: Motion, speed: float) -> Cycle:
        freedoms = [motion.skeleton.freedoms[index] for index in motion.drivers]
        phases = np.linspace(0, 2 * np.pi, _STEPS + 1)
        if len(freedoms) == 1 and _turns_fully(motion):
            path = JointPath(freedoms[0].name, speed=2 * np.pi * speed / 60)
            return cls(speed, motion.drive(phases[:, None]), Trajectory((path,)))
        values, poses = _stroke(motion, phases)
        paths = (
            JointPath(f.name, values=vector(v)) for f, v in zip(freedoms, values.T, strict=True)
        )
        times = vector(phases / (2 * np.pi) * 60 / speed)
        return cls(speed, poses, Trajectory(tuple(paths), times))

    @property
    def step(self) -> float:
        """From one pose to the next, s."""
        return 60 / self.speed / _STEPS

    def __str__(self) -> str:
        names = ", ".join(path.name for path in self.trajectory.joints)
        if self.trajectory.times:
            return f"{names} going smoothly to and fro {self.speed:g} times a minute"
        return f"{names} turning at {self.speed:g} rpm"


def cranked(mechanism: Mechanism) -> Mechanism:
    """With the joint that can turn fully as the actuated one, if the user has not said.

    Swept from its rocker, a crank-rocker would go through only half of its poses.
    """
    if any(joint.actuated or joint.range for joint in mechanism.joints):
        return mechanism
    motion = Motion(mechanism)
    if not motion.skeleton.chords or len(motion.drivers) > 1:
        return mechanism
    if _is_cranked(motion):
        return mechanism
    for edge in motion.skeleton.edges:
        if edge.joint.type == JointType.REVOLUTE and 0 in (edge.parent, edge.child):
            joints = (replace(joint, actuated=joint is edge.joint) for joint in mechanism.joints)
            driven = replace(mechanism, joints=tuple(joints))
            if _is_cranked(Motion(driven)):
                return driven
    return mechanism


def _is_cranked(motion: Motion) -> bool:
    return np.array_equal(motion.drivers, motion.actuated) and _turns_fully(motion)


def _turns_fully(motion: Motion) -> bool:
    freedom = motion.skeleton.freedoms[motion.drivers[0]]
    swept = np.ptp(motion.sample().coordinates[:, motion.drivers[0]])
    return bool(not freedom.slides and not freedom.joint.range and swept > _TURN)


def _stroke(motion: Motion, phases: Array) -> tuple[Array, Poses]:
    """The drivers' values (P, M) and the poses, over as much of the ranges as a loop allows."""
    reached = motion.sample().coordinates[:, motion.drivers]
    low, high = reached.min(axis=0), reached.max(axis=0)
    values = (low + high) / 2 - np.outer(np.cos(phases), high - low) / 2
    while True:
        try:
            return values, motion.drive(values)
        except InputError:
            values = 0.8 * values

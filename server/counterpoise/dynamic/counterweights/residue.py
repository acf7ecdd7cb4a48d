"""The shaking that is left over the motion: as a matrix to minimise, and as figures to report."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from counterpoise.arrays import Array, skew
from counterpoise.check.messages import Trajectory
from counterpoise.check.shaking import base_centre, inertial_wrenches, on_base, peak
from counterpoise.check.trajectory import States, cranked, driven_by, follow, moving
from counterpoise.dynamic.conic import compressed
from counterpoise.dynamic.messages import TradeOff
from counterpoise.dynamic.parameters import DRIFT, MOMENTUM, Layout, contract
from counterpoise.kinematics import Motion
from counterpoise.model import Mechanism
from counterpoise.static.effort import joint_forces

_POSES = 120


@dataclass(frozen=True, eq=False)
class Exercise:
    """The states of a mechanism over which its shaking is judged."""

    motion: Motion
    states: States

    @classmethod
    def of(cls, motion: Motion, trajectory: Trajectory | None) -> Exercise:
        """A trajectory's states; or every pose, at unit speed and from rest at unit acceleration.

        Constant speed alone would not do: a steady crank can hide an unbalanced moment.
        """
        if trajectory:
            return cls(driven_by(motion, trajectory), follow(motion, trajectory, 2 * _POSES)[1])
        motion = cranked(motion)
        poses = motion.sample(_POSES)
        marked = all(motion.skeleton.freedoms[index].joint.actuated for index in motion.actuated)
        enough = len(motion.actuated) == len(motion.drivers)
        drivers = motion.actuated if marked and enough else motion.drivers
        headings = np.random.default_rng(0).normal(size=(len(poses), len(drivers)))
        headings *= motion.skeleton.scales[drivers] / np.linalg.norm(headings, axis=1)[:, None]
        speeds, accelerations = (
            np.vstack([headings, 0 * headings]),
            np.vstack([0 * headings, headings]),
        )
        twice = poses.take(np.tile(np.arange(len(poses)), 2))
        return cls(motion, moving(twice, drivers, speeds, accelerations))

    def rows(self, layout: Layout, moment_weight: float) -> Array:
        """A matrix whose product with the parameters has the norm of the shaking at all states."""
        skeleton = layout.skeleton
        units = np.repeat([1, skeleton.length], 3)
        twists, gains = self.states.twists[:, 1:] / units, self.states.accelerations[:, 1:] / units
        rates = contract(gains, MOMENTUM) + contract(twists, MOMENTUM) @ contract(twists, DRIFT)
        wrenches = (rates @ layout.transports(self.states.poses)).swapaxes(1, 2)
        wrenches = wrenches.reshape(len(twists), 6, layout.size)
        arm = (base_centre(skeleton) - skeleton.centre) / skeleton.length
        wrenches[:, :3] = moment_weight * (wrenches[:, :3] - skew(arm) @ wrenches[:, 3:])
        rows = compressed(wrenches[:, layout.rows].reshape(-1, layout.size))
        return np.asarray(rows / (np.linalg.norm(rows) or 1.0))

    def trade_off(self, design: Mechanism, added_mass: float, moments: bool) -> TradeOff:
        """The peaks of a design; without ``moments``, only the one that needs no inertia."""
        skeleton, poses = self.motion.skeleton, self.states.poses
        wrenches = inertial_wrenches(self.states, design)
        force, moment = on_base(skeleton, wrenches, base_centre(skeleton))
        if not moments:
            return TradeOff(added_mass, peak(force))
        efforts = self.motion.efforts(poses, joint_forces(poses, wrenches))
        return TradeOff(added_mass, peak(force), peak(moment), peak(efforts))

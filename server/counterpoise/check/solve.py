"""The ``Check`` call."""

from __future__ import annotations

import numpy as np

from counterpoise.check.holding import effort_ranges, unbalance
from counterpoise.check.messages import CheckOptions, CheckResult, Coordinate
from counterpoise.check.momentum import body_momenta
from counterpoise.errors import InputError
from counterpoise.kinematics import Motion, Poses, forward
from counterpoise.model import Mechanism
from counterpoise.static.effort import peak_effort

BALANCED = 1e-6
"""The share of the load, or of one body's momentum, that may be left in a balanced mechanism."""

_POSES = range(10, 100_001)


def check(mechanism: Mechanism, options: CheckOptions) -> CheckResult:
    """Measure the holding effort and the momentum over the joint ranges."""
    if options.poses not in _POSES:
        raise InputError(
            "options.poses", f"is {options.poses}. Give {_POSES.start} to {_POSES.stop - 1}."
        )
    motion = Motion(mechanism)
    sample = motion.sample(options.poses)
    peak, worst = peak_effort(motion, count=options.poses)
    poses = forward(motion.skeleton, np.concatenate([sample.coordinates, worst.coordinates]))
    force_balanced, moment_balanced = _momentum_balance(motion, motion.sample(40))
    return CheckResult(
        peak_effort=peak,
        statically_balanced=unbalance(motion, poses) < BALANCED,
        force_balanced=force_balanced,
        moment_balanced=moment_balanced,
        efforts=effort_ranges(motion, poses),
        peak_pose=tuple(
            Coordinate(motion.skeleton.freedoms[index].name, float(worst.coordinates[0, index]))
            for index in motion.drivers
        ),
        mobility=len(motion.drivers),
        warnings=motion.warnings(options.poses),
    )


def _momentum_balance(motion: Motion, poses: Poses) -> tuple[bool, bool]:
    skeleton = motion.skeleton
    momenta = body_momenta(motion, poses) * skeleton.scales[motion.actuated]
    momenta[:, :, 3:] *= skeleton.length
    if skeleton.mechanism.planar:
        momenta[:, :, :2] = 0
    left = np.abs(momenta.sum(axis=1)) / (np.abs(momenta).max() or 1.0)
    return bool(left[:, 3:].max() < BALANCED), bool(left.max() < BALANCED)

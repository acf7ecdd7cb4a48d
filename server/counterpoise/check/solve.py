"""The ``Check`` call."""

from __future__ import annotations

import numpy as np

from counterpoise.check.holding import effort_ranges, unbalance
from counterpoise.check.messages import CheckOptions, CheckResult, Coordinate, Shaking, Trajectory
from counterpoise.check.momentum import inertia_errors, momentum_left
from counterpoise.check.shaking import base_centre, shaking
from counterpoise.check.trajectory import driven_by, follow
from counterpoise.errors import InputError
from counterpoise.kinematics import Motion, forward
from counterpoise.model import Mechanism
from counterpoise.model.validation import check_numbers
from counterpoise.static.effort import holding_effort, peak_effort
from counterpoise.static.extremes import hidden_effort_peaks

BALANCED = 1e-6
"""The share of the load, or of one link's momentum, that may be left in a balanced mechanism."""

_FEWEST_POSES = 10
_MOST_COORDINATES = 4_000_000
"""Poses times joint coordinates, which the memory grows with."""


def check(mechanism: Mechanism, options: CheckOptions) -> CheckResult:
    """Measure the holding effort and the momentum over the joint ranges."""
    if options.poses < _FEWEST_POSES:
        raise InputError("options.poses", f"is {options.poses}. Give {_FEWEST_POSES} or more.")
    if options.about:
        check_numbers("options.about", options.about)
    motion = Motion(mechanism)
    _check_size(len(motion.skeleton.freedoms), options)
    groups = [motion.sample(options.poses), peak_effort(motion, count=options.poses)[1]]
    groups += hidden_effort_peaks(motion)
    poses = forward(motion.skeleton, np.concatenate([group.coordinates for group in groups]))
    norms = np.linalg.norm(holding_effort(motion, poses), axis=1)
    worst = poses.coordinates[norms.argmax()]
    force_left, left = momentum_left(motion, motion.sample(40))
    force_balanced = force_left < BALANCED
    # Without force balance there is no moment balance, whatever the inertias are.
    doubts = inertia_errors(motion) if force_balanced or options.trajectory else []
    warnings = [*motion.warnings(options.poses), *map(str, doubts)]
    along = None
    if options.trajectory:
        along, beyond = _along(motion, options.trajectory, options, moments=not doubts)
        warnings += beyond
    return CheckResult(
        peak_effort=float(norms.max()),
        statically_balanced=unbalance(motion, poses) < BALANCED,
        force_balanced=force_balanced,
        moment_balanced=left < BALANCED and not doubts,
        efforts=effort_ranges(motion, poses),
        peak_pose=tuple(
            Coordinate(motion.skeleton.freedoms[index].name, float(worst[index]))
            for index in motion.drivers
        ),
        mobility=len(motion.drivers),
        warnings=tuple(warnings),
        moment_unknown=force_balanced and bool(doubts),
        shaking=along,
    )


def _check_size(coordinates: int, options: CheckOptions) -> None:
    most = _MOST_COORDINATES // coordinates
    rows = len(options.trajectory.times) if options.trajectory else 0
    for field, count in (("options.poses", options.poses), ("options.trajectory.times", rows)):
        if count > most:
            raise InputError(
                field,
                f"asks for {count:,} poses of {coordinates:,} joint coordinates. Give at most "
                f"{most:,} for this mechanism.",
            )


def _along(
    motion: Motion, trajectory: Trajectory, options: CheckOptions, moments: bool
) -> tuple[Shaking, list[str]]:
    """The shaking along a trajectory, and a warning for each range that it leaves."""
    skeleton = motion.skeleton
    times, states = follow(motion, trajectory, options.poses)
    beyond = []
    for freedom, values in zip(skeleton.freedoms, states.poses.coordinates.T, strict=True):
        low, high = freedom.joint.range or (-np.inf, np.inf)
        if max(low - values.min(), values.max() - high) > 1e-6 * (high - low) + 1e-12:
            beyond.append(
                f"The trajectory takes {freedom.name!r} from {values.min():.4g} to "
                f"{values.max():.4g}, outside its range."
            )
    about = np.array(options.about) if options.about else base_centre(skeleton)
    return shaking(driven_by(motion, trajectory), times, states, about, moments), beyond

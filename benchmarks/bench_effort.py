"""The UR5's holding effort at many poses, from joint angles to torques."""

from __future__ import annotations

import numpy as np
import pinocchio
from harness import Ratio, best_time, sample

from counterpoise import load_mechanism
from counterpoise.arrays import Array
from counterpoise.kinematics import Motion
from counterpoise.static.effort import holding_effort

POSES = 100_000


def measure() -> list[Ratio]:
    urdf = sample("urdf/ur5_robot.urdf")
    mechanism = load_mechanism(urdf)
    motion = Motion(mechanism)
    model = pinocchio.buildModelFromUrdf(str(urdf))
    model.gravity.linear = np.array(mechanism.gravity)
    data = model.createData()
    angles = np.random.default_rng(0).uniform(-np.pi, np.pi, (POSES, model.nq))

    def ours() -> Array:
        return holding_effort(motion, motion.drive(angles))

    def theirs() -> list[Array]:
        return [pinocchio.computeGeneralizedGravity(model, data, pose) for pose in angles]

    np.testing.assert_allclose(ours(), theirs(), atol=1e-9)
    return [
        Ratio(
            f"Holding effort of the UR5 at {POSES:,} poses",
            "Pinocchio's computeGeneralizedGravity in a Python loop",
            best_time(ours, 9) / best_time(theirs, 9),
            0.6,
        )
    ]

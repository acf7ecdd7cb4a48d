"""The momentum of the moving bodies at finite poses."""

from __future__ import annotations

import numpy as np

from counterpoise.arrays import Array, skew
from counterpoise.kinematics import Motion, Poses


def body_momenta(motion: Motion, poses: Poses) -> Array:
    """(P, B, 6, E) each body's momentum for unit speed of each actuated freedom.

    Rows are angular momentum about the skeleton's centre, then linear momentum.
    """
    twists = motion.twists(poses)
    momenta = np.zeros_like(twists)
    for body, mass in enumerate(motion.skeleton.masses):
        angular, linear = twists[:, body, :3], twists[:, body, 3:]
        rotation, lever = poses.bodies[body].rotation, skew(poses.arm(body, mass.com))
        momenta[:, body, 3:] = mass.mass * (linear - lever @ angular)
        spin = rotation @ mass.inertia @ rotation.swapaxes(1, 2) @ angular
        momenta[:, body, :3] = spin + lever @ momenta[:, body, 3:]
    return momenta

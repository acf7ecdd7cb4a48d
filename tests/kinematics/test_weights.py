"""The short way to the effort against weight agrees with placing every body in the world."""

import numpy as np
import pytest

from counterpoise import JointType
from counterpoise.kinematics import Motion, forward
from counterpoise.static.effort import holding_effort, joint_forces, wrenches
from support.paths import load_case
from support.random_mechanisms import moved, random_rotation, random_tree, reversed_joints

TYPES = tuple(kind for kind in JointType if kind != JointType.SPHERICAL)


def assert_both_ways_agree(motion, poses):
    applied = wrenches(poses, motion.skeleton.mechanism)
    expected = motion.efforts(poses, joint_forces(poses, applied))
    tolerance = 1e-11 * np.abs(applied).max()
    np.testing.assert_allclose(holding_effort(motion, poses), expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("seed", range(12))
def test_random_trees(seed):
    tree = moved(random_tree(seed, links=7, types=TYPES), random_rotation(seed), shift=(50, -20, 9))
    motion = Motion(reversed_joints(tree) if seed % 2 else tree)
    assert_both_ways_agree(motion, motion.sample(50))


@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "bennett", "parallelogram-lamp"])
def test_loops(name):
    motion = Motion(load_case(name))
    assert_both_ways_agree(motion, motion.sample(50))


def test_more_poses_than_one_block():
    motion = Motion(random_tree(0))
    assert_both_ways_agree(motion, motion.sample(10_000))


def test_poses_keep_their_own_coordinates():
    skeleton = Motion(load_case("lever")).skeleton
    angles = np.zeros((1, 1))
    poses = forward(skeleton, angles)
    angles += 1
    np.testing.assert_array_equal(poses.bodies[1].rotation[0], np.eye(3))

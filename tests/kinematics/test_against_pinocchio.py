from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from counterpoise import Anchor, Force, Spring, TorsionSpring
from counterpoise.kinematics import Motion
from counterpoise.static.effort import holding_effort, spring_energy, weight_energy
from support.judges import Judge
from support.paths import EXPECTED, load_case
from support.random_mechanisms import moved, random_rotation, random_tree, reversed_joints

ONE_TO_ONE = ("revolute", "prismatic", "helical", "cylindrical", "universal", "fixed")


def judges_pose(judge, poses, row):
    """One of our poses in the judge's coordinates, where a ball joint has Euler angles."""
    names = [freedom.name for freedom in poses.skeleton.freedoms]
    values = dict(zip(names, poses.coordinates[row], strict=True))
    for joint in judge.mechanism.joints:
        if joint.type == "spherical":
            keys = [f"{joint.name}.{c}" for c in "xyz"]
            angles = Rotation.from_rotvec([values[key] for key in keys]).as_euler("XYZ")
            values.update(zip(keys, angles, strict=True))
    return judge.pose(**values)


def loaded_tree(seed, types):
    tree = random_tree(seed, 5, types)
    first = next(joint for joint in tree.joints if joint.type.has_one_freedom)
    return replace(
        tree,
        forces=(Force("link3", (0.1, 0.2, 0.3), (3.0, -2.0, 1.0)),),
        springs=(
            Spring(Anchor("ground", (0.0, 0.1, 0.3)), Anchor("link5", (0.2, 0.0, 0.1)), 40.0),
            Spring(Anchor("link1", (0.1, 0.1, 0.0)), Anchor("link4", (0.0, 0.3, 0.1)), 25.0, 0.08),
        ),
        torsion_springs=(TorsionSpring(first.name, 1.5, 0.1),),
    )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("backwards", [False, True])
def test_positions_and_efforts_of_trees(seed, backwards):
    tree = moved(loaded_tree(seed, ONE_TO_ONE), random_rotation(seed), (50, -20, 5))
    tree = reversed_joints(tree) if backwards else tree
    motion, judge = Motion(tree), Judge(tree)
    poses = motion.sample(12)
    efforts = holding_effort(motion, poses)
    for row in range(len(poses)):
        q = judges_pose(judge, poses, row)
        assert efforts[row] == pytest.approx(judge.effort(q, motion.effort_names), abs=1e-9)
        for link in tree.links:
            ours = poses.locate(link.name, link.com)[row]
            assert ours == pytest.approx(judge.locate(q, link.name, link.com), abs=1e-11)


@pytest.mark.parametrize("seed", range(4))
def test_effort_is_the_slope_of_the_energy(seed):
    tree = loaded_tree(seed, ("revolute", "planar", "helical"))
    motion = Motion(tree)
    poses = motion.sample(8)
    for column, step in enumerate(1e-6 * np.eye(len(motion.drivers))):
        ends = [motion.drive(poses.coordinates + sign * step) for sign in (1, -1)]
        ahead, behind = (weight_energy(p, tree) + spring_energy(p, tree) for p in ends)
        slope = (ahead - behind) / 2e-6
        assert holding_effort(motion, poses)[:, column] == pytest.approx(slope, abs=1e-6)


def test_a_ball_joint_holds_the_moment_of_the_weight():
    tree = random_tree(1, 1, ("spherical",))
    motion, (link,), (joint,) = Motion(tree), tree.links, tree.joints
    poses = motion.sample(200)
    arms = poses.locate(link.name, link.com) - joint.point
    moments = np.cross(arms, link.mass * np.array(tree.gravity))
    assert holding_effort(motion, poses) == pytest.approx(-moments, abs=1e-12)


@pytest.mark.parametrize("name", EXPECTED)
def test_sampled_poses_close_their_loops_and_need_pinocchios_effort(name):
    mechanism = load_case(name)
    motion, judge = Motion(mechanism), Judge(mechanism)
    poses = motion.sample(20)
    efforts = holding_effort(motion, poses)
    has_ball = any(motion.skeleton.freedoms[i].joint.type == "spherical" for i in motion.actuated)
    assert len(poses) >= 10
    for row in range(len(poses)):
        q = judges_pose(judge, poses, row)
        assert np.abs(judge.constraints(q)[0]).max(initial=0) < 1e-11
        assert judge.speeds(q).shape[1] == len(motion.drivers)
        if not has_ball:
            assert efforts[row] == pytest.approx(judge.effort(q, motion.effort_names), abs=1e-8)


def test_gough_stewart_leg_forces():
    platform = load_case("gough-stewart")
    legs = tuple(replace(j, actuated=j.type == "prismatic") for j in platform.joints)
    platform = replace(platform, joints=legs)
    motion, judge = Motion(platform), Judge(platform)
    poses = motion.at({"p1": [0.05, -0.02], "p4": [-0.04, 0.06]})
    assert motion.effort_names == ("p1", "p2", "p3", "p4", "p5", "p6")
    for row, effort in enumerate(holding_effort(motion, poses)):
        q = judges_pose(judge, poses, row)
        assert effort == pytest.approx(judge.effort(q, motion.effort_names), abs=1e-9)

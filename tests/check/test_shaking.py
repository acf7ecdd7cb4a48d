"""Shaking and drive effort along a trajectory, against closed forms and Pinocchio."""

import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pinocchio as pin
import pytest

from counterpoise import CheckOptions, Client, DynamicOptions, InputError
from counterpoise.check.messages import JointPath, Trajectory
from counterpoise.check.trajectory import follow
from counterpoise.kinematics import Motion
from counterpoise.model import vector
from support import linkages
from support.judges import Judge
from support.momentum import without_inertia
from support.paths import load_case
from support.random_mechanisms import moved, random_rotation, random_tree, reversed_joints

TIMES = np.linspace(0, 1, 11)
KINDS = ("revolute", "prismatic", "helical", "cylindrical", "universal")


def along(mechanism, trajectory, poses=40, **options):
    return Client().check(mechanism, CheckOptions(poses, trajectory, **options))


def crank(joint, speed):
    return Trajectory((JointPath(joint, speed),))


def cubics(names, reach):
    """A table of cubics from the reference pose, which a spline follows exactly."""
    factors = np.random.default_rng(0).uniform(-reach, reach, (len(names), 3))
    curves = dict(zip(names, (np.polynomial.Polynomial([0, *row]) for row in factors), strict=True))
    paths = (JointPath(name, values=vector(curve(TIMES))) for name, curve in curves.items())
    return curves, Trajectory(tuple(paths), vector(TIMES))


def table(curves):
    return np.array([curve.values for curve in curves]).T


@pytest.mark.parametrize(
    ("mechanism", "reach"),
    [
        (load_case("four-bar"), 1.0),
        (load_case("slider-crank"), 1.0),
        (load_case("bennett"), 0.5),
        (load_case("3-rsr"), 0.1),
        (load_case("link-to-link-spring"), 0.5),
        (linkages.geared_four_bar(), 1.0),
        (random_tree(5, 4, KINDS), 0.3),
        (reversed_joints(moved(random_tree(6, 4, KINDS), random_rotation(0), (50, 0, 0))), 0.3),
    ],
)
def test_force_moment_and_effort_match_pinocchio(mechanism, reach):
    mechanism = replace(
        mechanism, links=tuple(replace(k, inertia=k.inertia or (0,) * 6) for k in mechanism.links)
    )
    judge, motion = Judge(mechanism), Motion(mechanism)
    names = [motion.skeleton.freedoms[index].name for index in motion.drivers]
    curves, trajectory = cubics(names, reach)
    seen = along(mechanism, trajectory, about=vector(judge.origin)).shaking
    driven = [judge.index[name] for name in names]

    def state(q, time):
        q = q.copy()
        q[driven] = [curve(time) for curve in curves.values()]
        q = judge.close(q, hold=names)
        rates = judge.speeds(q) @ np.linalg.inv(judge.speeds(q)[driven])
        return q, rates, rates @ [curve.deriv()(time) for curve in curves.values()]

    q, step, expected = judge.pose(), 1e-5, []
    for time in seen.times:
        q, rates, speed = state(q, time)
        acceleration = (state(q, time + step)[2] - state(q, time - step)[2]) / (2 * step)
        weights = pin.computeGeneralizedGravity(judge.model, judge.data, q).copy()
        inertial = pin.rnea(judge.model, judge.data, q, speed, acceleration) - weights
        change = pin.computeCentroidalMomentumTimeVariation(
            judge.model, judge.data, q, speed, acceleration
        )
        force, moment = -change.linear, -change.angular - np.cross(judge.data.com[0], change.linear)
        moment = moment * (0, 0, 1) if mechanism.planar else moment
        expected.append([*force, *moment, *((inertial + judge.gradient(q)) @ rates)])
    found = table([*seen.force, *seen.moment, *seen.efforts])
    assert found == pytest.approx(np.array(expected), abs=1e-7 * np.abs(expected).max())


def test_ball_joints_accelerate_as_their_poses_do():
    motion = Motion(random_tree(0, 2, ("spherical",), chain=True))
    times, states = follow(motion, cubics(motion.effort_names, 1.0)[1], 2000)
    slopes = np.gradient(states.twists, times, axis=0, edge_order=2)
    assert states.accelerations == pytest.approx(slopes, abs=1e-4)
    rotations = states.poses.bodies[2].rotation
    spins = np.gradient(rotations, times, axis=0, edge_order=2) @ rotations.swapaxes(1, 2)
    assert states.twists[:, 2, :3] == pytest.approx(spins[:, (2, 0, 1), (1, 2, 0)], abs=1e-4)


def test_a_steady_lever_pulls_with_m_omega_squared_r():
    lever = load_case("lever")
    joint = replace(lever.joints[0], range=())
    seen = along(replace(lever, joints=(joint,)), crank(joint.name, 10)).shaking
    assert seen.times[-1] == pytest.approx(2 * math.pi / 10)
    assert table(seen.force)[0] == pytest.approx([2 * 10**2 * 0.3, 0, 0])
    assert seen.peak_force == pytest.approx(60)


@pytest.mark.parametrize("angle", [1.0, math.pi / 2])
def test_a_parallelogram_keeps_its_branch_through_the_fold(angle):
    x, y = 0.1 * math.cos(angle), 0.1 * math.sin(angle)
    parallelogram = linkages.four_bar((0, 0), (x, y), (0.3 + x, y), (0.3, 0))
    seen = along(parallelogram, crank("a", 1), poses=361).shaking
    assert len(seen.times) >= 359
    assert np.linalg.norm(table(seen.force), axis=1) == pytest.approx(0.6 * 0.1, rel=1e-6)


def test_a_reactionless_design_shakes_nothing_through_a_whole_turn():
    design = Client().balance_dynamic(load_case("antiparallelogram"), DynamicOptions()).mechanism
    before, after = (
        along(m, crank("a", 50), 400).shaking for m in (load_case("antiparallelogram"), design)
    )
    assert after.peak_force < 1e-7 * before.peak_force
    assert after.peak_moment < 1e-7 * before.peak_moment


def test_a_table_may_run_for_many_turns():
    turns = Trajectory((JointPath("a", values=(0, 2 * math.pi * 36)),), (0, 36))
    _, states = follow(Motion(linkages.four_bar((0, 0), (0, 0.1), (0.3, 0.3), (0.4, 0))), turns, 2)
    assert states.accelerations[-1] == pytest.approx(states.accelerations[0], abs=1e-9)


def test_the_effort_is_that_of_the_driven_joint():
    four_bar = load_case("four-bar")
    joints = (*four_bar.joints[:3], replace(four_bar.joints[3], range=(0, 0.2)))
    seen = along(replace(four_bar, joints=joints), crank("d", -2)).shaking
    assert [curve.name for curve in seen.efforts] == ["d"]
    assert seen.times[-1] == pytest.approx(0.1)


def test_without_an_inertia_only_the_force_is_given():
    result = along(without_inertia(load_case("four-bar"), "coupler"), crank("a", 5))
    assert result.shaking.force == along(load_case("four-bar"), crank("a", 5)).shaking.force
    assert (result.shaking.moment, result.shaking.peak_effort) == ((), None)
    assert "'coupler' has no inertia" in result.warnings[-1]


def test_leaving_a_range_is_reported():
    result = along(load_case("3-rsr"), Trajectory((JointPath("base1", values=(0, 0.5)),), (0, 1)))
    assert "'base1' from 0 to 0.5, outside its range" in result.warnings[-1]


@pytest.mark.parametrize(
    ("trajectory", "message"),
    [
        (Trajectory(), "joints: is empty"),
        (crank("x", 1), "no joint coordinate 'x'"),
        (crank("a", 0), "speed: is zero"),
        (crank("a", math.inf), "speed: is inf"),
        (crank("d", 1), "locks or folds flat"),
        (Trajectory((JointPath("a", 1), JointPath("a", 1))), "given twice"),
        (Trajectory((JointPath("a", 1), JointPath("d", 1))), "set by the other joints"),
        (Trajectory((JointPath("a", values=(0, 1)),)), "times: is missing"),
        (Trajectory((JointPath("a", values=(0, 1)),), (1, 1)), "must rise"),
        (Trajectory((JointPath("a", values=(0, 1)),), (0, 1, 2)), "one value for each"),
        (Trajectory((JointPath("a", values=(0, math.nan)),), (0, 1)), r"values\[1\]: is nan"),
        (Trajectory((JointPath("a", values=(0, 1e9)),), (0, 1)), "turns"),
    ],
)
def test_a_bad_trajectory_is_refused(trajectory, message):
    with pytest.raises(InputError, match=message):
        along(load_case("four-bar"), trajectory)


def test_the_memory_for_a_trajectory_is_linear_in_the_joints():
    def peak_bytes(links):
        motion = Motion(random_tree(0, links, chain=True))
        trajectory = crank(motion.effort_names[0], 1.0)
        tracemalloc.start()
        try:
            follow(motion, trajectory, 100)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak_bytes(120) < 7 * peak_bytes(20)


def test_too_many_poses_of_a_long_chain_are_refused():
    with pytest.raises(InputError, match=r"options\.poses: .* at most 80,000"):
        Client().check(random_tree(0, 50, chain=True), CheckOptions(poses=100_000))

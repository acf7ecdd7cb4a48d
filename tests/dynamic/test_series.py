"""The derivatives, against finite differences of finite motion and against Pinocchio."""

import math

import numpy as np
import pytest
from scipy.linalg import null_space

from counterpoise.dynamic.parameters import Layout, as_body, of_body
from counterpoise.dynamic.series import Series
from counterpoise.dynamic.space import expansion_origin, momentum_regressor
from counterpoise.kinematics import Motion, forward
from counterpoise.kinematics.closure import constraint_matrix, gaps
from support.judges import Judge
from support.linkages import geared_four_bar, rssr
from support.paths import load_case
from support.random_mechanisms import random_tree, reversed_joints

EVERY_JOINT = ("revolute", "prismatic", "helical", "cylindrical", "universal", "planar")
ORDER = 4
MECHANISMS = {
    "four-bar": load_case("four-bar"),
    "slider-crank": load_case("slider-crank"),
    "bennett": load_case("bennett"),
    "geared": geared_four_bar(),
    "tree": random_tree(3, 5, EVERY_JOINT),
    "reversed tree": reversed_joints(random_tree(4, 5, EVERY_JOINT)),
}


def expanded(motion):
    origin = expansion_origin(motion)
    direction = np.random.default_rng(0).normal(size=len(motion.drivers))
    direction /= np.linalg.norm(direction)
    return origin, direction, Series(origin, direction[None])


def closed_along(motion, origin, direction, times):
    """Poses and speeds at ``u = t * direction``, by Newton's method on the finite equations."""
    skeleton = motion.skeleton
    q = np.outer(times, origin.speeds @ direction)
    for _ in range(8):
        poses = forward(skeleton, q * skeleton.scales)
        loops = constraint_matrix(poses) if motion.closure else np.zeros((len(q), 0, q.shape[1]))
        inverse = np.linalg.pinv(np.hstack([loops, [origin.speeds.T] * len(q)]), rcond=1e-9)
        if motion.closure:
            q -= np.einsum("pfe,pe->pf", inverse[..., : loops.shape[1]], gaps(poses))
    return poses, inverse[..., loops.shape[1] :]


@pytest.mark.parametrize("name", MECHANISMS)
def test_derivatives_match_finite_differences(name):
    motion = Motion(MECHANISMS[name])
    layout, (origin, direction, series) = Layout(motion.skeleton), expanded(motion)
    step, points = 0.04, np.arange(-6, 7)
    poses, speeds = closed_along(motion, origin, direction, step * points)
    stencils = np.linalg.inv(np.vander(points / 6, increasing=True))
    basis = np.linalg.svd(constraint_matrix(poses))[2] if motion.closure else None
    mixing = speeds if basis is None else basis[:, len(motion.closure.followers) :] @ speeds
    momentum = np.einsum("pmrz,pmn->pnrz", momentum_regressor(motion, poses), mixing)
    derived = [series.momentum(order) for order in range(ORDER + 1)]
    for finite, coefficients in (
        (layout.screws(poses), series.screws),
        (speeds, series.speeds),
        (layout.transports(poses), series.transports),
        (momentum, derived),
    ):
        for order in range(ORDER + 1):
            expected = np.tensordot(stencils[order], finite, 1) / (6 * step) ** order
            assert coefficients[order][0] == pytest.approx(expected, abs=1e-6)


def test_high_orders_sum_to_the_finite_momentum():
    motion = Motion(load_case("four-bar"))
    origin, direction, series = expanded(motion)
    poses, speeds = closed_along(motion, origin, direction, [0.3])
    finite = momentum_regressor(motion, poses)[0] * np.linalg.norm(speeds)
    total = sum(series.momentum(order)[0] * 0.3**order for order in range(25))
    assert np.abs(total) == pytest.approx(np.abs(finite), abs=1e-12)


def test_a_crank_has_the_derivatives_of_a_circle():
    motion = Motion(load_case("lever"))
    layout, series = Layout(motion.skeleton), Series(expansion_origin(motion), np.ones((1, 1)))
    sizes = [
        np.linalg.norm((series.momentum(order)[0, 0] @ layout.values())[3:]) * math.factorial(order)
        for order in range(12)
    ]
    assert sizes == pytest.approx([2 * 0.3 / motion.skeleton.length] * 12)


@pytest.mark.parametrize(
    "mechanism", [load_case("hprs"), load_case("3-rsr"), rssr(), *MECHANISMS.values()]
)
def test_momentum_matches_pinocchio(mechanism):
    motion, judge = Motion(mechanism), Judge(mechanism)
    skeleton, (origin, _, series) = motion.skeleton, expanded(motion)
    layout = Layout(skeleton)
    for speeds, wrench in zip(origin.speeds.T, series.momentum(0)[0], strict=True):
        speed = same_motion(judge, skeleton, speeds * skeleton.scales)
        linear, angular = judge.momentum(judge.pose(), speed).sum(axis=0).reshape(2, 3)
        angular += np.cross(judge.origin - skeleton.centre, linear)
        expected = np.concatenate([angular / skeleton.length**2, linear / skeleton.length])
        assert (wrench @ layout.values())[layout.rows] == pytest.approx(expected[layout.rows])


def same_motion(judge, skeleton, speeds):
    """The judge picks other directions for the two slides of a planar joint."""
    named = {freedom.name: speed for freedom, speed in zip(skeleton.freedoms, speeds, strict=True)}
    for edge in (edge for edge in skeleton.edges if edge.joint.type == "planar"):
        velocity = sum(skeleton.freedoms[i].screw[3:] * speeds[i] for i in edge.freedoms[:2])
        for suffix, axis in zip("xy", null_space([edge.joint.axis]).T, strict=True):
            named[f"{edge.joint.name}.{suffix}"] = velocity @ axis
    return judge.pose(**named)


def test_parameters_turn_back_into_the_body():
    body = Motion(random_tree(0)).skeleton.masses[1]
    origin = np.array([0.3, -2, 1])
    back = as_body(of_body(body, origin, 0.4), origin, 0.4)
    assert back.mass == pytest.approx(body.mass)
    assert back.com == pytest.approx(body.com)
    assert back.inertia == pytest.approx(body.inertia)

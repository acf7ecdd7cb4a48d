from dataclasses import replace

import numpy as np
import pytest

from counterpoise import Anchor, Coupling, Spring, TorsionSpring
from counterpoise.kinematics import Motion
from counterpoise.static.conditions import balance_conditions
from counterpoise.static.effort import holding_effort, wrenches
from counterpoise.static.reactions import joint_reactions
from counterpoise.static.verify import share_left
from support.paths import load_case
from support.random_mechanisms import reversed_joints
from support.static_designs import balance, grid, judged_spans, new_springs


def test_the_levers_figures_are_those_of_the_closed_form():
    result = balance(load_case("lever"))
    (duty,), (effort,), (bearing,) = result.springs, result.efforts, result.reactions
    assert (duty.min_span, duty.max_span) == pytest.approx((0.02, 0.22))
    assert (duty.min_force, duty.max_force) == pytest.approx((9.81, 107.91))
    assert [duty.peak_energy, result.stored_energy] == pytest.approx([490.5 * 0.22**2 / 2] * 2)
    assert (effort.before, result.energy_swing) == pytest.approx((5.886, 11.772))
    assert (bearing.force_before, bearing.force_after) == pytest.approx((19.62, 107.91 - 19.62))


def test_no_pose_of_a_grid_lies_outside_the_reported_spans():
    arm = load_case("arm-3r")
    result = balance(arm)
    spans = judged_spans(*grid(arm, 11), new_springs(result))
    least, most = np.transpose([(duty.min_span, duty.max_span) for duty in result.springs])
    assert (spans.min(axis=0) > least - 1e-6).all()
    assert (spans.max(axis=0) < most + 1e-6).all()
    assert spans.max(axis=0) == pytest.approx(most, rel=0.02)


@pytest.mark.parametrize("case", ["four-bar", "bennett", "parallelogram-lamp", "arm-3r"])
@pytest.mark.parametrize("backwards", [False, True])
def test_reactions_and_efforts_hold_every_body_in_equilibrium(case, backwards):
    mechanism = load_case(case)
    tip, flexure = mechanism.links[-1], TorsionSpring(mechanism.joints[1].name, 0.4, 0.1)
    spring = Spring(Anchor("ground", (0, 0.2, 0.1)), Anchor(tip.name, tip.com), 30.0)
    mechanism = replace(mechanism, springs=(spring,), torsion_springs=(flexure,))
    motion = Motion(reversed_joints(mechanism) if backwards else mechanism)
    skeleton, poses = motion.skeleton, motion.sample(12)
    found, net = joint_reactions(motion, poses), wrenches(poses, mechanism)
    torques = np.zeros(poses.coordinates.shape)
    torques[:, motion.actuated] = holding_effort(motion, poses)
    torques[:, 1] -= 0.4 * (poses.coordinates[:, 1] - 0.1)
    for index, edge in enumerate(skeleton.edges):
        force, arm = found.force[:, index], poses.arm(edge.child, edge.joint.point)
        moment = found.moment[:, index] + torques[:, index, None] * poses.screws[:, index, :3]
        wrench = np.hstack([moment + np.cross(arm, force), force])
        net[edge.child] += wrench
        net[edge.parent] -= wrench
    assert np.abs(net[1:]).max() < 1e-6 * np.abs(found.force).max()


def test_the_ground_carries_the_weight_whatever_the_springs():
    design = balance(load_case("lever")).mechanism
    motion = Motion(design)
    found = joint_reactions(motion, motion.reference())
    assert found.ground_force[0] == pytest.approx((0, -19.62, 0))
    assert found.ground_moment[0] == pytest.approx((0, 0, -5.886))


def test_a_coupling_leaves_the_weights_on_the_bearings():
    motion = Motion(replace(load_case("arm-2r"), couplings=(Coupling("j2", "j1", -1.0),)))
    forces = joint_reactions(motion, motion.sample(5)).force[..., 1]
    assert forces == pytest.approx(np.tile((1.3 * 9.81, 0.8 * 9.81), (5, 1)))


def test_conditions_and_verification_both_notice_a_millionth():
    lever = load_case("lever")
    motion, (spring,) = Motion(lever), new_springs(balance(lever))
    conditions = balance_conditions(motion, [(0, 1)])
    for error in (0.0, 1e-6):
        springs = (replace(spring, stiffness=spring.stiffness * (1 + error)),)
        assert np.linalg.norm(conditions.residual(springs)) == pytest.approx(error, abs=1e-12)
        assert share_left(motion, replace(lever, springs=springs)) == pytest.approx(
            error, abs=1e-12
        )

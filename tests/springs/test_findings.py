"""What the builder is told about the lever, against closed forms and Pinocchio."""

from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest

import cq_counterpoise as cp
from counterpoise.model import vector
from cq_counterpoise.part import Supply
from cq_counterpoise.placement.clearance import find_collision
from support.designs import example_design
from support.judges import effort_left

G = 9.80665


@pytest.fixture(scope="module")
def design():
    return example_design("lever")


def test_each_setting_balances_its_case(design):
    (spring,) = design.mechanism.springs
    assert len(design.settings) == 7
    for setting in design.settings:
        ends = [spring.a, spring.b]
        for slot, move in zip(design.slots, setting.moves, strict=True):
            assert abs(move) <= slot.travel
            end = ends[slot.anchor[1]]
            ends[slot.anchor[1]] = replace(
                end, point=vector(end.point + 1e-3 * move * np.array(slot.direction))
            )
        rate = 0.9 if "weak" in setting.case else 1.1 if "stiff" in setting.case else 1.0
        links = design.mechanism.links
        if "kg" in setting.case:
            links = (*links[:-1], replace(links[-1], mass=float(setting.case.split()[-2])))
        tuned = replace(spring, a=ends[0], b=ends[1], stiffness=rate * spring.stiffness)
        assert (
            effort_left(replace(design.mechanism, links=links, springs=(tuned,)), design.original)
            < 1e-3
        )


def test_without_its_payload_the_lever_rises_with_the_payloads_moment(design):
    assert design.findings.joints[0].unloaded == pytest.approx(1.0 * G * 0.3, rel=2e-3)
    assert any("rises with up to 2.94" in warning for warning in design.warnings)


def test_stored_energy_is_that_of_the_ideal_spring_less_the_initial_tensions(design):
    (spring,), (balancer,) = design.mechanism.springs, design.balancers
    poses = design.motion.sample()
    span = np.linalg.norm(poses.locate("arm", spring.b.point) - spring.a.point, axis=1).max()
    closed = balancer.coil.initial_tension**2 / (2e3 * balancer.coil.rate)
    assert design.findings.stored_energy == pytest.approx(
        spring.stiffness * span**2 / 2 - closed, rel=0.02
    )


def test_the_pivot_carries_the_weight_and_both_runs(design):
    (spring,), (balancer,), (pivot,) = (
        design.mechanism.springs,
        design.balancers,
        design.findings.pivots,
    )
    poses = design.motion.sample()
    far, centre = poses.locate("arm", spring.b.point), np.array([0, spring.b.point[1], 0.28])
    pull = spring.stiffness * (spring.a.point - far)
    along = (centre - far) / np.linalg.norm(centre - far, axis=1, keepdims=True)
    assert balancer.layout == "joints"
    cords = pull + np.linalg.norm(pull, axis=1, keepdims=True) * along
    weight = G * sum(link.mass for link in design.mechanism.links[1:])
    assert pivot.force_before == pytest.approx(
        G * sum(link.mass for link in design.original.links[1:])
    )
    assert pivot.force_after == pytest.approx(
        np.linalg.norm(cords - (0, 0, weight), axis=1).max(), rel=0.01
    )
    offset = abs(spring.b.point[1] - design.original.joints[0].point[1])
    assert pivot.tilt_after == pytest.approx(np.linalg.norm(cords, axis=1).max() * offset, rel=0.15)


def test_the_base_holds_the_whole_weight(design):
    assert design.findings.base.force == pytest.approx(
        G * sum(link.mass for link in design.mechanism.links)
    )


def test_a_rate_tolerance_of_five_percent_shows_and_tuning_removes_it(design):
    tolerance = design.findings.tolerance
    assert tolerance.as_built.median == pytest.approx(0.027, abs=0.005)
    assert tolerance.as_built.high == pytest.approx(0.055, abs=0.008)
    assert tolerance.tuned.high < 0.005
    assert 0 < design.findings.joints[0].friction < design.findings.peak_effort / 3


def test_posing_turns_the_arm_and_stretches_the_coil(design):
    (spring,), (balancer,) = design.mechanism.springs, design.balancers
    flat, lowered = (design.posed(pivot=angle).objects for angle in (0, 30))
    assert lowered["arm"].obj.Center().z == pytest.approx(
        280 - flat["arm"].obj.Center().x / 2, abs=0.05
    )
    spans = np.linalg.norm(
        design.motion.at({"pivot": [0, np.radians(30)]}).locate("arm", spring.b.point)
        - spring.a.point,
        axis=1,
    )
    middles = [pose[balancer.coil_part].obj.BoundingBox().center for pose in (flat, lowered)]
    travel = (middles[1] - middles[0]).Length
    assert travel == pytest.approx(1e3 * np.ptp(spans) / 2, rel=0.02)


def test_a_pose_with_no_such_joint_or_with_the_cord_off_is_refused(design):
    with pytest.raises(cp.InputError, match="Did you mean 'pivot'"):
        design.posed(pivit=3)
    with pytest.raises(cp.InputError, match="comes off"):
        design.posed(pivot=-120)


@pytest.mark.parametrize("target", ["spring1_link_pulley", "spring1_cord"])
def test_the_last_check_names_the_parts_and_the_pose_of_a_collision(design, target):
    (spring,) = design.mechanism.springs
    far = design.motion.at({"pivot": np.radians(25)}).locate("arm", spring.b.point)[0] * 1e3
    place = far if "pulley" in target else (far + np.array(spring.a.point) * 1e3) / 2
    post = cq.Solid.makeCylinder(
        5 if "pulley" in target else 12, 2, tuple(place - (0, 1, 0)), (0, 1, 0)
    )
    parts = (
        *design.parts,
        replace(design.parts[0], name="post", shape=post, mesh=None, supply=Supply.OWN),
    )
    assert find_collision(design.motion, design.parts, design.balancers) is None
    collision = find_collision(design.motion, parts, design.balancers)
    assert "post" in (collision.first, collision.second)
    assert collision.pose[0][0] == "pivot"
    assert "spring1_" in str(collision)

"""The holding effort and the three verdicts, against Pinocchio."""

from dataclasses import replace

import numpy as np
import pytest

from counterpoise import Anchor, CheckOptions, Client, DynamicOptions, Force, InputError, Spring
from support.judges import Judge
from support.momentum import without_inertia
from support.paths import EXPECTED, load_case
from support.random_mechanisms import moved, random_rotation, random_tree

ONE_FREEDOM = ("revolute", "prismatic", "helical")


def check(mechanism, **options):
    return Client().check(mechanism, CheckOptions(**options))


@pytest.mark.parametrize(
    "mechanism",
    [
        *map(load_case, ["lever", "arm-2r", "link-to-link-spring", "parallelogram-lamp"]),
        *map(load_case, ["four-bar", "slider-crank", "bennett"]),
        random_tree(0, 3, ONE_FREEDOM),
        moved(random_tree(1, 3, ONE_FREEDOM), random_rotation(0), (50, 0, 0)),
    ],
)
def test_the_peak_effort_is_pinocchios_at_its_pose_and_none_is_higher(mechanism):
    result, judge = check(mechanism), Judge(mechanism)
    names = [effort.name for effort in result.efforts]
    goal, q = {c.name: c.value for c in result.peak_pose}, judge.pose()
    for _ in range(40):
        q = judge.close(q + judge.pose(**goal) / 40, hold=goal)
    assert np.linalg.norm(judge.effort(q, names)) == pytest.approx(result.peak_effort, rel=1e-9)
    efforts = np.array([judge.effort(q, names) for q in judge.poses(20)])
    assert np.linalg.norm(efforts, axis=1).max() <= result.peak_effort * (1 + 1e-4)
    slack = 0.05 * result.peak_effort
    for column, effort in zip(efforts.T, result.efforts, strict=True):
        assert effort.low - slack <= column.min() <= column.max() <= effort.high + slack


@pytest.mark.parametrize(("error", "balanced"), [(0, True), (1e-4, False)])
def test_a_lever_is_held_when_kbh_equals_mgl(error, balanced):
    lever = load_case("lever")
    up = -np.array(lever.gravity) / np.linalg.norm(lever.gravity)
    stiffness = 2 * np.linalg.norm(lever.gravity) * 0.3 / (0.1 * 0.2) * (1 + error)
    ends = Anchor("ground", tuple(0.1 * up)), Anchor(lever.links[0].name, (0.2, 0, 0))
    assert (
        check(replace(lever, springs=(Spring(*ends, stiffness),))).statically_balanced == balanced
    )


@pytest.mark.parametrize("name", [name for name in EXPECTED if "force_balanced" in EXPECTED[name]])
def test_expected_verdicts(name):
    for mechanism in (
        load_case(name),
        moved(load_case(name), random_rotation(0), (50, 0, 0), 1e-3),
    ):
        result = check(mechanism, poses=30)
        assert result.force_balanced == EXPECTED[name]["force_balanced"]
        assert result.moment_balanced == EXPECTED[name]["moment_balanced"]
        assert result.statically_balanced
        assert not result.moment_unknown


def test_a_flywheel_does_not_hide_a_shaking_force():
    flywheel = without_inertia(load_case("four-bar"), "crank", (1e6, 1e6, 1.5e6, 0, 0, 0))
    assert not check(flywheel).force_balanced


def test_a_lever_with_its_centre_on_the_pivot_has_no_shaking_force():
    lever = load_case("lever")
    lever = replace(lever, links=(replace(lever.links[0], com=(1e-12, 0, 0), inertia=(0,) * 6),))
    assert check(lever).force_balanced


@pytest.mark.parametrize("inertia", [(), (1, 1, 3, 0, 0, 0)])
def test_moment_balance_is_not_guessed(inertia):
    design = Client().balance_dynamic(load_case("kite"), DynamicOptions()).mechanism
    assert check(design).moment_balanced
    result = check(without_inertia(design, "rocker", inertia))
    assert (result.force_balanced, result.moment_balanced) == (True, False)
    assert result.moment_unknown
    assert "'rocker'" in result.warnings[-1]


def test_a_shaking_force_settles_the_moment_without_any_inertia():
    result = check(without_inertia(load_case("four-bar"), "rocker"))
    assert (result.moment_balanced, result.moment_unknown, result.warnings) == (False, False, ())


def test_too_few_poses_are_refused():
    with pytest.raises(InputError, match=r"options\.poses"):
        check(load_case("lever"), poses=2)


def test_one_unbalanced_link_shows_among_many():
    tree = random_tree(0, 12)
    design = Client().balance_dynamic(tree, DynamicOptions(force_only=True)).mechanism
    tip = replace(design.links[-1], com=tuple(np.add(design.links[-1].com, 1e-4)))
    assert check(design, poses=20).force_balanced
    assert not check(replace(design, links=(*design.links[:-1], tip)), poses=20).force_balanced


def test_a_force_on_the_ground_hides_no_weight():
    lever = load_case("lever")
    pressed = replace(lever, forces=(Force(lever.ground, (0, 0, 0), (0, 0, 1e9)),))
    assert not check(pressed).statically_balanced


def test_a_range_of_many_turns_has_the_peak_of_one():
    arm = load_case("arm-2r")
    peaks = []
    for reach in (np.pi, 19 * np.pi, 90):
        joints = tuple(replace(joint, range=(-reach, reach)) for joint in arm.joints)
        peaks.append(Client().check(replace(arm, joints=joints)).peak_effort)
    assert peaks == pytest.approx([peaks[0]] * 3, rel=1e-4)

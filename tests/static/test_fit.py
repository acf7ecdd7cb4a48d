from dataclasses import replace

import numpy as np
import pytest

from counterpoise import NoDesignError, TorsionSpring, load_mechanism
from counterpoise.kinematics import Motion
from counterpoise.static.conditions import span_forms
from counterpoise.static.fit.cost import Target
from counterpoise.static.messages import StaticOptions
from counterpoise.static.search.space import Space
from counterpoise.static.sites import find_sites
from support.judges import effort_left
from support.paths import SAMPLES, load_case, needs_samples
from support.random_mechanisms import random_tree
from support.static_designs import (
    anchors_in_zones,
    balance,
    exact,
    grid,
    judged_spans,
    new_springs,
    without_zones,
)


def fit(mechanism, **options):
    """The result, and the share of the peak effort that Pinocchio finds left."""
    result = balance(mechanism, method="fit", **options)
    return result, effort_left(result.mechanism, mechanism, 400)


@needs_samples
@pytest.mark.parametrize(
    ("robot", "share"), [("ur5_robot", 0.02), ("panda", 0.12), ("so101_new_calib", 0.26)]
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_three_springs_take_most_of_a_robot_arms_weight(robot, share):
    arm = load_mechanism(SAMPLES / "urdf" / f"{robot}.urdf")
    result, left = fit(arm, max_springs=3)
    assert max(left, result.peak_effort_after / result.peak_effort_before) < share
    assert len(result.springs) <= 3
    assert arm.ground not in {spring.a.link for spring in new_springs(result)}


def test_a_slider_gets_the_minimax_spring():
    result, left = fit(load_case("vertical-slider"))
    (spring,) = new_springs(result)
    rise = spring.a.point[2] - spring.b.point[2]
    assert not result.exact
    assert spring.stiffness * rise == pytest.approx(9.81, rel=0.02)
    assert left == pytest.approx(0.2 / rise, rel=0.1)
    assert result.efforts[0].after == pytest.approx(9.81 * left, rel=0.02)


def test_exact_balance_is_reached_where_it_exists():
    assert len(exact(load_case("arm-2r"), method="fit").springs) == 2


def test_one_spring_leaves_the_reported_effort_at_each_joint():
    arm = load_case("arm-2r")
    result, left = fit(arm, max_springs=1)
    judge, poses = grid(result.mechanism, 31)
    peaks = np.abs([judge.gradient(q) for q in poses]).max(axis=0)
    assert left < 0.15
    assert anchors_in_zones(result)
    assert [effort.after for effort in result.efforts] == pytest.approx(peaks, rel=0.01)


@pytest.mark.parametrize("options", [{"free_length": 0.1}, {"max_stretch": 1.8, "max_force": 150}])
def test_ordinary_springs_stay_taut_and_in_their_plane(options):
    arm = without_zones("arm-2r")
    result, left = fit(arm, max_springs=2, **options)
    springs = new_springs(result)
    free = np.array([spring.free_length for spring in springs])
    spans = judged_spans(*grid(arm, 21), springs)
    assert left < 0.05
    assert (spans >= free).all()
    assert (spans <= options.get("max_stretch", np.inf) * free).all()
    assert ((spans - free) * [s.stiffness for s in springs]).max() <= options.get("max_force", 1e9)
    assert (free == options.get("free_length", free)).all()
    assert all(spring.a.point[2] == spring.b.point[2] for spring in springs)


def test_flexures_are_nearly_cancelled():
    flexures = TorsionSpring("j1", 2.0), TorsionSpring("j2", 1.0)
    assert fit(replace(without_zones("arm-2r"), torsion_springs=flexures))[1] < 0.02


def test_no_helpful_spring_is_an_error():
    with pytest.raises(NoDesignError, match="not proved"):
        balance(load_case("lever"), method="fit", free_length=0.05, max_springs=1)


def test_effort_forms_are_the_slopes_of_the_energy_forms():
    motion = Motion(random_tree(2, 3, ("helical", "prismatic", "revolute"), chain=True))
    space = Space(motion, find_sites(motion.skeleton), [(1, 3)], StaticOptions(), 1.0)
    q, nudges = np.array([0.3, -0.1, 0.2]), 1e-6 * np.eye(3)
    ahead, behind = (span_forms(motion.drive(q + s * nudges), (1, 3)) for s in (1, -1))
    slopes = Target(space, motion.drive(q)).forms[0]
    assert slopes == pytest.approx((ahead - behind) / 2e-6, abs=1e-7)

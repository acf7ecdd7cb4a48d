from dataclasses import replace

import numpy as np
import pytest

from counterpoise import Anchor, InputError, NoDesignError, Spring, TorsionSpring, Zone
from support.paths import load_case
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


@pytest.mark.parametrize("method", ["auto", "recursive"])
@pytest.mark.parametrize(
    "limits",
    [
        {"min_span": 0.25},
        {"max_force": 9.0},
        {"max_stiffness": 9.0},
        {"stiffness": (100.0,)},
        {"stiffness": (30.0, 500.0)},
        {"min_span": 0.1, "max_span": 0.5, "max_force": 40.0, "from_base": True},
    ],
    ids=str,
)
def test_limits_hold_over_the_whole_range(method, limits):
    arm = load_case("arm-2r")
    result = exact(arm, method=method, **limits)
    springs = new_springs(result)
    spans, rates = judged_spans(*grid(arm, 21), springs), [s.stiffness for s in springs]
    assert anchors_in_zones(result)
    assert limits.get("min_span", 0) <= spans.min() <= spans.max() <= limits.get("max_span", 9)
    assert (spans * rates).max() <= limits.get("max_force", np.inf)
    assert max(rates) <= limits.get("max_stiffness", np.inf)
    assert set(rates) <= set(limits.get("stiffness", rates))
    assert not limits.get("from_base") or {spring.a.link for spring in springs} == {"ground"}


@pytest.mark.parametrize(
    ("limits", "count"),
    [({"max_stiffness": 100}, 5), ({"max_force": 50}, 3), ({"stiffness": (245.25,)}, 2)],
)
def test_springs_share_the_load_where_one_would_break_a_limit(limits, count):
    assert len(exact(load_case("lever"), **limits).springs) == count


def test_limits_that_are_just_met_are_accepted():
    exact(load_case("lever"), max_stiffness=490.5, min_span=0.02, max_span=0.22, max_springs=1)


def test_a_least_span_is_not_met_by_leaning_out_of_the_plane():
    for spring in new_springs(exact(without_zones("lever"), min_span=0.1)):
        assert spring.a.point[2] == spring.b.point[2] == 0


def refusal(mechanism, **options):
    with pytest.raises(NoDesignError) as caught:
        balance(mechanism, **options)
    assert "fit" in str(caught.value)
    assert ("this is proved" in str(caught.value)) == caught.value.proved
    return caught.value


def test_a_vertical_slider_is_proved_impossible():
    error = refusal(load_case("vertical-slider"))
    assert error.proved
    assert "'rail'" in str(error)


@pytest.mark.parametrize(
    ("limits", "named"),
    [
        ({"min_span": 0.03}, "min_span"),
        ({"max_span": 0.2}, "max_span"),
        ({"stiffness": (600.0,)}, "stiffness"),
        ({"max_stiffness": 100, "max_springs": 2}, "max_stiffness"),
        ({"max_force": 50, "max_springs": 1}, "max_force"),
        ({"max_springs": 0}, "max_springs"),
    ],
)
def test_an_impossible_limit_is_named_and_proved(limits, named):
    error = refusal(load_case("lever"), **limits)
    assert error.proved
    assert named in str(error)


def test_too_few_springs_is_not_claimed_as_proved():
    error = refusal(load_case("arm-2r"), max_springs=1)
    assert not error.proved
    assert "max_springs" in str(error)
    assert "2 springs" in str(error)


def test_zones_that_leave_a_joint_unheld_are_proved_to():
    arm, lever = load_case("arm-2r"), load_case("lever")
    error = refusal(replace(arm, zones=arm.zones[:2]))
    assert error.proved
    assert "'j2'" in str(error)
    below = Zone("ground", (-0.1, -0.2, 0), (0.1, -0.1, 0))
    assert refusal(replace(lever, zones=(below, lever.zones[1]))).proved
    assert refusal(replace(lever, zones=(below,))).proved


def test_loads_that_no_spring_matches_are_named():
    arm = without_zones("arm-2r")
    flexure = refusal(replace(arm, torsion_springs=(TorsionSpring("j2", 1.0),)))
    coil = Spring(Anchor("ground", (0, 0.3, 0)), Anchor("link1", (0.1, 0, 0)), 50.0, 0.1)
    ordinary = refusal(replace(arm, springs=(coil,)))
    assert flexure.proved
    assert "torsion spring at joint 'j2'" in str(flexure)
    assert ordinary.proved
    assert "springs[0]" in str(ordinary)


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"max_force": -1.0}, "max_force"),
        ({"min_span": float("nan")}, "min_span"),
        ({"stiffness": (0.0,)}, "stiffness[0]"),
        ({"stiffness": (5e-324,)}, "stiffness[0]"),
        ({"stiffness": (5.0,), "max_stiffness": 4.0}, "stiffness[0]"),
        ({"min_span": 2.0, "max_span": 1.0}, "max_span"),
        ({"method": "fit", "max_stretch": 0.9}, "max_stretch"),
        ({"free_length": 0.1}, "free_length"),
        ({"explain": True}, "explain"),
        ({"method": "counterweights", "max_force": 5.0}, "max_force"),
        ({"method": "magic"}, "method"),
    ],
)
def test_bad_options_name_their_field(options, field):
    with pytest.raises(InputError) as caught:
        balance(load_case("lever"), **options)
    assert caught.value.field == f"options.{field}"


def test_a_mechanism_too_large_for_a_method_is_refused_at_once():
    with pytest.raises(InputError, match="at most 50"):
        balance(random_tree(0, 51), method="fit")


def test_a_count_too_large_to_send_is_refused_in_words():
    with pytest.raises(InputError, match=r"options\.max_springs: .* a whole number from 0 to"):
        balance(load_case("lever"), max_springs=10**11)

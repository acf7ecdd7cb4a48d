from dataclasses import replace

import numpy as np
import pytest

from counterpoise import NoDesignError, Zone
from support.paths import load_case
from support.random_mechanisms import random_tree
from support.static_designs import balance, exact, in_zones, scrambled


def test_a_lever_gets_the_least_mass_at_the_far_end_of_its_zones():
    near, far = (
        Zone("lever", (-0.1, -0.1, 0), (0, 0.1, 0)),
        Zone("lever", (-0.2, 0, 0), (-0.15, 0, 0)),
    )
    result = exact(
        replace(load_case("lever"), zones=(near, far)), method="counterweights", density=2700
    )
    (ball,), link = result.counterweights, result.mechanism.links[-1]
    assert (ball.mass, result.added_mass) == pytest.approx((3.0, 3.0))
    assert ball.centre == pytest.approx((-0.2, 0, 0))
    assert 4 / 3 * np.pi * ball.radius**3 * 2700 == pytest.approx(3.0)
    assert (link.name, link.inertia[0]) == (ball.name, pytest.approx(0.4 * 3 * ball.radius**2))
    assert result.reactions[0].force_after == pytest.approx(5 * 9.81)


def test_an_arm_gets_the_masses_of_the_lever_rule():
    arm = load_case("arm-2r")
    result = exact(arm, method="counterweights")
    outer = 0.8 * 0.125 / 0.35
    inner = (0.5 * 0.15 + (0.8 + outer) * 0.3) / 0.35
    assert result.added_mass == pytest.approx(outer + inner)
    assert all(in_zones(arm, ball.link, ball.centre) for ball in result.counterweights)


@pytest.mark.parametrize("seed", range(6))
def test_random_spatial_trees(seed):
    tree = random_tree(seed, 4, ("revolute", "spherical", "universal"))
    exact(scrambled(tree, seed), method="counterweights")


@pytest.mark.parametrize("case", ["four-bar", "bennett", "parallelogram-lamp"])
def test_loops(case):
    assert len(exact(load_case(case), method="counterweights").counterweights) <= 3


@pytest.mark.parametrize(
    "mechanism",
    [
        load_case("lever"),
        replace(load_case("lever"), zones=load_case("lever").zones[:1]),
        load_case("vertical-slider"),
        load_case("spring-to-spring"),
    ],
)
def test_impossible_requests_are_proved(mechanism):
    with pytest.raises(NoDesignError) as caught:
        balance(mechanism, method="counterweights")
    assert caught.value.proved


def test_a_ball_of_absurd_size_is_refused():
    lever = replace(load_case("lever"), zones=(Zone("lever", (-1e-5, 0, 0), (0, 0, 0)),))
    with pytest.raises(NoDesignError, match="larger than the mechanism"):
        balance(lever, method="counterweights")

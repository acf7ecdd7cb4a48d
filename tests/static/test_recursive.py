from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from counterpoise import Anchor, Force, Joint, JointType, Link, Mechanism, NoDesignError, Spring
from support.judges import Judge
from support.paths import EXPECTED, load_case
from support.random_mechanisms import random_tree
from support.static_designs import (
    anchors_in_zones,
    balance,
    exact,
    new_springs,
    on_turntable,
    scrambled,
    without_zones,
)

LOAD_SPRING = Spring(Anchor("ground", (0.1, 0.3, 0)), Anchor("link2", (0.4, 0.1, 0)), 50.0)


def recursive(mechanism, **options):
    return exact(mechanism, method="recursive", **options)


@pytest.mark.parametrize("case", [name for name in EXPECTED if "recursive" in EXPECTED[name]])
def test_each_case_takes_the_expected_number_of_springs(case):
    assert len(recursive(load_case(case)).springs) <= (EXPECTED[case]["recursive"] or np.inf)


@pytest.mark.parametrize("case", ["lever", "spring-to-spring"])
def test_a_lever_with_set_anchors_gets_the_known_stiffness(case):
    (spring,) = new_springs(recursive(load_case(case)))
    assert spring.stiffness == pytest.approx(EXPECTED[case]["stiffness"], rel=1e-12)


def test_one_spring_balances_a_lever_under_any_mix_of_loads():
    force = Force("lever", (0.2, 0.1, 0), (4, 3, 0))
    lever = replace(without_zones("spring-to-spring"), gravity=(0, -9.81, 0), forces=(force,))
    assert len(recursive(lever).springs) == 1


@pytest.mark.parametrize("seed", range(12))
def test_planar_trees_take_two_springs_a_tip_and_one_for_each_other_link(seed):
    tree = random_tree(seed, 2 + seed % 6, planar=True)
    carriers = {joint.parent for joint in tree.joints}
    tips = sum(j.child not in carriers and j.parent != "ground" for j in tree.joints)
    assert len(recursive(scrambled(tree, seed)).springs) == len(tree.links) + tips


@pytest.mark.parametrize("seed", range(12))
def test_spatial_trees_with_a_spring_between_links(seed):
    types = ("revolute", "revolute", "spherical", "universal", "fixed")
    tree = random_tree(seed, 4 + seed % 3, types, chain=seed % 2)
    first, last = tree.links[0], tree.links[-1]
    spring = Spring(Anchor(last.name, last.com), Anchor(first.name, first.com), 80.0)
    recursive(scrambled(replace(tree, springs=(spring,)), seed))


@pytest.mark.parametrize("case", ["four-bar", "bennett", "slider-crank"])
def test_loops_are_cut_at_any_slider(case):
    recursive(replace(load_case(case), gravity=(3, -8, 2)))


def test_zones_are_met_on_a_cut_loop():
    four_bar = load_case("four-bar")
    box = load_case("arm-2r").zones[1]
    zones = tuple(replace(box, link=name) for name in four_bar.link_names)
    assert anchors_in_zones(recursive(replace(four_bar, zones=zones)))


def test_a_turntable_stands_in_for_the_ground():
    springs = new_springs(recursive(on_turntable(without_zones("arm-2r"))))
    assert [spring.a.link for spring in springs] == ["table"] * 3


@pytest.mark.parametrize("planar", [True, False])
def test_a_chain_of_a_hundred_links_stays_exact(planar):
    recursive(random_tree(1, 100, planar=planar, chain=True), poses=2)


def test_an_ordinary_load_spring_gets_one_of_negative_free_length():
    arm = replace(without_zones("arm-2r"), springs=(replace(LOAD_SPRING, free_length=0.1),))
    result = recursive(arm)
    assert new_springs(result)[0] == replace(LOAD_SPRING, free_length=-0.1)
    assert "negative free length" in result.warnings[0]


@pytest.mark.parametrize(("springs", "count", "case"), [((), 2, 2), ((LOAD_SPRING,), 1, 1)])
def test_a_free_body_is_made_independent_of_its_angle(springs, count, case):
    free = Joint("free", JointType.PLANAR, "ground", "link2", (0.3, 0, 0), (0, 0, 1))
    body = Link("link2", 1.0, (0.5, 0.1, 0))
    mechanism = Mechanism(gravity=(0, -9.81, 0), links=(body,), joints=(free,), springs=springs)
    result = balance(mechanism, method="recursive", explain=True)
    assert (result.exact, len(result.springs)) == (False, count)
    assert f"case {case}" in result.steps[0].note
    judge = Judge(result.mechanism)
    assert max(abs(judge.gradient(q)[judge.index["free.turn"]]) for q in judge.poses()) < 1e-12


def test_the_account_gives_the_energy_terms_of_the_loads():
    arm = replace(without_zones("arm-2r"), springs=(LOAD_SPRING,))
    result = recursive(arm, explain=True)
    step, tip = result.steps[0], arm.links[1]
    assert [(s.link, s.springs) for s in result.steps] == [("link2", (1,)), ("link1", (2,))]

    def difference(seed):
        r, turn = np.random.default_rng(seed).normal(size=(2, 3))
        rotation = Rotation.from_rotvec(turn).as_matrix()
        com, end = (
            step.origin + r + rotation @ np.subtract(point, step.pivot)
            for point in (tip.com, LOAD_SPRING.b.point)
        )
        energy = tip.mass * 9.81 * com[1] + 25 * ((end - LOAD_SPRING.a.point) ** 2).sum()
        terms = r @ step.u + step.kappa * r @ r + r @ rotation @ step.v + rotation.ravel() @ step.w
        return energy - terms

    assert np.ptp([difference(seed) for seed in range(5)]) < 1e-10
    assert balance(arm, method="recursive").steps == ()


@pytest.mark.parametrize(
    ("mechanism", "options", "cause"),
    [
        (load_case("vertical-slider"), {}, "'rail' is a prismatic joint"),
        (load_case("chain-4r"), {"max_springs": 3}, "takes 5 springs"),
        (load_case("link-to-link-spring"), {"from_base": True}, "from_base"),
        (replace(load_case("arm-2r"), zones=load_case("arm-2r").zones[::2]), {}, "'link1'"),
    ],
)
def test_refusals_give_the_cause_and_claim_no_proof(mechanism, options, cause):
    with pytest.raises(NoDesignError, match=cause) as caught:
        balance(mechanism, method="recursive", **options)
    assert not caught.value.proved

"""New mass distributions: physical, balanced by Pinocchio's account, and near the user's."""

from dataclasses import replace

import numpy as np
import pytest

from counterpoise import Client, DynamicOptions, InputError, Joint, Link
from counterpoise.dynamic.messages import LinkBounds
from counterpoise.model.inertia import MassProperties, combine, is_physical, tensor
from support import linkages
from support.momentum import assert_physical, momentum_left, without_inertia
from support.paths import load_case
from support.random_mechanisms import moved, random_rotation, random_tree, shuffled


def solve(mechanism, **options):
    return Client().balance_dynamic(mechanism, DynamicOptions(**options))


@pytest.mark.parametrize(
    ("mechanism", "force_only"),
    [
        (load_case("antiparallelogram"), False),
        (load_case("kite"), False),
        (moved(load_case("kite"), random_rotation(0), (50, 0, 0)), False),
        (moved(load_case("antiparallelogram"), scale=1e-3), False),
        (linkages.geared_four_bar(), False),
        (without_inertia(load_case("3-rsr-symmetric"), "platform", (1, 2, 2, 0.1, 0, 0)), False),
        (load_case("slider-crank"), True),
        (load_case("bennett"), True),
        (linkages.stephenson_six_bar(), True),
        (random_tree(1, 5, ("revolute", "spherical", "universal")), True),
    ],
)
def test_the_design_is_physical_and_balanced(mechanism, force_only):
    result = solve(mechanism, force_only=force_only)
    design = result.mechanism
    assert result.exact
    assert replace(design, links=mechanism.links) == mechanism
    assert design.link_names == mechanism.link_names
    assert_physical(design.links)
    assert momentum_left(replace(design, planar=False), force_only) < 1e-8


def test_a_balanced_mechanism_comes_back_as_it_is():
    symmetric = load_case("3-rsr-symmetric")
    assert solve(symmetric).mechanism == symmetric


def test_a_nearly_balanced_mechanism_hardly_changes():
    design = solve(load_case("kite")).mechanism
    heavier = replace(design.links[0], mass=1.001 * design.links[0].mass)
    again = solve(replace(design, links=(heavier, *design.links[1:]))).mechanism
    assert [k.mass for k in again.links] == pytest.approx([k.mass for k in design.links], rel=2e-3)


def test_the_masses_do_not_depend_on_the_description():
    def masses(mechanism):
        return {link.name: link.mass for link in solve(mechanism).mechanism.links}

    kite = replace(load_case("kite"), planar=False)
    disguised = shuffled(moved(kite, random_rotation(3), (50, 5, 0), 0.01), 2)
    assert masses(disguised) == pytest.approx(masses(kite), rel=1e-4)


@pytest.mark.parametrize("margin", [0.05, 0.9])
def test_the_margin_is_the_share_of_each_link_that_stays(margin):
    kite = load_case("kite")
    result = solve(kite, margin=margin)
    assert result.margin == pytest.approx(margin, rel=1e-4)
    for old, new in zip(kite.links, result.mechanism.links, strict=True):
        hole = MassProperties.of_link(old).scaled(-0.999 * margin)
        rest = combine([MassProperties.of_link(new), hole])
        assert rest.mass > 0
        assert is_physical(rest.inertia)


def test_held_links_stay_and_fixed_links_are_held_one_by_one():
    kite = load_case("antiparallelogram")
    tool, mount = Link("tool", 0.1, (0.2, 0, 0), (0,) * 6), Joint("m", "fixed", "coupler", "tool")
    loaded = replace(kite, links=(*kite.links, tool), joints=(*kite.joints, mount))
    design = solve(loaded, hold=("tool",)).mechanism
    assert design.links[3] == tool
    assert momentum_left(design) < 1e-8
    forces = solve(load_case("four-bar"), force_only=True, hold=("coupler",)).mechanism
    assert forces.links[1] == load_case("four-bar").links[1]
    assert momentum_left(forces, force_only=True) < 1e-8


@pytest.mark.parametrize("held", [("crank", "coupler"), ("crank", "coupler", "rocker")])
def test_holding_too_much_leaves_no_design(held):
    result = solve(load_case("antiparallelogram"), hold=held)
    assert (result.feasible, result.mechanism, result.dimension) == (False, None, 5)
    assert "fewer links held" in result.alternatives[0]


def test_mass_stays_inside_its_bounds():
    middle, half = np.array([0, 0, 0]), np.array([0.07, 0.07, 0.02])
    bounds = (
        LinkBounds("crank", tuple(middle - half), tuple(middle + half)),
        LinkBounds("rocker", min_mass=1.0, max_mass=1.2),
    )
    result = solve(replace(load_case("four-bar"), planar=False), force_only=True, bounds=bounds)
    crank, _, rocker = result.mechanism.links
    spread = np.trace(tensor(crank.inertia)) / 2 - np.diag(tensor(crank.inertia))
    assert np.sum((spread / crank.mass + (crank.com - middle) ** 2) / half**2) <= 1
    assert 1.0 <= rocker.mass <= 1.2
    assert momentum_left(result.mechanism, force_only=True) < 1e-8


def test_tight_bounds_lower_the_margin_with_a_warning():
    result = solve(load_case("kite"), bounds=(LinkBounds("crank", max_mass=0.03),))
    assert 0 < result.margin < 0.1
    assert "margin" in result.warnings[0]
    assert_physical(result.mechanism.links)
    assert momentum_left(result.mechanism) < 1e-8


def test_bounds_in_front_of_the_pivot_leave_no_design():
    ahead = LinkBounds("arm", (0.1, -1, -1), (1, 1, 1))
    lever = load_case("lever")
    ahead = replace(ahead, link=lever.links[0].name)
    assert not solve(lever, force_only=True, bounds=(ahead,)).feasible


@pytest.mark.parametrize("inertia", [(), (1, 1, 3, 0, 0, 0), (1, 1, -1, 0, 0, 0)])
def test_a_bad_inertia_stops_moment_balance_only(inertia):
    mechanism = without_inertia(load_case("kite"), "coupler", inertia)
    for add in (False, True):
        with pytest.raises(InputError, match=r"links\[1\].inertia: link 'coupler'"):
            solve(mechanism, add_counterweights=add)
    design = solve(mechanism, force_only=True).mechanism
    assert design.links[1].inertia == ()
    assert momentum_left(design, force_only=True) < 1e-8


def test_an_inertia_that_does_not_matter_may_be_left_out():
    assert solve(without_inertia(load_case("slider-crank"), "piston")).dimension == 5
    polar_only = without_inertia(load_case("kite"), "coupler", (0, 0, 4.5e-4, 0, 0, 0))
    assert_physical(solve(polar_only).mechanism.links)


def test_massless_links_get_a_mass():
    kite = load_case("kite")
    design = solve(replace(kite, links=tuple(Link(link.name) for link in kite.links))).mechanism
    assert_physical(design.links)
    assert momentum_left(design) < 1e-8

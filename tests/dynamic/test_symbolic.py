"""The exact design space, against the paper and against the numerical one."""

from dataclasses import replace

import numpy as np
import pytest
import sympy

from counterpoise import Client, DesignSpaceOptions, InputError, JointType
from counterpoise.dynamic.messages import GeometrySymbol
from counterpoise.dynamic.parameters import from_matrix
from counterpoise.dynamic.space import Expansion
from counterpoise.kinematics import Motion
from counterpoise.model.inertia import tensor
from support import linkages
from support.paths import load_case
from support.random_mechanisms import random_tree

ANTIPARALLELOGRAM = linkages.four_bar((-0.2, 0), (-0.1, 0.1), (0.2, 0), (0.1, 0.1))
KITE = linkages.four_bar((0, 0), (0.06, 0.08), (0.12, 0), (0.06, -0.3))
PARALLELOGRAM = linkages.four_bar((0, 0), (0.06, 0.08), (0.36, 0.08), (0.3, 0))


def coordinates(**names):
    """``x="10 21"`` makes x of joint 1 and y of joint 2 the symbol x."""
    return tuple(
        GeometrySymbol(name, f"joints[{joint}].point[{axis}]")
        for name, places in names.items()
        for joint, axis in places.split()
    )


def derive(mechanism, symbols=(), force_only=False):
    return Client().derive_design_space(mechanism, DesignSpaceOptions(symbols, force_only))


def assert_is_the_numerical_space(mechanism, result, force_only=False, **values):
    space = Expansion(Motion(mechanism)).design_space(force_only)
    layout, columns = space.layout, []
    for vector in result.basis:
        numbers = np.array([float(sympy.sympify(entry).subs(values)) for entry in vector.entries])
        column = []
        for body, own in enumerate(numbers.reshape(-1, layout.width), start=1):
            if layout.planar:
                own = [*own[:3], 0, own[3] / 2, own[3] / 2, own[3], 0, 0, 0]
            matrix, inertia = np.zeros((4, 4)), tensor(tuple(own[4:]))
            matrix[0], matrix[1:, 1:] = own[:4], np.trace(inertia) / 2 * np.eye(3) - inertia
            shrink = np.eye(3) / layout.skeleton.length
            column.append(layout.placing(body, np.zeros(3), shrink) @ from_matrix(matrix))
        columns.append(np.concatenate(column) / np.linalg.norm(column))
    assert result.rank_by_order == space.ranks
    assert result.open_chain_dimension == len(space.transfers)
    assert np.linalg.matrix_rank(columns, tol=1e-8) == result.dimension == space.basis.shape[1]
    assert np.abs(space.conditions @ np.transpose(columns)).max() < 1e-9


def test_the_general_four_bar_moves_point_masses_only():
    result = derive(linkages.crank_rocker(), coordinates(p="10", q="11", r="20", s="21", d="30"))
    assert (result.rank_by_order, result.dimension) == ((3, 6, 7, 8), 4)
    assert result.parameters[:4] == ("link1.m", "link1.mx", "link1.my", "link1.Izz")
    assert result.basis[1].name == "a point mass moved across joint b"
    assert result.basis[1].entries[4:8] == ("1", "p", "q", "p**2 + q**2")
    assert "p^{2} + q^{2}" in result.basis[1].latex


@pytest.mark.parametrize(
    ("mechanism", "symbols", "inertias"),
    [
        (ANTIPARALLELOGRAM, coordinates(a="00 20", b="10 30", h="11 31"), ("1", "-1", "1")),
        (KITE, coordinates(a="10 20 30", h="11", k="31"), ("1", "1", "-1")),
    ],
)
def test_the_special_four_bars_gain_the_papers_rods(mechanism, symbols, inertias):
    result = derive(mechanism, symbols)
    assert (result.rank_by_order, result.dimension, result.warnings) == ((3, 6, 7), 5, ())
    assert result.basis[-1].entries[3::4] == inertias
    assert not result.basis[-1].open_chain


@pytest.mark.parametrize("force_only", [False, True])
@pytest.mark.parametrize(
    "mechanism",
    [
        ANTIPARALLELOGRAM,
        PARALLELOGRAM,
        replace(KITE, planar=False),
        linkages.geared_four_bar(),
        load_case("slider-crank"),
        random_tree(1, 3, ("planar", "universal", "cylindrical"), chain=True),
    ],
)
def test_rational_geometry_gives_the_numerical_space(mechanism, force_only):
    result = derive(mechanism, force_only=force_only)
    assert_is_the_numerical_space(mechanism, result, force_only)


def test_symbols_give_the_numerical_space_at_their_values():
    four_bar, symbols = linkages.crank_rocker(), coordinates(p="10", q="11", r="20", d="30")
    result = derive(four_bar, symbols, force_only=True)
    assert_is_the_numerical_space(four_bar, result, True, p=0.05, q=0.08, r=0.3, d=0.35)
    result = derive(PARALLELOGRAM, coordinates(h="11 21"))
    assert_is_the_numerical_space(PARALLELOGRAM, result, h=0.08)
    symbols = GeometrySymbol("h", "joints[0].pitch"), GeometrySymbol("u", "joints[1].axis[0]")
    result = derive(load_case("hprs"), (*symbols, *coordinates(x="30")))
    assert_is_the_numerical_space(load_case("hprs"), result, h=0.05, u=0.6, x=0.7)


def test_a_wheel_needs_the_inertia_over_its_ratio():
    geared = linkages.with_wheel(linkages.crank_rocker(), "a", -2, (0, -0.1))
    result = derive(geared, (GeometrySymbol("r", "couplings[0].ratio"),))
    assert result.basis[-1].entries[3::4] == ("1", "0", "0", "-1/r")


def test_axes_of_other_lengths_do_not_change_a_gear():
    geared = linkages.with_wheel(linkages.crank_rocker(), "a", -2, (0, -0.1))
    longer = replace(
        geared, joints=(*geared.joints[:-1], replace(geared.joints[-1], axis=(0, 0, 3)))
    )
    assert derive(longer).basis == derive(geared).basis


def test_decimals_that_miss_a_special_geometry_are_reported():
    result = derive(load_case("antiparallelogram"))
    assert result.dimension == 4
    assert "just misses a special one, whose ranks are 3, 6, 7" in result.warnings[0]
    with pytest.raises(InputError, match="only thanks to rounding"):
        derive(load_case("bennett"))


@pytest.mark.parametrize(
    ("name", "quantity", "field"),
    [
        ("a + b", "joints[0].point[0]", "name"),
        ("", "joints[0].point[0]", "name"),
        ("a", "links[0].mass", "quantity"),
        ("a", "joints[9].point[0]", "quantity"),
        ("a", "joints[0].pitch", "quantity"),
    ],
)
def test_a_bad_symbol_is_refused_by_field(name, quantity, field):
    with pytest.raises(InputError) as refusal:
        derive(KITE, (GeometrySymbol(name, quantity),))
    assert refusal.value.field == f"options.symbols[0].{field}"


def test_a_name_that_sympy_knows_is_only_a_name():
    assert derive(KITE, coordinates(pi="31")).basis[3].entries[-2] == "-pi"


def test_too_much_symbolic_work_is_refused():
    with pytest.raises(InputError, match="takes 8 moving bodies"):
        derive(random_tree(0, 9, (JointType.REVOLUTE,)))
    spatial = replace(linkages.crank_rocker(), planar=False)
    with pytest.raises(InputError, match="terms from the symbols"):
        derive(spatial, coordinates(p="10", q="11", r="20", s="21", d="30"))

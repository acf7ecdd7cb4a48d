from dataclasses import replace

import numpy as np
import pytest
import sympy

from counterpoise import Client, ConditionsOptions, InputError, StaticSymbol, TorsionSpring
from support.judges import effort_left
from support.paths import load_case
from support.static_designs import balance, scrambled, without_zones


def derive(mechanism, **symbols):
    chosen = tuple(StaticSymbol(name, quantity) for name, quantity in symbols.items())
    return Client().derive_conditions(mechanism, ConditionsOptions(chosen))


def texts(result):
    return [condition.text for condition in result.conditions]


@pytest.fixture(scope="module")
def lever():
    return balance(load_case("lever")).mechanism


@pytest.mark.parametrize("seed", range(3))
def test_the_lever_gives_lacostes_condition_in_any_frame(lever, seed):
    (condition,) = derive(scrambled(lever, seed)).conditions
    assert (condition.text, condition.latex) == ("k*b*h = m*g*l", "k b h = m g l")


def test_two_springs_give_k1_a_equals_k2_b():
    design = balance(load_case("spring-to-spring")).mechanism
    first, second = "springs[0].", "springs[1]."
    symbols = {"k1": first + "stiffness", "a": first + "a.point"}
    symbols |= {"k2": second + "stiffness", "b": second + "a.point"}
    assert texts(derive(design, **symbols)) == ["k1*a = k2*b"]


def test_coordinates_signs_and_names(lever):
    symbols = {"x": "springs[0].a.point.x", "h": "springs[0].a.point.y", "-g": "gravity.y"}
    result = derive(lever, m="links[lever].mass", **symbols)
    assert texts(result) == ["m*g = 163.5*h", "x = 0"]


def test_a_links_length_can_be_a_symbol():
    result = derive(
        without_zones("arm-2r"), L="joints[j2].point", c="links[0].com.x", d="links[1].com.x"
    )
    assert texts(result) == ["L + 0.625*c = 0", "d = 0"]


def test_solving_a_loops_conditions_balances_it():
    lamp = load_case("parallelogram-lamp")
    design = balance(lamp, max_springs=2).mechanism
    result = derive(design, m="links[1].mass", k1="springs[0].stiffness", k2="springs[1].stiffness")
    equations = [sympy.Eq(*map(sympy.sympify, text.split(" = "))) for text in texts(result)]
    rates = sympy.solve([equation.subs("m", 0.5) for equation in equations], ["k1", "k2"])
    heavier = replace(
        lamp, links=(lamp.links[0], replace(lamp.links[1], mass=0.5), *lamp.links[2:])
    )
    values = np.array([rates[sympy.Symbol(name)] for name in ("k1", "k2")], float)
    springs = tuple(replace(s, stiffness=k) for s, k in zip(design.springs, values, strict=True))
    assert effort_left(replace(heavier, springs=springs), heavier, 8) < 1e-8


def test_a_condition_that_cannot_be_met_is_flagged(lever):
    result = derive(replace(lever, torsion_springs=(TorsionSpring("pivot", 1.0),)))
    assert texts(result) == ["k*b*h = m*g*l", "c = 0"]
    assert result.warnings


def test_a_symbol_without_effect_leaves_no_condition(lever):
    assert derive(lever, z="links[0].com.z").conditions == ()


@pytest.mark.parametrize(
    ("symbols", "field"),
    [
        ({"__import__('os')": "links[0].mass"}, "[0].name"),
        ({"m": "links[7].mass"}, "[0].quantity"),
        ({"l": "links[0].com", "x": "links[0].com.x"}, "[1].quantity"),
    ],
)
def test_bad_symbols_name_their_field(lever, symbols, field):
    with pytest.raises(InputError) as caught:
        derive(lever, **symbols)
    assert caught.value.field == f"options.symbols{field}"


def test_names_that_sympy_knows_stay_plain_symbols(lever):
    result = derive(lever, E="springs[0].stiffness", pi="links[0].mass")
    assert texts(result) == ["E = 245.25*pi"]

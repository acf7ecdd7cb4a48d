import math
from dataclasses import replace

import numpy as np
import pytest

import cq_counterpoise as cp
from cq_counterpoise.hardware import WIRES
from cq_counterpoise.sizing.catalogue import StockSpring
from cq_counterpoise.sizing.check import worst
from cq_counterpoise.sizing.coils import (
    WIRE_DIAMETERS,
    CoilDuty,
    coil_checks,
    hooked_coil,
    size_coil,
    stock_coil,
)
from cq_counterpoise.sizing.frame import Beam, Section, solve_frame
from cq_counterpoise.sizing.pins import pin_checks

INCH, LBF, PSI = 25.4, 4.4482216152605, 0.006894757293168


def test_the_figures_of_odop_spring():
    wire = replace(WIRES["music"], shear_modulus=11.5e6 * PSI, modulus=11.5e6 * PSI / 0.4)
    coil = cp.Coil(0.1055 * INCH, (1.1 - 0.1055) * INCH, 10, 6 * LBF, wire)
    assert coil.active_coils == pytest.approx(10.4)
    assert coil.rate * INCH / LBF == pytest.approx(17.408846, rel=1e-7)
    assert coil.nominal_stress(6 * LBF) / PSI == pytest.approx(12_940.13, rel=1e-6)
    assert coil.body_stress(40 * LBF) / PSI == pytest.approx(99_573.97, rel=1e-6)
    assert coil.hook_bending(40 * LBF) / PSI == pytest.approx(191_924.28, rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_a_sized_coil_meets_the_handbooks_rules(seed):
    draw = np.random.default_rng(seed)
    most, stroke = np.exp(draw.uniform(np.log(8), np.log(500))), draw.uniform(120, 500)
    name, (modulus, shares) = [
        ("music", (79_300, (0.45, 0.75))),
        ("stainless", (69_000, (0.35, 0.55))),
    ][seed % 2]
    coil = size_coil(CoilDuty(most / stroke, 0.4 * most, most), WIRES[name], least_inside=7.5)
    d, mean = coil.wire_diameter, coil.mean_diameter
    c, strength = mean / d, WIRES[name].strength(d)
    assert d in WIRE_DIAMETERS
    assert 4 <= c <= 12
    assert mean - d >= 7.5
    assert coil.body_coils % 0.5 == 0
    assert modulus * d**4 / (8 * mean**3 * coil.active_coils) == pytest.approx(
        most / stroke, rel=1e-12
    )
    per_newton = 8 * mean / (math.pi * d**3)
    assert 189 <= coil.initial_tension * per_newton * math.exp(0.105 * c) <= 310
    assert coil.initial_tension < 0.4 * most
    assert ((4 * c - 1) / (4 * c - 4) + 0.615 / c) * per_newton * most <= shares[0] * strength
    assert (
        2 * (4 * c**2 - c - 1) / (4 * c * (c - 1)) * per_newton + 4 / (math.pi * d**2)
    ) * most <= shares[1] * strength


def test_fatigue_from_zero_load_reaches_its_limit_at_the_tables_stress():
    coil = cp.Coil(2.0, 20.0, 30)
    force = 0.47 * WIRES["music"].strength(2.0) / coil.hook_bending(1.0)
    (fatigue,) = (c for c in coil_checks(coil, CoilDuty(1, 0, force, 1e6)) if "fatigue" in c.what)
    assert fatigue.use == pytest.approx(1)


def test_a_longer_life_takes_more_wire():
    short, long = (size_coil(CoilDuty(0.5, 30, 150, cycles)) for cycles in (1e5, 1e7))
    assert long.wire_mass > 1.05 * short.wire_mass


def test_a_coil_that_would_close_inside_the_range_is_refused_with_the_reason():
    with pytest.raises(cp.NoDesignError, match="initial tension"):
        size_coil(CoilDuty(0.5, 0.5, 150))


@pytest.mark.parametrize(("slack", "special"), [(0.0, True), (90.0, False)])
def test_a_hooked_coil_pulls_in_proportion_to_its_length_beyond_the_slack(slack, special):
    duty = CoilDuty(0.4, 0.4 * (170 - slack), 0.4 * (230 - slack))
    coil = hooked_coil(duty, slack, WIRES["music"], 7.5, special)
    assert coil.length_under(0.4 * (200 - slack)) == pytest.approx(200)
    assert worst(coil_checks(coil, duty)).holds


def test_a_listed_spring_keeps_its_rate_and_length():
    coil = stock_coil(StockSpring("Z-1", 1.25, 12, 60.5, 0.82, 6.5, 70, "Music wire"))
    assert (coil.rate, coil.free_length, coil.outside_diameter) == pytest.approx((0.82, 60.5, 12))


def test_an_l_shaped_frame_bends_and_twists_as_the_closed_form_says():
    section, a, b, force, young = Section.bar(20, 4), 100.0, 60.0, 10.0, 69_000.0
    nodes = np.array([(0, 0, 0), (a, 0, 0), (a, b, 0)])
    loads = np.zeros((2, 3, 6))
    loads[0, 2, 2] = loads[1, 1, 1] = force
    response = solve_frame(
        nodes, [Beam(0, 1, section, young), Beam(1, 2, section, young)], [0], loads
    )
    weak, strong, torsion = 20 * 4**3 / 12, 4 * 20**3 / 12, 0.291 * 20 * 4**3
    sag = force * (a**3 + b**3) / (3 * young * weak) + force * b**2 * a / (0.38 * young * torsion)
    assert response.motion[0, 2, 2] == pytest.approx(sag, rel=1e-3)
    assert response.motion[1, 1, 1] == pytest.approx(force * a**3 / (3 * young * strong))
    assert response.stress[1, 0] == pytest.approx(
        math.hypot(force * a * 10 / strong, 3**0.5 * force / 80)
    )


def test_an_upright_tube_bends_as_a_cantilever():
    loads = np.zeros((1, 2, 6))
    loads[0, 1, :2] = 30, 40
    tube = Section.tube(8, 3.4)
    response = solve_frame(
        np.array([(0, 0, 0), (0, 0, 25.0)]), [Beam(0, 1, tube, 69_000)], [0], loads
    )
    second = math.pi * (8**4 - 3.4**4) / 64
    assert np.linalg.norm(response.motion[0, 1, :3]) == pytest.approx(
        50 * 25**3 / (3 * 69_000 * second)
    )
    assert np.linalg.norm(response.forces[0, 0, 0, 4:]) == pytest.approx(50 * 25)


def test_a_pin_is_checked_as_a_cantilever_at_its_root_diameter():
    bending, *_ = pin_checks(4, np.array([[[60.0, 80.0, 0.0]]]), np.array([12.0]), in_slot=False)
    assert bending.value == pytest.approx(32 * 100 * 12 / (math.pi * 3.141**3), rel=1e-3)

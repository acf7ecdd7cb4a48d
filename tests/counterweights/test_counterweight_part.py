import math

import pytest

import cq_counterpoise as cp


def test_a_disc_of_a_mass_and_a_thickness_weighs_that():
    disc = cp.Counterweight.of_mass(0.75, thickness=12, bore=6.6, made_of="brass")
    solid = disc.solid()
    assert solid.isValid()
    assert solid.Volume() * 8500e-9 == pytest.approx(0.75, rel=1e-9)
    assert solid.BoundingBox().zlen == pytest.approx(12)
    assert "750 g" in disc.description


@pytest.mark.parametrize("bore", [0, 9])
def test_a_disc_of_a_mass_and_an_inertia_has_both(bore):
    mass = cp.Counterweight.of_mass(0.2, gyration=15, bore=bore).mass()
    assert mass.mass == pytest.approx(0.2, rel=1e-9)
    assert math.sqrt(mass.inertia[2, 2] / mass.mass) == pytest.approx(0.015, rel=1e-9)


def test_stock_plate_is_cut_and_the_rest_turned():
    assert cp.Counterweight(50, 10).supply == "cut"
    assert cp.Counterweight(50, 10.4).supply == "machine"


@pytest.mark.parametrize(
    ("make", "field"),
    [
        (lambda: cp.Counterweight(0, 5), "diameter"),
        (lambda: cp.Counterweight(20, 5, bore=20), "bore"),
        (lambda: cp.Counterweight(20, 5, made_of="stele"), "made_of"),
        (lambda: cp.Counterweight.of_mass(-1, thickness=5), "kg"),
        (lambda: cp.Counterweight.of_mass(1), "thickness"),
        (lambda: cp.Counterweight.of_mass(1, thickness=5, gyration=20), "thickness"),
        (lambda: cp.Counterweight.of_mass(1, gyration=2, bore=5), "gyration"),
    ],
)
def test_bad_sizes_name_their_field(make, field):
    with pytest.raises(cp.InputError) as error:
        make()
    assert error.value.field == field

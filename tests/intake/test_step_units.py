"""Units of length in STEP files."""

import numpy as np
import pytest
from OCP.Interface import Interface_Static

from counterpoise import InputError
from cq_counterpoise.intake.step import read_step
from support.drawings import edit, volumes

MILLIMETRE = r"#(\d+) = \( LENGTH_UNIT\(\) NAMED_UNIT\(\*\) SI_UNIT\(\.MILLI\.,\.METRE\.\) \);"


def converted(name, size, prefix):
    """The unit as it is written by exporters that define it from another."""
    return (
        rf"#\1 = (CONVERSION_BASED_UNIT('{name}',#900\1) LENGTH_UNIT() NAMED_UNIT(#901\1));"
        rf"#900\1 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({size}),#902\1);"
        r"#901\1 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);"
        rf"#902\1 = (LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.));"
    )


@pytest.mark.parametrize(
    ("unit", "scale"),
    [
        (r"#\1 = (LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.));", 1000),
        (r"#\1 = (LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.CENTI.,.METRE.));", 10),
        (converted("INCH", 25.4, ".MILLI."), 25.4),
        (converted("METRE", 1.0, "$"), 1000),
    ],
    ids=["m", "cm", "inch", "converted m"],
)
@pytest.mark.parametrize("process_unit", ["MM", "M", "INCH"])
def test_any_unit_gives_mm_whatever_the_process_uses(pair, settings, unit, scale, process_unit):
    edit(pair, MILLIMETRE, unit)
    settings("xstep.cascade.unit", process_unit)
    bodies = read_step(pair)
    assert volumes(bodies) == pytest.approx(np.array([1000, 8000]) * scale**3)
    assert bodies[1].bulk.com == pytest.approx([0.1 * scale, 0, 0], abs=1e-9)
    assert Interface_Static.CVal_s("xstep.cascade.unit") == process_unit


INCH = converted("INCH", 25.4, ".MILLI.")
MEASURE = r"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#902\1)"


@pytest.mark.parametrize(
    ("unit", "scale"),
    [
        (INCH.replace(MEASURE, f"(LENGTH_MEASURE_WITH_UNIT() {MEASURE[7:]})"), 25.4),
        (INCH.replace(" LENGTH_UNIT() N", " N").replace("(CONV", "(LENGTH_UNIT() CONV"), 25.4),
        (
            r"#\1 = (CONVERSION_BASED_UNIT('FOOT',#903\1) LENGTH_UNIT() NAMED_UNIT(#901\1));"
            r"#903\1 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.2E1),#904\1);"
            + INCH.replace(r"#\1", r"#904\1"),
            304.8,
        ),
    ],
    ids=["complex measure", "other order", "foot of inches"],
)
def test_a_unit_that_opencascade_cannot_follow_is_not_taken_for_mm(pair, unit, scale):
    edit(pair, MILLIMETRE, unit)
    second = read_step(pair)[1]
    assert second.bulk.com == pytest.approx([0.1 * scale, 0, 0], abs=1e-9)
    assert (volumes([second]), second.warnings) == (pytest.approx([8000 * scale**3]), ())


@pytest.mark.parametrize(
    "unit", [INCH.replace(MEASURE, "DIRECTION('',(1.,0.,0.))"), INCH.replace("MILLI", "MILI")]
)
def test_a_unit_of_no_known_size_is_refused(pair, unit):
    edit(pair, MILLIMETRE, unit)
    with pytest.raises(InputError, match="of no known size"):
        read_step(pair)


def test_a_unit_whose_name_belies_its_size_is_reported(pair):
    edit(pair, MILLIMETRE, converted("INCH", 2.54, ".MILLI."))
    assert "defines its inch as 2.54 mm" in read_step(pair)[0].warnings[0]

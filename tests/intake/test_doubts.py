"""Likely slips in a script get a warning, and ordinary models get none."""

import math

import pytest

import cq_counterpoise as cp
from counterpoise.cli.main import main
from support import drawings, weighted
from support.arms import gimbal, random_arm
from support.designs import example
from support.paths import EXAMPLES

Y, TIP = (0, 1, 0), (550, 14, 200)


def arm(gravity=(0, 0, -1), **elbow):
    linkage = cp.Linkage(drawings.arm(), ground="base", material="aluminium", gravity=gravity)
    linkage.revolute("shoulder", "base", "upper_arm", range=(-40, 30))
    return linkage.revolute("elbow", "upper_arm", "forearm", **elbow)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: arm().payload("forearm", 1, (0.55, 0.014, 0.2)), ["is far from link 'forearm'"]),
        (lambda: arm().payload("forearm", 1, (5500, 14, 200)), ["is far from link 'forearm'"]),
        (lambda: arm().payload("base", 1, TIP), ["'payload': the payload is on the ground"]),
        (lambda: arm().link("rail").fixed("f", "base", "rail").payload("rail", 1, TIP), ["ground"]),
        (lambda: arm().force("forearm", (0, 0, -1), (0.55, 0, 0.2)), ["force 1: (0.55, 0, 0.2)"]),
        (
            lambda: arm().spring(("base", (0, 0, 90)), ("forearm", (0.4, 0, 0.2)), n_per_mm=1),
            ["spring 1: (0.4, 0, 0.2) is far"],
        ),
        (lambda: arm(at=(550, 0, 200), axis=Y), ["is far from link 'upper_arm'"]),
        (lambda: arm(at=(0.3, 0, 0.2), axis=Y), ["360 mm beside", "is far from link 'forearm'"]),
        (lambda: arm(at=(300, 0, 208), axis=Y), ["8 mm beside"]),
        (lambda: arm(at=(300, 8, 200), axis=(0, 0, 1)), ["'elbow': the axis runs across"]),
        (lambda: arm(range=(-0.7, 0.7)), ["'elbow' turns only from -0.7° to 0.7°"]),
        (lambda: arm().limit("elbow", (0, math.tau)), ["Ranges are in degrees"]),
        (lambda: arm(gravity=(0, 0, -1.62)), ["only a direction"]),
    ],
)
def test_a_slip_gets_its_warning(make, words):
    warnings = make().model().warnings
    assert len(warnings) == len(words)
    assert all(word in warning for word, warning in zip(words, warnings, strict=True))


def test_ordinary_models_get_none():
    linkages = [
        arm(at=(300, -900, 200), axis=Y).payload("forearm", 1, (700, 0, 50)),
        arm(range=(-0.7, 0.7)).limit("elbow", (-5, 5)),
        arm(gravity=(0, -9.81, 0)),
        gimbal(),
        weighted.parallelogram(),
        weighted.slider_crank(),
        *map(random_arm, range(4)),
        *filter(None, (example(path.stem).get("linkage") for path in EXAMPLES.glob("*.py"))),
    ]
    assert [doubt for linkage in linkages for doubt in linkage.doubts()] == []


@pytest.mark.parametrize("flags", [[], ["--routing", "none"]])
def test_the_command_warns_once_even_if_it_then_fails(tmp_path, capsys, flags):
    slip = "linkage.payload('stand', kg=1, at=(0, 0, 0))"
    (tmp_path / "arm.py").write_text((EXAMPLES / "counterweight_lever.py").read_text() + slip)
    status = main(["design", str(tmp_path / "arm.py"), "-o", str(tmp_path / "out"), *flags])
    assert (status, capsys.readouterr().err.count("is on the ground")) == (2 * bool(flags), 1)
    assert flags or "is on the ground" in (tmp_path / "out" / "report.html").read_text("utf-8")

"""The flags with which every command adds a payload or narrows a range."""

import math

import pytest

from support.loaded import run
from support.paths import CASES
from support.urdf import joint, link, robot


@pytest.fixture
def arm(tmp_path):
    """A massless arm whose tool frame is 0.5 m out along X, with its own y pointing back."""
    return robot(
        tmp_path,
        link("arm"),
        joint("hinge", "base", "arm"),
        link("tool"),
        joint("flange", "arm", "tool", "fixed", "0.5 0 0", f"0 0 {math.pi / 2}"),
        link("finger"),
        joint("grip", "tool", "finger", "prismatic", axis="1 0 0"),
    )


@pytest.mark.parametrize(
    ("payloads", "moment"),
    [
        (["tool=2"], 1.0),
        (["tool=2@0,0.1,0"], 0.8),
        (["tool=2000g@0,-100,0mm"], 1.2),
        (["tool=1 kg", "arm=1e0@25cm,0,0"], 0.75),
    ],
)
def test_a_payload_is_placed_in_the_links_frame(capsys, arm, payloads, moment):
    words = [word for payload in payloads for word in ("--payload", payload)]
    status, result, _ = run(capsys, "check", arm, *words, "--range", "grip=0:10mm")
    assert status == 0
    assert result["peak_effort"] == pytest.approx(moment * 9.80665, rel=1e-5)


def test_in_a_mechanism_file_it_is_placed_in_the_world(capsys):
    result = run(capsys, "convert", CASES / "lever.json", "--payload", "lever=1@0.6,0,0")[1]
    mechanism = result["mechanism"]
    assert (mechanism["links"][-1]["mass"], mechanism["links"][-1]["com"]) == (1, [0.6, 0, 0])
    assert (mechanism["joints"][-1]["type"], mechanism["joints"][-1]["parent"]) == (
        "fixed",
        "lever",
    )
    status, _, said = run(capsys, "convert", CASES / "lever.json", "--payload", "lever=1")
    assert (status, "does not say where it is" in said) == (2, True)


def test_a_tool_frame_survives_conversion(tmp_path, capsys, arm):
    run(capsys, "convert", arm, "-o", tmp_path / "arm.yaml")
    result = run(capsys, "convert", tmp_path / "arm.yaml", "--payload", "tool=1")[1]
    assert result["mechanism"]["links"][-1]["com"] == [0.5, 0, 0]


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ("hinge=-1:0.5", (-1, 0.5)),
        ("hinge=-90:45deg", (-math.pi / 2, math.pi / 4)),
        ("hinge=30°:1rad", (math.pi / 6, 1)),
        ("hinge=-114.6:0deg", (-2, 0)),
    ],
)
def test_a_range_is_narrowed(capsys, arm, option, expected):
    mechanism = run(capsys, "convert", arm, "--range", option)[1]["mechanism"]
    assert mechanism["joints"][0]["range"] == pytest.approx(expected)


def test_degrees_given_as_radians_are_noticed(capsys):
    said = run(capsys, "convert", CASES / "lever.json", "--range", "pivot=-40:30")[2]
    assert "For degrees write pivot=-40:30deg" in said


@pytest.mark.parametrize(
    ("flag", "option", "said"),
    [
        ("--payload", "2", "LINK=MASS"),
        ("--payload", "tool=1@0,0", "LINK=MASS"),
        ("--payload", "tol=1", "Did you mean 'tool'"),
        ("--payload", "tool=-1", "Give 0 or more"),
        ("--payload", "tool=nan", "not a number"),
        ("--payload", "tool=0,5", "decimals with a point"),
        ("--payload", "tool=1N", "no mass unit 'N'"),
        ("--payload", "tool=1@1e999,0,0", "finite"),
        ("--range", "hinge=1", "JOINT=LOW:HIGH"),
        ("--range", "hing=0:1", "Did you mean 'hinge'"),
        ("--range", "hinge=-40:30", "moves only from -2 to 2 rad"),
        ("--range", "hinge=1:0", "lower limit first"),
        ("--range", "grip=0:5deg", "no length unit 'deg'"),
        ("--range", "flange=0:1", "is fixed"),
    ],
)
def test_faults_name_the_flag(capsys, arm, flag, option, said):
    status, _, error = run(capsys, "convert", arm, flag, option)
    assert status == 2
    assert f"{flag} {option}" in error
    assert said in error


@pytest.mark.parametrize(
    ("payload", "said"),
    [("tool=1@0,0,80", "write tool=1@0,0,80mm"), ("base=1", "is on the ground")],
)
def test_an_unlikely_payload_is_reported(capsys, arm, payload, said):
    status, _, errors = run(capsys, "convert", arm, "--payload", payload)
    assert status == 0
    assert said in errors

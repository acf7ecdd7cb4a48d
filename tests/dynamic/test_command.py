"""``counterpoise dynamic``, and the example."""

import json
import re
import runpy

import pytest

from counterpoise import load_mechanism
from counterpoise.cli.main import main
from support.momentum import momentum_left
from support.paths import CASES, EXAMPLES, load_case


def run(capsys, case, *flags):
    status = main(["dynamic", str(CASES / f"{case}.json"), *flags])
    return status, *capsys.readouterr()


def test_an_infeasible_design_space_is_still_an_answer(capsys):
    status, out, _ = run(capsys, "four-bar", "--json")
    result = json.loads(out)
    assert status == 0
    assert "mechanism" not in result
    keys = ("parameters", "rank_by_order", "dimension", "open_chain_dimension", "feasible")
    assert [result[key] for key in keys] == [12, [3, 6, 7, 8], 4, 4, False]


def test_counterweights_that_cannot_exist_exit_3(capsys):
    status, out, err = run(capsys, "four-bar", "--add-counterweights", "--json")
    assert (status, out) == (3, "")
    assert "--force-only" in err


@pytest.mark.parametrize(
    "flags",
    [
        "--add-counterweights --density 11340",
        "--hold coupler --mass crank=0.5:2 --inside crank=-1,-1,-1:1,1,1 --margin 0.2",
    ],
)
def test_the_written_design_is_input_to_check(capsys, tmp_path, flags):
    path = tmp_path / "design.yaml"
    status, out, _ = run(capsys, "four-bar", "--force-only", *flags.split(), "-o", str(path))
    assert status == 0
    assert "Exact:" in out
    assert momentum_left(load_mechanism(path), force_only=True) < 1e-8
    assert main(["check", str(path), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["force_balanced"], result["moment_balanced"]) == (True, False)


def test_the_text_lists_the_basis_and_the_trade_off(capsys):
    flags = "--basis --add-counterweights --max-added-mass 0.5 --speed 600rpm"
    status, out, _ = run(capsys, "four-bar", *flags.split())
    assert status == 0
    assert "a point mass moved across joint b" in out
    assert re.search(r"peak drive effort\n +0 +447\.\d", out)
    assert "Not exact" in out


def test_a_coupling_picks_a_plane_of_symmetry(capsys):
    assert json.loads(run(capsys, "3-rsr", "--couple", "base3=base2", "--json")[1])["feasible"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--max-added-mass 1", "max_added_mass: needs --add-counterweights"),
        ("--add-counterweights --max-added-mass -1", "max_added_mass: is -1"),
        ("--add-counterweights --max-added-mass nan", "max_added_mass: is nan"),
        ("--add-counterweights --density 0", "density: is 0"),
        ("--add-counterweights --max-bore 1", "max_bore: is 1"),
        ("--add-counterweights --hold crank", "hold: does not go with"),
        ("--add-counterweights --min-thickness 1", "min_thickness: leaves no room"),
        ("--margin 1", "margin: is 1"),
        ("--order -1", "order"),
        ("--order 99", "order"),
        ("--hold crnak", "Did you mean 'crank'"),
        ("--mass crank=2:1", "not above min_mass"),
        ("--mass crank=1:2 --hold crank", "held or bounded already"),
        ("--inside crank=0,0:1,1", "not of the form"),
        ("--inside crank=0,0,0:1,0,0", "its y is not above"),
        ("--couple a", "not of the form"),
        ("--couple a=zz", "sub_motion[0].follows"),
        ("--couple a=d:0", "lock every joint"),
    ],
)
def test_bad_options_exit_2_with_their_name(capsys, flags, message):
    status, out, err = run(capsys, "kite", *flags.split())
    assert (status, out) == (2, "")
    assert message in err


def test_the_input_is_never_overwritten(capsys, tmp_path):
    path = tmp_path / "kite.json"
    path.write_text((CASES / "kite.json").read_text())
    assert main(["dynamic", str(path), "-o", str(path)]) == 2
    assert load_mechanism(path) == load_case("kite")


def test_the_example_reproduces_the_3_rsr_study(capsys, tmp_path):
    example = runpy.run_path(str(EXAMPLES / "three_rsr.py"))
    for built, case in zip(example["three_rsr"]().links, load_case("3-rsr").links, strict=True):
        assert (*built.com, *built.inertia) == pytest.approx((*case.com, *case.inertia), abs=1e-12)
    example["main"](str(tmp_path / "study.png"))
    whole, plane, *strokes = capsys.readouterr().out.splitlines()
    assert "rank 43 of 70, dimension 27, not feasible" in whole
    assert "rank 35 of 70, dimension 35, feasible" in plane
    peaks = [[float(number) for number in re.findall(r"\S+e[-+]\d+", line)] for line in strokes]
    assert [force < 1e-10 for force, _ in peaks] == [True] * 4
    assert [moment < 1e-10 for _, moment in peaks] == [True, True, True, False]
    assert (tmp_path / "study.png").read_bytes().startswith(b"\x89PNG")

"""Writing JSON, YAML and URDF: nothing is lost, and other programs read the same mechanism."""

import json
from dataclasses import replace

import numpy as np
import pinocchio as pin
import pytest

from counterpoise import Coupling, InputError, load_mechanism
from counterpoise.cli.main import main
from counterpoise.files.save import format_mechanism, save_mechanism
from counterpoise.kinematics import Motion
from counterpoise.plain import to_plain
from counterpoise.static.effort import holding_effort
from support.judges import Judge
from support.loaded import CASE_NAMES, JOINT_TYPES, run, with_loads
from support.paths import CASES, SAMPLES, load_case, needs_samples
from support.random_mechanisms import random_tree, reversed_joints
from support.urdf import LIMIT, assert_torques_match, joint, link, pinocchio_pose, robot

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def saved(mechanism, path):
    save_mechanism(mechanism, path)
    return load_mechanism(path)


def assert_equivalent(found, wanted):
    for key in ("gravity", "planar", "forces", "springs", "torsion_springs", "zones", "link_names"):
        assert getattr(found, key) == getattr(wanted, key)
    assert set(found.couplings) == set(wanted.couplings)
    for new, old in zip(found.joints, wanted.joints, strict=True):
        assert (new.name, new.type, new.actuated) == (old.name, old.type, old.actuated)
        assert new.range == pytest.approx(old.range, abs=1e-11)
    ours, theirs = Motion(found), Motion(wanted)
    for new, old in zip(ours.skeleton.masses, theirs.skeleton.masses, strict=True):
        np.testing.assert_allclose(new.inertia, old.inertia, atol=1e-12)
    drives = np.random.default_rng(0).uniform(-0.02, 0.02, (3, len(theirs.drivers)))
    efforts = [holding_effort(motion, motion.drive(drives)) for motion in (ours, theirs)]
    np.testing.assert_allclose(*efforts, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_every_case_comes_back(tmp_path, name):
    mechanism = with_loads(load_case(name))
    assert saved(mechanism, tmp_path / "a.json") == mechanism
    assert saved(mechanism, tmp_path / "a.YAML") == mechanism
    assert_equivalent(saved(mechanism, tmp_path / "a.urdf"), mechanism)
    assert pin.buildModelFromUrdf(str(tmp_path / "a.urdf")).nv > 0


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_other_programs_read_the_same_tree(tmp_path, seed, backwards):
    tree = random_tree(seed, 8, JOINT_TYPES)
    tree = reversed_joints(tree) if backwards else tree
    assert_equivalent(saved(tree, tmp_path / "a.urdf"), tree)
    model, judge = pin.buildModelFromUrdf(str(tmp_path / "a.urdf")), Judge(tree)
    planes = tuple(f"{j.name}." for j in tree.joints if j.type == "planar")
    for q in judge.poses(3):  # the judge has its own x and y in a plane
        values = {n: 0.0 if n.startswith(planes) else q[i] for n, i in judge.index.items()}
        slides = {f"{j.name}.slide": j.pitch * values[j.name] for j in tree.joints if j.pitch}
        energies = [
            pin.computePotentialEnergy(model, model.createData(), pinocchio_pose(model, at))
            for at in (values | slides, {})
        ]
        expected = [
            pin.computePotentialEnergy(judge.model, judge.data, judge.pose(**at))
            for at in (values, {})
        ]
        assert np.subtract(*energies) == pytest.approx(np.subtract(*expected), abs=1e-9)


def test_couplings_become_mimic_joints_where_they_can(tmp_path):
    tree = random_tree(0, 3, chain=True)
    circle = (Coupling("joint2", "joint1", -2), Coupling("joint1", "joint2", -0.5))
    geared = replace(tree, couplings=circle)
    text, warnings = format_mechanism(geared, "a.urdf")
    assert text.count("<mimic") == 1
    assert "couplings other than mimic joints" in warnings[0]
    assert_equivalent(saved(geared, tmp_path / "a.urdf"), geared)


def test_a_locked_joint_stays_locked(tmp_path):
    tree = random_tree(0, 2)
    tree = replace(tree, joints=(replace(tree.joints[0], range=(0.0, 0.0)), tree.joints[1]))
    assert_equivalent(saved(tree, tmp_path / "a.urdf"), tree)


def test_what_urdf_cannot_hold_is_named():
    (warning,) = format_mechanism(with_loads(load_case("four-bar")), "a.urdf")[1]
    for lost in ("loop-closing joints ('", "springs", "torsion springs", "constant forces"):
        assert lost in warning
    assert format_mechanism(random_tree(0), "a.urdf")[1] == ()


def test_an_edit_to_a_written_urdf_counts(tmp_path):
    path = tmp_path / "a.urdf"
    save_mechanism(with_loads(load_case("lever")), path)
    path.write_text(path.read_text().replace('<mass value="2"', '<mass value="3"'))
    assert load_mechanism(path).links[-1].mass == 3
    path.write_text(path.read_text().replace('"stiffness": ', '"stiffness": -'))
    line = path.read_text().partition('"stiffness"')[0].count("\n") + 1
    with pytest.raises(InputError, match=rf"a\.urdf:{line}: springs\[0\]\.stiffness"):
        load_mechanism(path)


@pytest.mark.parametrize("suffix", [".json", ".yaml", ".urdf"])
@pytest.mark.parametrize("name", ["no", "null", "1e3", "010", "<a & 'b'> ]]>", "é: #1\xa0x"])
def test_names_stay_text(tmp_path, suffix, name):
    tree = random_tree(0, 1)
    hinge = replace(tree.joints[0], name=name, child=name)
    odd = with_loads(replace(tree, links=(replace(tree.links[0], name=name),), joints=(hinge,)))
    assert_equivalent(saved(odd, tmp_path / f"a{suffix}"), odd)


def test_the_command_prints_or_writes(tmp_path, capsys):
    lever = CASES / "lever.json"
    assert main(["convert", str(lever)]) == 0
    assert json.loads(capsys.readouterr().out) == to_plain(load_case("lever"))
    for suffix in (".json", ".yaml", ".urdf", ".xml"):
        status, result, said = run(capsys, "convert", lever, "-o", tmp_path / f"a{suffix}")
        assert (status, result["mechanism"]) == (0, to_plain(load_case("lever")))
        assert ("zones" in said) == (suffix in (".urdf", ".xml"))
    assert len(list(tmp_path.iterdir())) == 4


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["-o", "a.txt"], "no known suffix"),
        (["-o", "./in.json"], "is an input"),
        (["-o", "absent/a.json"], "cannot be written"),
        (["-o", "a.json", "--onto", "a.urdf"], "applies when a URDF is written"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, capsys, monkeypatch, words, said):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.json").write_bytes((CASES / "lever.json").read_bytes())
    status, result, error = run(capsys, "convert", "in.json", *words)
    assert (status, result) == (2, None)
    assert said in error
    assert [p.read_bytes() for p in tmp_path.iterdir()] == [(CASES / "lever.json").read_bytes()]


@pytest.fixture
def original(tmp_path):
    visual = '<visual><geometry><mesh filename="arm.stl"/></geometry></visual>'
    geared = f'{LIMIT}<mimic joint="hinge" multiplier="0.5" offset="0.25"/>'
    return robot(
        tmp_path,
        "<!-- weighed in May -->",
        link("arm", 2, more=visual),
        joint("hinge", "base", "arm", "continuous", "0 0 1", "0.1 0.2 0.3", more=""),
        link("fore", 1),
        joint("elbow", "arm", "fore", xyz="0.4 0 0", rpy="1 0 0.5", more=geared),
        '<gazebo><sensor:camera updateRate="5"/></gazebo>',
    )


def test_a_design_goes_into_the_urdf_that_it_came_from(tmp_path, capsys, original):
    changes = ["--payload", "fore=1@0.1,0.2,0.3", "--range", "hinge=-1:1", "--range", "elbow=0:0.3"]
    assert run(capsys, "convert", original, *changes, "-o", tmp_path / "a.json")[0] == 0
    design = with_loads(load_mechanism(tmp_path / "a.json"))
    heavier = replace(design.links[1], mass=5.0, com=(0.1, 0.2, 1.3))
    design = replace(design, links=(design.links[0], heavier, *design.links[2:]))
    save_mechanism(design, tmp_path / "design.json")
    source = original
    for out in (tmp_path / "once.urdf", tmp_path / "twice.urdf"):
        assert run(capsys, "convert", tmp_path / "design.json", "--onto", source, "-o", out)[0] == 0
        assert_equivalent(load_mechanism(out), design)
        source = out
    unloaded = replace(design, springs=(), forces=(), torsion_springs=())
    assert_torques_match(unloaded, out, offsets={"elbow": 0.25})
    for kept in ("weighed in May", "arm.stl", 'rpy="1 0 0.5"', 'sensor:camera updateRate="5"'):
        assert kept in out.read_text()


def test_another_robots_urdf_is_refused(tmp_path, capsys, original):
    words = ["--onto", original, "-o", tmp_path / "a.urdf"]
    status, _, said = run(capsys, "convert", CASES / "lever.json", *words)
    assert (status, "joint 'hinge' is not the same" in said) == (2, True)


def test_a_written_urdf_with_loops_converts_to_itself(tmp_path, capsys):
    mechanism = load_case("3-rsr")
    save_mechanism(mechanism, tmp_path / "a.urdf")
    assert run(capsys, "convert", tmp_path / "a.urdf", "-o", tmp_path / "b.urdf")[0] == 0
    assert_equivalent(load_mechanism(tmp_path / "b.urdf"), mechanism)


@needs_samples
@pytest.mark.parametrize(("name", "tip"), [("ur5_robot", "tool0"), ("panda", "panda_hand_tcp")])
def test_real_robots_with_a_payload(tmp_path, capsys, name, tip):
    source, copy = SAMPLES / "urdf" / f"{name}.urdf", tmp_path / "copy.urdf"
    for out in (copy, tmp_path / "a.yaml"):
        assert run(capsys, "convert", source, "--payload", f"{tip}=2@0,0,50mm", "-o", out)[0] == 0
    mechanism = load_mechanism(tmp_path / "a.yaml")
    save_mechanism(mechanism, tmp_path / "new.urdf")
    for path in (copy, tmp_path / "new.urdf"):
        assert_torques_match(mechanism, path)
    assert copy.read_text().count("<visual") == source.read_text().count("<visual")


def test_convert_takes_the_server_flag_and_needs_no_server(capsys):
    assert main(["convert", str(CASES / "lever.json"), "--json", "--server", "127.0.0.1:1"]) == 0
    assert json.loads(capsys.readouterr().out)["mechanism"]["joints"]

"""JSON and YAML as people save them give the clean file's result, or a file, line and cause."""

import json
import math
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass

import pytest
from google.protobuf import json_format
from hypothesis import given, settings
from hypothesis import strategies as st

from counterpoise import InputError, load_mechanism
from counterpoise.files.json_syntax import parse_json
from counterpoise.files.load import read_mechanism
from counterpoise.files.text import LARGEST_FILE, Text
from counterpoise.files.typed import fill, parse
from counterpoise.plain import to_plain
from counterpoise.v1 import mechanism_pb2
from support.loaded import run, with_loads
from support.paths import CASES, load_case

YAML = """\
name: Lampe à bras
links:
  - name: arm
    mass: 2
    com: [0.3, 0, 0]
joints:
  - name: pivot
    type: revolute
    parent: ground
    child: arm
    point: [0, 0, 0]
    axis: [0, 1, 0]
    actuated: true
springs:
  - a: {link: ground, point: [0, 0, 0.1]}
    b: {link: arm, point: [0.1, 0, 0]}
    stiffness: 2000
    free_length: 0.01
"""
JSON = """\
{
  "name": "Lampe à bras",
  "links": [{"name": "arm", "mass": 2, "com": [0.3, 0, 0]}],
  "joints": [{"name": "pivot", "type": "revolute", "parent": "ground", "child": "arm",
              "point": [0, 0, 0], "axis": [0, 1, 0], "actuated": true}],
  "springs": [{"a": {"link": "ground", "point": [0, 0, 0.1]},
               "b": {"link": "arm", "point": [0.1, 0, 0]},
               "stiffness": 2000, "free_length": 0.01}]
}
"""
CLEAN = {"a.yaml": YAML, "a.json": JSON}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def saved(content, name="a.yaml"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_mechanism(name)

    return saved


def edited(name, old, new):
    assert old in CLEAN[name]
    return CLEAN[name].replace(old, new, 1)


@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_encodings_and_line_ends(read, name, ending, mark, encoding):
    content = mark + CLEAN[name].replace("\n", ending)
    assert read(content.encode(encoding), name) == read(YAML)
    with pytest.raises(InputError, match=f"{name}:{4 if 'yaml' in name else 3}: "):
        read(content.replace("mass", "mas").encode(encoding), name)


@pytest.mark.parametrize("name", CLEAN)
def test_a_western_code_page_is_read_with_a_warning_and_others_are_refused(read, name):
    reading = read(CLEAN[name].encode("cp1252"), name)
    assert reading.mechanism == read(YAML.encode("utf-32")).mechanism
    assert "Windows-1252, which gives 'à'" in reading.warnings[0]
    with pytest.raises(InputError, match=r":\d: has letters in a code page"):
        read(CLEAN[name].replace("Lampe à bras", "Лампа").encode("cp1251"), name)


@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("revolute", "Revolute"),
        ("revolute", "JOINT_TYPE_REVOLUTE"),
        ("revolute", "joint_type_revolute"),
        ("free_length", "freeLength"),
        ("free_length", "Free Length"),
        ("links", "LINKS"),
        ("2000", "2e3"),
        ("2000", "+2.E+3"),
        ("2000", '"2000"'),
        ("2000", "02000"),
        ("0.3", ".3"),
        ("true", "TRUE"),
        ("true", '"yes"'),
        ("[0, 1, 0]", "[−0, 1, 0,]"),
        ("\n  ", "\n\xa0\xa0"),
    ],
)
def test_spellings(read, name, old, new):
    assert read(edited(name, old, new), name) == read(YAML)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.json", "// by hand\n" + JSON.replace("}]", "}, /* more\n to come */]")),
        ("a.json", JSON.replace('"mass"', '"inertia": null, "mass"') + "\x1a"),
        ("a.yaml", f"%YAML 1.2\n---\n{YAML}zones:\n...\n---\n"),
        ("a.yaml", YAML.replace("mass: 2", "<<: {mass: 5, com: &far [9, 9, 9]}\n    mass: 2")),
        ("a.yaml", YAML.replace("point: [0, 0, 0]", "point: [&o 0, *o, *o]")),
        ("a.yaml", JSON),
        ("a.txt", JSON),
        ("a", YAML),
    ],
)
def test_syntax_that_editors_allow(read, name, content):
    assert read(content, name) == read(YAML)


@pytest.mark.parametrize("word", ["no", "on", "Y", "1e3", "010", "1.10", "1:30", "2024-01-02"])
def test_a_name_is_never_taken_for_a_value(read, word):
    assert read(YAML.replace("pivot", word)).mechanism.joints[0].name == word


@pytest.mark.parametrize("defaults", [False, True])
def test_protobufs_own_json(read, defaults):
    mechanism = with_loads(load_case("hprs"))
    plain = to_plain(mechanism)
    for joint in plain["joints"]:
        joint["type"] = f"JOINT_TYPE_{joint['type'].upper()}"
    message = json_format.ParseDict(plain, mechanism_pb2.Mechanism())
    content = json_format.MessageToJson(message, always_print_fields_with_no_presence=defaults)
    assert "torsionSprings" in content
    assert read(content, "a.json").mechanism == mechanism


def test_a_saved_result_is_input(read, capsys):
    result = run(capsys, "static", CASES / "lever.json")[1]
    assert to_plain(read(json.dumps(result), "a.json").mechanism) == result["mechanism"]
    with pytest.raises(InputError, match="`units` is outside `mechanism`"):
        read(json.dumps(result | {"units": {"length": "mm"}}), "a.json")


def test_units(read):
    reading = read("""
        units: {length: MM, mass: grams, angle: deg}
        gravity: [0, 0, -9.81]
        links:
          - {name: a, mass: 500, com: [300, 0, 0], inertia: [1e6, 2e6, 3e6, 0, 0, 0]}
          - {name: b}
        joints:
          - {name: screw, type: helical, parent: ground, child: a, point: [0, 0, 200],
             axis: [0, 1, 0], pitch: 0.5, range: [-90, 180]}
          - {name: slide, type: prismatic, parent: a, child: b, axis: [1, 0, 0], range: [0, 50]}
        couplings: [{joint: slide, follows: screw, ratio: 2}]
        forces: [{link: a, point: [10, 0, 0], force: [0, 0, 5]}]
        springs:
          - {a: {link: a, point: [1, 0, 0]}, b: {link: b, point: [2, 0, 0]}, stiffness: 7,
             free_length: 40}
        torsion_springs:
          - {joint: screw, stiffness: 3, rest: 45}
          - {joint: slide, stiffness: 4, rest: 5}
        zones: [{link: a, min: [-1, 0, 0], max: [1, 0, 0]}]
    """)
    m = reading.mechanism
    assert (m.links[0].mass, m.links[0].com) == (0.5, (0.3, 0, 0))
    assert m.links[0].inertia == pytest.approx((1e-3, 2e-3, 3e-3, 0, 0, 0))
    assert (m.joints[0].point, m.joints[0].axis) == ((0, 0, 0.2), (0, 1, 0))
    assert m.joints[0].pitch == pytest.approx(0.0005 * 180 / math.pi)
    assert m.joints[0].range == pytest.approx((-math.pi / 2, math.pi))
    assert m.joints[1].range == (0, 0.05)
    assert m.couplings[0].ratio == pytest.approx(0.002 * 180 / math.pi)
    assert "0.114592 m/rad" in reading.warnings[0]
    assert (m.gravity, m.forces[0].force, m.forces[0].point) == (
        (0, 0, -9.81),
        (0, 0, 5),
        (0.01, 0, 0),
    )
    spring = m.springs[0]
    assert (spring.b.point, spring.stiffness, spring.free_length) == ((0.002, 0, 0), 7, 0.04)
    assert [(t.stiffness, t.rest) for t in m.torsion_springs] == [(3, math.pi / 4), (4, 0.005)]
    assert (m.zones[0].min, m.zones[0].max) == ((-0.001, 0, 0), (0.001, 0, 0))
    arm = read(YAML + "units: {length: inches, mass: lbs}").mechanism.links[0]
    assert (arm.mass, arm.com[0]) == pytest.approx((0.90718474, 0.00762))


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "said"),
    [
        ("a.yaml", "stiffness", "stifness", 17, "no key 'stifness'. Did you mean 'stiffness'"),
        ("a.yaml", "joints", "joint", 6, "Did you mean 'joints'"),
        ("a.yaml", "revolute", "revolut", 8, "Did you mean 'revolute'"),
        ("a.yaml", "mass: 2", "mass: 2\n    mass: 3", 5, "duplicate key 'mass'.* line 4"),
        ("a.yaml", "0.01", "0.01\n    freeLength: 1", 19, "duplicate key 'free_length'"),
        ("a.yaml", "mass: 2", "mass: 2,5", 4, "decimals with a point"),
        ("a.yaml", "0.1]}", "0.1], 5}", 15, "decimals with a point"),
        ("a.yaml", "mass: 2", "mass: 2 kg", 4, "without a unit"),
        ("a.yaml", "mass: 2", "mass: .nan", 4, "not a number"),
        ("a.yaml", "mass: 2", "mass: true", 4, "not a number"),
        ("a.yaml", "mass: 2", "mass:", 4, r"links\[0\].mass: has no value"),
        ("a.yaml", "mass: 2", "mass: -2", 4, r"links\[0\].mass: is -2"),
        ("a.yaml", "mass: 2", "mass: !!python/name:os.getcwd ''", 4, "tag"),
        ("a.yaml", "[0.3, 0, 0]", "0.3 0 0", 5, "Give a list"),
        ("a.yaml", "[0.3, 0, 0]", "[0.3, 0]", 5, "has 2 numbers"),
        ("a.yaml", "[0.3, 0, 0]", "&c [*c]", 5, "alias"),
        ("a.yaml", "[0.3, 0, 0]", "[0.3, 0, 0", 6, "from line 5"),
        ("a.yaml", "child: arm", "child: amr", 10, r"joints\[0\].child.*'arm'"),
        ("a.yaml", "    axis: [0, 1, 0]\n", "", 7, r"joints\[0\].axis: is missing"),
        ("a.yaml", "    type: revolute\n", "", 7, r"joints\[0\].type: is missing"),
        ("a.yaml", "true", "maybe", 13, "true or false"),
        ("a.yaml", "    mass", "\tmass", 4, "not tabs"),
        ("a.yaml", "arm", "a\x07rm", 3, "control character"),
        ("a.yaml", "joints", "---\njoints", 7, "second document"),
        ("a.yaml", "links", "units: {length: mn}\nlinks", 2, "no length unit 'mn'"),
        ("a.json", '"mass": 2', '"mass": 2, "mass": 3', 3, "duplicate key 'mass'"),
        ("a.json", '"mass": 2', '"mass": NaN', 3, "not a number"),
        ("a.json", '"mass": 2', '"mass": 1e999', 3, "finite"),
        ("a.json", '"mass": 2', '"mass": 2,5', 3, "decimals with a point"),
        ("a.json", '"arm",\n', '"arm"\n', 5, "expected ','"),
        ("a.json", '"pivot"', "'pivot'", 4, "double quotes"),
        ("a.json", '"pivot"', '"\\ud800"', 4, "bad escape"),
        ("a.json", 'bras"', "bras", 2, "no closing quote"),
        ("a.json", "]\n}", "]", 8, "closes line 1, found the end of the file"),
        ("a.json", "]\n}", "]\n}}", 9, "expected the end of the file"),
        ("a.json", "2000", "0", 8, r"springs\[0\].stiffness: is 0"),
    ],
)
def test_faults_are_named_with_their_line(read, name, old, new, line, said):
    with pytest.raises(InputError, match=f"^{name}:{line}: .*{said}"):
        read(edited(name, old, new), name)


LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(30))


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.json", " \n", "is empty"),
        ("a.yaml", "# later", "is empty"),
        ("a.json", "[1]", "found a list"),
        ("a.json", "null", "found nothing"),
        ("a.json", b"PK\x03\x04\x00\x00\x01", "binary"),
        ("a.json", b"\xff\xfe{", "starts as utf-16"),
        ("a.step", "ISO-10303-21;", "counterpoise inspect"),
        ("a.json", "[" * 100_000, "levels deep"),
        ("a.yaml", "[" * 100_000, "levels deep"),
        ("a.yaml", "- " * 100_000, "levels deep"),
        ("a.yaml", LAUGHS, "each use of an alias"),
        ("a.json", " " * (LARGEST_FILE + 1), "limit of 16 MiB"),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_files_that_are_no_mechanism(read, name, content, said):
    with pytest.raises(InputError, match=f"^{name}:.*{said}"):
        read(content, name)


def test_a_path_that_is_no_file(tmp_path):
    for path in (tmp_path / "absent.json", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            load_mechanism(path)


def test_json_needs_no_other_library():
    script = (
        "import sys, counterpoise as c; c.load_mechanism(sys.argv[1]); "
        "print([m for m in ('yaml', 'xml', 'pyexpat', 'numpy', 'grpc') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script, CASES / "lever.json"]) == b"[]\n"


VALUES = st.recursive(
    st.none() | st.booleans() | st.floats(allow_nan=False) | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=10,
)


@settings(derandomize=True, deadline=None, database=None)
@given(VALUES, st.booleans())
def test_json_is_read_as_the_standard_library_reads_it(value, escaped):
    def bare(node):
        if isinstance(node.value, dict):
            return {key: bare(entry) for key, entry in node.value.items()}
        if isinstance(node.value, list):
            return [bare(item) for item in node.value]
        return node.value

    content = json.dumps(value, indent=1, ensure_ascii=escaped)
    as_text = json.loads(content, parse_float=str, parse_constant=str)
    expected = json.dumps(as_text).replace("true", '"true"').replace("false", '"false"')
    assert json.dumps(bare(parse_json(Text("a.json", content)))) == expected


@dataclass(frozen=True)
class Order:
    count: int
    sizes: Mapping[str, float | str]
    parts: str | tuple[str, ...] = ()
    note: str | None = None


def test_any_dataclass_can_be_filled_and_pointed_into():
    text = Text("order.yaml", "count: 2e1\nparts: [a, 1]\nsizes:\n  M6.long: 6\n  pin: auto\nnote:")
    order, lines = fill(text, parse(text), Order)
    assert order == Order(20, {"M6.long": 6.0, "pin": "auto"}, ("a", "1"))
    with pytest.raises(InputError, match=r"^order\.yaml:4: sizes"), text.pointing(lines):
        raise InputError("sizes.M6.long", "is too thin.")
    text = Text("order.yaml", "count: 1.5\nsizes: {}")
    with pytest.raises(InputError, match="whole number"):
        fill(text, parse(text), Order)


@pytest.mark.parametrize(
    ("old", "new", "said", "units"),
    [
        ("actuated: true", "range: [-40, 30]", ":7: joint 'pivot' goes from", "{angle: deg}"),
        ("[0.3, 0, 0]", "[300, 0, 0]", ":1: the mechanism is 300 m across", "{length: mm}"),
    ],
)
def test_forgotten_units_are_reported(tmp_path, old, new, said, units):
    (path := tmp_path / "a.yaml").write_text(YAML.replace(old, new), "utf-8")
    (warning,) = read_mechanism(path).warnings
    assert said in warning
    assert f"units: {units}" in warning
    path.write_text(f"{YAML.replace(old, new)}units: {units}", "utf-8")
    assert read_mechanism(path).warnings == ()


def test_gravity_in_the_files_units_is_reported(tmp_path):
    (tmp_path / "a.yaml").write_text(f"{YAML}gravity: [0, 0, -9810]", "utf-8")
    assert ":19: gravity is 9810 m/s²" in read_mechanism(tmp_path / "a.yaml").warnings[0]

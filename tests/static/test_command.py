import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from counterpoise.cli.main import main
from support.paths import CASES

LEVER = str(CASES / "lever.json")


def test_json_output_is_valid_input(capsys, tmp_path):
    assert main(["static", LEVER, "--json", "--conditions"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["exact"], result["conditions"][0]["text"]) == (True, "k*b*h = m*g*l")
    (tmp_path / "design.json").write_text(json.dumps(result["mechanism"]))
    assert main(["check", str(tmp_path / "design.json"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["statically_balanced"]


@pytest.mark.parametrize(
    ("case", "flags", "shown"),
    [
        ("lever", ["--stiffness", "490.5", "--max-force", "200"], "9.81 to 107.9"),
        ("chain-4r", ["--method", "recursive", "--explain"], "appendix B, case 2"),
        ("arm-2r", ["--method", "Counterweights"], "add 1.431 kg"),
        ("vertical-slider", ["--method", "fit", "--max-springs", "1"], "Not exact"),
        ("lever", ["--conditions-only", "--symbol", "x=links[0].com.x"], "x = 0"),
    ],
)
def test_tables(capsys, case, flags, shown):
    assert main(["static", str(CASES / f"{case}.json"), *flags]) == 0
    assert shown in capsys.readouterr().out


@pytest.mark.parametrize(
    ("case", "flags", "status"),
    [
        ("vertical-slider", [], 3),
        ("lever", ["--max-springs", "-1"], 2),
        ("lever", ["--plot", "picture.txt"], 2),
        ("lever", ["--symbol", "m"], 2),
        ("lever", ["--conditions-only", "--max-springs", "2"], 2),
    ],
)
def test_failures_print_nothing_but_a_message(capsys, case, flags, status):
    assert main(["static", str(CASES / f"{case}.json"), "--json", *flags]) == status
    printed = capsys.readouterr()
    assert not printed.out
    assert printed.err.startswith("counterpoise: ")


def test_the_plot_keeps_a_joints_name_as_text(tmp_path):
    source, picture = tmp_path / "lever.json", tmp_path / "lever.svg"
    source.write_text((CASES / "lever.json").read_text().replace("pivot", "$a^{<b>$"))
    assert main(["static", str(source), "--plot", str(picture)]) == 0
    assert ElementTree.parse(picture).getroot().tag.endswith("svg")


def test_the_lever_needs_no_heavy_imports():
    code = (
        "import sys; from counterpoise.cli.main import main; main(['static', sys.argv[1]]);"
        "sys.exit(bool({'scipy', 'sympy', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code, LEVER], capture_output=True).returncode == 0

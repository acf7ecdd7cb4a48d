"""CSV as spreadsheets save it. A number that can be read two ways is never guessed."""

import pytest

from counterpoise import InputError
from counterpoise.files.table import read_table


@pytest.fixture
def table(tmp_path):
    def saved(content):
        (tmp_path / "a.csv").write_text(content, "utf-8")
        return read_table(tmp_path / "a.csv", lambda cell: cell in ("x", "y"))

    return saved


def first_number(table):
    return table.number(table.rows[0], "x", table.rows[0].cells[0])


@pytest.mark.parametrize("separator", ",;\t|")
def test_the_header_is_found_under_a_title(table, separator):
    content = 'sep=~\nx, and more; soon\n~~\n x ~y~note\n\n1~2~"a\nb"\n~~\n="03"~4\n'
    found = table(content.replace("~", separator))
    assert found.header == (4, ("x", "y", "note"))
    assert found.rows == ((6, ("1", "2", "a\nb")), (9, ("03", "4", "")))


@pytest.mark.parametrize(
    ("row", "value"),
    [
        ("0,125;1", 0.125),
        ("1,250;0,5", 1.25),
        ("1.250;0.5", 1.25),
        ("1.250,5;1", 1250.5),
        ("1,250.5;1", 1250.5),
        ("1\u202f250,5;1", 1250.5),
        ("1'250.5;1", 1250.5),
        ("−2,5E-03;1", -0.0025),
        ("1.250\t1", 1.25),
    ],
)
def test_numbers(table, row, value):
    assert first_number(table(("x\ty\n" if "\t" in row else "x;y\n") + row)) == value


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("1,250;1", "Write 1250 or 1,2500"),
        ("1.250;1", "Write 1250 or 1.2500"),
        ("1.250;0,5", "two ways"),
        ("1,250;0.5", "two ways"),
        ("1.2.3;1", "not a number"),
        ("01. Mai;1", "not a number"),
        ("1 2;1", "not a number"),
        ("1e999;1", "finite"),
        ("1;2;3", "has 3 cells"),
        ('1;"open\n3;4', "Close its quotes"),
    ],
)
def test_faults_are_named_with_their_line(table, row, said):
    with pytest.raises(InputError, match=rf"a\.csv:2: .*{said}"):
        first_number(table(f"x;y\n{row}"))

"""Bars, empty columns and titles say where the inputs end."""

import io
import json

import pandas as pd
import pytest

from qiskit_zhegalkin.formats.sources import from_table
from tests.formats.reading import both, load, spelled, values, workbook

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TRUE_ROWS = "S,A,B,,F\n0,1,X,,1\n1,X,1,,1\n"
ROWS = [["S", "A", "B", None, "F"], [0, 1, "X", None, 1], [1, "X", 1, None, 1]]
BLANKED = [["" if cell is None else cell for cell in row] for row in ROWS]


@pytest.mark.parametrize(
    "text",
    [
        *(TRUE_ROWS.replace(",", mark) for mark in ",;\t|"),
        *(TRUE_ROWS.replace(",,", f",{bar},") for bar in ("|", '"|"', "||", " ", "->", "=", ":")),
        *(TRUE_ROWS.replace(",,", bar).replace(",", " ") for bar in (" | ", " || ", " : ", " → ")),
        TRUE_ROWS.replace("B,,F", "B,|,F"),
        TRUE_ROWS.replace("\n", ",,\n"),
        TRUE_ROWS.replace("F\n", "F,,Notes\n").replace("1\n", "1,,pick\n"),
        TRUE_ROWS.partition("\n")[2],
        "Inputs,,,Output\n" + TRUE_ROWS.replace(",,", ","),
        "S A B | F\n0 1 X 1\n1 X 1 1",
        "# | S A B | F\n7 | 0 1 X | 1\n8 | 1 X 1 | 1".replace("#", "row"),
        "|S|A|B||F|\n|-|-|-|-|-|\n|0|1|X||1|\n|1|X|1||1|",
        "│S│A│B║F│\n│0│1│X║1│\n│1│X│1║1│",
    ],
)
def test_a_mark_ends_the_inputs(text):
    assert spelled(both(text, missing="zero")) == "00100111"
    with pytest.raises(ValueError, match="missing 4 of its 8 rows"):
        load(text)


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        BLANKED,
        BLANKED[1:],
        [["|" if cell is None else cell for cell in row] for row in ROWS[1:]],
        pd.read_csv(io.StringIO(TRUE_ROWS)),
        {name: column for name, *column in zip(*BLANKED, strict=True)},
        [dict(zip(BLANKED[0], row, strict=True)) for row in BLANKED[1:]],
    ],
)
def test_marks_in_memory(table):
    assert spelled(from_table(table, missing="zero")) == "00100111"


def test_marks_in_json_and_workbooks():
    for content, suffix in (workbook(a=ROWS), ".xlsx"), (json.dumps(BLANKED[1:]), ".json"):
        assert spelled(load(content, suffix, missing="zero")) == "00100111"


def test_options_beat_a_mark_and_use_it():
    text = "a,b,p,,q\n0,0,0,,0\n0,1,1,,0\n1,0,1,,0\n1,1,0,,1"
    with pytest.raises(ValueError, match="end at the empty column; if not, pass inputs="):
        load(text)
    assert values(load(text, inputs=2)) == [0, 1, 1, 2]
    assert spelled(load("a,b,,p,q\n1,1,,0,1", outputs=["q"], missing="zero")) == "0001"


@pytest.mark.parametrize("row", ["{},,{},{}", "{},,{},,{}", ",{},{},{},"])
def test_gaps_that_cannot_end_the_inputs(row):
    text = "\n".join(row.format(*cells) for cells in ("abf", "000", "010", "101", "110"))
    assert spelled(load(text)) == "0100"


def test_several_marks_must_include_the_split():
    with pytest.raises(ValueError, match="no bar or empty column stands after them"):
        load("a,b,,c,,f\n0,1,,0,,1\n1,0,,0,,1")
    with pytest.raises(ValueError, match="outputs first"):
        load("Output,Inputs,\ny,a,b\n0,0,0\n1,0,1\n1,1,0\n0,1,1")


def test_true_rows_without_a_mark_get_a_warning():
    with pytest.warns(UserWarning, match='only the true rows, pass inputs=2 and missing="zero"'):
        assert load("a,b,f\n0,0,1\n1,1,1").function.num_inputs == 1


def test_an_output_before_the_mark():
    text = "F,,A,B\n1,,0,1"
    with pytest.raises(ValueError, match=r'outputs=\["F"\]'):
        load(text, missing="zero")
    assert spelled(load(text, missing="zero", outputs=["F"])) == "0010"

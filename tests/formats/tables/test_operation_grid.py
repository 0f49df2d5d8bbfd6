import io
import json
import random

import numpy as np
import pandas as pd
import pytest

from qiskit_zhegalkin.formats.sources import from_table
from tests.formats.reading import both, load, spelled, values, workbook

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

# a - b mod 3, so that the two variables cannot be swapped unnoticed.
CELLS = [[0, 2, 1], [1, 0, 2], [2, 1, 0]]
EXPECTED = [(a - b) % 3 for b in range(3) for a in range(3)]
ROWS = [["", 0, 1, 2], *([a, *row] for a, row in enumerate(CELLS))]
CSV = ",0,1,2\n0,0,2,1\n1,1,0,2\n2,2,1,0\n"
BOX = random.Random(0).sample(range(256), 256)


@pytest.mark.parametrize(
    "text",
    [
        *(corner + CSV for corner in ("", "-", "*", "⊖", "x", "f", "minus", "a - b", "→")),
        *(CSV.replace(",", mark) for mark in ";\t "),
        "Subtraction mod 3\n\n" + CSV + "\nFrom the lecture",
        "- | 0 1 2\n--+------\n0 | 0 2 1\n1 | 1 0 2\n2 | 2 1 0",
        "| |0|1|2|\n|-|-|-|-|\n|**0**|0|2|1|\n|**1**|1|0|2|\n|**2**|2|1|0|",
        ",2,0,1\n1,2,1,0\n2,0,2,1\n0,1,0,2",
        ",b=0,b=1,b=2\na=0,0,2,1\na=1,1,0,2\na=2,2,1,0",
        "0,2,1\n1,0,2\n2,1,0",
        "021\n102\n210",
        str(np.array(CELLS)),
    ],
)
def test_a_grid_is_refused_until_it_is_named(text):
    assert values(both(text, k=3, layout="grid")) == EXPECTED
    with pytest.raises(ValueError, match='layout="grid"'):
        load(text, ".txt", k=3)


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        [[None, 0, 1, 2], *ROWS[1:]],
        ["021", "102", "210"],
        pd.DataFrame(CELLS),
        pd.read_csv(io.StringIO(CSV)),
        pd.read_csv(io.StringIO(CSV), index_col=0).iloc[::-1],
    ],
)
def test_grids_in_memory(table):
    assert values(from_table(table, k=3, layout="grid")) == EXPECTED
    with pytest.raises(ValueError, match='layout="grid"'):
        from_table(table, k=3)


def test_a_bare_square_in_memory_stays_outputs_with_a_warning():
    for table in CELLS, np.array(CELLS):
        assert values(from_table(table, k=3, layout="grid")) == EXPECTED
        with pytest.warns(UserWarning, match='layout="grid"'):
            assert from_table(table, k=3) == from_table(table, k=3, num_outputs=3)
    nested = {a: dict(enumerate(row)) for a, row in enumerate(CELLS)}
    assert values(from_table(nested, k=3, layout="grid")) == EXPECTED


def test_json_and_workbooks():
    sheet = workbook(a=[["Minus"], [None, 0, 1, 2], *ROWS[1:]])
    for content, suffix in (
        (sheet, ".xlsx"),
        (json.dumps(CELLS), ".json"),
        (json.dumps(ROWS), ".json"),
    ):
        assert values(load(content, suffix, k=3, layout="grid")) == EXPECTED
        with pytest.raises(ValueError, match='layout="grid"'):
            load(content, suffix, k=3)


def test_a_corner_with_both_names_settles_it():
    result = both("a\\b" + CSV, k=3)
    assert (values(result), result.input_names) == (EXPECTED, ("a", "b"))
    karnaugh = both("A\\BC 00 01 11 10\n0 0 1 0 0\n1 0 0 x 0")
    assert (spelled(karnaugh), karnaugh.input_names) == ("0000100x", ("A", "B", "C"))


def test_other_sizes_and_values():
    assert spelled(both("→ T F\nT T F\nF T T", layout="grid")) == "1011"
    for k, size in (13, 13), (2, 4):
        rows = [
            ["", *range(size)],
            *([a, *(a * (b + 1) % 13 for b in range(size))] for a in range(size)),
        ]
        text = "\n".join(",".join(map(str, row)) for row in rows)
        expected = [a * (b + 1) % 13 for b in range(size) for a in range(size)]
        assert values(both(text, k=k, layout="grid")) == expected


def test_the_other_reading_can_be_had():
    assert values(load(CSV, k=3, inputs=1)) == values(load("0,2,1\n1,0,2\n2,1,0", k=3, inputs=1))
    half_adder = pd.DataFrame([[0, 0, 0, 0], [0, 1, 1, 0], [1, 0, 1, 0], [1, 1, 0, 1]])
    assert values(load(half_adder.to_csv())) == values(from_table(half_adder)) == [0, 1, 1, 2]


@pytest.mark.parametrize("layout", [None, "grid"])
@pytest.mark.parametrize(
    ("top", "side", "cell"),
    [
        ("", "", "{}"),
        ("{:x}", "{:x}", "{:02x}"),
        ("{:02x}", "{:x}0", "{:02X}"),
        ("x{:X}", "{:X}x", "{:02x}"),
        ("{}", "{}", "{}"),
    ],
)
def test_an_s_box_is_a_list_of_values_in_rows(top, side, cell, layout):
    lines = [["", *map(top.format, range(16))]]
    lines += [[side.format(j), *map(cell.format, BOX[16 * j : 16 * j + 16])] for j in range(16)]
    for mark in " ", "\t":
        assert values(load("\n".join(map(mark.join, lines)), ".txt", layout=layout)) == BOX


def test_an_s_box_in_memory():
    square = np.reshape(BOX, (16, 16))
    for table in square, square.tolist(), pd.DataFrame(square), str(square):
        assert values(from_table(table)) == BOX
    assert values(load(json.dumps(square.tolist()), ".json")) == BOX


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSV.replace("2,2,1,0\n", ""), "3 rows of 3 values"),
        (CSV.replace("\n2,", "\n1,"), "labelled from 0"),
        (CSV.replace("1,1,0,2", "1,1,,2"), "write - for any value"),
        (CSV.replace("1,1,0,2", "1,1,0,3"), "row 1, column 2 is 3"),
        ("021102210", "3 rows of 3 values"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        load(text, k=3, layout="grid")


def test_a_grid_for_another_k_is_no_list_to_pad():
    with pytest.raises(ValueError, match='k=3 and layout="grid"'):
        load(CSV, missing="zero")

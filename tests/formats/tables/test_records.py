"""Tables with columns in memory, in JSON and in workbooks."""

import json

import numpy as np
import pandas as pd
import pytest

from qiskit_zhegalkin.formats.sources import from_table
from tests.formats.reading import dont_cares, load, values, workbook

HEADER = ["a", "b", "f"]
ROWS = [[1, 1, 0], [0, 0, 0], [1, 0, 1], [0, 1, 0]]
FRAME = pd.DataFrame(ROWS, columns=HEADER)
EXPECTED = [0, 1, 0, 0]


@pytest.mark.parametrize(
    "table",
    [
        *(FRAME.astype(kind) for kind in (int, bool, float, str, "Int8", "boolean", "category")),
        FRAME.sort_values("b"),
        FRAME.reset_index(),
        FRAME.set_index("a"),
        FRAME.set_index(["a", "b"]),
        FRAME.to_dict("list"),
        FRAME.to_dict("records"),
        [HEADER, *ROWS],
    ],
)
def test_named_columns_in_memory(table):
    result = from_table(table)
    assert (values(result), result.input_names, result.output_names) == (
        EXPECTED,
        ("a", "b"),
        ("f",),
    )


def test_an_index_holds_the_inputs():
    series = pd.Series([1, 0, 0, 0], [1, 0, 3, 2])
    with pytest.raises(ValueError, match="index or by their position"):
        from_table(series.to_frame("f"))
    series = series.rename_axis("x")
    for table in series, series.to_frame("f"), FRAME.set_index(["a", "b"])["f"]:
        assert values(from_table(table)) == EXPECTED
    assert values(from_table(pd.DataFrame({"f": [1, 0]}, ["01", "1-"]), missing="zero")) == EXPECTED


def test_bare_rows_are_outputs_unless_inputs_are_given():
    assert values(from_table(ROWS)) == [3, 0, 5, 2]
    assert values(from_table(np.array(ROWS), inputs=2)) == EXPECTED
    assert values(from_table(pd.DataFrame(ROWS))) == EXPECTED


def test_none_is_a_dont_care_but_nan_needs_the_option():
    frame = pd.DataFrame({"a": [0, 1], "f": [None, 1]})
    with pytest.raises(ValueError, match=r"row 0, column 'f'.*missing="):
        from_table(frame)
    assert dont_cares(from_table(frame, missing="dont_care")) == [1, 0]
    assert dont_cares(from_table(pd.DataFrame([[0, None], [1, 1]], dtype=object))) == [1, 0]


@pytest.mark.parametrize(
    "text",
    [
        *(FRAME.to_json(orient=orient) for orient in ("records", "columns", "index", "split")),
        *map(json.dumps, ["0100", EXPECTED, [HEADER, *ROWS], FRAME.to_dict("list"), {"f": "0100"}]),
        '{"0": 0, "1": true, "2": 0, "3": 0}',
        '{"00": 0, "01": 1, "10": 0, "11": 0}',
        '[{"a": 0, "b": "-", "f": 0}, {"f": 1, "b": 0, "a": 1}, {"a": 1, "b": 1, "f": 0}]',
    ],
)
def test_json(text):
    assert values(load(text, ".json")) == EXPECTED


def test_json_names_outputs_and_has_null():
    result = load('{"sum": "0110", "carry": "000x"}', ".json")
    assert (values(result), result.output_names) == ([0, 1, 1, 0], ("sum", "carry"))
    assert dont_cares(load("[0, null]", ".json")) == [0, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps(ROWS), 'inputs=2.*layout="rows"'),
        ('{"a": "0101", "b": "0011", "f": "0100"}', 'inputs=2.*layout="columns"'),
        ('{"0": 0, "0": 1, "1": 0}', "Conflicting"),
        ('{"0": 0, "1": 1, "10": 0, "11": 1}', "decimal number or a string"),
        ('[{"a": 0, "f": 1, "f": 0}]', "'f' comes twice"),
        ('[{"a": 0, "f": 1}, {"a": 1}]', "record 2"),
        ('[{"a": 0, "f": [1]}]', "one value"),
        ('{"a": [0, 1], "f": [1]}', "same length"),
        ("[0,\n1,]", "line 2"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(10),
)
def test_json_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        load(text, ".json")


def test_workbooks():
    rows = [["My table"], [], [None, *HEADER], *([None, *map(bool, row)] for row in ROWS)]
    result = load(workbook(about=[["Read me"]], data=rows), ".xlsx")
    assert (values(result), result.input_names) == (EXPECTED, ("a", "b"))
    assert values(load(workbook(box=[[12, 5, 6, 11]]), ".xlsx")) == [12, 5, 6, 11]
    assert values(load(workbook(p=ROWS, q=[[0, 1], [1, 0]]), ".xlsx", sheet="q")) == [1, 0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(p=ROWS, q=ROWS), 'sheet="p" or sheet="q"'),
        (workbook(p=[HEADER, *ROWS, [1, 1, 1]]), "row 2 and row 6"),
        (workbook(p=[[0, "=1-A1"], [1, 0]]), "row 1 has no saved value"),
        (workbook(), "empty"),
        (workbook(p=ROWS)[:900], "not a readable xlsx"),
    ],
    ids=range(5),
)
def test_workbook_refusals(content, message):
    with pytest.raises(ValueError, match=message):
        load(content, ".xlsx")

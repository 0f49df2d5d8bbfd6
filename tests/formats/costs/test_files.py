import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_zhegalkin import CostOracle

VALUES = [0.5, -1, 0, 2]
ROWS = [[0, 0, 0.5], [0, 1, 0], [1, 0, -1], [1, 1, 2]]
FRAME = pd.DataFrame(ROWS, columns=["a", "b", "cost"])


def table_of(cost):
    return cost.function.table().tolist()


@pytest.fixture
def read(tmp_path):
    def read(text, name="cost.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return CostOracle.from_file(tmp_path / name, **options)

    return read


@pytest.mark.parametrize(
    "table",
    [
        VALUES,
        iter(VALUES),
        np.array(VALUES, complex),
        np.array(VALUES)[:, None],
        ROWS,
        np.array(ROWS),
        {3: 2, 0: 0.5, 1: -1, 2: 0},
        {"00": 0.5, "01": -1, "10": 0, "11": 2},
        {(a, b): f for a, b, f in ROWS},
        FRAME,
        FRAME.set_index(["a", "b"]),
        FRAME.set_index(["a", "b"])["cost"],
        FRAME.to_dict("list"),
        FRAME.to_dict("records"),
        pd.Series(VALUES)[::-1],
        "0.5, -1, 0, 2",
    ],
)
def test_tables_in_memory(table):
    assert table_of(CostOracle.from_truth_table(table)) == VALUES


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_csv(),
        FRAME[["cost", "a", "b"]].assign(note="checked").to_csv(index=False),
        FRAME.to_csv(index=False, header=False),
        FRAME.to_csv(index=False, sep=";", decimal=","),
        FRAME.to_string(index=False),
        "\ufeffMy costs, 2 bits\n\n# a note\nx,y,f\n0,0,5e-1\n0,1,0\n1,0,−1\n1,1,+2\n,,\nDone\n",
        "| a | b | f |\n|--|--|--|\n| 0 | 0 | .5 |\n| 1 | 0 | -1 |\n| 0 | 1 | 0 |\n| 1 | 1 | 2 |",
        "state\tenergy\n00\t0.5\n01\t-1\n10\t0\n11\t2",
        "x,f\n3,2\n2,0\n1,-1\n0,0.5",
        "cost\n0,5\n-1\n0\n2",
        "0.5 -1 0 2",
        str(np.array(VALUES)),
        json.dumps(VALUES),
        json.dumps(dict(enumerate(VALUES))),
        FRAME.to_json(orient="records"),
    ],
)
def test_tables_in_files(read, text):
    assert table_of(read(text, "cost.txt")) == VALUES


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Costs"], [], [None, "a", "b", "cost"], *([None, *row] for row in ROWS)]:
        book.active.append(row)
    book.save(tmp_path / "cost.xlsx")
    cost = CostOracle.from_file(tmp_path / "cost.xlsx")
    assert (table_of(cost), cost.input_names) == (VALUES, ("a", "b"))


def test_options(read):
    assert table_of(CostOracle.from_truth_table(VALUES, bit_order="big")) == [0.5, 0, -1, 2]
    assert table_of(read("s,f\n01,3.5", missing="zero", bit_order="big")) == [0, 0, 3.5, 0]
    assert table_of(read("f,a,note\n1.5,0,low\n2,1,high", inputs="a", outputs="f")) == [1.5, 2]
    assert table_of(read("a,b,f\n0,-,1.5\n1,0,2\n1,1,3")) == [1.5, 2, 1.5, 3]
    cost = read("a,b,f\n" + "".join(f"{a},{b},{a - b / 2}\n" for a in range(4) for b in range(2)))
    assert cost.evaluate({"a": 3, "b": 1}) == 2.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,f\n0,1\n1,nan", "finite number, but the value in line 3"),
        ("a,f\n0,1\n1,1+2j", "real number, but the value in line 3"),
        ("a,f\n0,1\n1,", "line 3"),
        ("a,f\n0,1\n1,2\n2\n3,4", "line 4"),
        ("a,f\n0,1\n1,2\n1,3", "line 3 and line 4"),
        ("a,b,f\n0,0,1\n1,1,2", r'missing 2 of its 4 rows.*missing="zero"\.$'),
        ("a;f\n0;1,234\n1;2", "decimals or thousands"),
        ("a,f\n-1,1\n1,2", "column 'a' has '-1' in line 2"),
        ("s,f\n0,1\n1,2\n10,3\n11,4", "leading zeros"),
        ("1\n2\n3", "4 are needed, but there are 3"),
        ("nothing here", "no row of numbers"),
    ],
)
def test_bad_tables_are_refused_with_the_place(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize("table", [[], [1], [1, np.inf], [1, 1j], [1, None], np.eye(2), {1, 2}, 3])
def test_bad_tables_in_memory_are_refused(table):
    with pytest.raises(ValueError):
        CostOracle.from_truth_table(table)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("c two\np cnf 2 3\n1 2 0 -1\n0\n-1 -1\n", {}, [1, 2, 0, 2]),
        ("p cnf 2 2\n1 -1 0\n0\n%\n0\n", {}, [1, 1, 1, 1]),
        ("p wcnf 2 2\n2.5 1 2 0\n3 -1 0", {}, [2.5, 3, 0, 3]),
        ("p wcnf 2 2 10\n10 1 2 0\n3 -1 0", {}, [10, 3, 0, 3]),
        ("p wcnf 2 2 10\n10 1 2 0\n3 -1 0", {"hard_weight": 5}, [5, 3, 0, 3]),
        ("c new\nh 1 2 0\n3 -1 0\n0 2 0\n", {}, [4, 3, 0, 3]),
        ("h 1 2 0\n3 -1 0", {"hard_weight": 7}, [7, 3, 0, 3]),
    ],
)
def test_clauses_cost_the_weight_that_is_violated(read, text, options, expected):
    for name in "cost.wcnf", "cost":
        assert table_of(read(text, name, **options)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p wcnf 2 2 9\n1 1 0", "promises 2 clauses"),
        ("p wcnf 2 1 9\n1 3 0", "variable 3"),
        ("-1 2 0", "line 1 has '-1'"),
        ("h 1 2 0\n3 -1", "line 2 must end with 0"),
        ("h 99999 0", "limit"),
        ("c nothing", "at least one input"),
    ],
)
def test_bad_clauses_are_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "cost.wcnf")


def test_a_top_that_swamps_the_soft_clauses_is_pointed_out(read):
    with pytest.warns(UserWarning, match="hard_weight=4"):
        read(f"p wcnf 2 2 {2**63}\n{2**63} 1 2 0\n3 -1 0", "cost.wcnf")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*'012,;-."[]{}:h \n\n', "p wcnf ", "1,", "a"]), max_size=24))
def test_any_text_gives_a_cost_or_a_value_error(tmp_path_factory, parts):
    path = tmp_path_factory.getbasetemp() / "any"
    path.write_text("".join(parts))
    try:
        cost = CostOracle.from_file(path)
    except ValueError as error:
        assert str(error)
    else:
        assert np.isfinite(cost.evaluate(0))

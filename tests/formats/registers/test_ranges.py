import pickle
from itertools import product

import numpy as np
import pytest

from qiskit_zhegalkin import BooleanOracle, QuditOracle
from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.formats.registers.layout import Layout
from qiskit_zhegalkin.formats.registers.ranges import restricted

RANGES = [
    (range(-8, 8), 4),
    (range(1, 5), 3),
    (range(3), 2),
    (range(1), 1),
    (range(-1, 0), 1),
    (range(6, 7), 3),
    (range(-5, -1), 4),
    (range(9, -7, -3), 5),
    (range(-20, 45, 7), 7),
    (range(33, 50), 6),
]
PROBLEMS = [
    ("x * x == 9 or y > x", lambda x, y: x * x == 9 or y > x),
    ("not x == y", lambda x, y: x != y),
    ("abs(x) + 7 // y + x % y", lambda x, y: abs(x) + 7 // y + x % y),
    ("(x >> y & 7) + [5, 6, 7][y - 1]", lambda x, y: (x >> y & 7) + [5, 6, 7][y - 1]),
    ("x * y - 2 * x > 0", lambda x, y: x * y / 2 > x),  # It cannot be traced.
]


@pytest.mark.parametrize(("numbers", "width"), RANGES, ids=str)
def test_values_are_pythons_and_zero_at_other_codes(numbers, width):
    registers = {"x": numbers, "y": range(1, 4)}
    for text, f in PROBLEMS:
        expected = [0] * (4 << width)
        for x, y in product(*registers.values()):
            expected[x % 2**width + (y << width)] = f(x, y)
        for oracle in (
            BooleanOracle.from_expression(text, registers=registers),
            BooleanOracle.from_function(f, registers=registers),
        ):
            assert list(oracle.truth_table) == expected
            assert oracle.num_outputs == max(max(expected).bit_length(), 1)


def test_a_sudoku():
    rows = "all(len(set(row)) == 4 for row in g)"
    columns = "all(g[i][j] != g[k][j] for j in range(4) for i in range(4) for k in range(i))"
    registers = {"g": [[range(1, 5)] * 4] * 4}
    oracle = BooleanOracle.from_expression(f"{rows} and {columns}", registers=registers)
    solved = np.array([[1, 2, 3, 4], [3, 4, 1, 2], [2, 1, 4, 3], [4, 3, 2, 1]])
    assert [oracle.evaluate({"g": g}) for g in (solved, solved - 1, solved * 0 + 1)] == [1, 0, 0]
    assert (oracle.num_inputs, oracle.input_names[-1]) == (48, "g[3][3][2]")
    assert pickle.loads(pickle.dumps(oracle.to_phase_oracle())).registers == registers
    assert oracle.control().evaluate({"control": 1, "g": solved.tolist()}) == 1


def test_failures_count_only_within_the_ranges():
    wide = {"a": range(1, 10**12), "b": range(-(10**12), 0)}
    for oracle in (
        BooleanOracle.from_expression("99 % a - b", registers=wide),
        BooleanOracle.from_function(lambda a, b: 99 % a - b, registers=wide),
    ):
        assert oracle.evaluate({"a": 10, "b": -(10**12)}) == 10**12 + 9
        assert oracle.evaluate({"a": 0, "b": -1}) == 0
    with pytest.raises(ValueError, match="it is -2 where x = -2"):
        BooleanOracle.from_expression("x", registers={"x": range(-2, 9, 3)})


def test_any_function_can_be_restricted():
    ones = BooleanOracle.from_truth_table([3] * 8).function
    assert list(restricted(ones, Layout({"x": range(1, 5)})).table()) == [0, 3, 3, 3, 3, 0, 0, 0]


def test_rows_are_those_within_the_ranges():
    layout = Layout({"x": range(-3, 2), "c": [[range(1, 3)], 1]})
    assert sorted(layout.rows()) == [x for x in range(64) if layout.holds(x)]
    assert len({*layout.rows()}) == layout.num_rows == 20
    assert all(layout.encode(layout.decode(x)) == x for x in range(64))


@pytest.mark.parametrize(
    ("width", "message"),
    [(range(4, 1), "is empty"), ((-8, 8), r"range\(-8, 8\)"), ([[2], []], "has"), ({1, 2}, "has")],
)
def test_bad_registers(width, message):
    with pytest.raises(ValueError, match=message):
        Layout({"x": width})


def test_huge_registers_are_refused_before_they_are_walked():
    endless = []
    endless.append(endless)
    for width in endless, [[[1] * 9999] * 9999] * 9999, range(2**10_001):
        with pytest.raises(LimitError):
            Layout({"x": width})


def test_inputs_by_name():
    adder = BooleanOracle.from_expression("a + 2 * b", registers={"a": 2, "b": range(3)})
    assert adder.evaluate({"b": 2, "a": 1}) == 5
    assert BooleanOracle.from_expression("a & ~b").evaluate({"b": False, "a": True}) == 1
    assert QuditOracle.from_polynomial("x0 + 2*x1", k=3).evaluate({"x0": 0, "x1": 2}) == 1
    for x, message in [({"a": 1}, "each of"), ({"a": 1, "b": 4}, "hold 4"), ((1, 2), "by name")]:
        with pytest.raises(ValueError, match=message):
            adder.evaluate(x)

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.formats.costs.callables import read_cost_function
from qiskit_zhegalkin.formats.costs.expression import read_cost_expression
from qiskit_zhegalkin.formats.registers.layout import Layout

CASES = {
    "1.5 * (a != b) - a * c": lambda a, b, c: 1.5 * (a != b) - a * c,
    "(a + b - 2.5) ** 2 / 3": lambda a, b, c: (a + b - 2.5) ** 2 / 3,
    "max(a, 0.7 * b) - abs(c - 1.25)": lambda a, b, c: max(a, 0.7 * b) - abs(c - 1.25),
    "0.1 * a if a > b else -c": lambda a, b, c: 0.1 * a if a > b else -c,
    "[0.5, -1, 2e-3, 7][a & 3] * c": lambda a, b, c: [0.5, -1, 2e-3, 7][a & 3] * c,
    "sum(v / 2 for v in [a, b] if v > c)": lambda a, b, c: sum(v / 2 for v in [a, b] if v > c),
    "a / (b * b + 1) + abs(c) ** 0.5": lambda a, b, c: a / (b * b + 1) + abs(c) ** 0.5,
    "0.5 ** a + 2 ** -1 + (a < 2.5)": lambda a, b, c: 0.5**a + 2**-1 + (a < 2.5),
    "int(0.75 * (a - b)) + a % 1.5": lambda a, b, c: int(0.75 * (a - b)) + a % 1.5,
    "(a * b > c) * (a + c) * (b - c)": lambda a, b, c: (a * b > c) * (a + c) * (b - c),
    "a and 0.25 * b or float(c == 1.0)": lambda a, b, c: (a and 0.25 * b) or float(c == 1.0),
    "2.5": lambda a, b, c: 2.5,
}
REGISTERS = [{"a": 3, "b": 3, "c": 3}, {"a": range(1, 6), "b": range(-3, 3), "c": range(-4, 4)}]


def from_terms(cost):
    rows = np.arange(1 << cost.num_inputs)
    return sum((w * (-1.0) ** np.bitwise_count(rows & p) for p, w in cost.terms().items()), 0.0)


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("text", CASES)
def test_text_and_callable_agree_with_python(text, registers):
    layout, f = Layout(registers), CASES[text]
    expected = np.array([f(**layout.decode(x)) if layout.holds(x) else 0 for x in range(512)])
    for cost, _, _ in read_cost_expression(text, registers), read_cost_function(f, None, registers):
        table = cost.table()
        assert np.allclose(table, expected, rtol=0, atol=1e-12)
        assert np.allclose(from_terms(cost), expected, rtol=0, atol=1e-12)
        assert cost.bounds()[0] <= table.min() <= table.max() <= cost.bounds()[1]
        for threshold in table[77], table[300], 0.3:
            assert np.array_equal(np.asarray(cost.below(threshold).table()), table < threshold)
        assert np.array_equal(cost.negated().table(), -table)


def test_the_square_of_a_wide_sum_is_quadratic():
    text = "0.3 * (sum((i + 1) * x[i] for i in range(40)) - 17.5) ** 2"
    stated = read_cost_expression(text, {"x": [1] * 40}).function
    traced = read_cost_function(
        lambda x: 0.3 * (sum((i + 1) * x[i] for i in range(40)) - 17.5) ** 2, None, {"x": [1] * 40}
    ).function
    assert stated.terms() == traced.terms()
    assert len(stated.terms()) == 1 + 40 + 40 * 39 // 2
    for i, j in itertools.combinations(range(0, 40, 7), 2):
        assert math.isclose(stated.terms()[1 << i | 1 << j], 0.15 * (i + 1) * (j + 1))


def test_terms_that_cancel_leave_nothing():
    cost = read_cost_expression("0.1 * a * b + 0.2 * b * a - 0.3 * a * b + a", {"a": 1, "b": 9})
    assert cost.function.terms() == {0: 0.5, 1: -0.5}


def test_a_cost_too_wide_to_expand_is_still_evaluated_and_compared():
    cost = read_cost_expression("abs(a - b) / 2", {"a": 24, "b": 24}).function
    assert cost.evaluate(3 | 10 << 24) == 3.5
    assert [cost.below(t).evaluate(3 | 10 << 24) for t in (3.5, 3.6)] == [0, 1]
    with pytest.raises(LimitError, match="limit is"):
        cost.terms()


def test_a_callable_that_compares_floats_keeps_pythons_rounding():
    cost = read_cost_function(lambda a: 0.1 * a == 0.3, None, {"a": 10}).function
    assert not cost.table().any()
    assert read_cost_expression("0.1 * a == 0.3", {"a": 10}).function.evaluate(3) == 1
    with pytest.raises(LimitError, match="compares or rounds a float"):
        read_cost_function(lambda a: 0.1 * a == 0.3, None, {"a": 30})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 / a", "division by zero where a = 0"),
        ("(a - 1) ** 0.5", "no finite real where a = 0"),
        ("1j * a", "real number"),
        ("1e999 * a", "finite"),
        ("1e308 * a * a", "finite"),
        ("0.5 * a & 1", "whole number"),
        ("[1, 2][a / 2]", "whole number"),
        ("[a, a]", "one number"),
    ],
)
def test_bad_text_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        read_cost_expression(text, {"a": 2})


@pytest.mark.parametrize("width", [2, 30])
@pytest.mark.parametrize(
    ("value", "message"), [(math.nan, "finite"), (1j, "complex"), (None, "real number")]
)
def test_a_bad_value_of_a_callable_is_placed(value, message, width):
    with pytest.raises(ValueError, match=f"{message}.*a = 0|a = 0.*{message}"):
        read_cost_function(lambda a: a or value, None, {"a": width})


def test_a_wide_callable_may_index_floats_and_convert_to_them():
    rows = [[0.0, 0.5], [1.25, -2.0]]
    array = np.array(rows)

    def f(x):
        return sum(
            rows[x[i]][x[i - 1]] * array[x[i], 1] + float(x[i] > x[i - 2]) for i in range(40)
        )

    cost = read_cost_function(f, None, {"x": [1] * 40}).function
    assert max(parity.bit_count() for parity in cost.terms()) == 2
    row = 0x9E3779B97F
    assert cost.evaluate(row) == f([row >> j & 1 for j in range(40)])


def _combined(parts):
    """Pair text with what it means. The constants are exact in floats, so Python is a reference."""
    forms = {
        "({} + {})": lambda x, y, z: x + y,
        "({} - {})": lambda x, y, z: x - y,
        "({} * {})": lambda x, y, z: x * y,
        "({} / 4 + {} ** 2)": lambda x, y, z: x / 4 + y**2,
        "max({}, {})": lambda x, y, z: max(x, y),
        "min({}, abs({}))": lambda x, y, z: min(x, abs(y)),
        "({} < {})": lambda x, y, z: x < y,
        "({} == {})": lambda x, y, z: x == y,
        "({} if {} else {})": lambda x, y, z: x if y else z,
        "({} // 1.5 + {} % 3)": lambda x, y, z: x // 1.5 + y % 3,
        "sum([{}, {}, {}])": lambda x, y, z: x + y + z,
    }

    def combine(form, *items):
        texts, functions = zip(*items, strict=True)
        return form.format(*texts), lambda **v: forms[form](*(f(**v) for f in functions))

    return st.builds(combine, st.sampled_from(list(forms)), parts, parts, parts)


LEAVES = [(name, lambda key=name, **values: values[key]) for name in "abc"]
LEAVES += [(f"({value})", lambda value=value, **_: value) for value in (0, 3, -0.5, 1.25)]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.recursive(st.sampled_from(LEAVES), _combined, max_leaves=12))
def test_random_expressions_agree_with_python(case):
    text, f = case
    layout = Layout(registers := {"a": range(1, 6), "b": range(-2, 2), "c": 1})
    expected = [f(**layout.decode(x)) if layout.holds(x) else 0 for x in range(64)]
    cost = read_cost_expression(text, registers).function
    assert np.allclose(cost.table(), expected)
    assert np.allclose(from_terms(cost), expected)
    assert np.array_equal(np.asarray(cost.below(1).table()), cost.table() < 1)

"""Registers as numbers, in every algorithm's result."""

import json

import pytest

from qiskit_zhegalkin import (
    BooleanOracle,
    deutsch_jozsa_circuit,
    evaluation_circuit,
    grover_circuit,
    submit,
)
from tests.algorithms.test_results import decoded

pytestmark = pytest.mark.filterwarnings("error")

# Jobs at IBM hold records like this for good. The graph is x0 AND NOT (x1 XOR x21).
GROVER_V2 = """{"version": 2, "algorithm": "grover", "num_inputs": 22, "iterations": 1,
    "input_registers": [["n", 20], ["bit", [1, 1]]], "prepared": 0.25, "guess": 0.25, "ideal": 1.0,
    "solutions": {"graph": "eJzTYWBgYAFiJiDWB2IDIAYABhQAkg=="}}"""


def test_grover_version_2():
    result = decoded(GROVER_V2, {f"10{7:020b}": 3, f"00{7:020b}": 2, f"01{5:020b}": 1})
    assert [each.variables for each in result.solutions] == [
        {"n": 7, "bit": [0, 1]},
        {"n": 5, "bit": [1, 0]},
    ]
    assert str(result).splitlines()[3].split()[:3] == ["n", "bit[0]", "bit[1]"]


def test_factoring():
    oracle = BooleanOracle.from_expression("a * b == 39203 and a <= b", registers={"a": 8, "b": 8})
    result = submit(grover_circuit(oracle), seed=1).result()
    assert (result.solutions[0].variables, result.iterations) == ({"a": 197, "b": 199}, 201)
    assert result.success > 0.999
    lines = str(result).splitlines()
    assert lines[0] == "Solution: a = 197, b = 199"
    assert (lines[3].split()[:2], lines[4].split()[:2]) == (["a", "b"], ["197", "199"])
    assert json.loads(json.dumps(result.to_dict()))["solutions"] == [{"a": 197, "b": 199}]
    (ax,) = result.plot().axes
    assert "197, 199" in [label.get_text() for label in ax.get_xticklabels()]
    assert ax.get_xlabel() == "a, b"


def test_an_array_of_registers_is_a_list():
    def ascending(c):
        return c[0] < c[1] < c[2] < 3

    circuit = grover_circuit(BooleanOracle.from_function(ascending, registers={"c": [2] * 3}))
    assert submit(circuit, seed=1).result().solutions[0].variables == {"c": [0, 1, 2]}


def test_a_record_takes_the_oldest_version_that_holds_it():
    oracles = [
        BooleanOracle.from_expression("a & b"),
        BooleanOracle.from_expression("a == 3", registers={"a": 2}),
    ]
    assert [grover_circuit(each).metadata["zhegalkin"]["version"] for each in oracles] == [1, 2]


def test_a_value_needs_no_table():
    product = BooleanOracle.from_expression("a * b", registers={"a": 4, "b": 4})
    found = submit(grover_circuit(product, value=143), seed=1).result().solutions
    assert sorted(tuple(each.variables.values()) for each in found) == [(11, 13), (13, 11)]
    wide = BooleanOracle.from_expression("a * b", registers={"a": 20, "b": 20})
    circuit = grover_circuit(wide, value=1009 * 1013, iterations=1)
    marker = circuit.data[40].operation
    assert [marker.evaluate(a + (1013 << 20)) for a in (1008, 1009, 1010)] == [0, 1, 0]


def test_evaluation_by_name_of_a_function_without_a_table():
    product = BooleanOracle.from_expression("a * b", registers={"a": 20, "b": 20})
    circuit = evaluation_circuit(product, inputs=[{"a": 1009, "b": 1013}, 3 + (5 << 20)])
    result = submit(circuit, shots=2).result()
    assert [(row.variables, row.measured) for row in result.rows] == [
        ({"a": 1009, "b": 1013}, {"y": 1009 * 1013}),
        ({"a": 3, "b": 5}, {"y": 15}),
    ]
    assert str(result).splitlines()[4].split() == ["1009", "1013", "|", "1022117", "100.0%"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"a": 1}, r"registers, \['a', 'c'\], but received \['a'\]"),
        ({"a": 4, "c": [0, 0]}, "a has 2 bits, and cannot hold 4"),
        ({"a": 1.0, "c": [0, 0]}, "cannot hold 1.0"),
        ({"a": 1, "c": 1}, "cannot hold 1"),
        ({"a": 1, "c": [0, -1]}, r"cannot hold \[0, -1\]"),
    ],
)
def test_inputs_that_do_not_fit_their_registers(given, message):
    oracle = BooleanOracle.from_expression("a + c[1]", registers={"a": 2, "c": [1, 1]})
    with pytest.raises(ValueError, match=message):
        evaluation_circuit(oracle, inputs=given)


def test_deutsch_jozsa():
    parity = BooleanOracle.from_expression("(a >> 2 ^ a ^ b >> 1) & 1", registers={"a": 3, "b": 2})
    result = submit(deutsch_jozsa_circuit(parity), shots=5).result()
    assert (result.hidden_digits, result.hidden_string) == ({"a": 5, "b": 2}, "10101")
    assert "Hidden string: a = 5, b = 2" in str(result)
    carry = BooleanOracle.from_expression("(a + b) >> 6 & 1", registers={"a": 7, "b": 7})
    assert submit(deutsch_jozsa_circuit(carry), shots=50).result().zero_share == 0
    wide = BooleanOracle.from_expression("(a + b) >> 19 & 1", registers={"a": 20, "b": 20})
    with pytest.raises(ValueError, match=r"simulate Deutsch-Jozsa.*40, and the limit is 22"):
        submit(deutsch_jozsa_circuit(wide))


# Jobs at IBM hold records like this for good too.
RANGES_V3 = """{"version": 3, "algorithm": "grover", "num_inputs": 8, "iterations": 1,
    "input_registers": [["x", "range(-4, 4)"], ["g", [["range(1, 7, 2)"], [2]]]]}"""


def test_ranges_version_3():
    result = decoded(RANGES_V3, {"10011101": 3, "00010011": 2})
    assert [each.variables for each in result.outcomes] == [
        {"x": -3, "g": [[3], [2]]},
        {"x": 3, "g": [[2], [0]]},
    ]
    heading, first, second = str(result).splitlines()[2:5]
    assert heading.split()[:3] == ["x", "g[0][0]", "g[1][0]"]
    assert ("out of range" in first, "out of range" in second) == (False, True)


def test_search_and_evaluation_on_ranges():
    oracle = BooleanOracle.from_expression("x * x == 9", registers={"x": range(-8, 8)})
    circuit = grover_circuit(oracle)
    assert circuit.metadata["zhegalkin"]["input_registers"] == [["x", "range(-8, 8)"]]
    assert circuit.metadata["zhegalkin"]["version"] == 3
    assert {each.variables["x"] for each in submit(circuit, seed=1).result().solutions} == {-3, 3}
    oracle = BooleanOracle.from_expression("x * x", registers={"x": range(-2, 1)})
    rows = submit(evaluation_circuit(oracle), seed=1).result().rows
    assert [(row.variables["x"], row.measured["y"]) for row in rows] == [(-2, 4), (-1, 1), (0, 0)]

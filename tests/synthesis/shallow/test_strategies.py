"""Depth through the public interface, for every kind of oracle."""

import random

import pytest
from qiskit import transpile
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator
from qiskit.synthesis import synth_mcx_2_clean_kg24

from qiskit_zhegalkin import BooleanOracle, CostOracle, PermutationOracle, QuditOracle, verify
from tests.synthesis.graphs import assert_oracle


def figures(circuit):
    """Count the two-qubit depth and gates as Qiskit does."""
    flat = transpile(
        circuit, basis_gates=["cx", "u"], optimization_level=0, qubits_initially_zero=False
    )
    return flat.depth(lambda gate: len(gate.qubits) == 2), flat.num_nonlocal_gates()


def stated(text, **registers):
    return BooleanOracle.from_expression(text, registers=registers)


def shallow(oracle, num_ancillas, method="auto", **options):
    circuit = oracle.synthesize(
        method, num_ancillas=num_ancillas, metric="depth", optimization_level=0, **options
    )
    assert circuit.num_qubits <= oracle.num_qubits + num_ancillas
    return circuit


@pytest.mark.parametrize("size", [10, 17, 45])
def test_by_default_a_long_and_is_no_deeper_or_larger_than_qiskits(size):
    oracle = stated(f"x == {random.Random(size).getrandbits(size)}", x=size)
    circuit = oracle.synthesize(num_ancillas=2, optimization_level=0)
    (depth, gates), rival = figures(circuit), figures(synth_mcx_2_clean_kg24(size))
    assert depth <= rival[0] and gates <= rival[1]


@pytest.mark.parametrize(
    ("text", "num_ancillas", "most"),
    [("a < b", 40, 37), ("a + b", 44, 57), ("a == b", 1, 62), ("max(a, b)", 99, 57)],
)
def test_arithmetic_is_exact_and_logarithmic(text, num_ancillas, most):
    oracle = stated(text, a=24, b=24)
    circuit = shallow(oracle, num_ancillas, "xag")
    assert figures(circuit)[0] <= most
    # The plain simulator holds every branch of a layer of Toffoli gates, so it gets fewer bits.
    oracle, a = stated(text, a=9, b=9), 0x179
    rows = [a | b << 9 for b in (a, a ^ 1, a ^ 1 << 5, a ^ 511, 512 - a)]
    circuit = shallow(oracle, num_ancillas, "xag")
    assert_oracle(circuit, oracle.evaluate, (18, oracle.num_outputs), rows)


def test_by_default_a_comparator_is_as_shallow_as_its_gates_allow():
    circuit = stated("a < b", a=20, b=20).synthesize(num_ancillas=1, optimization_level=0)
    depth, gates = figures(circuit)
    assert gates <= 10 * 20 and depth <= 4.5 * 20


def small_oracles():
    rng = random.Random(1)
    table = BooleanOracle.from_truth_table([rng.getrandbits(2) for _ in range(32)], num_outputs=2)
    yield table
    yield stated("x % 5 == 1", x=6).to_phase_oracle()
    yield QuditOracle.from_truth_table([rng.randrange(3) for _ in range(27)], k=3)
    yield PermutationOracle.from_truth_table(rng.sample(range(32), 32))
    yield CostOracle.from_truth_table([rng.random() for _ in range(64)])


@pytest.mark.parametrize(
    ("oracle", "num_ancillas"), [*zip(small_oracles(), [6, 0, 0, 0, 6], strict=True)]
)
def test_every_kind_is_exact_and_shallower_than_by_default(oracle, num_ancillas):
    circuit = shallow(oracle, num_ancillas)
    default = oracle.synthesize(num_ancillas=num_ancillas, optimization_level=0)
    assert figures(circuit)[0] < figures(default)[0]
    assert verify(oracle, circuit)


def test_a_cost_layer_takes_two_layers_for_each_colour_of_its_edges():
    ring = CostOracle.from_expression(
        "sum(x[j] != x[(j + 1) % 8] for j in range(8))",
        registers={"x": [1] * 8},
        angle=Parameter("γ"),
    )
    circuit, default = shallow(ring, 0), ring.synthesize(optimization_level=0)
    assert figures(circuit)[0] == 4
    assert Operator(circuit.assign_parameters([0.3])) == Operator(default.assign_parameters([0.3]))


@pytest.mark.parametrize("table", [[0], [1], [0, 1], [1, 1, 1, 1], [3, 3, 0, 0], [0, 0, 0, 3]])
@pytest.mark.parametrize("method", ["auto", "esop", "xag", "anf", "spectral"])
def test_constants_and_repeated_outputs(table, method):
    oracle = BooleanOracle.from_truth_table(table)
    circuit = shallow(oracle, 3, method)
    assert_oracle(circuit, table.__getitem__, (oracle.num_inputs, oracle.num_outputs))

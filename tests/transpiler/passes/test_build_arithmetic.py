"""Qiskit's arithmetic and logic gates through the passes."""

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import library as gates
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler.passes import HLSConfig

from qiskit_zhegalkin import BooleanOracle, CollectOracles, verify
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.transpiler.init_plugin import oracle_passes
from tests.library.round_trips import in_circuit
from tests.transpiler.circuits import compiled, cx_count, names


def prepared(gate, num_inputs, num_spare=0):
    circuit = QuantumCircuit(gate.num_qubits + num_spare)
    for qubit in range(num_inputs):
        circuit.ry(1 + qubit / 7, qubit)
    circuit.append(gate, range(gate.num_qubits))
    return circuit


@pytest.mark.parametrize("geq", [True, False])
@pytest.mark.parametrize("value", [-1, 0, 1, 2.5, 4, 7, 8, 9])
def test_a_comparator_is_an_oracle(value, geq):
    gate = gates.IntegerComparatorGate(3, value, geq)
    (step,) = CollectOracles()(in_circuit(gate)).data
    assert isinstance(step.operation, BooleanOracle) and Operator(step.operation) == Operator(gate)


def test_a_comparator_gets_cheap():
    circuit = in_circuit(gates.IntegerComparatorGate(5, 11))
    assert cx_count(circuit, init_method="zhegalkin", hls_config=None) <= 53


def test_a_wide_comparator_takes_the_spare_qubits():
    circuit = prepared(gates.IntegerComparatorGate(32, 0x9E3779B9), 0, 30)
    result = compiled(circuit, init_method="zhegalkin", qubits_initially_zero=True)
    reference = BooleanOracle.from_expression("a >= 0x9E3779B9", registers={"a": 32})
    assert result.count_ops()["cx"] <= 6 * 32 and verify(reference, result, clean_outputs=True)


@pytest.mark.parametrize(
    "gate", [gates.AndGate(4, [1, -1, 1, 1]), gates.OrGate(4), gates.InnerProductGate(2)]
)
def test_logic_gates_are_opened(gate):
    assert CollectOracles()(in_circuit(gate, gate)).size() == 0


@pytest.mark.parametrize("kind", [gates.ModularAdderGate, gates.HalfAdderGate, gates.FullAdderGate])
def test_adders_inside_a_custom_gate_get_cheaper(kind):
    circuit = in_circuit(in_circuit(kind(3)).to_gate())
    assert Operator(oracle_passes(False).run(circuit)) == Operator(circuit)
    assert cx_count(circuit, init_method="zhegalkin") < 0.8 * cx_count(circuit)


@pytest.mark.parametrize(
    ("gate", "num_inputs", "num_spare"),
    [
        (gates.MultiplierGate(2), 4, 0),
        (gates.MultiplierGate(3, 4), 6, 1),
        (gates.WeightedSumGate(4, [1, 2, 0, 3]), 4, 3),
        (gates.QuadraticFormGate(3, [[1, 2, 0], [-1, 0, 1], [0, 1, 0]], [0, -1, 2], -3), 3, 0),
    ],
)
def test_values_written_to_zeros_get_cheaper(gate, num_inputs, num_spare):
    circuit = prepared(gate, num_inputs, num_spare)
    options = {"qubits_initially_zero": True, "optimization_level": 1}
    ours, theirs = (compiled(circuit, init_method=m, **options) for m in ("zhegalkin", None))
    assert Statevector(ours) == Statevector(theirs)
    assert ours.count_ops()["cx"] < 0.7 * theirs.count_ops()["cx"]


def test_a_weighted_sum_needs_no_ancillas():
    circuit = prepared(gates.WeightedSumGate(3), 3)
    result = compiled(circuit, init_method="zhegalkin", qubits_initially_zero=True)
    expected = prepared(BooleanOracle.from_function(int.bit_count, 3, 2), 3)
    assert Statevector(result) == Statevector(expected)


def test_what_is_no_oracle_is_left():
    busy = prepared(gates.MultiplierGate(2), 5)
    fractional = prepared(gates.QuadraticFormGate(2, linear=[0.5, 1]), 2)
    for circuit in busy, fractional:
        assert names(oracle_passes().run(circuit)) == names(circuit)


def test_a_method_that_the_user_names_is_kept():
    circuit = in_circuit(gates.ModularAdderGate(2), gates.IntegerComparatorGate(3, 3))
    config = HLSConfig(ModularAdder=["qft_d00"], IntComp=["noaux"])
    assert names(oracle_passes(hls_config=config).run(circuit)) == names(circuit)


def test_a_wide_sum_is_built_on_the_spare_qubits():
    circuit = prepared(gates.WeightedSumGate(14), 14, 14)
    built = oracle_passes().run(circuit)
    built.data = [step for step in built.data if step not in circuit.data]
    reference = BooleanOracle.from_expression("a.bit_count()", registers={"a": 14})
    assert two_qubit_cost(built) < 200
    assert verify(reference, built, clean_outputs=True, check="sampling")

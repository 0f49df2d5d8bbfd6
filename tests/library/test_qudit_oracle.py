import copy
import io
import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, qpy, transpile
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag

from qiskit_zhegalkin import (
    BooleanOracle,
    BooleanPhaseOracle,
    QuditFourierGate,
    QuditOracle,
    QuditPhaseOracle,
    ShiftGate,
    TruthTable,
    ZhegalkinPolynomial,
)
from tests.synthesis.qudit.reference import assert_implements

TABLE = [0, 0, 2, 0, 1, 0, 2, 0, 0]
GATES = [
    QuditOracle.from_truth_table([1, 0, 2], k=3),
    QuditOracle.from_truth_table([1, 1, 2], k=3),
    QuditPhaseOracle.from_polynomial("x0*x1^2 + 1", k=3),
]


def holding(*gates):
    circuit = QuantumCircuit(gates[0].num_qubits)
    for gate in gates:
        circuit.append(gate, circuit.qubits)
    return circuit


def test_every_source_gives_the_same_gate(tmp_path):
    oracle = QuditOracle.from_truth_table(TABLE, k=3)
    path = tmp_path / "table.csv"
    path.write_text("a,b,f\n" + "".join(f"{i % 3},{i // 3},{v}\n" for i, v in enumerate(TABLE)))
    assert oracle == QuditOracle.from_file(path, k=3)
    assert oracle == QuditOracle.from_function(TABLE.__getitem__, 2, k=3)
    assert oracle == QuditOracle.from_polynomial(str(oracle.polynomials[0]), k=3)
    assert oracle != QuditOracle.from_truth_table(TABLE, k=3, unused_codes="free")
    assert oracle.to_phase_oracle() == QuditPhaseOracle.from_truth_table(TABLE, k=3) != oracle


def test_k_comes_from_a_table_or_polynomial():
    five = QuditOracle.from_polynomial(ZhegalkinPolynomial.from_string("x0", k=5))
    assert five.k == 5 and five == QuditOracle.from_truth_table(TruthTable(range(5), k=5))


def test_two_values_give_the_boolean_gates():
    assert QuditOracle.from_truth_table("0110", k=2) == BooleanOracle.from_truth_table("0110")
    assert isinstance(QuditPhaseOracle.from_polynomial("x0", k=2), BooleanPhaseOracle)


def test_block_matrix_is_made_of_shifts():
    blocks = [np.roll(np.eye(3), value, axis=0) for value in TABLE]
    assert np.array_equal(QuditOracle.from_truth_table(TABLE).block_matrix(), block_diag(*blocks))


@pytest.mark.parametrize("gate", GATES[1:])
def test_manners(gate):
    matrix = Operator(gate)
    assert Operator(gate.definition) == matrix
    assert Operator(gate.inverse()) == matrix.adjoint() == Operator(gate.power(5))
    assert gate == gate.copy() == copy.deepcopy(gate) == pickle.loads(pickle.dumps(gate))
    assert_implements(transpile(holding(gate), basis_gates=["cx", "u"], optimization_level=0), gate)


def test_free_codes_carry_over():
    oracle = QuditOracle.from_polynomial(["x0", "x0^2"], unused_codes="free")
    derived = [oracle.inverse(), oracle.power(2), oracle.copy(), oracle.to_phase_oracle(output=1)]
    assert {gate.unused_codes for gate in derived} == {"free"}
    with pytest.raises(ValueError, match="'keep' or 'free'"):
        QuditOracle.from_truth_table(TABLE, unused_codes="zero")


@pytest.mark.parametrize("gate", GATES[1:])
@pytest.mark.parametrize(("num_controls", "state"), [(1, 1), (1, 0), (3, 5)])
def test_control(gate, num_controls, state):
    on = np.diag(np.arange(1 << num_controls) == state)
    expected = np.kron(gate.to_matrix(), on) + np.kron(np.eye(16), np.eye(len(on)) - on)
    controlled = gate.control(num_controls, ctrl_state=state)
    assert Operator(controlled) == Operator(expected) == Operator(controlled.inverse()).adjoint()
    compiled = transpile(holding(controlled), basis_gates=["cx", "u"], qubits_initially_zero=False)
    assert Operator(compiled) == Operator(expected)


def through_qpy(circuit):
    file = io.BytesIO()
    qpy.dump(circuit, file)
    return qpy.load(io.BytesIO(file.getvalue()))[0]


@pytest.mark.parametrize(
    "round_trip",
    [
        through_qpy,
        lambda circuit: QuantumCircuit.from_qasm_str(qasm2.dumps(circuit)),
        lambda circuit: qasm3.loads(qasm3.dumps(circuit)),
    ],
)
def test_round_trips_keep_gates_apart_and_phases_intact(round_trip):
    controlled = holding(*(gate.control(1, ctrl_state=j % 2) for j, gate in enumerate(GATES[1:])))
    digit = holding(ShiftGate(3, 0.5), ShiftGate(3, 2), QuditFourierGate(3), ShiftGate(3, 0.25))
    for circuit in (holding(*GATES), controlled, digit, digit.inverse()):
        assert Operator(round_trip(circuit)) == Operator(circuit)

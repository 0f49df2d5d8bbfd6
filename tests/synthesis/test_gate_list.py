from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit.library import ZGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

from qiskit_zhegalkin.synthesis.gate_list import EIGHTH, Op, inverse, simplify
from qiskit_zhegalkin.synthesis.lowering import append_ops

WIDTHS = {"h": 1, "x": 1, "y": 1, "z": 1, "p": 1, "rx": 1, "ry": 1, "cx": 2, "cy": 2, "cz": 2}


@st.composite
def any_op(draw):
    name = draw(st.sampled_from([*WIDTHS, "mcz"]))
    qubits = draw(st.sampled_from([(0, 1, 2, 3), (1, 0, 2, 3), (2, 1, 3, 0)]))
    eighths = draw(st.sampled_from([-3, -1, 0.5, 1, 2])) if name in ("p", "rx", "ry") else 0
    return Op(name, qubits[: WIDTHS.get(name) or draw(st.integers(3, 4))], eighths * EIGHTH)


def reference(ops):
    circuit = QuantumCircuit(4)
    for name, qubits, angle in ops:
        if name == "mcz":
            circuit.append(ZGate().control(len(qubits) - 1, annotated=True), qubits)
        else:
            gate = get_standard_gate_name_mapping()[name]
            circuit.append(type(gate)(angle) if angle else gate, qubits)
    return Operator(circuit)


@settings(max_examples=50)
@given(st.lists(any_op(), min_size=8, max_size=25))
def test_simplifying_and_lowering_keep_the_unitary(ops):
    circuit = QuantumCircuit(4)
    append_ops(circuit, simplify(ops), clifford_t=False)
    assert Operator(circuit) == reference(ops)


@given(st.lists(any_op().filter(lambda op: op.name not in ("cy", "cz")), max_size=20))
def test_gates_cancel_with_their_inverses(ops):
    assert simplify(ops + inverse(ops)) == []


def test_cx_gates_cancel_only_across_commuting_gates():
    cx = Op("cx", (0, 1))
    across = [Op("rz", (0,), 0.1), Op("cx", (2, 1)), Op("cx", (0, 2))]
    blocking = [Op("rz", (1,), 0.1), Op("h", (0,)), Op("cx", (1, 2)), Op("cx", (2, 0))]
    assert [len(simplify([cx, op, cx])) for op in across + blocking] == [1] * 3 + [3] * 4

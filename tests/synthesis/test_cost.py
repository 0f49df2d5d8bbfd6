import math

import pytest
from qiskit import QuantumCircuit, transpile

from qiskit_zhegalkin.synthesis.cost import ROTATION_T_COST, t_cost, two_qubit_cost


@pytest.mark.parametrize(("controls", "idle"), [(3, 0), (6, 0), (6, 1), (6, 9)])
def test_two_qubit_cost_is_what_transpile_gives(controls, idle):
    circuit = QuantumCircuit(controls + 1 + idle)
    circuit.mcx(list(range(controls)), controls, ctrl_state=1)
    circuit.ccz(0, 1, 2, ctrl_state=2)
    circuit.rccx(0, 1, 2)
    circuit.cp(0.3, 0, 1)
    circuit.swap(1, 2)
    plain = transpile(
        circuit, basis_gates=["cx", "u"], optimization_level=0, qubits_initially_zero=False
    )
    assert two_qubit_cost(circuit) == plain.count_ops()["cx"]


def test_t_cost_tells_clifford_t_and_finer_rotations_apart():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2, ctrl_state=0)
    circuit.rz(math.pi / 2, 0)
    circuit.ry(-3 * math.pi / 4, 0)
    circuit.p(math.pi / 8, 0)
    assert t_cost(circuit) == 7 + 0 + 1 + ROTATION_T_COST

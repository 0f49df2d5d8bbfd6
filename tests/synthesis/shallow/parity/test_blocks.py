"""Parity networks found in finished circuits."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator

from qiskit_zhegalkin.synthesis.cost import two_qubit_depth
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.shallow.parity.blocks import relaid
from qiskit_zhegalkin.synthesis.shallow.reordering import reordered
from tests.synthesis.shallow.test_reordering import random_circuit


@pytest.mark.parametrize("seed", range(8))
def test_the_unitary_stays_and_ancillas_return_to_zero(seed):
    kinds = ["cx"] * 30 + ["cz", "cy", "rz", "p", "t", "s", "h"]
    circuit = random_circuit(seed, 5, 90, kinds)
    other = relaid(circuit, Options(seed % 3, effort=0))
    assert other is not circuit
    assert other.num_ancillas == other.num_qubits - 5 <= seed % 3
    assert np.allclose(Operator(other).data[:32, :32], Operator(circuit).data)


def test_symbolic_angles_are_kept():
    circuit, angle = QuantumCircuit(6), Parameter("γ")
    for qubit in range(5):
        circuit.cx(qubit, qubit + 1)
        circuit.rz(qubit * angle, qubit + 1)
        circuit.cx(qubit, qubit + 1)
    other = reordered(relaid(circuit, Options()))
    assert two_qubit_depth(other) == 4
    assert Operator(other.assign_parameters([0.7])) == Operator(circuit.assign_parameters([0.7]))

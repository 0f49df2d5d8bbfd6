import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import SXGate
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag, expm

from qiskit_zhegalkin import ShiftGate


@pytest.mark.parametrize("amount", [0.5, 1, 2, -0.3, 4.25])
def test_the_generator_is_the_papers(amount):
    generator = 1j / np.sqrt(3) * np.array([[0, -1, 1], [1, 0, -1], [-1, 1, 0]])
    expected = block_diag(expm(-2j * np.pi * amount / 3 * generator), 1)
    np.testing.assert_allclose(ShiftGate(3, amount).to_matrix(), expected, atol=1e-12)


def test_half_a_shift():
    np.testing.assert_allclose(ShiftGate(3, 0.5).to_matrix()[:, 0], [2 / 3, 2 / 3, -1 / 3, 0])
    assert Operator(ShiftGate(2, 0.5)) == Operator(SXGate())


@pytest.mark.parametrize("k", [2, 3, 5, 7, 13, 29])
@pytest.mark.parametrize("amount", [0, 1, -1, 10**20 + 1, 0.7])
def test_definition_inverse_and_power(k, amount):
    gate = ShiftGate(k, amount)
    assert Operator(gate.definition) == Operator(gate) == Operator(gate.inverse()).adjoint()
    assert Operator(gate.power(3)) == Operator(gate).power(3)
    if isinstance(amount, int):
        images = [(y + amount) % k if y < k else y for y in range(1 << gate.num_qubits)]
        assert np.array_equal(gate.to_matrix(), np.eye(len(images))[:, images])


def test_the_amount_may_be_a_parameter():
    circuit = QuantumCircuit(3)
    circuit.append(ShiftGate(5, Parameter("t")), range(3))
    for unbound in (circuit, transpile(circuit, basis_gates=["cx", "u"], optimization_level=1)):
        assert Operator(unbound.assign_parameters([0.4])) == Operator(ShiftGate(5, 0.4))


def test_equality_and_refusals():
    assert ShiftGate(7, 1) != ShiftGate(5, 1) == ShiftGate(5, 1.0) != ShiftGate(5, 2)
    for k, amount in [(6, 1), (3, float("nan")), (3, 1j), (3, "1")]:
        with pytest.raises(ValueError, match=r"prime|real number"):
            ShiftGate(k, amount)

import numpy as np
import pytest
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag, dft

from qiskit_zhegalkin import QuditFourierGate


@pytest.mark.parametrize("k", [2, 3, 5, 7, 11, 17])
def test_matrix_definition_and_inverse(k):
    gate = QuditFourierGate(k)
    expected = block_diag(dft(k, "sqrtn").conj(), np.eye((1 << gate.num_qubits) - k))
    for operation, matrix in ((gate, expected), (gate.inverse(), expected.conj())):
        np.testing.assert_allclose(operation.to_matrix(), matrix, atol=1e-12)
        np.testing.assert_allclose(Operator(operation.definition).data, matrix, atol=1e-10)
    assert gate.inverse().inverse() == gate
    assert (gate.inverse() == gate) == (k == 2)

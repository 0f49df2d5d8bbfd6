import numpy as np
import pytest
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector

from qiskit_zhegalkin.simulation import dense, matrix_product
from qiskit_zhegalkin.simulation.program import read_circuit
from qiskit_zhegalkin.verification import by_cases


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "observe",
    [matrix_product.observe, dense.observe, lambda *run: by_cases.observe(*run, atol=1e-6)],
)
def test_single_state_simulators_match_qiskit(observe, seed):
    circuit = random_circuit(6, 5, max_operands=3, seed=seed)
    program = read_circuit(circuit, 6, keep_controls=observe is not matrix_product.observe)
    expected = Statevector.from_int(seed * 7, 64).evolve(circuit).data
    state, amplitude, leak, _ = observe(program, seed * 7)
    assert abs(amplitude) > 0.1
    assert amplitude == pytest.approx(expected[state], abs=1e-7)
    assert leak == pytest.approx(np.linalg.norm(np.delete(expected, state)), abs=1e-7)

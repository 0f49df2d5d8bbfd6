"""Oracles up to a diagonal."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.synthesis import chooser, relative_phase
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.options import Options

QUICK = Options(effort=0)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", [relative_phase._by_cubes, relative_phase._by_clean_outputs])
def test_the_permutation_is_the_oracles(seed, method):
    rng = np.random.default_rng(seed)
    oracle = BooleanOracle.from_truth_table(rng.integers(2, size=(4 << seed % 3, 1 + seed % 2)))
    circuit = method(oracle.function, QUICK, below=10_000)
    if circuit is None:
        pytest.skip("This circuit for clean outputs is right only on those.")
    assert np.allclose(abs(Operator(circuit).data), Operator(oracle).data)


def test_nothing_comes_back_unless_it_is_cheap_enough():
    function = BooleanOracle.from_truth_table("0001").function
    assert two_qubit_cost(relative_phase.synthesize(function, QUICK, below=4)) == 3
    assert relative_phase.synthesize(function, QUICK, below=3) is None


def test_a_circuit_that_is_right_only_on_clean_outputs_is_refused(monkeypatch):
    oracle = BooleanOracle.from_truth_table([0, 3])
    copy_of_first_output = QuantumCircuit(3)
    copy_of_first_output.cx([0, 1], [1, 2])
    monkeypatch.setattr(chooser, "synthesize", lambda *_, **__: copy_of_first_output)
    assert relative_phase._by_clean_outputs(oracle.function, QUICK, below=100) is None

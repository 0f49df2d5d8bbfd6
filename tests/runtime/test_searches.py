"""Grover's search: its own simulator, its price, and its rounds on a backend."""

import warnings

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import StatePreparation
from qiskit.quantum_info import Statevector, random_statevector
from qiskit_ibm_runtime.fake_provider import FakeGuadalupeV2, FakeManilaV2

from qiskit_zhegalkin import BooleanOracle, QuditOracle, grover_circuit, submit
from qiskit_zhegalkin.runtime import compiled, job_limits

pytestmark = pytest.mark.filterwarnings("error")


def marking(states, num_inputs):
    return BooleanOracle.from_marked_states(states, num_inputs=num_inputs)


def in_two_parts():
    start = QuantumCircuit(4)
    start.append(StatePreparation(random_statevector(4, seed=1)), [2, 0])
    start.ry(1, [1, 3])
    return start


def edited():
    circuit = grover_circuit(marking([3], 4), iterations=2)
    circuit.data[15] = circuit.data[15].replace(operation=in_two_parts().data[1].operation)
    return circuit


@pytest.mark.parametrize(
    ("circuit", "by_rounds"),
    [
        (grover_circuit(marking([3, 300], 9), iterations=7), True),
        (grover_circuit(QuditOracle.from_truth_table([0] * 7 + [1, 0], k=3), iterations=1), True),
        (grover_circuit(marking([6, 9], 4), state_preparation=in_two_parts(), iterations=2), True),
        (edited(), False),
    ],
)
def test_the_simulator_follows_the_circuit(circuit, by_rounds):
    job, shots = submit(circuit, shots=40_000, seed=1), 40_000
    seen = np.zeros(1 << circuit.num_qubits)
    for key, count in job.result().counts.items():
        seen[int(key, 2)] = count / shots
    exact = Statevector(circuit.remove_final_measurements(inplace=False)).probabilities()
    assert seen == pytest.approx(exact, abs=0.01)
    assert job.runtime_job.progress.startswith("round") == by_rounds


def test_a_search_too_large_to_run_says_so_and_has_a_dry_run():
    oracle = BooleanOracle.from_expression("a + b == 1", registers={"a": 14, "b": 14})
    circuit = grover_circuit(oracle, iterations=3)
    with pytest.raises(ValueError, match=r"too large to run here: it has 28 input.*dry_run"):
        submit(circuit)
    dry_run = submit(circuit, dry_run=True, optimization_level=0)
    (cost,) = dry_run.costs
    assert cost.qubits > 28
    assert cost.two_qubit_gates == pytest.approx(3 * cost.search.round_two_qubit_gates, abs=2)
    assert cost.search.full_rounds == 9099
    assert cost.search.full_two_qubit_gates == pytest.approx(3033 * cost.two_qubit_gates)
    assert "a full search has 9,099" in str(dry_run)


def test_a_long_search_is_priced_from_one_round(monkeypatch):
    circuit, fake = grover_circuit(marking([5], 3), iterations=10), FakeManilaV2()
    with warnings.catch_warnings(action="ignore"):
        whole = submit(circuit, fake, dry_run=True, seed=1, optimization_level=0)
        monkeypatch.setattr(compiled, "LONG_SEARCH", 10)
        quick = submit(circuit, fake, dry_run=True, seed=1, optimization_level=0)
        assert quick.costs[0].two_qubit_gates == pytest.approx(whole.costs[0].two_qubit_gates, 0.25)
        assert list(quick.circuits) == whole.circuits
        monkeypatch.setattr(job_limits, "MAX_TWO_QUBIT_GATES", 10)
        with pytest.raises(ValueError, match="two-qubit gates for IBM"):
            submit(circuit, fake, optimization_level=0)


def test_a_noisy_search_of_days_is_refused():
    circuit = grover_circuit(marking([5], 14), iterations=400)
    with pytest.warns(UserWarning), pytest.raises(ValueError, match="too large to run with noise"):
        submit(circuit, FakeGuadalupeV2(), optimization_level=0)


def test_the_rounds_for_a_backend_are_the_best_and_the_estimate_is_close():
    oracle, fake = marking([9], 4), FakeManilaV2()
    results = []
    for rounds in 1, 2, 3:
        circuit = grover_circuit(oracle, iterations=rounds)
        dry_run = submit(circuit, fake, dry_run=True, seed=0)
        (cost,), success = dry_run.costs, submit(dry_run.circuits[0], fake, seed=0).result().success
        assert cost.estimated_success == pytest.approx(success, abs=0.1)
        results.append((cost.estimated_success, rounds))
    chosen = grover_circuit(oracle, backend="fake_manila").metadata["zhegalkin"]["iterations"]
    assert chosen == max(results)[1] < 3


def test_without_noise_or_a_choice_the_backend_changes_nothing():
    oracle = marking([9], 4)
    assert grover_circuit(oracle, backend="aer_simulator") == grover_circuit(oracle)
    assert grover_circuit(oracle, backend=FakeManilaV2(), iterations=3) == grover_circuit(oracle)


def test_a_dry_run_says_that_it_does_not_know_the_solutions(monkeypatch):
    oracle = BooleanOracle.from_expression("a + b == 9", registers={"a": 16, "b": 20})
    monkeypatch.setattr(type(oracle.function), "count_ones", lambda self: None)
    dry_run = submit(grover_circuit(oracle, iterations=1), dry_run=True, optimization_level=0)
    (cost,) = dry_run.costs
    assert cost.estimated_success == pytest.approx(9 / 2**36)
    assert (cost.assumes_one_solution, cost.search.full_rounds) == (True, 205_887)
    assert "the number of solutions is unknown" in str(dry_run)


@pytest.mark.parametrize("start", [None, in_two_parts()])
def test_chosen_rounds_need_no_solution(start):
    nothing = BooleanOracle.from_truth_table("0" * 16)
    circuit = grover_circuit(nothing, iterations=1, state_preparation=start)
    result = submit(circuit, seed=1).result()
    assert (result.solutions, result.success, len(result.counts)) == ([], 0, 16)
    assert str(result).startswith("f has no solutions")
    assert submit(circuit, dry_run=True).costs[0].estimated_success == 0

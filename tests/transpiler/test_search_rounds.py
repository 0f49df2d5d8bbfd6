"""Rewrites across the rounds of a search."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap

from qiskit_zhegalkin import BooleanOracle, generate_oracle_pass_manager, grover_circuit, submit
from qiskit_zhegalkin.transpiler.rewriting.search_rounds import search_rewrites

# Two qubits with two leaves each, and one between them, as on heavy-hex.
TREE = CouplingMap([(0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (4, 6)])
TREE.make_symmetric()


def search(states, num_inputs, rounds):
    oracle = BooleanOracle.from_marked_states(list(states), num_inputs=num_inputs)
    return grover_circuit(oracle, iterations=rounds)


def assert_same_outcomes(states, num_inputs, rounds):
    state = np.full(1 << num_inputs, 0.5 ** (num_inputs / 2))
    for _ in range(rounds):
        state[list(states)] *= -1
        state -= 2 * state.mean()
    for circuit in search_rewrites(search(states, num_inputs, rounds)).values():
        rewritten = Statevector(circuit.remove_final_measurements(inplace=False))
        assert rewritten.probabilities() == pytest.approx(state**2, abs=1e-9), states


def test_every_function_of_three_inputs():
    for table in range(1, 256):
        assert_same_outcomes([x for x in range(8) if table >> x & 1], 3, 2)


@given(st.sets(st.integers(0, 31), min_size=1, max_size=8), st.integers(1, 3))
def test_wider_functions(states, rounds):
    assert_same_outcomes(states, 5, rounds)


def test_a_change_of_variables_is_undone_once():
    rewritten = search_rewrites(search([0b0101, 0b1010], 4, 2))["permuted search"]
    assert rewritten.count_ops()["cx"] == 3
    assert {len(s.qubits) for s in rewritten.data if s.name.endswith("oracle")} == {3}


def inserted(position, name, *args):
    circuit = search([5], 3, 1)
    getattr(circuit, name)(*args)
    circuit.data.insert(position, circuit.data.pop())
    return circuit


@pytest.mark.parametrize(
    "circuit",
    [
        search([5], 3, 1).remove_final_measurements(inplace=False),
        inserted(0, "x", 1),
        inserted(4, "h", 1),
        inserted(3, "measure", 1, 1),
        inserted(14, "h", 1),
    ],
)
def test_anything_else_is_left_alone(circuit):
    (same,) = search_rewrites(circuit).values()
    assert same is circuit


@pytest.mark.parametrize("states", [[22], [9, 22]])
def test_the_pass_manager_gains_and_still_finds_the_solutions(states):
    circuit = search(states, 5, 5 - len(states))
    options = {"coupling_map": TREE, "basis_gates": ["cz", "rz", "sx", "x"], "seed_transpiler": 0}
    across, apart = (
        generate_oracle_pass_manager(qubits_initially_zero=zero, **options).run(circuit)
        for zero in (True, False)
    )
    assert across.count_ops()["cz"] < apart.count_ops()["cz"]
    ideal = circuit.metadata["zhegalkin"]["ideal"]
    assert submit(across, seed=1).result().success == pytest.approx(ideal, abs=0.01)

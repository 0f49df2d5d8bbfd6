"""With metric="t", a circuit is in Clifford+T gates wherever an exact one exists."""

import math
import random

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_zhegalkin import BooleanOracle, PermutationOracle, QuditOracle, verify
from qiskit_zhegalkin.synthesis.cost import t_count
from qiskit_zhegalkin.synthesis.global_phase import spell_global_phase

CLIFFORD_T = {"x", "y", "z", "h", "s", "sdg", "t", "tdg", "cx", "cy", "cz", "swap"}


def counted_t(circuit):
    counts = circuit.count_ops()
    assert counts.keys() <= CLIFFORD_T
    return counts.get("t", 0) + counts.get("tdg", 0)


def assert_clifford_t(oracle, method="auto", level=0, **options):
    circuit = oracle.synthesize(method, metric="t", optimization_level=level, **options)
    counted_t(circuit)
    assert verify(oracle, circuit)


@pytest.mark.parametrize("eighths", range(-3, 9))
def test_spelling_keeps_the_unitary_and_the_count(eighths):
    angle = eighths * math.pi / 4
    circuit = QuantumCircuit(6, global_phase=angle)
    circuit.ccx(0, 1, 2, ctrl_state=1)
    circuit.ccz(3, 1, 0)
    circuit.rccx(4, 2, 1)
    circuit.rcccx(0, 2, 3, 4)
    circuit.mcx([5, 0, 3], 1, ctrl_state=eighths % 8)
    for rotate in (circuit.p, circuit.rx, circuit.ry, circuit.rz, circuit.rz):
        rotate(angle, 2)
    spelled = spell_global_phase(circuit, clifford_t=True)
    assert Operator(spelled) == Operator(circuit)
    assert (counted_t(spelled), spelled.global_phase) == (t_count(circuit), 0)


@pytest.mark.parametrize("num_inputs", [3, 4, 6, 9])
@pytest.mark.parametrize("level", [0, 1])
def test_an_even_number_of_ones_needs_no_ancilla(num_inputs, level):
    for count in (2, 6):
        states = random.Random(count).sample(range(1 << num_inputs), count)
        oracle = BooleanOracle.from_marked_states(states, num_inputs=num_inputs)
        assert_clifford_t(oracle, level=level)
        assert_clifford_t(oracle.to_phase_oracle(), level=level)


@pytest.mark.parametrize("seed", range(3))
def test_one_ancilla_or_a_second_output_serves_any_table(seed):
    rng = random.Random(seed)
    oracle = BooleanOracle.from_marked_states(rng.sample(range(32), 13), num_inputs=5)
    assert_clifford_t(oracle, num_ancillas=1)
    assert_clifford_t(oracle.to_phase_oracle(), num_ancillas=1)
    both = BooleanOracle.from_truth_table([3] + [3 * rng.getrandbits(1) for _ in range(15)])
    assert_clifford_t(both)
    assert_clifford_t(both, "anf")
    assert_clifford_t(QuditOracle.from_truth_table(rng.choices(range(3), k=9), k=3))


@pytest.mark.parametrize(("num_bits", "seed"), [(4, 0), (4, 1), (5, 2), (5, 3), (6, 4)])
def test_an_even_permutation_needs_no_ancilla(num_bits, seed):
    rng, table = random.Random(seed), list(range(1 << num_bits))
    for _ in range(2 + 20 * (seed % 2)):
        a, b = rng.sample(range(len(table)), 2)
        table[a], table[b] = table[b], table[a]
    assert_clifford_t(PermutationOracle.from_truth_table(table))

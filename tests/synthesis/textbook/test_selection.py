"""Shifts, rotations and any other affine cofactors, against Python's operators."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.logic.xag.cofactors import AffineCofactors, affine_cofactors
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.textbook.selection import Selection
from qiskit_zhegalkin.synthesis.toffoli.graph.moves import count_gates, oracle_circuit
from tests.synthesis.graphs import assert_oracle


@settings(max_examples=12)
@given(st.integers(0, 1 << 32))
def test_every_plan_is_exact_for_any_cofactors(seed):
    rng = random.Random(seed)
    n, count, m = 6, rng.randint(1, 3), rng.randint(0, 3)
    inputs = rng.sample(range(n), n)
    selectors, data = inputs[:count], inputs[count:]

    def form():
        wires = rng.sample(data, rng.choice([0, 1, 1, 1, 1, 2]))
        return sum(2 << wire for wire in wires) | (rng.random() < 0.2)

    forms = [[form() for _ in range(m or 1)] for _ in range(1 << count)]

    def value(x):
        chosen = forms[sum((x >> wire & 1) << j for j, wire in enumerate(selectors))]
        return sum((form & (2 * x + 1)).bit_count() % 2 << j for j, form in enumerate(chosen))

    clean = bool(m) and rng.random() < 0.4
    options = Options(rng.randint(2, 3), clean_outputs=clean, measure=rng.random() < 0.3)
    selection = Selection(AffineCofactors(selectors, forms), n, options, phase=not m)
    for swaps, bits in selection._swap_networks():
        for plan in selection._plans(bits):
            moves = [*swaps.before, *plan.signs(), *swaps.after]
            circuit = oracle_circuit(moves, n, m, clifford_t=False)
            assert circuit.num_ancillas <= options.num_clean_ancillas
            assert_oracle(circuit, value, (n, m), clean_outputs=clean)


@pytest.mark.parametrize(
    ("text", "value", "budget", "most"),
    [
        ("(x << s | x >> 8 - s) % 256", lambda x, s: (x << s | x >> 8 - s) % 256, 0, 178),
        ("x >> s", lambda x, s: x >> s, 3, 280),
        ("x << s", lambda x, s: x << s, 0, 300),
        ("x >> (s ^ 5) & 1", lambda x, s: x >> (s ^ 5) & 1, 0, 71),
    ],
)
def test_a_barrel_shifter_is_found(text, value, budget, most):
    oracle = BooleanOracle.from_expression(text, registers={"x": 8, "s": 3})
    cofactors, prices = affine_cofactors(oracle.function.graph), []
    for clean in (False, True):
        moves = Selection(cofactors, 11, Options(budget, clean_outputs=clean), phase=False).moves()
        prices.append(count_gates(moves).two_qubit)
    assert most >= prices[0] >= prices[1]
    circuit = oracle_circuit(moves, 11, oracle.num_outputs, clifford_t=False)
    rows = [random.Random(s).getrandbits(8) | s << 8 for s in range(8)]
    shape = 11, oracle.num_outputs
    assert_oracle(circuit, lambda x: value(x % 256, x >> 8), shape, rows, clean_outputs=True)


def test_auto_rotates_a_wide_word_with_no_ancilla():
    text = "(x << s | x >> 32 - s) % 2**32"
    circuit = BooleanOracle.from_expression(text, registers={"x": 32, "s": 5}).synthesize()
    assert two_qubit_cost(circuit) <= 2 * 5 * (31 + 30 + 28 + 24 + 16) + 32


def test_a_sum_has_no_selectors():
    oracle = BooleanOracle.from_expression("a + b", registers={"a": 12, "b": 12})
    assert affine_cofactors(oracle.function.graph) is None


def test_a_wide_shift_onto_clean_outputs_passes_the_self_check():
    oracle = BooleanOracle.from_expression("x >> s", registers={"x": 32, "s": 5})
    circuit = oracle.synthesize(num_ancillas=5, clean_outputs=True, optimization_level=0)
    assert two_qubit_cost(circuit) <= 8 * 129 + 15 * 32

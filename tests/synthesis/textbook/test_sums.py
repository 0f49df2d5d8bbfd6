"""Sums in one register against Python's integers, phases included."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.textbook.sums import Polynomial, integer_polynomial, sum_moves
from qiskit_zhegalkin.synthesis.toffoli.graph.moves import count_gates, oracle_circuit
from tests.synthesis.graphs import assert_oracle


def value_of(polynomial):
    def value(x):
        x ^= polynomial.negated
        total = sum(weight for mask, weight in polynomial.terms.items() if x & mask == mask)
        return sum((total >> place & 1) << j for place, j in enumerate(polynomial.outputs))

    return value


@settings(max_examples=40)
@given(st.integers(0, 1 << 32))
def test_any_polynomial_is_exact_in_each_register(seed):
    rng = random.Random(seed)
    n, m = rng.randint(4, 7), rng.randint(2, 7)
    terms = {}
    for _ in range(rng.randint(1, 9)):
        mask = sum(1 << j for j in rng.sample(range(n), rng.choice([0, 1, 1, 2, 2, 3])))
        terms[mask] = rng.choice([1 << rng.randrange(m), rng.randrange(1, 1 << m)])
    polynomial = Polynomial(terms, rng.getrandbits(n), range(m)[:: rng.choice([1, -1])])
    built = 0
    for budget, clean in [(rng.choice([0, 0, 2]), True), (m - 1, False), (2 * m, False)]:
        moves = sum_moves(polynomial, n, Options(num_clean_ancillas=budget, clean_outputs=clean))
        if moves is not None:
            circuit, built = oracle_circuit(moves, n, m, clifford_t=False), built + 1
            assert circuit.num_ancillas <= budget
            assert_oracle(circuit, value_of(polynomial), (n, m), clean_outputs=clean)
    assert built


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a * b", lambda a, b: a * b),
        ("a * a + 3 * b + 7", lambda a, b: a * a + 3 * b + 7),
        ("(a - 5 * b) % 2**12", lambda a, b: (a - 5 * b) % 2**12),
        ("(a ^ 1234) * (b >> 9)", lambda a, b: (a ^ 1234) * (b >> 9)),
        ("(a ^ b).bit_count()", lambda a, b: (a ^ b).bit_count()),
    ],
)
def test_the_polynomial_of_a_wide_function_is_found(text, value):
    oracle = BooleanOracle.from_expression(text, registers={"a": 12, "b": 12})
    found, rng = value_of(integer_polynomial(oracle.function)), random.Random(1)
    for x in (0, 2**24 - 1, *(rng.getrandbits(24) for _ in range(50))):
        assert found(x) == value(x % 4096, x >> 12)


def test_one_wrong_row_is_no_product():
    text = "a * b + (a == 1234 and b == 567)"
    oracle = BooleanOracle.from_expression(text, registers={"a": 12, "b": 12})
    assert integer_polynomial(oracle.function) is None


def test_a_bare_table_with_moved_and_negated_inputs_is_a_product_too():
    rows = [0b10011010]
    for place in random.Random(3).sample(range(8), 8):
        rows += [row ^ 1 << place for row in rows]
    values = [(row >> 4) * (row & 15) for row in rows]
    circuit = BooleanOracle.from_truth_table(values).synthesize(
        clean_outputs=True, optimization_level=0
    )
    assert circuit.num_ancillas == 0 and two_qubit_cost(circuit) <= 16 * 4 * 4
    assert_oracle(circuit, values.__getitem__, (8, 8), clean_outputs=True)


@pytest.mark.parametrize(
    ("budget", "clean", "each"), [(0, True, 16), (24, False, 26), (17, False, 42)]
)
def test_a_product_takes_a_few_gates_for_each_pair_of_bits(budget, clean, each):
    oracle = BooleanOracle.from_expression("a * b", registers={"a": 12, "b": 12})
    options = Options(num_clean_ancillas=budget, clean_outputs=clean)
    moves = sum_moves(integer_polynomial(oracle.function), 24, options)
    assert count_gates(moves).two_qubit <= each * 12 * 12
    rows = [2**24 - 1, *(random.Random(seed).getrandbits(24) for seed in range(3))]
    circuit = oracle_circuit(moves, 24, 24, clifford_t=False)
    assert_oracle(circuit, lambda x: (x >> 12) * (x % 4096), (24, 24), rows, clean_outputs=clean)

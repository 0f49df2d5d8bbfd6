"""Every split of a look-up is exact, and the best is within the textbook's formulas."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_zhegalkin import BooleanOracle, TruthTable
from qiskit_zhegalkin.algebra.function import BooleanFunction
from qiskit_zhegalkin.synthesis.cost import t_cost, two_qubit_cost
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.textbook.lookup import LookUp
from qiskit_zhegalkin.synthesis.textbook.parities import BLOCK, Read, expand_reads
from qiskit_zhegalkin.synthesis.toffoli.graph.moves import count_gates, oracle_circuit
from qiskit_zhegalkin.synthesis.toffoli.graph.program import ONE
from tests.synthesis.graphs import assert_oracle


def random_values(seed, n, m, density=1.0):
    rng = random.Random(seed)
    return [rng.getrandbits(m) * (rng.random() < density) for _ in range(1 << n)]


def function_of(values, m):
    return BooleanFunction.from_table(TruthTable(values, num_outputs=m))


def check_every_split(values, n, m, options):
    look_up = LookUp(function_of(values, m or 1), options, phase=not m)
    for split in look_up.splits():
        moves = look_up.build(split)
        circuit = oracle_circuit(moves, n, m, clifford_t=options.metric == "t")
        assert circuit.num_ancillas <= options.num_clean_ancillas
        assert count_gates(moves) == (two_qubit_cost(circuit), t_cost(circuit))
        assert_oracle(circuit, values.__getitem__, (n, m))


@pytest.mark.parametrize("m", [0, 1])
def test_every_function_of_two_inputs(m):
    for table in range(16):
        values = [table >> row & 1 for row in range(4)]
        check_every_split(values, 2, m, Options(num_clean_ancillas=2, measure=table % 3 == 0))


@settings(max_examples=16)
@given(st.integers(0, 1 << 32))
def test_every_split_is_exact_and_counted_exactly(seed):
    rng = random.Random(seed)
    n, m = rng.randint(3, 5), rng.randint(0, 3)
    options = Options(
        num_clean_ancillas=rng.choice([1, 2, 3, 5, 9]),
        measure=rng.random() < 0.5,
        metric=rng.choice(["two_qubit", "t"]),
    )
    check_every_split(random_values(seed, n, m or 1, rng.choice([1, 0.3])), n, m, options)


@pytest.mark.parametrize(("n", "m"), [(5, 1), (6, 12), (7, 3), (8, 8)])
def test_no_budget_takes_more_than_the_textbook(n, m):
    function = function_of(random_values(n, n, m), m)
    for budget in (n, n + 3, 2 * n, 40, 200):
        ands = [2**n - n - 1]  # unary iteration
        ands += [
            2**j - j - 1 + 2 ** (n - j) - (n - j) - 1 + m * (2 ** (n - j) - 1)
            for j in range(1, n + 1)
            if 2**j + n - 2 * j <= budget
        ]
        options = Options(num_clean_ancillas=budget, metric="t", measure=True)
        assert count_gates(LookUp(function, options, phase=False).moves()).t <= 4 * min(ands)


def test_rows_that_a_table_leaves_empty_cost_nothing():
    values = random_values(1, 8, 16)[:150] + [0] * 106
    options = Options(num_clean_ancillas=7, metric="t", measure=True)
    assert count_gates(LookUp(function_of(values, 16), options, phase=False).moves()).t <= 4 * 158


@pytest.mark.parametrize("width", [5, 32, BLOCK + 9])
def test_shared_parities_are_right_and_restore_their_wires(width):
    rng, count = random.Random(width), 150
    parities = [rng.getrandbits(width + 1) for _ in range(count)]
    reads = [Read(parity, width + index) for index, parity in enumerate(parities)]
    moves = expand_reads(reads, [ONE, *range(width)])
    start = [2 << wire for wire in range(width)]
    held = [*start, *[0] * count, 1]
    for move in moves:
        for wire in move.sums[0]:
            held[move.target] ^= held[wire]
    assert held[:-1] == [*start, *parities]
    plain = sum((parity >> 1).bit_count() for parity in parities)
    assert count_gates(moves).two_qubit < (0.7 if width > 5 else 1) * plain


@pytest.mark.parametrize("clean", [False, True])
def test_auto_looks_a_random_table_up(clean):
    values = random_values(2, 7, 6)
    oracle = BooleanOracle.from_truth_table(values, num_outputs=6)
    circuit = oracle.synthesize(
        num_ancillas=16, metric="t", uncompute="measure", clean_outputs=clean
    )
    assert t_cost(circuit) <= 4 * (11 + 4 + 6 * 4)
    assert_oracle(circuit, values.__getitem__, (7, 6), range(0, 128, 9), clean_outputs=clean)

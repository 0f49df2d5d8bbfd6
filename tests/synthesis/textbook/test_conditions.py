"""Conditions on sums that are added up in place, against Python's own reading of the text."""

import math
import pickle
import random
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.synthesis import chooser
from qiskit_zhegalkin.synthesis.choosing.metrics import METRICS
from qiskit_zhegalkin.synthesis.choosing.pipeline import Declined
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.request import Request
from qiskit_zhegalkin.synthesis.textbook.conditions import sums_compared_in_place
from tests.synthesis.graphs import assert_oracle

RELATIONS = {"<": int.__lt__, ">=": int.__ge__, "==": int.__eq__, "!=": int.__ne__}


def built(function, num_ancillas, phase=False, metric="two_qubit"):
    def solve(request):
        return chooser.synthesize(request.function, "auto", request.options, phase=request.phase)

    options = Options(num_clean_ancillas=num_ancillas, effort=0, metric=metric)
    unbeaten = SimpleNamespace(metric=METRICS[metric], best=lambda: math.inf)
    return sums_compared_in_place(Request.of(function, options, phase), solve, unbeaten)


def random_condition(rng, n):
    """Return a comparison of a weighted sum of bits and pairs: as text, and as a callable."""
    factors = [(j,) for j in range(n)] + [tuple(rng.sample(range(n), 2)) for _ in range(6)]
    terms = [(rng.choice([1, 1, 2, 3, -1, -2]), bits) for bits in factors]

    def total(x):
        return sum(weight * all(x >> j & 1 for j in bits) for weight, bits in terms)

    relation, bound = rng.choice(list(RELATIONS)), total(rng.getrandbits(n))
    text = " + ".join(f"{w} * ({' & '.join(f'x[{j}]' for j in bits)})" for w, bits in terms)
    return f"({text} {relation} {bound})", lambda x: RELATIONS[relation](total(x), bound)


def test_random_conditions_are_exact():
    seen = []

    @settings(max_examples=12)
    @given(st.integers(0, 1 << 32), st.booleans(), st.sampled_from(["two_qubit", "t"]))
    def check(seed, phase, metric):
        rng = random.Random(seed)
        (first, f), (second, g) = random_condition(rng, 7), random_condition(rng, 7)
        text = f"({first} and {second}) ^ x[0]"
        function = BooleanOracle.from_expression(text, registers={"x": [1] * 7}).function
        circuit = built(function, 7, phase, metric)
        if not isinstance(circuit, Declined):
            seen.append(len(function.graph.comparisons))
            assert_oracle(circuit, lambda x: (f(x) and g(x)) ^ x & 1, (7, int(not phase)))

    check()
    assert 2 in seen


def test_a_wide_majority_fits_its_counter():
    oracle = BooleanOracle.from_expression("x.bit_count() > 15", registers={"x": 31})
    circuit = oracle.synthesize(num_ancillas=5, optimization_level=0)
    rows = [0xFFFF, 0xFFFE, 0x7FFF8000, 0x55555555, 0x2AAAAAAA, 0, 2**31 - 1]
    assert_oracle(circuit, lambda x: x.bit_count() > 15, (31, 1), rows)
    assert two_qubit_cost(circuit) < 31 * 100


def test_a_threshold_is_found_in_a_bare_table():
    def rule(x):
        return (x ^ 0b1001011).bit_count() > 5

    circuit = built(BooleanOracle.from_truth_table([rule(x) for x in range(1 << 11)]).function, 4)
    assert_oracle(circuit, rule, (11, 1))


def test_the_comparison_survives_a_control_and_a_pickle():
    oracle = BooleanOracle.from_expression("a * b == 143 and a <= b", registers={"a": 5, "b": 5})
    gate = pickle.loads(pickle.dumps(oracle.to_phase_oracle().control(1, annotated=False)))
    assert_oracle(built(gate.function, 12, True), lambda x: x == 1 | 11 << 1 | 13 << 6, (11, 0))


@pytest.mark.parametrize("text", ["a < b", "a * b % 7 == 1"])
def test_other_conditions_are_left_to_their_graph(text):
    function = BooleanOracle.from_expression(text, registers={"a": 3, "b": 3}).function
    assert isinstance(built(function, 2), Declined)

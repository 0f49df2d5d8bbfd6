"""The parity-network methods and ``auto``, against a state vector with its phases."""

import os
import random
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.synthesis.chooser import synthesize
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.methods import spectral
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.request import Request
from qiskit_zhegalkin.synthesis.textbook.strategies import look_up
from tests.synthesis.reference import (
    assert_exact,
    assert_maps,
    from_columns,
    from_rule,
    marked,
    sparse_functions,
)

SEARCHED = ["spectral", "factored", "auto"]
QUICK = Options(effort=0)

any_options = st.builds(
    Options,
    num_clean_ancillas=st.integers(0, 3),
    num_dirty_ancillas=st.integers(0, 1),
    clean_outputs=st.booleans(),
    effort=st.integers(0, 1),
    seed=st.integers(0, 3),
)


def random_function(seed, num_inputs, num_outputs=1):
    rng = random.Random(seed)
    return from_columns([rng.getrandbits(1 << num_inputs) for _ in range(num_outputs)], num_inputs)


random_functions = st.builds(
    random_function, st.integers(0, 1 << 32), st.integers(1, 5), st.integers(1, 3)
)


def exact_cost(function, method="auto", options=QUICK, phase=False):
    circuit = synthesize(function, method, options, phase=phase)
    assert_exact(circuit, function, options, phase)
    return two_qubit_cost(circuit)


@pytest.mark.parametrize("method", SEARCHED)
@pytest.mark.parametrize("phase", [False, True])
def test_every_function_of_up_to_three_inputs(method, phase):
    for n in range(1, 4):
        for column in range(1 << (1 << n)):
            cost = exact_cost(from_columns([column], n), method, phase=phase)
            assert cost <= 2 ** (n + (not phase)) - 2


@pytest.mark.parametrize("method", SEARCHED)
@settings(max_examples=20)
@given(function=sparse_functions(max_inputs=6) | random_functions, options=any_options)
def test_bit_flip_oracles_are_exact(method, function, options):
    exact_cost(function, method, options)


@settings(max_examples=20)
@given(sparse_functions(max_outputs=1), any_options)
def test_phase_oracles_are_exact(function, options):
    exact_cost(function, "factored", replace(options, clean_outputs=False), phase=True)


@pytest.mark.parametrize("num_inputs", [5, 8, 11])
def test_the_spectral_bound(num_inputs):
    assert exact_cost(random_function(1, num_inputs), "spectral") <= 2 ** (num_inputs + 1) - 2


@pytest.mark.parametrize(
    ("table", "cost"), [("0000", 0), ("1111", 0), ("0101", 1), ("0110", 2), ("0xx1", 1)]
)
def test_affine_functions_take_a_gate_for_each_variable(table, cost):
    assert exact_cost(BooleanOracle.from_truth_table(table).function) == cost


def test_structure_is_found_whatever_the_order_and_polarity():
    counter = from_rule(lambda x: (x ^ 0b0110101).bit_count(), 7, 3)
    options = Options(num_clean_ancillas=4, effort=1)
    assert exact_cost(counter, "factored", options) < 0.7 * exact_cost(counter, "spectral")


def test_ancillas_are_taken_only_where_they_pay():
    generous = replace(QUICK, num_clean_ancillas=5)
    assert synthesize(from_rule(lambda x: x.bit_count() & 1, 5), "auto", generous).num_ancillas == 0
    assert exact_cost(marked([77], 7), options=generous) < exact_cost(marked([77], 7)) / 2


def test_clean_outputs_halve_a_dense_table():
    function = random_function(2, 7)
    clean = exact_cost(function, options=replace(QUICK, clean_outputs=True))
    assert clean < 0.6 * exact_cost(function)


@pytest.mark.parametrize("num_inputs", [8, 10])
def test_ancillas_nearly_halve_a_dense_table(num_inputs):
    options = replace(QUICK, num_clean_ancillas=3)
    assert exact_cost(random_function(3, num_inputs), options=options) < 0.62 * 2 ** (
        num_inputs + 1
    )


def test_a_wide_function_is_built_in_parts():
    pieces = [random_function(seed, 4) for seed in range(10)]
    terms = [
        "*".join(f"x{4 * place + j}" for j in range(4) if cube.mask >> j & 1) or "1"
        for place, piece in enumerate(pieces)
        for cube in piece.cover()
    ]
    oracle = BooleanOracle.from_polynomial(" + ".join(terms), num_inputs=40)
    circuit = oracle.synthesize(optimization_level=0)
    assert two_qubit_cost(circuit) <= 10 * 30
    for start in (random.Random(seed).getrandbits(41) for seed in range(5)):
        assert_maps(circuit, start, start ^ oracle.evaluate(start % (1 << 40)) << 40)


def test_a_function_too_wide_for_a_spectrum():
    function = marked([5], 100)
    with pytest.raises(LimitError, match=r"100 inputs.*'auto' or 'esop'"):
        synthesize(function, "spectral", QUICK)
    for method in ("auto", "factored"):
        circuit = synthesize(function, method, replace(QUICK, num_clean_ancillas=2))
        assert_maps(circuit, 5, 5 | 1 << 100)
        assert_maps(circuit, 7, 7)


def test_a_long_spectrum_is_not_listed_where_a_cube_beats_it(monkeypatch):
    monkeypatch.setattr(spectral, "plans", lambda problem: pytest.fail("2^18 rotations"))
    circuit = synthesize(marked([5], 18), "auto", replace(QUICK, num_clean_ancillas=2))
    assert_maps(circuit, 5, 5 | 1 << 18)
    assert_maps(circuit, 7, 7)


def test_an_unknown_method_is_refused():
    with pytest.raises(ValueError, match=r"one of .*'factored'.* received 'best'"):
        synthesize(marked([1], 2), "best", QUICK)


def test_another_process_builds_the_same_circuit():
    script = (
        "from qiskit_zhegalkin import BooleanOracle\n"
        "oracle = BooleanOracle.from_function(lambda x: x * x % 7, 5, 3)\n"
        "print(oracle.synthesize(num_ancillas=2, optimization_level=1, seed=3).data)"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": salt}
        )
        for salt in "12"
    )
    assert first == second
    assert b"cx" in first


def test_a_majority_with_negated_inputs_is_not_taken_for_a_random_table():
    majority = from_rule(lambda x: (x ^ 0b1001011).bit_count() > 5, 11)
    assert two_qubit_cost(synthesize(majority, "auto", replace(QUICK, num_clean_ancillas=12))) < 130


def test_a_huge_look_up_is_not_built_where_the_cubes_are_short():
    request = Request.of(from_rule(int.bit_count, 16, 5), Options(2, metric="t", effort=0), False)
    assert "literals of cubes" in look_up(request).build(None).reason


def test_of_several_refusals_the_one_that_names_enough_ancillas_is_raised():
    oracle = BooleanOracle.from_expression("a * b + 10 * c", registers={"a": 8, "b": 8, "c": 2})
    with pytest.raises(LimitError, match=r"Too few ancillas.*num_ancillas=\d+"):
        oracle.synthesize(num_ancillas=1, optimization_level=0)

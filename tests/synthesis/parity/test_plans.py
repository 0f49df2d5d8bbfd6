"""Every planner keeps the phases that it was given."""

import random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_zhegalkin.algebra.cubes import Cube
from qiskit_zhegalkin.synthesis.parity.plan import Plan, fold_paulis
from qiskit_zhegalkin.synthesis.parity.planning.factoring import factored_plans
from qiskit_zhegalkin.synthesis.parity.planning.masking import masked_plans
from qiskit_zhegalkin.synthesis.parity.planning.products import cover_products
from qiskit_zhegalkin.synthesis.parity.planning.rebasing import rebase
from qiskit_zhegalkin.synthesis.parity.planning.sparsify import sparsify
from qiskit_zhegalkin.synthesis.parity.planning.splitting import Splitter
from qiskit_zhegalkin.synthesis.parity.planning.trie import trie_plans
from tests.synthesis.plans import diagonal, half_turns, parity, random_plan
from tests.synthesis.reference import from_rule, sparse_functions

WORK = 20_000_000
seeds = st.integers(0, 1 << 32)


def signs(function):
    """(−1)^(y·f(x)), with y above x."""
    values = [function.evaluate(x) for x in range(1 << function.num_inputs)]
    return [(-1) ** parity(y & f) for y in range(1 << function.num_outputs) for f in values]


def spectra(function):
    n = function.num_inputs
    outputs = [(1 << n + j, column) for j, column in enumerate(function.table().columns)]
    return list(Splitter(n).choices(outputs, 3))


@given(sparse_functions(max_inputs=5))
def test_every_lift_is_the_oracle(function):
    size = function.num_inputs + function.num_outputs
    for terms in spectra(function):
        assert np.allclose(diagonal(Plan(terms), size), signs(function))


@given(seeds, st.integers(1, 6))
def test_thinning_keeps_the_phases(seed, size):
    plan = random_plan(seed, size)
    thinned = sparsify(plan, random.Random(seed))
    assert np.allclose(diagonal(thinned, size), diagonal(plan, size))
    folded = Plan(fold_paulis(plan.terms), plan.branches)
    assert np.allclose(diagonal(folded, size), diagonal(plan, size))


def test_fifteen_t_gates_on_four_variables_are_no_gate_at_all():
    assert sparsify(Plan(dict.fromkeys(range(1, 16), 1 / 8)), random.Random(0)).num_rotations == 0


@given(sparse_functions(max_inputs=5, max_outputs=2), st.integers(0, 2), st.booleans())
def test_factoring_keeps_the_phases(function, num_ancillas, on_device):
    size, terms = function.num_inputs + function.num_outputs, spectra(function)[0]
    for plan in factored_plans([terms], size, num_ancillas, on_device, WORK, random.Random(0))[0]:
        assert plan.support < 1 << size + num_ancillas
        assert np.allclose(diagonal(plan, size), signs(function))


def test_factoring_finds_the_carries_of_a_counter():
    terms = spectra(from_rule(int.bit_count, 7, 3))[0]
    plans = factored_plans([terms], 10, 4, False, 20 * WORK, random.Random(0))[0]
    assert min(plan.num_rotations for plan in plans) < len(terms) / 4


@given(sparse_functions(max_inputs=6, max_outputs=2), st.integers(1, 3))
def test_tries_keep_the_phases(function, num_ancillas):
    size = function.num_inputs + function.num_outputs
    products = cover_products(function.cover(), function.num_inputs, phase=False)
    plans = trie_plans(products, size, num_ancillas, WORK // 10, random.Random(0))
    for plan in plans[:4]:
        assert plan.support < 1 << size + num_ancillas
        assert np.allclose(diagonal(plan, size), signs(function))


@given(seeds, st.integers(4, 6), st.integers(1, 2))
def test_gating_keeps_the_phases(seed, n, m):
    rng = random.Random(seed)
    function = from_rule(lambda _: rng.getrandbits(m), n, m)
    for plan in masked_plans(function.table(), 3):
        count = plan.num_toffolis // m
        assert plan.num_rotations <= m * (2**n + 2 ** (n - count))
        assert np.allclose(diagonal(plan, n + m), signs(function))


@given(seeds)
def test_rebasing_runs_the_plan_after_the_steps(seed):
    rng, plan, steps = random.Random(seed), random_plan(seed, 5), []
    for _ in range(4):
        target, *controls = rng.sample(range(5), rng.randint(2, 3))
        mask = sum(1 << control for control in controls)
        steps.append((target, Cube(mask, mask & rng.getrandbits(5))))
    for state in range(32):
        changed = state
        for target, (mask, value) in steps:
            changed ^= (changed & mask == value) << target
        assert half_turns(rebase(plan, steps), state) == half_turns(plan, changed)

import csv
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_zhegalkin.algebra.cubes import Cube
from qiskit_zhegalkin.algebra.function import BooleanFunction
from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.formats.sources import from_file
from qiskit_zhegalkin.logic.cubes.minimizer import candidate_covers, minimize
from qiskit_zhegalkin.logic.cubes.starts import fixed_polarity_cover
from qiskit_zhegalkin.logic.cubes.substitutions import shorten
from tests.outside import outside
from tests.synthesis.reference import from_columns, from_rule, marked, sparse_functions


@st.composite
def dense_functions(draw):
    n, m = draw(st.integers(1, 6)), draw(st.integers(1, 3))
    generator = random.Random(draw(st.integers(0, 1 << 32)))
    return from_columns([generator.getrandbits(1 << n) for _ in range(m)], n)


def value(cover, x):
    total = 0
    for cube, outputs in cover.items():
        total ^= outputs * (x & cube.mask == cube.value)
    return total


@given(dense_functions() | sparse_functions(), st.integers(0, 2))
def test_every_cover_is_the_function(function, effort):
    for cover in candidate_covers(function, effort=effort):
        for x in range(1 << function.num_inputs):
            assert value(cover, x) == function.evaluate(x)


@given(dense_functions())
def test_the_best_polarity_is_found(function):
    n, m = function.num_inputs, function.num_outputs
    negations = (from_rule(lambda x, p=p: function.evaluate(x ^ p), n, m) for p in range(1 << n))
    fewest = min(len(negated.cover()) for negated in negations)
    minterms = sum(function.evaluate(x) != 0 for x in range(1 << n))
    assert len(fixed_polarity_cover(function.table(), 10**6)) == min(fewest, minterms)


@given(dense_functions(), st.sampled_from([(0, 0.4), (0, 0.4, 1.2)]))
def test_a_change_of_variables_keeps_the_function(function, prices):
    steps, table = shorten(function.table(), prices, 20_000)
    for x in range(len(table)):
        changed = x
        for target, (mask, bits) in steps:
            changed ^= (changed & mask == bits) << target
        assert table[changed] == function.evaluate(x)


def test_outputs_share_cubes():
    assert minimize(from_rule(lambda x: 0b101 * (x == 2), 3, 3)) == {Cube(0b111, 0b010): 0b101}


def test_wide_cubes_merge():
    free = 1 << 3 | 1 << 70
    function = marked([5, 5 | 1 << 3, 5 | 1 << 70, 5 | free], 100)
    assert minimize(function) == {Cube((1 << 100) - 1 ^ free, 5): 1}


def test_a_long_sparse_table_needs_few_cubes():
    assert len(minimize(from_columns([1 | 1 << 777_777], 20))) == 2


def test_a_huge_random_table_is_refused():
    with pytest.raises(LimitError, match="spectral"):
        minimize(from_columns([random.Random(0).getrandbits(1 << 20)], 20), effort=0)


def test_the_cached_cover_cannot_be_changed():
    function = BooleanFunction.from_cover({Cube(3, 1): 1}, 2, 1)
    minimize(function).clear()
    assert minimize(function) == {Cube(3, 1): 1}


def test_small_public_functions_are_within_a_tenth_of_abc():
    with outside("scoreboard/cube_counts.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if int(row["abc_exorcism_cubes"]) < 70]
    functions = (from_file(outside(f"data/pla/{row['name']}.pla")).function for row in rows)
    ours = sum(len(minimize(function)) for function in functions)
    assert ours <= 1.1 * sum(int(row["abc_exorcism_cubes"]) for row in rows)

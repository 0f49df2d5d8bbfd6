import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_zhegalkin.algebra.bits import gather, scatter
from qiskit_zhegalkin.algebra.covers import count_cover_ones, cover_is_zero
from qiskit_zhegalkin.algebra.cubes import Cube, xor_cover
from qiskit_zhegalkin.algebra.function import BooleanFunction
from qiskit_zhegalkin.algebra.limits import LimitError


def covers(num_inputs, num_outputs):
    bits = st.integers(0, (1 << num_inputs) - 1)
    cubes = st.builds(lambda mask, value: Cube(mask, value & mask), bits, bits)
    return st.dictionaries(cubes, st.integers(1, (1 << num_outputs) - 1), max_size=8)


def values(cover, num_inputs):
    x = np.arange(1 << num_inputs)
    total = np.zeros_like(x)
    for (mask, value), outputs in cover.items():
        total ^= (x & mask == value) * outputs
    return total.tolist()


@given(covers(4, 2), covers(4, 2))
def test_dense_and_sparse_behave_alike(cover, other):
    expected = values(cover, 4)
    sparse = BooleanFunction.from_cover(cover, 4, 2)
    dense = BooleanFunction.from_table(sparse.table())
    assert dense == sparse and hash(dense) == hash(sparse)
    for f in (sparse, dense):
        assert [f.evaluate(x) for x in range(16)] == list(f.table()) == expected
        assert values(f.cover(), 4) == expected
        assert BooleanFunction.from_polynomials(f.polynomials(), 4) == f
        assert pickle.loads(pickle.dumps(f)) == f
        assert f.is_zero() == (not any(expected))
        assert f.select([1]).count_ones() == sum(value >> 1 for value in expected)
        total = f ^ BooleanFunction.from_cover(other, 4, 2)
        assert list(total.table()) == np.bitwise_xor(expected, values(other, 4)).tolist()
        small, variables = f.compact()
        assert [small.evaluate(gather(x, variables)) for x in range(16)] == expected
        places = [4, 0, 5, 2]
        moved = [scatter(expected[gather(x, places)], [2, 0]) for x in range(64)]
        assert list(f.remap(places, 6, [2, 0], 3).table()) == moved
        wide = f.remap([90, 0, 5, 2], 100, [0, 1], 2)
        assert [wide.evaluate(scatter(x, [90, 0, 5, 2])) for x in range(16)] == expected
        controlled = [expected[x >> 2] * (x & 3 == 1) for x in range(64)]
        assert list(f.controlled(2, 1).table()) == controlled


@given(covers(14, 2))
def test_tables_and_polynomials_of_wider_covers(cover):
    cover |= {Cube(2**14 - 1, 5): 1, Cube(2**14 - 1, 2**14 - 1): 2, Cube(9, 9): 3}
    function = BooleanFunction.from_cover(cover, 14, 2)
    assert list(function.table()) == values(cover, 14)
    assert BooleanFunction.from_cover(cover, 50, 2).polynomials() == function.polynomials()
    assert function.polynomials() == function.table().to_polynomials()


@given(covers(6, 1))
def test_counting_without_a_table(cover):
    assert count_cover_ones(list(cover), 6) == sum(values(cover, 6))


@given(covers(5, 2), covers(3, 2))
def test_zero_test_sees_through_rewriting(cover, difference):
    rewritten = BooleanFunction.from_table(BooleanFunction.from_cover(cover, 5, 2).table()).cover()
    total = xor_cover([*cover.items(), *rewritten.items(), *difference.items()])
    assert cover_is_zero(total) == (not any(values(difference, 3)))


def test_hundred_inputs():
    every = 2**100 - 1
    pair = BooleanFunction.from_cover({Cube(every, 0): 1, Cube(every, 1): 1}, 100, 1)
    merged = BooleanFunction.from_cover({Cube(every - 1, 0): 1}, 100, 1)
    other = BooleanFunction.from_cover({Cube(every - 2, 0): 1}, 100, 1)
    assert pair == merged != other and hash(pair) == hash(merged)
    assert pair.count_ones() == (pair ^ other).count_ones() == 2
    products = {Cube(1 << j | 1 << j + 50, 1 << j | 1 << j + 50): 1 for j in range(50)}
    assert BooleanFunction.from_cover(products, 100, 1).count_ones() == 2**99 - 2**49
    for too_large in (pair.table, pair.polynomials):
        with pytest.raises(LimitError):
            too_large()


def test_refusals():
    function = BooleanFunction.from_cover({Cube(3, 1): 1}, 2, 1)
    with pytest.raises(ValueError, match="does not fit"):
        BooleanFunction.from_cover({Cube(4, 0): 1}, 2, 1)
    with pytest.raises(ValueError, match="its own place"):
        function.remap([1, 1], 3, [0], 1)
    with pytest.raises(ValueError, match="same numbers"):
        function ^ function.controlled(1)

"""Tables as functions of a code for each half of their inputs."""

import random

import numpy as np
import pytest

from qiskit_zhegalkin.logic.classes import encode, find_halves


def shuffled_table(seed, num_outputs):
    """A function of the weights of two hidden halves, or of the weight and a parity."""
    rng = random.Random(seed)
    order, outer = rng.sample(range(9), 9), [rng.getrandbits(num_outputs) for _ in range(30)]
    first, second = (sum(1 << j for j in half) for half in (order[:4], order[4:]))
    weights = (((x & first).bit_count(), (x & second).bit_count()) for x in range(512))
    return np.array([outer[6 * a + b] for a, b in weights])


@pytest.mark.parametrize("num_code_bits", [4, 6])
@pytest.mark.parametrize("seed", range(4))
def test_the_codes_and_the_outer_function_give_the_table(seed, num_code_bits):
    table = shuffled_table(seed, 1 + seed % 2)
    halves = find_halves(table, num_code_bits)
    assert sum(half.code_bits for half in halves) <= num_code_bits
    codes, outer = encode(table, halves, 300, random.Random(0))
    for x, expected in enumerate(table):
        bits = []
        for half, code in zip(halves, codes, strict=True):
            value = sum((x >> j & 1) << place for place, j in enumerate(half.inputs))
            bits += (code[value] >> j & 1 for j in range(half.code_bits))
            bits += ((value & parity).bit_count() % 2 for parity in half.kept)
        assert outer[sum(bit << place for place, bit in enumerate(bits))] == expected


def test_a_random_table_has_no_codes():
    assert find_halves(np.random.default_rng(0).integers(2, size=256), 8) is None

"""Integers as bit sets, and as *columns*: one output's table, with f(i) in bit i."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray


def set_bits(mask: int) -> Iterator[int]:
    """Yield the positions of the ones of ``mask``, lowest first.

    >>> list(set_bits(0b1010))
    [1, 3]
    """
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


def mask_of(positions: Iterable[int]) -> int:
    """Return the integer with a one at each of the distinct ``positions``."""
    return sum(1 << position for position in positions)


def combine(vectors: Sequence[int], chosen: int) -> int:
    """Return the XOR of the ``vectors`` whose indices are in the bit set ``chosen``."""
    total = 0
    for index in set_bits(chosen):
        total ^= vectors[index]
    return total


def scatter(mask: int, positions: Sequence[int]) -> int:
    """Move bit j of ``mask`` to bit ``positions[j]``."""
    return mask_of(positions[j] for j in set_bits(mask))


def gather(mask: int, positions: Sequence[int]) -> int:
    """Move bit ``positions[j]`` of ``mask`` to bit j, and drop the others."""
    return sum((mask >> position & 1) << j for j, position in enumerate(positions))


def gray_walk(codes: Iterable[int]) -> Iterator[tuple[int, int | None]]:
    """Go from 0 through ``codes`` in Gray-code order, and back.

    Each step is the set of bits to toggle and the code reached, which is None for the way back.

    >>> list(gray_walk([1, 2, 3]))
    [(1, 1), (2, 3), (1, 2), (2, None)]
    """
    current = 0
    for code in sorted(codes, key=_gray_rank):
        yield current ^ code, code
        current = code
    yield current, None


def _gray_rank(code: int) -> int:
    """Return the place of ``code`` in the Gray code."""
    shift = 1
    while code >> shift:
        code ^= code >> shift
        shift *= 2
    return code


def full_column(num_inputs: int) -> int:
    """Return the column of the constant 1."""
    return (1 << (1 << num_inputs)) - 1


def connected_groups(masks: Sequence[int]) -> list[int]:
    """Merge bit sets that overlap, until the rest are disjoint."""
    groups: list[int] = []
    for mask in masks:
        touching = [group for group in groups if group & mask]
        groups = [group for group in groups if not group & mask] + [sum(touching) | mask]
    return groups


@lru_cache(maxsize=256)
def _small_variable_column(variable: int, num_inputs: int) -> int:
    column = full_column(variable) << (1 << variable)
    for size in range(variable + 1, num_inputs):
        column |= column << (1 << size)
    return column


def variable_column(variable: int, num_inputs: int) -> int:
    """Return the column of f(x) = x_variable.

    >>> bin(variable_column(1, 3))
    '0b11001100'
    """
    build = _small_variable_column if num_inputs <= 20 else _small_variable_column.__wrapped__
    return build(variable, num_inputs)


def pack_column(values: NDArray[np.integer] | NDArray[np.bool_]) -> int:
    """Turn an array of zeros and ones into a column."""
    return int.from_bytes(np.packbits(values, bitorder="little").tobytes(), "little")


def unpack_column(column: int, num_inputs: int) -> NDArray[np.uint8]:
    """Turn a column into an array of ``2**num_inputs`` zeros and ones."""
    size = 1 << num_inputs
    packed = np.frombuffer(column.to_bytes((size + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little")

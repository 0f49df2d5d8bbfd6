"""The transform between Boolean tables and their coefficients, on packed bits.

For k = 2 the paper's P and Q are the same matrix, so the transform is its own inverse.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .bits import variable_column

Words: TypeAlias = NDArray[np.uint64]
"""Columns as an outputs-by-words array: row i is bit ``i % 64`` of word ``i // 64``."""

WORD = np.dtype("<u8")
WORD_INPUTS = 6
"""The variables that select a bit within a word."""

_BLOCK_WORDS = 1 << 14  # 128 KiB, so that a block and its scratch copy stay in the L2 cache
_SHORT_RUN = 8  # NumPy is quicker along a few long strided runs than along many runs this short
_INTEGER_INPUTS = 13  # up to here, Python's integers beat the overhead of NumPy calls
_UPPER_HALVES = [np.uint64(variable_column(j, WORD_INPUTS)) for j in range(WORD_INPUTS)]


def empty_words(num_outputs: int, num_inputs: int) -> Words:
    """Return the packed columns of the zero function."""
    return np.zeros((num_outputs, 1 << max(num_inputs - WORD_INPUTS, 0)), WORD)


def columns_to_words(columns: tuple[int, ...], num_inputs: int) -> Words:
    """Pack integer columns into a new array."""
    words = empty_words(len(columns), num_inputs)
    for row, column in zip(words, columns, strict=True):
        row[:] = np.frombuffer(column.to_bytes(row.nbytes, "little"), WORD)
    return words


def words_to_columns(words: Words) -> tuple[int, ...]:
    """Turn packed columns into integers."""
    return tuple(int.from_bytes(row.tobytes(), "little") for row in words)


def pack_bits(bits: NDArray[Any], num_inputs: int) -> Words | None:
    """Pack a rows-by-outputs integer array, or return None if an entry is neither 0 nor 1.

    Each block is checked and packed while it is in the cache, so memory is read once.
    """
    num_rows, num_outputs = bits.shape
    words = empty_words(num_outputs, num_inputs)
    packed = words.view(np.uint8)
    unsigned = bits.view(bits.dtype.str.replace("i", "u"))
    step = max(16 * _BLOCK_WORDS // (bits.itemsize * max(num_outputs, 1)) // 64, 16) * 64
    for start in range(0, num_rows, step):
        block = unsigned[start : start + step]
        if block.max(initial=0) > 1:
            return None
        columns = np.ascontiguousarray(block.T, np.uint8)
        piece = np.packbits(columns, axis=1, bitorder="little")
        packed[:, start // 8 : start // 8 + piece.shape[1]] = piece
    return words


def transform_words(words: Words, num_inputs: int) -> Words:
    """Return the transform of every packed column."""
    result = np.empty(words.shape, WORD)
    source, flat = words.reshape(-1), result.reshape(-1)
    column_words = words.shape[1]
    scratch = np.empty(min(flat.size, _BLOCK_WORDS), WORD)
    for start in range(0, flat.size, _BLOCK_WORDS):
        block = flat[start : start + _BLOCK_WORDS]
        block[:] = source[start : start + _BLOCK_WORDS]
        moved = scratch[: block.size]
        for variable in range(min(num_inputs, WORD_INPUTS)):
            np.left_shift(block, np.uint64(1 << variable), out=moved)
            moved &= _UPPER_HALVES[variable]
            block ^= moved
        _butterflies(block, 1, min(column_words, _BLOCK_WORDS))
    _butterflies(flat, _BLOCK_WORDS, column_words)
    return result


def _butterflies(words: Words, run: int, stop: int) -> None:
    """XOR each even run of words into the next, doubling the run's length up to ``stop``."""
    while run < stop:
        pairs = words.reshape(-1, 2, run)
        if run < _SHORT_RUN:
            for offset in range(run):
                pairs[:, 1, offset] ^= pairs[:, 0, offset]
        else:
            pairs[:, 1] ^= pairs[:, 0]
        run *= 2


def transform_column(column: int, num_inputs: int) -> int:
    """Return the transform of one column: bit m of the result is the coefficient of monomial m.

    >>> bin(transform_column(0b1110, 2))  # x0 OR x1 = x0 + x1 + x0*x1
    '0b1110'
    """
    if num_inputs > _INTEGER_INPUTS:
        words = columns_to_words((column,), num_inputs)
        return words_to_columns(transform_words(words, num_inputs))[0]
    for variable in range(num_inputs):
        column ^= column << (1 << variable) & variable_column(variable, num_inputs)
    return column

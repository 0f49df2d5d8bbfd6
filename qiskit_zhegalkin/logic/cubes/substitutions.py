"""Reversible changes of variables that shorten a function's polynomials.

Adding one variable to another, or the product of two, is a CX or a Toffoli gate on the inputs.
A few of them turn the hundreds of terms of a counter, an adder or a comparator into a handful.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_, xor
from typing import NamedTuple, TypeAlias

import numpy as np

from ...algebra.bits import pack_column, variable_column
from ...algebra.cubes import Cube
from ...algebra.transform import transform_column
from ...algebra.truth_table import TruthTable

Columns: TypeAlias = tuple[int, ...]
_Gain: TypeAlias = tuple[int, int, list[int]]
"""The mask and the value of a cube, and what adding it to a variable adds to each column."""

_PATIENCE = 2  # rounds of the search that may gain nothing
_MAX_BEAM = 24


class Substitution(NamedTuple):
    """Add the cube ``addend`` to the variable ``target``."""

    target: int
    addend: Cube


class _State(NamedTuple):
    score: float
    spent: float
    columns: Columns  # of coefficients
    steps: tuple[Substitution, ...]


def shorten(
    table: TruthTable, prices: Sequence[float], work: int
) -> tuple[tuple[Substitution, ...], TruthTable]:
    """Lower the number of multiplications in the polynomials, by a beam search within ``work``.

    ``prices[d]`` is the price, in multiplications, of adding a cube of d literals; d is at most 2.
    Return steps, and the table g for which f(x) is g of x after those steps.
    """
    n = table.num_inputs
    moves = sum((n, 2 * n * n, 2 * n**3)[: len(prices)])
    expansions = work // (moves * (2 + table.num_outputs) * (1 + (1 << n >> 12)) + 1)
    if n < 2 or expansions < 2:
        return (), table
    width = min(max(expansions // (2 * n), 1), _MAX_BEAM)
    extra = np.maximum(np.bitwise_count(np.arange(1 << n)), 1) - 1
    planes = [(bit, pack_column(extra >> bit & 1)) for bit in range((n - 1).bit_length())]

    def multiplications(terms: int) -> int:
        count = 0
        for bit, plane in planes:
            count += (terms & plane).bit_count() << bit
        return count

    def successors(state: _State) -> Iterator[_State]:
        most = state.score + prices[-1]
        for target, degree, gains in _substitutions(state.columns, n, len(prices) - 1):
            spent = state.spent + prices[degree]
            for mask, value, products in gains:
                columns = tuple(map(xor, state.columns, products))
                if (score := spent + multiplications(reduce(or_, columns))) <= most:
                    step = Substitution(target, Cube(mask, value))
                    yield _State(score, spent, columns, (*state.steps, step))

    start = tuple(transform_column(column, n) for column in table.columns)
    best = _State(multiplications(reduce(or_, start, 0)), 0, start, ())
    beam, seen, idle = [best], {start}, 0
    while beam and expansions > 0 and idle < _PATIENCE:
        expansions -= len(beam)
        found = (new for state in beam for new in successors(state) if new.columns not in seen)
        beam = []
        for state in heapq.nsmallest(4 * width, found, key=lambda state: state.score):
            if state.columns not in seen and len(beam) < width:
                seen.add(state.columns)
                beam.append(state)
        idle += 1
        if beam and beam[0].score < best.score:
            best, idle = beam[0], 0
    return best.steps, TruthTable.from_columns([transform_column(c, n) for c in best.columns], n)


def negate(columns: Sequence[int], variable: int, n: int) -> list[int]:
    """Substitute x + 1 for x in columns of coefficients."""
    has_variable = variable_column(variable, n)
    return [column ^ (column & has_variable) >> (1 << variable) for column in columns]


def _substitutions(columns: Columns, n: int, degree: int) -> Iterator[tuple[int, int, list[_Gain]]]:
    """Yield each variable x and number of literals, with what x → x + c adds for every such cube.

    A polynomial x·q + r gains c·q.
    """
    variables = [variable_column(variable, n) for variable in range(n)]
    for target in range(n):
        quotients = [(column & variables[target]) >> (1 << target) for column in columns]
        if not any(quotients):
            continue
        level = [(0, 0, quotients)]
        yield target, 0, level
        for size in range(1, degree + 1):
            shorter, level = level, []
            for mask, value, factors in shorter:
                for source in range(mask.bit_length(), n):
                    if source != target:
                        has, bit = variables[source], 1 << source
                        products = [(q ^ q << bit) & has for q in factors]
                        level.append((mask | bit, value | bit, products))
                        level.append((mask | bit, value, list(map(xor, products, factors))))
            yield target, size, level

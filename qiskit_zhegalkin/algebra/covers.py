"""Questions about an XOR of cubes: its table, its terms, whether it is zero, how often it is 1."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import islice
from operator import or_, xor

import numpy as np

from .bits import full_column, set_bits, variable_column
from .cubes import Cover, Cube, xor_cover
from .packed import columns_to_words
from .radix import count_rows
from .span import Span
from .terms import to_dense
from .transform import transform_table
from .truth_table import TruthTable

_LOW_INPUTS = 12  # variables handled on Python integers; NumPy slices handle the others
_COUNTING_STEPS = 1 << 21


def cover_support(cubes: Iterable[Cube]) -> int:
    """Return the mask of the variables that appear."""
    return reduce(or_, (cube.mask for cube in cubes), 0)


def cover_value(cover: Cover, x: int) -> int:
    """Evaluate at ``x``."""
    return reduce(xor, (outputs for cube, outputs in cover.items() if x & cube[0] == cube[1]), 0)


def cube_column(cube: Cube, num_inputs: int) -> int:
    """Return the column of one cube."""
    column = full_column(num_inputs)
    for variable in set_bits(cube.mask):
        literal = variable_column(variable, num_inputs)
        column &= literal if cube.value >> variable & 1 else ~literal
    return column


def cubes_by_output(cover: Cover, num_outputs: int) -> list[list[Cube]]:
    """List the cubes of each output."""
    lists: list[list[Cube]] = [[] for _ in range(num_outputs)]
    for cube, outputs in cover.items():
        for output in set_bits(outputs):
            lists[output].append(cube)
    return lists


def cover_table(cover: Cover, num_inputs: int, num_outputs: int) -> TruthTable:
    """Evaluate every row."""
    count_rows(num_inputs, 2)
    lists = cubes_by_output(cover, num_outputs)
    if num_inputs <= _LOW_INPUTS:
        columns = [reduce(xor, (cube_column(c, num_inputs) for c in cubes), 0) for cubes in lists]
        return TruthTable.from_columns(columns, num_inputs)
    every, low = (1 << num_inputs) - 1, (1 << _LOW_INPUTS) - 1
    high = range(num_inputs - 1, _LOW_INPUTS - 1, -1)
    rows = []
    for cubes in lists:
        monomials = {c.mask: 1 for c in cubes if c.mask == c.value != every}
        minterms = {c.value: 1 for c in cubes if c.mask == every}
        words = transform_table(to_dense(monomials, 2, num_inputs)).words
        words ^= to_dense(minterms, 2, num_inputs).words
        blocks = words.reshape((2,) * len(high) + (-1,))
        for mask, value in cubes:
            if mask not in (value, every):
                column = cube_column(Cube(mask & low, value & low), _LOW_INPUTS)
                place = tuple(value >> j & 1 if mask >> j & 1 else slice(None) for j in high)
                blocks[place] ^= columns_to_words((column,), _LOW_INPUTS)[0]
        rows.append(words)
    return TruthTable.from_words(np.concatenate(rows), num_inputs)


def expansion_size(cubes: Iterable[Cube]) -> int:
    """Count the monomials that the cubes multiply out to, before any cancel."""
    return sum(1 << (mask ^ value).bit_count() for mask, value in cubes)


def expand(cubes: Iterable[Cube]) -> set[int]:
    """Multiply the cubes out, and return the masks of the monomials that remain."""
    monomials: set[int] = set()
    for mask, value in cubes:
        masks = [value]
        for variable in set_bits(mask ^ value):
            masks += [other | 1 << variable for other in masks]
        monomials.symmetric_difference_update(masks)
    return monomials


def _steps(cubes: list[Cube]) -> Iterator[tuple[int, int, int]]:
    """For each variable yield three sets of cubes: false at 0, false at 1, and ending here.

    Variables come in order of first use, which keeps those of one cube together.
    """
    falsified: dict[int, list[int]] = {}
    for index, (mask, value) in enumerate(cubes):
        for variable in set_bits(mask):
            falsified.setdefault(variable, [0, 0])[~value >> variable & 1] |= 1 << index
    later, steps = 0, []
    for at_zero, at_one in reversed(falsified.values()):
        steps.append((at_zero, at_one, (at_zero | at_one) & ~later))
        later |= at_zero | at_one
    return reversed(steps)


def cover_is_zero(cover: Cover) -> bool:
    """Decide exactly, in polynomial time, whether every output is always 0."""
    if not cover:
        return True
    leading = xor_cover((Cube(cube.mask, cube.mask), outputs) for cube, outputs in cover.items())
    degree = max(cube.mask.bit_count() for cube in cover)
    if any(cube.mask.bit_count() == degree for cube in leading):
        return False
    if any(cover_value(cover, cube.value) for cube in islice(cover, 16)):
        return False
    # The value is linear in the set of cubes still true, so it is enough to follow a basis of the
    # sets that partial assignments leave (Raz and Shpilka's identity test).
    basis = [(1 << len(cover)) - 1]
    for at_zero, at_one, _ in _steps(list(cover)):
        span = Span()
        for alive in [vector & ~false for vector in basis for false in (at_zero, at_one)]:
            span.add(alive)
        basis = [vector for vector, _ in span.values()]
    outputs = list(cover.values())
    return not any(reduce(xor, (outputs[j] for j in set_bits(alive))) for alive in basis)


def count_cover_ones(cubes: list[Cube], num_inputs: int) -> int | None:
    """Count the rows where the XOR of distinct ``cubes`` is 1, or None if that is too much work."""
    unused = num_inputs - cover_support(cubes).bit_count()
    if len({cube.mask for cube in cubes}) <= 1:
        return len(cubes) << unused
    # Sum (−1)^f over partial assignments, merging those that leave the same cubes undecided.
    undecided = sum(1 << index for index, cube in enumerate(cubes) if cube.mask)
    sums = {undecided: -1 if Cube(0, 0) in cubes else 1}
    budget = _COUNTING_STEPS // (1 + len(cubes) // 1024)
    for at_zero, at_one, ending in _steps(cubes):
        budget -= 2 * len(sums)
        if budget < 0:
            return None
        following: Counter[int] = Counter()
        for state, total in sums.items():
            for alive in (state & ~at_zero, state & ~at_one):
                following[alive & ~ending] += -total if (alive & ending).bit_count() % 2 else total
        sums = {state: total for state, total in following.items() if total}
    return ((1 << num_inputs) - (sum(sums.values()) << unused)) // 2

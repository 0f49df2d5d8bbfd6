"""Find a small XOR of cubes (an ESOP) for a function."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

from ...algebra.bits import scatter
from ...algebra.cubes import Cover, Cube, xor_cover
from ...algebra.function import BooleanFunction
from ...algebra.truth_table import TruthTable
from .reshape import Reshaper, cover_weight
from .starts import fixed_polarity_cover, kronecker_cover

_TABLE_INPUTS = 16  # a sparse function this narrow is also minimised from its table
_MAX_INDEX_BITS = 1 << 29  # the reshaper's index holds each cube once for each variable
_MAX_CANDIDATE_CUBES = 300
_START_WORK = (20_000, 50_000, 200_000, 600_000)
_RESHAPE_WORK = (0, 60_000, 400_000, 2_000_000)
_PATIENCE = (0, 3, 9, 30)


def minimize(function: BooleanFunction, *, effort: int = 2, seed: int = 0) -> Cover:
    """Return a cover of ``function`` with few cubes and literals, shared among outputs.

    The lightest of several first covers is reshaped for an amount of work that grows with
    ``effort``, from 0 to 3. A table that needs too many cubes raises ``LimitError``.

    >>> either = BooleanFunction.from_table(TruthTable.from_columns([0b11111110], 3))
    >>> minimize(either)
    {Cube(mask=7, value=0): 1, Cube(mask=0, value=0): 1}
    """
    return dict(_search(function, effort, seed)[0])


def candidate_covers(function: BooleanFunction, *, effort: int = 2, seed: int = 0) -> list[Cover]:
    """Return the cover of :func:`minimize`, then other short ones, which may factor better."""
    return [dict(cover) for cover in _search(function, effort, seed)]


def _search(function: BooleanFunction, effort: int, seed: int) -> list[Cover]:
    # Equal functions that are held differently may give different covers: key by the data.
    data = function.table() if function.is_dense else tuple(sorted(function.cover().items()))
    return _cached_search(data, function.num_inputs, function.num_outputs, effort, seed)


@lru_cache(maxsize=128)
def _cached_search(
    data: TruthTable | tuple[tuple[Cube, int], ...],
    num_inputs: int,
    num_outputs: int,
    effort: int,
    seed: int,
) -> list[Cover]:
    held = data if isinstance(data, TruthTable) else dict(data)
    function, variables = BooleanFunction(held, num_inputs, num_outputs).compact()
    n = function.num_inputs
    starts = sorted(_starts(function, effort), key=cover_weight)
    best, others = starts[0], list(starts)
    if len(best) > 1 and len(best) * n * (2 * n + num_outputs + 600) <= _MAX_INDEX_BITS:
        # Starts far heavier than the best rarely catch up, and merging them takes time.
        starts = [start for start in starts if len(start) <= 2 * len(best)]
        work = _RESHAPE_WORK[effort] * (1 + min(max(n - 10, 0), 4))
        if not effort or len(best) > 2000:
            starts = starts[:1]
        trials = [_reshape(start, function, work // 12, 2, seed) for start in starts]
        best = min(trials, key=cover_weight)
        others += trials
        if effort:
            best = _reshape(best, function, work * 2 // 3, _PATIENCE[effort], seed)
    covers = [best]
    for cover in others:
        is_quadratic = all(cube.mask.bit_count() <= 2 for cube in cover)
        is_short = len(cover) <= min(3 * len(best) + 4, _MAX_CANDIDATE_CUBES)
        if (is_short or is_quadratic) and cover not in covers:
            covers.append(cover)
    return covers if n == num_inputs else [dict(_spread(cover, variables)) for cover in covers]


def _reshape(cover: Cover, function: BooleanFunction, work: int, patience: int, seed: int) -> Cover:
    return Reshaper(cover, function.num_inputs, function.num_outputs).improve(work, patience, seed)


def _starts(function: BooleanFunction, effort: int) -> Iterator[Cover]:
    work = _START_WORK[effort]
    if not function.is_dense:
        yield (stored := function.cover())
        if len(stored) < 2:
            return
    if function.is_dense or function.num_inputs <= _TABLE_INPUTS:
        yield from _table_starts(function, work)
    if 1 < function.num_outputs <= 256 and (effort or not function.is_dense):
        yield xor_cover(_separate_outputs(function, work // function.num_outputs))


def _table_starts(function: BooleanFunction, work: int) -> list[Cover]:
    table = function.table()
    covers = []
    for reverse in (False, True):
        if (cover := kronecker_cover(table, work, reverse=reverse)) is not None:
            covers.append(cover)
    if function.is_dense or covers:
        covers.insert(0, fixed_polarity_cover(table, work // 16))
    return covers


def _separate_outputs(function: BooleanFunction, work: int) -> Iterator[tuple[Cube, int]]:
    """Cover each output alone, on the variables that it reads."""
    for output in range(function.num_outputs):
        part, variables = function.select([output]).compact()
        covers = [] if part.is_dense else [part.cover()]
        if part.is_dense or (part.num_inputs <= _TABLE_INPUTS and len(covers[0]) > 1):
            covers += _table_starts(part, work)
        for cube, _ in _spread(min(covers, key=cover_weight), variables):
            yield cube, 1 << output


def _spread(cover: Cover, variables: list[int]) -> Iterable[tuple[Cube, int]]:
    for (mask, value), outputs in cover.items():
        yield Cube(scatter(mask, variables), scatter(value, variables)), outputs

"""Choose the values of don't-cares in favour of a cheap circuit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ..algebra.bits import full_column
from ..algebra.covers import cover_is_zero, cube_column
from ..algebra.cubes import Cover, Cube, xor_cover
from ..algebra.function import BooleanFunction
from ..algebra.limits import LimitError
from ..algebra.rearrange import keep_inputs
from ..algebra.transform import transform_column
from ..algebra.truth_table import TruthTable
from ..logic.cubes.fits import davio_fit, drop_variables, loosen, low_degree_fit
from ..logic.cubes.minimizer import minimize
from ..logic.cubes.reshape import cover_weight
from .options import Options
from .toffoli.oracle import OracleComposer

_TABLE_INPUTS = 16  # inputs of a table for which covers are compared
_PLANNED_CUBES = 40  # covers this small are compared by their circuits, larger ones by weight
_MAX_SEPARATE_OUTPUTS = 64
_FIT_WORK = 1 << 21
_LOOSEN_CUBES = 2_000
_SPARSE_WORK = 2_000_000  # comparisons of two cubes, for each output


def settle(function: BooleanFunction, dont_care: BooleanFunction | None) -> BooleanFunction:
    """Return a function that agrees with ``function`` wherever ``dont_care`` is 0.

    All zeros and all ones are among the fillings compared. So are fits with few variables, with
    a low degree and with few cubes. The choice is deterministic.

    >>> table, free = (TruthTable.from_columns([column], 2) for column in (0b1000, 0b0110))
    >>> settled = settle(BooleanFunction.from_table(table), BooleanFunction.from_table(free))
    >>> settled.polynomials()[0].degree
    1
    """
    if dont_care is None or dont_care.is_zero():
        return function
    n, m = function.num_inputs, function.num_outputs
    if n <= _TABLE_INPUTS:
        return _from_columns(_settle_columns(function.table(), dont_care.table()), n)
    if function.is_dense or dont_care.is_dense:
        pairs = zip(function.table().columns, dont_care.table().columns, strict=True)
        return _from_columns([_settle_long_column(*pair, n) for pair in pairs], n)
    entries = (
        (cube, 1 << output)
        for output in range(m)
        for cube in _settle_sparse(function.select([output]), dont_care.select([output]))
    )
    try:
        return BooleanFunction.from_cover(xor_cover(entries), n, m)
    except LimitError:  # A graph that cannot be multiplied out keeps the reader's zeros.
        return function


def _from_columns(columns: Sequence[int], n: int) -> BooleanFunction:
    return BooleanFunction.from_table(TruthTable.from_columns(columns, n))


def _settle_columns(table: TruthTable, free: TruthTable) -> Sequence[int]:
    n, m = table.num_inputs, table.num_outputs
    cares = [full_column(n) ^ column for column in free.columns]
    fits = [_fits(*pair, n, _FIT_WORK // m) for pair in zip(table.columns, cares, strict=True)]

    def is_free(cube: Cube, output: int) -> bool:
        return not cube_column(cube, n) & cares[output]

    def lightest(columns: list[int]) -> int:
        return min(
            dict.fromkeys(columns),
            key=lambda column: cover_weight(minimize(_from_columns([column], n), effort=0)),
        )

    fillings = list(zip(*fits, strict=True))
    if 1 < m <= _MAX_SEPARATE_OUTPUTS:
        fillings.append(tuple(map(lightest, fits)))
    functions = [_from_columns(columns, n) for columns in dict.fromkeys(fillings)]
    return _cheapest(functions, is_free).table().columns


def _fits(ones: int, care: int, n: int, work: int) -> list[int]:
    """List complete columns that agree with ``ones`` on ``care``, each kind in its own place."""
    fits = [ones & care, ones | full_column(n) ^ care]
    terms = max(n + 1, int((work // (1 + (1 << n >> 10))) ** 0.5) // 2)
    for order in (range(n), range(n - 1, -1, -1)):
        wide_ones, wide_care, variables = drop_variables(ones, care, n, order)
        polynomial = low_degree_fit(ones, care, n, variables, terms)
        fits += [
            wide_ones if polynomial is None else polynomial,
            davio_fit(wide_ones, wide_care, n),
        ]
    polynomial = low_degree_fit(ones, care, n, list(range(n)), terms)
    return [*fits, wide_ones if polynomial is None else polynomial]


def _cheapest(
    functions: list[BooleanFunction], is_free: Callable[[Cube, int], bool]
) -> BooleanFunction:
    """Loosen the cubes of the most promising functions, and return the best function seen."""

    def weight(function: BooleanFunction) -> float:
        return cover_weight(minimize(function, effort=1))

    ranked = sorted(functions, key=weight)
    n, m = ranked[0].num_inputs, ranked[0].num_outputs
    for function in ranked[:2]:
        for _ in range(3):
            cover = minimize(function, effort=1)
            if len(cover) > _LOOSEN_CUBES or (looser := loosen(cover, is_free)) == cover:
                break
            function = BooleanFunction.from_cover(looser, n, m)
            ranked.append(function)
    ranked.sort(key=weight)
    fewest = len(minimize(ranked[0], effort=1))
    if fewest > _PLANNED_CUBES:
        return ranked[0]
    composer = OracleComposer(n, m, 0, Options(effort=1))
    finalists = (f for f in ranked if len(minimize(f, effort=1)) <= 2 * fewest + 2)
    return min(finalists, key=lambda function: composer.estimate(minimize(function, effort=1)))


def _settle_long_column(ones: int, free: int, n: int) -> int:
    """Try an affine fit, then a table of few variables, then the shortest polynomial."""
    care = full_column(n) ^ free
    wide_ones, wide_care, variables = drop_variables(ones, care, n, range(n))
    for allowed in (variables, list(range(n))):
        if (affine := low_degree_fit(ones, care, n, allowed, len(allowed) + 1)) is not None:
            return affine
    if len(variables) > _TABLE_INPUTS:
        fits = [ones & care, ones | free, wide_ones, wide_ones | full_column(n) ^ wide_care]
        return min(fits, key=lambda c: min(c.bit_count(), transform_column(c, n).bit_count()))
    tables = (TruthTable.from_columns([c], n) for c in (wide_ones, full_column(n) ^ wide_care))
    small = _settle_columns(*(keep_inputs(table, variables) for table in tables))
    return _from_columns(small, len(variables)).remap(variables, n, [0], 1).table().columns[0]


def _settle_sparse(function: BooleanFunction, dont_care: BooleanFunction) -> Cover:
    """Settle one output of a wide function, with a table only if it reads few variables."""
    n = function.num_inputs
    ones, free = function.cover(), dont_care.cover()
    if not free:
        return ones
    pair = xor_cover([*ones.items(), *((cube, 2) for cube in free)])
    small, variables = BooleanFunction.from_cover(pair, n, 2).compact()
    if len(variables) <= _TABLE_INPUTS:
        columns = _settle_columns(small.select([0]).table(), small.select([1]).table())
        cover = minimize(_from_columns(columns, len(variables)))
        return (
            BooleanFunction.from_cover(cover, len(variables), 1).remap(variables, n, [0], 1).cover()
        )
    if (len(ones) + len(free)) * len(free) > _SPARSE_WORK:
        return ones

    care = minimize(dont_care ^ BooleanFunction.from_cover({Cube(0, 0): 1}, n, 1), effort=0)
    work = _SPARSE_WORK

    def is_free(cube: Cube, output: int) -> bool:
        nonlocal work
        if work < 0:
            return False
        overlap = _times([cube], care)
        work -= len(care) + (len(overlap) > 1) * len(overlap) * n
        return len(overlap) != 1 and cover_is_zero(overlap)

    zero_filled = function ^ BooleanFunction.from_cover(_times(ones, free), n, 1)
    return _cheapest([function, zero_filled, zero_filled ^ dont_care], is_free).cover()


def _times(first: Iterable[Cube], second: Cover) -> Cover:
    return xor_cover(
        (Cube(a.mask | b.mask, a.value | b.value), 1)
        for a in first
        for b in second
        if not (a.value ^ b.value) & a.mask & b.mask
    )

"""Sums and products, added up in one register.

The value of the function is read as a polynomial over the integers mod 2^m, such as
Σ 2^(i+j)·a_i·b_j for a·b. Its weights are cut into signed binary digits, and those are gathered
into as few rows as can be found, for ``accumulator.py``. The register is one of these:

- The outputs themselves, if they start at 0. That takes no ancilla.
- m ancillas. The sum is copied to the outputs and undone, for nearly twice the gates.
- Fewer ancillas, which take a few columns of the sum at a time. Their low bits are copied and
  erased, and only the carry into the next columns is kept. That is up to twice the gates again.

>>> from qiskit_zhegalkin import BooleanOracle
>>> oracle = BooleanOracle.from_expression("a * b + c", registers={"a": 3, "b": 2, "c": 3})
>>> for row in rows_of(integer_polynomial(oracle.function).digits(), 0, 5):
...     print(row)
Row(gate=(), word=(5, 6, 7), shift=0, sign=1)
Row(gate=(3,), word=(0, 1, 2), shift=0, sign=1)
Row(gate=(4,), word=(0, 1, 2), shift=1, sign=1)
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from ...algebra.bits import set_bits
from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError
from ...logic.xag.digits import signed_digits
from ...logic.xag.function import GraphFunction, quick_flat
from ...logic.xag.integer_polynomial import rewritten
from ...logic.xag.table_sums import best_polarity, integer_terms
from ..options import Options
from ..toffoli.graph.moves import Kind, Move, cheapest_moves, only, undone
from ..toffoli.graph.program import CONSTANTS
from .accumulator import Accumulator, Row, TooFewWiresError

MAX_DEGREE = 4
"""Of a term. A polynomial with longer terms is logic, and other strategies suit it."""
MAX_DIGITS = 1 << 15
"""Of all the weights. A product of two 128-bit numbers has half as many."""

_MAX_TABLE_INPUTS, _MAX_TABLE_OUTPUTS = 20, 62
"""A table whose transform over the integers is quick, and fits machine words."""
_MAX_POLARITY_WORK = 1 << 16
"""Terms times inputs, up to which negated inputs are looked for."""
_MAX_PARTS = 8
"""Of the columns. With more, the carries that are kept take more ancillas than is saved."""


class Polynomial(NamedTuple):
    """The value of a function's outputs, mod 2^m.

    Attributes:
        terms: The weight of each monomial, which is a bit set of inputs.
        negated: The inputs that stand negated in the monomials.
        outputs: The function's outputs, the least significant first.
    """

    terms: dict[int, int]
    negated: int
    outputs: Sequence[int]

    def digits(self, *, signed: bool = True) -> Iterator[tuple[int, int, int]]:
        """Yield the monomial, place and sign of each binary digit, but those of the constant.

        With ``signed``, a weight may mix digits of both signs to have fewer, as 7 = 8 − 1 does.
        """
        modulus = 1 << len(self.outputs)
        for monomial, weight in self.terms.items():
            forms = [(weight, 0), (0, modulus - weight)]
            forms += [signed_digits(w, modulus - 1) for w in (weight, weight - modulus) if signed]
            # A subtraction borrows all the way up, so it counts for more than an addition.
            plus, minus = min(forms, key=lambda f: 2 * f[0].bit_count() + 3 * f[1].bit_count())
            for places, sign in ((plus, 1), (minus, -1)) if monomial else ():
                yield from ((monomial, place, sign) for place in set_bits(places))


def integer_polynomial(function: BooleanFunction) -> Polynomial | None:
    """Return the function's value as a short polynomial of low degree, if it is one."""
    n, m = function.num_inputs, function.num_outputs
    found: list[tuple[int, int, Polynomial]] = []
    for step in (1, -1):  # The first output may be the least or the most significant.
        terms = _terms(function, step)
        if terms is not None and all(monomial.bit_count() <= MAX_DEGREE for monomial in terms):
            is_quick = 0 < len(terms) * n <= _MAX_POLARITY_WORK
            terms, negated = best_polarity(terms, n, 1 << m) if is_quick else (terms, 0)
            polynomial = Polynomial(terms, negated, range(m)[::step])
            found.append((sum(1 for _ in polynomial.digits()), len(found), polynomial))
    return min(found)[2] if found and min(found)[0] <= MAX_DIGITS else None


def _terms(function: BooleanFunction, step: int) -> dict[int, int] | None:
    for graph in function.graphs if isinstance(function, GraphFunction) else ():
        if (terms := rewritten(graph, graph.outputs[::step])) is not None:
            return terms
    if function.num_inputs > _MAX_TABLE_INPUTS or function.num_outputs > _MAX_TABLE_OUTPUTS:
        return None
    flat = quick_flat(function)
    return None if flat is None else integer_terms(flat.table(), step)


def rows_of(digits: Iterable[tuple[int, int, int]], start: int, stop: int) -> list[Row]:
    """Gather the digits of some columns into rows, the longest that is left each time.

    Shifts count from ``start``. The rows are in the order in which their carries stay shortest.
    """
    # A digit can stand in a word by any one of its inputs, and the others are then the gate.
    groups: defaultdict[tuple[int, int], dict[int, set[int]]] = defaultdict(dict)
    for monomial, place, sign in digits:
        for wire in set_bits(monomial) if start <= place < stop else ():
            groups[monomial ^ 1 << wire, sign].setdefault(place, set()).add(wire)
    queue = [(-len(columns), key) for key, columns in groups.items()]
    heapq.heapify(queue)
    rows = []
    while queue:
        promised, (gate, sign) = heapq.heappop(queue)
        first, word = _longest_run(groups[gate, sign])
        if len(word) == -promised:
            rows.append(Row(tuple(set_bits(gate)), word, first - start, sign))
            for place, wire in enumerate(word, first):
                for other in set_bits(monomial := gate | 1 << wire):
                    groups[monomial ^ 1 << other, sign][place].remove(other)
        if word:
            heapq.heappush(queue, (-len(word), (gate, sign)))
    return sorted(rows, key=lambda row: (-row.sign, row.shift + len(row.word), len(row.gate)))


def _longest_run(columns: dict[int, set[int]]) -> tuple[int, tuple[int, ...]]:
    """Return the first place and the wires of a long word: different wires, in adjacent places."""
    runs: dict[int, dict[int, None]] = {}
    first = 0
    for place in sorted(columns):
        if not runs or place != first + len(runs[first]) or not columns[place] - runs[first].keys():
            runs[first := place] = {}
        if unused := columns[place] - runs[first].keys():
            runs[first][min(unused)] = None
    first = max(runs, key=lambda place: len(runs[place]))
    return first, tuple(runs[first])


def sum_moves(polynomial: Polynomial, num_inputs: int, options: Options) -> list[Move] | None:
    """Return the cheapest moves that fit the clean ancillas, or None if there are none."""
    m = len(polynomial.outputs)
    outputs = [num_inputs + output for output in polynomial.outputs]
    # No more ancillas are of use than a register, its carries, and zeros to lengthen a word.
    ancillas = range(num_inputs + m, num_inputs + m + min(options.num_clean_ancillas, 3 * m))
    inputs, constant, candidates = range(num_inputs), polynomial.terms.get(0, 0), []
    for (rows,) in _arrangements(polynomial, [0, m]) if options.clean_outputs else ():
        with suppress(TooFewWiresError):
            candidates.append(
                Accumulator(outputs, ancillas, inputs, exact=True).total(rows, constant)
            )
    for count in range(1, min(_MAX_PARTS, m) + 1):
        edges, found = [m * part // count for part in range(count + 1)], []
        for parts in _arrangements(polynomial, edges) if count * len(ancillas) >= m else ():
            with suppress(TooFewWiresError):
                found.append(_aside(parts, edges, constant, inputs, outputs, ancillas))
        candidates += found
        if candidates:  # More parts only cost more.
            break
    if not candidates:
        return None
    frame = [Move(Kind.ADD, wire, (CONSTANTS[1],)) for wire in set_bits(polynomial.negated)]
    return [*frame, *cheapest_moves(candidates, options.metric), *frame]


def register_moves(
    polynomial: Polynomial, num_inputs: int, num_wires: int, metric: str
) -> list[Move]:
    """Return moves that write the value on the first of ``num_wires`` zeros after the inputs.

    They leave phases that depend on the inputs, so the caller must undo them.
    """
    m, candidates = len(polynomial.outputs), []
    wires = range(num_inputs, num_inputs + min(num_wires, 3 * m))
    for (rows,) in _arrangements(polynomial, [0, m]):
        with suppress(TooFewWiresError):
            accumulator = Accumulator(wires[:m], wires[m:], range(num_inputs), exact=False)
            candidates.append(accumulator.total(rows, polynomial.terms.get(0, 0)))
    if not candidates:
        raise LimitError("Too few qubits to carry along the sum. Raise num_ancillas.")
    return cheapest_moves(candidates, metric)


def _arrangements(polynomial: Polynomial, edges: Sequence[int]) -> list[list[list[Row]]]:
    """List the ways worth trying to give rows to the columns between each two ``edges``.

    The digits are signed or not, and single bits may come first, where they can still be copied.
    """
    signed, plain = (tuple(polynomial.digits(signed=flag)) for flag in (True, False))
    found: list[list[list[Row]]] = []
    for digits in dict.fromkeys((signed, plain) if len(plain) <= 2 * len(signed) else (signed,)):
        parts = [rows_of(digits, start, stop) for start, stop in pairwise(edges)]
        singles_first = [sorted(rows, key=lambda r: (-r.sign, len(r.word) > 1)) for rows in parts]
        found += [parts] if singles_first == parts else [parts, singles_first]
    return found


def _aside(
    parts: Sequence[list[Row]],
    edges: Sequence[int],
    constant: int,
    inputs: Sequence[int],
    outputs: Sequence[int],
    ancillas: Sequence[int],
) -> list[Move]:
    """Add up each part of the columns on the ancillas, copy its bits out, and undo it all.

    The relative phases must not depend on the outputs, which change, so those are never borrowed.
    """
    free, carry, forward = list(ancillas), list[int](), list[Move]()
    for (start, stop), own_rows in zip(pairwise(edges), parts, strict=True):
        size, rows = stop - start, [Row((), tuple(carry), 0)] * bool(carry) + own_rows
        own, highest = _own_constant(rows, constant, size)
        width = min(max(highest.bit_length(), size), len(outputs) - start)
        if width > len(free):
            raise TooFewWiresError
        register, zeros = free[:width], free[width:]
        forward += Accumulator(register, zeros, inputs, exact=False).total(rows, own)
        copies = zip(outputs[start:stop], register, strict=False)
        forward += (Move(Kind.ADD, output, (only(wire),)) for output, wire in copies)
        if stop < len(outputs):
            # The low bits are the same sum in a shorter register, so undoing that erases them.
            low, carry = register[:size], register[size:]
            forward += undone(
                Accumulator(low, zeros, [*inputs, *carry], exact=False).total(rows, own)
            )
            free, constant = [*low, *zeros], constant - own >> size
    copied = set(outputs)
    return [*forward, *undone([move for move in forward if move.target not in copied])]


def _own_constant(rows: Sequence[Row], constant: int, size: int) -> tuple[int, int]:
    """Return the share of ``constant`` for ``size`` columns, and the most that they then add up to.

    It agrees with the constant in those columns, and keeps their sum from going below 0.
    """
    below, above = (sum(row.places for row in rows if row.sign == sign) for sign in (-1, 1))
    own = below + (constant - below) % (1 << size)
    return own, own + above

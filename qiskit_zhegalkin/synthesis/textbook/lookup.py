"""The split look-up: any table, with any number of clean ancillas from one up.

Split the n inputs into j *low* ones and h = n − j *high* ones. All products of the low inputs are
held on 2^j − j − 1 ancillas, so any function of them is a parity of wires and takes no AND. The
products of the high inputs are walked, one AND each (``walk.py``). With H on the m outputs y, the
oracle is the sign of

    Σ (a product of high inputs) · (an output) · (a product of low inputs)

over the terms of the Zhegalkin polynomials. With j = 0 this is unary iteration (Babbush et al.,
2018); more low inputs trade ancillas for ANDs as QROAM does (Low, Kliuchnikov and Schaeffer), but
leave no junk. A :class:`Layout` says how the terms are grouped.

Unary iteration takes 57 ANDs for 6 inputs. Here are the ANDs for 4 outputs, with the same 5
ancillas and with 13:

>>> import random
>>> from qiskit_zhegalkin import TruthTable
>>> from qiskit_zhegalkin.synthesis.toffoli.graph.moves import count_gates
>>> values = random.Random(1).choices(range(16), k=64)
>>> function = BooleanFunction.from_table(TruthTable(values))
>>> for budget in (5, 13):
...     options = Options(num_clean_ancillas=budget, metric="t", measure=True)
...     print(count_gates(LookUp(function, options, phase=False).moves()).t // 4)
44
20
"""

from __future__ import annotations

import enum
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...algebra.bits import set_bits
from ...algebra.function import BooleanFunction
from ..options import Options
from ..toffoli.graph.moves import (
    GateCounts,
    Kind,
    Move,
    cheapest_moves,
    only,
    undone,
)
from ..toffoli.graph.program import ONE
from .pairs import Pairs
from .parities import BLOCK, expand_reads
from .walk import Walk, apply_sign, bilinear_terms

MAX_BITS = 1 << 21
"""Rows times outputs. Such a table takes half a million gates, and most of a minute."""

_FINALISTS, _SLACK = 5, 1.3
"""So many splits are built and counted, if their rough prices are this near the best. Those are
within a tenth for a random table, unless ancillas are very few."""
_COMPARED_BITS = 1 << 17
"""Fewer splits of a large table are built, so that together they have this many bits: a second."""
_LITERAL_GATES = 1.5
"""With the power 1.3, this fits the CX gates of the products that come straight from literals."""


class Layout(enum.Enum):
    """Which factors of a term are walked, and which are summed into a parity."""

    OUTPUT_PARITIES = enum.auto()
    """Walk high times low products, and add each to its outputs: 2^n ANDs, for few ancillas."""
    OUTPUTS_LAST = enum.auto()
    """Walk the high products times each output, and read a parity of low ones: (m + 1)·2^h."""
    OUTPUTS_FIRST = enum.auto()
    """The same with a tree for each output: m·2^h, but more of them are undone one by one."""
    PAIRS = enum.auto()
    """Let two high products share each AND, which a measurement undoes: (m/2 + 1)·2^h."""


class Split(NamedTuple):
    """A layout, and the number of low inputs."""

    layout: Layout
    low: int

    @property
    def num_held(self) -> int:
        """The ancillas that hold products of low inputs."""
        return (1 << self.low) - self.low - 1


class LookUp:
    """The split look-ups of one function that fit the clean ancillas of ``options``."""

    def __init__(self, function: BooleanFunction, options: Options, *, phase: bool) -> None:
        self._function, self._inputs = function.compact()
        self._options, self._phase = options, phase
        first = function.num_inputs
        self._outputs = [] if phase else list(range(first, first + function.num_outputs))
        self._first_ancilla = first + len(self._outputs)
        self._prices = {split: self._rough_price(split) for split in self.splits()}

    @property
    def rough_price(self) -> float:
        """About what a table of this size without structure costs. Infinite if no split fits."""
        return min(self._prices.values(), default=math.inf)

    def splits(self) -> Iterator[Split]:
        """Yield the splits that fit."""
        layouts = [Layout.OUTPUTS_FIRST] if self._phase else list(Layout)
        for low in range(len(self._inputs) + 1):
            high = len(self._inputs) - low
            for layout in layouts:
                if layout is Layout.PAIRS and not (high and self._options.measure):
                    continue
                split = Split(layout, low)
                least = (self._depth(split) > 1) + 2 * (layout is Layout.PAIRS)
                if split.num_held + least <= self._options.num_clean_ancillas:
                    yield split

    def moves(self) -> list[Move]:
        """Return the moves of the cheapest split. One must fit."""
        count = _COMPARED_BITS // (self._function.num_outputs << len(self._inputs))
        ranked = sorted(self._prices, key=self._prices.__getitem__)[: min(count, _FINALISTS) or 1]
        built = [self.build(s) for s in ranked if self._prices[s] <= _SLACK * self.rough_price]
        return cheapest_moves(built, self._options.metric)

    def build(self, split: Split) -> list[Move]:
        """Return the moves of one split."""
        layout, low = split
        values = self._function.table().digits.reshape(-1, 1 << low, self._function.num_outputs)
        coefficients = _transformed(values)
        is_read = coefficients.any(axis=(0, 2)) | (layout is Layout.PAIRS)
        hold, products = self._hold(low, [bool(flag) for flag in np.ravel(is_read)])
        first = self._first_ancilla + len(hold)
        # A walk is never deeper than the inputs and one output, and pairs take two wires more.
        stop = min(self._first_ancilla + self._options.num_clean_ancillas, first + 3 + len(values))
        free, selectors = range(first, stop), self._inputs[low:]
        if layout is Layout.PAIRS:
            pairs = Pairs(low, selectors[0], self._outputs, free[:2])
            items = pairs.over(values, selectors[1:], free[2:])
            return [*hold, *expand_reads(items, products), *undone(hold)]
        # Place 0 among the outputs is the constant, which only a phase oracle's terms have.
        bits = coefficients if self._phase else np.pad(coefficients, ((0, 0), (0, 0), (1, 0)))
        listed, register = products, [ONE, *self._outputs]
        if layout is not Layout.OUTPUT_PARITIES:
            bits, listed, register = bits.swapaxes(1, 2), register, listed
        terms = bilinear_terms(bits, selectors, listed, first=layout is Layout.OUTPUTS_FIRST)
        items = Walk(free, apply_sign, measure=self._options.measure).over(terms)
        frame = [*hold, *(Move(Kind.HADAMARD, wire, ()) for wire in self._outputs)]
        return [*frame, *expand_reads(items, register), *undone(frame)]

    def _hold(self, low: int, is_read: list[bool]) -> tuple[list[Move], list[int]]:
        """Compute the low products that are read. Return the moves, and the wire of each."""
        for monomial in reversed(range(1, 1 << low)):
            is_read[monomial & monomial - 1] |= is_read[monomial]
        kind = Kind.FRESH if self._options.measure else Kind.PRODUCT
        moves, wires = list[Move](), [ONE] * (1 << low)
        for monomial in range(1, 1 << low):
            rest, wire = monomial & monomial - 1, self._inputs[next(set_bits(monomial))]
            if not rest:
                wires[monomial] = wire
            elif is_read[monomial]:
                wires[monomial] = self._first_ancilla + len(moves)
                moves.append(Move(kind, wires[monomial], (only(wires[rest]), only(wire))))
        return moves, wires

    def _depth(self, split: Split) -> int:
        """Count the literals of the longest product that is walked."""
        high = len(self._inputs) - split.low
        if split.layout is Layout.PAIRS:
            return high - 1
        return high + (split.low > 0 if split.layout is Layout.OUTPUT_PARITIES else not self._phase)

    def _rough_price(self, split: Split) -> float:
        """Price a split for a table in which half of all coefficients are 1, without reading it."""
        layout, low = split
        m, size, depth = self._function.num_outputs, 1 << low, self._depth(split)
        rows = 1 << len(self._inputs) - low
        # The products that are walked, those of them with children, and the parities that are read.
        walked, parents, reads, width = {
            Layout.OUTPUT_PARITIES: (rows * size, rows if low else rows / 2, rows * size, m),
            Layout.OUTPUTS_LAST: (rows * (m + 1), rows, rows * m, size - 1),
            Layout.OUTPUTS_FIRST: (rows * m, rows * m / 2, rows * m, size - 1),
            Layout.PAIRS: (rows * (m + 2) / 2, 0, rows * (m + 1), size - 1),
        }[layout]
        # The root and its children are the constant and single wires, and take no AND.
        walked -= {
            Layout.OUTPUT_PARITIES: size + len(self._inputs) - low,
            Layout.OUTPUTS_FIRST: m + depth * self._phase,
        }.get(layout, depth + m * (layout is Layout.OUTPUTS_LAST))
        if self._options.measure:
            ands = walked + split.num_held
            gates = 4 * ands
        else:
            ands = walked + parents + 2 * split.num_held
            gates = 4 * walked + 2 * parents + 6 * split.num_held
        free = self._options.num_clean_ancillas - split.num_held - 2 * (layout is Layout.PAIRS)
        if (missing := depth - 1 - free) > 0:
            # Each missing ancilla doubles the products that come straight from their literals.
            trees = m if layout is Layout.OUTPUTS_FIRST else 1
            nodes = rows / 2 if layout is Layout.PAIRS else walked
            count = nodes if free == 1 else min(trees * 2 ** (missing + 1), nodes)
            each = _LITERAL_GATES * (missing + 1) ** 1.3
            ands, gates = ands + count * each / 2, gates + count * each
        gates += _parity_gates(reads, width)
        return GateCounts(round(gates), round(4 * ands)).price(self._options.metric)


def _parity_gates(count: float, width: int) -> float:
    """Estimate what ``parities.py`` takes for random parities, and to restore their wires."""
    block = min(width, BLOCK)
    share = 1.32 / math.log2(block + 6)
    return min(count * width / 2, share * width * (count + block))


def _transformed(values: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Take the middle axis from the values of the low inputs to their monomials."""
    coefficients = values.copy()
    for place in range(values.shape[1].bit_length() - 1):
        halves = coefficients.reshape(len(values), -1, 2, values.shape[2] << place)
        halves[:, :, 1] ^= halves[:, :, 0]
    return coefficients

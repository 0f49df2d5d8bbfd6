"""Shifts, rotations and multiplexers, with few ancillas or none.

Where a function is affine for each value s of a few selectors, its oracle is, with H on the
outputs y, the sign of Σ [selectors = s]·y_o·x_i over the entries of one matrix for each s. That is
a look-up whose low products are the data inputs themselves, so ``walk.py`` can walk the values of
s. Controlled swaps on the inputs or on the outputs (``swaps.py``) first take away as much of the
dependence on s as they can. A rotation is then nothing but swaps, a CX for each output, and the
swaps undone:

>>> from qiskit_zhegalkin import BooleanOracle
>>> from qiskit_zhegalkin.logic.xag.cofactors import affine_cofactors
>>> text = "(x << s | x >> 8 - s) % 256"
>>> graph = BooleanOracle.from_expression(text, registers={"x": 8, "s": 3}).function.graph
>>> moves = Selection(affine_cofactors(graph), 11, Options(), phase=False).moves()
>>> count_gates(moves).two_qubit == 2 * 5 * (7 + 6 + 4) + 8
True
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...algebra.bits import scatter
from ...logic.xag.cofactors import AffineCofactors
from ..options import Options
from ..toffoli.graph.moves import PHASE, GateCounts, Kind, Move, count_gates, only, undone
from ..toffoli.graph.program import CONSTANTS, ONE, Sum
from .parities import expand_reads
from .swaps import SwapLayer, swap_network
from .walk import Term, Walk, apply_sign, bilinear_terms

MAX_ENTRIES = 1 << 24
"""Of all the matrices together, which take a byte each."""

_SLACK, _QUICK_GATES = 2.5, 1500
"""A plan of more gates than the second takes time to build. It is built only if its floor is
within the first of the lowest floor."""


class _Swaps(NamedTuple):
    """The H gates and controlled swaps around the signs.

    Swaps that are undone may have relative phases. Outputs that are all 0 need no swaps before, so
    theirs are exact and come once.
    """

    before: list[Move]
    after: list[Move]


class _Plan(NamedTuple):
    """One way to build the oracle.

    Attributes:
        signs: Builds the moves that go between the swaps.
        floor: Gates that those moves take at the least.
        num_ancillas: The fewest that they can do with.
    """

    signs: Callable[[], list[Move]]
    floor: GateCounts
    num_ancillas: int


class Selection:
    """The circuits for one set of affine cofactors that fit the clean ancillas of ``options``."""

    def __init__(
        self, cofactors: AffineCofactors, num_inputs: int, options: Options, *, phase: bool
    ) -> None:
        self._selectors, self._options = cofactors.selectors, options
        width = num_inputs + (0 if phase else len(cofactors.forms[0]))
        self._inputs, self._outputs = [ONE, *range(num_inputs)], [ONE, *range(num_inputs, width)]
        self._bits = _matrices(cofactors.forms, num_inputs, phase=phase)
        count = min(options.num_clean_ancillas, len(self._selectors))
        self._ancillas = range(width, width + count)

    def moves(self) -> list[Move] | None:
        """Return the cheapest moves, or None if there are none without an ancilla."""
        metric = self._options.metric
        floors: list[tuple[float, _Swaps, _Plan]] = []
        for swaps, bits in self._swap_networks():
            price = sum(count_gates(half).price(metric) for half in swaps)
            plans = (plan for plan in self._plans(bits) if plan.num_ancillas <= len(self._ancillas))
            floors += ((price + plan.floor.price(metric), swaps, plan) for plan in plans)
        floors.sort(key=lambda entry: entry[0])
        best, lowest = None, math.inf
        for floor, swaps, plan in floors:
            is_slow = plan.floor.two_qubit > _QUICK_GATES and floor > _SLACK * floors[0][0]
            if floor < lowest and not is_slow:
                moves = [*swaps.before, *plan.signs(), *swaps.after]
                if (price := count_gates(moves).price(metric)) < lowest:
                    best, lowest = moves, price
        return best

    def _swap_networks(self) -> Iterator[tuple[_Swaps, NDArray[np.uint8]]]:
        """Yield no swaps, those of the inputs and those of the outputs, with what each leaves."""
        hadamards = [Move(Kind.HADAMARD, wire, ()) for wire in self._outputs[1:]]

        def around(moves: list[Move]) -> _Swaps:
            return _Swaps([*hadamards, *moves], undone([*hadamards, *moves]))

        yield around([]), self._bits
        layers, rest = swap_network(self._bits)
        if layers:
            yield around(self._swap_moves(layers, self._inputs)), rest
        layers, rest = swap_network(self._bits.swapaxes(1, 2))
        if layers and self._options.clean_outputs:
            exact = self._swap_moves(layers, self._outputs, Kind.EXACT)
            yield _Swaps(hadamards, [*hadamards, *undone(exact)]), rest.swapaxes(1, 2)
        elif layers:
            yield around(self._swap_moves(layers, self._outputs)), rest.swapaxes(1, 2)

    def _plans(self, bits: NDArray[np.uint8]) -> Iterator[_Plan]:
        """Yield each way to apply the signs of ``bits``."""
        for first in (False, True):
            terms = bilinear_terms(bits, self._selectors, self._outputs, first=first)
            yield self._walked(terms, self._inputs)
            terms = bilinear_terms(bits.swapaxes(1, 2), self._selectors, self._inputs, first=first)
            yield self._walked(terms, self._outputs)
        yield self._by_differences(bits)

    def _walked(self, terms: list[Term], register: Sequence[int]) -> _Plan:
        def signs() -> list[Move]:
            walk = Walk(self._ancillas, apply_sign, measure=self._options.measure)
            return expand_reads(walk.over(terms), register)

        # Two terms can share an AND, but no more.
        products = sum(len(path) > 1 for path, _ in terms)
        floor = GateCounts(len(terms) + 3 * (products // 2), 4 * (products // 2))
        return _Plan(signs, floor, int(products > 0))

    def _by_differences(self, bits: NDArray[np.uint8]) -> _Plan:
        """Walk the values of s in turn, and apply only how each matrix differs from the last.

        An ancilla tells whether s is among the values still to come, and controls each difference.
        That suits the mask of a shift, which changes by one entry with each step of s.
        """
        sizes, places = bits.sum(axis=(1, 2), dtype=np.int64), range(len(self._selectors))
        start = int(sizes.argmin())
        # Count up from the emptiest matrix, the selector that changes it least first.
        order = sorted(places, key=lambda place: sizes[start ^ 1 << place])
        values = [start ^ scatter(count, order) for count in range(len(bits))]
        terms = [
            (tuple(only(self._selectors[j]) | CONSTANTS[~s >> j & 1] for j in order[::-1]), s + 1)
            for s in values
        ]
        changes = int(np.count_nonzero(np.diff(bits[values, 1:, 1:], axis=0, prepend=0)))
        floor = GateCounts(4 * changes + 3 * len(values), 4 * changes)
        return _Plan(partial(self._differences, bits, terms), floor, min(len(order), 2))

    def _differences(self, bits: NDArray[np.uint8], terms: list[Term]) -> list[Move]:
        to_come, applied = self._ancillas[0], np.zeros_like(bits[0])

        def visit(product: Sum, number: int) -> Iterator[Move]:
            for row, column in np.argwhere(applied ^ bits[number - 1]).tolist():
                output, data = self._outputs[row], self._inputs[column]
                if row and column:
                    hadamard = Move(Kind.HADAMARD, output, ())
                    toffoli = Move(Kind.EXACT, output, (only(to_come), only(data)))
                    yield from (hadamard, toffoli, hadamard)
                else:
                    yield Move(Kind.ADD, PHASE, (only(to_come), only(output if row else data)))
            applied[:] = bits[number - 1]
            yield Move(Kind.ADD, to_come, (product,))

        items = Walk(self._ancillas[1:], visit, measure=self._options.measure).over(terms)
        return [Move(Kind.ADD, to_come, (CONSTANTS[1],)), *expand_reads(items, [ONE])]

    def _swap_moves(
        self, layers: Sequence[SwapLayer], wires: Sequence[int], kind: Kind = Kind.PRODUCT
    ) -> list[Move]:
        """A controlled swap is a Toffoli gate between two CX gates."""
        moves: list[Move] = []
        for selector, value, swaps in layers:
            control = only(self._selectors[selector]) | CONSTANTS[not value]
            for a, b in ((wires[a], wires[b]) for a, b in swaps):
                difference = Move(Kind.ADD, a, (only(b),))
                moves += difference, Move(kind, b, (control, only(a))), difference
        return moves


def _matrices(forms: list[list[int]], num_inputs: int, *, phase: bool) -> NDArray[np.uint8]:
    """Return ``bits[s, output, input]``, where place 0 of both is the constant 1."""
    size = num_inputs // 8 + 1
    raw = b"".join(form.to_bytes(size, "little") for outputs in forms for form in outputs)
    packed = np.frombuffer(raw, np.uint8).reshape(len(forms), -1, size)
    bits = np.unpackbits(packed, axis=2, count=num_inputs + 1, bitorder="little")
    return bits if phase else np.pad(bits, ((0, 0), (1, 0), (0, 0)))

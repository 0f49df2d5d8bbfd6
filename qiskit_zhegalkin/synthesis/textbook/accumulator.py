"""Add rows of gated bits to one register, in place.

A *row* is a word of wires, shifted, which counts where its *gate*, a product of inputs, is 1. The
product a·b has a row for each bit of b. Each row goes through the ripple-carry adder of
``adders.py``, which takes no ancilla. The invariant is that the register holds the sum of the rows
so far, and that every other wire is as it was.

What is known of that sum keeps the adders short. A row that meets only zeros is copied, and a
carry stops at the first wire that is still 0. Where it runs on past the end of the word, the word
is lengthened by wires at 0, or else by borrowed wires, whose share is then subtracted.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ...algebra.bits import set_bits
from ..adders import Toffoli, addition
from ..toffoli.graph.moves import Kind, Move, only
from ..toffoli.graph.program import CONSTANTS


class TooFewWiresError(Exception):
    """There are too few wires for the register, or to borrow for a long carry."""


class Row(NamedTuple):
    """``sign`` · (the product of ``gate``) · ``word`` · 2^``shift``, with the lowest bit first."""

    gate: tuple[int, ...]
    word: tuple[int, ...]
    shift: int
    sign: int = 1

    @property
    def places(self) -> int:
        """The bit set of the places that the word covers, which is also its greatest value."""
        return (1 << len(self.word)) - 1 << self.shift


class Accumulator:
    """Sums rows mod 2^m in a register of m wires that start at 0.

    Args:
        register: The wires of the sum, the least significant first.
        zeros: Other wires at 0 that may be used.
        idle: Wires in any state that may be borrowed.
        exact: Leave no relative phases. Without it a gated bit takes 13 CX gates and not 16, and
            the caller must undo the moves.
    """

    def __init__(
        self, register: Sequence[int], zeros: Sequence[int], idle: Sequence[int], *, exact: bool
    ) -> None:
        self._register, self._spare, self._idle, self._exact = register, zeros, idle, exact
        self._moves: list[Move] = []
        self._blank = {*register, *zeros}
        self._most = 0

    def total(self, rows: Iterable[Row], constant: int) -> list[Move]:
        """Return the moves that write the sum of ``constant`` and ``rows``. Call it once."""
        size = len(self._register)
        self._most = constant % (1 << size)
        for place in set_bits(self._most):
            self._moves.append(Move(Kind.ADD, self._register[place], (CONSTANTS[1],)))
            self._blank.remove(self._register[place])
        for row in rows:
            if row.shift < size:
                self._add(row._replace(word=row.word[: size - row.shift]))
        return self._moves

    def _add(self, row: Row) -> None:
        gate, word, shift, sign = row
        window = self._window(row)
        if sign > 0 and self._blank.issuperset(window[: len(word)]):
            for wire, target in zip(word, window, strict=False):
                self._flip(Toffoli((*gate, wire), target), busy=())
            return
        missing = max(len(window) - len(word) - 1, 0)
        zeros = self._zeros({*window}, missing)
        taken = {*gate, *word, *window, *zeros}
        others = (*self._idle, *self._register[:shift], *self._register[shift + len(window) :])
        borrowed = list(islice((w for w in others if w not in taken), missing - len(zeros)))
        if len(zeros) + len(borrowed) < missing:
            raise TooFewWiresError
        self._blank.difference_update(zeros)
        self._run_adder([*word, *zeros, *borrowed], window, gate, sign)
        self._blank.update(zeros)
        if borrowed:
            self._run_adder(borrowed, window[len(word) + len(zeros) :], gate, -sign)

    def _window(self, row: Row) -> Sequence[int]:
        """Return the wires that the row and its carries can change, and note the new bound."""
        size = len(self._register)
        self._most += row.places if row.sign > 0 else 1 << size
        top, stop = row.shift + len(row.word), min(self._most.bit_length(), size)
        if row.sign > 0:
            stop = next((j + 1 for j in range(top, stop) if self._register[j] in self._blank), stop)
        return self._register[row.shift : stop]

    def _zeros(self, avoid: set[int], count: int) -> list[int]:
        """Return up to ``count`` wires that are 0 now, those of the register first."""
        wires = (*reversed(self._register), *self._spare)
        return list(islice((w for w in wires if w in self._blank and w not in avoid), count))

    def _run_adder(
        self, word: Sequence[int], window: Sequence[int], gate: tuple[int, ...], sign: int
    ) -> None:
        busy = {*word, *window}
        if len(gate) > 1 and (zeros := self._zeros(busy, 1)):
            compute = Move(Kind.PRODUCT, zeros[0], tuple(map(only, gate)))
            self._blank.remove(zeros[0])
            self._moves.append(compute)
            self._run_adder(word, window, (zeros[0],), sign)
            self._moves.append(compute.inverse())
            self._blank.add(zeros[0])
            return
        for toffoli in addition(word, window, gate)[::sign]:
            self._flip(toffoli, busy)

    def _flip(self, toffoli: Toffoli, busy: Iterable[int]) -> None:
        """Write one gate as moves, exactly unless a relative phase is allowed."""
        controls, target, is_paired = toffoli
        sums = tuple(map(only, controls))
        if len(sums) == 1:
            self._moves.append(Move(Kind.ADD, target, sums))
        elif is_paired or not self._exact:
            self._moves.append(Move(Kind.PRODUCT, target, sums))
        elif len(sums) == 2:
            self._moves.append(self._toffoli(controls[0], controls[1], target))
        else:
            self._flip_through_helper(controls, target, {*busy, *controls, target})
        self._blank.discard(target)

    def _toffoli(self, a: int, b: int, target: int) -> Move:
        return Move(Kind.FRESH if target in self._blank else Kind.EXACT, target, (only(a), only(b)))

    def _flip_through_helper(self, controls: tuple[int, ...], target: int, busy: set[int]) -> None:
        """Put all controls but one on a helper. A borrowed one is read before that, and after."""
        wires = (*self._zeros(busy, 1), *self._idle, *self._register)
        helper = next((wire for wire in wires if wire != target and wire not in controls), None)
        if helper is None:
            raise TooFewWiresError
        if helper not in self._blank or helper in busy:
            self._moves.append(self._toffoli(helper, controls[0], target))
            self._blank.discard(target)
        compute = Move(Kind.PRODUCT, helper, tuple(map(only, controls[1:])))
        self._moves += compute, self._toffoli(helper, controls[0], target), compute.inverse()

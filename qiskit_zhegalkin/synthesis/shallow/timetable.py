"""Moves on wires, with the layer in which each of their two-qubit gates can run.

A wire is changed only after all that was done to it before, but reading it takes any layer that is
still free since its last change. So a gate that is added late may still run early.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..toffoli.graph.moves import PHASE, Kind, Move
from ..toffoli.graph.program import ONE, Sum


class NoWireError(Exception):
    """A value needs a wire of its own, and none is spare."""


class Held(NamedTuple):
    """A value is what ``wire`` holds, plus ``negated``."""

    wire: int
    negated: int = 0


def as_sum(parts: Iterable[Held]) -> Sum:
    """Return the XOR of some values, as a move reads it."""
    total: set[int] = set()
    for wire, negated in parts:
        total ^= {wire, ONE} if negated else {wire}
    return frozenset(total)


class Timetable:
    """The first half of a circuit that computes some values, uses them and undoes them.

    Args:
        ancillas: The wires at 0.
        measure: ANDs on those wires are to be undone by measurement.

    Attributes:
        moves: What has been done, in order.
        num_gates: The two-qubit gates of the whole circuit.
    """

    def __init__(self, ancillas: range, *, measure: bool = False) -> None:
        self.moves: list[Move] = []
        self.num_gates = 0
        self._second_half: list[Move] = []
        self._changed: defaultdict[int, int] = defaultdict(int)
        self._busy: defaultdict[int, int] = defaultdict(int)  # a bit for each layer
        self._spare = [(0, Held(wire)) for wire in ancillas]
        self._untouched = set(ancillas if measure else ())
        self._computed = self._used = 0

    @property
    def depth(self) -> int:
        """About the two-qubit depth of the whole circuit."""
        return self._computed + max(self._used, self._computed)

    def all_moves(self) -> tuple[list[Move], list[Move]]:
        """Return the moves so far, and those that finish the circuit."""
        return self.moves, self._second_half[::-1]

    @property
    def num_spare(self) -> int:
        """How many wires have a known value that nothing needs."""
        return len(self._spare)

    def next_spare(self) -> Held | None:
        """Return the spare wire that has been free longest, as the value 0, if there is one."""
        return self._spare[0][1] if self._spare else None

    def take(self, *, latest: bool = False) -> Held:
        """Remove the wire that has been free longest, or else shortest, and return it as a 0."""
        if not self._spare:
            raise NoWireError
        if not latest:
            return heapq.heappop(self._spare)[1]
        self._spare.remove(entry := max(self._spare))
        heapq.heapify(self._spare)
        return entry[1]

    def release(self, zero: Held) -> None:
        """Make a wire spare, given a value on it that is 0 wherever it still matters."""
        heapq.heappush(self._spare, (self.free_from(zero.wire), zero))

    def free_from(self, wire: int) -> int:
        """Return the first layer in which a wire can be changed."""
        return self._busy[wire].bit_length()

    def readable(self, wire: int, layer: int = 0) -> int:
        """Return the first layer from ``layer`` on in which a wire can be read."""
        layer = max(layer, self._changed[wire])
        free = ~(self._busy[wire] >> layer)
        return layer + (free & -free).bit_length() - 1

    def finish_of(self, target: int, reads: Sequence[int]) -> int:
        """Return when ``target`` would be done, after a gate from each of ``reads`` in turn."""
        layer = self.free_from(target)
        for wire in reads:
            layer = self.readable(wire, layer) + 1
        return layer

    def add(self, target: int, value: Held) -> None:
        """Add the wire of a value to ``target``, but not its negation."""
        self._compute(Move(Kind.ADD, target, (frozenset({value.wire}),)), [value.wire])

    def multiply(self, target: int, factors: Sequence[Sum], negated: int = 0) -> None:
        """Add a·b to ``target``, or for three factors a·(b·c + ``negated``)."""
        factors, reads = self.arranged(target, factors)
        if len(factors) == 3:
            move = Move(Kind.TRIPLE, target, (*factors, frozenset([ONE] * negated)))
        elif target in self._untouched:
            move = Move(Kind.FRESH, target, (*factors,))
        else:
            move = Move(Kind.SELECT, target, (*factors, frozenset()))
        self._compute(move, reads)

    def arranged(self, target: int, factors: Sequence[Sum]) -> tuple[Sequence[Sum], list[int]]:
        """Order the factors so that their product is done soonest, and list the wires read."""
        ways = []
        for order in (factors, [*factors[:-2], factors[-1], factors[-2]]):
            outer, *inner = (sorted(factor - {ONE}) for factor in order)
            middle = [wire for wires in inner for wire in wires] * len(inner)
            ways.append((order, [*outer, *middle, *outer]))
        return min(ways, key=lambda way: (self.finish_of(target, way[1]), len(way[1])))

    def _compute(self, move: Move, reads: Sequence[int]) -> None:
        layer = self.free_from(move.target)
        for wire in reads:
            layer = self._read(wire, layer)
        self._busy[move.target] |= 1 << layer >> 1
        self._changed[move.target] = layer
        self._computed = max(self._computed, layer)
        self._untouched.discard(move.target)
        self.num_gates += 2 * len(reads)
        self.moves.append(move)
        self._second_half.append(move.inverse())

    def _read(self, wire: int, layer: int) -> int:
        layer = self.readable(wire, layer)
        self._busy[wire] |= 1 << layer
        return layer + 1

    def use(self, gates: Sequence[tuple[int, int]]) -> None:
        """Find layers for two-qubit gates that follow each other, and are never undone."""
        layer = 0
        for first, second in gates:
            while (free := self.readable(second, self.readable(first, layer))) != layer:
                layer = free
            self._read(first, layer)
            layer = self._read(second, layer)
        self._used = max(self._used, layer)
        self.num_gates += len(gates)

    def write(self, target: int, value: Sum) -> None:
        """Add a sum to an output or to the sign. That waits for the second half, when the wires
        are as they are now, so an output that starts at 0 is still so for a product."""
        self.use([(wire, target) for wire in value if wire != ONE and target != PHASE])
        self._second_half.append(Move(Kind.ADD, target, (value,)))

    def write_product(self, target: int, first: Held, second: Held, *, blank: bool) -> None:
        """Add a product exactly to the sign, or to an output, which is at 0 if ``blank``."""
        first, second = sorted((first, second), key=lambda held: self.readable(held.wire))
        a, b = first.wire, second.wire
        if target == PHASE:
            self.use([(a, b)])
        elif blank:
            self.use([(a, target), (b, target), (a, target)])
        else:
            self.use(toffoli_pairs(b, a, target))
            first, second = second, first
        kind = Kind.FRESH if blank else Kind.EXACT
        self.moves.append(Move(kind, target, (as_sum([first]), as_sum([second]))))


def toffoli_pairs(a: int, b: int, c: int) -> list[tuple[int, int]]:
    """List the two-qubit gates of Qiskit's CCX and CCZ on these wires."""
    return [(b, c), (a, c), (b, c), (a, c), (a, b), (a, b)]

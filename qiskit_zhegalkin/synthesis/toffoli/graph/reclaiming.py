"""Win an ancilla back, by undoing an AND that nothing reads any more.

That is possible while its factors can still be made from the wires, and costs its gates once more.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import islice

from .moves import Kind, Move, wires_of
from .program import ONE

_RECENT = 200
"""Only so many of the newest ANDs are considered, so that the time stays linear."""


class _Fact:
    """The sum ``value`` equals the sum of some products, each as a move would add it."""

    def __init__(self, move: Move) -> None:
        self.value = {move.target}
        self.products: list[tuple[Kind, list[set[int]]]] = []

    def factors(self) -> Iterator[set[int]]:
        return (total for _, sums in self.products for total in sums)

    def price(self) -> int:
        counts = [[len(total) - (ONE in total) for total in sums] for _, sums in self.products]
        return len(self.value) + sum(
            sum(sizes) + (sum(sizes) if kind is Kind.TRIPLE else sizes[0])
            for (kind, _), sizes in zip(self.products, counts, strict=True)
        )


class Facts:
    """Follows the moves, and keeps each AND on an ancilla written in what the wires hold now.

    Args:
        loss: The price of making another AND impossible to undo, in CX gates.
    """

    def __init__(self, loss: int) -> None:
        self._loss = loss
        self._facts: dict[_Fact, None] = {}
        self._users: defaultdict[int, dict[_Fact, None]] = defaultdict(dict)

    def cx(self, control: int, target: int) -> None:
        """Note that one wire was added to another."""
        for fact in self._using(target):
            for total in (fact.value, *fact.factors()):
                if target in total:
                    total ^= {control}
            self._users[control][fact] = None

    def product(self, move: Move, *, fresh: bool) -> None:
        """Note that a product was added to a wire, which was at 0 if ``fresh``."""
        if fresh:
            self.forget(move.target)
            new = _Fact(move)
            self._facts[new] = self._users[move.target][new] = None
        for fact in self._using(move.target):
            if any(move.target in total for total in fact.factors()):
                del self._facts[fact]
            else:
                fact.products.append((move.kind, [set(total) for total in move.sums]))
                for wire in wires_of(frozenset().union(*move.sums)):
                    self._users[wire][fact] = None

    def forget(self, wire: int) -> None:
        """Note that the value of ``wire`` is gone."""
        for fact in self._using(wire):
            del self._facts[fact]

    def reclaim(self, is_idle: Callable[[int], bool], *, measure: bool) -> list[Move] | None:
        """Return the cheapest moves that bring an idle wire to 0, or None if there are none."""
        options = [
            (fact.price() + self._loss * len(self._using(wire)), age, wire, fact)
            for age, fact in enumerate(islice(reversed(self._facts), _RECENT))
            for wire in fact.value
            if is_idle(wire) and not any(wire in total for total in fact.factors())
        ]
        if not options:
            return None
        *_, wire, fact = min(options)
        self.forget(wire)
        moves = [Move(Kind.ADD, wire, (frozenset(fact.value - {wire}),))]
        for kind, sums in reversed(fact.products):
            move = Move(kind, wire, tuple(map(frozenset, sums)), undone=True)
            if kind is Kind.FRESH and not measure:
                move = Move(Kind.SELECT, wire, (*move.sums, frozenset()))
            moves.append(move)
        return moves

    def _using(self, wire: int) -> list[_Fact]:
        users = [
            fact
            for fact in self._users[wire]
            if fact in self._facts and any(wire in total for total in (fact.value, *fact.factors()))
        ]
        self._users[wire] = dict.fromkeys(users)
        return users

"""The sums that are still wanted, each written in what the wires hold now."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Set
from itertools import count, permutations

from .choices import price_of_change
from .moves import PHASE, Kind, Move
from .program import ONE
from .reclaiming import Facts

_PIVOTS = 3
"""A sum is gathered onto one of this many wires, those that the fewest other sums read."""
_MAX_WEIGHED = 8
"""Wires of a sum whose pairs are all priced. A longer one is first shortened without a choice."""


class Wires:
    """Records moves, and rewrites the wanted sums to suit.

    A sum is known by its number. One that is an *output* is added to its target piece by piece,
    as late as can be done without its growing.

    Attributes:
        sums: The symbols of each sum.
        readers: The sums that hold each symbol.
        targets: The wire, or ``PHASE``, of each output.
        blank: The targets that are known to be 0.
        facts: What is known of the ANDs, if ancillas are to be won back.
    """

    def __init__(self, blank: set[int], facts: Facts | None) -> None:
        self.blank, self.facts = blank, facts
        self.moves: list[Move] = []
        self.sums: dict[int, set[int]] = {}
        self.readers: defaultdict[int, set[int]] = defaultdict(set)
        self.targets: dict[int, int] = {}
        self._numbers = count()

    def want(self, symbols: Iterable[int], target: int | None = None) -> int:
        """Add a sum, and return its number."""
        number = next(self._numbers)
        self.sums[number] = set()
        if target is not None:
            self.targets[number] = target
        self.toggle(number, symbols)
        return number

    def pop(self, number: int) -> frozenset[int]:
        """Remove a sum, and return its symbols."""
        symbols = frozenset(self.sums.pop(number))
        for symbol in symbols:
            self.readers[symbol].discard(number)
        return symbols

    def wires(self, number: int) -> list[int]:
        """Return the wires that a sum reads."""
        return sorted(symbol for symbol in self.sums[number] if symbol > ONE)

    def toggle(self, number: int, symbols: Iterable[int]) -> None:
        """Add ``symbols`` to a sum."""
        total = self.sums[number]
        for symbol in symbols:
            if symbol in total:
                total.remove(symbol)
                self.readers[symbol].remove(number)
            elif symbol > ONE and self.targets.get(number) == PHASE:
                self.moves.append(Move(Kind.ADD, PHASE, (frozenset({symbol}),)))
            else:
                total.add(symbol)
                self.readers[symbol].add(number)

    def substitute(self, symbol: int, symbols: Set[int]) -> None:
        """Put the sum of ``symbols`` wherever ``symbol`` stands."""
        for number in sorted(self.readers[symbol]):
            self.toggle(number, (symbol, *symbols))

    def write(self, number: int, symbols: Iterable[int]) -> None:
        """Add some wires to the target of an output, and strike them from its sum."""
        if symbols := frozenset(symbols):
            self.moves.append(Move(Kind.ADD, self.targets[number], (symbols,)))
            self.blank.discard(self.targets[number])
            self.toggle(number, symbols & self.sums[number])

    def cx(self, control: int, target: int) -> None:
        """Add one wire to another."""
        for number in sorted(self.readers[target]):
            if number in self.targets and control not in self.sums[number]:
                self.write(number, (target,))
            else:
                self.toggle(number, (control,))
        self.moves.append(Move(Kind.ADD, target, (frozenset({control}),)))
        if self.facts:
            self.facts.cx(control, target)

    def keep(self, move: Move, *, fresh: bool) -> int:
        """Add a product to a wire, which is at 0 if ``fresh``, and return the wire."""
        self.moves.append(move)
        if self.facts:
            self.facts.product(move, fresh=fresh)
        return move.target

    def reclaim(self, avoid: Set[int], *, measure: bool) -> int | None:
        """Bring to 0 a wire that only outputs read, and return it, if there is one."""

        def is_idle(wire: int) -> bool:
            return wire not in avoid and all(n in self.targets for n in self.readers[wire])

        if not self.facts or not (moves := self.facts.reclaim(is_idle, measure=measure)):
            return None
        for number in sorted(self.readers[wire := moves[0].target]):
            self.write(number, (wire,))
        self.moves += moves
        return wire

    def gather(self, number: int, most: int = 1, avoid: Set[int] = frozenset()) -> None:
        """Shorten a sum to ``most`` wires, as far as can be done without changing ``avoid``."""
        while len(wires := self.wires(number)) > most:
            free = [wire for wire in wires if wire not in avoid]
            if not free:
                return
            free.sort(key=lambda wire: len(self.readers[wire]))
            if len(wires) > _MAX_WEIGHED:
                for control in [wire for wire in wires if wire != free[0]][_MAX_WEIGHED - 1 :]:
                    self.cx(control, free[0])
                continue
            pairs = ((c, t) for t in free[:_PIVOTS] for c in wires if c != t)
            self.cx(*min(pairs, key=lambda pair: self._price(*pair)))

    def is_harmful(self, number: int) -> bool:
        """Tell whether every CX that shortens a sum lengthens others."""
        wires = self.wires(number)
        if len(wires) > _MAX_WEIGHED:
            return all(len(self.readers[wire]) > 1 for wire in wires)
        return len(wires) > 1 and all(self._price(*pair) > 0 for pair in permutations(wires, 2))

    def _price(self, control: int, target: int) -> float:
        longer = written = 0
        for number in self.readers[target]:
            shared = control in self.sums[number]
            if number in self.targets:
                written -= shared
            else:
                longer += 1 - 2 * shared
        # The sum that is being gathered is one of those that shrink.
        return price_of_change(longer + 1, written)

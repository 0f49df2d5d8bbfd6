"""Give each step of a program its moves and its wire."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ....algebra.bits import mask_of, set_bits
from ....algebra.limits import check_limit
from .choices import Choice, Destination, Situation, choose, price_of_landing
from .moves import PHASE, Kind, Move, wires_of
from .program import CONSTANTS, ONE, Step, Sum
from .reclaiming import Facts
from .wires import Wires

MAX_MOVES = 1 << 21
"""Moves of one circuit, which recomputing can multiply."""

_SEARCHED = 3  # wires of a factor
_MAX_READERS = 200  # of a wire whose sums are all weighed
_ALIKE = 3  # sums that read the same of an AND's wires, and are counted


class OutOfAncillasError(Exception):
    """The steps need more ancillas than there are."""


@dataclass
class Ancillas:
    """The spare wires, and how to spend them.

    Attributes:
        free: Wires at 0. The last is taken first.
        outputs: The oracle's own targets, which must get no relative phase.
        price: What an ancilla is worth, in CX gates.
        extra: None, unless ANDs are undone by measurement. Then, how many of those that could be
            added to a wire in use may take an ancilla instead.
        loss: Unless 0, ANDs are undone early once no wire is free, at this price of :class:`Facts`.
        copies: How many sums may take an ancilla, where all their wires are still wanted.
        doubtful: Wires that may be 0 only on the inputs that still matter.
        blank: Outputs known to be at 0.
    """

    free: list[int]
    outputs: frozenset[int]
    price: float = 0.05
    extra: float | None = None
    loss: int = 0
    copies: int = 0
    doubtful: set[int] = field(default_factory=set)
    blank: set[int] = field(default_factory=set)

    def take(self) -> int:
        """Return a wire at 0."""
        if not self.free:
            raise OutOfAncillasError
        return self.free.pop()

    def can_measure(self) -> bool:
        """Tell whether an AND on the next free wire could be undone by measurement."""
        return self.extra is not None and bool(self.free) and self.free[-1] not in self.doubtful


class Mapper:
    """Computes steps, adds sums of their results to some targets, and undoes the steps.

    The relative phases of the Toffoli gates cancel, since each is undone on the same values.

    Attributes:
        fresh: For each step done, whether it took an ancilla.
    """

    def __init__(
        self, steps: Sequence[Step], outputs: Iterable[tuple[Sum, int]], ancillas: Ancillas
    ) -> None:
        self.steps, self.ancillas = steps, ancillas
        self.wires = Wires(ancillas.blank, Facts(ancillas.loss) if ancillas.loss else None)
        self.factors = [[self.wires.want(factor) for factor in step.factors] for step in steps]
        for total, target in outputs:
            self.wires.want(total, target)
        self.fresh: list[bool] = []
        self._free = list(ancillas.free)

    @property
    def done(self) -> int:
        """The number of steps done."""
        return len(self.fresh)

    def run(self, stop: int) -> None:
        """Do the steps before ``stop``, and keep their results."""
        while self.done < stop:
            step, factors = self.steps[self.done], self.factors[self.done]
            before = len(self.ancillas.free)
            if len(factors) == 1:
                self._sum(step.result, *factors)
            elif len(factors) == 2:
                self.product(step.result, *factors)
            else:
                self._triple(step, factors)
            self.fresh.append(len(self.ancillas.free) < before)

    def segment(self, stop: int) -> Mapper:
        """Hand the steps before ``stop`` to a mapper that leaves only what is wanted of them.

        The caller runs it, and adds its moves to these.
        """
        wires, span = self.wires, range(self.done, stop)
        steps = [
            self.steps[i]._replace(factors=tuple(map(wires.pop, self.factors[i]))) for i in span
        ]
        direct: dict[int, list[int]] = {}
        alike: dict[frozenset[int], list[int]] = {}
        for step in steps:
            for number in sorted(wires.readers[step.result] & wires.targets.keys()):
                direct.setdefault(wires.targets[number], []).append(step.result)
                wires.toggle(number, (step.result,))
            if wires.readers[step.result]:
                alike.setdefault(frozenset(wires.readers[step.result]), []).append(step.result)
        read = frozenset().union(*(factor for step in steps for factor in step.factors))
        for readers, symbols in alike.items():
            if not self.ancillas.free:
                self._reclaim(read)
            direct[wire := self.ancillas.take()] = symbols
            for number in readers:
                wires.toggle(number, (*symbols, wire))
        self.fresh += [False] * len(span)
        return Mapper(steps, ((frozenset(s), t) for t, s in direct.items()), self.ancillas)

    def finish(self) -> list[Move]:
        """Write the outputs, undo all else, and return every move."""
        wires = self.wires
        for number in wires.targets:
            wires.write(number, wires.sums[number])
        moves, targets = list(wires.moves), set(wires.targets.values())
        check_limit("Toffoli and CX gates", 2 * len(moves), MAX_MOVES, "Allow more ancillas.")
        for move in reversed(wires.moves):
            if move.target not in targets:
                if moves[-1] == move:
                    moves.pop()
                else:
                    moves.append(move.inverse())
        self.ancillas.free[:] = self._free
        return moves

    def _sum(self, result: int, number: int) -> None:
        wires = self.wires
        if sum(1 if reader in wires.targets else 2 for reader in wires.readers[result]) > 2:
            if self.ancillas.copies and self.ancillas.free and wires.is_harmful(number):
                self.ancillas.copies -= 1
                wires.moves.append(
                    Move(Kind.ADD, wire := self.ancillas.take(), (wires.pop(number),))
                )
                wires.substitute(result, {wire})
                return
            wires.gather(number)
        wires.substitute(result, wires.pop(number))

    def _only_target(self, result: int) -> int | None:
        readers = self.wires.readers[result]
        return self.wires.targets.get(min(readers)) if len(readers) == 1 else None

    def product(self, result: int, first: int, second: int) -> None:
        """Compute ``result`` as the product of two wanted sums."""
        wires, ancillas = self.wires, self.ancillas
        readers = wires.readers[result]
        for number in (first, second, first):
            wires.gather(number, _SEARCHED)
        u, v = wires.pop(first), wires.pop(second)
        if not readers or not wires_of(u) or not wires_of(v) or not wires_of(u ^ v):
            wires.substitute(result, _linear_product(u, v) if readers else CONSTANTS[0])
            return
        use, targets = self._use(result, u, v)
        choice, local, landing = self._choose(result, u, v, use)
        for control, other in choice.gates:
            wires.cx(local[control], local[other])

        def total(mask: int, constant: int = 0) -> Sum:
            return frozenset(local[place] for place in set_bits(mask)) | CONSTANTS[constant]

        rest = total(choice.rest, ONE in u and ONE in v)
        selector, data = total(choice.selector), total(choice.data, choice.negated)
        factors = (selector | CONSTANTS[bool(choice.low)], data)
        if choice.low and choice.negated and use not in (Destination.KEPT, Destination.LOOSE):
            rest ^= CONSTANTS[1]  # (s + 1)(d + 1) = s·(d + 1) + d + 1
        branches = selector, data ^ total(choice.low), total(choice.low)
        if use is Destination.MEASURED:
            rest |= {wires.keep(Move(Kind.FRESH, ancillas.take(), factors), fresh=True)}
        elif use is Destination.KEPT:
            landing = landing if choice.target is None else local[choice.target]
            rest |= {self._land(result, landing, Kind.SELECT, branches)}
        elif use is Destination.LOOSE:
            wires.moves.append(Move(Kind.SELECT, targets[0], branches))
        else:
            for target in targets:
                self._write_product(target, factors)
        wires.substitute(result, rest)

    def _use(self, result: int, u: Sum, v: Sum) -> tuple[Destination, list[int]]:
        """Decide what becomes of a product, and return the outputs that it goes straight to."""
        wires, ancillas = self.wires, self.ancillas
        if (target := self._only_target(result)) is not None:
            exact = Destination.SIGN if target == PHASE else Destination.EXACT
            return exact if target in ancillas.outputs else Destination.LOOSE, [target]
        if ancillas.free and (not ancillas.can_measure() or ancillas.extra == math.inf):
            return Destination.MEASURED if ancillas.can_measure() else Destination.KEPT, []
        choice, _, landing = self._choose(result, u, v, Destination.KEPT)
        if ancillas.free:
            if choice.target is not None or landing is not None:
                if not ancillas.extra:
                    return Destination.KEPT, []
                ancillas.extra -= 1
            return Destination.MEASURED, []
        if choice.price < math.inf:
            return Destination.KEPT, []
        if self._reclaim(u | v):
            return self._use(result, u, v)
        if not wires.readers[result] <= wires.targets.keys():
            raise OutOfAncillasError
        return Destination.EXACT, [
            wires.targets[number] for number in sorted(wires.readers[result])
        ]

    def _reclaim(self, avoid: Sum) -> bool:
        ancillas = self.ancillas
        sure = not ancillas.doubtful
        if (wire := self.wires.reclaim(avoid, measure=sure and ancillas.extra is not None)) is None:
            return False
        ancillas.free.append(wire)
        if not sure:
            ancillas.doubtful.add(wire)
        return True

    def _write_product(self, target: int, factors: tuple[Sum, ...]) -> None:
        ancillas, moves = self.ancillas, self.wires.moves
        if target != PHASE and target in ancillas.blank:
            ancillas.blank.remove(target)
            moves.append(Move(Kind.FRESH, target, factors))
        elif target != PHASE and ancillas.can_measure():
            move = Move(Kind.FRESH, ancillas.free[-1], factors)
            moves += move, Move(Kind.ADD, target, (frozenset({move.target}),)), move.inverse()
        else:
            moves.append(Move(Kind.EXACT, target, factors))

    def _triple(self, step: Step, factors: Sequence[int]) -> None:
        sums = self.gathered(factors)
        sums = (*sums, CONSTANTS[step.negated])
        target = self._only_target(step.result)
        if target is not None and target not in self.ancillas.outputs:
            self.wires.moves.append(Move(Kind.TRIPLE, target, sums))
            self.wires.substitute(step.result, CONSTANTS[0])
        elif self.wires.readers[step.result]:
            landing, _ = self._landing(step.result, frozenset().union(*sums))
            self.wires.substitute(
                step.result, {self._land(step.result, landing, Kind.TRIPLE, sums)}
            )

    def gathered(self, numbers: Sequence[int]) -> tuple[Sum, ...]:
        """Bring wanted sums onto one wire each, as far as they are independent, and return them."""
        held: set[int] = set()
        for number in numbers:
            self.wires.gather(number, avoid=held)
            held.update(self.wires.wires(number))
        return tuple(map(self.wires.pop, numbers))

    def _land(self, result: int, wire: int | None, kind: Kind, sums: tuple[Sum, ...]) -> int:
        """Add a product to ``wire``, or to an ancilla, and return the wire that stands for it."""
        wires = self.wires
        if wire is None:
            if not self.ancillas.free:
                self._reclaim(frozenset().union(*sums))
            return wires.keep(Move(kind, self.ancillas.take(), sums), fresh=True)
        # The product is the wire's new value plus its old one, which outputs get now.
        for number in sorted(wires.readers[wire] ^ wires.readers[result]):
            wires.write(number, (wire,))
        wires.substitute(wire, CONSTANTS[0])
        return wires.keep(Move(kind, wire, sums), fresh=False)

    def _landing(self, result: int, avoid: Sum) -> tuple[int | None, float]:
        """Return the best wire to add a product to, or None for an ancilla, and its price."""
        wires, readers = self.wires, self.wires.readers[result]
        best: tuple[int | None, float] = (
            None,
            self.ancillas.price if self.ancillas.free else math.inf,
        )
        sample = min(readers, key=lambda number: (number in wires.targets, number))
        for wire in wires.wires(sample):
            if wire not in avoid and len(wires.readers[wire]) <= len(readers) + len(wires.targets):
                (column, own), outputs = self._columns([wire, result])
                if (price := price_of_landing(column, own, outputs)) < best[1]:
                    best = wire, price
        return best

    def _columns(self, symbols: Sequence[int]) -> tuple[list[int], int]:
        """Return the readers of each symbol and the outputs, as bit sets that often recur."""
        wires = self.wires
        patterns: dict[int, int] = {}
        busy = [s for s in symbols[:-1] if len(wires.readers[s]) > _MAX_READERS]
        for place, symbol in enumerate(symbols, 1):
            for number in () if symbol in busy else wires.readers[symbol]:
                patterns[number] = patterns.get(number, number in wires.targets) | 1 << place
        rows = list(patterns.values())
        for symbol in busy:
            bit = 2 << symbols.index(symbol)
            for index, number in enumerate(patterns):
                rows[index] |= bit * (symbol in wires.sums[number])
            rows += [bit] * _ALIKE
        rows.sort()
        rows = [row for i, row in enumerate(rows) if i < _ALIKE or rows[i - _ALIKE] != row]
        outputs, *columns = (
            mask_of(i for i, row in enumerate(rows) if row >> place & 1)
            for place in range(len(symbols) + 1)
        )
        return columns, outputs

    def _choose(
        self, result: int, u: Sum, v: Sum, use: Destination
    ) -> tuple[Choice, list[int], int | None]:
        local = wires_of(u | v)
        landing, price = self._landing(result, u | v) if use is Destination.KEPT else (None, 0)
        (*columns, readers), outputs = self._columns([*local, result])
        first, second = (mask_of(map(local.index, wires_of(total))) for total in (u, v))
        constants = int(ONE in u), int(ONE in v)
        situation = Situation((first, second), constants, (*columns,), readers, outputs, use, price)
        return choose(situation), local, landing


def _linear_product(u: Sum, v: Sum) -> Sum:
    """Multiply two sums of which one is constant, or which differ by a constant."""
    if not wires_of(u):
        return v if u else u
    if not wires_of(v):
        return u if v else v
    return u if u == v else CONSTANTS[0]

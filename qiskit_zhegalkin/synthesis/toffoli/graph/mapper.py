"""Pebble a program: give each step its moves, and a wire for its result.

In the reversible pebble game every AND of a graph gets an ancilla, the outputs are copied out, and
all is undone in reverse. The mapper does that with fewer ancillas and gates, because it never puts
a value on a wire of its own just to have it there. It keeps this invariant:

    Every sum that is still wanted, as a factor of a later step or as an output, is known as an XOR
    of what the wires hold now, of the constant 1, and of results that are yet to be computed.

``wires.py`` rewrites the wanted sums with each move. That allows three savings:

- An XOR takes no gate until an AND needs it, and is then gathered in place, over inputs too.
- An AND that is only ever read together with some wire *lands* on that wire, and takes no ancilla.
- An AND that only an output reads goes straight to that output, and is not undone.

The second half of the circuit is the mirror image of the first, without the writes to the outputs.
So the three-CX Toffoli gates may leave relative phases: each is undone on the same values.

Take (a·b ⊕ c)·d, with a to d on the wires 0 to 3 and the output on wire 4. The product a·b is read
only together with c, so it lands on wire 2, and no ancilla is needed:

>>> from .moves import only
>>> steps = [Step(-2, (only(0), only(1))), Step(-3, (frozenset({-2, 2}), only(3)))]
>>> mapper = Mapper(steps, [(only(-3), 4)], Ancillas(free=[], outputs=frozenset({4})))
>>> mapper.run(2)
>>> for move in mapper.finish():
...     print(move.kind.name, move.target, [sorted(total) for total in move.sums], move.undone)
SELECT 2 [[0], [1], []] False
EXACT 4 [[2], [3]] False
SELECT 2 [[0], [1], []] True

``choices.py`` searches for the CX gates and the target of each AND. ``pebbler.py`` says what to do
when the ancillas run out.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ....algebra.bits import mask_of, set_bits
from ....algebra.limits import check_limit
from .ancillas import Ancillas, OutOfAncillasError
from .choices import Choice, Destination, Situation, choose, price_of_landing
from .moves import PHASE, Kind, Move, wires_of
from .program import CONSTANTS, ONE, Step, Sum
from .reclaiming import Facts
from .wires import Wires

MAX_MOVES = 1 << 21
"""Moves of one circuit, which recomputing can multiply."""

_SEARCHED = 3
"""A factor is gathered greedily onto this many wires, so that the search for CX gates is quick."""
_MAX_READERS = 200
"""A wire that more sums read is not weighed sum by sum, which would take quadratic time."""
_ALIKE = 3
"""Sums that read the same of an AND's wires count only this often, so that situations recur."""


class Mapper:
    """Computes steps, adds sums of their results to some targets, and undoes the steps.

    Args:
        steps: Those of a program.
        outputs: Each sum that is wanted, and the wire to add it to, or ``PHASE``.
        ancillas: The spare wires. They are all free again after :meth:`finish`.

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
        """Do a step that is an XOR. It gets a wire only if several sums read it."""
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
        """Return the target of the output that alone reads ``result``, if there is one."""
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
        destination, targets = self._destination(result, u, v)
        choice, local, landing = self._choose(result, u, v, destination)
        for control, other in choice.gates:
            wires.cx(local[control], local[other])

        def total(mask: int, constant: int = 0) -> Sum:
            return frozenset(local[place] for place in set_bits(mask)) | CONSTANTS[constant]

        rest = total(choice.rest, ONE in u and ONE in v)
        selector, data = total(choice.selector), total(choice.data, choice.negated)
        factors = (selector | CONSTANTS[bool(choice.low)], data)
        if (
            choice.low
            and choice.negated
            and destination not in (Destination.KEPT, Destination.LOOSE)
        ):
            rest ^= CONSTANTS[1]  # (s + 1)(d + 1) = s·(d + 1) + d + 1
        branches = selector, data ^ total(choice.low), total(choice.low)
        if destination is Destination.MEASURED:
            rest |= {wires.keep(Move(Kind.FRESH, ancillas.take(), factors), fresh=True)}
        elif destination is Destination.KEPT:
            landing = landing if choice.target is None else local[choice.target]
            rest |= {self._land(result, landing, Kind.SELECT, branches)}
        elif destination is Destination.LOOSE:
            wires.moves.append(Move(Kind.SELECT, targets[0], branches))
        else:
            for target in targets:
                self._write_product(target, factors)
        wires.substitute(result, rest)

    def _destination(self, result: int, u: Sum, v: Sum) -> tuple[Destination, list[int]]:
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
            return self._destination(result, u, v)
        if not wires.readers[result] <= wires.targets.keys():
            raise OutOfAncillasError
        return Destination.EXACT, [
            wires.targets[number] for number in sorted(wires.readers[result])
        ]

    def _reclaim(self, avoid: Sum) -> bool:
        """Win one ancilla back that is not in ``avoid``, and tell whether that could be done."""
        ancillas = self.ancillas
        sure = not ancillas.doubtful
        if (wire := self.wires.reclaim(avoid, measure=sure and ancillas.extra is not None)) is None:
            return False
        ancillas.free.append(wire)
        if not sure:
            ancillas.doubtful.add(wire)
        return True

    def _write_product(self, target: int, factors: tuple[Sum, ...]) -> None:
        """Add a product to an output with no relative phase, as cheaply as the wires allow."""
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
        """Do a step of two ANDs, whose inner one needs no wire."""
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
        self, result: int, u: Sum, v: Sum, destination: Destination
    ) -> tuple[Choice, list[int], int | None]:
        """Return the best form of u·v, the wires that it numbers, and another wire to land on."""
        local = wires_of(u | v)
        landing, price = (
            self._landing(result, u | v) if destination is Destination.KEPT else (None, 0)
        )
        (*columns, readers), outputs = self._columns([*local, result])
        first, second = (mask_of(map(local.index, wires_of(total))) for total in (u, v))
        constants = int(ONE in u), int(ONE in v)
        situation = Situation(
            (first, second), constants, (*columns,), readers, outputs, destination, price
        )
        return choose(situation), local, landing


def _linear_product(u: Sum, v: Sum) -> Sum:
    """Multiply two sums of which one is constant, or which differ by a constant."""
    if not wires_of(u):
        return v if u else u
    if not wires_of(v):
        return u if v else v
    return u if u == v else CONSTANTS[0]

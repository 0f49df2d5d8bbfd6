"""Choose among pebblings so that more ancillas do not cost more gates.

A heuristic that is simply run with the ancillas at hand may fail with 80 and use 73 of 160, or do
worse with 48 than with 32. So no heuristic ever sees the budget. Each is a *ladder*: it has one
pebbling for each *rung*, a number of ancillas from a fixed list, and one at its *top*, where there
is no limit. The invariant is that these pebblings depend on the graph alone. A budget only says
which of them may be used, and so a larger one can only add to the choice.

Building every rung of every ladder would take minutes. They are built outwards from the budget, on
the ladders that come near the best price. That relies on fewer ancillas seldom giving fewer gates,
and is the one reason why the promise holds to within a few percent and not exactly.

Here a heuristic fails on the rung 8, and on the rung 9 happens to use only seven ancillas:

>>> results = {7: Pebbling(130, 7, []), 9: Pebbling(120, 7, []), None: Pebbling(100, 12, [])}
>>> ladder = Ladder(results.get)
>>> [min(fitting_pebblings([ladder], budget, tries=4)).price for budget in (7, 8, 9, 12)]
[120, 120, 120, 100]
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache

from .moves import Move

_NEAR = 1.07
"""A ladder is followed while its prices are this near the best. Neighbouring rungs differ by 3%."""
_UNKNOWN, _IDLE = 1.05, 0.04
"""A ladder that has only failed counts as so near, and each rung without a gain as so much more."""


@dataclass(frozen=True, order=True)
class Pebbling:
    """The moves of a whole oracle. The cheapest sorts first, and of those the narrowest."""

    price: float
    num_ancillas: int
    moves: list[Move] = field(compare=False, repr=False)


class Ladder:
    """One heuristic for one graph, which remembers its pebblings.

    Args:
        pebble: Gives the pebbling within so many ancillas, or None if it finds none. For the top
            it is asked with None.
        reach: The share of the top's ancillas below which the heuristic is of no use.
        toll: What each ancilla fewer than the top's adds to the price, at the least.
        digits: The significant binary digits of a rung. With 4, the rungs are 0 to 16, 18, 20, …,
            32, 36, and so on, which leaves about 4% of a budget unused. Each digit halves that.
    """

    def __init__(
        self,
        pebble: Callable[[int | None], Pebbling | None],
        *,
        reach: float = 0,
        toll: float = 0,
        digits: int = 5,
    ) -> None:
        self.at = cache(pebble)
        self._reach, self._toll, self._digits = reach, toll, digits

    @property
    def top(self) -> Pebbling | None:
        """The pebbling with no limit on ancillas."""
        return self.at(None)

    def floor(self, budget: int) -> float:
        """Return a price that no pebbling within ``budget`` is expected to beat."""
        if self.top is None:
            return math.inf
        return self.top.price + self._toll * max(self.top.num_ancillas - budget, 0)

    def rungs_down(self, budget: int) -> Iterator[int]:
        """Yield the rungs within ``budget``, the highest first."""
        least = self._reach * (self.top.num_ancillas if self.top else 0)
        while budget >= least:
            yield (rung := budget - budget % self._spacing(budget))
            budget = rung - 1

    def rungs_up(self, budget: int) -> Iterator[int]:
        """Yield the rungs between ``budget`` and the top, the lowest first."""
        while self.top:
            budget += self._spacing(budget) - budget % self._spacing(budget)
            if budget >= self.top.num_ancillas:
                return
            yield budget

    def _spacing(self, rung: int) -> int:
        return 1 << max(rung.bit_length() - self._digits, 0)


def fitting_pebblings(
    ladders: Iterable[Ladder], budget: int, bound: float = math.inf, *, tries: int
) -> list[Pebbling]:
    """Return the pebblings met that fit ``budget``, as far as they may beat the price ``bound``.

    After each ladder's top and its nearest rung, up to ``tries`` further rungs are built.
    """
    found: list[Pebbling] = []

    def fits(pebbling: Pebbling | None) -> bool:
        nonlocal bound
        if pebbling is None or pebbling.num_ancillas > budget:
            return False
        found.append(pebbling)
        bound = min(bound, pebbling.price)
        return True

    short, queue = list[Ladder](), list[_Direction]()
    for ladder in ladders:
        if (top := ladder.top) and fits(top):
            # Running out of ancillas sometimes forces a cheaper move, so look just below too.
            queue.append(_Direction(ladder, ladder.rungs_down(top.num_ancillas - 1), top.price))
        elif top:
            short.append(ladder)
    for ladder in sorted(short, key=lambda ladder: ladder.floor(budget)):
        down = ladder.rungs_down(budget)
        if ladder.floor(budget) <= bound and (rung := next(down, None)) is not None:
            last = pebbling.price if fits(pebbling := ladder.at(rung)) and pebbling else math.inf
            queue += (
                _Direction(ladder, ladder.rungs_up(budget), last),
                _Direction(ladder, down, last),
            )
    while tries and (queue := [way for way in queue if way.is_open(budget, bound)]):
        way = min(queue, key=lambda way: way.promise(bound))
        if (rung := next(way.rungs, None)) is None:
            queue.remove(way)
            continue
        tries, before, pebbling = tries - 1, bound, way.ladder.at(rung)
        if pebbling and not fits(pebbling):
            queue.remove(way)
        way.last = pebbling.price if pebbling else way.last
        way.idle = 0 if bound < before else way.idle + 1
    return found


@dataclass(eq=False)
class _Direction:
    """The rungs of a ladder that are left above the budget, or below it.

    Attributes:
        last: The price on the last rung that had a pebbling, or infinity.
        idle: How many rungs in a row have failed or gained nothing.
    """

    ladder: Ladder
    rungs: Iterator[int]
    last: float
    idle: int = 0

    def is_open(self, budget: int, bound: float) -> bool:
        if bound == math.inf:
            return True
        return self.ladder.floor(budget) <= bound and self.promise(bound) <= _NEAR

    def promise(self, bound: float) -> float:
        """Guess the next rung's price, as a multiple of the best."""
        return (
            _UNKNOWN if self.last == math.inf else (self.last + 1) / (bound + 1)
        ) + _IDLE * self.idle

"""The sign of an AND of many conditions, in logarithmic depth with as little as one ancilla.

The conditions are taken in groups, and a tree of ANDs turns each group into one *flag*. The sign
flips only where every flag is 1, and there the wires that the tree has read are known to hold
true. So they serve the later groups as clean ancillas (Khattar and Gidney, 2024). A tree frees
twice the wires that it takes, so the groups double in size. With ancillas a and b:

    group 1    a = x0·x1, b = a·x2                      frees x0, x1, x2 and a
    group 2    x3 to x7 by four ANDs on those wires     frees eight more

The invariant is that the first group with a false condition has a true flag of 0, whatever the
later ones hold. The flags are therefore joined from the last backwards, and the product of those
from group i on goes on a wire that was spare before group i. A CZ or CCZ joins the first few.

A condition that must first be computed, such as a clause, frees only the wire that it took. Then
each group costs two wires for good, its flag and that product, and the groups shrink. So a run of
groups may be joined early, which frees all of those but two.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, repeat
from typing import NamedTuple

from ...logic.xag.balancing import and_tree, earliest_first
from ...logic.xag.graph import Signal
from .mapping import Computation
from .timetable import Held, as_sum


class Grouping(NamedTuple):
    """How to divide and join the conditions.

    Attributes:
        top: How many flags the last gate joins: 2 for a CZ, and 3 for a CCZ. The CCZ saves a gate
            and an ancilla, and the CZ mostly a few layers.
        shares: The share of the spare wires that each group takes; later ones take all. None puts
            every condition in one group.
        leaning: Build the trees that are fastest if all spare wires are free at once.
        run: Groups are joined early once they have used up this share of the spare wires, unless
            it is 0.
    """

    top: int = 2
    shares: tuple[float, ...] | None = None
    leaning: bool = True
    run: float = 0


class _Flag(NamedTuple):
    """A value that is 1 if some conditions hold."""

    held: Held
    is_own: bool = True
    """Nothing else reads it, so its wire is spare once it has been joined."""


def flags_of(
    computation: Computation, conditions: Sequence[Signal], grouping: Grouping
) -> list[Held]:
    """Compute at most ``grouping.top`` values with the same product as the conditions.

    The conditions are different nodes, and are taken in the order given.
    """
    joiner = _Joiner(computation, conditions, grouping)
    flags = joiner.ladder(joiner.run if grouping.run else joiner.group, grouping.top)
    return [flag.held for flag in flags]


class _Joiner:
    """Takes conditions off a list, and gives flags for them."""

    def __init__(
        self, computation: Computation, conditions: Sequence[Signal], grouping: Grouping
    ) -> None:
        self._computation, self._timetable = computation, computation.timetable
        self._waiting, self._grouping = list(conditions[::-1]), grouping
        self._shares = chain(grouping.shares or (), repeat(1.0))

    def ladder(self, part: Callable[[int], list[_Flag]], top: int, floor: float = 0) -> list[_Flag]:
        """Join parts into ``top`` flags, while there are any and ``floor`` wires are spare.

        ``part`` takes the next conditions. It is told how many flags it may give if it is the last.
        """
        timetable = self._timetable
        flags: list[_Flag] = []
        joints: list[Held] = []
        while self._waiting and (not flags or timetable.num_spare >= floor):
            if len(flags) + 1 >= top and len(self._waiting) > 1:
                joints.append(timetable.take(latest=True))
            flags += part(max(top - len(flags), 1))
        if len(joints) > max(len(flags) - top, 0):  # The last part is joined to nothing later.
            timetable.release(joints.pop())
        joined = []
        while len(flags) > top:
            joined += flags[-2:]
            flags[-2:] = [self._product(joints.pop(), *flags[-2:])]
        self._release(joined)
        return flags

    def run(self, roots: int) -> list[_Flag]:
        """Give one flag for several groups."""
        return self.ladder(self.group, 1, self._timetable.num_spare * (1 - self._grouping.run))

    def group(self, roots: int) -> list[_Flag]:
        """Join as many conditions in a tree as there are wires for."""
        flags = [_Flag(*self._computation.fetch(signal)) for signal in list(self._computed())]
        arrivals = [self._timetable.readable(flag.held.wire) for flag in flags]
        shape = and_tree if self._grouping.leaning else partial(earliest_first, is_and=True)
        pairs = shape(arrivals, roots=1 if self._waiting else roots)
        for a, b in pairs:
            flags.append(self._product(self._timetable.take(), flags[a], flags[b]))
        joined = set(chain(*pairs))
        self._release([flags[index] for index in sorted(joined)])
        return [flag for index, flag in enumerate(flags) if index not in joined]

    def _computed(self) -> Iterator[Signal]:
        """Compute the conditions of one group, and leave enough wires for their tree."""
        computation, timetable, waiting = self._computation, self._timetable, self._waiting
        kept: float = int(timetable.num_spare * (1 - next(self._shares)))
        if self._grouping.shares is None:
            computation.compute(waiting)
            kept = -math.inf
        for size in range(len(waiting)):
            if size and timetable.num_spare - computation.wires_needed(waiting[-1]) - size < kept:
                return
            computation.compute(waiting[-1:])
            yield waiting.pop()

    def _product(self, zero: Held, first: _Flag, second: _Flag) -> _Flag:
        self._timetable.multiply(zero.wire, [as_sum([first.held]), as_sum([second.held])])
        return _Flag(zero)

    def _release(self, flags: Sequence[_Flag]) -> None:
        for (wire, negated), is_own in flags:
            if is_own:
                self._timetable.release(Held(wire, negated ^ 1))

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
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import NamedTuple

from ...logic.xag.balancing import and_tree, earliest_first
from ...logic.xag.graph import Signal
from .mapping import Computation
from .timetable import Held, Timetable, as_sum


class Grouping(NamedTuple):
    """How to divide and join the conditions.

    Attributes:
        top: How many flags the last gate joins: 2 for a CZ, and 3 for a CCZ. The CCZ saves a gate
            and an ancilla, and the CZ mostly a few layers.
        shares: The share of the spare wires that each group takes; later ones take all. None puts
            every condition in one group.
        leaning: Build the trees that are fastest if all spare wires are free at once.
    """

    top: int = 2
    shares: tuple[float, ...] | None = None
    leaning: bool = True


def flags_of(
    computation: Computation, conditions: Sequence[Signal], grouping: Grouping
) -> list[Held]:
    """Compute at most ``grouping.top`` values with the same product as the conditions.

    The conditions are different nodes, and are taken in the order given.
    """
    timetable, waiting = computation.timetable, list(conditions[::-1])
    shares = repeat(math.inf) if grouping.shares is None else chain(grouping.shares, repeat(1.0))
    flags: list[Held] = []
    joints: list[Held] = []
    while waiting:
        is_joined = len(flags) + 1 >= grouping.top and len(waiting) > 1
        joint = timetable.take(latest=True) if is_joined else None
        group = list(_next_group(computation, waiting, next(shares)))
        if joint is not None and waiting:
            joints.append(joint)
        elif joint is not None:
            timetable.release(joint)
        fetched = [computation.fetch(signal) for signal in group]
        roots = 1 if waiting else max(grouping.top - len(flags), 1)
        flags += _tree(timetable, fetched, roots, grouping.leaning)
    while len(flags) > grouping.top:
        flags[-2:] = [_product(timetable, joints.pop(), *flags[-2:])]
    return flags


def _next_group(computation: Computation, waiting: list[Signal], share: float) -> Iterator[Signal]:
    """Compute conditions, and take them off ``waiting``, while wires are left for their tree."""
    timetable, size = computation.timetable, 0
    if share == math.inf:
        computation.compute(waiting)
    unused = -math.inf if share == math.inf else int(timetable.num_spare * (1 - share))
    while waiting:
        if size and timetable.num_spare - computation.wires_needed(waiting[-1]) - size < unused:
            return
        computation.compute(waiting[-1:])
        size += 1
        yield waiting.pop()


def _tree(
    timetable: Timetable, leaves: Sequence[tuple[Held, bool]], roots: int, leaning: bool
) -> list[Held]:
    """Join values until ``roots`` are left, and release the wires that nothing else will read."""
    values, is_last = [held for held, _ in leaves], [last for _, last in leaves]
    arrivals = [timetable.readable(held.wire) for held in values]
    pairs = (
        and_tree(arrivals, roots) if leaning else earliest_first(arrivals, is_and=True, roots=roots)
    )
    for a, b in pairs:
        values.append(_product(timetable, timetable.take(), values[a], values[b]))
        is_last.append(True)
    joined = set(chain(*pairs))
    for index in sorted(joined):
        if is_last[index]:
            timetable.release(Held(values[index].wire, values[index].negated ^ 1))
    return [held for index, held in enumerate(values) if index not in joined]


def _product(timetable: Timetable, zero: Held, first: Held, second: Held) -> Held:
    timetable.multiply(zero.wire, [as_sum([first]), as_sum([second])])
    return zero

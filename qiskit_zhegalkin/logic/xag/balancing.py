"""Turn chains of ANDs and of XORs into trees, in which the operands that arrive last join last.

Time is counted in two-qubit gates. An XOR is one CX. An AND is Margolus's gate, whose three CX
gates read one operand first and last, and the other between them. So the product is there three
steps after the earlier operand and two after the later, and the fastest tree leans to one side:

>>> graph = Graph(12)
>>> graph.outputs = [graph.all(graph.inputs)]
>>> arrival_times(graph)[-1], arrival_times(balanced(graph))[-1]
(23, 10)

The function stays the same, and no gate is added.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import TypeAlias

from .graph import FALSE, TRUE, Graph, Signal

EARLY, LATE = 3, 2
"""The steps from the arrival of an AND's earlier operand, and of its later, to the product."""

Pairs: TypeAlias = list[tuple[int, int]]
"""A tree. Its leaves are numbered from 0, and each pair is joined under the next number."""


def time_of(is_and: bool, first: int, second: int) -> int:
    """Return when a gate's result is there, given when its operands are."""
    if not is_and:
        return max(first, second) + 1
    return max(min(first, second) + EARLY, max(first, second) + LATE)


def arrival_times(graph: Graph) -> list[int]:
    """Return when each node is there, if no gate ever had to wait for a wire."""
    times = [0] * (graph.num_inputs + 1)
    for is_and, left, right in graph.gates:
        times.append(time_of(is_and, times[left >> 1], times[right >> 1]))
    return times


def earliest_first(arrivals: Sequence[int], *, is_and: bool, roots: int = 1) -> Pairs:
    """Join the two earliest until ``roots`` are left, as in Huffman's code.

    >>> earliest_first([0, 5, 0, 0], is_and=False)
    [(0, 2), (3, 4), (5, 1)]
    """
    waiting = sorted(zip(arrivals, count()))
    pairs: Pairs = []
    while len(waiting) > roots:
        (first, a), (second, b) = heapq.heappop(waiting), heapq.heappop(waiting)
        heapq.heappush(waiting, (time_of(is_and, first, second), len(arrivals) + len(pairs)))
        pairs.append((a, b))
    return pairs


def and_tree(arrivals: Sequence[int], roots: int = 1) -> Pairs:
    """Return the ANDs that leave ``roots`` products soonest, in the order of their deadlines."""
    pairs, times = earliest_first(arrivals, is_and=True, roots=roots), list(arrivals)
    for a, b in pairs:
        times.append(time_of(True, times[a], times[b]))
    deadline = max(times, default=0)
    while pairs and (sooner := _by_deadline(arrivals, roots, deadline := deadline - 1)):
        pairs = sooner
    return pairs


def _by_deadline(arrivals: Sequence[int], roots: int, deadline: int) -> Pairs | None:
    """Grow trees down from their roots, and hang each leaf, the latest first, as low as it fits.

    A *slot* is a place for an operand, with the time by which that must be there.
    """
    names = count(len(arrivals))
    slots = [(deadline, next(names)) for _ in range(roots)]
    splits: list[tuple[int, int, int, int]] = []
    filled: dict[int, int] = {}
    leaves = sorted(range(len(arrivals)), key=arrivals.__getitem__)
    while leaves:
        latest, earliest = arrivals[leaves[-1]], arrivals[leaves[0]]
        while 0 < len(slots) < len(leaves) and slots[-1][0] >= time_of(True, earliest, latest):
            due, slot = slots.pop()
            splits.append((due, slot, early := next(names), late := next(names)))
            insort(slots, (due - EARLY, early))
            insort(slots, (due - LATE, late))
        if (place := bisect_left(slots, (latest, 0))) == len(slots):
            return None
        filled[slots.pop(place)[1]] = leaves.pop()
    pairs: Pairs = []
    for _, slot, early, late in sorted(splits):
        filled[slot] = len(arrivals) + len(pairs)
        pairs.append((filled[early], filled[late]))
    return pairs


def balanced(graph: Graph) -> Graph:
    """Return ``graph`` with each run of like gates that nothing else reads rebuilt as a tree."""
    graph = graph.pruned()
    readers, first = graph.reader_counts(), graph.num_inputs + 1
    inner = {
        signal >> 1
        for is_and, *pair in graph.gates
        for signal in pair
        if not signal & 1
        and readers[signal >> 1] == 1
        and (gate := graph.gate(signal))
        and gate.is_and == is_and
    }
    new, times = Graph(graph.num_inputs), [0] * first
    images = dict(enumerate([FALSE, *new.inputs]))

    def image(signal: Signal) -> Signal:
        return images[signal >> 1] ^ signal & 1

    for node, (is_and, _, _) in enumerate(graph.gates, first):
        if node in inner:
            continue
        signals = _distinct([*map(image, graph.operands(2 * node, readers))], is_and)
        arrivals = [times[signal >> 1] for signal in signals]
        for a, b in and_tree(arrivals) if is_and else earliest_first(arrivals, is_and=False):
            signals.append((new.and_ if is_and else new.xor)(signals[a], signals[b]))
            if len(times) < new.num_nodes:
                times.append(time_of(is_and, times[signals[a] >> 1], times[signals[b] >> 1]))
        images[node] = signals[-1]
    new.outputs = [*map(image, graph.outputs)]
    return new.pruned()


def _distinct(signals: Sequence[Signal], is_and: bool) -> list[Signal]:
    """Return at least one operand with the same AND or XOR, and no node twice."""
    if not is_and:
        counts = Counter(signal & ~1 for signal in signals)
        kept = [signal for signal, times in counts.items() if times % 2 and signal] or [FALSE]
        return [kept[0] ^ sum(signals) & 1, *kept[1:]]
    unique = dict.fromkeys(signal for signal in signals if signal != TRUE)
    if FALSE in unique or any(signal ^ 1 in unique for signal in unique):
        return [FALSE]
    return [*unique] or [TRUE]

"""Compute a graph on wires in few layers, spending ancillas where they save time.

The invariant is that every value that is still to be read is alone on a wire, or on several if
many gates read it. A step puts its result on one of its addends if that is wanted no longer, and
otherwise on the spare wire that has been free longest. So for c ⊕ a·b, with c read nowhere else,

    c ^= a·b        takes three CX gates on c and no ancilla,
    t ^= a·b; t ^= c    is chosen instead if c comes so late that this is done sooner.

``toffoli/graph/mapper.py`` does the same job for the fewest gates. It lets wires hold any sums from
which the wanted ones can be recovered, which spares ancillas but makes each gate wait for the last.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Literal, NamedTuple

from ...logic.xag.balancing import EARLY, arrival_times
from ...logic.xag.graph import Graph, Signal
from ..toffoli.graph.moves import PHASE
from ..toffoli.graph.program import CONSTANTS
from .timetable import Held, NoWireError, Timetable, as_sum


class Style(NamedTuple):
    """How to trade ancillas for time. No style is best for all graphs, so several are tried.

    Attributes:
        patience: The layers that a step may lose by overwriting an addend, to spare an ancilla.
        readers: A value is copied until each copy has about so many readers.
        lean: Leave out the ancilla of an XOR or AND whose only reader can do its work as well.
        order: Take the steps by when they can be done, by when they are due, or as they are
            written. The last to read a value may overwrite it, so this decides the ancillas.
    """

    patience: float = 0
    readers: float = math.inf
    lean: bool = False
    order: Literal["arrival", "deadline", "written"] = "arrival"


class _Node(NamedTuple):
    """A value as the XOR of ``addends`` and a product, whose factors are XORs of signals."""

    addends: tuple[Signal, ...]
    factors: tuple[tuple[Signal, ...], ...] = ()
    negated: int = 0
    """With three factors, the product is a·(b·c + ``negated``)."""

    @property
    def reads(self) -> list[int]:
        return [signal >> 1 for signal in chain(self.addends, *self.factors)]


class Computation:
    """Computes the outputs of a graph on demand. Input j starts on wire j.

    Each output is to be taken once: by :meth:`write` if ``writes``, and else by :meth:`fetch`.
    """

    def __init__(self, graph: Graph, timetable: Timetable, style: Style, *, writes: bool) -> None:
        self.timetable, self._style = timetable, style
        self._readers = graph.reader_counts()
        self._waiting = _nodes(graph, self._readers, style.lean, graph.outputs if writes else ())
        self._holders = {j + 1: [Held(j)] for j in range(graph.num_inputs)}
        self._unwritten: defaultdict[int, list[int]] = defaultdict(list)
        self._fetched: set[int] = set()
        self._arrivals = arrival_times(graph)
        self._slack = _slack(graph, self._arrivals)
        for node in range(1, graph.num_inputs + 1):
            self._copy(node)

    def compute(self, signals: Iterable[Signal]) -> None:
        """Take the steps that these signals still need."""
        for node in sorted(self._missing(signals), key=self._priority):
            self._step(node)

    def wires_needed(self, signal: Signal) -> int:
        """Estimate how many spare wires it takes to compute a signal."""
        return sum(
            all(self._readers[addend >> 1] > 1 for addend in self._waiting[node].addends)
            for node in self._missing([signal])
        )

    def fetch(self, signal: Signal) -> tuple[Held, bool]:
        """Return a computed output, and whether the caller is the last to read its wire."""
        held = self._read(signal)
        self._fetched.add(held.wire)
        self._readers[signal >> 1] -= 1
        return held, not self._readers[signal >> 1]

    def write(self, terms: Sequence[tuple[Signal, int]], blank: Iterable[int]) -> None:
        """Add each output to its target, a wire or ``PHASE``. The ``blank`` wires are at 0."""
        blank, products = set(blank), []
        for signal, target in terms:
            node = self._waiting.get(signal >> 1)
            self.timetable.write(target, CONSTANTS[signal & 1])
            is_cheaper = target == PHASE or target in blank or self._style.lean
            is_own = self._readers[signal >> 1] == 1 and signal >> 1 not in self._unwritten
            if is_cheaper and is_own and node and not node.addends:
                products.append((self._waiting.pop(signal >> 1).factors, target))
            elif signal >> 1:
                self._readers[signal >> 1] -= 1
                self._unwritten[signal >> 1].append(target)
        factors = [signal for pair, _ in products for (signal,) in pair]
        self.compute([*factors, *(2 * node for node in self._unwritten)])
        for ((a,), (b,)), target in products:
            first, second = self._read(a), self._read(b)
            self.timetable.write_product(target, first, second, blank=target in blank)
            blank.discard(target)
        for number in list(self._unwritten):
            self._flush(number)

    def _missing(self, signals: Iterable[Signal]) -> set[int]:
        found: set[int] = set()
        stack = [signal >> 1 for signal in signals]
        while stack:
            if (node := stack.pop()) in self._waiting and node not in found:
                found.add(node)
                stack += self._waiting[node].reads
        return found

    def _priority(self, node: int) -> tuple[int, int]:
        order = self._style.order
        time = self._arrivals[node] + (self._slack[node] if order == "deadline" else 0)
        return 0 if order == "written" else time, node

    def _read(self, signal: Signal) -> Held:
        holders, readable = self._holders[signal >> 1], self.timetable.readable
        wire, negated = min(holders, key=lambda held: readable(held.wire))
        return Held(wire, negated ^ signal & 1)

    def _flush(self, node: int) -> None:
        for target in self._unwritten.pop(node, ()):
            self.timetable.write(target, as_sum([self._read(2 * node)]))

    def _copy(self, node: int) -> None:
        """Copy a value in a tree. Every two layers of slack leave time for one more reader."""
        wanted = self._readers[node] / (self._style.readers + self._slack[node] / 2)
        while len(self._holders[node]) < wanted:
            source, spare = self._read(2 * node), self.timetable.take()
            self.timetable.add(spare.wire, source)
            self._holders[node].append(Held(spare.wire, spare.negated ^ source.negated))

    def _step(self, number: int) -> None:
        node, timetable = self._waiting.pop(number), self.timetable
        factors = [as_sum(map(self._read, factor)) for factor in node.factors]
        host, heir = self._host(node, factors)
        if heir is None:
            timetable.take()
        else:
            self._flush(heir >> 1)
            self._holders[heir >> 1].remove(Held(host.wire, host.negated ^ heir & 1))
        negated = host.negated
        if factors:
            timetable.multiply(host.wire, factors, node.negated)
        for addend in node.addends:
            if addend != heir:
                timetable.add(host.wire, held := self._read(addend))
                negated ^= held.negated
        for read in node.reads:
            self._readers[read] -= 1
        self._holders[number] = [Held(host.wire, negated)]
        self._copy(number)

    def _host(self, node: _Node, factors: Sequence[frozenset[int]]) -> tuple[Held, Signal | None]:
        """Choose the wire for a step's result, and say which addend is on it, if any."""
        timetable, spare = self.timetable, self.timetable.next_spare()
        ways: list[tuple[Held, Signal | None]] = [
            (Held(wire, negated ^ addend & 1), addend)
            for addend in node.addends
            if len(self._holders[addend >> 1]) >= self._readers[addend >> 1]
            for wire, negated in self._holders[addend >> 1]
            if wire not in self._fetched and not any(wire in factor for factor in factors)
        ]
        if spare is not None:
            ways.append((spare, None))
        if not ways:
            raise NoWireError

        def finish(way: tuple[Held, Signal | None]) -> float:
            (wire, _), heir = way
            reads = timetable.arranged(wire, factors)[1] if factors else []
            reads += (self._read(addend).wire for addend in node.addends if addend != heir)
            return timetable.finish_of(wire, reads) + (self._style.patience if heir is None else 0)

        return ways[0] if len(ways) == 1 else min(ways, key=finish)


def _nodes(
    graph: Graph, readers: list[int], lean: bool, written: Sequence[Signal]
) -> dict[int, _Node]:
    """Return a step for each gate, but for those that their readers take in.

    ``readers`` is brought up to date.
    """
    nodes: dict[int, _Node] = {}
    plain = {signal >> 1 for signal in written}  # These products are written without an ancilla.

    def product(signal: Signal, *, repeat: bool = False) -> _Node | None:
        """Take in a product that nothing else reads. One of two inputs may be repeated."""
        node = nodes.get(signal >> 1)
        if not node or node.addends or (repeat and len(node.factors) == 3):
            return None
        if readers[signal >> 1] == 1:
            return nodes.pop(signal >> 1)
        if not repeat or max(node.reads) > graph.num_inputs:
            return None
        readers[signal >> 1] -= 1
        for read in node.reads:
            readers[read] += 1
        return node

    def factor(signal: Signal) -> tuple[Signal, ...]:
        """Take in an XOR that nothing else reads, unless it can overwrite an addend."""
        node = nodes.get(signal >> 1) if readers[signal >> 1] == 1 else None
        if not node or node.factors or any(readers[read] == 1 for read in node.reads):
            return (signal,)
        first, second = nodes.pop(signal >> 1).addends
        return first ^ signal & 1, second

    def step(number: int, is_and: bool, left: Signal, right: Signal) -> _Node:
        if is_and and (not lean or number in plain):
            return _Node((), ((left,), (right,)))
        for signal, other in (right, left), (left, right):
            if inner := product(signal, repeat=is_and):
                if is_and:
                    return _Node((), (factor(other), *inner.factors), signal & 1)
                return inner._replace(addends=(other,))
        return _Node((), (factor(left), factor(right))) if is_and else _Node((left, right))

    for number, gate in enumerate(graph.gates, graph.num_inputs + 1):
        nodes[number] = step(number, *gate)
    return nodes


def _slack(graph: Graph, arrivals: Sequence[int]) -> list[int]:
    """Return how much later than it can each node may be there, without delaying the last."""
    due = [max(arrivals)] * graph.num_nodes
    for node in range(graph.num_nodes - 1, graph.num_inputs, -1):
        is_and, *operands = graph.gates[node - graph.num_inputs - 1]
        for signal in operands:
            lead = min(arrivals[node] - arrivals[signal >> 1], EARLY if is_and else 1)
            due[signal >> 1] = min(due[signal >> 1], due[node] - lead)
    return [deadline - arrival for deadline, arrival in zip(due, arrivals, strict=True)]

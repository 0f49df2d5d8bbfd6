"""The XOR-AND graph, with structural hashing and packed evaluation.

A *signal* is twice the number of a node, plus 1 for its negation. Node 0 is the constant 0, node
j + 1 is input j, and the gates follow, each after the nodes that it reads.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple, TypeAlias

from ...algebra.bits import scatter, set_bits
from ...algebra.limits import check_limit

Signal: TypeAlias = int

FALSE: Signal = 0
TRUE: Signal = 1

MAX_GATES = 1 << 20
"""Gates of one graph."""


class Gate(NamedTuple):
    """The AND or the XOR of two signals, the lower first. An XOR reads no negated signal."""

    is_and: bool
    left: Signal
    right: Signal


class Comparison(NamedTuple):
    """A polynomial of the inputs over the integers is 0, or else is 0 or more."""

    terms: tuple[tuple[int, int], ...]
    """Each monomial, as a bit set of inputs, with its weight."""
    is_equality: bool


class Graph:
    """Gates on ``num_inputs`` inputs, and the signals that are its ``outputs``.

    Asking twice for one gate gives one node, and gates with a plain answer make none.

    >>> graph = Graph(3)
    >>> a, b, c = graph.inputs
    >>> graph.outputs = [graph.majority(a, b, c), graph.parity([a, b, c])]
    >>> graph.num_ands, graph.evaluate(0b101)
    (1, 1)
    """

    def __init__(self, num_inputs: int) -> None:
        self.num_inputs = num_inputs
        self.gates: list[Gate] = []
        """Entry i is node ``num_inputs + 1 + i``."""
        self.outputs: list[Signal] = []
        self.comparisons: dict[Signal, Comparison] = {}
        """What some signals are known to mean. The gates alone define the function."""
        self._known: dict[Gate, Signal] = {}

    @property
    def inputs(self) -> list[Signal]:
        """The signal of each input."""
        return list(range(2, 2 * self.num_inputs + 2, 2))

    @property
    def num_nodes(self) -> int:
        """The constant, the inputs and the gates."""
        return 1 + self.num_inputs + len(self.gates)

    @property
    def num_ands(self) -> int:
        """The AND gates, needed or not."""
        return sum(gate.is_and for gate in self.gates)

    def gate(self, signal: Signal) -> Gate | None:
        """Return the gate whose value or negation ``signal`` is, if it is no input or constant."""
        index = (signal >> 1) - self.num_inputs - 1
        return self.gates[index] if index >= 0 else None

    def _add(self, gate: Gate) -> Signal:
        signal = self._known.get(gate)
        if signal is None:
            check_limit("gates in an XOR-AND graph", len(self.gates) + 1, MAX_GATES)
            signal = self._known[gate] = 2 * self.num_nodes
            self.gates.append(gate)
        return signal

    def and_(self, a: Signal, b: Signal) -> Signal:
        """Return a ∧ b."""
        if a > b:
            a, b = b, a
        if a == FALSE or a == b ^ 1:
            return FALSE
        return b if a in (TRUE, b) else self._add(Gate(True, a, b))

    def or_(self, a: Signal, b: Signal) -> Signal:
        """Return a ∨ b."""
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: Signal, b: Signal) -> Signal:
        """Return a ⊕ b."""
        if a > b:
            a, b = b, a
        if a >> 1 in (0, b >> 1):
            return a ^ b
        return self._add(Gate(False, a & ~1, b & ~1)) ^ (a ^ b) & 1

    def mux(self, selector: Signal, high: Signal, low: Signal) -> Signal:
        """Return ``high`` where ``selector`` is 1 and ``low`` elsewhere, with one AND."""
        if high in (FALSE, TRUE):
            return self.and_(selector ^ 1, low ^ high) ^ high
        return self.xor(low, self.and_(selector, self.xor(high, low)))

    def majority(self, a: Signal, b: Signal, c: Signal) -> Signal:
        """Return the carry of a + b + c, with one AND."""
        if min(a, b, c) <= TRUE:
            constant, a, b = sorted((a, b, c))
            return self.or_(a, b) if constant else self.and_(a, b)
        return self.xor(c, self.and_(self.xor(a, c), self.xor(b, c)))

    def all(self, signals: Iterable[Signal]) -> Signal:
        """Return the AND of any number of signals."""
        return reduce(self.and_, signals, TRUE)

    def any(self, signals: Iterable[Signal]) -> Signal:
        """Return the OR of any number of signals."""
        return reduce(self.or_, signals, FALSE)

    def parity(self, signals: Iterable[Signal]) -> Signal:
        """Return the XOR of any number of signals."""
        return reduce(self.xor, signals, FALSE)

    def needed(self) -> list[bool]:
        """Tell for each node whether an output reads it."""
        needed = [False] * self.num_nodes
        for signal in self.outputs:
            needed[signal >> 1] = True
        for node, (_, left, right) in zip(
            range(self.num_nodes - 1, 0, -1), reversed(self.gates), strict=False
        ):
            if needed[node]:
                needed[left >> 1] = needed[right >> 1] = True
        return needed

    def reader_counts(self) -> list[int]:
        """Count, for each node, the gates and outputs that read it."""
        counts = [0] * self.num_nodes
        for signal in [*self.outputs, *(s for _, *pair in self.gates for s in pair)]:
            counts[signal >> 1] += 1
        return counts

    def operands(self, signal: Signal, readers: Sequence[int]) -> list[Signal]:
        """Return what the gate of ``signal`` joins, through like gates that nothing else reads."""
        top = self.gate(signal)
        assert top is not None, "an input has no operands"
        found, stack = [], [top.right, top.left]
        while stack:
            gate = self.gate(signal := stack.pop())
            if gate and gate.is_and == top.is_and and not signal & 1 and readers[signal >> 1] == 1:
                stack += gate.right, gate.left
            else:
                found.append(signal)
        return found

    def embed(
        self, other: Graph, inputs: Sequence[Signal], known: Mapping[int, Signal] | None = None
    ) -> list[Signal]:
        """Add the needed gates of ``other``, reading ``inputs``, and return its outputs here.

        Its nodes in ``known`` are replaced by those signals.
        """
        images, needed = [FALSE, *inputs], other.needed()
        for node, (is_and, left, right) in enumerate(other.gates, other.num_inputs + 1):
            if known and node in known:
                images.append(known[node])
                continue
            a, b = images[left >> 1] ^ left & 1, images[right >> 1] ^ right & 1
            images.append((self.and_ if is_and else self.xor)(a, b) if needed[node] else FALSE)
        if other.comparisons and not known:
            self._take_comparisons(other, images)
        return [images[signal >> 1] ^ signal & 1 for signal in other.outputs]

    def _take_comparisons(self, other: Graph, images: Sequence[Signal]) -> None:
        """Keep what is known of an embedded graph, if its inputs have merely moved."""
        places = [signal // 2 - 1 for signal in images[1 : other.num_inputs + 1]]
        for signal, (terms, is_equality) in other.comparisons.items():
            read = list(set_bits(reduce(or_, (monomial for monomial, _ in terms))))
            are_inputs = all(images[j + 1] == 2 * places[j] + 2 for j in read)
            moved = {places[j] for j in read if 0 <= places[j] < self.num_inputs}
            if self.gate(images[signal >> 1]) and are_inputs and len(moved) == len(read):
                terms = tuple((scatter(monomial, places), weight) for monomial, weight in terms)
                self.comparisons[images[signal >> 1] ^ signal & 1] = Comparison(terms, is_equality)

    def cone(self, signal: Signal) -> tuple[Graph, list[int]]:
        """Return the graph of one signal, on only the inputs that it reads, and those inputs."""
        nodes, stack = {0}, [signal]
        while stack:
            if (top := stack.pop()) >> 1 not in nodes:
                nodes.add(top >> 1)
                stack += (self.gate(top) or ())[1:]
        inputs = sorted(node - 1 for node in nodes if 0 < node <= self.num_inputs)
        copy, images = Graph(len(inputs)), {n: 2 * i for i, n in enumerate(sorted(nodes))}
        for is_and, left, right in filter(None, (self.gate(2 * node) for node in images)):
            a, b = images[left >> 1] ^ left & 1, images[right >> 1] ^ right & 1
            (copy.and_ if is_and else copy.xor)(a, b)
        copy.outputs = [images[signal >> 1] ^ signal & 1]
        return copy, inputs

    def pruned(self) -> Graph:
        """Return a copy without the gates that no output reads."""
        copy = Graph(self.num_inputs)
        copy.outputs = copy.embed(self, copy.inputs)
        return copy

    def flat_operands(self) -> list[Signal]:
        """Return two signals for each gate: the lower first for an AND, the higher for an XOR.

        Pickles and job records store this, so it must not change.
        """
        return [s for is_and, a, b in self.gates for s in ((a, b) if is_and else (b, a))]

    @classmethod
    def from_flat_operands(
        cls, num_inputs: int, operands: Sequence[Signal], outputs: Iterable[Signal]
    ) -> Graph:
        """Undo :meth:`flat_operands`. A signal that is not yet defined raises ``IndexError``."""
        graph = cls(num_inputs)
        nodes = [FALSE, *graph.inputs]
        for a, b in zip(operands[::2], operands[1::2], strict=True):
            gate = graph.and_ if a < b else graph.xor
            nodes.append(gate(nodes[a >> 1] ^ a & 1, nodes[b >> 1] ^ b & 1))
        graph.outputs = [nodes[signal >> 1] ^ signal & 1 for signal in outputs]
        return graph

    def node_values(self, columns: Sequence[int], ones: int) -> list[int]:
        """Evaluate every node on many rows at once: bit i of each integer belongs to row i.

        ``columns`` has an integer for each input, and ``ones`` a 1 for each row.
        """
        values, flips = [0, *columns], (0, ones)
        for is_and, left, right in self.gates:
            a, b = values[left >> 1], values[right >> 1]
            values.append((a ^ flips[left & 1]) & (b ^ flips[right & 1]) if is_and else a ^ b)
        return values

    def output_values(self, columns: Sequence[int], ones: int) -> list[int]:
        """Evaluate the outputs, on rows packed as for :meth:`node_values`."""
        values = self.node_values(columns, ones)
        return [values[signal >> 1] ^ ones * (signal & 1) for signal in self.outputs]

    def evaluate(self, x: int) -> int:
        """Return f(x), with output j in bit j."""
        values = self.output_values([x >> j & 1 for j in range(self.num_inputs)], 1)
        return sum(value << j for j, value in enumerate(values))

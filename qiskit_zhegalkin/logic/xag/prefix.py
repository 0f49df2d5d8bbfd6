"""Find the carry chains of a graph, and rebuild them as parallel prefix networks.

A *chain* is a run of values with w[i + 1] = e[i] ⊕ q[i]·w[i], in which the e and q are there early.
Adders, comparators, counters and priority logic all have this form, however their gates are
written, so chains are found by linear algebra and not by patterns. Two links make one:

    w[i + 2] = (e[i + 1] ⊕ q[i + 1]·e[i]) ⊕ (q[i + 1]·q[i])·w[i]

Joining links in a tree gives the last value of n after about log n ANDs. Brent and Kung's network
then fills in the others on the way back down, and Sklansky's does so at once, with more ANDs.

>>> from .balancing import arrival_times
>>> graph, carry = Graph(32), FALSE
>>> for a, b in zip(graph.inputs[:16], graph.inputs[16:]):
...     carry = graph.majority(a, b, carry)
>>> graph.outputs = [carry]
>>> tree = Chains(graph).rebuilt(Shape())
>>> [(each.num_ands, arrival_times(each)[-1]) for each in (graph, tree)]
[(16, 78), (28, 14)]
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from ...algebra.limits import check_limit
from .graph import FALSE, TRUE, Graph, Signal

MAX_NODES = 20_000
"""Each node is written out as a bit set of the ANDs and inputs, so memory grows as the square."""

_SHORTEST = 3
"""A chain of fewer links is no deeper than its tree."""
_SHORTEST_SUM = 8
"""The same for a path of XORs, whose network takes about 2·log n layers."""


class Shape(NamedTuple):
    """Which prefix network to build.

    Attributes:
        lower: The share of a span of links that goes in its lower part. That part's result is the
            later operand of an AND, and so has more time.
        rippled: The share of a chain, from its start, that stays a chain and needs no ancillas.
        sklansky: Use Sklansky's network instead of Brent and Kung's.
    """

    lower: float = 0.5
    rippled: float = 0.0
    sklansky: bool = False


class _Link(NamedTuple):
    """An AND, as ``side``·``state``. The state is the chain's w, and the side a sum of signals."""

    node: int
    state: Signal
    side: list[Signal]


@dataclass
class _Chain:
    """Links, and for each the next state: its AND, plus ``addend``, plus its state if ``kept``."""

    links: list[_Link] = field(default_factory=list)
    following: list[Signal] = field(default_factory=list)
    kept: list[bool] = field(default_factory=list)
    addends: list[list[Signal]] = field(default_factory=list)
    symbols: int = 0
    """The bit set of its ANDs."""


class Chains:
    """The carry chains of a graph. It is false if there are none.

    Every signal is written as a *form*: the bit set of the constant 1, inputs and ANDs whose XOR
    it is. The bits are ordered by the number of ANDs on the way to them, so the top bit of a form
    is its latest term.
    """

    def __init__(self, graph: Graph) -> None:
        check_limit("nodes in a search for carry chains", graph.num_nodes, MAX_NODES)
        self._graph, first = graph, graph.num_inputs + 1
        self._levels = _levels(graph)
        ands = [node for node, gate in enumerate(graph.gates, first) if gate.is_and]
        self._terms = [*range(first), *sorted(ands, key=self._levels.__getitem__)]
        bits = {node: bit for bit, node in enumerate(self._terms)}
        self._forms = [0, *(1 << bit for bit in range(1, first))]
        self._heights = list(range(first))
        """The top bit of a node's form, were nothing to cancel on the way."""
        for node, (is_and, left, right) in enumerate(graph.gates, first):
            a, b = left >> 1, right >> 1
            self._forms.append(1 << bits[node] if is_and else self._forms[a] ^ self._forms[b])
            self._heights.append(bits[node] if is_and else max(self._heights[a], self._heights[b]))
        self._chains = self._find()

    def __bool__(self) -> bool:
        return bool(self._chains)

    def _form(self, signal: Signal) -> int:
        return self._forms[signal >> 1] ^ signal & 1

    def _latest(self, form: int) -> int:
        """Return the node of a form's top bit."""
        return self._terms[max(form.bit_length() - 1, 0)]

    def _find(self) -> list[_Chain]:
        """Let each AND, the earliest first, continue the chain of its latest term or start one."""
        ends: dict[int, _Chain] = {}
        for node in self._terms[self._graph.num_inputs + 1 :]:
            _, u, v = self._graph.gates[node - self._graph.num_inputs - 1]
            u, v = sorted((u, v), key=self._form)
            latest = self._latest(self._form(v))
            # If both factors have the latest term, then u·v = (u ⊕ v ⊕ 1)·v has it only once.
            side = [u, v, TRUE] if self._latest(self._form(u)) == latest > 0 else [u]
            chain = ends.get(latest)
            if chain and self._is_early(self._sum(side), chain) and self._extend(chain, v):
                del ends[latest]
                side = self._without(side, chain.symbols, self._heights[latest])
            else:
                chain, side = _Chain(), [u]
            chain.links.append(_Link(node, v, side))
            chain.symbols |= self._forms[node]
            ends[node] = chain
        chains = {end: chain for end, chain in ends.items() if len(chain.links) >= _SHORTEST}
        # The last AND is mostly added to something, and the tree may as well give that sum.
        sums: dict[int, list[Signal]] = {end: [] for end in chains}
        for node in reversed(range(self._graph.num_nodes)):
            if (latest := self._terms[self._heights[node]]) in sums:
                sums[latest] += [2 * node] * (self._latest(self._forms[node]) == latest)
        for end, chain in chains.items():
            next(signal for signal in sums[end] if self._extend(chain, signal))
        return list(chains.values())

    def _sum(self, signals: Iterable[Signal]) -> int:
        total = 0
        for signal in signals:
            total ^= self._form(signal)
        return total

    def _is_early(self, form: int, chain: _Chain) -> bool:
        """Tell whether a value is apart from the chain, and comes at twice its pace or more."""
        allowed = self._levels[chain.links[0].node] - 1 + len(chain.links) // 2
        return not form & chain.symbols and self._levels[self._latest(form)] <= allowed

    def _extend(self, chain: _Chain, following: Signal) -> bool:
        """Take ``following`` as the state after the last link, if an early addend makes it so."""
        node, state, _ = chain.links[-1]
        ways = [[following, 2 * node], [following, 2 * node, state]]
        ways = [way for way in ways if self._is_early(self._sum(way), chain)]
        if not ways:
            return False
        way = min(ways, key=lambda signals: self._sum(signals).bit_count())
        chain.following.append(following)
        chain.kept.append(len(way) == 3)
        chain.addends.append(self._without(way, chain.symbols, self._heights[node]))
        return True

    def _without(self, signals: Iterable[Signal], symbols: int, height: int) -> list[Signal]:
        """Write a sum in nodes below ``height`` that hold none of ``symbols``, which cancel in it.

        XORs are opened only as far as that takes, so the sums that the graph shares stay shared.
        """
        negated, waiting, found = 0, set[int](), []
        for signal in signals:
            negated ^= signal & 1
            waiting ^= {signal >> 1}
        while waiting:
            waiting.remove(node := max(waiting))
            if self._heights[node] < height and not self._forms[node] & symbols:
                found.append(2 * node)
            else:
                _, left, right = self._graph.gates[node - self._graph.num_inputs - 1]
                waiting ^= {left >> 1, right >> 1}
        return [*found, negated]

    def rebuilt(self, shape: Shape) -> Graph:
        """Return a graph of the same function, with a prefix network for each chain."""
        old, new = self._graph, Graph(self._graph.num_inputs)
        images = dict(enumerate([FALSE, *new.inputs]))

        def total(*signals: Signal) -> Signal:
            return new.parity(images[signal >> 1] ^ signal & 1 for signal in signals)

        places: dict[int, tuple[_Chain, _Network, int]] = {}
        for chain in self._chains:
            network = _Network(new, len(chain.links) + 1, shape)
            places |= {link.node: (chain, network, i) for i, link in enumerate(chain.links)}
        for node in sorted(range(old.num_inputs + 1, old.num_nodes), key=self._heights.__getitem__):
            is_and, left, right = old.gates[node - old.num_inputs - 1]
            images[node] = (new.and_ if is_and else new.xor)(total(left), total(right))
            if (latest := self._latest(self._forms[node])) not in places:
                continue
            chain, network, i = places[latest]
            if is_and:
                if not i:
                    network.append(total(chain.links[0].state), FALSE)
                factor = total(*chain.links[i].side) ^ chain.kept[i]
                network.append(addend := total(*chain.addends[i]), factor)
                rest = new.xor(addend, network.state(i) if chain.kept[i] else FALSE)
                images[node] = new.xor(network.state(i + 1), rest)
            # A sum that differs from a state by early terms is read from that state.
            difference = [2 * node, chain.following[i]]
            if not self._sum(difference) & chain.symbols:
                early = self._without(difference, chain.symbols, self._heights[latest])
                images[node] = new.xor(network.state(i + 1), total(*early))
        new.outputs = [total(signal) for signal in old.outputs]
        return new.pruned()


def with_running_sums(graph: Graph, shape: Shape) -> Graph:
    """Rebuild each long path of XORs as a prefix network, or return ``graph`` if it has none.

    That is a chain with every q at 1. A row of full adders makes one, since each passes its sum on
    to the next, and a tree alone would not give the partial sums that the carries need.

    >>> from itertools import accumulate
    >>> from .balancing import arrival_times
    >>> graph = Graph(32)
    >>> graph.outputs = list(accumulate(graph.inputs, graph.xor))
    >>> max(arrival_times(graph)), max(arrival_times(with_running_sums(graph, Shape())))
    (31, 8)
    """
    levels, first = _levels(graph), graph.num_inputs + 1
    lengths, following = [0] * graph.num_nodes, {}  # of the longest path that starts at each node
    for node in reversed(range(first, graph.num_nodes)):
        is_and, left, right = graph.gates[node - first]
        for operand in () if is_and else (left >> 1, right >> 1):
            if levels[operand] == levels[node] and lengths[operand] <= lengths[node]:
                lengths[operand], following[operand] = lengths[node] + 1, node
    if max(lengths) < _SHORTEST_SUM:
        return graph
    new = Graph(graph.num_inputs)
    images, ends = [FALSE, *new.inputs], dict[int, tuple[_Network, int]]()
    for node, (is_and, left, right) in enumerate(graph.gates, first):
        a, b = images[left >> 1] ^ left & 1, images[right >> 1] ^ right & 1
        ways = [(left >> 1, b), (right >> 1, a)]
        ways = [way for way in ways if way[0] in ends and following.get(way[0]) == node]
        if ways:
            last, addend = max(ways, key=lambda way: ends[way[0]][1])
            network, index = ends.pop(last)
        elif not is_and and lengths[node] + 1 >= _SHORTEST_SUM:
            network, index, addend = _Network(new, lengths[node] + 2, shape), 0, b
            network.append(a, FALSE)
        else:
            images.append((new.and_ if is_and else new.xor)(a, b))
            continue
        network.append(addend, TRUE)
        ends[node] = network, index + 1
        images.append(network.state(index + 1))
    new.outputs = [images[signal >> 1] ^ signal & 1 for signal in graph.outputs]
    return new.pruned()


def _levels(graph: Graph) -> list[int]:
    """Count the ANDs on the longest way to each node."""
    levels = [0] * (graph.num_inputs + 1)
    for is_and, left, right in graph.gates:
        levels.append(max(levels[left >> 1], levels[right >> 1]) + is_and)
    return levels


class _Network:
    """The states of one chain. Item 0 is its first state, and item i + 1 is link i as (e, q)."""

    def __init__(self, graph: Graph, size: int, shape: Shape) -> None:
        self._graph, self._size, self._shape = graph, size, shape
        self._rippled = round(shape.rippled * size)
        self._items: list[tuple[Signal, Signal]] = []
        self._span = cache(self._joined)

    def append(self, addend: Signal, factor: Signal) -> None:
        self._items.append((addend, factor))

    def state(self, index: int) -> Signal:
        return self._span(0, index + 1)[0]

    def _joined(self, start: int, stop: int) -> tuple[Signal, Signal]:
        """Return the (e, q) of the one link that does the work of these items."""
        if stop - start == 1:
            return self._items[start]
        cut, graph = self._cut(start, stop), self._graph
        (low, low_factor), (high, factor) = self._span(start, cut), self._span(cut, stop)
        return graph.xor(high, graph.and_(factor, low)), graph.and_(factor, low_factor)

    def _cut(self, start: int, stop: int) -> int:
        """Walk down the chain's tree to the cut at which these items are to be joined."""
        if stop <= self._rippled:
            return stop - 1
        low, high, cut, last = 0, self._size, self._rippled, 0
        while True:
            if not low < cut < high:
                cut = min(max(low + round(self._shape.lower * (high - low)), low + 1), high - 1)
            if start < cut < stop:
                if self._shape.sklansky or (low, high) == (start, stop):
                    return cut
                last = cut
            low, high = (low, cut) if stop <= cut else (cut, high)
            if high == stop and low > start:
                return last

"""Pebble a graph in *parts*, each of which is computed and undone before the next begins.

The oracle of an XOR of functions is their oracles in turn, so parts share their ancillas, and
need only as many as the largest does. What two parts have in common is computed twice. A graph is
cut in one of two ways:

- By its outputs, into the *cones* of gates that groups of them read, down to each output alone.
  Clean outputs that are still to be written then serve the earlier cones as ancillas.
- By the values of a few selecting inputs. A part is what is left of the graph for one value, and
  counts only where the selectors have it. That takes a multiplexer's branches one at a time.

Here two outputs have no gate in common, so each is a part, at no cost:

>>> graph = Graph(8)
>>> graph.outputs = [graph.any(graph.inputs[:4]), graph.any(graph.inputs[4:])]
>>> [part.outputs for part in next(cuts_by_outputs(graph))]
[[0], [1]]
"""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, tee
from typing import NamedTuple

from ....algebra.bits import set_bits
from ....logic.xag.cofactors import likely_selectors
from ....logic.xag.graph import Graph
from ....logic.xag.tables import rough_cost
from .ladder import Pebbling, fitting_pebblings
from .moves import PHASE, Move, count_gates, width_of, without_pairs
from .pebbler import Pebbler
from .program import ONE

_MAX_WORK = 300_000
"""Parts times the gates and inputs of the whole graph, which is read once for each part."""
_MAX_GROWTH = 12
"""How many times the whole graph the parts may add up to."""
_SHRINKING = 0.8
"""The largest part must have at most this share of the ANDs of the last cut's, or it would hardly
need fewer ancillas."""
_MAX_SELECTORS = 6
_PART_TRIES = 8
"""A part gets this many times fewer further rungs than a whole graph of its size."""
_FLOOR = 0.8
"""Parts cost at least this share of what their gates would cost in the whole graph."""


class GraphPart(NamedTuple):
    """A graph on all the inputs, and the outputs of the whole to which its own are added."""

    graph: Graph
    outputs: list[int]


def cuts_by_outputs(graph: Graph) -> Iterator[list[GraphPart]]:
    """Yield the groups of outputs that share no gate, and then halves, quarters and so on."""
    m, most = len(graph.outputs), _MAX_WORK // graph.num_nodes
    groups = _independent_outputs(graph) if m > 1 else []
    if 1 < len(groups) <= most:
        yield [_cone(graph, group) for group in groups]
    count = 1
    while count < m and (count := min(2 * count, m)) <= most:
        edges = [m * part // count for part in range(count + 1)]
        yield [_cone(graph, list(range(start, stop))) for start, stop in pairwise(edges)]


def cuts_by_selectors(graph: Graph) -> Iterator[list[GraphPart]]:
    """Yield a part for each value of the likeliest selector, then of two, and so on."""
    likely = likely_selectors(graph)[:_MAX_SELECTORS]
    for count in range(1, len(likely) + 1):
        if graph.num_nodes << count <= _MAX_WORK:
            yield [_cofactor(graph, likely[:count], value) for value in range(1 << count)]


def _independent_outputs(graph: Graph) -> list[list[int]]:
    """Group the outputs so that no two groups read the same gate."""
    readers = [0] * graph.num_nodes
    for index, signal in enumerate(graph.outputs):
        readers[signal >> 1] |= 1 << index
    for node in range(graph.num_nodes - 1, graph.num_inputs, -1):
        for operand in graph.gates[node - graph.num_inputs - 1][1:]:
            readers[operand >> 1] |= readers[node]
    groups = [1 << index for index in range(len(graph.outputs))]
    for shared in set(readers[graph.num_inputs + 1 :]):
        if shared & shared - 1:
            joined = sum(group for group in groups if group & shared)
            groups = [joined, *(group for group in groups if not group & shared)]
    return sorted(list(set_bits(group)) for group in groups)


def _cone(graph: Graph, outputs: list[int]) -> GraphPart:
    view = copy.copy(graph)
    view.outputs = [graph.outputs[index] for index in outputs]
    return GraphPart(view.pruned(), outputs)


def _cofactor(graph: Graph, selectors: Sequence[int], value: int) -> GraphPart:
    part = Graph(graph.num_inputs)
    inputs, literals = part.inputs, []
    for place, selector in enumerate(selectors):
        literals.append(inputs[selector] ^ ~value >> place & 1)
        inputs[selector] = value >> place & 1
    signals, is_selected = part.embed(graph, inputs), part.all(literals)
    part.outputs = [part.and_(is_selected, signal) for signal in signals]
    return GraphPart(part.pruned(), list(range(len(signals))))


def _useful(
    cuts: Iterator[list[GraphPart]], graph: Graph
) -> Iterator[tuple[list[GraphPart], bool]]:
    """Yield cuts until they grow too large, each with whether its parts are smaller than before."""
    largest = graph.num_ands
    for parts in cuts if largest > 1 else ():
        if sum(len(part.graph.gates) for part in parts) > _MAX_GROWTH * len(graph.gates):
            return
        ands = max(part.graph.num_ands for part in parts)
        yield parts, (is_smaller := ands <= _SHRINKING * largest and ands < largest)
        largest = ands if is_smaller else largest


class Cutter:
    """Pebbles the graph of ``whole`` in parts. Which cuts there are depends on the graph alone.

    Args:
        whole: The pebbler of the whole graph.
        by_selectors: Also cut by selectors. Those parts may in turn be cut by outputs.
    """

    def __init__(self, whole: Pebbler, *, by_selectors: bool = True) -> None:
        self._whole, self._cutters = whole, dict[Graph, "Cutter"]()
        families = (cuts_by_outputs, cuts_by_selectors)[: 1 + by_selectors]
        # A copy of a tee reads from the start again, so each cut is made once, when first wanted.
        self._families = [tee(_useful(cuts(whole.graph), whole.graph), 1)[0] for cuts in families]

    def within(self, budget: int, bound: float = math.inf) -> list[Pebbling]:
        """Return the pebblings in parts that fit ``budget``, as far as they may beat ``bound``."""
        found = []
        for family in self._families:
            for parts, is_smaller in copy.copy(family):
                if self._floor(parts) >= bound:
                    break  # The finer cuts repeat even more.
                if is_smaller and (joined := self.joined(parts, budget, bound)):
                    found.append(joined)
                    bound = joined.price
        return found

    def _floor(self, parts: Sequence[GraphPart]) -> float:
        top, size = self._whole.reclaiming[0].top, sum(rough_cost(part.graph) for part in parts)
        return _FLOOR * top.price * size / (rough_cost(self._whole.graph) + 1) if top else 0

    def joined(
        self, parts: Sequence[GraphPart], budget: int, bound: float = math.inf
    ) -> Pebbling | None:
        """Pebble the parts in turn, or return None if one does not fit or ``bound`` is passed."""
        whole, n = self._whole, self._whole.graph.num_inputs
        width = n if whole.phase else n + len(whole.graph.outputs)
        blank = set(range(n, width)) if whole.options.clean_outputs else set()
        # The price so far, in which the parts that are still to come count at their floor.
        price, moves = self._floor(parts), list[Move]()
        # The largest comes first: it is the likeliest not to fit, and has most outputs to borrow.
        for graph, outputs in sorted(parts, key=lambda part: -part.graph.num_ands):
            if price >= bound:
                return None
            price -= self._floor([GraphPart(graph, outputs)])
            targets = [] if whole.phase else [n + index for index in outputs]
            is_clean, blank = bool(blank) and blank >= {*targets}, blank.difference(targets)
            if graph not in self._cutters:
                options = replace(whole.options, clean_outputs=is_clean)
                pebbler = Pebbler(graph, options, phase=whole.phase)
                self._cutters[graph] = Cutter(pebbler, by_selectors=False)
            is_cofactor = len(outputs) == len(whole.graph.outputs)
            best = self._cutters[graph]._as_part(budget + len(blank), bound - price, is_cofactor)
            if best is None:
                return None
            price, ancillas = price + best.price, range(width, width + best.num_ancillas)
            moves += _renamed(best.moves, [*range(n), *targets, *sorted(blank), *ancillas])
        price = count_gates(moves := without_pairs(moves)).price(whole.options.metric)
        return Pebbling(price, max(width_of(moves) - width, 0), moves) if price < bound else None

    def _as_part(self, budget: int, bound: float, may_cut: bool) -> Pebbling | None:
        """Pebble this graph as one of many, and so by only the likeliest ladders."""
        whole = self._whole
        ladders, tries = [*whole.guarded, *whole.reclaiming], whole.tries // _PART_TRIES + 1
        found = fitting_pebblings(ladders, budget, bound, tries=tries)
        found = found or fitting_pebblings(
            whole.recomputing(budget)[:1], budget, bound, tries=tries
        )
        if may_cut:
            found += self.within(budget, min([bound, *(pebbling.price for pebbling in found)]))
        return min(found, default=None)


def _renamed(moves: Sequence[Move], wires: Sequence[int]) -> Iterator[Move]:
    names = dict(enumerate(wires)) | {ONE: ONE, PHASE: PHASE}
    for kind, target, sums, undone in moves:
        yield Move(
            kind, names[target], tuple(frozenset(map(names.__getitem__, s)) for s in sums), undone
        )

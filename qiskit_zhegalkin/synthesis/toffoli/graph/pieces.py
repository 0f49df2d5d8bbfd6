"""Pebble a graph in *pieces*, each of which is computed and undone before the next begins.

The oracle of an XOR of functions is their oracles in turn, so pieces share their ancillas, and
need only as many as the largest does. What two pieces have in common is computed twice. A graph is
cut in one of two ways:

- By its outputs, into the *cones* of gates that groups of them read, down to each output alone.
  Clean outputs that are still to be written then serve the earlier cones as ancillas.
- By the values of a few selecting inputs. A piece is what is left of the graph for one value, and
  counts only where the selectors have it. That takes a multiplexer's branches one at a time.

Here two outputs have no gate in common, so each is a piece, at no cost:

>>> graph = Graph(8)
>>> graph.outputs = [graph.any(graph.inputs[:4]), graph.any(graph.inputs[4:])]
>>> [piece.outputs for piece in next(cuts_by_outputs(graph))]
[[0], [1]]
"""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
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
"""Pieces times the gates and inputs of the whole graph, which is read once for each piece."""
_MAX_GROWTH = 12
"""How many times the whole graph the pieces may add up to."""
_SHRINKING = 0.8
"""The largest piece must have at most this share of the ANDs of the last cut's, or it would hardly
need fewer ancillas."""
_MAX_SELECTORS = 6
_PIECE_TRIES = 8
"""A piece gets this many times fewer further rungs than a whole graph of its size."""
_FLOOR = 0.8
"""Pieces cost at least this share of what their gates would cost in the whole graph."""


class Piece(NamedTuple):
    """A graph on all the inputs, and the outputs of the whole to which its own are added."""

    graph: Graph
    outputs: list[int]


def cuts_by_outputs(graph: Graph) -> Iterator[list[Piece]]:
    """Yield the groups of outputs that share no gate, and then halves, quarters and so on."""
    m, most = len(graph.outputs), _MAX_WORK // graph.num_nodes
    groups = _independent_outputs(graph) if m > 1 else []
    if 1 < len(groups) <= most:
        yield [_cone(graph, group) for group in groups]
    count = 1
    while count < m and (count := min(2 * count, m)) <= most:
        edges = [m * part // count for part in range(count + 1)]
        yield [_cone(graph, list(range(start, stop))) for start, stop in pairwise(edges)]


def cuts_by_selectors(graph: Graph) -> Iterator[list[Piece]]:
    """Yield a piece for each value of the likeliest selector, then of two, and so on."""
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


def _cone(graph: Graph, outputs: list[int]) -> Piece:
    view = copy.copy(graph)
    view.outputs = [graph.outputs[index] for index in outputs]
    return Piece(view.pruned(), outputs)


def _cofactor(graph: Graph, selectors: Sequence[int], value: int) -> Piece:
    piece = Graph(graph.num_inputs)
    inputs, literals = piece.inputs, []
    for place, selector in enumerate(selectors):
        literals.append(inputs[selector] ^ ~value >> place & 1)
        inputs[selector] = value >> place & 1
    signals, is_selected = piece.embed(graph, inputs), piece.all(literals)
    piece.outputs = [piece.and_(is_selected, signal) for signal in signals]
    return Piece(piece.pruned(), list(range(len(signals))))


class Cutter:
    """Pebbles the graph of ``whole`` in pieces. Which cuts there are depends on the graph alone.

    Args:
        whole: The pebbler of the whole graph.
        by_selectors: Also cut by selectors. Those pieces may in turn be cut by outputs.
    """

    def __init__(self, whole: Pebbler, *, by_selectors: bool = True) -> None:
        self._whole, self._by_selectors = whole, by_selectors
        self._cutters: dict[Graph, Cutter] = {}

    def within(self, budget: int, bound: float = math.inf) -> list[Pebbling]:
        """Return the pebblings in pieces that fit ``budget``, as far as they may beat ``bound``."""
        whole, found = self._whole, list[Pebbling]()
        if len(whole.graph.outputs) == 1 and not self._by_selectors:
            return found
        # With plenty, only a cut that repeats no gate can win, and there is at most one.
        for pieces in self._free_cut if budget >= whole.plenty else self._cuts:
            if joined := self.joined(pieces, budget, bound):
                found.append(joined)
                bound = joined.price
        return found

    @cached_property
    def _free_cut(self) -> list[list[Piece]]:
        graph = self._whole.graph
        pieces = next(cuts_by_outputs(graph), []) if graph.num_ands else []
        is_free = sum(len(piece.graph.gates) for piece in pieces) == len(graph.gates)
        return [pieces] if is_free and sum(p.graph.num_ands > 1 for p in pieces) > 1 else []

    @cached_property
    def _cuts(self) -> list[list[Piece]]:
        graph, kept = self._whole.graph, list(self._free_cut)
        for cuts in (cuts_by_outputs(graph), cuts_by_selectors(graph))[: 1 + self._by_selectors]:
            largest = graph.num_ands
            for pieces in cuts:
                if sum(len(piece.graph.gates) for piece in pieces) > _MAX_GROWTH * len(graph.gates):
                    break
                if (ands := max(piece.graph.num_ands for piece in pieces)) <= _SHRINKING * largest:
                    largest = ands
                    if all(self._shape(pieces) != self._shape(other) for other in kept):
                        kept.append(pieces)
        return kept

    @staticmethod
    def _shape(pieces: Sequence[Piece]) -> list[list[int]]:
        return [piece.outputs for piece in pieces]

    def joined(
        self, pieces: Sequence[Piece], budget: int, bound: float = math.inf
    ) -> Pebbling | None:
        """Pebble the pieces in turn, or return None if one does not fit or ``bound`` is passed."""
        whole, n = self._whole, self._whole.graph.num_inputs
        width = n if whole.phase else n + len(whole.graph.outputs)
        blank = set(range(n, width)) if whole.options.clean_outputs else set()
        top = whole.reclaiming[0].top
        rate = _FLOOR * top.price / (rough_cost(whole.graph) + 1) if top else 0
        # The price so far, in which the pieces that are still to come count at their floor.
        price, moves = rate * sum(rough_cost(piece.graph) for piece in pieces), list[Move]()
        # The largest comes first: it is the likeliest not to fit, and has most outputs to borrow.
        for graph, outputs in sorted(pieces, key=lambda piece: -piece.graph.num_ands):
            if price >= bound:
                return None
            price -= rate * rough_cost(graph)
            targets = [] if whole.phase else [n + index for index in outputs]
            is_clean, blank = bool(blank) and blank >= {*targets}, blank.difference(targets)
            if graph not in self._cutters:
                options = replace(whole.options, clean_outputs=is_clean)
                pebbler = Pebbler(graph, options, phase=whole.phase)
                self._cutters[graph] = Cutter(pebbler, by_selectors=False)
            is_cofactor = len(outputs) == len(whole.graph.outputs)
            best = self._cutters[graph]._as_piece(budget + len(blank), bound - price, is_cofactor)
            if best is None:
                return None
            price, ancillas = price + best.price, range(width, width + best.num_ancillas)
            moves += _renamed(best.moves, [*range(n), *targets, *sorted(blank), *ancillas])
        price = count_gates(moves := without_pairs(moves)).price(whole.options.metric)
        return Pebbling(price, max(width_of(moves) - width, 0), moves) if price < bound else None

    def _as_piece(self, budget: int, bound: float, may_cut: bool) -> Pebbling | None:
        """Pebble this graph as one of many, and so by only the likeliest ladders."""
        whole = self._whole
        ladders, tries = [*whole.guarded, *whole.reclaiming], whole.tries // _PIECE_TRIES + 1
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

"""Find the pebblings of a function: make its graphs smaller, and try the ladders of each.

The invariant is that neither the graphs that are tried nor their pebblings depend on the number of
ancillas, which only decides which of the pebblings fit (``ladder.py``). Every effort starts with
all that effort 0 does. So more effort never costs more gates, and a number of ancillas that does at
effort 0 does for every effort and seed.

>>> from qiskit_zhegalkin import BooleanOracle
>>> less = BooleanOracle.from_expression("a < b", registers={"a": 8, "b": 8}).function
>>> min(GraphSearch(less, Options(num_clean_ancillas=1), phase=True).pebblings(effort=0))
Pebbling(price=69, num_ancillas=1)
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, zip_longest

from ....algebra.function import BooleanFunction
from ....algebra.limits import AncillaLimitError
from ....logic.xag.decomposition import Weights
from ....logic.xag.function import candidate_graphs
from ....logic.xag.graph import Graph
from ....logic.xag.optimizer import optimize, weight
from ...choosing import policy
from ...options import Options
from .cutting import Cutter
from .ladder import Pebbling, fitting_pebblings
from .pebbler import STYLES, Pebbler

_WEIGHTS = {"two_qubit": Weights(3, 1), "t": Weights(20, 1)}
"""What an AND and an XOR count for while a graph is made smaller."""
_OPTIMIZING = (600_000, 3_000_000, 18_000_000, 80_000_000)
"""The optimiser's work for each effort. Five million take about a second."""
_STARTS, _START_WEIGHT = 3, 1.4
"""So many graphs of a function are optimised, if at most this much heavier than the lightest."""
_MAPPING = (0, 2_000, 8_000, 32_000)
"""Gates that are mapped, over all optimised graphs and their styles, for each effort."""
_RECLAIMING_RUNS = 8
"""About how often a graph is mapped to reclaim ancillas, so only the first few graphs get that."""
_PARTS_GAIN = 1.2
"""The optimised graph is cut into parts if the quick one's came this near the best price."""
_LARGE, _MAX_REUSE = 4_000, 60
"""A graph of more gates, with more ANDs for each ancilla, is refused without recomputing."""
_OPTIMIZED_REUSE, _WINNING_REUSE = 24, 4
"""With more ANDs for each ancilla, a graph that does not fit would not once optimised either; and
with more than the second, it would not then beat a circuit that is in hand."""
_ADVISED_FROM_BUDGET = 700
"""Failing takes as long as fitting. So only for a graph of up to this many gates does the search
for a number of ancillas to advise start from the budget, and not from a quarter of plenty."""


class GraphSearch:
    """The pebblings of one function that fit the clean ancillas of ``options``.

    Args:
        function: In any form. It need not hold a graph.
        options: Their effort is not read.
        phase: Build the phase oracle.
        to_place: They are for a device, where plain ones route best. Others come only if need be.
    """

    def __init__(
        self, function: BooleanFunction, options: Options, *, phase: bool, to_place: bool = False
    ) -> None:
        self._budget, self._seed = options.num_clean_ancillas, options.seed
        self._to_place = to_place
        self._weights = _WEIGHTS[options.metric]
        self._weight = partial(weight, weights=self._weights)
        settings = Options(
            clean_outputs=options.clean_outputs, metric=options.metric, measure=options.measure
        )
        self._pebbler = partial(_pebbler, options=settings, phase=phase, fuse=not to_place)
        given, *self._others = sorted(candidate_graphs(function), key=self._weight)
        self._quick = self._pebbler(self._quickly_optimized(given), 1)
        # The graph as it was given is heavier, but may have a shape that needs fewer ancillas.
        is_changed = self._weight(self._quick.graph) < self._weight(given)
        self._given = self._pebbler(given, 1) if is_changed else None

    def required(self, effort: int) -> list[Pebbling]:
        """Return at least one pebbling, or raise ``LimitError`` with a budget that will do."""
        if found := self.pebblings(effort):
            return found
        least, plenty = self._advice()
        ample = f", and takes the fewest gates from about {plenty}" if least < plenty else ""
        raise AncillaLimitError(
            f"Too few ancillas for this function's graph: there are {self._budget}. It can be "
            f"built with num_ancillas={least}{ample}."
        )

    def pebblings(self, effort: int, bound: float = math.inf) -> list[Pebbling]:
        """Return the pebblings that fit, as far as they may beat the price ``bound``."""
        quick, budget = self._quick, self._budget
        # Each ladder takes seconds on a large graph, and where the plain one fits it seldom loses.
        is_large = len(quick.graph.gates) > _LARGE
        is_plain = self._to_place or (is_large and budget >= quick.graph.num_ands)
        tries = 2 if self._to_place else 0
        if is_plain and (found := fitting_pebblings(quick.direct, budget, tries=tries)):
            ladders = [ladder for pebbler in self._searched(effort) for ladder in pebbler.direct]
            return found + fitting_pebblings(ladders, budget, tries=tries)
        given_guards = self._given.guarded if self._given else []
        if is_large and budget * _MAX_REUSE < quick.graph.num_ands:
            return fitting_pebblings([*quick.guarded, *given_guards], budget, bound, tries=0)
        ladders = [*quick.ladders(budget), *given_guards]
        if self._given:
            ladders += (*self._given.reclaiming, *self._given.recomputing(budget))
        found = fitting_pebblings(ladders, budget, bound, tries=quick.tries)
        in_parts = _cutter(quick).within(budget, _PARTS_GAIN * _lowest(found, bound))
        found += in_parts
        reuse = _OPTIMIZED_REUSE if bound == math.inf else _WINNING_REUSE
        may_fit = found or quick.graph.num_ands <= reuse * (budget + 1)
        floor = min(ladder.floor(budget) for ladder in ladders)
        if effort and may_fit and floor <= policy.GRAPH_SEARCH_GAIN * bound:
            cut = bool(in_parts) or not found
            found += self._after_search(effort, _lowest(found, bound), cut=cut)
        return found

    def _after_search(self, effort: int, bound: float, *, cut: bool) -> list[Pebbling]:
        """Pebble the optimised graphs. The slower a ladder is, the fewer of them get it."""
        searched, size = list(self._searched(effort)), len(self._quick.graph.gates)
        best, count = searched[0], 1 + _MAPPING[effort] // (_RECLAIMING_RUNS * size + 1)
        ladders = [ladder for pebbler in searched for ladder in pebbler.direct]
        if size <= _LARGE:
            ladders += (ladder for pebbler in searched for ladder in pebbler.guarded)
        ladders += (ladder for pebbler in searched[:count] for ladder in pebbler.reclaiming)
        ladders += best.recomputing(self._budget)
        found = fitting_pebblings(ladders, self._budget, bound, tries=best.tries)
        return found + (_cutter(best).within(self._budget, _lowest(found, bound)) if cut else [])

    def _searched(self, effort: int) -> Iterator[Pebbler]:
        """Yield the optimised graphs, best first, each with the styles that there is work for."""
        if not effort:
            return
        starts = [self._quick.graph, *map(self._quickly_optimized, self._others)]
        starts = sorted(starts, key=self._weight)[:_STARTS]
        starts = [g for g in starts if self._weight(g) <= _START_WEIGHT * self._weight(starts[0])]
        work, mapped = _OPTIMIZING[effort] // len(starts), 0
        runs = [optimize(graph, self._weights, work, self._seed)[:3] for graph in starts]
        for graph in filter(None, chain(*zip_longest(*runs))):
            count = (_MAPPING[effort] - mapped) // (len(graph.gates) + 1) // len(runs)
            if count < 1 and mapped:
                return
            yield self._pebbler(graph, count := min(max(count, 2), len(STYLES)))
            mapped += max(count, 3) * len(graph.gates)

    def _quickly_optimized(self, graph: Graph) -> Graph:
        return optimize(graph, self._weights, _OPTIMIZING[0], 0)[0]

    def _advice(self) -> tuple[int, int]:
        """Return a small number of ancillas that is known to do, and one that is plenty."""
        quick, size = self._quick, len(self._quick.graph.gates)
        if size > _LARGE:
            return quick.graph.num_ands, quick.graph.num_ands
        trial = max(self._budget, quick.plenty // 4 if size > _ADVISED_FROM_BUDGET else 0)
        while (trial := trial * 5 // 4 + 1) < quick.plenty:
            # Every search tries the nearest rung of these ladders.
            ladders = (*quick.guarded, *quick.reclaiming, *quick.recomputing(trial))
            if any(ladder.at(next(ladder.rungs_down(trial))) for ladder in ladders if ladder.top):
                return trial, quick.plenty
        return quick.plenty, quick.plenty


def _lowest(found: Sequence[Pebbling], bound: float) -> float:
    return min([bound, *(pebbling.price for pebbling in found)])


@lru_cache(maxsize=32)
def _pebbler(graph: Graph, num_styles: int, options: Options, phase: bool, fuse: bool) -> Pebbler:
    """Keep the ladders of recent graphs, since another budget or effort mostly wants the same."""
    return Pebbler(graph, options, phase=phase, num_styles=num_styles, fuse=fuse)


@lru_cache(maxsize=8)
def _cutter(whole: Pebbler) -> Cutter:
    return Cutter(whole)

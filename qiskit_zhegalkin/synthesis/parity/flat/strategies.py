"""Choose a template for a set of parities: constructions first, and then the searches."""

from __future__ import annotations

import random
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from operator import attrgetter, or_

import numpy as np

from ....algebra.limits import LimitError
from ...choosing import policy
from ...choosing.metrics import TWO_QUBIT, Estimate
from ...choosing.pipeline import Declined, Standings, Strategy, choose, would_lose
from ...choosing.record import remembered
from ..networks.gray import gray_network, hub_order
from ..networks.wiring import Coupled
from . import pairs, placing, regions
from .graph import Gates
from .searches import AllToAllSearch, CoupledSearch, SwapSearch
from .spending import Area, Search
from .template import Template, Wires, complete

_COST = attrgetter("cost")
_GATES = replace(TWO_QUBIT, price=_COST, tie_breaks=(attrgetter("depth"), _COST))
_EMBEDDED = "pairs on couplers"
_MAX_GRAY_WIRES, _MAX_COUPLED_GRAY_WIRES = 256, 24
"""Setting up a Gray walk takes the square of the wires, and on a graph suits only tables."""


@dataclass(frozen=True)
class TemplateRequest:
    """What a template is wanted for.

    Attributes:
        parities: Different bit sets of variables, none of them 0.
        num_variables: How many variables there are. On a graph, so many wires must be connected.
        wires: The whole device, and what a network may do on it.
        places: The wire of each variable, if that is settled. Couplers must lead between them.
        budget: The work to spend, in units of about a nanosecond. It is counted, never timed.
        seed: Seeds the placements and the order of pivots.
    """

    parities: tuple[int, ...]
    num_variables: int
    wires: Wires
    places: tuple[int, ...] | None = None
    budget: float = 0
    seed: int = 0


@remembered(32)
def find_template(request: TemplateRequest) -> Template:
    """Return the cheapest template that any strategy finds, on the wires of the whole device.

    >>> everything = tuple(range(1, 16))
    >>> find_template(TemplateRequest(everything, 4, Wires())).cost
    14
    """
    subject = (
        f"a network for {len(request.parities):,} parities of {request.num_variables:,} variables"
    )
    strategies = _Builder(request).strategies()
    return choose(subject, strategies, _GATES, lambda found: found.is_exact_for(request.parities))


class _Builder:
    def __init__(self, request: TemplateRequest) -> None:
        self._request, self._device = request, request.wires.graph
        self._long = [parity for parity in request.parities if parity & parity - 1]
        self._num_pairs = sum(parity.bit_count() == 2 for parity in self._long)

    def strategies(self) -> Iterator[Strategy[Template]]:
        yield Strategy("CX ladders", self._ladders, self._ladders_estimate)
        if not self._long:
            return
        yield Strategy("Gray walk", self._gray)
        arguments = self._request.parities, self._areas, self._request.seed
        searches: dict[str, Search]
        if self._device is None:
            yield Strategy("all pairs", self._pivots)
            searches = {"greedy": AllToAllSearch(*arguments)}
        else:
            yield Strategy(_EMBEDDED, self._embedded)
            searches = {"greedy": CoupledSearch(*arguments)}
        if self._device is not None and self._request.wires.permute:
            yield Strategy("twine", self._twine)
            swapping = SwapSearch(*arguments)
            if swapping.share_of_pairs >= policy.ANNEALED_SHARE_OF_PAIRS:
                yield Strategy("SWAP annealing", partial(self._annealed, swapping))
            if swapping.share_of_pairs < 1:
                searches["SWAP greedy"] = swapping
        for name, search in searches.items():
            yield Strategy(name, partial(self._narrow, search))
        for name, search in searches.items():
            yield Strategy(name.replace("greedy", "beam"), partial(self._wide, search, name))

    @cached_property
    def _areas(self) -> list[Area]:
        """The wires to build on. With free places: compact ones, and those along a path."""
        request, device, size = self._request, self._device, self._request.num_variables
        if device is None:
            return [Area(range(size), request.wires, range(size))]
        if request.places is None:
            choices, start = [regions.compact(device, size), regions.along(device, size)], None
        else:
            joined = [
                *dict.fromkeys([*request.places, *device.tree(request.places[0], request.places)])
            ]
            choices, start = [joined], range(len(joined))
        return [Area(on, replace(request.wires, graph=device.among(on)), start) for on in choices]

    def _completed(self, area: Area, start: Sequence[int], gates: Gates) -> Template:
        return complete(self._request.parities, start, gates, area.wires).on(area.names)

    def _ladders_estimate(self) -> Estimate:
        """A graph can only add to the gates that gather each parity and scatter it again."""
        gates = sum(2 * p.bit_count() - 2 - self._request.wires.pairwise for p in self._long)
        return Estimate(gates, exact=self._device is None)

    def _ladders(self, standings: Standings[Template]) -> Template:
        area = self._areas[0]
        if (start := area.start) is None:
            assert area.wires.graph is not None
            rng, steps = np.random.RandomState(self._request.seed % 2**32), 5 * len(area.names)
            start = placing.place(self._long, area.wires.graph, steps, rng)[0].tolist()
        return self._completed(area, start, [])

    def _embedded(self, standings: Standings[Template]) -> Template | Declined:
        request, device = self._request, self._device
        assert device is not None
        if request.places is not None:
            return Declined("the places are settled")
        if (names := regions.embedding(device, request.parities, request.num_variables)) is None:
            return Declined("the parities do not fit on the couplers")
        area = Area(names, replace(request.wires, graph=device.among(names)), None)
        return self._completed(area, range(len(names)), [])

    def _gray(self, standings: Standings[Template]) -> Template | Declined:
        area = self._areas[0]
        size, graph = len(area.names), area.wires.graph
        if size > (most := _MAX_GRAY_WIRES if graph is None else _MAX_COUPLED_GRAY_WIRES):
            raise LimitError(f"it takes at most {most} wires")
        if self._num_pairs == len(self._long):
            return Declined("no parity has more than two variables")
        wiring = None if graph is None else Coupled(size, graph.edges)
        start = hub_order(wiring) if wiring and area.start is None else area.start or ()
        network = gray_network(dict.fromkeys(self._long, 1.0), start, wiring)
        gates = [(op.qubits[0], op.qubits[1]) for op in network.operations if op.name == "cx"]
        return self._completed(area, start, gates)

    def _pivots(self, standings: Standings[Template]) -> Template | Declined:
        if not self._num_pairs or 2 * self._num_pairs < len(self._long):
            return Declined("most parities are not pairs")
        rng = random.Random(self._request.seed)
        gates = pairs.pivot_gates(self._long, self._request.budget / 4, rng)
        return self._completed(self._areas[0], range(self._request.num_variables), gates)

    def _twine(self, standings: Standings[Template]) -> Template | Declined:
        area = self._areas[-1]
        size, graph = len(area.names), area.wires.graph
        assert graph is not None
        if not self._num_pairs or 2 * self._num_pairs < len(self._long):
            return Declined("most parities are not pairs")
        if standings.best() < size * (size - 1) / 2:
            return would_lose("it visits every pair")
        gates = pairs.twine_gates(graph, regions.spine(graph, size))
        return self._completed(area, range(size), gates)

    def _against_searching(self, standings: Standings[Template]) -> Declined | None:
        if not self._request.budget:
            return Declined("there is no search at this effort")
        if _EMBEDDED in standings.candidates:
            return would_lose("every pair lies on a coupler")
        changed = reduce(or_, self._long).bit_count() - 1
        way_home = 0 if self._request.wires.pairwise else min(changed, len(self._long))
        if standings.best() <= len(self._long) + way_home:
            return would_lose("the best has one gate for each parity and wire")
        return None

    def _annealed(self, search: SwapSearch, standings: Standings[Template]) -> Template | Declined:
        if standings.best() <= (2 - self._request.wires.pairwise) * len(self._long):
            return would_lose("the best is as cheap as ladders with no routing")
        # Within its reach the descent over CX gates does about as well, so they share the work.
        ways = 2 if len(self._areas[0].names) <= policy.DESCENT_MATCHES_ANNEALING else 1
        return self._against_searching(standings) or search.annealed(self._request.budget / ways)

    def _narrow(self, search: Search, standings: Standings[Template]) -> Template | Declined:
        limit = int(policy.WIDE_DESCENT_GAIN * min(standings.best(), sys.maxsize))
        return (
            self._against_searching(standings)
            or search.narrow(self._request.budget, limit)
            or would_lose(f"it passed {limit:,} gates")
        )

    def _wide(
        self, search: Search, name: str, standings: Standings[Template]
    ) -> Template | Declined:
        if name not in standings.candidates:
            return Declined(f"it starts from the result of {name}")
        bound = policy.WIDE_DESCENT_GAIN * standings.best()
        if standings.best(of=name) > bound:
            return would_lose(f"{name} is too far behind")
        searches = [n for n in standings.candidates if n.endswith(("greedy", "annealing"))]
        budget = self._request.budget / sum(standings.best(of=n) <= bound for n in searches)
        return search.wide(budget) or Declined("the budget allows no wider search")

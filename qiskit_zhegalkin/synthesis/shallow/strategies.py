"""The strategies that build a Boolean oracle for depth. The numbers are in ``choosing/policy``."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from qiskit import QuantumCircuit

from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError
from ...logic.classes import find_halves, layers
from ...logic.cubes.minimizer import minimize
from ...logic.xag.decomposition import Weights
from ...logic.xag.function import candidate_graphs
from ...logic.xag.graph import Graph
from ...logic.xag.optimizer import optimize
from ..choosing import policy
from ..choosing.metrics import DEPTH
from ..choosing.pipeline import Declined, Standings, Strategy, would_lose
from ..methods import spectral
from ..request import Request, features_of
from . import graphs, halves
from .improving import improvements
from .reordering import reordered

Solve: TypeAlias = Callable[[Request], QuantumCircuit]
Built: TypeAlias = QuantumCircuit | Declined
Source: TypeAlias = Callable[[Request], list[Graph]]
"""Gives graphs of the function, or none."""

_NO_TABLE = Declined("the function has no small table")


def depth_strategies(request: Request, solve: Solve) -> list[Strategy[QuantumCircuit]]:
    """List what ``auto`` chooses from by depth. The default's circuit is the first of them."""
    counting = replace(request, options=request.options.counting_gates())
    return [
        Strategy("fewest gates", lambda standings: solve(counting)),
        Strategy("shallow graph", partial(_at_once, request, (_graphs, _small_cube_graph))),
        Strategy("shallow ANDs", partial(_by_terms, request, (_given_graph, _cube_graph))),
        Strategy("spectral", partial(_spectrum, counting)),
        *improvements(request.options),
        Strategy("codes of two halves", partial(_by_halves, request, solve)),
    ]


def method_by_depth(request: Request, method: str) -> list[Strategy[QuantumCircuit]]:
    """List what may beat a named method's own circuit by depth, and still be of its kind."""
    found = []
    if (source := {"xag": _graphs, "esop": _cube_graph}.get(method)) is not None:
        found.append(Strategy("shallow graph", partial(_at_once, request, (source,))))
        found.append(Strategy("shallow ANDs", partial(_by_terms, request, (source,))))
    return found + improvements(request.options)


def shallow_ands(request: Request, standings: Standings) -> Built:
    """Offer trees of ANDs to the metrics that count gates, since a chain has just as many."""
    if request.function.num_inputs < policy.LONG_AND:
        return Declined("there are too few inputs for a long AND")
    cubes_lead = standings.metric.can_win(standings.best(of="esop"), standings.best())
    return _by_terms(request, (_given_graph, *[_cube_graph] * cubes_lead), standings)


def shallow_graph(request: Request, standings: Standings) -> Built:
    """Offer one quick layout of the graph to the default metric.

    A carry chain can prepare its operands side by side, for the same gates in half the depth.
    """
    features, options = request.features, request.options
    if not features.is_graph or options.metric != "two_qubit" or not options.num_clean_ancillas:
        return Declined("it is for a given graph with an ancilla, by two-qubit gates")
    if len(features.graph.gates) > policy.MAX_QUICK_LAYOUT_GATES:
        return would_lose("a pebbling of so large a graph saves more gates than a tie allows")
    return _at_once(
        replace(request, options=replace(options, effort=0)), (_given_graph,), standings
    )


def _given_graph(request: Request) -> list[Graph]:
    return [request.features.graph] if request.features.is_graph else []


def _graphs(request: Request) -> list[Graph]:
    """List the function's likeliest graphs as they are written, and one optimised."""
    features = request.features
    if features.is_random and request.function.num_inputs > policy.SMALL_INPUTS:
        return []
    found = list(candidate_graphs(request.function))[:2]
    if len(features.graph.gates) <= policy.MAX_TABLE_GRAPH_GATES:
        found.append(optimize(features.graph, Weights(3, 1), policy.SHALLOW_OPTIMIZING, 0)[0])
    return found


def _small_cube_graph(request: Request) -> list[Graph]:
    return _cube_graph(request) if request.function.num_inputs <= policy.SMALL_INPUTS else []


def _cube_graph(request: Request) -> list[Graph]:
    """Return the graph of the function's XOR of cubes, if that is short."""
    flat = request.features.flat
    if flat is None or request.features.is_random or request.features.has_long_cover:
        return []
    with suppress(LimitError):
        cover = minimize(flat, effort=0) if flat.is_dense else flat.cover()
        cubes = BooleanFunction.from_cover(cover, flat.num_inputs, flat.num_outputs)
        return [*candidate_graphs(cubes)]
    return []


def _gathered(request: Request, sources: Sequence[Source]) -> list[Graph]:
    found = (graph for source in sources for graph in source(request))
    return list({(*graph.gates, *graph.outputs): graph for graph in found}.values())


def _at_once(request: Request, sources: Sequence[Source], standings: Standings) -> Built:
    """Compute all of a graph side by side, with trees and prefix networks for its chains."""
    if not (found := _gathered(request, sources)):
        return would_lose("the table has no structure")
    return reordered(graphs.at_once(found, request.options, phase=request.phase))


def _by_terms(request: Request, sources: Sequence[Source], standings: Standings) -> Built:
    """Build each long AND as a tree, on the wires of the conditions that already hold."""
    options, metric = request.options, standings.metric
    by_depth = options.metric == "depth"
    if not options.num_clean_ancillas:
        return Declined("there is no clean ancilla")
    circuits, declined = [], Declined("the function is not a few long ANDs")
    for graph in _gathered(request, sources):
        terms = graphs.Terms(graph, phase=request.phase)
        if not terms.are_apart() or not (by_depth or terms.longest() >= policy.LONG_AND):
            continue
        if not metric.can_win(metric.of_estimate(terms.estimate(options)), standings.best()):
            declined = would_lose("its ANDs alone cost more")
            continue
        try:
            circuits.append(reordered(graphs.term_by_term(terms, options)))
        except LimitError as error:
            declined = Declined(str(error))
    return min(circuits, key=metric.price, default=declined)


def _spectrum(request: Request, standings: Standings) -> Built:
    """Enter a plain parity network. With no Toffoli gate in it, it is laid out in one piece."""
    flat = request.features.flat
    if flat is None or flat.num_outputs << flat.num_inputs > policy.MAX_SHALLOW_SPECTRUM:
        return _NO_TABLE
    return spectral.synthesize(flat, replace(request.options, effort=0), phase=request.phase)


def _by_halves(request: Request, solve: Solve, standings: Standings) -> Built:
    """Reduce each half of the inputs to a short code, where few of its values differ in effect."""
    flat, options = request.features.flat, request.options
    if flat is None:
        return _NO_TABLE
    if flat.num_inputs not in policy.HALVED_INPUTS or flat.num_outputs > policy.MAX_HALVED_OUTPUTS:
        return Declined("the table is too small or too large for it")
    if not options.num_clean_ancillas:
        return Declined("there is no clean ancilla")
    if request.features.is_random:
        return would_lose("the table has no structure")
    found = find_halves(halves.values_of(flat), options.num_clean_ancillas)
    if found is None:
        return would_lose("its halves have too many classes")
    depth = layers(found, flat.num_outputs)
    if depth > policy.GAIN_OF_CODES * standings.best(DEPTH):
        return would_lose(f"estimated at {depth / policy.GAIN_OF_CODES:,.0f} or more")
    return reordered(halves.by_halves(replace(request, features=features_of(flat)), found, solve))

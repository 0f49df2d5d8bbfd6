"""The strategies for a Boolean oracle, in the order in which they run.

The textbook constructions and a quick circuit from the graph come first, and give the slower
searches a bound. Each function below returns a circuit, or the reason why it builds none. The
numbers are in ``choosing/policy``.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from qiskit import QuantumCircuit

from ..algebra.function import BooleanFunction
from ..logic.cubes.minimizer import minimize
from . import parts, rungs
from .choosing import policy
from .choosing.metrics import TWO_QUBIT
from .choosing.pipeline import Declined, Standings, Strategy, would_lose
from .choosing.record import Fate
from .methods import esop, factored, xag
from .request import Request, features_of
from .shallow.strategies import depth_strategies, shallow_ands, shallow_graph
from .textbook import strategies as textbook
from .textbook.conditions import sums_compared_in_place

Solve: TypeAlias = Callable[[Request], QuantumCircuit]
"""Chooses a circuit for another request, such as that of one part of the function."""
Built: TypeAlias = QuantumCircuit | Declined

QUICK_GRAPH, _TABLE_GRAPH = "xag, quickly", "xag of the table"
_NO_PEBBLING = Declined("no pebbling within the ancillas comes near", Fate.TOO_LARGE)
_NOT_FLAT = Declined("the function has no small table and no short XOR of cubes")


def boolean_strategies(request: Request, solve: Solve) -> list[Strategy[QuantumCircuit]]:
    """List what the method ``auto`` chooses from."""
    if request.options.metric == "depth":
        return depth_strategies(request, solve)
    graphs = [
        Strategy(QUICK_GRAPH, partial(_quick_graph, request)),
        Strategy(_TABLE_GRAPH, partial(_graph_of_table, request)),
    ]
    table = [textbook.look_up(request)]
    return [
        textbook.sum_in_place(request),
        textbook.selection(request),
        *(table + graphs if request.features.is_random else graphs + table),
        Strategy("sums compared in place", partial(sums_compared_in_place, request, solve)),
        Strategy("factored", partial(_parity_network, request)),
        Strategy("esop", partial(_cubes, request)),
        Strategy("in parts", partial(_in_parts, request, solve)),
        Strategy("auto at level 0", partial(_without_search, request, solve)),
        Strategy("xag", partial(_searched_graph, request)),
        Strategy("shallow ANDs", partial(shallow_ands, request)),
        Strategy("shallow graph", partial(shallow_graph, request)),
        Strategy("multiplied out", partial(_multiplied_out, request, solve)),
    ]


def _quick_graph(request: Request, standings: Standings) -> Built:
    """Pebble the function's graph without a search."""
    function, options, features = request.function, request.options, request.features
    if features.flat is None:
        return Declined("there is no other strategy to set a bound for")
    is_wide_graph = features.is_graph and function.num_inputs > policy.SMALL_INPUTS
    if not is_wide_graph and (declined := _against_small_graph(request, standings)):
        return declined
    bound = policy.GRAPH_SEARCH_GAIN * standings.best()
    circuit = xag.search(function, replace(options, effort=0), phase=request.phase, bound=bound)
    return _NO_PEBBLING if circuit is None else circuit


def _against_small_graph(request: Request, standings: Standings) -> Declined | None:
    """Say why the graph of a table, a cover or a small formula is not worth its time."""
    options = request.options
    is_tiny = request.function.num_inputs < policy.TABLE_GRAPH_INPUTS.start
    if is_tiny and options.metric != "t":
        return None if options.measure else would_lose("parity networks suit so few inputs")
    if not options.num_clean_ancillas and request.features.is_random:
        return would_lose("a table without structure cannot be computed in place")
    if request.features.is_random and standings.best(of=textbook.LOOK_UP) < math.inf:
        return would_lose("a table without structure has no shorter graph than its look-up")
    graph = request.features.graph
    if graph.num_ands > policy.ANDS_AN_ANCILLA * options.num_clean_ancillas + policy.ANDS_IN_PLACE:
        return would_lose(f"its {graph.num_ands:,} ANDs want more ancillas")
    if options.metric != "t" and len(graph.gates) > policy.MAX_TABLE_GRAPH_GATES:
        return would_lose(f"the graph has {len(graph.gates):,} gates")
    return None


def _graph_of_table(request: Request, standings: Standings) -> Built:
    """Forget a small netlist's gates: its table often has a shorter graph."""
    flat = request.features.flat
    if not request.features.is_graph:
        return Declined("the function did not come as a graph")
    if flat is None or not flat.is_dense or flat.num_inputs >= policy.TABLE_GRAPH_INPUTS.stop:
        return Declined("the function has no small table")
    return _quick_graph(replace(request, features=features_of(flat)), standings)


def _searched_graph(request: Request, standings: Standings) -> Built:
    """Optimise the graph whose quick circuit was the better, and search for its pebbling.

    A graph whose quick form did not fit is optimised too, since it may then need fewer ancillas.
    """
    function, options, bound = request.function, request.options, standings.best()
    if bound == math.inf:
        return xag.synthesize(function, options, phase=request.phase)
    forms, flat = [function], request.features.flat
    if flat is not None:
        if not options.effort:
            return Declined("level 0 does not search")
        given, of_table = (standings.best(of=name) for name in (QUICK_GRAPH, _TABLE_GRAPH))
        forms *= QUICK_GRAPH in standings.names(Fate.TOO_LARGE)
        if min(given, of_table) < policy.GRAPH_SEARCH_GAIN * bound:
            forms.append(flat if of_table < given else function)
        if not forms:
            return would_lose("its quick circuit is too far behind, or was not worth trying")
    found = (xag.search(form, options, phase=request.phase, bound=bound) for form in forms)
    circuits = [circuit for circuit in found if circuit is not None]
    return min(circuits, key=standings.metric.price) if circuits else _NO_PEBBLING


def _parity_network(request: Request, standings: Standings) -> Built:
    """Search for products to factor out, and for a parity network for the rest."""
    flat, options, bound = request.features.flat, request.options, standings.best(TWO_QUBIT)
    if flat is None:
        return _NOT_FLAT
    if options.metric == "t":
        return Declined("its fine rotations are not Clifford+T gates")
    n = flat.num_inputs
    if n >= policy.SMALL_INPUTS and bound < policy.ARITHMETIC_GATES_AN_INPUT * n:
        options = replace(options, effort=policy.EFFORT_BESIDE_ARITHMETIC[options.effort])
    if n + (0 if request.phase else flat.num_outputs) <= policy.LADDER_QUBITS:
        circuit = rungs.best_rung(request)
    else:
        circuit = factored.search(flat, options, phase=request.phase, bound=bound)
    if circuit is not None:
        return circuit
    if bound < math.inf:
        return would_lose("it has no plan that comes near")
    return Declined("the function is too wide for a parity network", Fate.TOO_LARGE)


def _against_cubes(request: Request, flat: BooleanFunction, bound: float) -> Declined | None:
    """Say why no circuit from the function's cubes can have fewer than ``bound`` gates."""
    features, options = request.features, request.options
    if bound == math.inf:
        return None
    if features.is_random:
        return would_lose("the table has no structure")
    if options.metric != "t" and options.effort < policy.FULL_EFFORT and features.has_long_cover:
        sizes = (cube.mask.bit_count() for cube in minimize(flat, effort=0))
        literals = sum(size for size in sizes if size >= flat.num_inputs - 2)
        if policy.GATES_A_WIDE_LITERAL * literals > bound:
            return would_lose(f"its longest cubes alone have {literals:,} literals")
    return None


def _cubes(request: Request, standings: Standings) -> Built:
    """Compose Toffoli gates for a minimised XOR of cubes."""
    flat, options, bound = request.features.flat, request.options, standings.best(TWO_QUBIT)
    if flat is None:
        return _NOT_FLAT
    if declined := _against_cubes(request, flat, bound):
        return declined
    most = math.inf
    if bound < math.inf and flat.is_dense and options.effort < policy.FULL_EFFORT:
        most = policy.cover_literals_worth_composing(flat.num_inputs, bound)
    price = standings.best() if options.effort < policy.FULL_EFFORT else math.inf
    circuit = esop.compose(flat, options, phase=request.phase, max_literals=most, bound=price)
    return would_lose("its cover is too long to come near") if circuit is None else circuit


def _in_parts(request: Request, solve: Solve, standings: Standings) -> Built:
    """Split a wide function by its inputs or its outputs, and choose for each part."""
    flat, options, features = request.features.flat, request.options, request.features
    if flat is None:
        return _NOT_FLAT
    if flat.num_inputs <= policy.SMALL_INPUTS:
        return Declined("the searches see the whole function")
    if options.metric == "t" or "esop" not in standings.candidates:
        return would_lose("it is tried beside the cubes, to save two-qubit gates")
    is_long = features.has_long_cover
    cover = minimize(flat, effort=0 if is_long else options.effort, seed=options.seed)
    for split in (parts.by_inputs(cover), parts.by_outputs(flat)):
        # A part that is nearly the whole would take as long again, for little.
        is_slow = is_long and any(len(part.inputs) > policy.SMALL_INPUTS for part in split)
        if len(split) > 1 and not is_slow:
            return parts.join(request, split, solve)
    return Declined("the function does not split")


def _without_search(request: Request, solve: Solve, standings: Standings) -> Built:
    """Enter the circuit of effort 0, whose count the transpiler's passes take for a bound."""
    options = request.options
    if not options.effort:
        return Declined("this is level 0")
    is_small = request.function.num_inputs <= policy.SMALL_INPUTS
    if not is_small or standings.best(TWO_QUBIT, of="factored") >= policy.MAX_ESTIMATED_GATES:
        return would_lose("it is a safeguard for small parity networks")
    return solve(replace(request, options=replace(options, effort=0)))


def _multiplied_out(request: Request, solve: Solve, standings: Standings) -> Built:
    """Turn a graph that does not fit its ancillas into a table or cubes, however long."""
    if request.features.flat is not None or standings.best() < math.inf:
        return Declined("it is the last resort")
    if (flat := request.features.multiplied_out) is None:
        return Declined("the graph is arithmetic, or has too many terms")
    return solve(replace(request, features=features_of(flat)))

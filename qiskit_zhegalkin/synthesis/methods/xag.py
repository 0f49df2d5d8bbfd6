"""The ``xag`` method: compute an XOR-AND graph, write its outputs, and undo it.

It keeps the structure of a problem, and never looks for its solutions.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError
from ...logic.xag.decomposition import Weights
from ...logic.xag.function import candidate_graphs
from ...logic.xag.graph import Graph
from ...logic.xag.optimizer import optimize, weight
from ..lowering import append_ops
from ..options import Options
from ..registers import blank_circuit
from ..toffoli.graph.fitting import Fitting
from ..toffoli.graph.moves import Move, append_moves, global_sign, price_of_moves
from ..toffoli.graph.placing import Placed, Placer, first_half
from ..toffoli.recipes import PRICES

_WEIGHTS = {"two_qubit": Weights(3, 1), "t": Weights(20, 1)}
_OPTIMIZING = (600_000, 3_000_000, 18_000_000, 80_000_000)
_MAPPING = (0, 2_000, 8_000, 32_000)
"""Gates that are mapped, over all tries, for each effort."""
_PLACING = (1, 8_000, 24_000, 150_000)
"""Gates that are placed, times the width of the beam."""
_PLACED = 3
_PLACING_GAIN = 1.8
"""The most that long searches are expected to divide the gates of a quick one by."""
_MAX_REUSE = 60  # ANDs for each ancilla
_RIVAL_WEIGHT = 1.4
_MAX_SEARCHED = 4_000
"""Gates of a graph on which ways to spare ancillas are tried without need, as for an error."""


def synthesize(
    function: BooleanFunction, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the oracle within the clean ancillas allowed. Too few raise ``LimitError``."""
    graphs = list(candidate_graphs(function))
    moves = min(attempts(graphs, options, phase=phase), key=partial(_rank, options))
    shape = function.num_inputs, 0 if phase else function.num_outputs
    circuit = blank_circuit(*shape, max(_width(moves) - sum(shape), 0))
    append_moves(circuit, moves, clifford_t=options.metric == "t")
    return circuit


def on_coupling_graph(
    function: BooleanFunction,
    options: Options,
    distances: NDArray[np.intp],
    given: Mapping[int, int],
    *,
    phase: bool,
    bound: float,
) -> tuple[QuantumCircuit, list[int]] | None:
    """Return a circuit that needs no SWAP gate, and the place of each of its qubits.

    The places are rows of ``distances``, and some are ``given``. Returns None if the circuit cannot
    take fewer than ``bound`` two-qubit gates, and raises ``LimitError`` if it does not fit.
    """
    graphs, rng = list(candidate_graphs(function)), random.Random(options.seed)
    shape = function.num_inputs, 0 if phase else function.num_outputs
    width, rank = sum(shape), partial(_rank, options)
    if bound < math.inf:
        quick = min(attempts(graphs, replace(options, effort=0), phase=phase, fuse=False), key=rank)
        trial = Placer(first_half(quick, shape[0], width, len(distances)), width, distances, given)
        if rank(quick)[0] > bound or trial.search(2, rng).cost > _PLACING_GAIN * bound:
            return None
    found = {rank(moves): moves for moves in attempts(graphs, options, phase=phase, fuse=False)}
    placers = []
    for key in sorted(found)[:_PLACED]:
        gates = first_half(found[key], shape[0], width, len(distances))
        placers.append((Placer(gates, width, distances, given), global_sign(found[key])))
    # Each gets a narrow search, and the best gets the rest of the work.
    work = _PLACING[options.effort]
    results: list[tuple[int, int, int, Placed]] = []
    while not results or work > 0:
        index, beam = len(results), 3
        if index >= len(placers):
            index = min(results)[2]
            beam = min(max(_PLACING[options.effort] // 3 // (placers[index][0].size + 1), 3), 48)
        placed = placers[index][0].search(beam, rng)
        work -= (beam + 4) * (placers[index][0].size + 20)
        results.append((placed.cost, len(results), index, placed))
    *_, index, (ops, homes) = min(results)
    places = list(dict.fromkeys([*homes, *(qubit for op in ops for qubit in op.qubits)]))
    wires = {place: wire for wire, place in enumerate(places)}
    circuit = blank_circuit(*shape, len(places) - width)
    ops = [op._replace(qubits=tuple(wires[qubit] for qubit in op.qubits)) for op in ops]
    append_ops(circuit, ops, clifford_t=False)
    circuit.global_phase += math.pi * placers[index][1]
    return circuit, places


def attempts(
    graphs: Sequence[Graph], options: Options, *, phase: bool, fuse: bool = True
) -> Iterator[list[Move]]:
    """Yield at least one list of moves for the function of ``graphs``, or raise ``LimitError``."""
    weights, budget = _WEIGHTS[options.metric], options.num_clean_ancillas
    cost, fitting = partial(weight, weights=weights), partial(Fitting, options=options, phase=phase)
    # These two depend on neither the effort nor the seed, so an error's advice holds for all.
    given = min(graphs, key=cost)
    quick = optimize(given, weights, _OPTIMIZING[0], 0)[0]
    safe = [fitting(quick), *([fitting(given)] if cost(quick) < cost(given) else [])]
    first = next(safe[0].direct(budget, 1, fuse=fuse), None)
    # A large graph is refused quickly, where recomputing has no chance.
    hopeless = len(quick.gates) > _MAX_SEARCHED and budget * _MAX_REUSE < quick.num_ands
    sparing = Fitting.guarded if hopeless else Fitting.thrifty
    found = [first] if first is not None else [m for way in safe for m in sparing(way, budget)]
    if not found:
        raise _too_few(safe, budget)
    yield from found
    if not options.effort:
        return
    starts = [
        quick,
        *(optimize(g, weights, _OPTIMIZING[0], 0)[0] for g in graphs if g is not given),
    ]
    starts.sort(key=cost)
    starts = [graph for graph in starts[:3] if cost(graph) <= _RIVAL_WEIGHT * cost(starts[0])]
    work, mapped = _OPTIMIZING[options.effort] // len(starts), 0
    runs = [optimize(graph, weights, work, options.seed)[:3] for graph in starts]
    for graph in filter(None, chain(*zip_longest(*runs))):
        tries = (_MAPPING[options.effort] - mapped) // (len(graph.gates) + 1) // len(runs)
        if tries < 1 and mapped:
            return
        way = fitting(graph)
        found = list(way.direct(budget, max(tries, 2), fuse=fuse))
        if not found:
            found += way.thrifty(budget)
        elif len(graph.gates) <= _MAX_SEARCHED // 2:
            found += way.guarded(budget) if fuse else ()
        mapped += max(len(found), 3) * len(graph.gates)
        yield from found


def _rank(options: Options, moves: Sequence[Move]) -> tuple[float, int]:
    return price_of_moves(moves, PRICES[options.metric]), _width(moves)


def _width(moves: Sequence[Move]) -> int:
    return 1 + max((move.target for move in moves), default=-1)


def _too_few(ways: Sequence[Fitting], budget: int) -> LimitError:
    """Return the error, with numbers of ancillas that are known to do."""
    size = len(ways[0].graph.gates)
    plenty = least = ways[0].plenty if size <= _MAX_SEARCHED else ways[0].graph.num_ands
    trial = max(budget, plenty // 3 if size > _MAX_SEARCHED // 6 else 0)
    while size <= _MAX_SEARCHED and (trial := trial * 5 // 4 + 1) < plenty:
        if any(True for way in ways for _ in way.thrifty(trial, quick=True)):
            least = trial
            break
    ample = f", and takes the fewest gates from about {plenty}" if least < plenty else ""
    return LimitError(
        f"Too few ancillas for this function's graph: there are {budget}. It can be built with "
        f"num_ancillas={least}{ample}."
    )

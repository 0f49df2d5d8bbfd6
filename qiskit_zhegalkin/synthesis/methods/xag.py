"""The ``xag`` method: compute an XOR-AND graph, write its outputs, and undo it.

It keeps the structure of a problem, and never looks for its solutions. ``toffoli/graph/search.py``
finds the moves, and this file makes them a circuit, all-to-all or on a coupling graph.
"""

from __future__ import annotations

import math
import random
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from ...algebra.function import BooleanFunction
from ..lowering import append_ops
from ..options import Options
from ..registers import blank_circuit
from ..toffoli.graph.ladder import Pebbling
from ..toffoli.graph.moves import global_sign, oracle_circuit
from ..toffoli.graph.placing import Placed, Placer, first_half
from ..toffoli.graph.search import GraphSearch

_NEAR = 1.04
"""A pebbling this near the bound may win: on a tie-break, or as its price in T counts CX too."""
_PLACING = (1, 8_000, 24_000, 150_000)
"""Gates that are placed, times the width of the beam."""
_PLACED = 3
"""Pebblings that are placed, since the cheapest is not always the easiest to route."""
_PLACING_GAIN = 1.8
"""The most that long searches are expected to divide the gates of a quick one by."""


def synthesize(
    function: BooleanFunction, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the oracle within the clean ancillas allowed. Too few raise ``LimitError``."""
    found = GraphSearch(function, options, phase=phase).required(options.effort)
    return _circuit(min(found), function, options, phase)


def search(
    function: BooleanFunction, options: Options, *, phase: bool, bound: float
) -> QuantumCircuit | None:
    """Build the oracle, or return None if no circuit that fits comes near the price ``bound``."""
    bound *= _NEAR
    found = GraphSearch(function, options, phase=phase).pebblings(options.effort, bound)
    if not found or min(found).price > bound:
        return None
    return _circuit(min(found), function, options, phase)


def _circuit(
    pebbling: Pebbling, function: BooleanFunction, options: Options, phase: bool
) -> QuantumCircuit:
    num_outputs = 0 if phase else function.num_outputs
    return oracle_circuit(
        pebbling.moves, function.num_inputs, num_outputs, clifford_t=options.metric == "t"
    )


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
    graphs = GraphSearch(function, options, phase=phase, to_place=True)
    rng = random.Random(options.seed)
    shape = function.num_inputs, 0 if phase else function.num_outputs
    width = sum(shape)
    if bound < math.inf:
        if (quick := min(graphs.pebblings(0, bound), default=None)) is None:
            return None
        trial = Placer(
            first_half(quick.moves, shape[0], width, len(distances)), width, distances, given
        )
        if quick.price > bound or trial.search(2, rng).cost > _PLACING_GAIN * bound:
            return None
    found = dict.fromkeys(graphs.required(options.effort))
    placers = []
    for pebbling in sorted(found)[:_PLACED]:
        gates = first_half(pebbling.moves, shape[0], width, len(distances))
        placers.append((Placer(gates, width, distances, given), global_sign(pebbling.moves)))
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

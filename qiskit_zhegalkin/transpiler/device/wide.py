"""Build an oracle's XOR-AND graph on the device, where it is too wide for one neighbourhood."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from qiskit import QuantumCircuit

from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError
from ...library.building import is_permutation, oracle_claim
from ...logic.xag.balancing import arrival_times, balanced
from ...logic.xag.function import GraphFunction, as_graph, quick_flat
from ...logic.xag.tables import rough_cost
from ...synthesis.chooser import estimate_cost
from ...synthesis.choosing import policy
from ...synthesis.choosing.pipeline import Declined, would_lose
from ...synthesis.choosing.record import Fate
from ...synthesis.cost import two_qubit_cost
from ...synthesis.methods import xag
from ...synthesis.options import Options
from ...synthesis.parity.problem import looks_random
from ...synthesis.self_check import check
from ..rewriting.terms import is_stated
from .baseline import textbook_baseline
from .builder import build_logical
from .graph import DeviceGraph
from .request import Block, Build, DeviceRequest, Use


def widest_graph(uses: Sequence[Use]) -> Use | None:
    """Return the oracle whose graph is worth placing, if there is one."""

    def suits(use: Use) -> bool:
        gate = use.gate
        if gate.k > 2 or is_permutation(gate) or use.method not in ("auto", "xag"):
            return False
        if use.method == "xag" or is_stated(gate):
            return use.method == "xag" or len(use.qubits) > policy.SMALL_INPUTS
        function = gate.function
        is_wide = gate.num_inputs >= policy.PLACED_TABLE_INPUTS
        return function.is_dense and is_wide and not looks_random(function)

    def size(use: Use) -> tuple[bool, int]:
        return is_stated(use.gate), use.count * len(use.qubits)

    is_few = len(uses) <= policy.FULL_EFFORT_ORACLES
    return max(filter(suits, uses), key=size, default=None) if is_few else None


def graph_leads(use: Use, num_ancillas: int) -> bool:
    """Tell whether the graph is so far ahead that no table or cover is worth a search."""
    gate, options = use.gate, Options(num_clean_ancillas=num_ancillas, effort=0)
    if use.method == "xag" or (flat := quick_flat(gate.function)) is None:
        return True
    if gate.num_inputs < policy.SMALL_INPUTS:
        return False
    with suppress(LimitError):
        cost = two_qubit_cost(xag.synthesize(gate.function, options, phase=gate.is_phase))
        if is_stated(gate) and flat.is_dense:
            return True  # A table of a stated problem is its list of solutions.
        return cost <= estimate_cost(gate.function, options, phase=gate.is_phase)
    return False


def build_wide(
    request: DeviceRequest, chosen: Use, earlier: Sequence[Build], *, as_trees: bool = False
) -> Build | Declined:
    """Place the graph of ``chosen``, and leave the other oracles to Qiskit's router.

    With ``as_trees``, its chains of ANDs and of XORs are balanced first, so that their gates can
    run side by side. Raises ``LimitError`` if it does not fit.
    """
    device, options, given, width = request.device, request.options, request.given, request.width
    assert device is not None
    index, num_ancillas = request.uses.index(chosen), options.num_clean_ancillas
    own = {j: given[qubit] for j, qubit in enumerate(chosen.qubits) if qubit in given}
    shut = set(given.values()).difference(own.values())
    usable = _usable(device, list(own.values()), shut, len(chosen.qubits) + num_ancillas)
    settings = replace(
        options,
        num_clean_ancillas=len(usable) - len(chosen.qubits),
        clean_outputs=chosen.clean_outputs,
        # Where another search has had its turn, this one is shorter.
        effort=min(max(options.effort - bool(earlier), 0), chosen.gate.hints.max_effort),
    )
    if settings.num_clean_ancillas < 0 or not {*usable} >= {*own.values()}:
        raise LimitError("The oracle does not fit on one connected piece of the device.")
    form, textbook = _likeliest_form(chosen), math.inf
    if chosen.method == "auto":
        ands = as_graph(form).num_ands
        if earlier and ands > policy.PLACED_ANDS_AN_ANCILLA * (settings.num_clean_ancillas + 1):
            return would_lose(f"its {ands:,} ANDs want more ancillas")
        baseline = textbook_baseline(chosen.gate.function, settings, chosen.gate.is_phase)
        textbook = policy.MOST_ROUTING * baseline.gates
    bound = min([textbook, *(_routed_gates(build, index) for build in earlier)])
    if as_trees:
        trees = balanced(chains := as_graph(form))
        if max(arrival_times(trees)) > policy.TREE_GAIN * max(arrival_times(chains)):
            return would_lose("the graph has no long chain to balance")
        form, bound = GraphFunction(trees), math.inf
    placed = xag.on_coupling_graph(
        form,
        settings,
        DeviceGraph(device.coupling_map.reduce(usable, False)).distances.astype(np.intp),
        {j: usable.index(place) for j, place in own.items()},
        phase=chosen.gate.is_phase,
        bound=bound,
    )
    if placed is None:
        return would_lose("a quick placing is too far behind another circuit")
    circuit, places = placed
    if not check(circuit, oracle_claim(chosen.gate, chosen.clean_outputs), settings):
        return Declined("it is wrong, or could not be simulated", Fate.FAILED_CHECK)
    added = circuit.num_qubits - len(chosen.qubits)
    qubits = [*chosen.qubits, *range(width, width + added)]
    others = [use for use in request.uses if use is not chosen]
    rest = replace(request, uses=others, options=replace(options, num_clean_ancillas=added))
    blocks = build_logical(rest, earlier[0].doubts if earlier else None).blocks
    blocks.insert(index, Block(QuantumCircuit(len(qubits)).compose(circuit), qubits))
    physical = {qubit: usable[place] for qubit, place in zip(qubits, places, strict=True)}
    gates, doubts = two_qubit_cost(circuit), {}
    if gates > textbook:
        doubts[chosen] = "auto"
    elif not as_trees:
        quick = xag.synthesize(form, replace(settings, effort=0), phase=chosen.gate.is_phase)
        doubts = {chosen: "xag"} if gates > policy.POOR_PLACING * two_qubit_cost(quick) else {}
    return Build(blocks, added, {**given, **physical}, fits=not others, doubts=doubts)


def _routed_gates(build: Build, index: int) -> int:
    """Return the most two-qubit gates that a block is expected to have on the device."""
    return two_qubit_cost(build.blocks[index].circuit) * (1 if build.fits else policy.MOST_ROUTING)


def _likeliest_form(use: Use) -> BooleanFunction:
    """Return the function as it is held, or as a small table if that has the shorter graph."""
    function = use.gate.function
    if use.method == "xag" or function.num_inputs > policy.SMALL_INPUTS:
        return function
    forms = function, BooleanFunction.from_table(function.table())
    return min(forms, key=lambda form: rough_cost(as_graph(form)))


def _usable(device: DeviceGraph, core: list[int], shut: set[int], size: int) -> list[int]:
    """Return up to ``size`` connected qubits, around ``core`` if there is one."""
    bridges = device.bridges(core, shut) if core else []
    found = None if bridges is None else device.neighbourhood(size, shut, core + bridges)
    return [] if found is None else found[0]

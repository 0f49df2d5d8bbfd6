"""Choose for one oracle between a parity network on a region and a circuit for Qiskit to route."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate

from ...library.building import oracle_claim
from ...synthesis.choosing import policy
from ...synthesis.choosing.metrics import Metric
from ...synthesis.choosing.pipeline import Declined, Standings, Strategy, choose, would_lose
from ...synthesis.options import Options, counted
from ...synthesis.parity.network import Network
from ...synthesis.self_check import check
from .baseline import Baseline
from .diagonal_form import DiagonalForm, as_diagonal
from .region import Region
from .request import Block, Use

_GATES = Metric("two-qubit gates", attrgetter("gates"))
_NETWORK = "parity network"


class _Offer(NamedTuple):
    """A network and its block, or with neither the promise of an all-to-all circuit."""

    gates: float
    network: Network | None = None
    block: Block | None = None


def build_on_region(
    use: Use,
    region: Region,
    options: Options,
    pairs: Mapping[tuple[int, int], int],
    next_ancilla: int,
) -> tuple[Block | None, str | None]:
    """Build on the region's graph, and let the region adopt the wires that were chosen.

    Returns:
        The block, or None if the oracle is to be built all-to-all. Then the method for such a
        circuit, if that is not sure to be worse once it is routed.
    """
    effort = min(options.effort, use.gate.hints.max_effort)
    options = replace(options, clean_outputs=use.clean_outputs, effort=effort)
    form = as_diagonal(use.gate, use.method, options, max(use.count, 1))
    if form is None:
        return None, None
    qubits = [use.qubits[position] for position in form.qubits]
    kinds = form.symmetry() if region.wires else range(len(qubits))
    outer = Counter({(use.qubits[a], use.qubits[b]): 2 * n for (a, b), n in form.pairs.items()})
    outer.update({pair: -(-count // use.count) for pair, count in pairs.items()})
    permute = use.is_last and not form.after.data
    site = region.site(
        qubits, kinds, outer, permute=permute, repeats=use.count, resting=use.is_first
    )
    if site is None:
        return None, None
    baseline = cache(form.baseline if use.method == "auto" else lambda: Baseline(use.method))

    def on_site(standings: Standings[_Offer]) -> _Offer | Declined:
        network = form.network(site, policy.plan_gates_worth_searching(baseline().gates))
        if network is None:
            return would_lose("no plan is small enough to search for")
        # The gates before and after the network are left to Qiskit, which about doubles them.
        gates = network.cost + 2 * policy.LEAST_ROUTING * form.pairs.total()
        on_wire = region.qubits_on(network, qubits, next_ancilla)
        return _Offer(gates, network, _block(use, form, network, on_wire))

    def routed(standings: Standings[_Offer]) -> _Offer | Declined:
        if baseline().gates == math.inf and _NETWORK in standings.candidates:
            return would_lose("Toffoli gates do not suit this function")
        return _Offer(policy.MOST_ROUTING * baseline().gates)

    def is_exact(offer: _Offer) -> bool | None:
        claim = oracle_claim(use.gate, use.clean_outputs)
        return offer.block is None or check(offer.block.circuit, claim, options)

    subject = f"a circuit on the device for an oracle of {counted(len(use.qubits), 'qubit')}"
    strategies = [Strategy(_NETWORK, on_site), Strategy("all-to-all, if it routes badly", routed)]
    gates, network, block = choose(f"{subject} {options}", strategies, _GATES, is_exact)
    if network is not None:
        region.adopt(network, qubits, next_ancilla, use.count)
    return block, baseline().method if gates > policy.LEAST_ROUTING * baseline().gates else None


def _block(use: Use, form: DiagonalForm, network: Network, on_wire: Mapping[int, int]) -> Block:
    """Return the whole oracle's circuit, given the circuit's qubit on each wire."""
    places = list(dict.fromkeys([*use.qubits, *(on_wire[wire] for wire in network.start)]))
    position = {wire: places.index(on_wire[wire]) for wire in network.start}
    own = range(len(use.qubits))
    circuit = QuantumCircuit(len(places)).compose(form.before, own)
    network.append_to(circuit, position)
    if network.end != network.start:
        pattern = [network.start.index(wire) for wire in network.end]
        circuit.append(PermutationGate(pattern), [position[wire] for wire in network.start])
    circuit.compose(form.after, own, inplace=True)
    return Block(circuit, places)

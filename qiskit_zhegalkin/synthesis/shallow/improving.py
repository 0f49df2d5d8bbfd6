"""Strategies that make the circuits already in hand shallower. They suit any kind of oracle."""

from __future__ import annotations

from functools import partial
from typing import TypeAlias

from qiskit import QuantumCircuit

from ..choosing import policy
from ..choosing.pipeline import Declined, Refined, Standings, Strategy
from ..cost import two_qubit_cost, two_qubit_depth
from ..options import Options
from .parity.blocks import relaid
from .reordering import reordered

Improved: TypeAlias = Refined[QuantumCircuit] | Declined


def improvements(options: Options) -> list[Strategy[QuantumCircuit]]:
    """List the strategies that go last in a choice. By default they change only the depth."""
    if options.metric == "t":
        return []
    if options.metric == "two_qubit":
        return [Strategy("gates reordered", _reordered_leader)]
    return [
        Strategy("gates reordered", _reordered),
        Strategy("parity networks laid out again", partial(_relaid, options)),
    ]


def _reordered_leader(standings: Standings[QuantumCircuit]) -> Improved:
    """Reorder the circuit that would win. With the same gates, the result wins the tie."""
    metric, lowest = standings.metric, standings.best()
    circuits = standings.candidates.items()
    tied = [each for name, each in circuits if metric.can_win(standings.best(of=name), lowest)]
    if not tied:
        return Declined("no circuit in hand can win")
    if lowest > policy.MAX_REORDERED_BY_DEFAULT:
        return Declined("so long a circuit is reordered only for the metric depth")
    leader = min(tied, key=two_qubit_depth)
    shallower = reordered(leader)
    if shallower is leader:
        return Declined("no other order has fewer layers")
    return Refined(shallower, leader)


def _ranked(standings: Standings[QuantumCircuit]) -> list[QuantumCircuit]:
    """List the circuits in hand, the fewest gates first."""
    circuits = {id(circuit): circuit for circuit in standings.candidates.values()}.values()
    return sorted(circuits, key=two_qubit_cost)


def _best(found: list[Refined[QuantumCircuit]], reason: str) -> Improved:
    if not found:
        return Declined(reason)
    return min(
        found, key=lambda each: (two_qubit_depth(each.candidate), two_qubit_cost(each.candidate))
    )


def _reordered(standings: Standings[QuantumCircuit]) -> Improved:
    """Reorder each circuit that would lead if all its qubits were busy in every layer."""
    found, bound = [], standings.best()
    for circuit in _ranked(standings):
        could_lead = two_qubit_cost(circuit) <= bound * (circuit.num_qubits // 2)
        if could_lead and (shallower := reordered(circuit)) is not circuit:
            found.append(Refined(shallower, circuit))
            bound = min(bound, two_qubit_depth(shallower))
    return _best(found, "no other order has fewer layers")


def _relaid(options: Options, standings: Standings[QuantumCircuit]) -> Improved:
    """Circuits with equally many gates are mostly one circuit in two orders, so one is taken."""
    found: list[Refined[QuantumCircuit]] = []
    bound, seen = standings.best(), set[int]()
    for circuit in _ranked(standings):
        gates, wires = two_qubit_cost(circuit), circuit.num_qubits - circuit.num_ancillas
        could_lead = gates <= bound * (wires + options.num_clean_ancillas) // 2
        if could_lead and gates not in seen and len(found) < policy.CIRCUITS_LAID_OUT_AGAIN:
            seen.add(gates)
            if (other := relaid(circuit, options)) is not circuit:
                found.append(Refined(reordered(other), circuit))
                bound = min(bound, two_qubit_depth(found[-1].candidate))
    return _best(found, "no circuit has a parity network that gains")

"""Strategies that make the circuits already in hand shallower. They suit any kind of oracle."""

from __future__ import annotations

from functools import partial

from qiskit import QuantumCircuit

from ..choosing.metrics import TWO_QUBIT
from ..choosing.pipeline import Declined, Standings, Strategy, would_lose
from ..cost import two_qubit_cost, two_qubit_depth
from ..options import Options
from . import policy
from .parity.blocks import relaid
from .reordering import reordered


def improvements(options: Options) -> list[Strategy[QuantumCircuit]]:
    """List the strategies that go last in a choice by depth. Other metrics get none."""
    if options.metric != "depth":
        return []
    return [
        Strategy("gates reordered", _reordered),
        Strategy("parity networks laid out again", partial(_relaid, options)),
    ]


def reordered_leader(standings: Standings[QuantumCircuit]) -> QuantumCircuit | Declined:
    """Reorder the circuits that are tied for the fewest gates. That changes only their depth."""
    metric, lowest = standings.metric, standings.best()
    tied = [each for each in _ranked(standings) if metric.can_win(metric.price(each), lowest)]
    if metric is not TWO_QUBIT or not tied:
        return Declined("it settles ties in two-qubit gates")
    leader = min(tied, key=two_qubit_depth)
    if not leader.num_ancillas:
        return would_lose("without ancillas, few gates commute")
    shallower = reordered(leader)
    return Declined("no other order has fewer layers") if shallower is leader else shallower


def _ranked(standings: Standings[QuantumCircuit]) -> list[QuantumCircuit]:
    """List the circuits in hand, the fewest gates first."""
    circuits = {id(circuit): circuit for circuit in standings.candidates.values()}.values()
    return sorted(circuits, key=two_qubit_cost)


def _best(circuits: list[QuantumCircuit], reason: str) -> QuantumCircuit | Declined:
    if not circuits:
        return Declined(reason)
    return min(circuits, key=lambda circuit: (two_qubit_depth(circuit), two_qubit_cost(circuit)))


def _reordered(standings: Standings[QuantumCircuit]) -> QuantumCircuit | Declined:
    found, bound = [], standings.best()
    for circuit in _ranked(standings):
        could_lead = two_qubit_cost(circuit) <= bound * (circuit.num_qubits // 2)
        if could_lead and (shallower := reordered(circuit)) is not circuit:
            found.append(shallower)
            bound = min(bound, two_qubit_depth(shallower))
    return _best(found, "no other order has fewer layers")


def _relaid(options: Options, standings: Standings[QuantumCircuit]) -> QuantumCircuit | Declined:
    found, bound, seen = [], standings.best(), set[int]()
    for circuit in _ranked(standings):
        gates, wires = two_qubit_cost(circuit), circuit.num_qubits - circuit.num_ancillas
        could_lead = gates <= bound * (wires + options.num_clean_ancillas) // 2
        if could_lead and gates not in seen and len(found) < policy.CIRCUITS_LAID_OUT_AGAIN:
            seen.add(gates)
            if (other := relaid(circuit, options)) is not circuit:
                found.append(reordered(other))
                bound = min(bound, two_qubit_depth(found[-1]))
    return _best(found, "no circuit has a parity network that gains")

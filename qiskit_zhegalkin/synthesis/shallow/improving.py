"""Strategies that make the circuits already in hand shallower. They suit any kind of oracle."""

from __future__ import annotations

from functools import partial

from qiskit import QuantumCircuit

from ..choosing.pipeline import Declined, Standings, Strategy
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

"""Search for a small function's parity network so that more ancillas never cost more.

A search with another budget takes another path, and may end a gate or two worse by chance. On a
small function that is several percent. So the searches form a ladder: one with no ancilla, one with
one, and so on while they pay, and each again with the promise of clean outputs. Where the ladder
ends does not depend on the budget. A larger budget, or the promise, therefore only adds circuits.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from qiskit import QuantumCircuit

from .choosing import policy
from .cost import two_qubit_cost
from .methods import factored
from .request import Request


def best_rung(request: Request) -> QuantumCircuit | None:
    """Return the cheapest circuit of the rungs that the request allows, if any has one."""
    options = replace(request.options, num_dirty_ancillas=0, measure=False)
    circuits = (
        circuit
        for promise in sorted({False, options.clean_outputs})
        for circuit in _climb(replace(request, options=replace(options, clean_outputs=promise)))
    )
    return min(circuits, key=two_qubit_cost, default=None)


def _climb(request: Request) -> Iterator[QuantumCircuit]:
    fewest = math.inf
    for budget in range(request.options.num_clean_ancillas + 1):
        rung = replace(request, options=replace(request.options, num_clean_ancillas=budget))
        circuit = _search(rung)
        if circuit is not None and two_qubit_cost(circuit) < fewest:
            fewest = two_qubit_cost(circuit)
            yield circuit
        elif budget >= policy.RUNGS_WITHOUT_GAIN or fewest <= policy.GATES_WITHOUT_ANCILLAS:
            return


@lru_cache(maxsize=1024)
def _search(request: Request) -> QuantumCircuit | None:
    assert request.features.flat is not None
    return factored.search(request.features.flat, request.options, phase=request.phase)

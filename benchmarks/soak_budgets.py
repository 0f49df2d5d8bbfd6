"""The soak's check that more ancillas, or a promise, never cost more."""

import math

from qiskit_zhegalkin.synthesis.cost import t_cost, two_qubit_cost

TOLERANCE = 1.05
"""The chooser gives up 2% of the gates for depth, and the pebblings are not all built."""


def circuits_by_budget(oracle, budgets, promises=(False,), **settings):
    """Return the circuit for each budget and promise of clean outputs, or None if refused."""
    circuits = {}
    for budget in budgets:
        for clean in promises:
            promise = {"clean_outputs": True} if clean else {}
            try:
                circuit = oracle.synthesize(num_ancillas=budget, **settings, **promise)
            except ValueError as error:
                if "Too few ancillas" not in str(error):
                    raise
                circuit = None
            circuits[budget, clean] = circuit
    return circuits


def cliffs(oracle, circuits, metric="two_qubit", tolerance=TOLERANCE):
    """Describe each request that was refused or cost more, though another's circuit would do."""
    count = t_cost if metric == "t" else two_qubit_cost
    costs = {key: math.inf if each is None else count(each) for key, each in circuits.items()}
    used = {
        key: circuit.num_qubits - oracle.num_qubits
        for key, circuit in circuits.items()
        if circuit is not None
    }
    return [
        f"(ancillas, clean outputs) = {key} cost {costs[key]}, "
        f"but {other} cost {costs[other]} and used {used[other]}."
        for key in circuits
        for other in used
        if used[other] <= key[0] and other[1] <= key[1] and costs[key] > tolerance * costs[other]
    ]

"""Circuits for a cost layer, exp(−i·angle·Σ w·Z_parity), whose angle may be symbolic.

A cost layer is a parity network. Its CX gates depend only on which parities it has, so they are
found once, as a template, and serve every weight and every angle.
"""

from __future__ import annotations

from collections.abc import Mapping

from qiskit import QuantumCircuit
from qiskit.circuit import ParameterExpression

from .choosing import policy
from .options import Options
from .parity.flat.strategies import TemplateRequest, find_template
from .parity.flat.template import Wires


def synthesize(
    terms: Mapping[int, float],
    num_qubits: int,
    angle: float | ParameterExpression,
    options: Options,
) -> QuantumCircuit:
    """Return CX and Rz gates for exp(−i·angle·Σ w·Z_parity), given ``{parity: w}``.

    Parity 0 is the constant, which becomes the global phase. The circuit uses no ancillas, and is
    exact for every value of a symbolic angle.

    >>> triangle = {0b011: 1.0, 0b101: 1.0, 0b110: -0.5}
    >>> dict(synthesize(triangle, 3, 0.3, Options()).count_ops())
    {'cx': 5, 'rz': 3}
    """
    angles = {parity: 2 * weight * angle for parity, weight in terms.items() if parity and weight}
    budget = policy.LAYER_WORK[options.effort]
    request = TemplateRequest(
        tuple(sorted(angles)), num_qubits, Wires(), budget=budget, seed=options.seed
    )
    circuit = find_template(request).circuit(angles, num_qubits)
    if terms.get(0):
        circuit.global_phase = -terms[0] * angle
    return circuit

"""Global phases that survive OpenQASM and ``grover_operator``, which both drop the attribute."""

from __future__ import annotations

import math

from qiskit import QuantumCircuit

from .clifford_t import in_clifford_t
from .gate_list import eighths


def spell_global_phase(circuit: QuantumCircuit, *, clifford_t: bool = False) -> QuantumCircuit:
    """Return a copy whose global phase is in gates, if it has a qubit to put them on.

    With ``clifford_t`` the whole circuit is spelled in Clifford+T gates as far as it can be, and a
    phase that is a multiple of π/4 takes no T gate.
    """
    result = (in_clifford_t(circuit) if clifford_t else circuit).copy()
    if not result.num_qubits:
        return result
    phase, result.global_phase = result.global_phase, 0
    is_symbolic = bool(getattr(phase, "parameters", None))
    if clifford_t and (count := eighths(phase)) is not None:
        for _ in range(3 * (count % 2)):  # (HS)³ is exp(iπ/4).
            result.s(0)
            result.h(0)
        if quarters := count % 8 // 2:
            for _ in range(2):
                (result.s, result.z, result.sdg)[quarters - 1](0)
                result.x(0)
    elif is_symbolic or abs(phase := math.remainder(phase, 2 * math.pi)) > 1e-12:
        for _ in range(2):
            result.p(phase, 0)
            result.x(0)
    return result

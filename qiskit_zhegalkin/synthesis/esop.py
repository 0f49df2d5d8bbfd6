"""The ``esop`` method: a Toffoli network for a minimised XOR of cubes."""

from __future__ import annotations

from qiskit import QuantumCircuit

from ..algebra.esop import minimize
from ..algebra.function import BooleanFunction
from .controlled_gates import cover_circuit
from .options import Options


def definition(function: BooleanFunction, *, phase: bool = False) -> QuantumCircuit:
    """Build the plain circuit of multi-controlled gates, with negated controls where they help."""
    cover = minimize(function, effort=0)
    return cover_circuit(cover, function.num_inputs, function.num_outputs, phase=phase)


def synthesize(
    function: BooleanFunction, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the bit-flip oracle of ``function``, or its phase oracle if ``phase``."""
    cover = minimize(function, effort=options.effort, seed=options.seed)
    return cover_circuit(cover, function.num_inputs, function.num_outputs, phase=phase)

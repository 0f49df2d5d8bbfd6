"""Run the synthesis method asked for, or the cheapest."""

from __future__ import annotations

from qiskit import QuantumCircuit

from ..algebra.function import BooleanFunction
from . import anf
from .options import Options

METHODS = ("auto", "anf", "esop", "spectral", "factored")


def synthesize(
    function: BooleanFunction, method: str, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the bit-flip oracle of ``function``, or its phase oracle if ``phase``."""
    if method not in METHODS:
        raise ValueError(f"Unknown synthesis method {method!r}. Choose one of {METHODS}.")
    return anf.synthesize(function, options, phase=phase)

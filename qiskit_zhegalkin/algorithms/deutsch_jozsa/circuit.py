"""The Deutsch-Jozsa and Bernstein-Vazirani circuit."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import HGate

from ...algebra.limits import LimitError
from ...library.boolean_phase_oracle import BooleanPhaseOracle
from ...library.oracle_gate import OracleGate
from ...library.qudit_fourier import QuditFourierGate
from ...library.qudit_phase_oracle import QuditPhaseOracle
from ...logic.xag.function import quick_flat
from ..digits import uniform_digit
from ..parts import append_layer, checked_oracle, describe, empty_circuit

_MAX_COUNTED_ROWS = 1 << 22


def deutsch_jozsa_circuit(oracle: Gate) -> QuantumCircuit:
    """Return the measured circuit that tells a constant f from a balanced one in one query.

    It is the uniform superposition, the phase oracle and an inverse Fourier layer (H for bits), on
    the input qubits only; bit j of ``meas`` is qubit j. The outcome is all zeros if f is constant
    and never so if f is balanced, that is, takes each of its k values equally often. A function
    that is neither gets a warning. For f(x) = s·x + c the outcome is s, the hidden string of
    Bernstein and Vazirani.

    Args:
        oracle: A bit-flip or phase oracle of one output, Boolean or qudit, or Qiskit's
            ``PhaseOracleGate`` or ``BitFlipOracleGate``.

    >>> from qiskit_zhegalkin import BooleanOracle
    >>> dict(deutsch_jozsa_circuit(BooleanOracle.from_polynomial("x0 + x2")).count_ops())
    {'h': 6, 'measure': 3, 'boolean_phase_oracle': 1}
    """
    oracle = checked_oracle(oracle, "Deutsch-Jozsa")
    if oracle.num_outputs != 1:
        raise ValueError(
            f"Deutsch-Jozsa needs one output, but f has {oracle.num_outputs} outputs. "
            "Make an oracle of one of them."
        )
    if oracle.unspecified.dont_care is not None:
        warnings.warn(
            "f has don't-cares, and the answer depends on every row. It is for the values that the "
            "oracle settled on, which its truth_table shows. Give every row a value.",
            stacklevel=2,
        )
    degree = known_degree(oracle.function)
    promise = _promise(oracle.function, degree)
    if promise in ("neither", None):
        finding = "is neither constant nor balanced"
        if promise is None:
            finding = "is too wide to check, and may be neither constant nor balanced"
        warnings.warn(
            f"f {finding}. Deutsch-Jozsa's answer means nothing for such a function.", stacklevel=2
        )
    linear = degree is not None and degree <= 1
    experiment = describe(
        oracle,
        algorithm="deutsch-jozsa",
        promise=promise,
        linear=linear,
        ideal=1.0,
        guess=1 / oracle.k**oracle.num_inputs if linear else 0.5,
    )
    query, inverse_fourier = _phase_oracle_and_inverse_fourier(oracle)
    circuit = empty_circuit("deutsch_jozsa", query.num_qubits, experiment)
    append_layer(circuit, uniform_digit(oracle.k))
    circuit.append(query, circuit.qubits)
    append_layer(circuit, inverse_fourier)
    circuit.measure(circuit.qubits, circuit.clbits)
    return circuit


def _phase_oracle_and_inverse_fourier(oracle: OracleGate) -> tuple[OracleGate, Gate]:
    if oracle.k == 2:
        return BooleanPhaseOracle(oracle.function, label=oracle.label), HGate()
    # No amplitude is on unused codes, so their phases are free.
    query = QuditPhaseOracle(oracle.function, unused_codes="free", label=oracle.label)
    return query, QuditFourierGate(oracle.k).inverse()


def known_degree(function: Any) -> int | None:
    """Return the degree of the only output, or None if its polynomial is too long to find."""
    if function.k == 2 and (function := quick_flat(function)) is None:
        return None
    try:
        return function.polynomials()[0].degree
    except LimitError:
        return None


def _promise(function: Any, degree: int | None) -> str | None:
    """Return "constant", "balanced" or "neither", or None if f is too wide to tell."""
    if degree is not None and degree <= 1:
        return "balanced" if degree == 1 else "constant"
    size = function.k**function.num_inputs
    if function.k == 2:
        ones = function.count_ones()
        if ones is None:
            return None
        tally = [ones, size - ones]
    elif size <= _MAX_COUNTED_ROWS:
        tally = np.bincount(function.table().digits.ravel(), minlength=function.k).tolist()
    else:
        return None
    if max(tally) == size:
        return "constant"
    return "balanced" if min(tally) == max(tally) else "neither"

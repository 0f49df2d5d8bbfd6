"""The circuit of an uncontrolled shift."""

from __future__ import annotations

import math

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterExpression

from ...algebra.radix import digit_width
from ...algebra.walsh import walsh_sums
from .eigenbasis import eigenbasis
from .rotations import parity_walk


def shift_circuit(k: int, amount: float | ParameterExpression) -> QuantumCircuit:
    """Return the circuit of ``ShiftGate(k, amount)``, with no global phase attribute."""
    width = digit_width(k)
    circuit = QuantumCircuit(width)
    if not isinstance(amount, ParameterExpression):
        amount %= k
    if amount == 0:
        return circuit
    if k == 2:
        circuit.h(0)
        circuit.p(math.pi * amount, 0)
        circuit.h(0)
    elif k == 3 and amount in (1, 2):
        # Shifting a trit is affine in its two bits.
        first, second = (0, 1) if amount == 1 else (1, 0)
        circuit.cx(second, first)
        circuit.cx(first, second)
        circuit.x(first)
    else:
        basis, labels = eigenbasis(k)
        frequencies = (np.array(labels) + k // 2) % k - k // 2
        unit = -4 * math.pi / (k * len(frequencies))
        angles = {
            mask: amount * unit * int(c) for mask, c in enumerate(walsh_sums(frequencies)) if c
        }
        circuit.compose(basis, inplace=True)
        parity_walk(circuit, angles)
        circuit.compose(basis.inverse(), inplace=True)
    return circuit

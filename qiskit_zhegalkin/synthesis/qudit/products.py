"""Multiply one digit in place by a product of powers of others, in a linear number of gates."""

from __future__ import annotations

import math

import numpy as np
from qiskit import QuantumCircuit

from ...algebra.bits import scatter
from ...algebra.prime_transform import generator_powers
from ...algebra.radix import digit_width
from ...algebra.terms import Monomial
from ...algebra.walsh import walsh_sums
from .builder import Builder
from .eigenbasis import eigenvector_rows
from .spectrum import digit_qubits
from .unitaries import unitary_circuit


def multiplication(builder: Builder, digit: int, factors: Monomial) -> QuantumCircuit:
    """Return a circuit that multiplies ``digit`` by those ``factors`` that are valid and not 0.

    Multiplying by g^a, for a generator g, is diagonal in a basis of its own, and there the
    logarithms of the factors simply add. There are relative phases, so the caller must undo it.
    """
    k = builder.k
    size, qubits = 1 << digit_width(k), digit_qubits([digit], k)
    cycle = generator_powers(k).tolist()
    labels, logarithms = np.zeros((2, size), np.int64)
    labels[: k - 1] = logarithms[cycle] = np.arange(k - 1)
    angles: dict[int, float] = {}
    for variable, exponent in factors:
        turns = walsh_sums(np.outer(labels, logarithms) * exponent % (k - 1)) / (size**2 * (k - 1))
        pair = digit_qubits([variable], k) + qubits
        for mask in np.flatnonzero(turns[size:]) + size:
            key = scatter(int(mask), pair)
            angles[key] = angles.get(key, 0) - 4 * math.pi * turns[mask]
    basis = QuantumCircuit(builder.circuit.num_qubits)
    basis.compose(unitary_circuit(eigenvector_rows(cycle, labels.tolist())), qubits, inplace=True)
    return basis.compose(builder.diagonal(angles, uses=2)).compose(basis.inverse())


def as_one_power(monomial: Monomial, k: int) -> tuple[int, int, Monomial] | None:
    """Write a product of non-zero digits as (x_j·rest)^e, and return j, e and the rest, if it can.

    >>> as_one_power(((0, 2), (1, 3)), 5)
    (1, 3, ((0, 2),))
    """
    for variable, exponent in monomial:
        roots = {root * exponent % (k - 1): root for root in range(k - 1)}
        if all(e % (k - 1) in roots for _, e in monomial):
            rest = tuple((j, roots[e % (k - 1)]) for j, e in monomial if j != variable)
            return variable, exponent, rest
    return None

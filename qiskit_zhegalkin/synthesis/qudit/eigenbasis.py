"""Changes of basis on one digit that make the shift y → y + 1 mod k diagonal.

Any order and any phases of the eigenvectors will do, which leaves circuits much shorter than the
Fourier transform's, and lets the eigenvalues be placed where their spectrum is sparse.
Up to k = 31 they are stored in ``eigenbases.json``, which ``benchmarks/find_eigenbases.py`` writes.
"""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from ...algebra.bits import set_bits
from ...algebra.limits import check_limit
from ...algebra.radix import digit_width
from .unitaries import unitary_circuit

MAX_CIRCUIT_K = 127
"""The k of a gate's circuit. One change of basis takes about k² two-qubit gates."""


class Eigenbasis(NamedTuple):
    """After ``circuit``, the shift multiplies the state z by ω^labels[z].

    The circuit is shared, and must not be changed.
    """

    circuit: QuantumCircuit
    labels: tuple[int, ...]

    @property
    def pivots(self) -> list[int]:
        """The fewest qubits that, flipped together, negate every label."""
        labels = self.labels
        for mask in sorted(range(len(labels)), key=lambda mask: (mask.bit_count(), -mask)):
            if all(label == -labels[z ^ mask] for z, label in enumerate(labels)):
                return list(set_bits(mask))
        raise AssertionError("Every eigenbasis is built with opposite labels in pairs.")


def check_circuit_k(k: int) -> None:
    """Refuse a k that is too large for a circuit."""
    advice = "Polynomials, evaluate and block_matrix work for larger k."
    check_limit("values for a digit in a circuit (k)", k, MAX_CIRCUIT_K, advice)


@cache
def _stored() -> dict[str, Any]:
    return json.loads(resources.files(__package__).joinpath("eigenbases.json").read_text("utf-8"))


@cache
def eigenbasis(k: int, *, free: bool = False) -> Eigenbasis:
    """Return the basis for an odd prime. If ``free``, unused codes may have any label."""
    check_circuit_k(k)
    width = digit_width(k)
    entry = _stored().get(f"{k} free" if free else str(k)) or _stored().get(str(k))
    if entry:
        return Eigenbasis(_stored_circuit(width, entry), tuple(entry["labels"]))
    odd = range(1, 1 << width, 2)
    frequencies = [sign * m if m < k else 0 for sign in (1, -1) for m in odd]
    circuit = unitary_circuit(eigenvector_rows(range(k), frequencies))
    return Eigenbasis(circuit, (*odd, *(-m for m in odd)) if free else tuple(frequencies))


def _stored_circuit(width: int, entry: dict[str, Any]) -> QuantumCircuit:
    """Build rotations on every qubit and then, for each pair, CZ and rotations on both qubits."""
    circuit = QuantumCircuit(width)
    angles = iter(entry["angles"])
    for step, qubits in enumerate([range(width), *entry["pairs"]]):
        if step:
            circuit.cz(*qubits)
        for qubit in qubits:
            for axis in entry["axes"]:
                if angle := next(angles):
                    (circuit.ry if axis == "y" else circuit.rx)(angle, qubit)
    if entry["axes"] == "y":
        # Real gates only get as far as rotations of the top qubit about Y.
        circuit.rx(math.pi / 2, width - 1)
    return circuit


def eigenvector_rows(cycle: Sequence[int], labels: Sequence[int]) -> NDArray[np.complex128]:
    """Return the unitary after which stepping along ``cycle`` multiplies z by a root of unity.

    The root is exp(2πi·labels[z]/len(cycle)). Each non-zero label must appear once.
    """
    size, length = len(labels), len(cycle)
    fixed = [code for code in range(size) if code not in cycle]
    zeros = [row for row, label in enumerate(labels) if label % length == 0]
    matrix = np.zeros((size, size), complex)
    steps = np.outer(labels, np.arange(length))
    matrix[:, list(cycle)] = np.exp(2j * np.pi * steps / length) / math.sqrt(length)
    matrix[zeros[1:]] = np.eye(size)[fixed]
    return matrix

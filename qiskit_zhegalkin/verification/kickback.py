"""A basis for the output digits that makes the oracle, and most parts of its circuits, diagonal."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import HGate
from qiskit.quantum_info import Operator

from ..algebra.limits import LimitError, check_limit
from ..synthesis.qudit.eigenbasis import eigenbasis
from .program import Amplitudes

MAX_K = 31
"""Values of an output digit."""


class OutputBasis(NamedTuple):
    """A shift by f multiplies column z of ``vectors`` by ω^(labels[z]·f)."""

    vectors: Amplitudes
    labels: tuple[int, ...]


@cache
def output_basis(k: int, used_codes_only: bool) -> OutputBasis:
    """Return |±⟩ for bits, and for other digits the eigenvectors that synthesis works in.

    Those keep its circuits unentangled. They are checked here, and not taken on trust. With
    ``used_codes_only`` the labels also say what happens to unused codes, which is more than is due.
    """
    if k == 2:
        return OutputBasis(HGate().to_matrix(), (0, 1))
    check_limit("values of a digit", k, MAX_K)
    circuit, labels = eigenbasis(k, free=used_codes_only)
    vectors = Operator(circuit).data.conj().T
    shift = np.eye(len(vectors))
    shift[:k, :k] = np.roll(np.eye(k), 1, axis=0)
    implied = vectors * np.exp(2j * np.pi * np.array(labels) / k) @ vectors.conj().T
    if np.abs(implied - shift)[:, : k if used_codes_only else None].max() > 1e-9:
        raise LimitError("The basis does not make the shift diagonal.")
    return OutputBasis(vectors, labels)

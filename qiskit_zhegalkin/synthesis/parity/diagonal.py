"""Circuits for any diagonal unitary, by a searched parity network."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray
from qiskit import QuantumCircuit

from ...algebra.bits import gather, set_bits
from ...algebra.walsh import walsh_coefficients
from ..options import Options
from .effort import network_budget, planning_budget
from .network import Network
from .networks.search import shortest_network
from .networks.site import Site
from .plan import Plan, Terms, add_terms, fold_paulis
from .planning.factoring import factored_plans


def parity_terms(phases: ArrayLike) -> dict[int, float]:
    """Return the terms, as :func:`synthesize_parities` takes them, of diag(exp(i·phases))."""
    phases = np.asarray(phases, float)
    angles = -2 * walsh_coefficients(phases)
    angles[0] = phases[0]
    return {int(p): float(angles[p]) for p in np.flatnonzero(np.abs(angles) > 1e-11)}


def unwrapped(phases: ArrayLike) -> NDArray[np.float64]:
    """Add multiples of 2π to ``phases``, so that they are a polynomial of low degree if any are.

    Phases that were cut to (−π, π] have a dense spectrum, however few terms they came from. Their
    coefficients as a polynomial in the bits change only by multiples of 2π, which are taken off.

    >>> unwrapped([0, 2, 2, 4 - 2 * math.pi]).round(9).tolist()
    [0.0, 2.0, 2.0, 4.0]
    """
    values = np.array(phases, float)
    halves = [values.reshape(-1, 2, 1 << bit) for bit in range(len(values).bit_length() - 1)]
    for view in halves:
        view[:, 1] -= view[:, 0]
    values[:] = -2 * math.pi * np.rint(values / (2 * math.pi))
    for view in halves:
        view[:, 1] += view[:, 0]
    return np.asarray(phases + values)


def diagonal_network(
    terms: Mapping[int, float], num_qubits: int, options: Options, site: Site | None = None
) -> Network:
    """Return a network for the diagonal that :func:`synthesize_parities` describes."""
    rotations: Terms = {}
    for parity, angle in terms.items():
        half = angle / (2 * math.pi)
        add_terms(rotations, [(0, half), (parity, -half if parity else half)])
    plans = [Plan(fold_paulis(rotations))]
    if options.effort > 1:
        rng = random.Random(options.seed)
        work = planning_budget(options, len(rotations), num_qubits) // 4
        plans += factored_plans([rotations], num_qubits, 0, site is not None, work, rng)[0]
    budget = network_budget(options, plans, on_device=site is not None)
    found = shortest_network(plans, num_qubits, budget, options.seed, site)
    assert found is not None, "a plan without Toffoli gates always has a Gray network"
    return found[1]


def synthesize_parities(
    terms: Mapping[int, float], num_qubits: int, options: Options
) -> QuantumCircuit:
    """Return a circuit for |x⟩ → exp(i·Σ angle·parity(mask & x)) |x⟩, given ``{mask: angle}``.

    Mask 0 holds the global phase.
    """
    used = sorted({qubit for mask in terms for qubit in set_bits(mask)})
    if used != list(range(len(used))):
        terms = {gather(mask, used): angle for mask, angle in terms.items()}
    circuit = QuantumCircuit(num_qubits)
    diagonal_network(terms, len(used), options).append_to(circuit, used)
    return circuit

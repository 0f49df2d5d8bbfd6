"""Runs a program on whole state vectors, in Aer, which is imported only when it is needed."""

from __future__ import annotations

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import MCPhaseGate, MCXGate, UnitaryGate

from ..algebra.limits import LimitError, check_limit
from .claim import Claim
from .comparison import Finding, Observation
from .program import Amplitudes, Program
from .steps import fused_steps

MAX_AMPLITUDES = 1 << 26
"""Amplitudes of one simulation. Each copy of them takes 1 GB."""


def unitary_size(program: Program, claim: Claim) -> int:
    """Return how many amplitudes :func:`check_unitary` simulates."""
    return 1 << program.num_wires + (claim.num_states - 1).bit_length()


def check_unitary(program: Program, claim: Claim, atol: float) -> Finding | None:
    """Compare every column of the unitary that the claim covers."""
    _check_size(unitary_size(program, claim))
    rows = np.arange(claim.num_states)
    return _compare(program, claim, rows, np.ones(len(rows), complex), atol)


def check_random_state(program: Program, claim: Claim, atol: float, seed: int) -> Finding | None:
    """Compare the result of one superposition of all states, each with a random phase."""
    _check_size(1 << program.num_wires)
    weights = np.exp(2j * np.pi * np.random.default_rng(seed).random(claim.num_states))
    return _compare(program, claim, np.zeros(claim.num_states, int), weights, atol)


def observe(program: Program, state: int) -> Observation:
    """Run one basis state."""
    _check_size(1 << program.num_wires)
    vectors = np.zeros((1, 1 << program.num_wires), complex)
    vectors[0, state] = 1
    result = _evolve(program, vectors)[0]
    main = int(np.abs(result).argmax())
    amplitude, result[main] = complex(result[main]), 0
    return Observation(main, amplitude, float(np.linalg.norm(result)))


def _check_size(amplitudes: int) -> None:
    check_limit("amplitudes to simulate", amplitudes, MAX_AMPLITUDES)


def _compare(
    program: Program, claim: Claim, rows: np.ndarray, weights: Amplitudes, atol: float
) -> Finding | None:
    """Put state i of the claim into vector ``rows[i]`` with ``weights[i]``, and run them all."""
    states = claim.state(np.arange(claim.num_states))
    images, amplitudes = claim.images(states)
    vectors = np.zeros((1 << int(rows[-1]).bit_length(), 1 << program.num_wires), complex)
    vectors[rows, states] = weights
    vectors = _evolve(program, vectors)
    ratios = vectors[rows, images] / (weights * amplitudes)
    vectors[rows, images] = 0
    leak, errors = np.abs(vectors).max(), np.abs(ratios - 1)
    if max(leak, errors.max()) <= atol:
        return None
    # In a unitary, an image with the wrong amplitude means that its own state is mishandled. A
    # small leak hardly moves the phase, so the greatest loss of magnitude is a suspect too.
    suspects = states[[np.argmax(errors >= errors.max() * (1 - 1e-9)), np.abs(ratios).argmin()]]
    return Finding(suspects.tolist(), max(leak, np.abs(ratios - ratios[0]).max()) <= atol)


def _evolve(program: Program, vectors: Amplitudes) -> Amplitudes:
    """Run each row of ``vectors``. Idle qubits number the rows, so that one run does them all."""
    from qiskit_aer import AerSimulator
    from qiskit_aer.library import SaveStatevector, SetStatevector

    norm = np.linalg.norm(vectors)
    vectors /= norm
    circuit = QuantumCircuit(vectors.size.bit_length() - 1)
    circuit.append(SetStatevector(vectors.ravel()), circuit.qubits)
    for step in fused_steps(program):
        if not step.controls:
            gate = UnitaryGate(step.matrix, check_input=False, num_qubits=len(step.targets))
        elif step.is_not:
            gate = MCXGate(len(step.controls))
        else:
            gate = MCPhaseGate(float(np.angle(step.matrix[1, 1])), len(step.controls))
        circuit.append(gate, step.controls + step.targets, copy=False)
    circuit.append(SaveStatevector(circuit.num_qubits), circuit.qubits)
    result = AerSimulator(method="statevector", zero_threshold=0.0).run(circuit, shots=1).result()
    if not result.success:
        raise LimitError(f"Aer could not simulate {circuit.num_qubits} qubits: {result.status}")
    evolved = np.asarray(result.get_statevector()).reshape(vectors.shape)
    return evolved * (norm * np.exp(1j * program.global_phase))

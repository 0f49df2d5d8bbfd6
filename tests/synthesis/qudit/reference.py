"""A slow, obvious model of a qudit oracle, and a check of circuits against it."""

from collections import defaultdict

import numpy as np
from qiskit.quantum_info import Statevector

from qiskit_zhegalkin.algebra.bits import gather, scatter


def act(state, value_at, k, num_inputs, num_outputs, *, phase):
    """Return the image and phase of a basis state, and whether all its codes are in use."""
    width = (k - 1).bit_length()
    num_digits = num_inputs + (0 if phase else num_outputs)
    codes = [state >> width * j & (1 << width) - 1 for j in range(num_digits)]
    valid = all(code < k for code in codes)
    if any(code >= k for code in codes[:num_inputs]):
        return state, 1, valid
    value = value_at(sum(code * k**j for j, code in enumerate(codes[:num_inputs])))
    if phase:
        return state, np.exp(2j * np.pi * value / k), valid
    for j in range(num_inputs, num_digits):
        if codes[j] < k:
            codes[j] = (codes[j] + value // k ** (j - num_inputs)) % k
    return sum(code << width * j for j, code in enumerate(codes)), 1, valid


def assert_implements(circuit, oracle, value_at=None, *, clean_outputs=False, num_clean=None):
    """Run a random superposition of every state that the oracle makes a promise about.

    Ancillas after the first ``num_clean`` start in a random state.
    """
    size, generator = 1 << oracle.num_qubits, np.random.default_rng(1)
    shape = oracle.k, oracle.num_inputs, oracle.num_outputs
    start, expected = np.zeros((2, size), complex)
    for state in range(1 << oracle.num_inputs * oracle.qubits_per_digit if clean_outputs else size):
        image, phase, valid = act(state, value_at or oracle.evaluate, *shape, phase=oracle.is_phase)
        if valid or oracle.unused_codes == "keep":
            start[state] = generator.normal() + 1j * generator.normal()
            expected[image] = phase * start[state]
    ancillas = generator.normal(size=(1 << circuit.num_qubits) // size)
    clean = len(ancillas) - 1 if num_clean is None else (1 << num_clean) - 1
    ancillas[np.arange(len(ancillas)) & clean != 0] = 0
    result = Statevector(np.kron(ancillas, start)).evolve(circuit).data
    np.testing.assert_allclose(result, np.kron(ancillas, expected), atol=1e-9)


def assert_maps_states(circuit, oracle, states):
    """Follow basis states through a wide circuit of small gates, keeping non-zero amplitudes."""
    shape = oracle.k, oracle.num_inputs, oracle.num_outputs
    gates = [
        (item.operation.to_matrix(), [circuit.find_bit(qubit).index for qubit in item.qubits])
        for item in circuit.data
    ]
    for start in states:
        amplitudes = {start: np.exp(1j * circuit.global_phase)}
        for matrix, qubits in gates:
            following = defaultdict(complex)
            for state, amplitude in amplitudes.items():
                column = gather(state, qubits)
                for row in np.flatnonzero(matrix[:, column]).tolist():
                    image = state ^ scatter(row ^ column, qubits)
                    following[image] += matrix[row, column] * amplitude
            amplitudes = {state: a for state, a in following.items() if abs(a) > 1e-10}
        image, phase, _ = act(start, oracle.evaluate, *shape, phase=oracle.is_phase)
        assert abs(amplitudes.get(image, 0) - phase) < 1e-8

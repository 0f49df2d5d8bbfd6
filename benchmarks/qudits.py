"""Count the CZ gates of qudit oracles beside Fourier gates around Qiskit's DiagonalGate.

    python benchmarks/qudits.py

Every circuit is transpiled all-to-all at optimization level 2, and checked on a random state.
Qiskit's route gets a loose tolerance, because its synthesis of 5-qubit unitaries is approximate.
"""

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import DiagonalGate, UnitaryGate
from qiskit.quantum_info import Statevector

from qiskit_zhegalkin import QuditFourierGate, QuditOracle


def tables():
    """Yield the paper's three examples, then random functions."""
    yield "paper, 2 inputs", 3, [0, 0, 2, 0, 1, 0, 2, 0, 0]
    yield "paper, 1 input", 5, [0, 2, 1, 0, 2]
    yield "paper, 2 inputs", 5, [{3: 2, 11: 4}.get(row, 0) for row in range(25)]
    sizes = [(3, 3), (3, 4), (5, 2), (7, 2), *((k, 1) for k in (7, 11, 13, 17, 19, 23, 29))]
    for k, n in sizes:
        name = f"random, {n} input{'s' * (n > 1)}"
        yield name, k, np.random.default_rng(0).integers(k, size=k**n)


def on_codes(table, oracle):
    """Return f as an array with one axis for each input's qubits, and 0 at unused codes."""
    values = np.reshape(table, (oracle.k,) * oracle.num_inputs)
    return np.pad(values, (0, (1 << oracle.qubits_per_digit) - oracle.k))


def qiskit_circuit(table, oracle):
    k, width = oracle.k, oracle.qubits_per_digit
    frequencies = np.pad(np.arange(k), (0, (1 << width) - k))
    phases = np.exp(2j * np.pi * (np.outer(frequencies, on_codes(table, oracle)) % k) / k)
    fourier = UnitaryGate(QuditFourierGate(k).to_matrix())
    circuit = QuantumCircuit(oracle.num_qubits)
    circuit.append(fourier, circuit.qubits[-width:])
    circuit.append(DiagonalGate(phases.ravel()), circuit.qubits)
    circuit.append(fourier.inverse(), circuit.qubits[-width:])
    return circuit


def checked_count(circuit, table, oracle, tolerance=1e-7):
    compiled = transpile(
        circuit,
        basis_gates=["cz", "rz", "sx", "x"],
        optimization_level=2,
        qubits_initially_zero=False,
        seed_transpiler=0,
    )
    values = on_codes(table, oracle).ravel()
    start = np.random.default_rng(0).normal(size=(1 << oracle.qubits_per_digit, len(values)))
    if oracle.unused_codes == "free":
        start[oracle.k :] = start[:, on_codes(np.ones(len(table)), oracle).ravel() == 0] = 0
    expected = start.copy()
    for x, value in enumerate(values):
        expected[: oracle.k, x] = np.roll(start[: oracle.k, x], value)
    result = Statevector(start.ravel()).evolve(compiled).data
    np.testing.assert_allclose(result, expected.ravel(), atol=tolerance)
    return compiled.count_ops().get("cz", 0)


if __name__ == "__main__":
    print("| k | Function | Qiskit | Ours | Ours, unused codes free |\n|---|---|---|---|---|")
    for name, k, table in tables():
        exact, free = (
            QuditOracle.from_truth_table(table, k=k, unused_codes=codes)
            for codes in ("keep", "free")
        )
        counts = [checked_count(qiskit_circuit(table, exact), table, exact, tolerance=1e-2)]
        counts += [checked_count(oracle.synthesize(), table, oracle) for oracle in (exact, free)]
        print(f"| {k} | {name} | {' | '.join(map(str, counts))} |", flush=True)

"""Grover's search under a fake device's noise: our route beside Qiskit's.

    python benchmarks/grover.py [--backend fake_kingston] [--shots 4000] [--small]

Qiskit's route is ``PhaseOracleGate``, ``grover_operator`` and the preset pass manager. Ours is
``grover_circuit`` and ``generate_oracle_pass_manager``. Both get the same rounds, optimisation
level and seed. The exit status is 1 if ours misses a goal on fake_kingston.
"""

import argparse
import sys
import time

from qiskit import QuantumCircuit
from qiskit.circuit.library import PhaseOracleGate, grover_operator
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_aer import AerSimulator

from qiskit_zhegalkin import BooleanOracle, generate_oracle_pass_manager, grover_circuit
from qiskit_zhegalkin.runtime.backends import resolve_backend

# Marked states, bits, and our goals: at most so many two-qubit gates, at least this success.
CASES = [
    ([22], 5, 260, 0.55),
    ([3, 12, 26], 5, 160, 0.68),
    ([5, 18, 39, 60], 6, 480, 0.38),
]
SMALL_CASES = [([5], 3, None, None)]


def qiskit_circuit(marked, num_bits, rounds):
    names = [f"x{j}" for j in range(num_bits)]
    rows = (
        " & ".join(name if state >> j & 1 else f"~{name}" for j, name in enumerate(names))
        for state in marked
    )
    oracle = PhaseOracleGate(" | ".join(f"({row})" for row in rows), var_order=names)
    circuit = QuantumCircuit(num_bits)
    circuit.h(range(num_bits))
    for _ in range(rounds):
        circuit.compose(grover_operator(oracle), inplace=True)
    circuit.measure_all()
    return circuit


def measure(circuit, manager, simulator, marked, args):
    """Return the two-qubit gates, the share of shots on marked states, and seconds to compile."""
    start = time.process_time()
    isa = manager.run(circuit)
    seconds = time.process_time() - start
    gates = isa.size(lambda step: len(step.qubits) == 2 and not step.is_directive())
    counts = simulator.run(isa, shots=args.shots, seed_simulator=args.seed).result().get_counts()
    return gates, sum(n for key, n in counts.items() if int(key, 2) in marked) / args.shots, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--backend", default="fake_kingston", help="the name of a fake")
    parser.add_argument("--shots", type=int, default=4000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--optimization-level", type=int, default=3)
    parser.add_argument("--small", action="store_true", help="one three-bit search instead")
    parser.add_argument("--ours-only", action="store_true", help="leave out Qiskit's route")
    args = parser.parse_args()
    if not args.backend.lower().startswith("fake"):
        parser.error("--backend must be a fake, such as fake_kingston")

    backend = resolve_backend(args.backend)
    simulator = AerSimulator.from_backend(backend)
    options = {"optimization_level": args.optimization_level, "seed_transpiler": args.seed}
    print(f"{backend.name}, {args.shots} shots, {options}\n")
    print("| Marked states | Rounds | Qiskit: gates, success | Ours: gates, success | Goal |")
    print("|---|---|---|---|---|")
    missed = False
    for marked, num_bits, most_gates, least_success in SMALL_CASES if args.small else CASES:
        circuit = grover_circuit(BooleanOracle.from_marked_states(marked, num_inputs=num_bits))
        rounds = circuit.metadata["zhegalkin"]["iterations"]
        theirs = goal = ""
        if not args.ours_only:
            manager = generate_preset_pass_manager(backend=backend, **options)
            reference = qiskit_circuit(marked, num_bits, rounds)
            theirs = "{}, {:.3f} ({:.1f} s)".format(
                *measure(reference, manager, simulator, marked, args)
            )
        manager = generate_oracle_pass_manager(backend, **options)
        gates, success, seconds = measure(circuit, manager, simulator, marked, args)
        if most_gates is not None and backend.name == "fake_kingston":
            met = gates <= most_gates and success >= least_success
            missed |= not met
            goal = f"{most_gates}, {least_success}: {'met' if met else 'missed'}"
        states = f"{', '.join(map(str, marked))} of {num_bits} bits"
        ours = f"{gates}, {success:.3f} ({seconds:.1f} s)"
        print(f"| {states} | {rounds} | {theirs} | {ours} | {goal} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

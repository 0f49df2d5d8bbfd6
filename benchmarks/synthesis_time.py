"""Time from a random table to a circuit, and how it grows.

    python benchmarks/synthesis_time.py

Times are wall-clock seconds, so Qiskit's threads count in its favour. Every run has a table of
its own, since circuits are cached.
"""

import random
import time
from statistics import median

from families import Case
from peers import oracle_gates
from qiskit import QuantumCircuit, transpile
from qiskit_ibm_runtime.fake_provider import FakeKingston

from qiskit_zhegalkin import BooleanOracle, generate_oracle_pass_manager

RUNS = 3
BACKEND = FakeKingston()
OPTIONS = {"qubits_initially_zero": False, "seed_transpiler": 1}


def our_gate(table):
    oracle = BooleanOracle.from_truth_table(table)
    return QuantumCircuit(oracle.num_qubits).compose(oracle)


def by_qiskit(table):
    circuit = oracle_gates(Case("random", 8, 1, table), [table])
    return transpile(circuit, BACKEND, **OPTIONS)


def by_plugin(table):
    return transpile(our_gate(table), BACKEND, **OPTIONS)


def by_pass_manager(table):
    return generate_oracle_pass_manager(BACKEND, **OPTIONS).run(our_gate(table))


def all_to_all(table):
    return BooleanOracle.from_truth_table(table).synthesize()


def report(name, build, num_inputs, rng):
    times, counts = [], []
    for _ in range(RUNS):
        table = [rng.getrandbits(1) for _ in range(1 << num_inputs)]
        began = time.perf_counter()
        circuit = build(table)
        times.append(time.perf_counter() - began)
        counts.append(circuit.num_nonlocal_gates())
    print(f"{name:44}{num_inputs:7}{median(times):8.2f}{median(counts):10}", flush=True)
    return median(times)


def main():
    rng = random.Random(0)
    by_plugin([0, 1])  # Loads the backend's target and Qiskit's plugins.
    print(f"{'median of ' + str(RUNS):44}{'inputs':>7}{'s':>8}{'gates':>10}")
    report("BitFlipOracleGate and transpile", by_qiskit, 8, rng)
    report("BooleanOracle and transpile", by_plugin, 8, rng)
    report("BooleanOracle and the oracle pass manager", by_pass_manager, 8, rng)
    small, large = (report("synthesize", all_to_all, n, rng) for n in (13, 17))
    print(f"Sixteen times the rows take {large / small:.1f} times as long")


if __name__ == "__main__":
    main()

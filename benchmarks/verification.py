"""Time ``verify`` on oracles from small to wide, each as a transpiled circuit in device gates.

Then time the self-check, as a share of synthesis at the default level.
"""

import random
import sys
import time
from contextlib import ExitStack
from unittest import mock

from qiskit import transpile

from qiskit_zhegalkin import BooleanOracle, QuditOracle, verify
from qiskit_zhegalkin.synthesis import self_check


def cases():
    """Yield a name, an oracle, and the ancillas that its circuit may use."""
    rng = random.Random(0)
    yield "5-bit counter", BooleanOracle.from_function(int.bit_count, 5, 3), 0
    yield "8-bit comparator", BooleanOracle.from_function(lambda x: x >> 8 > x & 255, 16), 2
    marked = BooleanOracle.from_marked_states([rng.getrandbits(100)], num_inputs=100)
    yield "marked state of 100 bits", marked, 1
    terms = ("*".join(f"x{j}" for j in rng.sample(range(100), 3)) for _ in range(100))
    yield "100 cubic terms in 100 bits", BooleanOracle.from_polynomial(" + ".join(terms)), 0
    total = " + ".join(f"x{j}" for j in range(20))
    yield "sum of 20 trits", QuditOracle.from_polynomial(total, k=3), 0
    clauses = (
        " | ".join(f"{'~' * rng.getrandbits(1)}x{j}" for j in rng.sample(range(60), 3))
        for _ in range(200)
    )
    yield "3-SAT of 200 clauses", BooleanOracle.from_expression(f"({') & ('.join(clauses)})"), 400
    product = BooleanOracle.from_expression("a * b == 9_000_000", registers={"a": 12, "b": 12})
    yield "product of 12 by 12 bits", product, 300


def self_check_share(oracle, num_ancillas):
    """Synthesise, and return the circuit and the check's CPU time over that of the rest."""
    check, spent = self_check.check, []

    def timed(*arguments, **keywords):
        start = time.process_time()
        verdict = check(*arguments, **keywords)
        spent.append(time.process_time() - start)
        return verdict

    start = time.process_time()
    with ExitStack() as stack:
        for module in list(sys.modules.values()):
            if (
                module.__name__.startswith("qiskit_zhegalkin")
                and vars(module).get("check") is check
            ):
                stack.enter_context(mock.patch.object(module, "check", timed))
        circuit = oracle.synthesize(num_ancillas=num_ancillas)
    return circuit, sum(spent) / (time.process_time() - start - sum(spent))


def main():
    verify(BooleanOracle.from_truth_table("01"))  # Loads Aer.
    print(
        f"{'oracle':28} {'qubits':>6} {'CZ':>6} {'check':14} {'verdict':9} {'CPU s':>5} self-check"
    )
    for name, oracle, num_ancillas in cases():
        circuit, share = self_check_share(oracle, num_ancillas)
        circuit = transpile(
            circuit,
            basis_gates=["cz", "rz", "sx", "x"],
            qubits_initially_zero=False,
            seed_transpiler=0,
        )
        start = time.process_time()
        result = verify(oracle, circuit)
        seconds = time.process_time() - start
        verdict = "WRONG" if not result else "proof" if result.is_proof else "evidence"
        print(
            f"{name:28} {result.num_active_qubits:6} {circuit.count_ops()['cz']:6} "
            f"{result.check:14} {verdict:9} {seconds:5.2f} {share:10.1%}",
            flush=True,
        )


if __name__ == "__main__":
    main()

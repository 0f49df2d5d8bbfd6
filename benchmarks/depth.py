"""Two-qubit depth by default and with ``metric="depth"``, for every kind of oracle.

    python benchmarks/depth.py

Depth and gates are Qiskit's counts in CX and U gates. Every circuit has passed the self-check of
synthesis. Times are CPU seconds for ``metric="depth"``, which builds the default's circuit too.
"""

import random
from functools import partial

from qiskit import transpile
from qiskit.synthesis import synth_mcx_2_clean_kg24
from timing import least_time

from qiskit_zhegalkin import BooleanOracle, CostOracle, PermutationOracle, QuditOracle


def stated(text, **registers):
    return BooleanOracle.from_expression(text, registers=registers)


def problems():
    """Yield a name, an oracle and its budgets of ancillas."""
    rng = random.Random(0)
    clauses = [[(j, rng.getrandbits(1)) for j in rng.sample(range(25), 3)] for _ in range(80)]
    edges = rng.sample([(a, b) for b in range(30) for a in range(b)], 60)
    discs = "(x - 20)**2 + (y - 25)**2 < 60 or (x - 45)**2 + (y - 40)**2 < 50"
    yield "AND of 100", stated(f"x == {2**100 - 1}", x=100), (2, 99)
    yield "a < b, 48 bits", stated("a < b", a=48, b=48), (1, 96)
    yield "a + b, 48 bits", stated("a + b", a=48, b=48), (1, 96)
    yield "a * b, 8 bits", stated("a * b", a=8, b=8), (300,)
    sat = f"all(any(x[j] == s for j, s in clause) for clause in {clauses})"
    yield "3-SAT, 25 by 80", stated(sat, x=[1] * 25), (30, 300)
    yield "Two discs on 64 by 64, phase", stated(discs, x=6, y=6).to_phase_oracle(), (6,)
    table = BooleanOracle.from_truth_table([rng.getrandbits(4) for _ in range(256)])
    yield "Random table, 8 to 4 bits", table, (0, 60)
    yield (
        "Random permutation of 6 bits",
        PermutationOracle.from_truth_table(rng.sample(range(64), 64)),
        (0,),
    )
    trits = QuditOracle.from_truth_table([rng.randrange(3) for _ in range(27)], k=3)
    yield "Random table of 3 trits", trits, (0,)
    cut = CostOracle.from_expression(
        f"sum(x[a] != x[b] for a, b in {edges})", registers={"x": [1] * 30}
    )
    yield "Max-Cut, 30 by 60", cut, (0,)


def figures(circuit):
    flat = transpile(
        circuit, basis_gates=["cx", "u"], optimization_level=1, qubits_initially_zero=False
    )
    return f"{flat.depth(lambda gate: len(gate.qubits) == 2):,} ({flat.num_nonlocal_gates():,})"


def main():
    print("| Function | Ancillas | Default: depth (CX) | By depth | Seconds |")
    for name, oracle, budgets in problems():
        for budget in budgets:
            build = partial(oracle.synthesize, num_ancillas=budget)
            seconds, shallow = least_time(partial(build, metric="depth"), 1)
            cells = name, str(budget), figures(build()), figures(shallow), f"{seconds:.1f}"
            print("|", " | ".join(cells), "|", flush=True)
    print("Qiskit's AND of 100 with two ancillas:", figures(synth_mcx_2_clean_kg24(100)))


if __name__ == "__main__":
    main()

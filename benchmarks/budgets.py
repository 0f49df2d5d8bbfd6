"""Gates of look-ups, products and shifts for several budgets of ancillas.

Run: python benchmarks/budgets.py
"""

import random
from functools import partial

from timing import least_time

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.synthesis.cost import t_cost, two_qubit_cost

MEASURED = {"metric": "t", "uncompute": "measure"}
CLEAN = {"clean_outputs": True}


def table(num_inputs, num_outputs):
    rng = random.Random(1)
    values = [rng.getrandbits(num_outputs) for _ in range(1 << num_inputs)]
    return BooleanOracle.from_truth_table(values, num_outputs=num_outputs)


def stated(text, **registers):
    return BooleanOracle.from_expression(text, registers=registers)


ROWS = [
    ("Random table, 1,024 by 16", table(10, 16), {}, [4, 10, 64]),
    ("The same, T gates with measurement", table(10, 16), MEASURED, [4, 10, 64, 300]),
    ("`a * b` on 8 bits", stated("a * b", a=8, b=8), {}, [12, 16, 200]),
    ("The same with clean outputs", stated("a * b", a=8, b=8), CLEAN, [0]),
    ("`x` rotated by `s`, 32 bits", stated("(x << s | x >> 32 - s) % 2**32", x=32, s=5), {}, [0]),
    ("`x >> s` on 32 bits", stated("x >> s", x=32, s=5), {}, [3, 32, 128]),
]

if __name__ == "__main__":
    print("| Function | Gates (budget of ancillas) | Most CPU seconds |\n|---|---|---|")
    for name, oracle, options, budgets in ROWS:
        count = t_cost if options is MEASURED else two_qubit_cost
        runs = [
            least_time(partial(oracle.synthesize, num_ancillas=b, **options), 1) for b in budgets
        ]
        cells = (f"{count(circuit):,} ({b})" for b, (_, circuit) in zip(budgets, runs, strict=True))
        print(f"| {name} | {'; '.join(cells)} | {max(seconds for seconds, _ in runs):.1f} |")

"""How often ``grover_minimize`` is right without noise, with how many oracle calls, and how fast.

    python benchmarks/minimize.py [--small]

Each answer is compared with a scan in NumPy. The exit status is 1 if more than one in twenty is
wrong.
"""

import argparse
import sys
import time

import numpy as np

from qiskit_zhegalkin import CostOracle, grover_minimize

# Bits of the two registers together, and the number of seeds.
CASES = [(8, 200), (12, 200), (16, 40), (20, 5)]
SMALL_CASES = [(6, 3)]


def problem(bits):
    """Return a cost with few ties, which is least for a product near a target and a small a."""
    target = 3 * 2**bits // 7
    return lambda a, b: (a * b - target) ** 2 + a


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--small", action="store_true", help="one tiny case")
    cases = SMALL_CASES if parser.parse_args().small else CASES
    print(
        "| Bits | Right | Mean oracle calls | A scan | CPU seconds for one |\n|---|---|---|---|---|"
    )
    all_right = True
    for bits, seeds in cases:
        f, numbers = problem(bits), np.arange(2 ** (bits // 2))
        least = f(numbers[:, None], numbers).min()
        cost = CostOracle.from_function(f, registers={"a": bits // 2, "b": bits // 2})
        started = time.process_time()
        results = [grover_minimize(cost, seed=seed, progress=False) for seed in range(seeds)]
        seconds = (time.process_time() - started) / seeds
        right = sum(result.value == least for result in results)
        calls = np.mean([result.oracle_calls for result in results])
        print(f"| {bits} | {right} of {seeds} | {calls:,.0f} | {2**bits:,} | {seconds:.2g} |")
        all_right &= 20 * right >= 19 * seeds
    return 0 if all_right else 1


if __name__ == "__main__":
    sys.exit(main())

"""Time the Boolean transform beside a NumPy butterfly and SymPy, and measure its memory.

    python benchmarks/transform.py

Ours is ``ZhegalkinPolynomial.from_truth_table`` on a uint8 array, so validation and packing are
included. Times are the least CPU time of several runs. The exit status is 1 if a goal is missed.
"""

import sys
import tracemalloc

import numpy as np
from sympy.logic.boolalg import anf_coeffs
from timing import least_time

from qiskit_zhegalkin import ZhegalkinPolynomial


def random_table(num_inputs):
    return np.random.default_rng(0).integers(2, size=1 << num_inputs, dtype=np.uint8)


def butterfly(table):
    """The usual transform, with one byte for each entry."""
    result = table.copy()
    for variable in range(len(table).bit_length() - 1):
        pairs = result.reshape(-1, 2, 1 << variable)
        pairs[:, 1] ^= pairs[:, 0]
    return result


def compare(name, peer, prepare, num_inputs, goal):
    table = random_table(num_inputs)
    argument = prepare(table)
    peer_time, expected = least_time(lambda: peer(argument), 3)
    our_time, polynomial = least_time(lambda: ZhegalkinPolynomial.from_truth_table(table), 30)
    np.testing.assert_array_equal(polynomial.coefficients, expected)
    print(
        f"{num_inputs} inputs: ours {our_time * 1e3:.3f} ms, {name} {peer_time * 1e3:.0f} ms: "
        f"{peer_time / our_time:,.0f} times faster (goal {goal})"
    )
    return peer_time / our_time >= goal


def measure_memory(num_inputs, goal):
    table = random_table(num_inputs)
    seconds, _ = least_time(lambda: ZhegalkinPolynomial.from_truth_table(table), 3)
    tracemalloc.start()
    polynomial = ZhegalkinPolynomial.from_truth_table(table)
    peak = tracemalloc.get_traced_memory()[1]
    coefficients = polynomial.coefficients
    unpacked_peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_array_equal(coefficients[: 1 << 20], butterfly(table[: 1 << 20]))
    print(
        f"{num_inputs} inputs: {seconds * 1e3:.0f} ms and {peak / 1e6:.0f} MB beyond the input, or "
        f"{unpacked_peak / 1e6:.0f} MB with the coefficients unpacked (goal {goal / 1e6:.0f})"
    )
    return unpacked_peak <= goal


if __name__ == "__main__":
    met = [
        compare("NumPy butterfly", butterfly, np.asarray, 24, 20),
        compare("SymPy anf_coeffs", anf_coeffs, np.ndarray.tolist, 16, 500),
        measure_memory(28, 1e9),
    ]
    sys.exit(not all(met))

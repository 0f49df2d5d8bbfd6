"""Time interpolation over GF(k) beside plain NumPy and, if it is installed, ``galois``.

    OMP_NUM_THREADS=1 python benchmarks/prime_transform.py

All three work one variable at a time. Only ours includes validation. Times are the least CPU time
of several runs, so the compilation that ``galois`` does on first use is left out.
"""

import importlib.util
from functools import partial

import numpy as np
from timing import least_time

from qiskit_zhegalkin import ZhegalkinPolynomial, interpolation_matrix


def with_numpy(table, matrix, num_inputs):
    k = len(matrix)
    for _ in range(num_inputs):
        table = (matrix @ table.reshape(-1, k).T % k).reshape(-1)
    return table


def with_galois(table, matrix, num_inputs):
    for _ in range(num_inputs):
        table = (matrix @ table.reshape(-1, len(matrix)).T).reshape(-1)
    return table


def with_ours(table, k):
    return ZhegalkinPolynomial.from_truth_table(table, k=k).coefficients


def compare(k, num_inputs):
    table, matrix = (
        np.random.default_rng(0).integers(k, size=k**num_inputs),
        interpolation_matrix(k),
    )
    peers = {"NumPy": partial(with_numpy, table, matrix, num_inputs)}
    if importlib.util.find_spec("galois"):
        field = importlib.import_module("galois").GF(k)
        peers["galois"] = partial(with_galois, field(table), field(matrix), num_inputs)
    our_time, coefficients = least_time(partial(with_ours, table, k), 7)
    report = [f"k = {k}, {len(table):,} entries: ours {our_time * 1e3:.1f} ms"]
    for name, peer in peers.items():
        peer_time, expected = least_time(peer, 3)
        np.testing.assert_array_equal(coefficients, np.asarray(expected))
        report.append(f"{name} {peer_time * 1e3:.0f} ms ({peer_time / our_time:.1f} times ours)")
    print(", ".join(report))


if __name__ == "__main__":
    for case in [(3, 13), (5, 9), (29, 4)]:
        compare(*case)

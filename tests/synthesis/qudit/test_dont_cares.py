import numpy as np

from qiskit_zhegalkin import QuditOracle


def test_dont_cares_complete_a_simple_polynomial():
    oracle = QuditOracle.from_truth_table("01-1---0-", k=3, unused_codes="free")
    assert str(oracle.polynomials[0]) == "x0 + x1"
    assert QuditOracle.from_truth_table("2-2--", k=5, unused_codes="free").polynomials == [2]


def test_given_values_are_kept():
    generator = np.random.default_rng(0)
    for k, n in [(3, 1), (3, 3), (5, 2), (7, 1)]:
        given = {int(row): int(generator.integers(k * k)) for row in generator.choice(k**n, k**n)}
        table = [given.get(row) for row in range(k**n)]
        oracle = QuditOracle.from_truth_table(table, k=k, num_outputs=2)
        assert {row: oracle.evaluate(row) for row in given} == given

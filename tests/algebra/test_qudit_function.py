import itertools

import pytest

from qiskit_zhegalkin import ZhegalkinPolynomial
from qiskit_zhegalkin.algebra.qudit_function import QuditFunction


def sparse_function(texts, k, num_inputs=None):
    polynomials = [ZhegalkinPolynomial.from_string(text, k=k) for text in texts]
    return QuditFunction.from_polynomials(polynomials, num_inputs)


@pytest.mark.parametrize("dense", [False, True])
def test_operations(dense):
    sparse = sparse_function(["x0*x2^2 + 1", "3*x0"], 5)
    f = QuditFunction.from_table(sparse.table()) if dense else sparse
    for a, b, c in itertools.product(range(5), repeat=3):
        assert f.evaluate((a, b, c)) == (a * c * c + 1) % 5 + 5 * (3 * a % 5)
    assert f == sparse != -f and hash(f) == hash(sparse)
    assert (f + -f).is_zero() and not f.is_zero()
    assert f + sparse == f * 7 == sparse_function(["2*x0*x2^2 + 2", "x0"], 5)
    assert f.select([1]) == sparse_function(["3*x0"], 5, 3)
    assert f.compact() == (sparse_function(["x0*x1^2 + 1", "3*x0"], 5), [0, 2])
    for width in (4, 40):
        expected = sparse_function(["3*x3", "0", "x3*x1^2 + 1"], 5, width)
        assert f.remap([3, 0, 1], width, [2, 0], 3) == expected


def test_refuses_mixed_k():
    with pytest.raises(ValueError, match="same k"):
        sparse_function(["x0"], 3) + sparse_function(["x0"], 5)

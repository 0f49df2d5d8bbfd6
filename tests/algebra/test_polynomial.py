import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_zhegalkin import TruthTable, ZhegalkinPolynomial

from_table = ZhegalkinPolynomial.from_truth_table
from_string = ZhegalkinPolynomial.from_string


@st.composite
def polynomials(draw, k):
    """Draw a dense or sparse polynomial, and its values over three inputs."""
    n = draw(st.integers(0, 3))
    values = np.random.default_rng(draw(st.integers(0, 999))).integers(k, size=k**n)
    polynomial = from_table(values, k=k)
    if draw(st.booleans()):
        polynomial = ZhegalkinPolynomial.from_terms(polynomial.terms(), n, k)
    return polynomial, np.tile(values, k ** (3 - n))


def test_paper_table_1():
    tables = ["00", "01", "10", "11"]
    assert [str(from_table(table)) for table in tables] == ["0", "x0", "x0 + 1", "1"]


def test_paper_table_2():
    basis = {
        "1000": "x1*x2 + x1 + x2 + 1",
        "0100": "x1*x2 + x2",
        "0010": "x1*x2 + x1",
        "0001": "x1*x2",
    }
    names = ["x1", "x2"]
    for number in range(16):
        column = f"{number:04b}"
        parts = [text for row, text in basis.items() if number & int(row, 2)]
        expected = from_string(" + ".join(parts) or "0", variables=names)
        assert from_table(column, bit_order="big") == expected
    assert from_table("1100", bit_order="big").to_string(variables=names) == "x1 + 1"
    assert from_table("1100").coefficients.tolist() == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (["0110", "0001"], ["x0 + x1", "x0*x1"]),
        (["01101001", "00010111"], ["x0 + x1 + x2", "x0*x1 + x0*x2 + x1*x2"]),
    ],
)
def test_paper_tables_3_and_4(columns, expected):
    assert [str(polynomial) for polynomial in TruthTable(columns).to_polynomials()] == expected


@pytest.mark.parametrize("k", [2, 3, 5])
@given(data=st.data())
def test_arithmetic_is_that_of_the_values(k, data):
    (p, a), (q, b) = data.draw(polynomials(k)), data.draw(polynomials(k))
    cases = [(p + q, a + b), (p - q, a - b), (p * q, a * b), (2 - 4 * p, 2 - 4 * a), (q**7, b**7)]
    for result, values in cases:
        expected = from_table(values % k, k=k)
        assert result == expected and hash(result) == hash(expected)
        assert (result.degree, result.num_terms) == (expected.degree, expected.num_terms)
    assert [p(x) for x in range(k**p.num_inputs)] == a[: k**p.num_inputs].tolist()
    assert from_string(str(p), k=k) == p == pickle.loads(pickle.dumps(p)) != p + 1


def test_wide_polynomials_build_no_table():
    parity = from_string(" + ".join(f"x{j}" for j in range(100)))
    product = parity * from_string("x99 + x100")
    assert (product.num_inputs, product.num_terms, product.degree) == (101, 200, 2)
    assert product(1 << 99) == product("1" + "0" * 99 + "1") == 1
    assert parity + parity == 0
    with pytest.raises(ValueError, match="2\\^100 rows"):
        parity.to_truth_table()


@pytest.mark.parametrize("k", [3, 5, 7, 17])
def test_sparse_products_reduce_every_exponent(k):
    for a in range(k):
        left = from_string(f"x0^{a}*x1^{k - 1}*x40^{a} + 2", k=k)
        for b in range(k):
            right = f"x0^{b}*x1^{b}*x40^{k - 1}*x41"
            expected = f"x0^{a + b}*x1^{k - 1 + b}*x40^{a + k - 1}*x41 + 2*{right}"
            assert left * from_string(right, k=k) == from_string(expected, k=k)


def test_large_k():
    k = 2**31 - 1
    x = from_string("x0", k=k)
    assert x**k == x
    assert ((x + 5) ** 3 * -1)(k - 2) == k - 27


def test_dense_degree_beyond_one_word():
    sparse = from_string("x0*x7*x9*x12 + x1*x2*x3 + x13")
    dense = from_table(sparse.to_truth_table())
    assert (dense.degree, dense.num_terms, dense.monomials()) == (4, 3, sparse.monomials())


def test_display():
    assert from_string("x0*x12 + 1")._repr_latex_() == r"$x_{0} x_{12} \oplus 1$"
    assert from_string("2*x0^2", k=3).to_latex() == r"2 x_{0}^{2} \pmod{3}"
    escaped = from_string("x0").to_latex(variables=["a_$}\\b"])
    assert escaped == r"\text{a\_\$\}\textbackslash{}b}"
    everything = from_table(np.arange(1 << 22) == 0)
    for text in (repr(everything), everything._repr_latex_()):
        assert "4,194,304 terms" in text and len(text) < 8000


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: from_table([0, 1, 2, 0]), "row 2"),
        (lambda: from_table([0, 3, 1], k=3), "row 1"),
        (lambda: from_table([0, 1, 2, 0], k=3), "power of 3"),
        (lambda: from_table([0, 1, 2, 0], k=4), "next prime is 5"),
        (lambda: from_string("x0") + from_string("x0", k=3), "share k"),
        (lambda: from_string("x0") ** -1, "exponent"),
        (lambda: from_string("x1")(4), "from 0 to"),
        (lambda: from_string("x1", k=3)(0, 3), "digit 1 is 3"),
        (lambda: from_string("x1")("1"), "each of the 2 inputs"),
        (lambda: from_string("x3", num_inputs=2), "at least 4"),
        (lambda: ZhegalkinPolynomial.from_terms({((-1, 1),): 1}), "non-negative"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(ValueError, match=message):
        build()

import pytest

from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.algebra.polynomial import ZhegalkinPolynomial
from qiskit_zhegalkin.formats.sources import from_function, from_marked_states, from_polynomial
from tests.formats.reading import dont_cares, values


def test_functions():
    assert values(from_function(lambda x: x == 1, 2)) == [0, 1, 0, 0]
    assert values(from_function(lambda x: (x, 1), 1, 2)) == [2, 3]
    assert values(from_function(lambda x: x * x % 3, 1, k=3)) == [0, 1, 1]
    assert dont_cares(from_function(lambda x: "-" if x else 0, 1)) == [0, 1]


def test_a_wide_callable_is_never_called():
    with pytest.raises(LimitError, match="60 inputs"):
        from_function(lambda x: pytest.fail("called"), 60)


def test_marked_states():
    assert values(from_marked_states(["01", 1, (1, 1)])) == [0, 1, 0, 1]
    assert values(from_marked_states({"01", 1}, bit_order="big")) == [0, 0, 1, 0]
    assert values(from_marked_states(["1-", "-1"])) == [0, 1, 1, 1]
    assert values(from_marked_states([], num_inputs=1)) == [0, 0]
    wide = from_marked_states([2**99, 5, 5], num_inputs=100).function
    assert (wide.is_dense, wide.count_ones(), wide.evaluate(2**99)) == (False, 2, 1)


def test_polynomials():
    parts = ["x0 + x1", ZhegalkinPolynomial.from_truth_table("0001")]
    assert values(from_polynomial(parts)) == [0, 1, 1, 2]
    assert values(from_polynomial("1", num_inputs=1)) == [1, 1]
    assert values(from_polynomial("2*x0", k=3)) == [0, 2, 1]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: from_function(lambda x: x, 2), r"num_outputs=1.*f\(2\) is 2"),
        (lambda: from_function(lambda x: None, 1), r"f\(0\) returned None"),
        (lambda: from_function(lambda x: x / 2, 1), r"fractions.*f\(1\)"),
        (lambda: from_function(abs, -1), "num_inputs="),
        (lambda: from_marked_states([3]), "num_inputs="),
        (lambda: from_marked_states([8], num_inputs=3), "8 is too large"),
        (lambda: from_marked_states(["10"], num_inputs=3), "'10' has 2"),
        (lambda: from_marked_states([True, False], num_inputs=1), "from_truth_table"),
        (lambda: from_polynomial("x3", num_inputs=2), "num_inputs"),
        (lambda: from_polynomial(ZhegalkinPolynomial.from_string("x0", k=3)), "k=3"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()

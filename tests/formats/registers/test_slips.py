import re
import warnings

import pytest

from qiskit_zhegalkin.formats.sources import from_expression, from_function

REGISTERS = {"a": 3, "b": 3, "é": 3}


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("a^2 == 9", "a**2 == 9"),
        ("é ^ 2 + b ^ 2 == 25", "é ** 2 + b ** 2 == 25"),
        ("0 < (a + b)^3 < 9", "0 < (a + b)**3 < 9"),
        ("a < 2^4", "a < 2**4"),
        ("7^a % 15 == 1", "7**a % 15 == 1"),
        ("a^17 % 77", "a**17 % 77"),
        ("a == 2 & b == 3", "(a == 2) & (b == 3)"),
        ("é>1|b<2&a!=b", "(é>1) | (b<2) & (a!=b)"),
        ("(a == 2) & b == 3", "(a == 2) & (b == 3)"),
        ("a == 2 &\n (b == 3)", "(a == 2) & (b == 3)"),
        ("all(v > 1 & v < 5 for v in [a, b])", "(v > 1) & (v < 5)"),
        ("a == b ^ b == é", "(a == b) ^ (b == é)"),
        ("~(a == 2) and b", "(not a == 2)"),
        ("1 if ~a else 0", "(not a)"),
        ("a == 1 or 2 or -5", "a in (1, 2, -5)"),
        ("a != b != é", "len(set([a, b, é])) == 3"),
    ],
)
def test_a_slip_gets_one_warning_that_shows_what_was_meant(text, meant):
    with pytest.warns(UserWarning, match=re.escape(f"'{meant}'")) as caught:
        function = from_expression(text, registers=REGISTERS).function
    assert [each.filename for each in caught] == [__file__]
    for x in range(0, 512, 7):
        assert function.evaluate(x) == eval(f"({text})", {"a": x & 7, "b": x >> 3 & 7, "é": x >> 6})


@pytest.mark.parametrize(
    "text",
    [
        "a^b == 3",
        "a ^ 5 == 3",
        "a^1",
        "a^0b10 == 9",
        "a >> 1 ^ 2",
        "a & 1 == 1",
        "a == b & 3",
        "0 < (a & 3) < 3",
        "(a == 2) & (b == 3)",
        "(a == 2) & ~(b == 3)",
        "(a > 1) ^ (b > 1) == 1",
        "~a & 7",
        "a != b != é != a",
        "a > 1 and 2 or 3",
    ],
)
def test_plain_bit_twiddling_gets_none(text):
    with warnings.catch_warnings(action="error"):
        from_expression(text, registers=REGISTERS)


def test_callables_get_them_too():
    def both(a, b):
        return a == 2 & b == 3

    with pytest.warns(UserWarning, match=r"\(a == 2\) & \(b == 3\)"):
        from_function(both, registers={"a": 2, "b": 2})
    square, innocent = (lambda x: x ^ 2 == 9), (lambda x: x == 9)
    with pytest.warns(UserWarning, match=r"x \*\* 2 == 9"):
        from_function(square, 4)
    with warnings.catch_warnings(action="error"):
        from_function(innocent, 4)

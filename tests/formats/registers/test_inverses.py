import random
from math import gcd

import pytest

from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.formats.registers.layout import Layout
from qiskit_zhegalkin.formats.sources import from_expression, from_function


@pytest.mark.parametrize(
    ("text", "registers"),
    [
        ("pow(a, -1, 13) if 0 < a < 13 else 0", {"a": 4}),
        ("pow(a, -3, 45) if a % 3 and a % 5 else 99", {"a": range(-50, 50)}),
        ("-pow(a, -1, -7)", {"a": range(1, 7)}),
        ("pow(2 * a + 1, -1, 2**14)", {"a": 8}),
        ("pow(a, -1, 3 * 2**12)", {"a": range(1, 99, 6)}),
        ("pow(7, a, 15) + pow(3, -1, 7) + pow(a, -1, 1)", {"a": range(-300, 9)}),
        ("pow(a, -b, 7)", {"a": range(1, 7), "b": range(1, 4)}),
        ("pow(a, -1, b) if b in (3, 5, 7) and a % b else 0", {"a": 4, "b": 3}),
    ],
)
def test_modular_inverses_are_pythons(text, registers):
    layout, f = Layout(registers), eval(f"lambda {', '.join(registers)}: {text}")
    rows = random.Random(0).sample([*layout.rows()], min(layout.num_rows, 99))
    for read in from_expression(text, registers=registers), from_function(f, registers=registers):
        assert [read.function.evaluate(x) for x in rows] == [f(**layout.decode(x)) for x in rows]


def test_a_missing_inverse_is_shown():
    with pytest.raises(ValueError, match="no modular inverse where a = ") as caught:
        from_expression("pow(a, -1, 15)", registers={"a": range(1, 15)})
    assert gcd(int(str(caught.value).split("a = ")[1].split(".")[0]), 15) > 1
    with pytest.raises(ValueError, match="negative exponent"):  # Python gives a float here.
        from_expression("a ** -1 % 13", registers={"a": range(1, 13)})
    for text in "pow(3, -1, a + 1)", "pow(a + 1, -1, 2**61 - 1)":
        with pytest.raises(LimitError, match=r"a \* b % m == 1"):
            from_expression(text, registers={"a": 8})

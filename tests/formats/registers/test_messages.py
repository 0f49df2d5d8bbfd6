"""A problem that cannot be read gets a message with the way out, and the way out works."""

import pytest

from qiskit_zhegalkin import BooleanOracle, PermutationOracle
from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.formats.registers import foresight, text

DATA = [5, 3, 0, 7, 2]


@pytest.mark.parametrize(
    ("typed", "way_out"),
    [
        ("data[i] == 7", r'f"\{data\}"'),
        (f"{DATA}[i] == 7", "register's range"),
        ("[5 3 0][i]", "tolist"),
        ("i = 3", "Write =="),
        ("i > 1 && i < 5", "Write 'and'"),
        ("i mod 3 == 1", "with %"),
        ("2i + 1", r"2\*x"),
        ("i² == 9", r"Write \*\*"),
        ("math.gcd(i, 6)", "from_function"),
        ("[[i]][0, 0]", "one index at a time"),
        ("i == true", "True"),
    ],
)
def test_text(typed, way_out):
    with pytest.raises(ValueError, match=way_out):
        BooleanOracle.from_expression(typed, registers={"i": 3})


@pytest.mark.parametrize("typed", ["x**2 == 9", "x*x == 9", "abs(x) == 3", "x % 2", "not x < 3"])
def test_arithmetic_without_registers(typed):
    with pytest.raises(ValueError, match=r'registers=\{"x": 4\}'):
        BooleanOracle.from_expression(typed)


def test_an_index_past_the_end():
    with pytest.raises(ValueError, match=r"i = [567], .*IndexError.*range\(len\(data\)\)"):
        BooleanOracle.from_function(lambda i: DATA[i] == 7, registers={"i": 3})
    with pytest.raises(ValueError, match=r"row number 5, .*if i < len\(data\)"):
        BooleanOracle.from_function(lambda i: DATA[i] == 7, 3)
    oracle = BooleanOracle.from_function(lambda i: DATA[i] == 7, registers={"i": range(len(DATA))})
    assert list(oracle.truth_table) == [0, 0, 0, 1, 0, 0, 0, 0]


def test_modular_products_as_permutations():
    for f, bits, way_out in [
        (lambda x: 5 * x % 33, 5, "Use 6 bits"),
        (lambda x: 5 * x % 33, 6, "if x < 33 else x"),
        (lambda x: 3 * x % 33, 6, "no common factor"),
    ]:
        with pytest.raises(ValueError, match=way_out):
            PermutationOracle.from_function(f, bits)
    assert (
        PermutationOracle.from_function(lambda x: 5 * x % 33 if x < 33 else x, 6).evaluate(7) == 2
    )


@pytest.mark.parametrize(
    "typed",
    [
        "sum(sum(sum(a * i * j * k for k in range(999)) for j in range(999)) for i in range(999))",
        "sum(a for i in range(999) for j in range(i) for k in range(j))",
        "a and all(a != j + k for i in range(999) if i % 2 for j in range(999) for k in range(9))",
        "len([i for i in range(10**30)])",
    ],
)
def test_long_loops_are_refused_before_they_are_run(typed, monkeypatch):
    counts = []
    monkeypatch.setattr(text, "_STEPS_BEFORE_FORESIGHT", 50)
    monkeypatch.setattr(text, "check_steps", counts.append)
    with pytest.raises(LimitError, match="Too many steps"):
        BooleanOracle.from_expression(typed, registers={"a": 4})
    assert len(counts) < foresight.MAX_STEPS // 8


def test_long_sums_in_a_callable_are_refused_too():
    def f(a):
        many = range(999)
        return sum(sum(sum(a * i * j * k for k in many) for j in many) for i in many)

    with pytest.raises(LimitError, match="sums have about 99"):
        BooleanOracle.from_function(f, registers={"a": 4})


def test_loops_that_are_skipped_do_not_count(monkeypatch):
    monkeypatch.setattr(text, "_STEPS_BEFORE_FORESIGHT", 2)
    long = "sum(a for j in range(9999) for k in range(9999))"
    typed = f"sum({long} if i > 5 else a for i in range(3)) + sum({long} for i in [1] if i < 0)"
    oracle = BooleanOracle.from_expression(f"{typed} + (1 > 2 and {long})", registers={"a": 4})
    assert oracle.evaluate(5) == 15

"""A trace has the values of a true call, whatever NumPy's types do."""

import operator
import random

import numpy as np
import pytest

from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.formats.registers import comparing, tracing
from qiskit_zhegalkin.formats.registers.layout import Layout
from qiskit_zhegalkin.formats.sources import from_function

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

TYPES = [np.dtype(f"{sign}{size}").type for sign in "iu" for size in (1, 2, 4, 8)]
NAMES = ["add", "sub", "mul", "floordiv", "mod", "lshift", "rshift", "and_", "or_", "xor", "lt"]
BOX = np.array([200, 5, 255, 11, 9, 0, 130, 13], np.uint8)
GRID = np.array([[0, 100, -9], [3, 0, 120]], np.int8)
FLAGS = np.array([True, False, True, True])
WEIGHTS = [np.uint8(200), np.uint8(100)]


@pytest.fixture
def trace_alone(monkeypatch):
    """Neither true calls nor a table may stand in for a wrong trace."""
    monkeypatch.setattr(tracing, "difference", lambda *_, **__: None)
    monkeypatch.setattr(tracing, "MAX_ENUMERATED_INPUTS", 0)


def assert_true_values(f, registers):
    function, layout = from_function(f, registers=registers).function, Layout(registers)
    generator = random.Random(1)
    for x in (layout.row(generator.randrange(layout.num_rows)) for _ in range(24)):
        assert function.evaluate(x) == f(**layout.decode(x))


@pytest.mark.parametrize("bits", [12, 13, 32])
def test_a_hash_that_wraps(bits):
    def f(n):
        return n * np.uint32(2654435761) == 2654435761 * 1234 % 2**32

    function = from_function(f, registers={"n": bits}).function
    assert [function.evaluate(n) for n in (1233, 1234, 1235)] == [0, 1, 0]


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.usefixtures("trace_alone")
def test_every_operator_on_every_type(kind):
    info = np.iinfo(kind)
    small = range(-2, 3) if info.min else range(4)
    for operation in (getattr(operator, name) for name in NAMES):

        def f(a, b, apply=operation):
            edge = kind(info.max - 1) + a  # It wraps round to the least.
            return int(apply(edge, b * 40 if "shift" in apply.__name__ else b)) % 2**65

        assert_true_values(f, {"a": 2, "b": small})
    for unary in operator.neg, operator.invert, abs, lambda v: v**3, lambda v: v.bit_count():
        assert_true_values(lambda a, u=unary: int(u(kind(info.max) + a)) % 2**65, {"a": 1})


@pytest.mark.parametrize(
    "f",
    [
        lambda a, b: (a > np.int64(3)) + (b > 2),
        lambda a, b: (a > np.int64(3)) + (b & 1),
        lambda a, b: ~(np.int16(3) < a) * (b > 1),
        lambda a, b: (np.uint8(a * 30) * np.int8(b)) % 1000 + (np.uint8(3) ** (a + 40)),
        lambda a, b: np.uint8(np.int64(a) - 4) + np.bool_(b),
        lambda a, b: BOX[a] + BOX[b] + (a in BOX),
        lambda a, b: BOX[BOX[a] & 7] * BOX.sum() + int(BOX[b]) * 2,
        lambda a, b: (GRID[a & 1, b % 3] + GRID[b & 1][a % 3] < 0) + sum(GRID[a & 1]) % 7,
        lambda a, b: FLAGS[a & 3] + FLAGS[b & 3],
        lambda a, b: WEIGHTS[a & 1] + WEIGHTS[b & 1],
        lambda a, b: a + np.array(250, np.uint8),
        lambda a, b: np.where(a > b, a, b),
        lambda a, b: np.where(a > 3, a, BOX[1]) - b,
        lambda a, b: np.dot(BOX[:2], [a, b]) + np.array([a, b]).sum(),
        lambda a, b: np.sum([a > 1, b > 1, a == b]),
        lambda a, b: np.sum([BOX[a], BOX[b]]) - 300,
        lambda a, b: max(a, np.uint8(3)) + b,
        lambda a, b: len(str(a > b)) + isinstance(a > b, bool) + isinstance(a + BOX[1], np.uint8),
        lambda a, b: (a < 2.5) + 2 * (b == 3.0) + 4 * (a >= 1e30) + 8 * (b != 0.5) + 16 * (b > 4.5),
    ],
)
@pytest.mark.usefixtures("trace_alone")
def test_bools_arrays_and_mixtures(f):
    assert_true_values(f, {"a": 3, "b": 3})


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda a: (np.array([a]) * 2**40)[0] == 2**40 * 77 - 2**63, "Python's or NumPy's"),
        (lambda a: np.array([a > 9, a > 99]).dot([a > 1, a > 2]), "Python's or NumPy's"),
        (lambda a: max(a & 255, np.uint8(3)) + 255 == 2, "Python's or NumPy's"),
        (lambda a: np.dot([9, 9], [a, np.uint32(2**31)]) == 7, "Python's or NumPy's"),
        (lambda a: np.uint64(a) + np.int64(1) == 2**53, "gives a float"),
        (lambda a: a == np.float32(2**24), "whole number"),
    ],
)
def test_what_cannot_be_followed_is_refused_by_line(f, message):
    with pytest.raises(LimitError, match=rf"line \d+ of .*{message}"):
        from_function(f, registers={"a": 30})


def test_an_int_that_numpy_refuses():
    with pytest.raises(ValueError, match=r"a = \d+, and failed with OverflowError"):
        from_function(lambda a: a + np.uint8(1), registers={"a": 30})


@pytest.mark.parametrize("registers", [{"a": 3}, {"a": 30}])
def test_arrays_and_whole_floats_as_results(registers):
    def f(a):
        return np.array([a & 1, 1]) if a > 3 else (np.array(0), np.float64(1))

    function = from_function(f, registers=registers).function
    assert (function.evaluate(5), function.evaluate(1)) == (3, 2)
    assert list(from_function(lambda x: np.where(x, 1, 0), 1).function.table()) == [0, 1]


def test_every_input_is_compared_where_that_is_quick():
    def f(a):
        return a == 5 or (type(a).__name__ == "int" and a == 12345)

    assert from_function(f, registers={"a": 14}).function.evaluate(12345) == 1


@pytest.mark.parametrize("miss", [0, 1, 1 << 20])
def test_solutions_and_near_misses_are_compared_at_any_width(miss, monkeypatch):
    monkeypatch.setattr(comparing, "_NEAR_MISSES", 99)

    def f(a):
        return (3 * a == 3 * 987654321) != (type(a).__name__ == "int" and a == 987654321 ^ miss)

    with pytest.raises(LimitError, match=f"where a = {987654321 ^ miss} it returns"):
        from_function(f, registers={"a": 40})

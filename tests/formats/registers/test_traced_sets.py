"""Sets, sorting and counting mean what they mean in Python, in text and in a trace."""

import itertools
import math

import pytest

from qiskit_zhegalkin.formats.registers import tracing
from qiskit_zhegalkin.formats.registers.containers import in_order
from qiskit_zhegalkin.formats.registers.layout import Layout
from qiskit_zhegalkin.formats.sources import from_expression, from_function

REGISTERS = {"g": [[range(-1, 2)] * 2] * 2}
SCOPE = {"itertools": itertools, "math": math}


@pytest.fixture(autouse=True)
def _trace_alone(monkeypatch):
    monkeypatch.setattr(tracing, "difference", lambda *_, **__: None)
    monkeypatch.setattr(tracing, "MAX_ENUMERATED_INPUTS", 0)


def assert_same(function, f):
    layout = Layout(REGISTERS)
    assert [function.evaluate(x) for x in layout.rows()] == [
        f(**layout.decode(x)) for x in layout.rows()
    ]


@pytest.mark.parametrize(
    "text",
    [
        "sum(len(set(column)) for column in zip(*g))",
        "(set(g[0]) == set(g[1])) + 2 * ({0, 1} != set(g[0])) + 4 * (g[0][0] in set(g[1]))",
        "len({*g[0], 1, *g[1]})",
        "sorted([*g[0], 0, *g[1]])[1] + 1 + 4 * (sorted(g[0]) == [-1, 1])",
        "g[0].count(1) + g[1].count(g[0][0]) + bin(g[1][1] * 3).count('1')",
        "sum(a != b for a, b in itertools.combinations(g[0] + g[1], 2)) + math.prod(g[0])",
        "(7 * g[0][0] + g[0][1] in range(-6, 9, 2)) + sum(range(3)[::-1]) + len(range(2))",
    ],
)
def test_text_and_callables(text):
    f = eval(f"lambda g: {text}", SCOPE)
    assert_same(from_expression(text, registers=REGISTERS).function, f)
    assert_same(from_function(f, registers=REGISTERS).function, f)


def test_a_set_that_is_used_in_any_other_way():
    def f(g):
        seen = set(g[0])
        seen.add(g[1][0])
        rest = set(g[1]) - seen
        return len(seen) + 4 * len(rest | {0}) + 16 * (max(seen) + 1) + isinstance(seen, set)

    assert_same(from_function(f, registers=REGISTERS).function, f)


def test_a_sudoku_as_a_callable():
    def solved(g):
        boxes = [g[i][j : j + 2] + g[i + 1][j : j + 2] for i in (0, 2) for j in (0, 2)]
        return all(len(set(group)) == 4 for group in [*g, *zip(*g, strict=True), *boxes])

    registers = {"g": [[range(1, 5)] * 4] * 4}
    function, layout = from_function(solved, registers=registers).function, Layout(registers)
    good = [[1, 2, 3, 4], [3, 4, 1, 2], [2, 1, 4, 3], [4, 3, 2, 1]]
    latin = [good[0], good[2], good[1], good[3]]
    assert [function.evaluate(layout.encode({"g": g})) for g in (good, latin)] == [1, 0]


def test_the_sorting_network_sorts_every_list_of_bits():
    for size in range(11):
        for bits in itertools.product((0, 1), repeat=size):
            assert in_order(bits, lambda name, a, b: a & b if name == "min" else a | b) == sorted(
                bits
            )

import argparse

import pytest

from qiskit_zhegalkin.cli.registers import add_registers_argument


def declared(*texts):
    parser = argparse.ArgumentParser(exit_on_error=False)
    add_registers_argument(parser.add_argument)
    return parser.parse_args([f"--registers={text}" for text in texts]).registers


@pytest.mark.parametrize(
    ("texts", "registers"),
    [
        (["a=8", "b=08,c[2]=1"], {"a": 8, "b": 8, "c": [1, 1]}),
        (["x=-8..7 y=range(1, 10, 2)"], {"x": range(-8, 8), "y": range(1, 10, 2)}),
        (
            ["g[2][3]=1..4,h=[[range(2**3)] * 2]"],
            {"g": [[range(1, 5)] * 3] * 2, "h": [[range(8)] * 2]},
        ),
        (["a:3; c=[1, 0..2]"], {"a": 3, "c": [1, range(3)]}),
    ],
)
def test_declarations(texts, registers):
    assert list(declared(*texts).items()) == list(registers.items())


@pytest.mark.parametrize(
    "text", ["a", "a=", "b=2", "a=1,a=2", "a=1:4", "a=range(1,2,0)", "a=exit()", "a=[1]*10**9", ""]
)
def test_bad_declarations(text):
    with pytest.raises(argparse.ArgumentError, match="give each register"):
        declared("b=1", text)


@pytest.mark.parametrize("text", ["x**2 == 9", "x**2", "x % 3", "x / 2 == 1", "abs(x)", "x + x"])
def test_arithmetic_without_registers_is_shown_the_flag(text, zhegalkin):
    assert "as in --registers x=4." in zhegalkin("anf", text)[2]


def test_a_signed_search_with_two_flags(zhegalkin):
    problem = "x * x == 9 and y == 2", "--registers", "x=-8..7", "--registers", "y=range(1,4)"
    rows = [line.split() for line in zhegalkin("run", "grover", *problem).out.splitlines()]
    assert sorted(row[:2] for row in rows if row[-1:] == ["solution"]) == [["-3", "2"], ["3", "2"]]

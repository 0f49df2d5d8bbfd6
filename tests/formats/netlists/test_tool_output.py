"""Netlists as Yosys and ABC write them, and circuits in formats that are not read."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_zhegalkin.formats.sinks import to_file
from qiskit_zhegalkin.formats.sources import from_file
from tests.formats.reading import load, values
from tests.formats.test_saved import SAVED

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hier.blif", [a + b for b in range(4) for a in range(4)]),
        ("impltf.blif", [0, 1, 0, 1]),
        ("abc_lut.bench", [0, 1, 0, 0]),
        ("abc_amp_w.aig", [0, 1, 0, 0]),
        ("mand_only.txt", [a & b for b in range(4) for a in range(4)]),
        ("through.bench", [0, 1, 0, 3]),
    ],
)
def test_right_readings_by_suffix_and_by_content(name, expected):
    assert values(from_file(SAVED / name)) == expected
    assert values(load((SAVED / name).read_bytes(), "")) == expected


def test_an_undriven_net_is_refused_once_an_output_reads_it():
    text = (SAVED / "hier.blif").read_text().replace(".names f1.co s[2]", ".names f1.c s[2]")
    with pytest.raises(ValueError, match=r"Line 41 uses the signal 'f0.co', which is never"):
        load(text, ".blif")


def test_implicit_constants_give_way_to_the_files_own():
    start = ".inputs a\n.outputs t f u\n.conn $true t\n.conn $false f\n.conn $undef u\n"
    assert values(load(start + ".end", ".blif")) == [1, 1]
    assert values(load(start + ".names $undef\n1\n.end", ".blif")) == [5, 5]


@given(st.integers(0, 6), st.randoms())
def test_a_lut_is_its_number(size, rng):
    table, names = rng.getrandbits(1 << size), [f"i{j}" for j in range(size)]
    ports = "".join(f"INPUT({name})\n" for name in names)
    read = load(f"{ports}OUTPUT(y)\ny  = LUT {table:#x} ( {', '.join(names)} )\n", ".bench")
    assert values(read) == [table >> row & 1 for row in range(1 << size)]


@pytest.mark.parametrize(
    ("gate", "message"),
    [
        ("LUT 0x12 ( a, a )", "line 3 has 2 inputs and so 4 rows, but its number has 5 bits"),
        ("LUT 0x2 ( a, )", "line 3 has a comma too many"),
        ("LUT 0x2 ( a", "Line 3 .* cut short"),
        (f"LUT 0x2 ({'a, ' * 40}a)", "Too many inputs of the LUT on line 3"),
    ],
)
def test_a_bad_lut_is_named(gate, message):
    with pytest.raises(ValueError, match=message):
        load(f"INPUT(a)\nOUTPUT(y)\ny = {gate}\n", ".bench")


@pytest.mark.parametrize(
    ("suffix", "spelling"),
    [("bench", b"OUTPUT(a)"), ("blif", b".outputs a y"), ("aag", b"o0 a"), ("aig", b"o0 a")],
)
def test_an_output_that_is_an_input_keeps_its_name(tmp_path, suffix, spelling):
    original = from_file(SAVED / "through.bench")
    to_file(original, path := tmp_path / f"again.{suffix}")
    assert spelling in path.read_bytes() and b"%" not in path.read_bytes()
    assert from_file(path) == original


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((SAVED / "toffoli.real").read_bytes(), "RevLib's .real .* PLA"),
        ((SAVED / "and.slp").read_bytes(), "straight-line program .* .bench"),
        (b"2 gates\n2 inputs\nU0 U1\n1 outputs\nS0\nbegin\nS0 = U0 x U1\nend\n", "straight-line"),
        ((SAVED / "order.v").read_bytes(), "Verilog.* yosys -p"),
        (b"/* x */\n(* top = 1 *) module \\a.b #(parameter n = 2)\n(a);\nendmodule", "Verilog"),
        (b"aig2 3 2 0 1 1\n\x06\x01\x03\x00", "compact AIGER.* write_aiger -s"),
        (b"# Equations\nINORDER = a b;\nOUTORDER = y;\ny = a * b;\n", r"\.eqn .* write_blif"),
        (b'{\n  "creator": "Yosys 0.23",\n  "modules": {}\n}', "Yosys's JSON.* write_blif"),
    ],
)
@pytest.mark.parametrize("suffix", ["", ".blif", ".aig"])
def test_other_formats_are_refused_by_name(content, message, suffix):
    with pytest.raises(ValueError, match=message):
        load(content, suffix)

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_zhegalkin import BooleanOracle, BooleanPhaseOracle, grover_circuit, submit
from qiskit_zhegalkin.cli.main import main
from qiskit_zhegalkin.formats.sinks import to_file
from qiskit_zhegalkin.formats.sources import from_expression, from_file
from tests.formats.reading import dont_cares, load, values
from tests.formats.test_saved import SAVED

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def wires(inputs, outputs=None, **options):
    """Read a netlist whose outputs are some of its inputs, by default all."""
    text = f".inputs {inputs}\n.outputs {outputs or inputs}\n.end\n"
    return load(text, ".blif", **options)


@pytest.mark.parametrize("registers", ["auto", {"a": 2}])
def test_a_bus_that_yosys_shuffled_is_a_number(registers):
    oracle = BooleanOracle.from_file(SAVED / "order.aag", registers=registers)
    assert [oracle.evaluate({"a": a}) for a in range(4)] == [0, 1, 2, 1]
    assert (oracle.registers, oracle.input_names) == ({"a": 2}, ("a[0]", "a[1]"))


def test_without_registers_the_order_stays_with_a_warning():
    with pytest.warns(UserWarning, match=r"input 'a\[1\]' before 'a\[0\]'.*registers=\"auto\""):
        read = from_file(SAVED / "order.aag")
    assert (values(read), read.input_names) == ([0, 2, 1, 1], ("a[1]", "a[0]"))
    assert read.registers is None
    with pytest.warns(UserWarning, match=r"input 'b' before 'a\[1\]'"):
        wires("a[0] b a[1]", "b")
    with pytest.warns(UserWarning, match=r"output 'a\[1\]' before"):
        wires("a[0] a[1]", "a[1] a[0]")


def test_an_order_that_the_user_chose_stands():
    text = ".inputs a[0] a[1]\n.outputs a[0] a[1]\n.end\n"
    assert values(load(text, ".blif", outputs=[1, 0], registers="auto")) == [0, 2, 1, 3]
    table = "a[0],a[1],y\n0,0,0\n1,0,1\n0,1,0\n1,1,0\n"
    assert values(load(table, inputs=["a[1]", "a[0]"])) == [0, 0, 1, 0]


@given(st.permutations(["b", *(f"a[{j}]" for j in range(11)), "c[0][0]", "c[0][1]", "c[1]"]))
def test_any_order_of_inputs_and_outputs_gives_one_function(names):
    outputs = [name for name in names if name[0] == "a"]
    read = wires(" ".join(names), " ".join(outputs), registers={"c": [2, 1], "a": 11, "b": 1})
    assert [read.function.evaluate(1 << j) for j in range(15)] == [
        (1 << j) // 8 % 2**11 for j in range(15)
    ]
    assert read.input_names[:5] == ("c[0][0]", "c[0][1]", "c[1]", "a[0]", "a[1]")


@pytest.mark.parametrize(
    ("inputs", "registers", "found", "order"),
    [
        ("h[5] en h[4]", "auto", {"h": 2, "en": 1}, "h[4] h[5] en"),
        ("in[1] in[0] u1.a 7", "auto", {"in_": 2, "u1_a": 1, "_7": 1}, "in[0] in[1] u1.a 7"),
        ("a<1> a<0> v(1) v(0)", "auto", {"a": 2, "v": 2}, "a<0> a<1> v(0) v(1)"),
        ("a1 a0", "auto", {"a1": 1, "a0": 1}, "a1 a0"),
        ("a1 b_1 a0 b_0", {"b": 2, "a": 2}, None, "b_0 b_1 a0 a1"),
        ("in[1] in[0]", {"in_": [1, 1]}, None, "in[0] in[1]"),
        ("x0 x1 x2", {"a": 2, "b": 1}, None, "a[0] a[1] b"),
    ],
)
def test_spellings_of_a_bus(inputs, registers, found, order):
    read = wires(inputs, registers=registers)
    assert [*read.registers.items()] == [*(found or registers).items()]
    assert read.input_names == tuple(order.split())


@pytest.mark.parametrize(
    ("inputs", "registers", "message"),
    [
        ("a[0] a[1]", {"b": 2}, r"no input b or b\[0\]. Its inputs are \['a\[0\]'"),
        ("a[0] a[1]", {"a": 3}, "a is declared with 3 bits, but in the file it has 2"),
        ("a[0] a[1]", {"a": range(5)}, "on 3 bits"),
        ("a[0] a[1] en", {"a": 2}, r"No register holds the inputs \['en'\]"),
        ("a[0] a[2]", "auto", r"no input a\[1\], though it has a\[2\]"),
        ("a[0] a0", {"a": 2}, r"Two inputs are both called 'a\[0\]'"),
        ("a.b a_b", "auto", "Two buses would both be the register a_b"),
        ("x0 x1", {"a": 3}, "3 bits, but the file has 2 inputs"),
        ("a", "yes", 'is "auto", or a dict'),
        ("a", {}, "maps names to numbers of bits"),
    ],
)
def test_registers_that_do_not_match_are_refused(inputs, registers, message):
    with pytest.raises(ValueError, match=message):
        wires(inputs, registers=registers)


def test_files_without_names():
    bristol = SAVED / "mand_only.txt"
    assert from_file(bristol).registers is None
    assert from_file(bristol, registers="auto", outputs=[1]).registers == {"a": 2, "b": 2}
    assert from_file(bristol, registers={"n": 4}).input_names[3] == "n[3]"
    with pytest.raises(ValueError, match="does not name its inputs"):
        load("aag 1 1 0 1 0\n2\n2\n", ".aag", registers="auto")
    with pytest.raises(ValueError, match="Registers hold bits"):
        load("0 1 2", ".txt", k=3, registers="auto")


def test_dont_cares_move_too_and_codes_out_of_range_give_0(tmp_path):
    table = "a[1],a[0],y\n0,0,1\n0,1,x\n1,0,0\n1,1,x\n"
    read = load(table, registers={"a": range(3)})
    assert (values(read), dont_cares(read)) == ([1, 0, 0, 0], [0, 1, 0, 0])
    (path := tmp_path / "f.csv").write_text(table)
    oracle = BooleanOracle.from_file(path, registers={"a": range(3)})
    assert [oracle.evaluate(x) for x in (0, 2, 3)] == [1, 0, 0]


@pytest.mark.parametrize("suffix", ["aag", "aig", "bench", "blif", "pla", "csv", "json", "md"])
def test_written_registers_come_back(tmp_path, suffix):
    registers = {"c": [2, 1], "t": 1, "a": 2}
    oracle = BooleanOracle.from_expression("c[0] + c[1] < a + t", registers=registers)
    oracle.to_file(path := tmp_path / f"f.{suffix}")
    back = BooleanOracle.from_file(path, registers="auto")
    assert back == oracle and [*back.registers.items()] == [*registers.items()]
    assert b"zhegalkin" not in path.read_bytes()


@pytest.mark.parametrize("suffix", ["aag", "aig", "bench", "blif", "pla"])
def test_a_comment_keeps_what_names_do_not_show(tmp_path, suffix):
    registers = {"x": range(-3, 3), "flags": [1, 1]}
    oracle = BooleanOracle.from_expression("x < -flags[1]", registers=registers).control(2)
    oracle.to_file(path := tmp_path / f"f.{suffix}")
    back = BooleanOracle.from_file(path, registers="auto")
    assert back == oracle == BooleanOracle.from_file(path)
    assert back.registers == {"control": 2, **registers}


def test_a_damaged_comment_matters_only_to_auto(tmp_path):
    written = from_expression("x < 0", registers={"x": range(-2, 2)})
    to_file(written, path := tmp_path / "f.blif")
    path.write_text(path.read_text()[:-5])
    assert from_file(path).function == written.function
    assert from_file(path, registers=written.registers) == replace(written, output_names=("y0",))
    with pytest.raises(ValueError, match=r"comment .* is damaged"):
        from_file(path, registers="auto")


def test_a_search_shows_numbers():
    oracle = BooleanPhaseOracle.from_file(SAVED / "order.aag", registers="auto", outputs=["z"])
    result = submit(grover_circuit(oracle), shots=8, seed=1).result()
    assert [solution.variables for solution in result.solutions] == [{"a": 2}]


@pytest.mark.parametrize("registers", ["auto", "a=2"])
def test_the_command_takes_registers_with_a_file(registers, capsys):
    arguments = [str(SAVED / "order.aag"), "--registers", registers]
    assert main(["anf", *arguments, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["inputs"] == ["a[0]", "a[1]"]
    assert main(["run", "grover", *arguments, "--outputs", "z"]) == 0
    assert "a = 2" in capsys.readouterr().out


def test_the_command_tells_a_file_from_an_expression(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a").write_text("no table")
    assert main(["anf", "a", "--registers", "a=2"]) == 0
    assert main(["anf", "lost.blif", "--registers", "a=2"]) != 0
    assert "lost.blif: Cannot read the file" in capsys.readouterr().err
    assert main(["anf", "a < 2", "--registers", "auto"]) != 0
    assert "There is no file 'a < 2'" in capsys.readouterr().err

import pytest
from hypothesis import given

from qiskit_zhegalkin.formats.sinks import to_file
from qiskit_zhegalkin.formats.sources import from_expression, from_file, from_table
from qiskit_zhegalkin.formats.specification import Specification
from qiskit_zhegalkin.logic.xag.function import GraphFunction
from tests.formats.reading import values
from tests.logic.xag.random_graphs import graphs_with_values
from tests.outside import outside

WRITTEN = ["blif", "bench", "aag", "aig"]
HALF_ADDERS = {
    "bench": b"# a\nINPUT(a)\ninput( b )\nOUTPUT(s)\nOUTPUT(c)\n"
    b"c = not(n)\nn = NAND(a, b)\ns=XOR(a,b)\n",
    "blif": b".model m\n.inputs a \\\n b\n.outputs s c\n.names a b s\n00 0\n11 0\n"
    b".names a b t c # a\n1-0 1\n111 1\n.names t\n1\n.exdc\n.names a s\n1 1\n.end\n",
    "aag": b"aag 15 2 0 2 3\n2\n4\n6\n30\n6 31 11\n30 2 4\n10 3 5\n",
    "aig": b"aig 5 2 0 2 3\n10\n6\n\x02\x02\x03\x02\x01\x02",
    "bristol": b"4 7\n2 1 1\n1 2\n\n1 1 1 2 EQ\n2 1 0 1 3 XOR\n1 1 3 4 INV\n4 2 3 0 2 1 5 6 MAND\n",
}


def read(tmp_path, suffix, data, **options):
    (path := tmp_path / f"f.{suffix}").write_bytes(data)
    return from_file(path, **options)


@pytest.mark.parametrize("kind", HALF_ADDERS)
def test_by_suffix_and_by_content(tmp_path, kind):
    for suffix in kind, "txt":
        assert values(read(tmp_path, suffix, HALF_ADDERS[kind])) == [0, 1, 1, 2]
    assert values(read(tmp_path, kind, HALF_ADDERS[kind], outputs=[1])) == [0, 0, 0, 1]


@pytest.mark.parametrize("kind", HALF_ADDERS)
def test_a_file_cut_anywhere_is_refused(tmp_path, kind):
    whole = HALF_ADDERS[kind].removesuffix(b"\n")
    for size in range(len(whole)):
        with pytest.raises(ValueError):
            read(tmp_path, kind, whole[:size])


def test_order_and_names(tmp_path):
    bench = read(tmp_path, "bench", b"INPUT(z)\nINPUT(a)\nOUTPUT(y)\nOUTPUT(z)\ny = BUFF(a)")
    assert (bench.input_names, bench.output_names) == (("z", "a"), ("y", "z"))
    assert values(bench) == [0, 2, 1, 3]
    aiger = read(tmp_path, "aag", b"aag 2 2 0 1 0\n4\n2\n5\ni1 carry in\nc\ni0 x\n")
    assert (aiger.input_names, aiger.output_names) == (("i0", "carry in"), None)
    assert values(aiger) == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("kind", "data", "message"),
    [
        ("bench", b"INPUT(a)\nOUTPUT(q)\nq = DFF(a)", "Line 3 has the latch 'q'"),
        ("bench", b"INPUT(a)\nOUTPUT(y)\ny = AND(a, t)\nt = NOT(y)", "'t' on line 4 depends on it"),
        ("bench", b"INPUT(a)\nOUTPUT(y)\ny = AND(a, t)", "Line 3 uses the signal 't'"),
        ("bench", b"INPUT(a)\nOUTPUT(a)\na = NOT(a)", "'a' is defined twice, on lines 1 and 3"),
        ("bench", b"INPUT(a)\nOUTPUT(y)\ny = NOT(a, a)", "line 3 cannot have 2 inputs"),
        ("bench", b"INPUT(a)\nOUTPUT(y)\ny = MAJ(a)", "Line 3 has the unknown gate 'MAJ'"),
        ("blif", b".inputs a\n.outputs q\n.latch a q 0\n.end", "Line 3 has the latch 'q'"),
        ("blif", b".inputs a\n.outputs y\n.names y y\n1 1\n.end", "'y' on line 3 depends on"),
        ("blif", b".inputs a\n.outputs y\n.end", "Line 2 uses the signal 'y'"),
        ("blif", b".inputs a\n.outputs y\n.names a y\n1 1\n0 0\n.end", "line 5 differs"),
        ("blif", b".inputs a\n.outputs y\n.subckt inv A=a Y=y\n.end", "Line 3 .* Flatten"),
        ("aag", b"aag 2 1 1 1 0\n2\n4 2\n4\nl0 state\n", "Line 3 has the latch 'state'"),
        ("aig", b"aig 2 1 1 1 0\n2\n4\n", "Line 2 has the latch '4'"),
        ("aag", b"aag 2 1 0 1 1\n2\n4\n4 2 5\n", "4 on line 4 depends on itself"),
        ("aag", b"aag 3 1 0 1 1\n2\n4\n4 2 6\n", "Line 4 uses the signal 6"),
        ("aag", b"aag 9 1 0 1 1\n2\n4\n4 2 1", "Line 4 has no end"),
        ("aig", b"aig 99999999 99999999 0 1 0\n2\n", "Too many inputs"),
        ("bristol", b"1 4\n1 2\n1 1\n2 1 0 2 3 AND", "Line 4 uses the signal 2"),
        ("bristol", b"2 4\n1 2\n1 1\n2 1 0 1 3 AND", "promises 2 gates, but the file has 1"),
        ("bristol", b"1 3\n1 1 1\n\n2 1 0 1 2 AND", "older Bristol format"),
    ],
)
def test_faults_are_named(tmp_path, kind, data, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, kind, data)


@given(graphs_with_values())
def test_round_trips(tmp_path_factory, case):
    graph, expected = case
    names = ("n7", "a b", "x(1),=#\\", "ü%41", "y"), ("y", "n8_", ".end")
    for kind in WRITTEN:
        path = tmp_path_factory.mktemp("out") / f"f.{kind}"
        to_file(Specification(GraphFunction(graph), None, *names), path)
        back = from_file(path)
        assert (values(back), back.input_names, back.output_names) == (expected, *names)


@pytest.mark.parametrize("kind", WRITTEN)
def test_tables_and_products_are_written(tmp_path, kind):
    product = from_expression("a * b", registers={"a": 16, "b": 16})
    for j, specification in enumerate([from_table([3, 1, 4, 1, 5, 9, 2, 6]), product]):
        to_file(specification, tmp_path / f"{j}.{kind}")
        assert from_file(tmp_path / f"{j}.{kind}").function == specification.function


def test_public_netlists():
    def function(name):
        return from_file(outside(f"data/netlist/{name}")).function

    assert function("ctrl.aig") == function("ctrl.blif")
    adder = from_expression("a + b", registers={"a": 128, "b": 128}).function
    assert function("adder.aig") == adder
    assert function("mult64.txt").evaluate(3**39 | 5**27 << 64) == 3**39 * 5**27 % 2**64
    key, text = 0x000102030405060708090A0B0C0D0E0F, 0x00112233445566778899AABBCCDDEEFF  # FIPS 197
    assert function("aes_128.txt").evaluate(key | text << 128) == 0x69C4E0D86A7B0430D8CDB78070B4C55A

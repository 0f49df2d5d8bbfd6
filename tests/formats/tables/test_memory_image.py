import pytest

from qiskit_zhegalkin.algebra.limits import LimitError
from tests.formats.reading import both, dont_cares, load, values

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("v2.0 raw\n10 3*0 1 11 0 20", {}),
        ("# A ROM\nV2.0 RAW\n\n10 0 0 0 # start\n1\n0x11\n1*0 20\n", {}),
        ("v2.0 raw,,\n10,3*0,1\n11,0,20", {}),
        ("v3.0 hex words plain\n10 00 00 00\n01 11 00 20", {}),
        ("v3.0 hex words addressed\n4: 01 11 00 20\n0: 10  first", {}),
        ("v3.0 hex words\n00: 10\n04: 1 11\n07: 20", {}),
        ("v3.0 hex bytes plain big-endian\n1000000001110020", {"num_outputs": 8}),
        ("v3.0 hex bytes addressed\n0: 1000 0000\n4: 0111 0020  ... ", {"num_outputs": 8}),
        (
            "; x\nmemory_initialization_radix=16;\n"
            "memory_initialization_vector=\n10,0,0,0,1,11,0,20;",
            {},
        ),
    ],
)
def test_images_are_in_hex(text, options):
    assert values(both(text, **options)) == [16, 0, 0, 0, 1, 17, 0, 32]


def test_runs_count_in_decimal_and_closing_zeros_come_back():
    assert values(both("v2.0 raw\n15*1 a")) == [1] * 15 + [10]
    assert values(both("v2.0 raw\n1 2 3", inputs=3)) == [1, 2, 3, 0, 0, 0, 0, 0]
    assert values(both("v2.0 raw\n1 2 3", missing="zero")) == [1, 2, 3, 0]
    assert dont_cares(both("v2.0 raw\n1 0 1", missing="dont_care")) == [0, 0, 0, 1]
    assert values(both("v2.0 raw\n", inputs=1)) == [0, 0]


def test_bytes_are_cut_into_words():
    text = "v3.0 hex bytes plain {}-endian\n12 34 56"
    assert values(both(text.format("big"), num_outputs=12)) == [0x123, 0x456]
    assert values(both(text.format("little"), num_outputs=12)) == [0x412, 0x563]
    with pytest.warns(UserWarning, match="num_outputs="):
        assert values(load("v3.0 hex bytes plain\n1234", ".txt")) == [0x12, 0x34]


def test_a_suffix_settles_the_base_and_a_title_stops_the_guess():
    assert values(load("1\n2\n10\n20", ".hex")) == [1, 2, 16, 32]
    for title in "In hex", "# hexadecimal":
        with pytest.raises(ValueError, match='format="decimal" or format="hex"'):
            load(f"{title}\n1\n2\n10\n20", ".txt")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("v2.0 raw\n1 2 3", {}, 'inputs=2.*missing="zero"'),
        ("v2.0 raw\n1 2\n3 g", {}, "Line 3 has 'g'"),
        ("v2.0 raw\n1 2 3 4", {"inputs": 1}, "2 inputs, but inputs=1"),
        ("v2.0 raw\n", {}, "empty"),
        ("v3.0 hex nibbles\n1 2", {}, "'nibbles'"),
        ("v3.0 hex words addressed\n0: 1 2\n1: 3", {}, "Line 3.*second value"),
        ("v3.0 hex words addressed\n0: 1 2  3 4", {}, "two blanks on line 2"),
        ("v3.0 hex bytes plain\n1234", {"num_outputs": 12}, "inside a word"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(ValueError, match=message):
        load(text, ".hex", **options)


@pytest.mark.parametrize("text", ["v2.0 raw\n99999999999*0", "v3.0 hex words\nffffffffff: 1"])
def test_limits(text):
    with pytest.raises(LimitError):
        load(text, ".hex")

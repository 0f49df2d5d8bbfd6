import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.reading import dont_cares, load, values

BOX = [12, 5, 6, 11, 9, 0, 10, 13]


@pytest.mark.parametrize(
    "content",
    [
        "12 5 6 11 9 0 10 13",
        "12,5,6,11,\n9,0,10,13\n",
        "S\n12\n5\n6\n11\n9\n0\n10\n13",
        "# An S-box\n[12, 5, 6, 11, 9, 0, 10, 13]",
        "The first S-box\nC 5 6 B 9 0 A D",
        "0c 05 06 0b\n09 00 0a 0d",
        "SBOX = [0xC, 0x5, 0x6, 0xB, 0x9, 0x0, 0xA, 0xD]",
        "/* 8 entries */\nconst uint8_t s[8] = {\n 0x0c, 5, 6, 0x0b, // low\n 9, 0, 0x0a, 0x0d };",
    ],
)
def test_forms_of_an_s_box(content):
    assert values(load(content, ".txt")) == BOX


@pytest.mark.parametrize("content", ["0100", "0 1 0 0", "f\n0\n1\n0\n0", "F\nT\nF\nF", "01_00"])
def test_forms_of_one_output(content):
    assert values(load(content, ".txt")) == [0, 1, 0, 0]


def test_several_outputs_and_dont_cares():
    assert values(load("0110\n0001", ".txt")) == [0, 1, 1, 2]
    assert values(load("0 1 1 0\n0 0 0 1", ".txt", layout="columns")) == [0, 1, 1, 2]
    assert load("p,q\n0,1\n1,0\n1,0\n0,1", layout="rows").output_names == ("p", "q")
    assert dont_cares(load("3 - 2 x", ".txt")) == [0, 3, 0, 3]


@given(st.lists(st.integers(0, 2**70), min_size=8, max_size=8))
def test_lists_read_back_in_either_base(box):
    assert values(load(" ".join(map(hex, box)), ".txt", format="hex")) == box
    assert values(load(" ".join(f"{v:02x}" for v in box), ".txt", format="hex")) == box
    assert values(load(" ".join(map(str, box)), ".txt", format="decimal")) == box


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("01 12 05 13", 'format="decimal" or format="hex"'),
        ("0x1f 12 5 3", 'format="decimal" or format="hex"'),
        ("0x0 0x1 0x1 0x0", 'format="hex"'),
        ("0 1 10 11", 'format="decimal"'),
        ("C56B90AD", "packed in hex"),
        ("l2 5 6 7\n9 3 14 13", "'l2' at line 1"),
        ("0 1 2 3\n12 5 6 7", "inputs of the second"),
        ("12 5 6", "power of two"),
        ("12 5 6 7\n1 -3 4 5", "negative.*line 2"),
        ("12 5 6.5 7", "fractions.*line 1"),
        ("12,5,,6,7", "left out on line 1"),
        ("00\n10\n10\n01", "layout="),
        ("01021100", "position 3"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(ValueError, match=message):
        load(content, ".txt")

import pytest

from tests.formats.reading import both, dont_cares, values

PREAMBLE = "# Truth table\n# * 'Name[N..0]' has N+1 bits, as in '10100011xxxx' or 'C3x'.\n\n"


@pytest.mark.parametrize(
    "text",
    [
        PREAMBLE + "a[1..0] | q[2..0]\n~~~~~~~\n00 | 001\n01 | 110\n10 | 100\n11 | 100",
        "a[1:0],q[2:0]\n00,001\n01,110\n1-,100",
        "a[1..0] | q[2..0]\n0 | 1\n1 | 6\n1x | 4",
        "a[0..1] q[0..2]\n00 100\n10 011\n-1 001",
        '"a[1..0]",,"|","q[2..0]",,\n0,0,"|",0,0,1\n0,1,"|",1,1,0\n1,-,"|",1,0,0',
    ],
)
def test_the_lowest_bit_of_a_bus_comes_first(text):
    result = both(text)
    assert values(result) == [1, 6, 4, 4]
    assert (result.input_names, result.output_names) == (("a0", "a1"), ("q0", "q1", "q2"))


def test_buses_beside_bits_and_in_the_order_written():
    text = "s a[1..0] | p[1..0] q[7..0]\n~~~\n0 -- | 10 8x\n1 0- | 11 00000001\n1 1- | 10 0a"
    result = both(text)
    assert result.input_names == ("s", "a0", "a1")
    assert values(result) == [2 + 4 * 128, 3 + 4] * 2 + [2 + 4 * 128, 2 + 4 * 10] * 2
    assert dont_cares(result) == [4 * 15, 0] * 4
    big = both("a[1..0] | q[1..0]\n0- | 01\n1- | 11", bit_order="big")
    assert (big.input_names, big.output_names) == (("a1", "a0"), ("q1", "q0"))
    assert values(big) == [2, 3, 2, 3]


def test_a_cell_that_does_not_fit_its_bus_is_refused():
    with pytest.raises(ValueError, match=r"line 3"):
        both("a b | q[2..0]\n0 - | 101\n1 - | 1101")

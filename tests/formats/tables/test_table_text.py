"""Words, notes and printed arrays around a table, rows left out, and forms that are not read."""

import numpy as np
import pandas as pd
import pytest

from qiskit_zhegalkin.formats.sources import from_table
from tests.formats.reading import both, dont_cares, load, spelled, values

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = np.array([[0, 0, 0], [0, 1, 0], [1, 0, 1], [1, 1, 0]])
CSV = "a,b,y\n0,0,0\n0,1,0\n1,0,1\n1,1,0\n"


@pytest.mark.parametrize(
    ("true", "false", "encoding"),
    [
        ("WAHR", "FALSCH", "cp1252"),
        ("VRAI", "FAUX", "cp1252"),
        ("VERDADERO", "FALSO", "cp1252"),
        ("TOSI", "EPÄTOSI", "cp1252"),
        ("PRAWDA", "FAŁSZ", "cp1250"),
        ("DOĞRU", "YANLIŞ", "cp1254"),
        ("ИСТИНА", "ЛОЖЬ", "cp1251"),
        ("да", "нет", "cp1251"),
        ("Yes", "no", "ascii"),
    ],
)
def test_words_for_true_and_false(true, false, encoding):
    text = CSV.replace(",", ";").replace("1", true).replace("0", false)
    for content in text, text.encode(encoding), text.partition("\n")[2]:
        assert spelled(load(content)) == "0100"
    column = [false, true, false, false]
    assert spelled(from_table(column)) == spelled(both("\n".join(["f", *column]))) == "0100"


@pytest.mark.parametrize("header", ["yes,no,f", "nein,ja,out", "a,sand,vero"])
def test_such_words_may_still_be_names(header):
    result = load(CSV.replace("a,b,y", header))
    assert (spelled(result), result.input_names) == ("0100", tuple(header.split(",")[:2]))
    assert spelled(load("No,x,f\n1,F,T\n2,T,F")) == "10"


@pytest.mark.parametrize("header", ["x0,x1,f", "x1,x2,y", "X1,X2,X3"])
def test_indexed_names_are_no_bits_with_a_dont_care(header):
    body = CSV.partition("\n")[2]
    for rows in body, body.replace("0", "F").replace("1", "T"):
        assert load(f"{header}\n{rows}").input_names == tuple(header.split(",")[:2])
    assert values(load("x0,x1\n01,10\n11,00")) == [1, 2, 1, 0]


@pytest.mark.parametrize("mark", [",", " ", "|"])
@pytest.mark.parametrize(
    "note",
    ["Y = AB", "F = AB", "f(a,b) = a & ~b", "y=1 if a > b", "That is all.", "OK", "See: page ten"],
)
def test_closing_notes(mark, note):
    text = CSV.replace(",", mark) + f"\n{note}\n"
    assert spelled(load(text)) == spelled(load(text, missing="zero", inputs=2)) == "0100"
    assert spelled(load(f"0\n1\n0\n0\n\n{note.replace('OK', 'Okay')}")) == "0100"


@pytest.mark.parametrize("row", ["O,O,l", "hi,hi,lo", "1 = 1"])
def test_a_faulty_last_row_is_no_note(row):
    with pytest.raises(ValueError, match="line 3"):
        load(f"a,b,y\n0,0,1\n{row}", missing="zero", inputs=2)


@pytest.mark.parametrize("show", [str, repr, lambda array: f"a b f\n{array}"])
@pytest.mark.parametrize("kind", [int, np.uint8, float, bool, str])
def test_printed_arrays(show, kind):
    assert spelled(both(show(ROWS.astype(kind)))) == "0100"


def test_other_printed_arrays():
    matlab = "T = [0 0 0; 0 1 0; 1 0 1; 1 1 0];"
    for text in matlab, matlab.replace("; ", "\n"), str(ROWS.astype(bool).tolist()):
        assert spelled(both(text)) == "0100"
    flat = np.random.default_rng(0).integers(2, size=128)
    for text in str(flat), repr(flat.astype(np.int8)), str(flat * 1.0), str(list(flat)):
        assert values(both(text)) == flat.tolist()
    with pytest.raises(ValueError, match="savetxt"):
        load(str(np.zeros((2048, 12), int)), ".txt")


def test_the_last_rows_may_be_left_out():
    short, whole = [6, 2, 7, 1, 5], [6, 2, 7, 1, 5, 0, 0, 0]
    for table in short, np.array(short), pd.Series(short), iter(short):
        assert values(from_table(table, missing="zero")) == whole
    for text in "6 2 7 1 5", "6\n2\n7\n1\n5", "[6, 2, 7, 1, 5]":
        assert values(load(text, ".txt", missing="zero")) == whole
        assert values(load(text, ".txt", missing="zero", inputs=4)) == whole + [0] * 8
    assert dont_cares(from_table(np.uint8(short), missing="dont_care")) == [0] * 5 + [7] * 3
    assert spelled(from_table("011", missing="dont_care", bit_order="big")) == "011x"
    assert values(from_table([1, 2], k=3, missing="zero")) == [1, 2, 0]
    with pytest.raises(ValueError, match='missing="zero"'):
        from_table(short)


def test_rows_that_may_hold_inputs_are_not_padded_unasked():
    rows = [[0, 1, 1], [1, 0, 1], [1, 1, 1]]
    for table in rows, np.array(rows), ["011", "101", "111"]:
        with pytest.raises(ValueError, match=r'layout="rows".*inputs='):
            from_table(table, missing="zero")
    assert values(from_table(rows, missing="zero", layout="rows")) == [6, 5, 7, 0]
    assert spelled(from_table("0 1 1\n1 0 1\n1 1 1", missing="zero", inputs=2)) == "0111"


def test_readings_that_stay_with_a_warning():
    words = ["00000001", "00000010", "00000100", "00001000"]
    for table in words, "\n".join(words):
        with pytest.warns(UserWarning, match='4 words of 8 digits.*layout="rows"'):
            assert from_table(table) == from_table(table, layout="columns")
    assert (
        values(from_table(words, layout="rows"))
        == values(from_table(words, inputs=2))
        == [1, 2, 4, 8]
    )
    assert values(from_table(["0110", "0001"])) == [0, 1, 1, 2]
    text = "0 0 0 0\n0 1 1 0\n1 0 1 0\n1 1 0 1"
    with pytest.warns(UserWarning, match="starts with its inputs, pass inputs=2"):
        assert from_table(text).function.num_inputs == 4
    assert values(from_table(text, inputs=2)) == [0, 1, 1, 2]


@pytest.mark.parametrize(
    ("content", "form"),
    [
        (
            "\\begin{tabular}{cc}\na & f \\\\ \\hline\n0 & 1 \\\\\n1 & 0 \\\\\n\\end{tabular}",
            "LaTeX",
        ),
        ("0 & 1 \\\\\n1 & 0 \\\\", "LaTeX"),
        ("<table><tr><td>0</td><td>1</td></tr>\n<tr><td>1</td><td>0</td></tr></table>", "HTML"),
        ('{| class="wikitable"\n|-\n| 0 || 1\n|-\n! total\n| 1 || 0\n|}', "MediaWiki"),
        ('<?xml version="1.0"?>\n<project source="3.8"/>', "XML"),
        ("module m(input a, output f);\nassign f = ~a;\nendmodule", "Verilog"),
        (":0400000001020408ED\n:00000001FF", "Intel HEX"),
        ("DEPTH = 2;\nWIDTH = 8;\nCONTENT BEGIN\n0 : 10;\n1 : 20;\nEND;", "MIF"),
        ("f = a & ~b", "Boolean expression"),
        ("a 0 0 1 1\nb 0 1 0 1\nf 0 1 1 0", "on its side"),
        ("|x1|0|0|1|1|\n|-|-|-|-|-|\n|x2|0|1|0|1|\n|y|0|1|1|0|", "on its side"),
        (b"%PDF-1.7\n0 1", "PDF"),
        (b"\x93NUMPY\x01\x00", "np.load"),
    ],
)
def test_a_form_that_is_not_read_is_named(content, form):
    with pytest.raises(ValueError, match=form):
        load(content, ".txt")

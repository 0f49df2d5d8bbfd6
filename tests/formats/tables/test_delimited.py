import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.reading import dont_cares, load, values

# low = a and not b, high = a or b: neither the inputs nor the outputs can be swapped unnoticed.
CLEAN = "a,b,low,high\n0,0,0,0\n0,1,0,1\n1,0,1,1\n1,1,0,1\n"
BODY = CLEAN.partition("\n")[2]
EXPECTED = [0, 3, 2, 2]


def numbered(name, numbers):
    return "".join(f"{n},{line}\n" for n, line in zip([name, *numbers], CLEAN.split(), strict=True))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", " ", "   ", " , ", " | ", ",\t")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", " \n")),
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        CLEAN.replace("0", "F").replace("1", "t"),
        CLEAN.replace("0", "False").replace("1", "TRUE"),
        CLEAN.replace("0", "0.0").replace("1", "1.0"),
        CLEAN.replace(",", ";").replace("0", "0,00").replace("1", "1,0"),
        CLEAN.replace(",", "\xa0,"),
        "Table 1: two gates\n\n" + CLEAN,
        "Two gates, 2 inputs,,\n,,,\n" + CLEAN + ",,,\nSource: lecture notes,,,\n",
        "Inputs,,Outputs,\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "# " + CLEAN,
        "# " + CLEAN.replace(",", " "),
        CLEAN.replace("\n", "\n# a comment\n"),
        CLEAN + "1,0,1,1\n",
        "".join(f",{line}\n" for line in CLEAN.split()),
        "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.split()),
        CLEAN.replace("0", "0.0e+00").replace(",1", ",1.0E+00"),
        CLEAN.replace("high\n", "high,Notes\n").replace("0\n", "0,off\n").replace("1\n", "1,\n"),
        numbered("", range(4)),
        numbered("#", range(1, 5)),
        numbered("m", [0, 2, 1, 3]),
        numbered("", range(4)).replace(",", "  "),
        "a b | low high\n----+---\n0 0 | 0 0\n0 1 | 0 1\n1 0 | 1 1\n1 1 | 0 1",
        "a,b -> low,high\n0,0 -> 0,0\n0,1 -> 0,1\n1,0 -> 1,1\n1,1 -> 0,1",
        "a b low high\n00 00\n01 01\n10 11\n11 01",
        "# Gates\n\nSome prose, with a comma.\n\n| a | b || `low` | high |\n|:-:|---||-|--:|\n"
        "| 0 | 0 || 0 | 0 |\n| 0 | 1 || 0 | **1** |\n|1|0||1|1|\n| 1 | 1 || 0 | 1\n\nThe end.",
        "┌─┬─┐\n" + "".join("│" + row.replace(",", "│") + "│\n" for row in CLEAN.split()),
    ],
)
def test_ordinary_forms_give_the_clean_function(content):
    result = load(content)
    assert values(result) == EXPECTED
    assert (result.input_names, result.output_names) == (("a", "b"), ("low", "high"))


@pytest.mark.parametrize(
    "content", [BODY, "Two gates\n" + BODY, "0,1,2,3\n" + BODY, "00,00\n10,10\n01,11\n11,10"]
)
def test_tables_without_names(content):
    result = load(content)
    assert (values(result), result.input_names) == (EXPECTED, None)


@given(st.sampled_from([2, 3, 11]), st.integers(1, 2), st.integers(1, 3), st.integers(0, 999))
def test_shuffled_rows_of_any_prime(k, n, m, seed):
    generator = random.Random(seed)
    table = [generator.randrange(k**m) for _ in range(k**n)]
    rows = [
        [x // k**j % k for j in range(n)] + [y // k**j % k for j in range(m)]
        for x, y in enumerate(table)
    ]
    generator.shuffle(rows)
    rows.insert(0, [f"v{j}" for j in range(n + m)])
    if generator.random() < 0.5:
        rows = [[number or "#", *row] for number, row in enumerate(rows)]
    mark = generator.choice(",;\t| ")
    assert values(load("\n".join(mark.join(map(str, row)) for row in rows), k=k)) == table


@pytest.mark.parametrize("content", ["x,f\n0,1\n1,0", "x,f\nF,T\nT,F", "F,T\nT,F", "t f\n0 1\n1 0"])
def test_names_that_read_as_values(content):
    assert values(load(content)) == [1, 0]


@pytest.mark.parametrize(
    "content", [",a,f\n0,0,1\n1,1,0", "a f\n0 0 1\n1 1 0", "#,a,f\n0,0,1\n1,1,0"]
)
def test_row_numbers_that_read_as_bits(content):
    assert values(load(content)) == [1, 0]


@pytest.mark.parametrize("line", ["{}", "| {} |", "{},"])
def test_long_regular_tables_keep_their_values_and_line_numbers(line):
    table = random.Random(0).choices([0, 1], k=1024)
    rows = [[*f"{x:010b}"[::-1], str(y)] for x, y in enumerate(table)]
    mark = " | " if "|" in line else ","
    lines = [line.format(mark.join(row)) for row in [list("abcdeghijkf"), *rows]]
    for ending in "", "\n", "\n\n":
        assert values(load("\n".join(lines) + ending)) == table
    lines[999] = lines[999].replace("1", "7", 1)
    with pytest.raises(ValueError, match=r"line 1000, column 'b' is 7"):
        load("\n".join(lines))


def test_code_pages_spoil_at_most_the_names():
    content = CLEAN.replace("low", "сумма").encode("cp1251")
    with pytest.warns(UserWarning, match="encoding="):
        assert values(load(content)) == EXPECTED
    assert load(content, encoding="cp1251").output_names == ("сумма", "high")


def test_columns_by_name_position_and_count():
    assert values(load(CLEAN, inputs=["b", "a"], outputs="low")) == [0, 0, 1, 0]
    assert values(load(BODY, inputs=[0, 1], outputs=[3, 2])) == [0, 3, 1, 1]
    assert values(load(CLEAN, inputs=2, outputs=["high"])) == [0, 1, 1, 1]
    assert values(load("f,a,note\n1,0,off\n0,1,on", inputs=["a"], outputs=["f"])) == [1, 0]
    assert values(load(CLEAN, num_outputs=1, missing="zero")) == [0, 0, 1, 1, 0, 1, 0, 0]


def test_columns_of_whole_numbers():
    assert values(load("x,S\n0,12\n1,5\n3,11\n2,6")) == [12, 5, 6, 11]
    assert values(load("a,b,sum\n0,0,0\n0,1,1\n1,0,1\n1,1,2", num_outputs=2)) == [0, 1, 1, 2]
    assert values(load("x,p,q\n0,0,0\n1,1,1\n2,0,1\n3,0,1", inputs=["x"])) == EXPECTED
    assert values(load("ab,f\n00,0\n01,1\n10,0\n11,0", bit_order="big")) == [0, 0, 1, 0]


def test_dont_cares_among_inputs_and_outputs():
    result = load("s,a,b,f\n0,0,x,0\n0,1,-,1\n1,*,0,0\n1,0,1,1\n1,1,1,X")
    assert values(result) == [0, 0, 1, 0, 0, 1, 1, 0]
    assert dont_cares(result) == [0] * 7 + [1]


def test_missing_rows_and_cells_by_request():
    assert values(load("a,b,f\n1,0,1", missing="zero", inputs=2)) == [0, 1, 0, 0]
    assert values(load("a b | f\n1 0 | 1", missing="zero")) == [0, 1, 0, 0]
    assert dont_cares(load("a,f\n0,\n1,1", missing="dont_care")) == [1, 0]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (CLEAN.replace("1,0,1,1\n", ""), {}, r"missing 1 of its 4 rows: \(a=1 b=0\).*missing="),
        (CLEAN + "0,1,0,0\n", {}, "Conflicting rows: line 3 and line 6"),
        (CLEAN + "0,1,1,1\n", {}, "Conflicting rows: line 3 and line 6"),
        ("a,b,f\n0,-,0\n1,0,0\n-,1,1", {}, "line 2 and line 4"),
        (CLEAN, {"missing": "zero"}, r"ambiguous.*inputs=2 \(a, b\) or inputs=3"),
        ("a,b,f\n0,-,0\n1,-,1", {}, "ambiguous.*inputs=1.*inputs=2"),
        ("a b c | f\n0 0 0 | 1\n0 1 0 | 1\n1 0 0 | 0\n1 1 0 | 1", {}, "missing 4"),
        ("000,1\n010,1\n100,0\n110,1", {}, "missing 4"),
        ("p,q\n0,1\n1,0\n1,0\n0,1", {}, 'inputs=1.*layout="rows"'),
        ("0 1 1 0\n1 0 0 0", {}, 'inputs=1.*layout="columns"'),
        (CLEAN.replace("1,0,1,1", "1,0,2,1"), {}, "line 4, column 'low' is 2"),
        (CLEAN.replace("1,1,0,1", "2,1,0,1"), {}, "line 5, column 'a' is 2"),
        (CLEAN.replace("1,0,1,1", "1,0,0.5,1"), {}, "fractions.*line 4, column 'low'"),
        (CLEAN.replace("1,0,1,1", "1,0,-1,1"), {}, "negative.*line 4, column 'low'"),
        (CLEAN.replace("1,0,1,1", "1,O,1,1"), {}, "'O' at line 4, column 'b'"),
        (CLEAN.replace("1,0,1,1", "1,0,,1"), {}, "line 4, column 'low'.*missing="),
        (CLEAN.replace("1,0,1,1", "1,,1,1"), {"inputs": 2}, "line 4, column 'b' is empty"),
        (CLEAN.replace("1,0,1,1", "1,0,1"), {"missing": "zero"}, "line 4 has 3"),
        (CLEAN.replace("1,1,0,1", "1;1;0"), {"missing": "zero", "inputs": 2}, "line 5"),
        (CLEAN.replace("\n0,0,0", "\n#DIV/0!,0,0"), {"missing": "zero"}, "'#DIV/0!' at line 2"),
        ("a,b,f\n,0,1\n1,1,1", {"missing": "zero", "inputs": 2}, "line 2, column 'a' is empty"),
        ("f,x,y\n0,0,0\n1,0,1\n1,1,0\n0,1,1", {}, r'inputs=2 or outputs=\["f"\]'),
        ("a,b,c,f\n", {}, "'a' at line 1"),
        ("0,O\n1,1", {"missing": "zero"}, "line 1 could be a header or a faulty row"),
        (CLEAN + "\nAnother table\n" + CLEAN, {}, "line 7"),
        ("a,b,c,f\n0,0,1\n0,1,1\n1,0,1\n1,1,0", {}, "header.*4 cells.*line 2 has 3"),
        ("x,f\n0,0\n1,1\n2,10\n3,11", {}, "decimal number or a string of digits"),
        ("x,p,q\n0,0,0\n1,1,1\n2,0,1\n3,0,1", {}, r'inputs=\["x"\]'),
        ("a,f\n0,1\n1,3\n2,0", {"k": 3}, r"0\.\.2.*line 3, column 'f' is 3"),
        (CLEAN.replace("b", "a"), {}, "Two inputs are named 'a'"),
        (CLEAN, {"inputs": ["c"]}, "no column 'c'"),
        (CLEAN, {"inputs": 4}, "inputs=4"),
        (CLEAN, {"inputs": ["a"], "outputs": ["a"]}, "in inputs= and outputs="),
        ("a,b,f\n", {}, "table.csv"),
        ("Dear reader,\nhello there", {}, "Found no table"),
    ],
)
def test_refusals_name_the_place_and_the_option(content, options, message):
    with pytest.raises(ValueError, match=message):
        load(content, **options)

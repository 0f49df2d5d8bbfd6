import pickle

import numpy as np
import pytest

from qiskit_zhegalkin import TruthTable


@pytest.mark.parametrize(
    ("k", "num_outputs"), [(2, 1), (2, 63), (2, 64), (2, 130), (3, 50), (5, 2)]
)
def test_values_digits_and_polynomials_agree(k, num_outputs):
    digits = np.random.default_rng(0).integers(k, size=(k**3, num_outputs))
    table = TruthTable.from_digits(digits, k)
    values = [sum(digit * k**j for j, digit in enumerate(row)) for row in digits.tolist()]
    assert np.asarray(table).tolist() == list(table) == [table[x] for x in range(k**3)] == values
    assert np.array_equal(table.digits, digits)
    assert table == TruthTable(values, k=k, num_outputs=num_outputs)
    for column, polynomial in zip(digits.T, table.to_polynomials(), strict=True):
        assert np.array_equal(polynomial.to_truth_table(), column)


def test_columns_and_digits_are_one_table():
    table = TruthTable.from_columns([0b0110, 0b1000], 2)
    same = TruthTable.from_digits([[0, 0], [1, 0], [1, 0], [0, 1]])
    assert table == same == pickle.loads(pickle.dumps(table)) != TruthTable([0, 1, 1, 3])
    assert hash(table) == hash(same)
    assert same.columns == (0b0110, 0b1000)
    assert repr(table) == "TruthTable([0, 1, 1, 2], k=2, num_outputs=2)"


def test_indexing():
    table = TruthTable("0100")
    assert [table[1], table["01"], table[1, 0], table["10"], table[-3]] == [1, 1, 1, 0, 1]
    with pytest.raises(IndexError):
        table[4]


@pytest.mark.parametrize("k", [2, 3])
def test_is_immutable(k):
    source = np.zeros(k, np.uint8)
    table = TruthTable.from_digits(source, k)
    source[0] = np.asarray(table)[1] = 1
    with pytest.raises(ValueError, match="read-only"):
        table.digits[0] = 1
    assert not any(table)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: TruthTable.from_digits([0, 1, 3], 3), "row 2, output 0 holds 3"),
        (lambda: TruthTable.from_digits([[0, 0], [0, -1]]), "row 1, output 1 holds -1"),
        (lambda: TruthTable.from_digits([0] * 4, 3), "power of 3, but it is 4. Give 3 or 9"),
        (lambda: TruthTable.from_digits([0.5, 1]), "integers"),
        (lambda: TruthTable.from_columns([16], 2), "column 0"),
        (lambda: TruthTable.from_columns([0], 60), "limit"),
        (lambda: TruthTable("0x10"), "don't-cares"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def test_html_is_escaped_and_shortened():
    html = TruthTable("01").to_html(inputs=["<b>&"], outputs=["y"])
    assert "<th>&lt;b&gt;&amp;</th>" in html
    assert html.count("<tr>") == 3
    large = TruthTable.from_digits(np.ones((1 << 12, 100), bool))._repr_html_()
    assert large.count("<tr>") == 34
    assert "4,096 rows" in large and "y99" in large and "y50" not in large

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.formats.sources import from_file
from qiskit_zhegalkin.formats.text import MAX_FILE_BYTES
from tests.formats.reading import load, values

SAMPLES = [
    (".csv", "#,a,b,f\n0,0,0,1\n1,0,1,x\n2,1,0,0\n3,1,1,1\n"),
    (".md", "|a|f|\n|-|-|\n|0|1|\n|1|0|\n"),
    (".txt", "x  f\n00 | 01\n01 | 1-\n1- | 00\n"),
    (".txt", "S = {0xc, 5, 6, 0xb}"),
    (".json", '[{"a": 0, "f": 1}, {"a": 1, "f": null}]'),
    (".json", '{"k": 2, "inputs": ["a"], "outputs": ["f"], "rows": [[0, 1], [1, 0]]}'),
    (".json", '{"0": [0, 1], "1": "10"}'),
    (".pla", ".i 2\n.o 2\n.type fr\n.ob p q\n1- 1~\n00 0-\n.e\n"),
    (".cnf", "c x\np cnf 3 2\n1 -3 0\n2 0\n%\n"),
    (".truth", "0110\n1000\n"),
]
EDITS = st.tuples(
    st.integers(0, 99), st.integers(0, 3), st.text('012-x,;| \n."#[]{}:a²', max_size=3)
)
OPTIONS = [{}, {"missing": "zero"}, {"inputs": 1}, {"num_outputs": 2}, {"k": 3}, {"outputs": [1]}]


@pytest.mark.parametrize(("suffix", "text"), SAMPLES)
@given(st.lists(EDITS, max_size=3), st.sampled_from(OPTIONS))
def test_a_damaged_file_gives_a_function_or_a_value_error(suffix, text, edits, options):
    for position, length, new in edits:
        position %= len(text) + 1
        text = text[:position] + new + text[position + length :]
    try:
        assert load(text, suffix, **options).function.num_outputs >= 1
    except ValueError as error:
        assert str(error).endswith(".")  # Python's and NumPy's own messages do not.


@pytest.mark.parametrize("suffix", [".csv", ".json", ".pla", ".cnf", ".truth", ".xlsx", ""])
@given(st.binary(max_size=40))
def test_any_bytes_give_a_function_or_a_value_error(suffix, data):
    with warnings.catch_warnings(action="ignore"):
        try:
            assert load(data, suffix).function.num_outputs >= 1
        except ValueError as error:
            assert f"table{suffix}: " in str(error)


@given(st.lists(st.integers(0, 255), min_size=1, max_size=3))
def test_truth_files_list_the_last_row_first(columns):
    text = "".join(f"{column:08b}\r\n" for column in columns)
    assert list(load(text, ".TRUTH").function.table().columns) == columns


def test_the_format_option_beats_the_suffix():
    assert values(load("1000", ".txt", format="truth")) == [0, 0, 0, 1]


@pytest.mark.parametrize(
    ("content", "suffix", "options", "message"),
    [
        ("", ".csv", {}, "empty"),
        ("0110\n01", ".truth", {}, "line 2 has 2"),
        ("01x0", ".truth", {}, "'x' at position 2 of line 1"),
        ("0110", ".truth", {"k": 3}, "holds bits"),
        ("0110", ".truth", {"num_outputs": 2}, "1 output"),
        ("0110", ".txt", {"format": "yaml"}, 'format="csv"'),
        ("0110", ".txt", {"encoding": "klingon"}, "Unknown encoding"),
        ("0110", ".txt", {"sheet": "a"}, "sheet="),
        (".i 1\n.o 1\n1 1", ".esop", {}, "XORed or ORed"),
        (b"\xd0\xcf\x11\xe0", ".xls", {}, "Save it as xlsx"),
    ],
)
def test_refusals(content, suffix, options, message):
    with pytest.raises(ValueError, match=message):
        load(content, suffix, **options)


def test_unreadable_and_oversized_files(tmp_path):
    for path in tmp_path, tmp_path / "absent.csv":
        with pytest.raises(ValueError, match="Cannot read"):
            from_file(path)
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(LimitError, match="bytes"):
        from_file(tmp_path / "huge.csv")

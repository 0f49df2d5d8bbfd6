import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.reading import load, values


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("p cnf 3 1\n1 -3 0", "11110101"),
        ("p cnf 2 2\n1 0 2 0", "0001"),
        ("p cnf 3 1\n1 2\n3 0", "01111111"),
        ("p cnf 2 2\n1 0\n2", "0001"),
        ("p cnf 2 0", "1111"),
        ("p cnf 2 1\n0", "0000"),
        ("c note\np  cnf 2 1 \nc more\n -1 0\n%\n0\n", "1010"),
    ],
)
def test_tables(text, table):
    assert values(load(text, ".cnf")) == values(load(text, ".txt")) == list(map(int, table))


@pytest.mark.parametrize("num_inputs", [4, 60])
@given(st.lists(st.lists(st.sampled_from([-4, -3, -2, -1, 1, 2, 3, 4]), max_size=4), max_size=6))
def test_clauses_read_back(num_inputs, clauses):
    body = " ".join(f"{literal}" for clause in clauses for literal in [*clause, 0])
    function = load(f"p cnf {num_inputs} {len(clauses)}\n{body}", ".cnf").function
    for x in range(16):
        true = {j + 1 if x >> j & 1 else -j - 1 for j in range(4)}
        assert function.evaluate(x) == all(true & set(clause) for clause in clauses)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 0", "line 1"),
        ("c only", "has none"),
        ("p cnf 2 1\n1 3 0", "Line 2 uses variable 3"),
        ("p cnf 2 1\n1 b 0", "line 2 has 'b'"),
        ("p cnf 2 2\n1 2\n-1 -2", "promises 2 clauses, but the file has 1"),
        ("p cnf 1000000000 1\n1 0", "Too many inputs"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        load(text, ".cnf")

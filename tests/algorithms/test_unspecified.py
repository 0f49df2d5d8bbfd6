"""Rows that a table left open are never passed off as answers."""

import pickle

import numpy as np
import pytest

from qiskit_zhegalkin import (
    BooleanOracle,
    QuditOracle,
    deutsch_jozsa_circuit,
    evaluation_circuit,
    grover_circuit,
    grover_search,
    submit,
)
from tests.algorithms.test_grover import probabilities

pytestmark = pytest.mark.filterwarnings("error")

FIVE = [5, 3, 0, 7, 2]


def solutions(oracle, **options):
    """Return the rows that are marked in the result, if the circuit amplifies just those."""
    guesses = submit(grover_circuit(oracle, iterations=0, **options), seed=1).result()
    found = {outcome.bits: outcome.value for outcome in guesses.solutions}
    chances = probabilities(grover_circuit(oracle, iterations=1, **options))
    amplified = np.flatnonzero(chances > 1.01 / oracle.k**oracle.num_inputs)
    assert sorted(amplified) == sorted(int(bits, 2) for bits in found)
    searched = grover_search(oracle, shots=50, seed=1, **options)
    assert {outcome.value for outcome in searched.solutions} <= set(found.values())
    return sorted(found.values())


@pytest.mark.parametrize("value", range(8))
def test_a_short_list_has_only_its_own_entries(value):
    oracle = BooleanOracle.from_truth_table(FIVE, missing="dont_care")
    assert solutions(oracle, value=value) == [x for x, y in enumerate(FIVE) if y == value]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("01-x0*0-", {}),
        ([0, 1, None, None, 0, None, 0, None], {}),
        ({0: 0, 1: 1, 4: 0, 6: 0}, {"missing": "dont_care", "inputs": 3}),
        ("sum m(1) + d(2,3,5,7)", {}),
    ],
)
def test_every_way_to_write_a_dont_care(table, options):
    oracle = BooleanOracle.from_truth_table(table, **options)
    assert oracle.truth_table.count_nonzero() > 1
    for same in (
        oracle,
        oracle.to_phase_oracle(),
        oracle.inverse(),
        pickle.loads(pickle.dumps(oracle)),
    ):
        assert solutions(same) == [1]
    assert solutions(oracle.control(1)) == [3]
    assert solutions(oracle, value=0) == [0, 4, 6]


@pytest.mark.parametrize("width", [3, 40])
@pytest.mark.parametrize("kind", ["fd", "fr"])
def test_a_pla(tmp_path, width, kind):
    rest = "1" * (width - 2)
    other = f"01{rest} -" if kind == "fd" else f"00{rest} 0"
    (path := tmp_path / "f.pla").write_text(
        f".i {width}\n.o 1\n.type {kind}\n11{rest} 1\n{other}\n"
    )
    oracle = BooleanOracle.from_file(path)
    circuit = grover_circuit(oracle, iterations=1)
    assert circuit.metadata["zhegalkin"]["guess"] == 2**-width
    assert circuit.data[width].operation.evaluate(2**width - 1) == 1


def test_one_open_output_rules_out_a_row_for_a_value_but_not_for_another_output():
    oracle = BooleanOracle.from_truth_table(["01000100", "01000-00"], layout="columns")
    assert solutions(oracle, value=3) == [1]
    assert solutions(oracle.to_phase_oracle(output=0)) == [1, 5]
    assert solutions(oracle.to_phase_oracle(output=1)) == [1]


def test_qudits():
    oracle = QuditOracle.from_truth_table([0, 1, 2, 0], k=3, missing="dont_care")
    assert oracle.evaluate(5) == 2
    assert solutions(oracle, value=2) == [2]
    assert solutions(oracle.to_phase_oracle()) == [1, 2]


def test_only_dont_cares_are_no_solutions():
    with pytest.raises(ValueError, match="never 1, apart from its don't-cares"):
        grover_circuit(BooleanOracle.from_truth_table(FIVE, missing="dont_care"), value=1)


@pytest.mark.parametrize("search", [grover_circuit, grover_search])
@pytest.mark.parametrize(
    "table", [FIVE, dict(enumerate(FIVE)), [5, 3, float("nan"), 7, 1, 1, 1, 1]], ids=str
)
def test_a_search_for_zero_in_padding_warns(search, table):
    oracle = BooleanOracle.from_truth_table(table, missing="zero", inputs=3)
    with pytest.warns(UserWarning, match="padded with zeros.*dont_care") as caught:
        search(oracle, value=0)
    assert caught[0].filename == __file__
    search(oracle, value=7)


def test_a_padded_file_warns_and_a_whole_one_does_not(tmp_path):
    (path := tmp_path / "f.csv").write_text("a,b,f\n0,0,1\n1,0,0\n0,1,1\n")
    with pytest.warns(UserWarning, match="padded"):
        grover_circuit(BooleanOracle.from_file(path, missing="zero"), value=0)
    path.write_text(path.read_text() + "1,1,1\n")
    assert solutions(BooleanOracle.from_file(path, missing="zero"), value=0) == [1]


def test_a_padded_memory_image_warns(tmp_path):
    (path := tmp_path / "rom.txt").write_text("v2.0 raw\n5 3 0 7 2\n")
    with pytest.warns(UserWarning, match="padded"):
        grover_circuit(BooleanOracle.from_file(path, missing="zero", inputs=3), value=0)
    assert solutions(BooleanOracle.from_file(path, missing="dont_care", inputs=3), value=0) == [2]


def test_the_other_algorithms_say_when_they_report_a_settled_value():
    oracle = BooleanOracle.from_truth_table("01-1")
    with pytest.warns(UserWarning, match="depends on every row"):
        deutsch_jozsa_circuit(oracle)
    with pytest.warns(UserWarning, match="Row 2 has don't-cares"):
        evaluation_circuit(oracle)
    evaluation_circuit(oracle, inputs=[0, 1, 3])

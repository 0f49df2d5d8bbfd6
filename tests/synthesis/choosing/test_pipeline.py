"""The pipeline, with words for candidates and their length for a price."""

import logging

import pytest
from qiskit import QuantumCircuit

from qiskit_zhegalkin import BooleanOracle, PermutationOracle, QuditOracle
from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.synthesis.choosing.metrics import METRICS, Estimate, Metric
from qiskit_zhegalkin.synthesis.choosing.pipeline import (
    Declined,
    Refined,
    Strategy,
    choose,
    would_lose,
)
from qiskit_zhegalkin.synthesis.choosing.record import collected, remembered

LETTERS = Metric("letters", len)


def word(text, estimate=None):
    return Strategy(text, lambda standings: text, estimate and (lambda: estimate))


def too_large(name, estimate=None):
    def build(standings):
        raise LimitError(f"{name} is too large.")

    return Strategy(name, build, estimate and (lambda: estimate))


def search(text):
    """A strategy that builds only where it would lead."""
    return Strategy(text, lambda s: text if len(text) < s.best() else would_lose("behind"))


def run(*strategies, **options):
    with collected() as records:
        winner = choose("a word", strategies, LETTERS, **options)
    return winner, {entry.name: str(entry.fate) for entry in records[0].entries}


def test_every_fate_is_a_value_of_the_record():
    unfit = Strategy("unfit", lambda standings: Declined("not this kind"))
    strategies = word("long"), too_large("big"), unfit, search("longer"), word("x"), word("ok")
    assert run(*strategies, check=lambda text: text != "x") == (
        "ok",
        {
            "long": "lost",
            "big": "too large",
            "unfit": "skipped",
            "longer": "would lose",
            "x": "failed its check",
            "ok": "won",
        },
    )


def test_an_exact_estimate_bounds_the_others_and_is_built_only_to_win():
    textbook = word("book", Estimate(4, exact=True))
    assert run(textbook, search("longer")) == ("book", {"book": "won", "longer": "would lose"})
    assert run(textbook, search("no")) == ("no", {"book": "would lose", "no": "won"})


def test_a_skipped_search_runs_when_its_bound_falls_away():
    assert run(too_large("book", Estimate(4, exact=True)), search("longer"))[0] == "longer"
    assert run(word("bad"), search("longer"), check=lambda text: text != "bad")[0] == "longer"


def test_the_source_of_a_refined_winner_is_credited():
    cut = Strategy("cut", lambda standings: Refined("lo", standings.candidates["long"]))
    fates = {"long": "led, and was refined", "longer": "lost", "cut": "won"}
    assert run(word("long"), word("longer"), cut) == ("lo", fates)


def test_reserves_join_only_after_a_failure():
    assert run(word("good"), reserves=[word("x")]) == ("good", {"good": "won"})
    assert run(word("bad"), reserves=[word("spare")], check="bad".__ne__)[0] == "spare"


def test_the_first_refusal_is_raised_and_recorded():
    with collected() as records, pytest.raises(LimitError, match="one is too large"):
        choose("a word", [too_large("one"), too_large("two")], LETTERS)
    assert "too large: two is too large." in str(records[0])


def cx_layers(*widths):
    """A circuit with a layer of so many CX gates for each width."""
    circuit = QuantumCircuit(2 * max(widths))
    for width in widths:
        circuit.cx(range(0, 2 * width, 2), range(1, 2 * width, 2))
    return circuit


@pytest.mark.parametrize(
    ("metric", "gates", "winner"), [("two_qubit", 102, 1), ("two_qubit", 103, 0), ("depth", 200, 1)]
)
def test_depth_decides_within_two_percent(metric, gates, winner):
    circuits = [cx_layers(*[1] * 100), cx_layers(gates)]
    strategies = [Strategy(str(i), lambda _, c=c: c) for i, c in enumerate(circuits)]
    assert choose("a circuit", strategies, METRICS[metric]) is circuits[winner]


def test_t_depth_decides_between_equal_t_counts():
    serial, parallel = QuantumCircuit(2), QuantumCircuit(2)
    serial.t([0, 0])
    parallel.t([0, 1])
    strategies = [Strategy("serial", lambda _: serial), Strategy("parallel", lambda _: parallel)]
    assert choose("a circuit", strategies, METRICS["t"]) is parallel


def test_inner_and_cached_choices_are_reported(caplog):
    inner = remembered(1)(lambda: choose("a part", [word("piece")], LETTERS))
    with caplog.at_level(logging.INFO, "qiskit_zhegalkin"):
        for _ in range(2):
            choose("a whole", [Strategy("in parts", lambda standings: inner())], LETTERS)
    first, second = caplog.messages
    assert "\n    Choosing a part\n" in first
    assert "\n    Choosing a part (remembered)\n" in second


@pytest.mark.parametrize(
    ("oracle", "subject"),
    [
        (BooleanOracle.from_truth_table("00010111"), "a bit-flip oracle of 3 inputs and 1 output"),
        (QuditOracle.from_truth_table([1, 2, 2], k=3), "a shift oracle for k = 3"),
        (PermutationOracle.from_truth_table([1, 2, 3, 4, 5, 6, 7, 0]), "a permutation of 3 bits"),
    ],
)
def test_every_kind_of_oracle_logs_its_choice(caplog, oracle, subject):
    with caplog.at_level(logging.INFO, "qiskit_zhegalkin"):
        oracle.synthesize(optimization_level=0)
    (message,) = caplog.messages
    assert message.startswith(f"Choosing {subject}")
    assert any("  won" in line for line in message.splitlines())

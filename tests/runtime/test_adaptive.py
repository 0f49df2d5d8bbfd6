"""``grover_search`` and ``grover_minimize`` in the local simulator."""

import json
import math

import numpy as np
import pytest

from qiskit_zhegalkin import (
    BooleanOracle,
    CostOracle,
    QuditOracle,
    grover_circuit,
    grover_minimize,
    grover_search,
    submit,
)
from qiskit_zhegalkin.algorithms.grover.schedule import Schedule
from qiskit_zhegalkin.runtime import attempts

pytestmark = pytest.mark.filterwarnings("error")


def first(count, num_inputs):
    return BooleanOracle.from_truth_table(np.arange(1 << num_inputs) < count)


def rounds_of(result):
    return [attempt.rounds for attempt in result.attempts]


@pytest.mark.parametrize("num_inputs", [1, 2, 4])
def test_any_number_of_solutions(num_inputs):
    for count in range((1 << num_inputs) + 1):
        result = grover_search(first(count, num_inputs), seed=count)
        assert [outcome.value < count for outcome in result.solutions] == [True] * (count > 0)
        assert result.ending == "finished"


@pytest.mark.parametrize("count", [1, 30, 3072])
def test_the_calls_are_within_the_papers_bound(count):
    oracle = first(count, 12)
    calls = [grover_search(oracle, seed=seed).oracle_calls for seed in range(20)]
    assert math.sqrt(4096 / count) / 2 < np.mean(calls) < 4.5 * math.sqrt(4096 / count)


def test_the_rounds_depend_on_f_only_through_what_was_measured(monkeypatch):
    for function in first(1, 4).function, BooleanOracle.from_expression("a & b").function:
        monkeypatch.setattr(type(function), "count_ones", None)
    none = rounds_of(grover_search(first(0, 10), seed=3))
    for count in 1, 2, 9:
        some = rounds_of(grover_search(first(count, 10), seed=3))
        assert len(some) > 3
        assert some == none[: len(some)]


def test_no_solution_comes_with_the_worst_chance_of_a_miss():
    result = grover_search(first(0, 8), seed=1, shots=2)
    angles = np.arcsin(np.sqrt(np.arange(1, 257) / 256))
    worst = np.prod([np.cos((2 * r + 1) * angles) ** 4 for r in rounds_of(result)], axis=0).max()
    assert result.miss_chance == pytest.approx(worst)
    assert 0 < result.miss_chance <= 0.001
    assert result.oracle_calls == sum(2 * (r + 1) for r in rounds_of(result))
    assert str(result).splitlines()[::2] == [
        "No solution was found.",
        f"The chance that one was missed is at most {worst:.2g}.",
    ]


def test_misses_are_as_rare_as_promised():
    oracle = first(1, 5)
    results = [grover_search(oracle, seed=seed, miss_chance=0.3) for seed in range(200)]
    assert 10 < sum(not result.solutions for result in results) < 0.3 * 200


def test_the_sampled_counts_of_solutions_hold_the_worst():
    size, rng = 1 << 16, np.random.default_rng(1)
    schedule, angles = Schedule(size, 1), np.arcsin(np.sqrt(np.arange(1, size + 1) / size))
    chances = np.ones(size)
    for _ in range(45):
        schedule.failed(rounds := schedule.draw(rng))
        chances *= np.cos((2 * rounds + 1) * angles) ** 2
        assert schedule.miss_chance == pytest.approx(chances.max(), rel=0.01)


def test_qudits_and_values():
    oracle = QuditOracle.from_function(lambda x: x * 7 % 25, 2, 2, k=5)
    result = grover_search(oracle, value=3, seed=1)
    assert (result.solutions[0].variables, result.classical_calls) == ({"x0": 4, "x1": 0}, 25)


@pytest.mark.parametrize("shots", [1, 500])
def test_a_code_outside_its_range_is_never_a_solution(shots):
    registers = {"x": range(-3, 3), "g": [[range(1, 4)] * 2]}
    oracle = BooleanOracle.from_expression("abs(x + g[0][0] * g[0][1] + 2)", registers=registers)
    only = [{"x": -3, "g": [[1, 1]]}]
    result = grover_search(oracle, value=0, shots=shots, seed=1)
    assert ([each.variables for each in result.solutions], result.classical_calls) == (only, 54)
    counted = submit(grover_circuit(oracle, value=0), shots=500, seed=1).result()
    assert [each.variables for each in counted.solutions] == only
    assert counted.success > 0.95


def test_twelve_bits_are_right_for_twenty_seeds():
    cost = CostOracle.from_expression("(a * b - 1777) ** 2 - 3 * a", registers={"a": 6, "b": 6})
    value, a, b = min(((a * b - 1777) ** 2 - 3 * a, a, b) for a in range(64) for b in range(64))
    results = [grover_minimize(cost, seed=seed) for seed in range(20)]
    assert [(r.value, r.variables) for r in results] == [(value, {"a": a, "b": b})] * 20
    assert np.mean([result.oracle_calls for result in results]) < 4096 / 4


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("offset", [-100, 100])
def test_a_code_outside_its_range_is_never_the_best(offset, maximize):
    registers = {"x": range(-5, 6), "g": [[range(1, 4)], [range(0, 7, 3)]]}
    cost = CostOracle.from_expression(f"x * g[0][0] - g[1][0] + {offset}", registers=registers)
    best = grover_minimize(cost, maximize=maximize, seed=2)
    expected = (15, {"x": 5, "g": [[3], [0]]}) if maximize else (-21, {"x": -5, "g": [[3], [6]]})
    assert (best.value - offset, best.variables) == expected
    assert best.classical_calls == 99
    values = [step.value for step in best.history]
    assert values == sorted(set(values), reverse=not maximize)
    assert values == [cost.evaluate(step.variables) for step in best.history]


AB = {"a": 3, "b": 3}


@pytest.mark.parametrize(
    "where",
    [
        "a > 4",
        lambda a, b: a > 4,
        BooleanOracle.from_expression("a > 4", registers=AB),
        BooleanOracle.from_expression("a > 4", registers={"b": 3, "a": 3}).to_phase_oracle(),
        BooleanOracle.from_expression("a > 4", registers={"a": 3}),
        BooleanOracle.from_truth_table("0----111" * 8),
    ],
)
def test_conditions(where):
    best = grover_minimize(CostOracle.from_expression("a - b", registers=AB), where=where, seed=1)
    assert (best.value, best.variables) == (-2, {"a": 5, "b": 7})


@pytest.mark.parametrize("where", ["x0 + x1 == 1", lambda x: x in (1, 2), lambda a, b: a != b])
def test_a_table_with_fractions_and_no_names(where):
    best = grover_minimize(CostOracle.from_truth_table([0, 2.5, 2.25, -1]), where=where, seed=1)
    assert (best.value, best.variables) == (2.25, {"x0": 0, "x1": 1})


def test_a_condition_that_nothing_meets():
    best = grover_minimize(CostOracle.from_expression("a", registers=AB), where="a > 9", seed=1)
    assert (best.value, best.variables, best.history) == (None, None, [])
    assert str(best).startswith("No input that meets the condition was found.")
    assert best.plot().axes[0].get_title().startswith("No input")


def test_a_value_that_was_rounded_warns():
    with pytest.warns(UserWarning, match=r"past 2\^53"):
        grover_minimize(CostOracle.from_expression("2**60 + a", registers=AB), seed=1)


def test_what_a_result_shows(monkeypatch, capsys):
    monkeypatch.setattr(attempts, "_QUIET_SECONDS", 0)
    best = grover_minimize(CostOracle.from_expression("a - b", registers=AB), maximize=True, seed=1)
    assert capsys.readouterr().err == "Attempt 1, 0 oracle calls so far\n"
    answer, work, *_ = str(best).splitlines()
    assert answer == "Maximum: 7 at a = 7, b = 0"
    assert work.startswith(f"{best.oracle_calls} oracle calls")
    assert work.endswith("a classical scan takes 64.")
    assert "<table" in best._repr_html_()
    assert json.loads(json.dumps(best.to_dict()))["history"][-1]["value"] == 7
    line = best.plot().axes[0].lines[0]
    assert line.get_xydata()[-1].tolist() == [best.oracle_calls, 7]
    found = grover_search(first(1, 6), seed=1, progress=False)
    assert capsys.readouterr().err == ""
    assert found.plot().axes[0].lines[-1].get_ydata() == [found.attempts[-1].rounds]


def test_a_cap_says_that_it_ended_the_run():
    result = grover_search(first(0, 8), shots=3, max_executions=14, seed=1)
    assert (result.ending, result.shots) == ("capped", 12)
    assert result.miss_chance > 0.1
    best = grover_minimize(CostOracle.from_expression("a", registers=AB), max_jobs=1, seed=1)
    assert str(best).startswith("Least so far")
    assert best.miss_chance == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shots": 0}, "shots is a whole number, 1 or more"),
        ({"max_jobs": 1.5}, "max_jobs"),
        ({"shots": 9, "max_executions": 8}, "more than max_executions=8"),
        ({"miss_chance": 0}, "above 0 and below 1"),
        ({"timeout": -1}, "0 or more seconds"),
        ({"sots": 3}, "'sots' is an option neither"),
        ({"maximize": "yes"}, "True or False"),
        ({"where": 3}, "text, a callable or an oracle"),
        ({"where": "a + b"}, "has 4 outputs"),
        ({"where": "c == 1"}, "not among the registers"),
        ({"where": first(1, 5)}, "5 inputs, and the cost has 6"),
        ({"where": BooleanOracle.from_expression("a < 0", registers={"a": range(-4, 4)})}, "same"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        grover_minimize(CostOracle.from_expression("a", registers=AB), **options)


def test_only_a_cost_is_minimised_and_a_wide_one_is_refused():
    with pytest.raises(ValueError, match="takes a CostOracle"):
        grover_minimize(first(1, 2))
    with pytest.raises(ValueError, match="too large to run here: it has 64"):
        grover_minimize(CostOracle.from_expression("a - b", registers={"a": 32, "b": 32}))

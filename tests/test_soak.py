"""A quick slice of benchmarks/soak.py, and a check that its judge can fail."""

import importlib
import random
from pathlib import Path

import pytest


@pytest.fixture
def soak(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "benchmarks")
    return importlib.import_module("soak")


def test_a_quick_slice(soak, capsys):
    assert soak.main(["--first", "9", "--cases", "12", "--inputs", "9", "--level", "0"]) == 0, (
        capsys.readouterr().out
    )


@pytest.mark.parametrize("spoil", ["z", "x", "h"])
@pytest.mark.parametrize("options", [{}, {"uncompute": "measure", "metric": "t"}])
def test_the_judge_sees_one_wrong_gate(soak, spoil, options):
    rng = random.Random(0)
    function = importlib.import_module("soak_functions").cnf(rng, 8)
    circuit = function.oracle.synthesize("xag", num_ancillas=40, optimization_level=0, **options)
    assert soak.judge(function, function.oracle, soak.Built(circuit), rng)
    getattr(circuit, spoil)(function.oracle.num_inputs)
    assert not soak.judge(function, function.oracle, soak.Built(circuit), rng)


@pytest.mark.parametrize("spoil", ["z", "x"])
@pytest.mark.parametrize("kind", ["many_outputs", "permutation"])
def test_the_judge_sees_one_wrong_gate_in_a_look_up_or_a_permutation(soak, kind, spoil):
    rng = random.Random(0)
    function = getattr(importlib.import_module("soak_functions"), kind)(rng, 5)
    circuit = function.oracle.synthesize(num_ancillas=8, optimization_level=0)
    assert soak.judge(function, function.oracle, soak.Built(circuit), rng)
    getattr(circuit, spoil)(function.oracle.num_qubits - 1)
    assert not soak.judge(function, function.oracle, soak.Built(circuit), rng)


def test_a_failure_says_how_to_replay_it(soak, monkeypatch, capsys):
    monkeypatch.setattr(soak, "is_exact", lambda *_: False)
    assert soak.main(["--first", "5", "--cases", "1", "--inputs", "7", "--level", "0"]) == 1
    assert "soak.py --first 5 --cases 1 --inputs 7 --level 0" in capsys.readouterr().out


@pytest.mark.parametrize("spoil", ["z", "x"])
def test_a_circuit_that_spreads_too_far_is_still_judged(soak, monkeypatch, spoil):
    monkeypatch.setattr("sparse_state.MAX_TERMS", 0)
    rng = random.Random(0)
    function = importlib.import_module("soak_functions").cnf(rng, 8)
    circuit = function.oracle.synthesize("xag", num_ancillas=40, optimization_level=0)
    assert soak.judge(function, function.oracle, soak.Built(circuit), rng)
    getattr(circuit, spoil)(function.oracle.num_inputs)
    assert not soak.judge(function, function.oracle, soak.Built(circuit), rng)

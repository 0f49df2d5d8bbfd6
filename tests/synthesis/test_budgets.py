"""More ancillas never cost more, nor does a promise, and a budget that would do is not refused."""

import importlib
import random
from pathlib import Path

import pytest
from qiskit import QuantumCircuit

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.logic.xag.function import GraphFunction
from qiskit_zhegalkin.logic.xag.graph import Graph
from tests.synthesis.graphs import random_conjunction, random_graph


@pytest.fixture
def soak(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module("soak_budgets")


def multiplexers(seed, num_inputs, count, num_outputs):
    """A netlist as a logic synthesiser writes it, with three ANDs for each multiplexer."""
    rng, graph = random.Random(seed), Graph(num_inputs)
    signals = graph.inputs[3:]
    for _ in range(count):
        selector, (a, b) = rng.choice(graph.inputs[:3]), rng.sample(signals[-num_inputs:], 2)
        signals.append(graph.or_(graph.and_(selector, a), graph.and_(selector ^ 1, b ^ 1)))
    graph.outputs = signals[-num_outputs:]
    return graph


@pytest.mark.parametrize("seed", range(9))
def test_every_budget_of_a_graph(soak, seed):
    graph = [
        random_graph(seed, 16, 22, 3),
        random_conjunction(seed, 14, 7),
        multiplexers(seed, 9, 10, 3),
    ][seed % 3]
    oracle, metric = BooleanOracle(GraphFunction(graph)), "t" if seed % 4 == 3 else "two_qubit"
    settings = {"metric": metric, "uncompute": "measure" if seed % 4 > 1 else "unitary"}
    circuits = soak.circuits_by_budget(
        oracle, [*range(11), 99], (False, True), method="xag", optimization_level=0, **settings
    )
    assert not soak.cliffs(oracle, circuits, metric, tolerance=1.02)
    assert circuits[99, False] is not None


def test_a_graph_that_fits_only_once_optimised_is_not_refused(soak):
    oracle = BooleanOracle(GraphFunction(multiplexers(1, 12, 45, 4)))
    settings = {"method": "xag", "optimization_level": 1}
    circuits = soak.circuits_by_budget(oracle, [200], **settings)
    used = circuits[200, False].num_ancillas
    circuits |= soak.circuits_by_budget(oracle, [used, used + 3], **settings)
    assert not soak.cliffs(oracle, circuits, tolerance=1)


@pytest.mark.parametrize("metric", ["two_qubit", "t"])
def test_every_budget_of_a_short_cover(soak, metric):
    rng = random.Random(19)
    terms = ("*".join(f"x{j}" for j in rng.sample(range(9), rng.randint(2, 7))) for _ in range(6))
    oracle = BooleanOracle.from_polynomial(" + ".join(terms), num_inputs=9)
    circuits = soak.circuits_by_budget(
        oracle, range(1, 7), method="esop", metric=metric, optimization_level=0
    )
    assert not soak.cliffs(oracle, circuits, metric, tolerance=1)


def test_every_budget_of_a_look_up(soak):
    oracle = BooleanOracle.from_truth_table(random.Random(1).choices(range(64), k=128))
    settings = {"metric": "t", "uncompute": "measure", "optimization_level": 0}
    circuits = soak.circuits_by_budget(oracle, [2, 4, 6, 7, 9, 14, 15, 30], **settings)
    assert not soak.cliffs(oracle, circuits, "t", tolerance=1.01)


def test_the_comparison_sees_a_cliff_and_a_refusal(soak):
    oracle, cheap, dear = BooleanOracle.from_truth_table("01"), QuantumCircuit(4), QuantumCircuit(3)
    cheap.cx(0, 1)
    dear.cx([0, 1], 2)
    assert not soak.cliffs(oracle, {(1, False): dear, (2, False): cheap})
    assert not soak.cliffs(oracle, {(2, False): dear, (2, True): cheap})
    assert soak.cliffs(oracle, {(2, True): dear, (2, False): cheap})
    assert soak.cliffs(oracle, {(2, False): None, (9, False): cheap})

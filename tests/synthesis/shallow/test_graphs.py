"""Graphs laid out for depth, in every style and within every budget."""

import math
import random
from contextlib import suppress

import pytest

from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.logic.xag.graph import Graph
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.shallow import drafts, graphs
from qiskit_zhegalkin.synthesis.shallow.conjunction import Grouping
from qiskit_zhegalkin.synthesis.shallow.mapping import Style
from qiskit_zhegalkin.synthesis.shallow.reordering import reordered
from qiskit_zhegalkin.synthesis.shallow.timetable import NoWireError
from tests.synthesis.graphs import assert_oracle, random_conjunction, random_graph

SEEDS = range(60)


def random_style(rng):
    patience, readers = rng.choice([0, 2, math.inf]), rng.choice([1, 2, math.inf, math.inf])
    order = rng.choice(["arrival", "deadline", "written"])
    return Style(patience, readers, rng.random() < 0.5, order)


def random_options(rng, num_ancillas):
    metric = rng.choice(["depth", "depth", "two_qubit", "t"])
    flags = {"clean_outputs": rng.random() < 0.3, "measure": rng.random() < 0.3}
    return Options(num_ancillas, effort=0, metric=metric, **flags)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_whole_graph_is_exact_in_any_style(seed):
    rng, m = random.Random(seed), seed % 4
    graph, options = random_graph(seed, 5, 14, max(m, 1)), random_options(rng, 50)
    draft = drafts.at_once(graph, options, random_style(rng), phase=not m)
    circuit = drafts.to_circuit([draft], (5, m), options)
    assert_oracle(circuit, graph.evaluate, (5, m), clean_outputs=options.clean_outputs)


@pytest.mark.parametrize("seed", SEEDS)
def test_conditions_are_exact_on_the_fewest_ancillas_that_fit(seed):
    rng, graph = random.Random(seed), random_conjunction(seed, 7, 7)
    graph.outputs = [graph.outputs[0] & ~1, 1]
    conditions, style = drafts.conditions_of(graph), random_style(rng)
    grouping = Grouping(2 + seed % 2, (rng.random(), rng.random()), seed % 3 > 0, seed % 5 / 10)
    for num_ancillas in range(99):
        with suppress(NoWireError):
            options = random_options(rng, num_ancillas)
            draft = drafts.as_conjunction(conditions, options, style, grouping)
            break
    circuit = drafts.to_circuit([draft], (7, 0), options)
    assert circuit.num_ancillas <= num_ancillas
    assert_oracle(circuit, lambda x: graph.evaluate(x) & 1, (7, 0))


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_both_searches_are_exact(seed):
    rng, m = random.Random(seed), seed % 3
    graph, options = random_graph(seed, 5, 10, max(m, 1)), random_options(rng, 20)
    circuits, terms = (
        [graphs.at_once([graph], options, phase=not m)],
        graphs.Terms(graph, phase=not m),
    )
    if terms.are_apart():
        circuits.append(graphs.term_by_term(terms, options))
    for circuit in map(reordered, circuits):
        assert_oracle(circuit, graph.evaluate, (5, m), clean_outputs=options.clean_outputs)


@pytest.mark.parametrize("num_ancillas", [1, 2, 3, 7])
def test_an_and_on_borrowed_wires_is_exact_for_every_input(num_ancillas):
    graph = Graph(11)
    graph.outputs = [graph.all(signal ^ signal // 2 % 3 % 2 for signal in graph.inputs)]
    options = Options(num_ancillas, effort=1, metric="depth")
    circuit = graphs.term_by_term(graphs.Terms(graph, phase=False), options)
    assert circuit.num_ancillas <= num_ancillas
    assert_oracle(circuit, graph.evaluate, (11, 1))


def test_too_few_ancillas_are_refused():
    graph = Graph(9)
    graph.outputs = [graph.all(graph.inputs)]
    with pytest.raises(LimitError, match="more than 1 ancilla"):
        graphs.at_once([graph], Options(1, effort=0, metric="depth"), phase=True)

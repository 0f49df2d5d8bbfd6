"""Trees of ANDs and XORs."""

import random
from functools import cache

import pytest

from qiskit_zhegalkin.logic.xag.balancing import and_tree, arrival_times, balanced, time_of
from qiskit_zhegalkin.logic.xag.graph import FALSE, Graph
from tests.synthesis.graphs import random_graph


def table(graph):
    return [graph.evaluate(x) for x in range(1 << graph.num_inputs)]


@pytest.mark.parametrize("seed", range(40))
def test_balancing_keeps_the_function_and_adds_no_gate(seed):
    graph = random_graph(seed, 6, 25, 2).pruned()
    tree = balanced(graph)
    assert table(tree) == table(graph)
    assert len(tree.gates) <= len(graph.gates)


def test_a_contradiction_and_a_repeated_addend_vanish():
    graph = Graph(3)
    a, b, c = graph.inputs
    graph.outputs = [graph.all([a, b, c, a ^ 1]), graph.parity([a, b, c, a, b ^ 1])]
    assert balanced(graph).outputs == [FALSE, c ^ 1]


@cache
def most_leaves(time):
    return 1 if time < 3 else most_leaves(time - 2) + most_leaves(time - 3)


@pytest.mark.parametrize("size", [2, 3, 5, 9, 13, 37, 38, 200])
def test_an_and_of_inputs_is_as_fast_as_any_tree(size):
    graph = Graph(size)
    graph.outputs = [graph.all(graph.inputs)]
    fastest = next(time for time in range(99) if most_leaves(time) >= size)
    assert arrival_times(balanced(graph))[-1] == fastest


@pytest.mark.parametrize("seed", range(30))
def test_every_leaf_joins_once_and_a_late_one_joins_last(seed):
    rng = random.Random(seed)
    arrivals, roots = [rng.randrange(9) for _ in range(rng.randint(3, 20))] + [99], 1 + seed % 3
    pairs, times = and_tree(arrivals, roots), list(arrivals)
    for a, b in pairs:
        times.append(time_of(True, times[a], times[b]))
    assert len({operand for pair in pairs for operand in pair}) == 2 * (len(arrivals) - roots)
    assert max(times) == (101 if roots == 1 else 99)

"""Carry chains as prefix networks."""

import random

import pytest

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.logic.xag.balancing import arrival_times, balanced
from qiskit_zhegalkin.logic.xag.graph import FALSE, Graph
from qiskit_zhegalkin.logic.xag.prefix import Chains, Shape, with_running_sums
from tests.synthesis.graphs import random_graph

SHAPES = [Shape(), Shape(0.67, sklansky=True), Shape(0.55, 0.4), Shape(rippled=1)]
CHAINED = ["a + b", "a < b", "a - b + 2**40", "a + 1", "a < 0x5A5C3E9B71", "max(a, b)", "a & -a"]


def assert_same(first, second):
    rng, ones = random.Random(0), (1 << 600) - 1
    columns = [rng.getrandbits(600) for _ in range(first.num_inputs)]
    half = first.num_inputs // 2
    for j in range(half):  # Carries run far where the two numbers are nearly equal, or opposite.
        rare = rng.getrandbits(600) & rng.getrandbits(600) & rng.getrandbits(600)
        columns[half + j] = columns[j] ^ rare ^ (1 << 200) - 1
    assert first.output_values(columns, ones) == second.output_values(columns, ones)


def graph_of(text):
    return BooleanOracle.from_expression(text, registers={"a": 40, "b": 40}).function.graph


@pytest.mark.parametrize("text", [*CHAINED, "a + b + (a ^ b >> 3)", "a % 256 * (b % 256)"])
def test_every_shape_keeps_arithmetic(text):
    chains = Chains(graph := graph_of(text))
    for shape in SHAPES:
        assert_same(chains.rebuilt(shape), graph)


@pytest.mark.parametrize("text", CHAINED)
def test_chains_become_logarithmic(text):
    assert max(arrival_times(balanced(Chains(graph_of(text)).rebuilt(Shape())))) < 40


def test_an_adder_of_and_and_or_gates_is_a_chain_too():
    graph, carry = Graph(64), FALSE
    for a, b in zip(graph.inputs[:32], graph.inputs[32:], strict=True):
        carry = graph.or_(graph.and_(a, b), graph.and_(graph.or_(a, b), carry))
    graph.outputs = [carry]
    assert_same(tree := Chains(graph).rebuilt(Shape()), graph)
    assert max(arrival_times(tree)) < 30 < max(arrival_times(graph)) / 4


def test_a_count_of_bits_has_running_sums():
    graph = graph_of("a.bit_count() + b.bit_count()")
    for shape in SHAPES:
        assert_same(with_running_sums(graph, shape), graph)
    shallow = balanced(with_running_sums(graph, Shape()))
    assert max(arrival_times(shallow)) < max(arrival_times(graph)) / 2


def test_random_graphs_keep_their_function():
    found = 0
    for seed in range(300):
        graph = random_graph(seed, 30, 60, 3)
        found += bool(chains := Chains(graph))
        assert_same(chains.rebuilt(SHAPES[seed % 4]), graph)
        assert_same(with_running_sums(graph, SHAPES[seed % 4]), graph)
    assert found > 10

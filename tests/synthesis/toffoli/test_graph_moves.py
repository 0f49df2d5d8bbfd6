"""Every way to fit a random graph into its ancillas, or onto a coupling graph, is exact."""

import random
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.logic.xag.function import GraphFunction
from qiskit_zhegalkin.logic.xag.graph import Graph
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.methods import xag
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.toffoli.graph.cutting import (
    Cutter,
    cuts_by_outputs,
    cuts_by_selectors,
)
from qiskit_zhegalkin.synthesis.toffoli.graph.ladder import fitting_pebblings
from qiskit_zhegalkin.synthesis.toffoli.graph.moves import append_moves, width_of
from qiskit_zhegalkin.synthesis.toffoli.graph.pebbler import Pebbler
from tests.synthesis.graphs import assert_oracle, random_conjunction, random_graph

seeds = st.integers(0, 1 << 32)


def random_case(seed):
    rng = random.Random(seed)
    n, phase = rng.randint(2, 7), rng.random() < 0.4
    m = 1 if phase else rng.choice([1, 1, 2, 4])
    if m == 1 and rng.random() < 0.6:
        graph = random_conjunction(seed, n, rng.randint(2, 14))
    else:
        graph = random_graph(seed, n, rng.randint(1, 25), m)
    options = Options(measure=rng.random() < 0.4, clean_outputs=not phase and rng.random() < 0.3)
    return graph.pruned(), (n, 0 if phase else m), options


def built(moves, width):
    circuit = QuantumCircuit(max(width, width_of(moves)))
    append_moves(circuit, moves, clifford_t=len(moves) % 2)
    return circuit


@settings(max_examples=60)
@given(seeds, st.floats(0, 1))
def test_every_pebbling_is_exact_and_within_its_rung(seed, share):
    graph, shape, options = random_case(seed)
    pebbler = Pebbler(graph, options, phase=not shape[1], num_styles=3)
    few = round(share * pebbler.plenty)
    tops = [ladder.top for ladder in pebbler.ladders(few)]
    rungs = [ladder.at(few) for ladder in pebbler.ladders(few)]
    assert tops[0] and all(each.num_ancillas <= few for each in filter(None, rungs))
    for pebbling in dict.fromkeys(filter(None, tops + rungs)):
        circuit = built(pebbling.moves, sum(shape))
        assert circuit.num_qubits == sum(shape) + pebbling.num_ancillas
        assert_oracle(circuit, graph.evaluate, shape, clean_outputs=options.clean_outputs)


@settings(max_examples=25)
@given(seeds)
def test_every_cut_into_parts_is_exact(seed):
    graph, shape, options = random_case(seed)
    cutter = Cutter(Pebbler(graph, options, phase=not shape[1]))
    for parts in (*cuts_by_outputs(graph), *islice(cuts_by_selectors(graph), 2)):
        circuit = built(cutter.joined(parts, 30).moves, sum(shape))
        assert_oracle(circuit, graph.evaluate, shape, clean_outputs=options.clean_outputs)


def test_outputs_that_share_nothing_share_their_ancillas_at_no_cost():
    graph = Graph(24)
    for start in range(0, 24, 6):
        a, b, c, d, e, f = graph.inputs[start : start + 6]
        first, second = graph.and_(graph.or_(a, b), c), graph.or_(graph.and_(d, e), f)
        graph.outputs.append(graph.mux(graph.or_(a, d), first, second))
    function = GraphFunction(graph)
    one = xag.synthesize(function.select([0]), Options(40, effort=0))
    circuit = xag.synthesize(function, Options(one.num_ancillas, effort=0))
    assert one.num_ancillas and two_qubit_cost(circuit) <= 4 * two_qubit_cost(one)
    assert_oracle(circuit, graph.evaluate, (24, 4), random.Random(1).sample(range(1 << 24), 40))


def test_a_shift_fits_a_few_ancillas_by_the_values_of_its_selectors():
    oracle = BooleanOracle.from_expression("x >> s", registers={"x": 16, "s": 4})
    circuit = xag.synthesize(oracle.function, Options(4, effort=0))
    rows = [random.Random(s).getrandbits(16) | s << 16 for s in range(16)]
    assert_oracle(circuit, lambda x: x % 2**16 >> (x >> 16), (20, 16), rows)


def cheapest(graph, options, budget, phase=False):
    pebbler = Pebbler(graph, options, phase=phase)
    return min(fitting_pebblings(pebbler.ladders(budget), budget, tries=2)).moves


@pytest.mark.parametrize("measure", [False, True])
def test_a_long_chain_is_recomputed_in_segments(measure):
    graph = Graph(26)
    value, *others = graph.inputs
    for signal in others:
        value = graph.and_(value, signal) ^ 1
    graph.outputs = [value, graph.parity(others)]
    moves = cheapest(graph, Options(measure=measure), 4)
    rows = [(1 << 26) - 1 ^ 1 << j for j in range(26)]
    assert_oracle(built(moves, 28), graph.evaluate, (26, 2), rows)


def test_a_long_and_needs_few_ancillas_and_no_more_gates():
    graph = Graph(60)
    graph.outputs = [graph.all(graph.inputs)]
    circuit = built(cheapest(graph, Options(), 2, phase=True), 60)
    assert circuit.num_qubits <= 62 and two_qubit_cost(circuit) <= 6 * 58 + 1
    rows = [(1 << 60) - 1 ^ 1 << j >> 1 for j in range(61)]
    assert_oracle(circuit, graph.evaluate, (60, 0), rows)


@settings(max_examples=40)
@given(seeds, st.sampled_from([CouplingMap.from_line(24), CouplingMap.from_grid(4, 6)]))
def test_on_a_coupling_graph(seed, coupling):
    graph, shape, options = random_case(seed)
    rng, width = random.Random(seed), sum(shape)
    size = min(
        24, width + Pebbler(graph, Options(), phase=not shape[1]).plenty + rng.choice([1, 9])
    )
    distances = coupling.distance_matrix[:size, :size].astype(np.intp)
    given_places = dict(enumerate(rng.sample(range(size), rng.choice([0, 1, width]))))
    options = replace(options, num_clean_ancillas=size - width, effort=0, measure=False)
    circuit, places = xag.on_coupling_graph(
        GraphFunction(graph), options, distances, given_places, phase=not shape[1], bound=np.inf
    )
    assert len(set(places)) == circuit.num_qubits
    assert places[: len(given_places)] == list(given_places.values())
    for gate in circuit.data:
        first, *second = (places[circuit.find_bit(qubit).index] for qubit in gate.qubits)
        assert [distances[first, other] for other in second] in ([], [1])
    assert_oracle(circuit, graph.evaluate, shape, clean_outputs=options.clean_outputs)

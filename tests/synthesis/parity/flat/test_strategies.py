import itertools
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_zhegalkin.synthesis.choosing.pipeline import Standings, Strategy, choose
from qiskit_zhegalkin.synthesis.choosing.record import Fate, collected
from qiskit_zhegalkin.synthesis.parity.flat import searches, strategies
from qiskit_zhegalkin.synthesis.parity.flat.graph import Graph
from qiskit_zhegalkin.synthesis.parity.flat.strategies import TemplateRequest, find_template
from qiskit_zhegalkin.synthesis.parity.flat.template import Wires, complete

QUICK = 3e7


def grid(rows, columns):
    right = [(w, w + 1) for w in range(rows * columns) if (w + 1) % columns]
    return Graph(rows * columns, (*right, *((w, w + columns) for w in range((rows - 1) * columns))))


def line(size):
    return grid(1, size)


SPIDER = Graph(10, ((0, 1), (1, 2), (2, 3), (0, 4), (4, 5), (5, 6), (0, 7), (7, 8), (8, 9)))


def assert_valid(template, parities, wires):
    """Follow the variables through the gates, as sets."""
    held = {wire: {variable} for variable, wire in enumerate(template.start)}
    rotated = []
    for on, parity in template.slots:
        if len(on) == 2:
            assert wires.graph is None or tuple(sorted(on)) in wires.graph.edges
            assert wires.pairwise or not parity
        if parity:
            total = held[on[0]] ^ (held[on[1]] if len(on) == 2 else set())
            assert sum(1 << variable for variable in total) == parity
            rotated.append(parity)
        else:
            held[on[1]] = held[on[1]] ^ held[on[0]]
    assert sorted(rotated) == sorted(parities)
    assert held == {wire: {variable} for variable, wire in enumerate(template.end)}
    assert wires.permute or template.start == template.end


def all_candidates(request):
    found = {}

    def look(standings: Standings):
        found.update(standings.candidates)
        return next(iter(found.values()), None) or find_template(request)

    with collected():
        choose(
            "", [*strategies._Builder(request).strategies(), Strategy("", look)], strategies._GATES
        )
    return found


def pairs(size):
    return tuple(1 << a | 1 << b for a, b in itertools.combinations(range(size), 2))


def clauses(size, count, seed):
    rng = random.Random(seed)
    triples = [rng.sample(range(size), 3) for _ in range(count)]
    parts = (
        part for triple in triples for k in (2, 3) for part in itertools.combinations(triple, k)
    )
    return tuple(sorted({sum(1 << variable for variable in part) for part in parts}))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.data())
def test_every_strategy_visits_every_parity_and_goes_home(data):
    size = data.draw(st.integers(2, 8))
    graph = data.draw(st.sampled_from([None, line(8), grid(3, 3), SPIDER]))
    among = data.draw(st.sampled_from([range(1, 1 << size), pairs(size)]))
    parities = tuple(data.draw(st.sets(st.sampled_from(among), min_size=1, max_size=12)))
    wires = Wires(graph, graph is not None and data.draw(st.booleans()), data.draw(st.booleans()))
    places = None
    if graph and data.draw(st.booleans()):
        places = tuple(data.draw(st.permutations(range(graph.size)))[:size])
    for template in all_candidates(TemplateRequest(parities, size, wires, places, QUICK)).values():
        assert_valid(template, parities, wires)
        assert_valid(template.mirrored(), parities, wires)
        assert places is None or template.start[:size] == places


@pytest.mark.parametrize("graph", [None, line(10), grid(2, 5), SPIDER])
@pytest.mark.parametrize("permute", [False, True])
def test_any_gates_are_completed(graph, permute):
    rng, wires = random.Random(1), Wires(graph, permute and graph is not None)
    edges = graph.edges if graph else list(itertools.combinations(range(10), 2))
    for length in (0, 3, 200):
        gates = [tuple(rng.sample(rng.choice(edges), 2)) for _ in range(length)]
        parities = rng.sample(range(1, 1024), 20)
        assert_valid(complete(parities, rng.sample(range(10), 10), gates, wires), parities, wires)


@pytest.mark.parametrize("size", [3, 12, 56])
def test_all_pairs_take_the_known_counts(size):
    everywhere = find_template(TemplateRequest(pairs(size), size, Wires()))
    assert everywhere.cost == size * (size - 1) // 2 + size - 1
    wires = Wires(line(size), permute=True)
    twine = find_template(TemplateRequest(pairs(size), size, wires))
    assert_valid(twine, pairs(size), wires)
    assert twine.cost <= size**2 and twine.depth <= 6 * size


def test_twine_gains_from_the_wires_beside_its_path():
    wires = Wires(grid(8, 10), permute=True)
    twine = find_template(TemplateRequest(pairs(40), 40, wires))
    assert_valid(twine, pairs(40), wires)
    assert twine.cost < 0.75 * 40**2


@pytest.mark.parametrize(
    ("wires", "size", "winner", "share"),
    [
        (Wires(), 70, "greedy", 0.7),
        (Wires(grid(4, 4), permute=True), 14, "greedy", 0.5),
        (Wires(grid(8, 8), permute=True), 60, "SWAP greedy", 0.7),
    ],
)
def test_the_descents_beat_ladders_at_any_width(wires, size, winner, share):
    request = TemplateRequest(clauses(size, 45, seed=size), size, wires, budget=1e8)
    found = all_candidates(request)
    assert_valid(found[winner], request.parities, wires)
    ladders = strategies._Builder(request)._ladders(None)
    assert found[winner].cost < share * ladders.cost


def test_rzz_halves_a_ring_that_fits_the_graph():
    ring = tuple(1 << v | 1 << (v + 1) % 8 for v in range(8))
    for pairwise, cost in (False, 16), (True, 8):
        assert (
            find_template(
                TemplateRequest(ring, 8, Wires(grid(2, 4), True, pairwise), None, QUICK)
            ).cost
            == cost
        )


def test_a_sparse_graph_is_annealed_on_any_number_of_wires():
    rng, wires = random.Random(0), Wires(grid(8, 8), permute=True)
    request = TemplateRequest(tuple(rng.sample(pairs(60), 90)), 60, wires, budget=2e8)
    found = all_candidates(request)
    assert_valid(found["SWAP annealing"], request.parities, wires)
    assert found["SWAP annealing"].cost < 0.8 * strategies._Builder(request)._ladders(None).cost


def test_a_crowd_of_parities_goes_in_batches(monkeypatch):
    monkeypatch.setattr(searches, "_CROWD", 10)
    monkeypatch.setattr(searches, "_COUPLED_BATCH_SIZE", 5)
    request = TemplateRequest(clauses(9, 10, seed=1), 9, Wires(SPIDER, True), budget=QUICK)
    found = all_candidates(request)
    assert_valid(found["greedy"], request.parities, request.wires)
    assert found["greedy"].cost < found["Gray walk"].cost


def test_rzz_never_makes_the_same_gates_dearer():
    parities, graph = clauses(10, 15, seed=2), SPIDER
    plain = find_template(TemplateRequest(parities, 10, Wires(graph, True), budget=QUICK))
    fused = complete(parities, plain.start, plain.gates, Wires(graph, True, pairwise=True))
    assert_valid(fused, parities, Wires(graph, True, True))
    assert fused.cost <= plain.cost
    # The first pair of CX gates serves an Rzz gate on the next coupler, and must stay.
    nested = complete([0b111], range(3), [(0, 1)] * 2, Wires(line(3), pairwise=True))
    assert nested.cost == 3
    assert complete([0b11], range(2), [(0, 1)] * 2, Wires(line(2), pairwise=True)).cost == 1


def test_the_record_says_why_a_search_was_left_out():
    with collected() as records:
        find_template(
            TemplateRequest(clauses(60, 10, seed=0), 60, Wires(grid(8, 8), True), budget=QUICK)
        )
    entries = {entry.name: entry for entry in records[0].entries}
    assert entries["greedy"].fate is Fate.TOO_LARGE and "54 wires" in entries["greedy"].reason
    assert entries["SWAP greedy"].price is not None


def test_the_check_fails_if_any_gate_is_left_out():
    parities = clauses(5, 3, seed=0)
    template = find_template(
        TemplateRequest(parities, 5, Wires(line(5), permute=True), budget=QUICK)
    )
    assert template.is_exact_for(parities)
    for gap in range(len(template.slots)):
        slots = template.slots[:gap] + template.slots[gap + 1 :]
        assert not replace(template, slots=slots).is_exact_for(parities)

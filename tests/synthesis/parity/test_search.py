"""Networks for random plans, all-to-all and on coupling graphs."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit

from qiskit_zhegalkin.synthesis.parity.networks.gray import gray_network, hub_order
from qiskit_zhegalkin.synthesis.parity.networks.search import shortest_network
from qiskit_zhegalkin.synthesis.parity.networks.site import Site
from qiskit_zhegalkin.synthesis.parity.networks.wiring import Coupled
from qiskit_zhegalkin.synthesis.parity.plan import Plan
from tests.synthesis.plans import assert_carries_out, random_plan

BUDGET = 60_000_000
GRAPHS = {
    "line": Coupled(7, [(0, 1), (0, 2), (1, 3), (2, 4), (3, 5), (4, 6)]),
    "tee": Coupled(7, [(0, 1), (0, 2), (0, 3), (1, 4), (2, 5), (3, 6)]),
    "grid": Coupled(6, [(0, 1), (0, 2), (0, 3), (1, 4), (2, 4), (2, 5), (3, 5)]),
}
seeds = st.integers(0, 1 << 32)


def assert_on_edges(network, wiring):
    edges = {frozenset(edge) for edge in wiring.edges}
    assert all(frozenset(on) in edges for _, on, _ in network.operations if len(on) == 2)


@settings(max_examples=60)
@given(seeds, st.integers(1, 6), st.integers(0, 2))
def test_all_to_all(seed, size, num_ancillas):
    plan, num_variables = random_plan(seed, size), max(1, size - num_ancillas)
    _, network = shortest_network([plan], num_variables, BUDGET, seed)
    assert network.start == network.end == list(range(len(network.start)))
    assert_carries_out(network, plan, num_variables, size)


@pytest.mark.parametrize("graph", GRAPHS)
@settings(max_examples=15)
@given(seed=seeds, size=st.integers(2, 5), permute=st.booleans())
def test_on_a_graph(graph, seed, size, permute):
    plan, host = random_plan(seed, size, depth=seed % 3), GRAPHS[graph]
    _, network = shortest_network([plan], size, BUDGET, seed, Site(host, permute=permute))
    assert permute or network.start == network.end
    assert_on_edges(network, host)
    assert_carries_out(network, plan, size, host.size)


@settings(max_examples=20)
@given(seeds)
def test_pinned_variables_stay_and_bystanders_are_restored(seed):
    plan, host = random_plan(seed, 4, depth=1), GRAPHS["tee"]
    site = Site(host, {0: [4], 1: [3], 2: [2]}, frozenset(range(5)), ancillas=(5,))
    _, network = shortest_network([plan], 3, BUDGET, seed, site)
    assert network.start[:3] == network.end[:3] == [4, 3, 2]
    assert_on_edges(network, host)
    assert_carries_out(network, plan, 3, host.size, ancillas=[5])


@settings(max_examples=15)
@given(seed=seeds, permute=st.booleans())
def test_a_price_and_haste_keep_networks_exact(seed, permute):
    """The price favours whichever direction starts with fewer gates on wire 0."""
    plan, host = random_plan(seed, 5, depth=seed % 3), GRAPHS["tee"]

    def price(network):
        return 1 + sum(0 in on for _, on, _ in network.operations[:9])

    site = Site(host, permute=permute, price=price, waiting=0.3, noise=lambda wires: max(wires))
    _, network = shortest_network([plan], 5, BUDGET, seed, site)
    assert_on_edges(network, host)
    assert_carries_out(network, plan, 5, host.size)


def test_haste_gives_fewer_layers():
    plan = Plan(dict.fromkeys(range(1, 128), 1 / 256))

    def depth(waiting, seed):
        site, circuit = Site(GRAPHS["tee"], waiting=waiting), QuantumCircuit(7)
        shortest_network([plan], 7, 2 * BUDGET, seed, site)[1].append_to(circuit, range(7))
        return circuit.depth(lambda step: step.name == "cx")

    unhurried, hasty = (sum(depth(waiting, seed) for seed in range(4)) for waiting in (0, 0.5))
    assert hasty < 0.95 * unhurried


def test_the_cheapest_plan_is_chosen():
    plans = [Plan(dict.fromkeys(range(1, 16), 1 / 16)), Plan({3: 1 / 16})]
    index, network = shortest_network(plans, 4, BUDGET, 0)
    assert (index, network.cost) == (1, 2)


@pytest.mark.parametrize("graph", [None, *GRAPHS])
def test_the_gray_walk_of_a_full_spectrum(graph):
    wiring = GRAPHS.get(graph)
    size = wiring.size if wiring else 6
    plan = Plan({parity: (parity + 1) / 1024 for parity in range(1 << size)})
    network = gray_network(plan.terms, hub_order(wiring) if wiring else range(size), wiring)
    assert_carries_out(network, plan, size, size)
    if wiring:
        assert_on_edges(network, wiring)
    else:
        assert network.cost == 2**size - 2


@given(seeds)
def test_the_gray_walk_of_any_spectrum_from_any_placement(seed):
    plan, placement = random_plan(seed, 7, depth=0), random.Random(seed).sample(range(7), 7)
    network = gray_network(plan.terms, placement, GRAPHS["tee"])
    assert_on_edges(network, GRAPHS["tee"])
    assert_carries_out(network, plan, 7, 7)


@pytest.mark.parametrize("size", [0, 1])
@pytest.mark.parametrize("terms", [{}, {0: 0.25}])
def test_a_constant_needs_no_gate(size, terms):
    _, network = shortest_network([Plan(terms)], size, BUDGET, 0)
    assert (network.operations, network.phase) == ([], terms.get(0, 0))

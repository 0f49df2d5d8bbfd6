import math
import random

import pytest

from qiskit_zhegalkin.synthesis.parity.flat.plans import long_network
from qiskit_zhegalkin.synthesis.parity.networks.search import shortest_network
from qiskit_zhegalkin.synthesis.parity.networks.site import Site
from qiskit_zhegalkin.synthesis.parity.networks.wiring import Coupled
from qiskit_zhegalkin.synthesis.parity.plan import Plan

SIZE = 20
COMB = Coupled(24, [(w - 1 - (w % 3 == 0), w) for w in range(1, 24)])
PINNED = {variable: [variable + 4] for variable in range(SIZE)}


@pytest.mark.parametrize(
    "site", [None, Site(COMB, permute=True), Site(COMB, pinned=PINNED, taken=frozenset(range(24)))]
)
def test_a_long_plan_beats_its_gray_walk(site):
    rng = random.Random(0)
    terms = {sum(1 << v for v in rng.sample(range(SIZE), 3)): rng.random() for _ in range(130)}
    _, gray = shortest_network([Plan(terms)], SIZE, 0, 0, site)
    network = long_network(terms, SIZE, SIZE, 2 * 10**8, 0, site)
    assert network.cost < 0.8 * gray.cost

    held, turned = {wire: 1 << variable for variable, wire in enumerate(network.start)}, {}
    for name, wires, angle in network.operations:
        if name == "cx":
            assert site is None or tuple(sorted(wires)) in COMB.edges
            held[wires[1]] ^= held[wires[0]]
        else:
            turned[held[wires[0]]] = angle / -math.tau
    assert turned == pytest.approx(terms)
    assert held == {wire: 1 << variable for variable, wire in enumerate(network.end)}
    assert (site is not None and site.permute) or network.start == network.end

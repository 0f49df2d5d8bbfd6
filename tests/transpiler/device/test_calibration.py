"""The search for embeddings, and the estimates that it ranks by."""

import numpy as np
import pytest
import rustworkx as rx
from qiskit import QuantumCircuit, transpile

from qiskit_zhegalkin.synthesis.parity.networks.search import shortest_network
from qiskit_zhegalkin.synthesis.parity.networks.site import Site
from qiskit_zhegalkin.synthesis.parity.networks.wiring import Coupled
from qiskit_zhegalkin.synthesis.parity.plan import Plan
from qiskit_zhegalkin.transpiler.device.calibration import Load
from qiskit_zhegalkin.transpiler.device.estimator import network_load
from qiskit_zhegalkin.transpiler.device.faults import exposure
from qiskit_zhegalkin.transpiler.device.hardware import Hardware
from qiskit_zhegalkin.transpiler.passes.shorten_waits import ShortenWaits
from tests.transpiler.devices import GRID, KINGSTON


def random_load(edges, seed):
    rng, load = np.random.default_rng(seed), Load()
    load.pairs.update({edge: rng.integers(1, 20) for edge in edges})
    for wire in load.wires:
        load.singles[wire][:] = rng.integers(30), rng.integers(2), rng.random() * 5e-6
    return load


@pytest.mark.parametrize(
    ("backend", "edges"),
    [
        (KINGSTON, [(0, 1), (1, 2), (2, 3), (3, 4)]),
        (KINGSTON, [(0, 1), (1, 2), (1, 3), (3, 4), (4, 5)]),
        (GRID, [(0, 1), (1, 2), (2, 3), (0, 3), (3, 4)]),
        (GRID, [(0, 1), (2, 3)]),
    ],
)
def test_the_best_embedding_is_the_best_of_all(backend, edges):
    hardware, load = Hardware({"backend": backend}), random_load(edges, 1)
    pattern = rx.PyGraph()
    pattern.extend_from_edge_list(edges)
    host = hardware.graph.coupling_map.graph.to_undirected(multigraph=False)
    matches = rx.vf2_mapping(host, pattern, subgraph=True, induced=False, id_order=False)
    every = np.array([sorted(match, key=dict(match).get) for match in matches])
    best = hardware.calibration.embeddings(load)[:1]
    faults = hardware.calibration.faults
    assert faults(load, best)[0] == pytest.approx(faults(load, every).min())


def test_a_shape_that_the_device_lacks_has_no_embedding():
    load = random_load([(0, 1), (1, 2), (0, 2)], 0)
    assert not len(Hardware({"backend": GRID}).calibration.embeddings(load))


@pytest.mark.parametrize("seed", range(3))
def test_a_network_is_priced_close_to_its_circuit(seed):
    site = Site(Coupled(5, [(0, 1), (1, 2), (2, 3), (3, 4)]))
    parities = np.random.default_rng(seed).integers(1, 32, size=20).tolist()
    _, network = shortest_network([Plan(dict.fromkeys(parities, 1 / 16))], 5, 10**7, 0, site)
    calibration = Hardware({"backend": KINGSTON}).calibration
    load = network_load(network, calibration, ())
    circuit = QuantumCircuit(5)
    network.append_to(circuit, range(5))
    isa = transpile(circuit, KINGSTON, initial_layout=range(5), optimization_level=1)
    actual = exposure(ShortenWaits(KINGSTON.target)(isa), KINGSTON.target).faults(KINGSTON.target)
    assert calibration.faults(load, np.array([load.wires]))[0] == pytest.approx(actual, rel=0.15)

"""The oracle pass manager is never worse than ``transpile``."""

import logging
import math
import random

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, StagedPassManager, generate_preset_pass_manager

from qiskit_zhegalkin import BooleanOracle, generate_oracle_pass_manager, verify
from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.synthesis.choosing.record import collected
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.transpiler.device import ways
from qiskit_zhegalkin.transpiler.device.baseline import cubes_baseline, textbook_baseline
from qiskit_zhegalkin.transpiler.device.faults import success_chance
from tests.library.round_trips import in_circuit
from tests.transpiler.devices import GRID, LINE, TREE, assert_same, run

LOOSE = {"coupling_map": CouplingMap.from_heavy_hex(3), "basis_gates": ["cz", "rz", "sx", "x"]}


def toffolis(seed):
    rng, circuit = random.Random(seed), QuantumCircuit(7)
    circuit.ry(0.4, range(7))
    for _ in range(8):
        circuit.ccx(*rng.sample(range(7), 3))
        circuit.h(rng.randrange(7))
    return circuit


@pytest.mark.parametrize("seed", range(4))
def test_no_more_faults(seed):
    options = {"optimization_level": seed, "seed_transpiler": seed}
    backend, circuit = (TREE, GRID)[seed % 2], toffolis(seed)
    ours = generate_oracle_pass_manager(backend, **options).run(circuit)
    plain = transpile(circuit, backend, **options)
    assert success_chance(ours, backend.target) >= success_chance(plain, backend.target)


@pytest.mark.parametrize("seed", range(4))
def test_no_more_gates_without_a_calibration(seed):
    options = {"optimization_level": seed % 2, "seed_transpiler": seed, **LOOSE}
    oracle = BooleanOracle.from_truth_table(f"{random.Random(seed).getrandbits(16):016b}")
    for circuit in (toffolis(seed), in_circuit(oracle)):
        ours = generate_oracle_pass_manager(**options).run(circuit)
        assert ours.num_nonlocal_gates() <= transpile(circuit, **options).num_nonlocal_gates()


@pytest.mark.parametrize("seed", range(3))
def test_no_more_faults_for_an_oracle_with_little_choice_of_qubits(seed):
    options = {"optimization_level": 1, "seed_transpiler": seed, "qubits_initially_zero": False}
    table = f"{random.Random(seed).getrandbits(32):032b}"
    circuit = in_circuit(BooleanOracle.from_truth_table(table))
    ours = generate_oracle_pass_manager(LINE, num_ancillas=0, **options).run(circuit)
    plain = transpile(circuit, LINE, **options)
    assert success_chance(ours, LINE.target) >= success_chance(plain, LINE.target)


@pytest.mark.parametrize("refusing", ["build_on_device", "build_logical"])
def test_a_way_that_refuses_gives_way_to_the_other(monkeypatch, refusing):
    def refuse(*_):
        raise LimitError("Too large.")

    monkeypatch.setattr(ways, refusing, refuse)
    circuit = in_circuit(BooleanOracle.from_truth_table("00010111"))
    circuit.cx(0, 3)
    assert_same(run(circuit, LINE), circuit)


def test_the_logger_shows_every_way_and_the_faults_of_the_winner(caplog):
    circuit = in_circuit(BooleanOracle.from_truth_table("00010111"))
    with caplog.at_level(logging.INFO, "qiskit_zhegalkin"):
        isa = run(circuit, LINE)
    (record,) = (each.args[0] for each in caplog.records if each.name == "qiskit_zhegalkin")
    entries = {entry.name: entry for entry in record.entries}
    assert record.unit == "expected faults"
    assert {ways.NETWORKS, ways.GRAPH, ways.ALL_TO_ALL, "Qiskit's preset"} <= {*entries}
    (winner,) = (entry for entry in record.entries if entry.fate == "won")
    assert winner.price == pytest.approx(-math.log(success_chance(isa, LINE.target)))
    assert all(entry.reason for entry in record.entries if entry is not winner)
    assert entries[ways.NETWORKS].inner[0].entries[0].fate == "won"


def test_the_stages_compile_without_the_contest():
    circuit = in_circuit(BooleanOracle.from_truth_table("00010111"))
    manager = generate_oracle_pass_manager(LINE, qubits_initially_zero=False, seed_transpiler=1)
    stages = {name: getattr(manager, name) for name in manager.expanded_stages}
    assert_same(StagedPassManager(manager.stages, **stages).run(circuit), circuit)


def test_the_contest_runs_without_its_first_stage():
    circuit = in_circuit(BooleanOracle.from_truth_table("00010111"))
    manager = generate_oracle_pass_manager(LINE, qubits_initially_zero=False, seed_transpiler=1)
    manager.init = generate_preset_pass_manager(1, LINE, qubits_initially_zero=False).init
    assert_same(manager.run(circuit), circuit)


def last_record(circuit, backend, **options):
    with collected() as records:
        isa = generate_oracle_pass_manager(
            backend, optimization_level=1, seed_transpiler=1, qubits_initially_zero=False, **options
        ).run(circuit)
    return isa, {entry.name: entry for entry in records[-1].entries}


def test_a_shallow_shape_is_kept_where_waiting_qubits_decay():
    """A chain of CX gates into one output keeps every other qubit waiting."""
    oracle = BooleanOracle.from_expression(" ^ ".join(f"x{j}" for j in range(13)))
    backend = GenericBackendV2(14, seed=1)
    isa, entries = last_record(in_circuit(oracle), backend, num_ancillas=0)
    assert entries[ways.SHALLOW].fate == "won"
    assert entries[ways.SHALLOW].price < entries[ways.ALL_TO_ALL].price
    assert verify(oracle, isa)


def test_no_shallow_shape_is_built_without_a_calibration():
    oracle = BooleanOracle.from_expression("a == 5", registers={"a": 13})
    _, entries = last_record(in_circuit(oracle), None, num_ancillas=2, **LOOSE)
    assert entries[ways.SHALLOW].fate == entries[ways.TREES].fate == "skipped"


def test_a_long_and_is_also_placed_as_a_tree():
    oracle = BooleanOracle.from_expression("a == 5", registers={"a": 13})
    backend = GenericBackendV2(30, coupling_map=CouplingMap.from_grid(5, 6), seed=1)
    isa, entries = last_record(in_circuit(oracle), backend, num_ancillas=16)
    assert entries[ways.TREES].price < entries[ways.GRAPH].price
    assert verify(oracle, isa)


def test_a_textbook_construction_is_the_baseline_for_a_product():
    table = BooleanOracle.from_function(lambda x: x % 16 * (x // 16), 8, 8)
    options = Options(num_clean_ancillas=10, effort=0)
    textbook = textbook_baseline(table.function, options, phase=False)
    assert textbook.gates < cubes_baseline(table.function, options, phase=False).gates
    circuit = table.synthesize(textbook.method, num_ancillas=10, optimization_level=0)
    assert two_qubit_cost(circuit) <= 1.02 * textbook.gates

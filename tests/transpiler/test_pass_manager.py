"""``generate_oracle_pass_manager``, on whole circuits and many kinds of device."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, InstructionProperties, TranspilerError
from qiskit.transpiler.passes import HLSConfig
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeManilaV2, FakeMiami

from qiskit_zhegalkin import (
    BooleanOracle,
    QuditOracle,
    QuditPhaseOracle,
    generate_oracle_pass_manager,
    grover_circuit,
)
from qiskit_zhegalkin.transpiler.device import on_region
from tests.library.round_trips import in_circuit
from tests.transpiler.circuits import random_circuit
from tests.transpiler.devices import GRID, KINGSTON, LINE, TREE, active, assert_same, device, run

ADDER = BooleanOracle.from_function(int.bit_count, 3, 2)
MARKED = BooleanOracle.from_marked_states([22], num_inputs=5)
DENSE = BooleanOracle.from_truth_table(f"{random.Random(3).getrandbits(32):032b}")


@pytest.mark.parametrize(
    "backend",
    [KINGSTON, FakeMiami(), FakeManilaV2(), GenericBackendV2(7, seed=1), KINGSTON.target, None],
    ids=["heavy-hex", "grid", "no spare qubit", "complete", "target", "none"],
)
def test_every_kind_of_backend(backend):
    assert_same(run(in_circuit(ADDER), backend), in_circuit(ADDER))


def test_an_unconstrained_simulator():
    circuit = in_circuit(MARKED)
    isa = generate_oracle_pass_manager(
        AerSimulator(), optimization_level=1, qubits_initially_zero=False
    ).run(circuit)
    assert set(isa.count_ops()) <= set(AerSimulator().target)
    assert_same(isa, circuit)


@pytest.mark.parametrize("level", range(4))
def test_every_level(level):
    circuit = in_circuit(BooleanOracle.from_truth_table("00010111"))
    isa = run(circuit, TREE, optimization_level=level)
    assert_same(isa, circuit)
    assert isa.num_nonlocal_gates() <= 16


@pytest.mark.parametrize("backend", [TREE, GRID, LINE], ids=["tree", "grid", "line"])
@settings(max_examples=6)
@given(seed=st.integers(0, 1 << 32), phase=st.booleans())
def test_random_oracles_are_exact(backend, seed, phase):
    rng = random.Random(seed)
    n, m = rng.randint(1, 5), 1 if phase else rng.randint(1, 2)
    table = [rng.getrandbits(m) * (rng.random() < 0.7) for _ in range(1 << n)]
    oracle = BooleanOracle.from_truth_table(table, num_outputs=m)
    circuit = in_circuit(oracle.to_phase_oracle() if phase else oracle)
    assert_same(run(circuit, backend, num_ancillas=2, optimization_level=seed % 2), circuit)


@settings(max_examples=12)
@given(st.integers(0, 1 << 32))
def test_random_mixed_circuits_are_exact(seed):
    circuit = random_circuit(seed)
    assert_same(run(circuit, LINE, optimization_level=0), circuit)


@pytest.mark.parametrize("kind", [QuditOracle, QuditPhaseOracle])
def test_qudit_oracles(kind):
    circuit = in_circuit(kind.from_truth_table([0, 1, 2, 2, 2, 0, 1, 0, 0], k=3))
    assert_same(run(circuit, LINE), circuit)


def test_building_on_the_graph_beats_routing():
    circuit = in_circuit(DENSE)
    flat = DENSE.synthesize(optimization_level=1)
    routed = transpile(flat, KINGSTON, seed_transpiler=1, qubits_initially_zero=False)
    assert run(circuit, KINGSTON).num_nonlocal_gates() < 0.75 * routed.num_nonlocal_gates()


def test_three_cx_gates_that_make_a_swap_leave_the_placement_alone():
    circuit = in_circuit(BooleanOracle.from_truth_table("0001"))
    circuit.barrier()
    for pair in ((0, 1), (1, 0), (0, 1)):
        circuit.cx(*pair)
    isa = run(circuit, LINE, optimization_level=2, initial_layout=[2, 3, 4])
    assert_same(isa, circuit)
    assert isa.layout.final_index_layout() == [2, 3, 4]


@pytest.mark.parametrize("level", [1, 2])
def test_plain_transpile_builds_on_the_graph_too(level):
    circuit = in_circuit(DENSE)
    options = {"seed_transpiler": 1, "qubits_initially_zero": False, "optimization_level": level}
    isa = transpile(circuit, TREE, **options)
    assert_same(isa, circuit)
    routed = transpile(DENSE.synthesize(optimization_level=level), TREE, **options)
    assert isa.num_nonlocal_gates() < routed.num_nonlocal_gates()


def test_ancillas_are_a_budget():
    results = [run(in_circuit(MARKED), TREE, num_ancillas=count) for count in (0, 1, 4)]
    for count, isa in zip((0, 1, 4), results, strict=True):
        assert len(active(isa)) <= 6 + count
        assert_same(isa, in_circuit(MARKED))
    assert results[2].num_nonlocal_gates() < results[0].num_nonlocal_gates()


def test_a_repeated_oracle_is_built_once_and_never_moved(monkeypatch):
    built, make_form = [], on_region.as_diagonal
    monkeypatch.setattr(on_region, "as_diagonal", lambda *a: built.append(a) or make_form(*a))
    counts = []
    for repeats in (2, 6):
        circuit = QuantumCircuit(5)
        for _ in range(repeats):
            circuit.append(ADDER, range(5))
            circuit.rx(0.3, range(5))
            circuit.barrier()
        counts.append(run(circuit, TREE).num_nonlocal_gates())
    # The plugin, which has no ancillas, may build it once more in the preset's turn.
    assert sum(options.num_clean_ancillas > 0 for _, _, options, _ in built) == 2 >= len(built) - 1
    assert counts[1] == 3 * counts[0]


def test_parameters_and_other_gates_survive():
    angle, circuit = Parameter("angle"), QuantumCircuit(6)
    circuit.ry(angle, range(6))
    circuit.append(ADDER, [4, 0, 2, 5, 1])
    circuit.cx(3, 5)
    circuit.swap(0, 3)
    circuit.append(MARKED, [5, 4, 3, 2, 1, 0])
    isa = run(circuit, GRID, num_ancillas=2)
    assert_same(isa.assign_parameters([0.4]), circuit.assign_parameters([0.4]))


def test_oracles_on_separate_qubits():
    majority, circuit = BooleanOracle.from_truth_table("00010111"), QuantumCircuit(9)
    circuit.append(majority, [0, 2, 4, 6])
    circuit.append(ADDER, [1, 3, 5, 7, 8])
    assert_same(run(circuit, TREE, num_ancillas=1), circuit)


def test_measurements_and_control_flow():
    circuit = QuantumCircuit(5, 5)
    circuit.x([0, 2])
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.append(ADDER, range(5))
    circuit.append(BooleanOracle.from_truth_table("0001"), [4, 2, 1])
    circuit.measure(range(5), range(5))
    isa = run(circuit, LINE, qubits_initially_zero=True)
    assert AerSimulator().run(isa, shots=20).result().get_counts() == {"10111": 20}


def test_grover_finds_its_state():
    search = grover_circuit(BooleanOracle.from_marked_states([11], num_inputs=4))
    isa = run(search, TREE, qubits_initially_zero=True)
    counts = AerSimulator().run(isa, shots=200, seed_simulator=1).result().get_counts()
    assert counts["1011"] > 180


@pytest.mark.parametrize("places", [[3, 4, 2, 6, 5], [0, 7, 2, 4, 5]], ids=["joined", "apart"])
def test_an_initial_layout_is_kept(places):
    isa = run(in_circuit(ADDER), LINE, initial_layout=places)
    assert isa.layout.initial_index_layout()[:5] == places
    assert_same(isa, in_circuit(ADDER))


@pytest.mark.parametrize("level", range(3))
def test_dead_couplers_are_never_used(level):
    backend = device(CouplingMap.from_ring(7))
    for pair in ((1, 2), (2, 1)):
        backend.target.update_instruction_properties("cz", pair, InstructionProperties(error=1.0))
    circuit = QuantumCircuit(7).compose(MARKED, range(6))
    circuit.cx(6, range(6))
    isa = run(circuit, backend, optimization_level=level)
    assert {1, 2} not in [{isa.find_bit(q).index for q in step.qubits} for step in isa.data]
    assert_same(isa, circuit)


def test_good_qubits_are_preferred():
    backend = device(CouplingMap.from_line(12))
    for pair in backend.target["cz"]:
        error = InstructionProperties(error=1e-4 if min(pair) >= 6 else 0.2)
        backend.target.update_instruction_properties("cz", pair, error)
    assert min(active(run(in_circuit(ADDER), backend, num_ancillas=0))) >= 6


def test_hls_config_names_a_method():
    circuit = in_circuit(ADDER)
    terms = run(circuit, TREE, hls_config=HLSConfig(boolean_oracle=["anf"]))
    assert_same(terms, circuit)
    assert terms.num_nonlocal_gates() > run(circuit, TREE).num_nonlocal_gates()


def test_a_wide_linear_oracle():
    parity = BooleanOracle.from_polynomial(" + ".join(f"x{j}" for j in range(100)))
    assert 100 <= run(in_circuit(parity), KINGSTON).num_nonlocal_gates() < 700


def test_one_manager_serves_many_circuits_alike():
    manager = generate_oracle_pass_manager(TREE, optimization_level=0, seed_transpiler=5)
    first, _, again = (manager.run(in_circuit(gate)) for gate in (DENSE, ADDER, DENSE))
    assert first == again


def test_bad_arguments():
    with pytest.raises(ValueError, match="received 'fake_kingston'"):
        generate_oracle_pass_manager("fake_kingston")
    with pytest.raises(ValueError, match="num_ancillas"):
        generate_oracle_pass_manager(LINE, num_ancillas=-1)
    with pytest.raises(TranspilerError, match="qubits"):
        run(in_circuit(MARKED), FakeManilaV2())

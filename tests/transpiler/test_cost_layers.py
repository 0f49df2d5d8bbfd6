"""The pass manager on circuits with cost layers, against Qiskit's own operators."""

import io
import itertools
import logging
import math

import numpy as np
import pytest
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.library import (
    CZGate,
    DiagonalGate,
    PauliEvolutionGate,
    QAOAAnsatz,
    qaoa_ansatz,
)
from qiskit.converters import circuit_to_dag
from qiskit.primitives import StatevectorEstimator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap, InstructionProperties, PassManager
from qiskit.transpiler.passes import TrivialLayout
from qiskit.transpiler.preset_passmanagers.common import generate_embed_passmanager
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeFractionalBackend

from qiskit_zhegalkin import BooleanPhaseOracle, CostOracle, generate_oracle_pass_manager
from qiskit_zhegalkin.transpiler.rewriting.layers import find_rounds

GAMMA = Parameter("γ")


def backend(coupling_map, gate="cz"):
    basis = [gate, "rz", "sx", "x"]
    return GenericBackendV2(coupling_map.size(), basis, coupling_map=coupling_map, seed=1)


LINE, GRID = backend(CouplingMap.from_line(7)), backend(CouplingMap.from_grid(2, 4))


def cost(size, seed=0, degrees=(0, 1, 2, 3), share=0.6):
    rng = np.random.default_rng(seed)
    sets = [s for k in degrees for s in itertools.combinations(range(size), k)]
    terms = [("Z" * len(s), s, rng.normal()) for s in sets if not s or rng.random() < share]
    return SparsePauliOp.from_sparse_list(terms, size)


def compiled(circuit, device, **options):
    options = {"optimization_level": 1, "qubits_initially_zero": False, **options}
    return generate_oracle_pass_manager(device, seed_transpiler=1, **options).run(circuit)


def by_qiskit(circuit, device):
    return transpile(circuit, device, seed_transpiler=1).num_nonlocal_gates()


def assert_same_unitary(circuit, isa):
    rng = np.random.default_rng(0)
    values = {p: rng.uniform(-7, 7) for p in circuit.parameters}
    wide = QuantumCircuit(isa.num_qubits).compose(circuit.assign_parameters(values))
    expected = Operator(transpile(wide, basis_gates=["u", "cx"], optimization_level=0))
    actual = Operator.from_circuit(isa.assign_parameters(values))
    assert np.allclose(actual.data, expected.data, atol=1e-8)


def with_mixers(gate, repeats=2):
    circuit = QuantumCircuit(gate.num_qubits)
    for beta in ParameterVector("β", repeats):
        circuit.append(gate, circuit.qubits)
        circuit.rx(beta, circuit.qubits)
    return circuit


def stored(circuit):
    qpy.dump(circuit, file := io.BytesIO())
    return qpy.load(io.BytesIO(file.getvalue()))[0]


def by_hand():
    circuit = QuantumCircuit(5)
    for a, b in itertools.combinations(range(5), 2):
        [circuit.rzz, circuit.cp, circuit.crz][(a + b) % 3]((a - 1.5) * GAMMA, a, b)
        circuit.p(GAMMA, b)
    return circuit


FORMS = {
    "qaoa_ansatz": lambda: qaoa_ansatz(cost(5), reps=3),
    "unflattened": lambda: qaoa_ansatz(cost(5), reps=2, flatten=False),
    "bound": lambda: qaoa_ansatz(cost(5), reps=2).assign_parameters([0.1, 0.2, 0.3, 0.4]),
    "QAOAAnsatz": lambda: QAOAAnsatz(cost(5), reps=2),
    "evolution": lambda: with_mixers(PauliEvolutionGate([cost(5), cost(5, 1)], 2 * GAMMA + 1)),
    "projectors": lambda: with_mixers(
        PauliEvolutionGate(SparseObservable.from_list([("01Z1I", 1), ("I1100", -2)]), GAMMA)
    ),
    "diagonal": lambda: with_mixers(DiagonalGate(np.exp(3j * cost(5).to_matrix().diagonal()))),
    "CostOracle": lambda: with_mixers(CostOracle.from_operator(cost(5), angle=GAMMA)),
    "stored": lambda: stored(with_mixers(CostOracle.from_operator(cost(5), angle=GAMMA), 1)),
    "by hand": by_hand,
}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_exact_and_cheaper_than_qiskits(form):
    circuit = FORMS[form]()
    isa = compiled(circuit, LINE)
    assert_same_unitary(circuit, isa)
    assert isa.num_nonlocal_gates() < 0.8 * by_qiskit(circuit, LINE)


@pytest.mark.parametrize(
    ("device", "options"),
    [
        (GRID, {"optimization_level": 0}),
        (GRID, {"optimization_level": 3}),
        (GRID, {"layout_method": "sabre"}),
        (GRID, {"layout_method": "trivial"}),
        (backend(CouplingMap.from_line(6, bidirectional=False), "ecr"), {}),
        (backend(CouplingMap.from_full(6)), {}),
        (None, {"basis_gates": ["cx", "u"]}),
    ],
)
def test_other_devices_and_options(device, options, caplog):
    circuit = qaoa_ansatz(cost(5, 2), reps=3)
    circuit.swap(0, 3)
    circuit.cx(0, 4)
    with caplog.at_level(logging.INFO, "qiskit_zhegalkin"):
        isa = compiled(circuit, device, **options)
    assert_same_unitary(circuit, isa)
    assert any("cost layers" in line and "won" in line for line in caplog.text.splitlines())


@pytest.mark.parametrize("places", [[4, 2, 3, 1, 0], [6, 0, 3, 1, 5]])
def test_an_initial_layout_is_kept_even_if_it_has_gaps(places):
    circuit = qaoa_ansatz(cost(5), reps=3)
    isa = compiled(circuit, LINE, initial_layout=places)
    assert isa.layout.initial_index_layout(filter_ancillas=True) == places
    assert_same_unitary(circuit, isa)
    assert isa.num_nonlocal_gates() < 0.8 * by_qiskit(circuit, LINE)


def test_a_repeated_layer_is_searched_once_and_mirrored(caplog):
    one, four = (qaoa_ansatz(cost(6, 5), reps=reps) for reps in (1, 4))
    with caplog.at_level(logging.INFO, "qiskit_zhegalkin"):
        isa = compiled(four, LINE)
    assert caplog.text.count("Choosing a network") == 1
    assert isa.count_ops()["cz"] <= 4 * compiled(one, LINE).count_ops()["cz"]


def test_mixers_of_two_qubits_and_different_layers():
    circuit = QuantumCircuit(7)
    circuit.cx(6, 0)
    for seed, qubits in (0, range(5)), (1, [5, 3, 1, 0]), (0, range(5)), (1, [0, 1, 2, 6]):
        circuit.append(PauliEvolutionGate(cost(len(qubits), seed, share=1), GAMMA), qubits)
        circuit.rxx(0.3, 0, 4)
        circuit.ryy(0.4, 2, 5)
        circuit.rx(0.2, circuit.qubits)
    isa = compiled(circuit, GRID)
    assert_same_unitary(circuit, isa)
    assert isa.num_nonlocal_gates() < by_qiskit(circuit, GRID)


@pytest.mark.parametrize("seed", range(12))
def test_rounds_keep_the_order_of_whatever_does_not_commute(seed):
    rng, circuit = np.random.default_rng(seed), QuantumCircuit(4)
    for _ in range(20):
        a, b, c = rng.permutation(4)[:3].tolist()
        angle, kind = rng.normal(), rng.integers(5)
        if kind == 0:
            circuit.h(a)
        elif kind == 1:
            circuit.cx(a, b)
        else:  # A ladder, or something that only looks like one.
            circuit.cx(a, b)
            [circuit.rz, circuit.rz, circuit.rx][rng.integers(3)](angle, [a, b][kind % 2])
            circuit.rzz(angle, [a, b][rng.integers(2)], c) if kind == 4 else None
            circuit.cx(a, b)
    circuit.append(PauliEvolutionGate(cost(4, share=1)), range(4))
    rebuilt, states = QuantumCircuit(4), np.arange(16)
    for each in find_rounds(circuit_to_dag(circuit), ()):
        for operation, qubits, _ in each.steps:
            rebuilt.append(operation, qubits)
        turns = [a * (-1.0) ** np.bitwise_count(states & p) for p, a in each.angles.items()]
        rebuilt.append(DiagonalGate(np.exp(-0.5j * sum(turns, np.zeros(16)))), range(4))
    assert np.allclose(Operator(rebuilt).data, Operator(circuit.decompose("PauliEvolution")).data)


def test_observables_and_measurements_follow_the_qubits():
    observable = cost(5, 3)
    circuit, values = qaoa_ansatz(observable), [0.4, 0.9]
    isa = compiled(circuit, LINE, qubits_initially_zero=True)
    assert isa.layout.final_index_layout() != isa.layout.initial_index_layout(filter_ancillas=True)
    pubs = [(circuit, observable, values), (isa, observable.apply_layout(isa.layout), values)]
    before, after = (result.data.evs for result in StatevectorEstimator().run(pubs).result())
    assert after == pytest.approx(before)

    measured = compiled(circuit.measure_all(inplace=False), LINE, qubits_initially_zero=True)
    read = {i.clbits[0]: i.qubits[0] for i in measured.data if i.name == "measure"}
    order = [measured.find_bit(read[bit]).index for bit in measured.clbits]
    state = Statevector(measured.remove_final_measurements(False).assign_parameters(values))
    expected = Statevector(circuit.assign_parameters(values)).probabilities()
    assert state.probabilities(order) == pytest.approx(expected)


def test_a_layer_on_the_uniform_state_drops_its_first_gates():
    circuit = qaoa_ansatz(cost(7, degrees=[2], share=1))
    counts = [
        compiled(circuit, LINE, qubits_initially_zero=z).count_ops()["cz"] for z in (False, True)
    ]
    assert counts[1] < counts[0]


def test_feed_forward_between_layers():
    layer = PauliEvolutionGate(cost(5), 0.3)
    circuit = QuantumCircuit(6, 6)
    circuit.h(range(5))
    circuit.append(layer, range(5))
    circuit.x(5)
    circuit.measure(5, 5)
    with circuit.if_test((5, 1)):
        circuit.z(2)
    circuit.append(layer.inverse(), range(5))
    circuit.h(range(5))
    circuit.measure(range(5), range(5))
    device = GenericBackendV2(7, coupling_map=LINE.coupling_map, control_flow=True, seed=1)
    isa = compiled(circuit, device, qubits_initially_zero=True)
    assert AerSimulator().run(isa, shots=20).result().get_counts() == {"100100": 20}


def test_a_dead_coupler_is_avoided():
    device = backend(CouplingMap.from_ring(6))
    for edge in (2, 3), (3, 2):
        device.target.update_instruction_properties("cz", edge, InstructionProperties(1e-7, 1.0))
    circuit = qaoa_ansatz(cost(6))
    isa = compiled(circuit, device)
    used = ({isa.find_bit(q).index for q in i.qubits} for i in isa.data if i.operation == CZGate())
    assert {2, 3} not in used
    assert_same_unitary(circuit, isa)


@pytest.mark.parametrize("level", [1, 2])
def test_rzz_is_used_within_its_range(level):
    device, ring = FakeFractionalBackend(), [("ZZ", (q, (q + 1) % 5), 1 + q % 2) for q in range(5)]
    symbolic = QuantumCircuit(5)
    symbolic.append(PauliEvolutionGate(SparsePauliOp.from_sparse_list(ring, 5), GAMMA), range(5))
    isa = compiled(symbolic, device, optimization_level=level)
    assert isa.num_nonlocal_gates() <= by_qiskit(symbolic, device)
    gammas = [0, 0.1, -0.1, math.pi / 4, math.pi / 2, -40, 2.5]
    results = [(gamma, isa.assign_parameters([gamma])) for gamma in gammas]
    results.append(
        (2.5, compiled(symbolic.assign_parameters([2.5]), device, optimization_level=level))
    )
    for gamma, bound in results:
        assert_same_unitary(symbolic.assign_parameters([gamma]), bound)
        angles = [i.params[0] for i in bound.data if i.name == "rzz"]
        assert angles and all(0 <= angle <= math.pi / 2 for angle in angles)


def test_barriers_between_terms_are_respected():
    circuit = qaoa_ansatz(cost(4), insert_barriers=True)
    isa = compiled(circuit, LINE)
    assert isa.count_ops()["barrier"] == circuit.count_ops()["barrier"]
    assert_same_unitary(circuit, isa)


def test_layers_beside_an_oracle():
    circuit = qaoa_ansatz(cost(5))
    circuit.append(BooleanPhaseOracle.from_truth_table("00010111"), [4, 0, 2])
    assert_same_unitary(circuit, compiled(circuit, LINE))


def test_no_marker_is_left_if_the_layout_stage_is_replaced():
    manager = generate_oracle_pass_manager(LINE, qubits_initially_zero=False)
    manager.layout = PassManager(TrivialLayout(LINE.target))
    manager.layout += generate_embed_passmanager(LINE.target)
    circuit = qaoa_ansatz(cost(5))
    assert_same_unitary(circuit, manager.run(circuit))


def test_a_trotter_step_with_x_terms_is_no_layer():
    circuit = QuantumCircuit(4)
    circuit.append(PauliEvolutionGate(cost(4) + SparsePauliOp("IIXX"), GAMMA), range(4))
    assert not find_rounds(circuit_to_dag(circuit), ())

import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, Pauli, SparseObservable, SparsePauliOp
from qiskit.transpiler import CouplingMap

from qiskit_zhegalkin import CostOracle, generate_oracle_pass_manager, verify
from qiskit_zhegalkin.synthesis import cost_layer
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.self_check import SelfCheckWarning
from tests.library.round_trips import ROUND_TRIPS, in_circuit

GAMMA = Parameter("γ")
VALUES = np.array([0.25, -0.75, 1.75, 0.75, 0.25, -1.75, 1.75, -0.25])
OPERATOR = SparsePauliOp.from_operator(np.diag(VALUES))
MAKERS = {
    "table": lambda **how: CostOracle.from_truth_table(VALUES, **how),
    "operator": lambda **how: CostOracle.from_operator(OPERATOR, **how),
    "text": lambda **how: CostOracle.from_expression(
        "0.25 + 1.5 * b - a * (1 + c)", registers={"a": 1, "b": 1, "c": 1}, **how
    ),
}


@pytest.fixture(params=MAKERS.values(), ids=MAKERS)
def make(request):
    return request.param


def layer(angle, values=VALUES):
    return Operator(np.diag(np.exp(-1j * angle * np.asarray(values))))


def bound(circuit, angle):
    return Operator(circuit.assign_parameters([angle]))


def test_it_is_the_evolution_of_its_operator(make):
    cost = make(angle=0.7)
    assert [cost.evaluate(x) for x in range(8)] == VALUES.tolist()
    assert np.allclose(cost.to_operator().to_matrix(), np.diag(VALUES))
    evolution = Operator(PauliEvolutionGate(cost.to_operator(), 0.7).definition)
    assert Operator(cost) == Operator(cost.definition) == Operator(cost.synthesize()) == evolution
    assert Operator(make()) == layer(1)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e3, 1e3), min_size=16, max_size=16), st.floats(-9, 9))
def test_any_table_at_any_angle(values, angle):
    cost = CostOracle.from_truth_table(values, angle=GAMMA)
    circuit = cost.synthesize(optimization_level=1).assign_parameters({GAMMA: angle}, strict=False)
    assert Operator(circuit) == layer(angle, values)


def test_rounding_in_a_table_adds_no_terms_and_one_small_entry_is_kept():
    weights = np.random.default_rng(0).normal(size=10)
    values = (np.arange(1024)[:, None] >> np.arange(10) & 1) @ weights
    assert len(CostOracle.from_truth_table(values).to_operator()) == 11
    values[5] += 1e-12
    assert len(CostOracle.from_truth_table(values).to_operator()) == 1024


def test_inverse_power_and_control(make):
    cost = make(angle=2 * GAMMA)
    assert cost.definition is not None
    assert bound(in_circuit(cost.inverse()), 0.4) == layer(-0.8)
    assert bound(cost.power(0.5).synthesize(), 0.4) == layer(0.4)
    assert bound(make().power(GAMMA).synthesize(), 5) == layer(5)
    expected = layer(0.8, np.kron(VALUES, [0, 1, 0, 0]))
    assert bound(cost.control(2, ctrl_state=1).synthesize(), 0.4) == expected
    nested = in_circuit(cost).to_gate().control(2, ctrl_state=1, annotated=True)
    unrolled = transpile(in_circuit(nested), basis_gates=["cx", "u"], qubits_initially_zero=False)
    assert bound(unrolled, 0.4) == expected


def test_equality_and_copies(make):
    cost = make(angle=GAMMA)
    assert cost == MAKERS["table"](angle=GAMMA) == copy.deepcopy(cost)
    assert cost == pickle.loads(pickle.dumps(cost))
    assert cost not in (make(), CostOracle.from_truth_table(VALUES + 1e-6, angle=GAMMA))
    assert "γ" in str(in_circuit(cost).draw("text"))
    in_circuit(cost).assign_parameters([1])
    assert cost.angle == GAMMA


@pytest.mark.parametrize("name", ROUND_TRIPS)
def test_round_trips_keep_the_angle_and_the_global_phase(name):
    gate = MAKERS["text"](angle=2 * GAMMA + 1)
    circuit = in_circuit(gate, gate.power(0.5))
    assert Operator(ROUND_TRIPS[name](circuit.assign_parameters([0.3]))) == layer(2.4)
    if name != "qasm2":  # It has no symbols.
        loaded = ROUND_TRIPS[name](circuit)
        assert bound(loaded, 0.3) == layer(2.4)
        assert bound(transpile(loaded, basis_gates=["cx", "u"]), 0.3) == layer(2.4)


@pytest.mark.parametrize("level", [0, 3])
def test_compile_once_and_bind_many_times(make, level):
    cost = make(angle=GAMMA)
    line = GenericBackendV2(4, coupling_map=CouplingMap.from_line(4), seed=1)
    options = {"optimization_level": level, "qubits_initially_zero": False}
    manager = generate_oracle_pass_manager(line, **options)
    for isa in transpile(in_circuit(cost), line, **options), manager.run(in_circuit(cost)):
        assert verify(cost, isa)
        assert verify(make(angle=0), isa.assign_parameters([0]))


def test_other_kinds_of_operator():
    for operator in (
        Pauli("-ZI"),
        SparseObservable("1I"),
        SparsePauliOp(["X", "Z", "X"], [1, 2, -1]),
    ):
        is_observable = isinstance(operator, SparseObservable)
        matrix = np.diag([0, 0, 1, 1]) if is_observable else operator.to_matrix()
        assert np.allclose(CostOracle.from_operator(operator).to_operator().to_matrix(), matrix)
    assert CostOracle.from_truth_table([0, 0]).to_operator() == SparsePauliOp("I", 0)


@pytest.mark.parametrize(
    ("operator", "message"),
    [
        (SparsePauliOp(["ZI", "YZ"]), "the term Z0 Y1"),
        (SparsePauliOp(["ZI"], [1j]), "Z1 is the complex number"),
        (SparsePauliOp(["ZI"], [np.nan]), "finite"),
        (SparsePauliOp(["Z"], np.array([GAMMA])), "Assign its parameters"),
        (np.eye(2), "takes a SparsePauliOp"),
    ],
)
def test_bad_operators_are_refused(operator, message):
    with pytest.raises(ValueError, match=message):
        CostOracle.from_operator(operator)


@pytest.mark.parametrize("angle", [np.nan, 1j, "γ", None])
def test_bad_angles_are_refused(angle):
    with pytest.raises(ValueError, match="angle is a finite real"):
        CostOracle.from_truth_table([0, 1], angle=angle)


@pytest.mark.parametrize("check", ["unitary", "random_states", "symbolic", "sampling"])
def test_verify_sees_a_wrong_phase(make, check):
    cost = make(angle=0.7)
    circuit = cost.synthesize()
    assert verify(cost, circuit, check=check)
    circuit.cp(1e-3, 0, 2)
    assert verify(cost, circuit, check=check).counterexample.fault == "relative phase"
    circuit = cost.synthesize()
    circuit.global_phase += 0.1
    assert verify(cost, circuit, check=check).counterexample.fault == "global phase"


@pytest.mark.parametrize("angle", [0.5, GAMMA, 1e9])
def test_the_self_check_stops_a_wrong_circuit(monkeypatch, angle):
    right = cost_layer.synthesize
    monkeypatch.setattr(
        cost_layer, "synthesize", lambda terms, *rest: right(terms | {3 << 38: 1e-4}, *rest)
    )
    ring = "sum(x[i] != x[i - 2] for i in range(40))"
    cost = CostOracle.from_expression(ring, registers={"x": [1] * 40}, angle=angle)
    with pytest.warns(SelfCheckWarning), pytest.raises(RuntimeError, match="was wrong"):
        cost.synthesize(optimization_level=0)


def test_a_long_clause_is_not_expanded():
    text = "2.5 * all(x) + 0.5 * x[0] * x[1]"
    cost = CostOracle.from_expression(text, registers={"x": [1] * 12}, angle=GAMMA)
    assert two_qubit_cost(cost.synthesize()) < 500
    circuit = cost.synthesize(num_ancillas=1)
    assert two_qubit_cost(circuit) == 6 * 12 - 10 + 2
    assert not verify(cost.power(1.01), circuit)
    assert verify(cost, circuit)


def test_wide_arithmetic_is_computed_on_ancillas():
    cost = CostOracle.from_expression("0.5 * max(a, b)", registers={"a": 5, "b": 5}, angle=0.1)
    circuit = cost.synthesize(num_ancillas=14, optimization_level=0)
    assert two_qubit_cost(circuit) < len(cost.to_operator())
    assert verify(cost, circuit, check="sat").is_proof
    circuit.mcp(1e-3, list(range(9)), 9)
    assert verify(cost, circuit).counterexample.input == "1" * 10

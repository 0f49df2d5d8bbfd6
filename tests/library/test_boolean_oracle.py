"""The Boolean oracle gates: what they hold, and how they behave as Qiskit gates."""

import copy
import pickle

import numpy as np
import pytest
from qiskit import qasm2, qasm3, transpile
from qiskit.circuit import AnnotatedOperation, CircuitError
from qiskit.circuit.commutation_library import SessionCommutationChecker
from qiskit.quantum_info import Operator, Statevector

from qiskit_zhegalkin import BooleanOracle, BooleanPhaseOracle
from tests.library.round_trips import ROUND_TRIPS, in_circuit

ADDER = [0, 1, 1, 2, 1, 2, 2, 3]


def flip_matrix(values, num_outputs):
    size = len(values)
    matrix = np.zeros((size << num_outputs, size << num_outputs))
    for x, value in enumerate(values):
        for y in range(1 << num_outputs):
            matrix[x + size * (y ^ value), x + size * y] = 1
    return matrix


@pytest.fixture(params=["adder", "phase", "constant phase"])
def oracle(request):
    return {
        "adder": BooleanOracle.from_truth_table(ADDER),
        "phase": BooleanPhaseOracle.from_truth_table("10010111"),
        "constant phase": BooleanPhaseOracle.from_truth_table("1111"),
    }[request.param]


@pytest.mark.parametrize("num_inputs", [1, 2, 3])
def test_matrix_and_definition_of_every_small_function(num_inputs):
    size = 1 << num_inputs
    for number in range(1 << size):
        values = [number >> x & 1 for x in range(size)]
        flip = BooleanOracle.from_truth_table(values)
        signs = np.diag([(-1) ** value for value in values])
        for gate, expected in [(flip, flip_matrix(values, 1)), (flip.to_phase_oracle(), signs)]:
            assert np.array_equal(Operator(gate).data, expected)
            assert np.allclose(Operator(gate.definition).data, expected)


def test_every_constructor_gives_the_same_gate(tmp_path):
    pla = tmp_path / "f.pla"
    pla.write_text(".i 3\n.o 1\n1-0 1\n.e\n")
    expected = BooleanOracle.from_truth_table("01010000")
    for gate in [
        BooleanOracle.from_truth_table("00001010", bit_order="big"),
        BooleanOracle.from_truth_table({"001": 1, "011": 1}, missing="zero"),
        BooleanOracle.from_function(lambda x: x & 5 == 1, 3),
        BooleanOracle.from_expression("a & ~c", variables=["a", "b", "c"]),
        BooleanOracle.from_polynomial("x0*x2 + x0"),
        BooleanOracle.from_marked_states(["001", 3], num_inputs=3),
        BooleanOracle.from_file(pla),
    ]:
        assert gate == expected
    assert expected != BooleanOracle.from_truth_table("01010001")
    assert expected != expected.to_phase_oracle()


def test_a_written_file_reads_back_and_is_not_overwritten(tmp_path):
    gate = BooleanOracle.from_expression(["a ^ b", "a & ~carry"])
    gate.to_file(tmp_path / "f.pla")
    loaded = BooleanOracle.from_file(tmp_path / "f.pla")
    assert (loaded, loaded.input_names) == (gate, ("a", "b", "carry"))
    with pytest.raises(ValueError, match="overwrite"):
        gate.to_file(tmp_path / "f.pla")


def test_dont_cares_are_settled_once():
    gate = BooleanOracle.from_truth_table("0xx1")
    assert dict(gate.definition.count_ops()) == {"cx": 1}
    assert np.array_equal(Operator(gate).data, flip_matrix(list(map(gate.evaluate, range(4))), 1))


def test_wide_gates_stay_sparse():
    gate = BooleanOracle.from_marked_states([5], num_inputs=100)
    controlled = gate.control(2, ctrl_state="01")
    assert gate.inverse() == gate == gate.power(3) != gate.power(2)
    assert (controlled.evaluate(5 << 2 | 1), controlled.evaluate(5 << 2 | 2)) == (1, 0)
    assert gate.definition.size() == 1
    assert "100 inputs" in gate._repr_latex_()
    with pytest.raises(ValueError, match="limit"):
        Operator(gate)


def test_a_state_too_wide_for_a_matrix_evolves_by_the_definition():
    gate = BooleanOracle.from_polynomial("x0*x14")
    state = Statevector.from_int(1 | 1 << 14, 1 << 16).evolve(in_circuit(gate))
    assert np.isclose(state[1 | 3 << 14], 1)


@pytest.mark.parametrize("ctrl_state", [None, 1, "10"])
@pytest.mark.parametrize("annotated", [None, False, True])
def test_control_is_one_more_variable(oracle, ctrl_state, annotated):
    controlled = oracle.control(2, ctrl_state=ctrl_state, annotated=annotated)
    active = np.diag(np.arange(4) == {None: 3, 1: 1, "10": 2}[ctrl_state])
    matrix = Operator(oracle).data
    expected = np.kron(matrix, active) + np.kron(np.eye(len(matrix)), np.eye(4) - active)
    assert type(controlled) is type(oracle)
    assert np.allclose(Operator(controlled).data, expected)


def test_control_keeps_names_apart():
    gate = BooleanOracle.from_expression("control0 & b").control()
    assert gate.input_names == ("control1", "b", "control0")


@pytest.mark.parametrize("ctrl_state", [2, -1, "11", "x"])
def test_a_bad_control_state_is_refused(ctrl_state):
    with pytest.raises(CircuitError, match="ctrl_state"):
        BooleanOracle.from_truth_table("01").control(ctrl_state=ctrl_state)


@pytest.mark.parametrize("exponent", [-1, 0, 2, 3.0, 10**30 + 1])
def test_whole_powers_are_oracles(oracle, exponent):
    power = oracle.power(exponent)
    assert type(power) is type(oracle)
    assert Operator(power) == Operator(oracle).power(int(exponent) % 2)


@pytest.mark.parametrize("exponent", [0.5, -0.25, 1.5])
def test_fractional_powers_are_principal(oracle, exponent):
    matrix = Operator(oracle).data
    minus_space = (np.eye(len(matrix)) - matrix) / 2
    expected = np.eye(len(matrix)) + (np.exp(1j * np.pi * exponent) - 1) * minus_space
    assert np.allclose(Operator(oracle.power(exponent)).data, expected)
    assert isinstance(oracle.power(exponent, annotated=True), AnnotatedOperation)


def test_copies_are_equal_and_independent(oracle):
    for other in (oracle.copy(), copy.deepcopy(oracle), pickle.loads(pickle.dumps(oracle))):
        other.label = "other"
        assert other == oracle
        assert oracle.label is None


def test_inverse_and_reversed_circuits_keep_the_gate(oracle):
    assert oracle.definition is not None
    for circuit in (in_circuit(oracle).inverse(), in_circuit(oracle).reverse_ops()):
        assert circuit == in_circuit(oracle)


@pytest.mark.parametrize("round_trip", ROUND_TRIPS.values(), ids=ROUND_TRIPS)
def test_round_trips_keep_the_phase_and_tell_oracles_apart(round_trip):
    tables = ["1000000000000001", "0000000100000000", "1111111111111111"]
    gates = [
        kind.from_truth_table(t) for kind in (BooleanOracle, BooleanPhaseOracle) for t in tables
    ]
    circuit = in_circuit(*gates, BooleanPhaseOracle.from_polynomial("x0*x1*x2*x3 + 1"))
    assert Operator(round_trip(circuit)) == Operator(circuit)


@pytest.mark.parametrize("level", [0, 2])
def test_the_transpiler_tells_oracles_apart(level):
    first, second = (BooleanOracle.from_truth_table(table) for table in ("0001", "0111"))
    circuit = in_circuit(first, second, first.to_phase_oracle(), second.to_phase_oracle())
    compiled = transpile(
        circuit, basis_gates=["cx", "u"], optimization_level=level, qubits_initially_zero=False
    )
    assert Operator.from_circuit(compiled) == Operator(circuit)


def test_commutation_is_not_remembered_by_name():
    unused, used = (BooleanOracle.from_truth_table(table) for table in ("0011", "0101"))
    x = BooleanOracle.from_truth_table("1")
    answers = [
        SessionCommutationChecker.commute(gate, (0, 1, 2), (), x, (0,), ())
        for gate in (unused, used)
    ]
    assert answers == [True, False]


def test_drawing_shows_the_label():
    drawing = in_circuit(BooleanOracle.from_truth_table("0110", label="parity")).draw("text")
    assert "parity" in str(drawing)


def test_names_stay_text():
    name = 'a"; x q[0]; $\\bad{<b>'
    gate = BooleanOracle(
        BooleanOracle.from_truth_table("01").function, input_names=[name], label=name
    )
    for dumps in (qasm2.dumps, qasm3.dumps):
        assert "x q[0];" not in dumps(in_circuit(gate)) + dumps(gate.synthesize())
    assert "\\bad" not in gate._repr_latex_()
    assert "<b>" not in gate._repr_latex_()


def test_one_of_several_outputs_as_a_phase():
    function = BooleanOracle.from_truth_table(ADDER).function
    adder = BooleanOracle(function, output_names=["sum", "carry"])
    carry = BooleanPhaseOracle.from_truth_table("00010111")
    assert adder.to_phase_oracle(output="carry") == adder.to_phase_oracle(output=1) == carry
    with pytest.raises(ValueError, match="output="):
        adder.to_phase_oracle()
    with pytest.raises(ValueError, match="sum"):
        adder.to_phase_oracle(output=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "best"),
        ({"num_ancillas": -1}, "num_ancillas"),
        ({"num_ancillas": 1.5}, "num_ancillas"),
        ({"optimization_level": 4}, "optimization_level"),
        ({"metric": "width"}, "metric"),
    ],
)
def test_bad_synthesis_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        BooleanOracle.from_truth_table("0001").synthesize(**options)


def test_changing_a_synthesised_circuit_does_not_reach_the_cache():
    gate = BooleanOracle.from_truth_table("0001")
    gate.synthesize().x(0)
    assert Operator(gate.synthesize()) == Operator(gate)


def test_the_constructor_points_to_the_from_methods():
    with pytest.raises(ValueError, match="from_truth_table"):
        BooleanOracle("0110")

import itertools
import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import MCPhaseGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from qiskit_zhegalkin import (
    BooleanOracle,
    BooleanPhaseOracle,
    generate_oracle_pass_manager,
    verify,
)
from qiskit_zhegalkin.synthesis.choosing.metrics import TWO_QUBIT
from qiskit_zhegalkin.synthesis.choosing.pipeline import Declined, Standings
from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.phases.indicator import indicator_strategies

T = Parameter("t")
AND12 = BooleanPhaseOracle.from_marked_states([4095], num_inputs=12)


def principal(oracle, exponent):
    values, vectors = np.linalg.eigh(Operator(oracle).data)
    return vectors * np.exp(1j * np.pi * exponent * (values < 0)) @ vectors.conj().T


def on_clean_ancillas(circuit, width):
    return Operator(circuit).data[: 1 << width, : 1 << width]


def count_cx(circuit):
    return transpile(circuit, basis_gates=["cx", "u"], optimization_level=1).count_ops()["cx"]


@pytest.mark.parametrize(
    "oracle",
    [
        BooleanPhaseOracle.from_truth_table("1111"),
        BooleanPhaseOracle.from_truth_table("01101110"),
        BooleanOracle.from_truth_table("00010111"),
        BooleanOracle.from_truth_table([1, 3, 0, 2]),
        BooleanOracle.from_expression("a < b", registers={"a": 2, "b": 2}),
    ],
    ids=repr,
)
@pytest.mark.parametrize("num_ancillas", [0, 1, 3])
def test_the_circuit_is_the_principal_power_for_every_exponent(oracle, num_ancillas):
    circuit = oracle.power(T).synthesize(num_ancillas=num_ancillas, optimization_level=0)
    for exponent in 0.3, -1.7, 1:
        bound = circuit.assign_parameters({T: exponent}, strict=False)
        assert np.allclose(on_clean_ancillas(bound, oracle.num_qubits), principal(oracle, exponent))


@pytest.mark.parametrize("num_ancillas", [0, 1])
def test_every_construction_is_exact(num_ancillas):
    tables = ["".join(bits) for bits in itertools.product("01", repeat=4)]
    oracles = [*map(BooleanPhaseOracle.from_truth_table, tables)]
    oracles.append(BooleanPhaseOracle.from_expression("a & ~b & c & d & ~e & f & g ^ a & b & ~g"))
    oracles.append(BooleanPhaseOracle.from_expression("a & b & ~c & d & e & f"))
    for oracle in oracles:
        expected = np.diag(np.exp(-0.4j * np.asarray(oracle.truth_table)))
        options = Options(num_clean_ancillas=num_ancillas, effort=0)
        for strategy in indicator_strategies(oracle.function, 0.4, options):
            if not isinstance(circuit := strategy.build(Standings([], TWO_QUBIT)), Declined):
                assert np.allclose(on_clean_ancillas(circuit, oracle.num_qubits), expected)


def test_without_a_spare_qubit_it_is_no_dearer_than_qiskits_gate():
    theirs = QuantumCircuit(12).compose(MCPhaseGate(0.3 * np.pi, 11))
    assert count_cx(QuantumCircuit(12).compose(AND12.power(0.3))) <= count_cx(theirs)


def test_with_spare_qubits_it_is_at_most_two_oracle_calls():
    less = BooleanOracle.from_expression("a < b", registers={"a": 12, "b": 12})
    call = two_qubit_cost(less.synthesize(num_ancillas=12, clean_outputs=True))
    for oracle, turn in (less.to_phase_oracle(), 0), (less, 2):
        circuit = oracle.power(T).synthesize(num_ancillas=13)
        assert two_qubit_cost(circuit) <= 2 * call + turn
        assert verify(oracle.power(T), circuit, check="sampling")


def test_the_plugin_and_the_pass_manager_use_spare_qubits():
    gate = AND12.power(T)
    assert count_cx(QuantumCircuit(13).compose(gate, range(12))) == 6 * 12 - 10
    line = GenericBackendV2(14, coupling_map=CouplingMap.from_line(14), seed=1)
    manager = generate_oracle_pass_manager(line, qubits_initially_zero=False, optimization_level=1)
    isa = manager.run(QuantumCircuit(12).compose(gate))
    assert isa.count_ops()["cx"] < 442  # What MCPhaseGate takes even on all-to-all qubits.
    assert verify(gate, isa)


def test_a_function_too_wide_for_no_ancillas_asks_for_one():
    pairs = " + ".join(f"x{j}*x{j + 1}" for j in range(0, 60, 2))
    gate = BooleanPhaseOracle.from_polynomial(pairs).power(0.5)
    with pytest.raises(ValueError, match="needs a spare qubit"):
        gate.synthesize()
    assert verify(gate, gate.synthesize(num_ancillas=1), check="sampling")


def test_manners():
    oracle = BooleanOracle.from_truth_table("0111")
    gate = oracle.power(1.5)
    assert np.allclose(gate.inverse().to_matrix(), principal(oracle, -1.5))
    assert np.allclose(gate.power(0.5).to_matrix(), principal(oracle, -0.25))
    controlled = oracle.control(2, ctrl_state=1)
    assert np.allclose(gate.control(2, ctrl_state=1).to_matrix(), principal(controlled, 1.5))
    assert pickle.loads(pickle.dumps(gate)) == gate != oracle.power(0.5)
    assert not verify(gate, oracle.power(0.5).synthesize())
    with pytest.raises(ValueError, match="finite real"):
        oracle.power(float("nan"))


def test_an_or_of_twenty_costs_one_multi_controlled_phase():
    oracle = BooleanPhaseOracle.from_expression(" | ".join(f"x{j}" for j in range(20)))
    theirs = QuantumCircuit(20).compose(MCPhaseGate(0.3, 19))
    assert two_qubit_cost(oracle.power(0.3).synthesize()) <= two_qubit_cost(theirs)

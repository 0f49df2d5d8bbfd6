import math
import random
from contextlib import suppress

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_zhegalkin import BooleanOracle, verify
from qiskit_zhegalkin.algebra.bits import variable_column
from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.library.building import oracle_claim
from qiskit_zhegalkin.simulation.clusters import CaseSimulator
from qiskit_zhegalkin.simulation.paths.simulator import PathSimulator
from qiskit_zhegalkin.simulation.program import read_circuit
from qiskit_zhegalkin.simulation.state_sets import Samples
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.self_check import check


def random_circuit(rng):
    """Gates between two layers of H, which often take basis states to basis states."""
    circuit, turned = QuantumCircuit(4), rng.sample(range(4), rng.randint(1, 3))
    for _ in range(rng.randint(1, 2)):
        circuit.h(turned)
        for _ in range(rng.randint(1, 5)):
            name = rng.choice(
                ["cz", "cz", "cx", "cx", "ccz", "ccx", "x", "z", "s", "t", "h", "swap"]
            )
            size = 2 if name == "swap" else 1 + name.count("c")
            getattr(circuit, name)(*rng.sample(range(4), size))
        circuit.h(turned)
    return circuit


def test_every_result_is_qiskits():
    num_results = 0
    for seed in range(300):
        circuit = random_circuit(random.Random(seed))
        sets = Samples(16)
        simulator = PathSimulator(sets, [variable_column(j, 4) for j in range(4)], 1e-6)
        with suppress(LimitError):
            simulator.run(read_circuit(circuit, 4))
            matrix, phases = Operator(circuit).data, sets.phases()
            for x in range(16):
                amplitude = matrix[sets.holding(simulator.ones, x), x]
                if sets.holding(simulator.superposed, x):
                    assert abs(amplitude) < 0.999, seed
                else:
                    assert amplitude == pytest.approx(np.exp(1j * phases[x])), seed
                    num_results += 1
    assert num_results > 500


def look_up(circuit, table, inputs, outputs, host):
    """Add a table to outputs at 0 by kickback, through a borrowed qubit that they all toggle."""
    circuit.h(outputs)
    for row, value in enumerate(table):
        zeros = [qubit for j, qubit in enumerate(inputs) if not row >> j & 1]
        for _ in range(2 if value else 0):
            for qubit in zeros:
                circuit.x(qubit)
            circuit.ry(math.pi / 2, host)  # With its inverse, this makes each CZ a CX.
            for j, qubit in enumerate(outputs):
                if value >> j & 1:
                    circuit.cz(qubit, host)
            circuit.ry(-math.pi / 2, host)
            circuit.mcp(math.pi, inputs, host)
            for qubit in zeros:
                circuit.x(qubit)
    circuit.h(outputs)


@pytest.fixture(scope="module")
def wide():
    """A table of 30 outputs, and a circuit that is right only if they start at 0."""
    table = [random.Random(row).getrandbits(30) for row in range(8)]
    circuit = QuantumCircuit(34)
    circuit.cx(3, 4)
    look_up(circuit, table, [0, 1, 2], range(3, 33), 33)
    return BooleanOracle.from_truth_table(table, num_outputs=30), circuit


def test_the_self_check_reaches_clean_outputs_that_are_all_entangled(wide):
    oracle, circuit = wide
    with pytest.raises(LimitError):
        CaseSimulator(Samples(1), [], 1e-6).run(read_circuit(circuit, 34))
    assert check(circuit, oracle_claim(oracle, True), Options(num_clean_ancillas=1, effort=0))


@pytest.mark.filterwarnings("ignore::qiskit_zhegalkin.synthesis.self_check.SelfCheckWarning")
def test_a_dropped_gate_never_passes(wide):
    oracle, circuit = wide
    for index in range(5, len(circuit), len(circuit) // 6):
        spoiled = circuit.copy()
        del spoiled.data[index]
        options = Options(num_dirty_ancillas=1, effort=0)
        assert not check(spoiled, oracle_claim(oracle, True), options), index


def test_verify_follows_paths_too(wide):
    oracle, circuit = wide
    result = verify(oracle, circuit, clean_outputs=True, check="sampling")
    assert result and not result.is_proof and "paths" in str(result)
    spoiled = circuit.copy()
    spoiled.ccx(0, 1, 20)
    example = verify(oracle, spoiled, clean_outputs=True, check="sampling").counterexample
    assert (example.fault, example.input[-2:]) == ("wrong value", "11")


@pytest.mark.parametrize(("method", "metric"), [("esop", "t"), ("spectral", "two_qubit")])
def test_paths_close_where_a_circuit_uses_what_it_computed(method, metric):
    table = random.Random(0).sample(range(32), 32)
    options = {"clean_outputs": True, "metric": metric, "optimization_level": 0}
    forward, backward = (
        BooleanOracle.from_truth_table(values).synthesize(method, **options)
        for values in (table, np.argsort(table))
    )
    circuit = forward.compose(backward.inverse(), [*range(5, 10), *range(5)])
    sets = Samples(32)
    simulator = PathSimulator(sets, [variable_column(j, 5) for j in range(5)], 1e-6)
    simulator.run(read_circuit(circuit, 10))
    assert [sets.holding(simulator.ones, x) for x in range(32)] == [y << 5 for y in table]
    assert not simulator.superposed and sets.phase_fault(1e-6) is None


def test_outputs_whose_first_write_needs_all_of_their_plus_state():
    table = [random.Random(row).getrandbits(20) for row in range(4)]
    circuit, outputs = QuantumCircuit(23), range(2, 22)
    look_up(circuit, table, [0, 1], outputs, 22)
    written = QuantumCircuit(23)
    written.h(outputs)
    for qubit in outputs[:3]:  # Rz(π) takes |+⟩ to −i|−⟩, and √X mends that phase.
        written.crz(math.pi, 0, qubit)
        written.h(qubit), written.s(qubit), written.h(qubit)
    circuit.data = [*written.data, *circuit.data[len(outputs) :]]
    values = [value ^ 7 * (row & 1) for row, value in enumerate(table)]
    claim = oracle_claim(BooleanOracle.from_truth_table(values, num_outputs=20), True)
    assert check(circuit, claim, Options(num_clean_ancillas=1, effort=0))

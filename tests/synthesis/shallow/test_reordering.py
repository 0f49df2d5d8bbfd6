"""Reordering commuting gates."""

import random

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_zhegalkin.synthesis.cost import two_qubit_cost, two_qubit_depth, unrolled
from qiskit_zhegalkin.synthesis.shallow.reordering import reordered


def random_circuit(seed, width, size, kinds):
    rng, circuit = random.Random(seed), QuantumCircuit(width, global_phase=0.3)
    for name in rng.choices(kinds, k=size):
        qubits = rng.sample(range(width), 1 + name.count("c") + (name == "swap"))
        if name == "mcccx":
            circuit.mcx(qubits[:-1], qubits[-1], ctrl_state=rng.randrange(8))
        else:
            getattr(circuit, name)(*[rng.random()] * (name in ("rx", "ry", "rz", "p")), *qubits)
    return circuit


@pytest.mark.parametrize("seed", range(20))
def test_the_unitary_and_the_gates_stay_and_the_depth_never_rises(seed):
    kinds = ["cx", "cz"] * 6 + [
        "cy",
        "h",
        "x",
        "t",
        "rx",
        "ry",
        "rz",
        "ccx",
        "ccz",
        "swap",
        "mcccx",
    ]
    circuit = random_circuit(seed, 5, 30, kinds)
    other = reordered(circuit)
    assert Operator(other) == Operator(circuit)
    assert two_qubit_cost(other) == two_qubit_cost(circuit)
    assert two_qubit_depth(unrolled(circuit)) == two_qubit_depth(circuit)
    assert other is circuit or two_qubit_depth(other) < two_qubit_depth(circuit)


def test_a_chain_of_commuting_gates_takes_two_layers():
    circuit = QuantumCircuit(20)
    for qubit in range(19):
        circuit.cz(qubit, qubit + 1)
        circuit.t(qubit + 1)
    assert two_qubit_depth(reordered(circuit)) == 2


def test_a_circuit_that_measures_is_left_alone():
    circuit = QuantumCircuit(4, 1)
    circuit.cz([0, 1, 2], [1, 2, 3])
    circuit.measure(0, 0)
    assert reordered(circuit) is circuit

"""Putting gates in a circuit, and a circuit through each way of saving it."""

import io
import pickle

from qiskit import QuantumCircuit, qasm2, qasm3, qpy


def in_circuit(*gates):
    circuit = QuantumCircuit(max(gate.num_qubits for gate in gates))
    for gate in gates:
        circuit.append(gate, range(gate.num_qubits))
    return circuit


def through_qpy(circuit):
    file = io.BytesIO()
    qpy.dump(circuit, file)
    return qpy.load(io.BytesIO(file.getvalue()))[0]


ROUND_TRIPS = {
    "qpy": through_qpy,
    "qasm2": lambda circuit: qasm2.loads(
        qasm2.dumps(circuit), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    ),
    "qasm3": lambda circuit: qasm3.loads(qasm3.dumps(circuit)),
    "pickle": lambda circuit: pickle.loads(pickle.dumps(circuit)),
}

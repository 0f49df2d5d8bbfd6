"""Circuits as people write them, random ones, and what they compile to."""

import math
import random

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import BitFlipOracleGate, MCMTGate, PhaseOracleGate, XGate, ZGate
from qiskit.transpiler.passes import HLSConfig

from qiskit_zhegalkin import BooleanOracle, BooleanPhaseOracle

GATE_NAMES = ["boolean_oracle", "boolean_phase_oracle", "qudit_oracle", "qudit_phase_oracle"]
MAJORITY = [int(x.bit_count() > 2) for x in range(32)]


def compiled(circuit, **options):
    defaults = {"basis_gates": ["cx", "u"], "seed_transpiler": 1, "qubits_initially_zero": False}
    quick = {name: [("auto", {"effort": 0})] for name in GATE_NAMES}
    return transpile(circuit, **defaults | {"hls_config": HLSConfig(**quick)} | options)


def cx_count(circuit, **options):
    return compiled(circuit, **options).count_ops().get("cx", 0)


def names(circuit):
    return [instruction.name for instruction in circuit.data]


def row_by_row(values, *, phase=False):
    """The textbook oracle: X gates around a multi-controlled gate, for each row that is 1."""
    num_inputs = len(values).bit_length() - 1
    circuit = QuantumCircuit(num_inputs + (not phase))
    *controls, target = range(circuit.num_qubits)
    for row in (row for row, value in enumerate(values) if value):
        zeros = [qubit for qubit in range(num_inputs) if not row >> qubit & 1]
        for qubit in zeros:
            circuit.x(qubit)
        if phase:
            circuit.h(target)
        circuit.mcx(controls, target)
        if phase:
            circuit.h(target)
        for qubit in zeros:
            circuit.x(qubit)
    return circuit


def random_circuit(seed, num_qubits=5, size=14):
    """Mix every kind of gate that the passes read with others, and often repeat an earlier one."""
    rng = random.Random(seed)
    circuit = QuantumCircuit(num_qubits, global_phase=rng.random())
    for _ in range(size):
        if circuit.data and rng.random() < 0.3:
            circuit.append(rng.choice(circuit.data[-4:]))
            continue
        qubits = rng.sample(range(num_qubits), rng.choice([2, 3, 3, 4]))
        if rng.random() < 0.5:
            qubits.sort()
        _append_random(circuit, qubits, rng)
    return circuit


def _append_random(circuit, qubits, rng):
    *controls, target = qubits
    state = rng.getrandbits(len(controls))
    table = [rng.getrandbits(1) for _ in range(1 << len(qubits))]
    expression = rng.choice(["a & ~b", "a | b", "b ^ a", "~(a & b)"])
    match rng.randrange(16):
        case 0 | 1 | 2:
            circuit.mcx(controls, target, ctrl_state=state)
        case 3:
            circuit.h(target)
            circuit.mcx(controls, target)
            circuit.h(target)
        case 4:
            gate = rng.choice([XGate(), ZGate()])
            annotated = rng.random() < 0.5
            circuit.append(gate.control(len(controls), None, state, annotated), qubits)
        case 5 | 6:
            circuit.x(controls)
        case 7:
            getattr(circuit, rng.choice(["h", "h", "z", "t", "y", "sx"]))(target)
        case 8:
            circuit.mcp(rng.choice([math.pi, 0.7]), controls, target)
        case 9:
            getattr(circuit, rng.choice(["swap", "ch", "barrier"]))(*qubits[:2])
        case 10 | 11:
            circuit.append(BooleanOracle.from_truth_table(table[: len(table) // 2]), qubits)
        case 12:
            circuit.append(BooleanPhaseOracle.from_truth_table(table), qubits)
        case 13:
            kind = BitFlipOracleGate if len(qubits) > 2 else PhaseOracleGate
            circuit.append(kind(expression), qubits[:3])
        case 14:
            circuit.append(MCMTGate(rng.choice([XGate(), ZGate()]), 1, len(controls)), qubits)
        case 15:
            inner = QuantumCircuit(len(qubits), global_phase=rng.random())
            inner.mcx(list(range(len(controls))), len(controls))
            inner.z(0)
            circuit.append(inner.to_gate(), qubits)

"""The exact oracles that can be made from Qiskit's own gates."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from families import Case
from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.library import BitFlipOracleGate, DiagonalGate, PhaseOracleGate, UCRZGate

from qiskit_zhegalkin import BooleanOracle

_MAX_MINTERMS = 300
"""Qiskit's oracle gates take minutes to compile beyond this, and lose anyway."""


def peer_circuits(case: Case, oracle: BooleanOracle) -> Iterator[tuple[str, QuantumCircuit]]:
    """Yield each construction's name and circuit."""
    columns = [np.array(case.table) >> j & 1 for j in range(case.num_outputs)]
    if max(column.sum() for column in columns) <= _MAX_MINTERMS:
        yield "oracle gate", oracle_gates(case, columns)
    yield "diagonal", _diagonal(case, columns)
    yield "mcx a term", oracle.synthesize("anf")
    yield "mcx a cube", oracle.definition


def with_ancillas(circuit: QuantumCircuit, count: int) -> QuantumCircuit:
    """Add idle qubits at 0, which Qiskit's multi-controlled X may borrow."""
    wide = QuantumCircuit(QuantumRegister(circuit.num_qubits), AncillaRegister(count))
    # A gate on each of the oracle's qubits stops Qiskit from taking them to be 0 as well.
    wide.h(range(circuit.num_qubits))
    return wide.compose(circuit, range(circuit.num_qubits))


def _blank(case: Case) -> QuantumCircuit:
    return QuantumCircuit(case.num_inputs + (0 if case.phase else case.num_outputs))


def oracle_gates(case: Case, columns: list[np.ndarray]) -> QuantumCircuit:
    """Qiskit's oracle gate for each output, from the OR of its rows."""
    circuit, inputs = _blank(case), range(case.num_inputs)
    names = [f"x{j}" for j in inputs]
    for output, column in enumerate(columns):
        minterms = (
            " & ".join(name if row >> j & 1 else f"~{name}" for j, name in enumerate(names))
            for row in np.flatnonzero(column)
        )
        expression = " | ".join(f"({minterm})" for minterm in minterms)
        if case.phase:
            circuit.append(PhaseOracleGate(expression, var_order=names), inputs)
        else:
            gate = BitFlipOracleGate(expression, var_order=names)
            circuit.append(gate, [*inputs, case.num_inputs + output])
    return circuit


def _diagonal(case: Case, columns: list[np.ndarray]) -> QuantumCircuit:
    """A multiplexed Rz between H gates for each output, and one diagonal to mend the phases."""
    circuit, inputs = _blank(case), range(case.num_inputs)
    for output, column in enumerate([] if case.phase else columns, case.num_inputs):
        circuit.h(output)
        circuit.append(UCRZGate(list(np.pi * column)), [output, *inputs])
        circuit.h(output)
    circuit.append(DiagonalGate(list((-1 if case.phase else 1j) ** sum(columns))), inputs)
    return circuit

"""Give the device's spare qubits to the gates that turn by a wide function."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import count

from qiskit import AncillaRegister, QuantumCircuit
from qiskit.circuit import CircuitInstruction

from ...algebra.limits import LimitError
from ...library.cost_oracle import CostOracle
from ...library.fractional_power import FractionalPower
from ...logic.cost.pieces import split
from ...synthesis.options import Options


def compute_phases(circuit: QuantumCircuit, width: int, options: Options) -> QuantumCircuit:
    """Build each fractional power or wide cost that gains from ancillas, and leave the others.

    The qubits from ``width`` on are ancillas that are at 0 between gates. More are added as they
    are needed, up to the number in ``options``.
    """
    names = {CostOracle.gate_name, FractionalPower.gate_name}
    if not options.num_clean_ancillas or names.isdisjoint(circuit.count_ops()):
        return circuit
    blocks = [_block(instruction, options) for instruction in circuit.data]
    if not (needs := [len(block.ancillas) for block in blocks if block is not None]):
        return circuit
    built = circuit.copy_empty_like()
    if (missing := width + max(needs) - circuit.num_qubits) > 0:
        taken = {register.name for register in (*circuit.qregs, *circuit.cregs)}
        free = (f"phase_ancilla{number or ''}" for number in count())
        built.add_register(AncillaRegister(missing, next(n for n in free if n not in taken)))
    for instruction, block in zip(circuit.data, blocks, strict=True):
        if block is None:
            built._append(instruction)
        else:
            qubits = [*instruction.qubits, *built.qubits[width:]]
            built.compose(block, qubits[: block.num_qubits], inplace=True)
    return built


def _block(instruction: CircuitInstruction, options: Options) -> QuantumCircuit | None:
    gate = None if instruction.is_standard_gate() else instruction.operation
    is_wide_cost = isinstance(gate, CostOracle) and split(gate.function) is not None
    if gate is not None and (is_wide_cost or isinstance(gate, FractionalPower)):
        with suppress(LimitError):  # The circuit's own idle qubits may yet serve the plugin.
            block = gate._circuit(replace(options, num_dirty_ancillas=0))
            return block if block.ancillas else None
    return None

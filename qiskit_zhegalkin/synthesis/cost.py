"""What a circuit will cost once transpiled, found without transpiling it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, IfElseOp, ParameterExpression, Qubit
from qiskit.circuit.library import MCXGate

from .clifford_t import in_clifford_t
from .gate_list import eighths
from .unrolling import in_cx_gates

ROTATION_T_COST = 1000
"""The T gates charged for a rotation by an angle that is no multiple of π/4."""

_TWO_QUBIT_COSTS = {"cx": 1, "cy": 1, "cz": 1, "ch": 1, "swap": 3, "barrier": 0}
_TWO_QUBIT_COSTS |= {"rccx": 3, "rcccx": 6, "ccx": 6, "ccz": 6}
_T_COSTS = {"t": 1, "tdg": 1, "rccx": 4, "rcccx": 8, "ccx": 7, "ccz": 7}
_T_COSTS |= dict.fromkeys(("id", "x", "y", "z", "h", "s", "sdg", "sx", "sxdg"), 0)
_T_COSTS |= dict.fromkeys(("cx", "cy", "cz", "swap", "barrier", "measure"), 0)
_MAX_TABULATED = 64
"""Up to so many qubits, the paths through a multi-controlled X are found once for each size."""
_BASIC_GATES = frozenset(("cx", "cy", "cz", "ch", "swap", "barrier", "measure"))
_ROTATIONS = ("rx", "ry", "rz", "p", "u")
_UNROLLED = {*_ROTATIONS, "cx", "cy", "cz", "x", "y", "z", "h", "s", "sdg", "t", "tdg"}


def two_qubit_cost(circuit: QuantumCircuit) -> int:
    """Count the CX or CZ gates of ``circuit`` on all-to-all qubits.

    Idle qubits serve a multi-controlled X as dirty ancillas, as they do in ``transpile``.
    Gates that ``transpile`` would go on to cancel are still counted, as are conditional ones.

    >>> circuit = QuantumCircuit(4)
    >>> _ = circuit.ccx(0, 1, 2), circuit.mcx([0, 1, 2], 3)
    >>> two_qubit_cost(circuit)
    20
    """

    def price(instruction: CircuitInstruction) -> int:
        if len(instruction.qubits) < 2:
            return 0
        return two_qubit_cost(_expand(instruction, circuit.num_qubits))

    return _total(circuit, _TWO_QUBIT_COSTS, price)


def t_cost(circuit: QuantumCircuit, fine: int = ROTATION_T_COST) -> int:
    """Count the T gates of ``circuit`` in the Clifford+T basis, and ``fine`` a finer rotation.

    >>> import math
    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.rccx(0, 1, 2), circuit.rz(math.pi / 4, 0)
    >>> t_cost(circuit)
    5
    """

    def price(instruction: CircuitInstruction) -> int:
        if instruction.name in _ROTATIONS:
            return sum(_rotation_t_cost(angle, fine) for angle in instruction.params)
        if isinstance(instruction.operation, MCXGate) and circuit.num_qubits > len(
            instruction.qubits
        ):
            alone = QuantumCircuit(len(instruction.qubits) + 1).compose(instruction.operation)
            return t_cost(in_clifford_t(alone), fine)
        return t_cost(_expand(instruction, circuit.num_qubits), fine)

    return _total(circuit, _T_COSTS, price)


def t_count(circuit: QuantumCircuit) -> int | None:
    """Count the T gates of ``circuit``, or return None if it has finer rotations."""
    finer, count = divmod(t_cost(circuit, 1 << 64), 1 << 64)
    return None if finer else count


def two_qubit_depth(circuit: QuantumCircuit) -> int:
    """Count the two-qubit gates on the longest path, with larger gates unrolled.

    >>> circuit = QuantumCircuit(5)
    >>> _ = circuit.cx(0, 1), circuit.cx(2, 3), circuit.rccx(1, 2, 4)
    >>> two_qubit_depth(circuit)
    4
    """
    return _depth(circuit, _two_qubit_layers)


def t_depth(circuit: QuantumCircuit) -> int:
    """Count the T gates, or finer rotations, on the longest path, with larger gates unrolled.

    >>> circuit = QuantumCircuit(2)
    >>> _ = circuit.t([0, 1]), circuit.cx(0, 1), circuit.tdg(1)
    >>> t_depth(circuit)
    2
    """
    return _depth(circuit, _t_layers)


def _two_qubit_layers(gate: CircuitInstruction) -> int:
    return _TWO_QUBIT_COSTS.get(gate.name, len(gate.qubits) - 1)


def _t_layers(gate: CircuitInstruction) -> int:
    if gate.name in _ROTATIONS:
        return sum(_rotation_t_cost(angle, 1) for angle in gate.params)
    return _T_COSTS.get(gate.name, 0)


def unrolled(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return a unitary circuit in the one- and two-qubit gates that :func:`two_qubit_cost` counts.

    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccx(0, 1, 2)
    >>> unrolled(circuit).count_ops()["cx"]
    6
    """
    if circuit.count_ops().keys() <= _UNROLLED:
        return circuit
    flat = circuit.copy_empty_like()

    def walk(part: QuantumCircuit, qubits: Sequence[Qubit]) -> None:
        outer = dict(zip(part.qubits, qubits, strict=False))
        for gate in part.data:
            on = [outer[qubit] for qubit in gate.qubits]
            if len(on) == 1 or gate.name in ("cx", "cy", "cz"):
                flat._append(gate if part is circuit else gate.replace(qubits=on))
                continue
            inner = _expand(gate, len(qubits))
            flat.global_phase += inner.global_phase
            idle = (qubit for qubit in qubits if qubit not in on)
            state = gate.operation.ctrl_state if isinstance(gate.operation, MCXGate) else -1
            negated = [qubit for j, qubit in enumerate(on[:-1]) if not state >> j & 1]
            for qubit in negated:
                flat.x(qubit)
            walk(inner, [*on, *islice(idle, inner.num_qubits - len(on))])
            for qubit in negated:
                flat.x(qubit)

    walk(circuit, circuit.qubits)
    return flat


def _depth(circuit: QuantumCircuit, layers: Callable[[CircuitInstruction], int]) -> int:
    """Give each gate its number of ``layers``, and find the longest path. Classical bits count."""
    times = [0] * (circuit.num_qubits + circuit.num_clbits)

    def walk(part: QuantumCircuit, wires: Sequence[int]) -> None:
        wire_of = dict(zip([*part.qubits, *part.clbits], wires, strict=False))
        for gate in part.data:
            on = [wire_of[bit] for bit in gate.qubits]
            if len(on) == 1 and not gate.clbits:
                times[on[0]] += layers(gate)
                continue
            is_basic = gate.name in _BASIC_GATES
            bits = [wire_of[bit] for bit in gate.clbits]
            if is_basic or bits:
                start = max(times[wire] for wire in on + bits)
                for wire in on + bits:
                    times[wire] = start + (is_basic and layers(gate))
            if not is_basic:
                inner = _expand(gate, part.num_qubits)
                idle = (wire for wire in wires if wire not in on)
                used = [*on, *islice(idle, max(inner.num_qubits - len(on), 0)), *bits]
                if len(used) > _MAX_TABULATED or not isinstance(gate.operation, MCXGate):
                    walk(inner, used)
                    continue
                paths = _mcx_paths(len(on) - 1, len(used) - len(on), layers)
                for wire, time in zip(used, (paths + [times[w] for w in used]).max(1), strict=True):
                    times[wire] = int(time)

    walk(circuit, range(len(times)))
    return max(times, default=0)


@lru_cache(maxsize=256)
def _mcx_paths(
    num_controls: int, num_dirty: int, layers: Callable[[CircuitInstruction], int]
) -> NDArray[np.float64]:
    """Entry (i, j) is the longest path from the start of qubit j to the end of qubit i."""
    circuit = _mcx_circuit(num_controls, num_dirty)
    paths = np.where(np.eye(circuit.num_qubits), 0, -np.inf)
    for gate in circuit.data:
        on = [circuit.find_bit(qubit).index for qubit in gate.qubits]
        paths[on] = paths[on].max(0) + layers(gate)
    return paths


def _total(
    circuit: QuantumCircuit, known: dict[str, int], price: Callable[[CircuitInstruction], int]
) -> int:
    counts = circuit.count_ops()
    total = sum(known.get(name, 0) * count for name, count in counts.items())
    if counts.keys() <= known.keys():
        return total
    mcx_prices: dict[int, int] = {}
    for instruction in circuit.data:
        if instruction.name.partition("_o")[0] == "mcx":
            width = len(instruction.qubits)
            if width not in mcx_prices:
                mcx_prices[width] = price(instruction)
            total += mcx_prices[width]
        elif instruction.name not in known:
            total += price(instruction)
    return total


def _rotation_t_cost(angle: float | ParameterExpression, fine: int) -> int:
    count = eighths(angle)
    return fine if count is None else count % 2


def _expand(instruction: CircuitInstruction, num_qubits: int) -> QuantumCircuit:
    operation = instruction.operation
    if isinstance(operation, MCXGate):
        controls = operation.num_ctrl_qubits
        return _mcx_circuit(controls, min(num_qubits - controls - 1, controls))
    if isinstance(operation, IfElseOp):
        return operation.blocks[0]
    return operation.definition or QuantumCircuit()


@lru_cache(maxsize=256)
def _mcx_circuit(num_controls: int, num_dirty: int) -> QuantumCircuit:
    circuit = QuantumCircuit(num_controls + 1 + num_dirty)
    circuit.mcx(list(range(num_controls)), num_controls)
    return in_cx_gates(circuit, 0)

"""Read diagonal gates, and CX ladders around them, as an angle for each parity.

``{p: a}`` stands for exp(−i/2·Σ a·Z_p), as Qiskit's ``rz`` and ``rzz`` have it. Parity 0 holds the
global phase. An angle is a number or an expression in parameters.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from qiskit.circuit import Gate, Instruction, Operation, ParameterExpression
from qiskit.circuit.library import DiagonalGate, PauliEvolutionGate

from ...algebra.bits import combine
from ...algebra.limits import LimitError
from ...library.cost_oracle import CostOracle
from ...logic.cost.pieces import split
from ...synthesis.parity.diagonal import parity_terms, unwrapped
from .steps import CircuitStep, circuit_steps

Angles: TypeAlias = dict[int, float | ParameterExpression]

_MAX_TERMS = 1 << 14
"""A gate with more parities is left as it is. No device could run its network."""
_STANDARD = {
    "global_phase": {0: -2.0},
    "rz": {1: 1.0},
    "p": {0: -1.0, 1: 1.0},
    "rzz": {3: 1.0},
    "crz": {2: 0.5, 3: -0.5},
    "cp": {0: -0.5, 1: 0.5, 2: 0.5, 3: -0.5},
}
"""The angles of Qiskit's diagonal gates, as multiples of their parameter."""


@dataclass
class Diagonal:
    """Angles on the parities of a circuit's qubits."""

    angles: Angles


def add_angles(total: Angles, angles: Iterable[tuple[int, float | ParameterExpression]]) -> None:
    """Add ``angles`` to ``total``."""
    for parity, angle in angles:
        total[parity] = total[parity] + angle if parity in total else angle


def read_diagonals(
    steps: Iterable[CircuitStep], keep: Collection[str]
) -> list[CircuitStep | Diagonal]:
    """Return the circuit with custom gates opened, and all that is seen to be diagonal read.

    Gates with a name in ``keep`` stay as they are.
    """
    items: list[CircuitStep | Diagonal | None] = []
    stacks: dict[int, list[int]] = defaultdict(list)
    """For each qubit, the places in ``items`` of what acts on it."""

    def closes_ladder(control: int, target: int) -> bool:
        """CX · D · CX is diagonal if D is, so a ladder folds up from its middle."""
        if len(stacks[target]) < 2:
            return False
        first, second = stacks[target][-2:]
        opening, middle = items[first], items[second]
        if not (
            isinstance(middle, Diagonal) and isinstance(opening, CircuitStep) and _is_cx(opening)
        ):
            return False
        between = stacks[control][-1:] == [first] or stacks[control][-2:] == [first, second]
        if opening.qubits != (control, target) or not between:
            return False
        angles = {p ^ (p >> target & 1) << control: angle for p, angle in middle.angles.items()}
        items[first], items[second] = None, Diagonal(angles)
        for stack in stacks[control], stacks[target]:
            stack[-1 if stack[-1] == first else -2 :] = [second]
        return True

    for step, angles in _opened(steps, keep):
        if _is_cx(step) and closes_ladder(*step.qubits):
            continue
        for qubit in step.qubits:
            stacks[qubit].append(len(items))
        items.append(step if angles is None else Diagonal(_on(angles, step.qubits)))
    return [item for item in items if item is not None]


def _is_standard(operation: Operation) -> bool:
    return getattr(operation, "_standard_gate", None) is not None


def _is_cx(step: CircuitStep) -> bool:
    return step.operation.name == "cx" and _is_standard(step.operation)


def _on(angles: Angles, qubits: Sequence[int]) -> Angles:
    codes = [1 << qubit for qubit in qubits]
    return {combine(codes, parity): angle for parity, angle in angles.items()}


def _opened(
    steps: Iterable[CircuitStep], keep: Collection[str]
) -> Iterator[tuple[CircuitStep, Angles | None]]:
    for step in steps:
        operation = step.operation
        if operation.name in keep:
            yield step, None
        elif (angles := _gate_angles(operation)) is not None or not _is_wrapper(operation):
            yield step, angles
        else:
            yield from _opened(circuit_steps(operation.definition, step.qubits), keep)


def _is_wrapper(operation: Operation) -> bool:
    return (
        getattr(operation, "base_class", None) in (Gate, Instruction)
        and not operation.num_clbits
        and operation.definition is not None
        and not operation.definition.has_control_flow_op()
    )


def _gate_angles(operation: Operation) -> Angles | None:
    """Return the angles on the parities of a gate's own qubits, or None if it is left as it is."""
    if _is_standard(operation) and operation.name in _STANDARD:
        (angle,) = operation.params
        # With numbers these two belong to Fourier transforms far more often than to cost layers.
        if operation.name in ("cp", "crz") and not isinstance(angle, ParameterExpression):
            return None
        return {parity: share * angle for parity, share in _STANDARD[operation.name].items()}
    weights = None
    if isinstance(operation, PauliEvolutionGate):
        weights = _operator_weights(operation.operator)
    elif isinstance(operation, CostOracle) and split(operation.function) is None:
        with suppress(LimitError):
            weights = operation.function.terms()
    elif isinstance(operation, DiagonalGate) and len(operation.params) <= _MAX_TERMS:
        phases = np.angle(np.array(operation.params, complex))
        terms = min(parity_terms(unwrapped(phases)), parity_terms(phases), key=len)
        # Those are angles on parities of bits, and a parity is (1 − Z)/2.
        return {**terms, 0: -terms.get(0, 0.0) - sum(terms.values())}
    elif _is_wrapper(operation):
        return _network_angles(operation)
    if weights is None or len(weights) > _MAX_TERMS:
        return None
    return {
        parity: 2 * weight * operation.params[0] for parity, weight in weights.items() if weight
    }


def _operator_weights(operator: Any) -> dict[int, float] | None:
    """Return the weight of each product of Z, or None if the operator has any X or Y."""
    weights: dict[int, float] = defaultdict(float)
    for part in operator if isinstance(operator, list) else [operator]:
        for letters, qubits, weight in part.to_sparse_list():
            projectors = len(letters) - letters.count("Z")
            if letters.strip("Z01") or len(weights) + (1 << projectors) > _MAX_TERMS:
                return None
            terms = {0: complex(weight).real}
            for letter, qubit in zip(letters, qubits, strict=True):
                one, z = {"Z": (0, 1), "0": (0.5, 0.5), "1": (0.5, -0.5)}[letter]
                without = {parity: one * w for parity, w in terms.items() if one}
                terms = without | {parity | 1 << qubit: z * w for parity, w in terms.items()}
            for parity, share in terms.items():
                weights[parity] += share
    return weights


def _network_angles(gate: Instruction) -> Angles | None:
    """Read a custom gate that is a whole parity network, as a stored ``CostOracle`` is."""
    size = gate.num_qubits
    home = [1 << qubit for qubit in range(size)]
    contents = home.copy()  # Bit ``size`` of a wire's contents is the constant 1.
    total: Angles = {}
    for step in circuit_steps(gate.definition, range(size)):
        if _is_cx(step):
            contents[step.qubits[1]] ^= contents[step.qubits[0]]
        elif step.operation.name == "x" and _is_standard(step.operation):
            contents[step.qubits[0]] ^= 1 << size
        elif (angles := _gate_angles(step.operation)) is None:
            return None
        else:
            held = [contents[qubit] for qubit in step.qubits]
            found = ((combine(held, parity), angle) for parity, angle in angles.items())
            add_angles(total, ((p & ~(1 << size), -a if p >> size else a) for p, a in found))
    return total if contents == home else None

"""Gates as terms: a cube of control qubits that flips target qubits, or the sign."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import NamedTuple

from qiskit.circuit import AnnotatedOperation, ControlledGate, ControlModifier, Operation
from qiskit.circuit.library import MCMTGate, PhaseGate, XGate, ZGate

from ...algebra.bits import mask_of, scatter
from ...algebra.cubes import Cube
from ...library.boolean_gate import BooleanGate
from ...library.oracle_gate import OracleGate
from ...logic.xag.function import GraphFunction
from .steps import CircuitStep, OurGate

SIGN = 0
"""The targets of a term that multiplies by −1."""

_MAX_ORACLE_TERMS = 1 << 12
_MAX_DENSE_INPUTS = 12


class Term(NamedTuple):
    """Where ``cube`` is 1, flip the qubits in the mask ``targets``, or the sign if it is 0."""

    cube: Cube
    targets: int


def step_terms(step: CircuitStep) -> list[Term] | None:
    """Return the commuting terms whose product is the step, or ``None`` if it has no such form."""
    operation, qubits = step.operation, step.qubits
    if isinstance(operation, BooleanGate):
        return _oracle_terms(operation, qubits)
    term = gate_term(operation, qubits)
    return None if term is None else [term]


def gate_term(operation: Operation, qubits: tuple[int, ...]) -> Term | None:
    """Recognise X and Z with any number of controls, in each of Qiskit's spellings."""
    num_controls = state = 0
    base = operation
    if isinstance(operation, ControlledGate):
        base, num_controls = operation.base_gate, operation.num_ctrl_qubits
        state = operation.ctrl_state
    elif isinstance(operation, AnnotatedOperation):
        if [type(modifier) for modifier in operation.modifiers] != [ControlModifier]:
            return None
        base, control = operation.base_op, operation.modifiers[0]
        num_controls, state = control.num_ctrl_qubits, control.ctrl_state
    flips_bit = isinstance(base, XGate)
    if not flips_bit and not _flips_sign(base):
        return None
    cube = Cube(mask_of(qubits[:num_controls]), scatter(state, qubits))
    targets = mask_of(qubits[num_controls:])
    # Other gates with more qubits than one target have ancillas among them.
    if targets.bit_count() > 1 and not (flips_bit and isinstance(operation, MCMTGate)):
        return None
    if flips_bit:
        return Term(cube, targets)
    return Term(Cube(cube.mask | targets, cube.value | targets), SIGN)


def has_promise(operation: Operation) -> bool:
    """Tell whether a pass has marked this oracle. The mark holds only where the gate stands."""
    return isinstance(operation, OracleGate) and operation.hints.is_promise


def is_stated(oracle: OurGate) -> bool:
    """Tell whether an oracle holds a problem as it was stated, which no pass may multiply out."""
    return isinstance(oracle.function, GraphFunction) and not oracle.function.is_dense


def function_key(oracle: OurGate) -> Hashable:
    """Identify the function of an oracle quickly: a stated or a wide, sparse one as it is written.

    Hashed by their values, wide functions that are nearly always 0 would all collide.
    """
    function = oracle.function
    if isinstance(function, GraphFunction) and is_stated(oracle):
        return function.structure
    if oracle.k > 2 or function.is_dense or function.num_inputs <= _MAX_DENSE_INPUTS:
        return function
    return function.num_inputs, function.num_outputs, frozenset(function.cover().items())


def _flips_sign(gate: Operation) -> bool:
    if isinstance(gate, PhaseGate):
        return isinstance(gate.params[0], float) and abs(gate.params[0]) == math.pi
    return isinstance(gate, ZGate)


def _oracle_terms(oracle: BooleanGate, qubits: tuple[int, ...]) -> list[Term] | None:
    function = oracle.function
    is_long = function.is_dense and function.num_inputs > _MAX_DENSE_INPUTS
    if is_long or has_promise(oracle) or is_stated(oracle):
        return None
    cover = function.cover()
    if len(cover) > _MAX_ORACLE_TERMS:
        return None
    outputs = qubits[oracle.num_inputs :]
    return [
        Term(
            Cube(scatter(mask, qubits), scatter(value, qubits)),
            SIGN if oracle.is_phase else scatter(bits, outputs),
        )
        for (mask, value), bits in cover.items()
    ]

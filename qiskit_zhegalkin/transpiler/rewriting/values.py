"""What is known of each qubit at a point in a circuit."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Hashable, Iterable
from typing import TypeAlias

import numpy as np
from qiskit.circuit import Barrier, Gate, Reset
from qiskit.circuit.library import Initialize
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Statevector

from ...algebra.bits import set_bits
from ...library.oracle_gate import OracleGate
from .roles import DIAGONAL, FLIP, qubit_roles
from .steps import CircuitStep
from .terms import function_key, gate_term

Value: TypeAlias = frozenset[int]
"""An XOR of numbered unknowns. Unknown 0 is the constant 1."""

ZERO: Value = frozenset()
_ONE: Value = frozenset({0})

_MAX_UNKNOWNS = 64
_TOLERANCE = 1e-13


class KnownValues:
    """Names the bit that each qubit holds, along every path through the computational basis.

    Equal names at two points of the circuit mean equal bits on every path, so a qubit that has had
    the same thing added twice gets its old name back. It also follows the state of each qubit that
    nothing has entangled yet, to know those in |−⟩.
    """

    def __init__(self, num_qubits: int, *, initially_zero: bool) -> None:
        self._counter = itertools.count(1)
        self._unknowns: dict[Hashable, int] = {}
        self._values = [ZERO if initially_zero else self._fresh() for _ in range(num_qubits)]
        self._states: dict[int, np.ndarray] = {}
        self._before_shift: dict[Hashable, tuple[Value, ...]] = {}

    def of(self, qubits: Iterable[int]) -> tuple[Value, ...]:
        """Return the values of ``qubits``."""
        return tuple(self._values[qubit] for qubit in qubits)

    def is_minus(self, qubit: int) -> bool:
        """Tell whether ``qubit`` is in the state |−⟩, up to a phase."""
        return _is_minus(self._states.get(qubit))

    def follow(self, step: CircuitStep) -> None:
        """Move past ``step``."""
        operation, qubits = step.operation, step.qubits
        if isinstance(operation, Barrier):
            return
        self._follow_states(step)
        if isinstance(operation, Reset):
            self._values[qubits[0]] = ZERO
        elif isinstance(operation, OracleGate) and operation.k > 2:
            self._follow_shift(step)
        elif isinstance(operation, OracleGate):
            function, inputs = function_key(operation), self.of(qubits[: operation.num_inputs])
            for output, qubit in enumerate(qubits[operation.num_inputs :]):
                self._add(qubit, (function, output, inputs))
        elif term := gate_term(operation, qubits):
            mask, value = term.cube
            literals = frozenset(
                self._values[qubit] ^ (ZERO if value >> qubit & 1 else _ONE)
                for qubit in set_bits(mask)
            )
            for qubit in set_bits(term.targets):
                self._add(qubit, literals)
        else:
            for qubit, role in zip(qubits, qubit_roles(step), strict=True):
                if role != DIAGONAL:
                    self._values[qubit] = self._fresh()

    def _fresh(self) -> Value:
        return frozenset({next(self._counter)})

    def _add(self, qubit: int, summand: Hashable) -> None:
        if summand and summand not in self._unknowns:
            self._unknowns[summand] = next(self._counter)
        value = self._values[qubit] ^ {self._unknowns[summand] if summand else 0}
        self._values[qubit] = value if len(value) <= _MAX_UNKNOWNS else self._fresh()

    def _follow_shift(self, step: CircuitStep) -> None:
        """A qudit oracle is no XOR, so only its inverse on the very same values is recognised."""
        oracle, qubits = step.operation, step.qubits
        outputs = qubits[oracle.num_inputs * oracle.qubits_per_digit :]
        before = self.of(outputs)
        after = self._before_shift.get((oracle.function, self.of(qubits)))
        for place, qubit in enumerate(outputs):
            self._values[qubit] = self._fresh() if after is None else after[place]
        if outputs and after is None:
            self._before_shift[-oracle.function, self.of(qubits)] = before

    def _follow_states(self, step: CircuitStep) -> None:
        operation, qubits = step.operation, step.qubits
        states = {qubit: self._states.pop(qubit) for qubit in qubits if qubit in self._states}
        if len(qubits) > 1 and states:
            flipped = [q for q, role in zip(qubits, qubit_roles(step), strict=True) if role == FLIP]
            if len(flipped) == 1 and _is_minus(states.get(flipped[0])):
                self._states[flipped[0]] = states[flipped[0]]
        if len(qubits) != 1 or not isinstance(operation, Gate | Initialize):
            return
        state, value = states.get(qubits[0]), self._values[qubits[0]]
        if isinstance(operation, Initialize) or value in (ZERO, _ONE):
            state = np.eye(2)[int(value == _ONE and isinstance(operation, Gate))]
        if state is not None and not operation.is_parameterized():
            with contextlib.suppress(QiskitError):  # An opaque gate leaves the state unknown.
                self._states[qubits[0]] = Statevector(state).evolve(operation).data


def _is_minus(state: np.ndarray | None) -> bool:
    return state is not None and abs(state.sum()) < _TOLERANCE

"""Roots and other fractional powers of Boolean oracles."""

from __future__ import annotations

import cmath
import math
from typing import Self

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterExpression

from ..synthesis.options import Options
from ..synthesis.phases import powers
from ..synthesis.phases.angles import Angle
from .angle_gate import AngleGate
from .arguments import checked_angle
from .oracle_gate import OracleGate


class FractionalPower(AngleGate):
    """A Boolean oracle's principal power t, which turns its eigenvalue −1 into exp(iπ·t).

    ``oracle.power(t)`` returns one for a fraction or a ``Parameter``. With a spare qubit its
    circuit computes the function, turns, and uncomputes, at any width.

    >>> from qiskit_zhegalkin import BooleanPhaseOracle
    >>> root = BooleanPhaseOracle.from_truth_table("0001").power(0.5)
    >>> root.to_matrix().diagonal().round(9).tolist()
    [(1+0j), (1+0j), (1+0j), 1j]

    Attributes:
        oracle: The oracle whose power this is.
    """

    gate_name = "oracle_power"
    parameter_name = "exponent"

    def __init__(self, oracle: OracleGate, exponent: Angle, *, label: str | None = None) -> None:
        self.oracle = oracle
        label = label or f"{oracle.label or oracle.name}^"
        super().__init__(self.gate_name, oracle.num_qubits, [exponent], label=label)

    @property
    def exponent(self) -> Angle:
        """The gate's one parameter."""
        return self.params[0]

    def _circuit(self, options: Options) -> QuantumCircuit:
        oracle = self.oracle
        return powers.synthesize(oracle.function, self.exponent, options, phase=oracle.is_phase)

    def _matrix(self) -> NDArray[np.complex128]:
        turn = cmath.exp(1j * math.pi * float(self.exponent))
        matrix = np.asarray(self.oracle, complex) * ((1 - turn) / 2)
        matrix[np.diag_indices_from(matrix)] += (1 + turn) / 2
        return matrix

    def power(self, exponent: Angle, annotated: bool = False) -> Self:
        """Return the principal power of this gate. Symbolic exponents are just multiplied."""
        own = self.exponent
        if not isinstance(own, ParameterExpression):
            own = 1 - (1 - own) % 2  # The same gate, with its phase above −π and up to π.
        return self._with_parameter(own * checked_angle("exponent", exponent))

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> Self:
        """Return the same power of the controlled oracle, whatever ``annotated`` is."""
        oracle = self.oracle.control(num_ctrl_qubits, ctrl_state=ctrl_state)
        return type(self)(oracle, self.exponent, label=label)

    def __eq__(self, other: object) -> bool:
        """Powers are equal when their exponents and their oracles are."""
        return (
            isinstance(other, FractionalPower)
            and self.exponent == other.exponent
            and self.oracle == other.oracle
        )

    def __repr__(self) -> str:
        return f"<{self.oracle!r} to the power {self.exponent}>"

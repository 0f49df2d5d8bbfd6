"""What the gates with a real parameter share: the cost oracle, and an oracle's fractional power."""

from __future__ import annotations

import copy
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter

from ..synthesis.global_phase import spell_global_phase
from ..synthesis.options import MetricName, Options
from ..synthesis.phases.angles import Angle
from .arguments import checked_angle, synthesis_options
from .oracle_matrix import check_implicit_matrix, check_matrix_size

_QASM_ARGUMENT = Parameter("_argument")  # No user's parameter is likely to have this name.


class AngleGate(Gate):
    """A gate exp(−i·t·H) for a fixed H, whose one parameter t is a number or is symbolic."""

    gate_name: ClassVar[str]
    parameter_name: ClassVar[str]

    def validate_parameter(self, parameter: Any) -> Angle:
        """Return the parameter, or refuse one that is neither a finite real nor symbolic."""
        return checked_angle(self.parameter_name, parameter)

    def _circuit(self, options: Options) -> QuantumCircuit:
        """Return the circuit, which may be shared with a cache."""
        raise NotImplementedError

    def _matrix(self) -> NDArray[np.complex128]:
        raise NotImplementedError

    def _with_parameter(self, parameter: Angle) -> Self:
        gate = copy.copy(self)
        gate._definition, gate.params = None, [parameter]
        return gate

    def synthesize(
        self,
        method: str = "auto",
        *,
        num_ancillas: int = 0,
        optimization_level: int = 2,
        metric: MetricName = "two_qubit",
        seed: int = 0,
    ) -> QuantumCircuit:
        """Return a circuit on the gate's qubits and then any ancillas that it uses.

        It is exact for every value of a symbolic parameter, so it can be compiled once and bound
        many times. The only ``method`` is ``"auto"``. The options are those of
        ``BooleanOracle.synthesize``.
        """
        if method != "auto":
            raise ValueError(f"This gate's only method is 'auto', but received {method!r}.")
        options = synthesis_options(num_ancillas, optimization_level, metric, seed)
        return spell_global_phase(self._circuit(options))

    def _define(self) -> None:
        self.definition = spell_global_phase(self._circuit(Options(effort=0)))

    def _qasm_decomposition(self) -> Gate:
        """Return what Qiskit's OpenQASM exporters write in this gate's place.

        They take the definition's parameter for the gate's argument. At the angle 2·γ that would
        apply the factor twice, so the definition is written in a parameter of its own.
        """
        if not self.is_parameterized():
            return self
        gate = Gate(self.name, self.num_qubits, self.params)
        gate.definition = self._with_parameter(_QASM_ARGUMENT).definition
        return gate

    def inverse(self, annotated: bool = False) -> Self:
        """Return the gate with the opposite parameter."""
        return self._with_parameter(-self.params[0])

    def reverse_ops(self) -> Self:
        """Return a copy: the gate is one operation, whatever gates define it."""
        return self._with_parameter(self.params[0])

    def to_matrix(self) -> NDArray[np.complex128]:
        """Return the unitary in Qiskit's qubit order. The parameter must be a number."""
        check_implicit_matrix(self.num_qubits)
        return self.__array__()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray:
        if copy is False:
            raise ValueError("An oracle holds no matrix, so it cannot give one without a copy.")
        check_matrix_size(1 << self.num_qubits, sparse=False)
        return np.asarray(self._matrix(), dtype)

"""The constructors and gate manners that the two Boolean oracles share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from numbers import Integral
from os import PathLike
from typing import Any, Literal, Self

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitError

from ..algebra.function import BooleanFunction
from ..synthesis.options import Options
from .oracle_gate import OracleGate


class BooleanGate(OracleGate):
    """An oracle of a function of bits. Variable j is on qubit j and is bit j of an integer."""

    def __init__(
        self,
        function: BooleanFunction,
        *,
        input_names: Sequence[str] | None = None,
        output_names: Sequence[str] | None = None,
        label: str | None = None,
    ) -> None:
        super().__init__(function, input_names=input_names, output_names=output_names, label=label)
        if self.k != 2:
            raise ValueError(
                f"A Boolean oracle has k = 2, but the function has k = {self.k}. Use QuditOracle."
            )

    @classmethod
    def from_truth_table(
        cls,
        table: Any,
        *,
        num_outputs: int | None = None,
        bit_order: Literal["little", "big"] = "little",
        label: str | None = None,
        **options: Any,
    ) -> Self:
        """Make the oracle whose value at i is entry i of ``table``."""
        from ..formats import sources

        return cls._from_specification(
            sources.from_table(table, k=2, num_outputs=num_outputs, bit_order=bit_order, **options),
            label,
        )

    @classmethod
    def from_function(
        cls,
        f: Callable[[int], int],
        num_inputs: int,
        num_outputs: int = 1,
        *,
        label: str | None = None,
    ) -> Self:
        """Make the oracle of ``f``, which is called once for each input."""
        from ..formats import sources

        return cls._from_specification(
            sources.from_function(f, num_inputs, num_outputs, k=2), label
        )

    @classmethod
    def from_expression(
        cls, expression: Any, *, variables: Sequence[Any] | None = None, label: str | None = None
    ) -> Self:
        """Make the oracle of a Boolean expression."""
        from ..formats import sources

        return cls._from_specification(
            sources.from_expression(expression, variables=variables), label
        )

    @classmethod
    def from_polynomial(
        cls, polynomial: Any, *, num_inputs: int | None = None, label: str | None = None
    ) -> Self:
        """Make the oracle of a polynomial."""
        from ..formats import sources

        return cls._from_specification(
            sources.from_polynomial(polynomial, num_inputs=num_inputs, k=2), label
        )

    @classmethod
    def from_marked_states(
        cls,
        states: Iterable[int | str],
        *,
        num_inputs: int | None = None,
        bit_order: Literal["little", "big"] = "little",
        label: str | None = None,
    ) -> Self:
        """Make the oracle that is 1 on ``states`` only."""
        from ..formats import sources

        return cls._from_specification(
            sources.from_marked_states(states, num_inputs=num_inputs, bit_order=bit_order), label
        )

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        *,
        num_outputs: int | None = None,
        label: str | None = None,
        **options: Any,
    ) -> Self:
        """Read the oracle from a file."""
        from ..formats import sources

        return cls._from_specification(
            sources.from_file(path, k=2, num_outputs=num_outputs, **options), label
        )

    @staticmethod
    def _settle(function: BooleanFunction, dont_care: BooleanFunction) -> BooleanFunction:
        from ..synthesis import dont_cares

        return dont_cares.settle(function, dont_care)

    def _define(self) -> None:
        from ..synthesis import esop

        self.definition = esop.definition(self.function, phase=self.is_phase)

    def _synthesize(self, method: str, options: Options) -> QuantumCircuit:
        from ..synthesis import chooser

        return chooser.synthesize(self.function, method, options, phase=self.is_phase)

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> Self:
        """Return the oracle of [c = ``ctrl_state``]·f(x), whose first variables are the controls.

        The result is an oracle whatever ``annotated`` is, because nothing is cheaper.
        """
        if num_ctrl_qubits < 0:
            raise CircuitError("The number of control qubits must be non-negative.")
        state = _control_state(ctrl_state, num_ctrl_qubits)
        names = self.input_names
        if names is not None:
            free = (f"control{i}" for i in range(num_ctrl_qubits + len(names)))
            names = (*[name for name in free if name not in names][:num_ctrl_qubits], *names)
        function = self.function
        return type(self)(
            function.controlled(num_ctrl_qubits, state) if num_ctrl_qubits else function,
            input_names=names,
            output_names=self.output_names,
            label=label,
        )


def _control_state(state: int | str | None, num_controls: int) -> int:
    if state is None:
        return (1 << num_controls) - 1
    if isinstance(state, str) and len(state) == num_controls and not set(state) - {"0", "1"}:
        return int(state or "0", 2)
    if isinstance(state, Integral) and 0 <= int(state) < 1 << num_controls:
        return int(state)
    raise CircuitError(
        f"ctrl_state is a string of {num_controls} bits or an integer below 2^{num_controls}, "
        f"but received {state!r}."
    )

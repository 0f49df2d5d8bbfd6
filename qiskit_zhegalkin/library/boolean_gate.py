"""The constructors and gate manners that the two Boolean oracles share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Self

import numpy as np
from qiskit.circuit import Operation, ParameterExpression

from ..algebra.function import BooleanFunction
from ..formats import sources
from ..formats.file_registers import FileRegisters
from ..formats.options import Columns
from ..formats.registers.layout import Layout, Widths
from ..synthesis import chooser
from ..synthesis.phases.angles import Angle
from .arguments import checked_angle, control_names, control_registers, control_state
from .fractional_power import FractionalPower
from .oracle_gate import OracleGate


class BooleanGate(OracleGate):
    """An oracle of a function of bits. Variable j is on qubit j and is bit j of an integer."""

    registers: Widths | None = None
    """Each register's bits or range, the first from qubit 0, if the inputs are registers."""

    def __init__(
        self,
        function: BooleanFunction,
        *,
        input_names: Sequence[str] | None = None,
        output_names: Sequence[str] | None = None,
        label: str | None = None,
        registers: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(function, input_names=input_names, output_names=output_names, label=label)
        if self.k != 2:
            raise ValueError(
                f"A Boolean oracle has k = 2, but the function has k = {self.k}. Use QuditOracle."
            )
        if registers is not None:
            layout = Layout(registers)
            if layout.num_inputs != self.num_inputs:
                raise ValueError(
                    f"The registers have {layout.num_inputs} bits, but the function has "
                    f"{self.num_inputs} inputs."
                )
            self.registers = layout.widths

    def _with_function(self, function: Any) -> Self:
        gate = super()._with_function(function)
        gate.registers = self.registers
        return gate

    @classmethod
    def from_truth_table(
        cls,
        table: Any,
        *,
        num_outputs: int | None = None,
        bit_order: str = "little",
        inputs: Columns = None,
        outputs: Columns = None,
        missing: str | None = None,
        layout: str | None = None,
        label: str | None = None,
    ) -> Self:
        """Make the oracle whose value f(i) is entry i of ``table``.

        Don't-cares (``-``, ``x``, ``*`` or None) are settled now, in favour of a cheap circuit.

        >>> from qiskit_zhegalkin import BooleanOracle
        >>> print(BooleanOracle.from_truth_table("0111").polynomials[0])
        x0*x1 + x0 + x1

        Args:
            table: A bit string, a sequence or array of ints or bools, an array of rows by outputs,
                one string for each output, a mapping from ints, bit strings or tuples, or a
                DataFrame.
            num_outputs: The number of outputs, where the table does not show it.
            bit_order: ``"big"`` for a textbook table, whose first variable and first output are
                the most significant bits. They are still the first qubits.
            inputs: The input columns, as a count or a list of names or positions.
            outputs: The output columns, likewise.
            missing: ``"zero"`` or ``"dont_care"`` for absent rows, which are otherwise an error.
            layout: ``"rows"`` or ``"columns"``, for a list of strings that could be either;
                ``"grid"`` for an operation whose first variable runs down the side.
            label: The gate's name in drawings.
        """
        specification = sources.from_table(
            table,
            num_outputs=num_outputs,
            bit_order=bit_order,
            inputs=inputs,
            outputs=outputs,
            missing=missing,
            layout=layout,
        )
        return cls._from_specification(specification, label)

    @classmethod
    def from_function(
        cls,
        f: Callable[..., Any],
        num_inputs: int | None = None,
        num_outputs: int = 1,
        *,
        registers: Mapping[str, Any] | None = None,
        label: str | None = None,
    ) -> Self:
        """Make the oracle of ``f``, which takes the row number, each bit, or each register.

        Without ``registers`` it is called once for each input. With them it is traced, so they may
        be of any width.

        >>> from qiskit_zhegalkin import BooleanOracle
        >>> list(BooleanOracle.from_function(lambda a, b, c: a and b or c, 3).truth_table)
        [0, 0, 0, 1, 1, 1, 1, 1]
        >>> BooleanOracle.from_function(lambda a, b: a + b, registers={"a": 32, "b": 32})
        <BooleanOracle num_inputs=64, num_outputs=33>

        Args:
            f: Returns a whole number, a bool, or a tuple of them with output 0 first.
            num_inputs: The number of input bits, unless ``registers`` gives them.
            num_outputs: The number of output bits. With ``registers``, the default stands for as
                many as the values can need.
            registers: As for :meth:`from_expression`. They are passed by name if ``f`` has those
                names, and else in order.
            label: The gate's name in drawings.
        """
        specification = sources.from_function(f, num_inputs, num_outputs, registers=registers)
        return cls._from_specification(specification, label)

    @classmethod
    def from_expression(
        cls,
        expression: Any,
        *,
        variables: Sequence[Any] | None = None,
        registers: Mapping[str, Any] | None = None,
        label: str | None = None,
    ) -> Self:
        """Make the oracle of an expression, or of a list of them. No text is ever run.

        >>> from qiskit_zhegalkin import BooleanOracle
        >>> BooleanOracle.from_expression("c & ~a", variables=["a", "b", "c"]).evaluate("100")
        1
        >>> BooleanOracle.from_expression("a * b == 39203", registers={"a": 8, "b": 8})
        <BooleanOracle num_inputs=16, num_outputs=1>

        Args:
            expression: Boolean text or a SymPy expression. With ``registers``, text that means
                what it means in Python: a bool gives one output, and an integer as many as it can
                need.
            variables: The names of the bits, qubit 0 first. One that goes unused keeps its qubit.
                Without the list, names sort naturally: x2 before x10.
            registers: The bits of each unsigned integer, or the range of its numbers, or nested
                lists of those: ``{"a": 8, "x": range(-8, 8), "colour": [range(3)] * 10}``. The
                first starts at qubit 0, and each with its least significant bit. A range with
                negative numbers is in two's complement. f is 0 at a code outside a range.
            label: The gate's name in drawings.
        """
        specification = sources.from_expression(
            expression, variables=variables, registers=registers
        )
        return cls._from_specification(specification, label)

    @classmethod
    def from_polynomial(
        cls, polynomial: Any, *, num_inputs: int | None = None, label: str | None = None
    ) -> Self:
        """Make the oracle of a polynomial or its text, or of a list with one for each output.

        No table is built, so any number of inputs will do. In text, ``x7`` is qubit 7.

        >>> from qiskit_zhegalkin import BooleanOracle
        >>> BooleanOracle.from_polynomial("x0*x99 + 1")
        <BooleanOracle num_inputs=100, num_outputs=1>
        """
        specification = sources.from_polynomial(polynomial, num_inputs=num_inputs)
        return cls._from_specification(specification, label)

    @classmethod
    def from_marked_states(
        cls,
        states: Iterable[Any],
        *,
        num_inputs: int | None = None,
        bit_order: str = "little",
        label: str | None = None,
    ) -> Self:
        """Make the oracle that is 1 on ``states`` only, without a table.

        A state is an int, or a bit string read like a key of ``get_counts()``, with qubit 0 on the
        right. With ``bit_order="big"`` qubit 0 is on the left, and is the most significant bit.
        """
        specification = sources.from_marked_states(
            states, num_inputs=num_inputs, bit_order=bit_order
        )
        return cls._from_specification(specification, label)

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        *,
        num_outputs: int | None = None,
        registers: FileRegisters = None,
        label: str | None = None,
        **options: Any,
    ) -> Self:
        """Read the oracle from a PLA, DIMACS, netlist, S-box, ``.truth`` or table file.

        ``options`` are those of :meth:`from_truth_table`, and ``format``, ``encoding`` and
        ``sheet`` where the file does not show them.

        ``registers`` are as for :meth:`from_expression`, and find their bits by name: ``a[0]`` is
        the lowest bit of ``a``, wherever the file lists it. ``"auto"`` takes the registers from
        such names, or from a Bristol header.
        """
        specification = sources.from_file(
            path, k=2, num_outputs=num_outputs, registers=registers, **options
        )
        return cls._from_specification(specification, label)

    def _define(self) -> None:
        self.definition = chooser.definition(self.function, phase=self.is_phase)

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
        state = control_state(ctrl_state, num_ctrl_qubits)
        function, registers = self.function, control_registers(self.registers, num_ctrl_qubits)
        gate = type(self)(
            function.controlled(num_ctrl_qubits, state) if num_ctrl_qubits else function,
            input_names=control_names(self.input_names, num_ctrl_qubits),
            output_names=self.output_names,
            label=label,
        )
        gate.registers = registers
        gate.unspecified = self.unspecified.changed(
            lambda free: free.controlled(num_ctrl_qubits, state) if num_ctrl_qubits else free
        )
        return gate

    def power(self, exponent: Angle, annotated: bool = False) -> Operation:
        """Return an oracle for a whole exponent, and else the principal power.

        That gate turns the eigenvalue −1 into exp(iπ·exponent), at any width, and has
        ``synthesize`` too. The exponent may be a ``Parameter``.
        """
        is_whole = isinstance(exponent, int | np.integer)  # A float could not hold every one.
        exponent = exponent if is_whole else checked_angle("exponent", exponent)
        if isinstance(exponent, ParameterExpression) or (exponent % 1 and not annotated):
            return FractionalPower(self, exponent)
        return super().power(exponent, annotated)

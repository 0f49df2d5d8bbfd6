"""The cost layer of QAOA: a real-valued function as a phase."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from ..formats.costs.callables import read_cost_function
from ..formats.costs.columns import table_options
from ..formats.costs.expression import read_cost_expression
from ..formats.costs.files import read_cost_file
from ..formats.costs.specification import CostSpecification
from ..formats.costs.tables import read_cost_table
from ..formats.options import Columns
from ..logic.cost.function import CostFunction
from ..synthesis.options import Options
from ..synthesis.phases import costs
from ..synthesis.phases.angles import Angle
from .angle_gate import AngleGate
from .arguments import (
    checked_angle,
    checked_names,
    control_names,
    control_registers,
    control_state,
)
from .named_inputs import input_row
from .operators import cost_operator, operator_cost

if TYPE_CHECKING:
    from qiskit.quantum_info import SparsePauliOp

    from ..formats.registers.layout import Widths


class CostOracle(AngleGate):
    """The gate |x⟩ → exp(−i·angle·f(x)) |x⟩ for a real function f, global phase included.

    It is ``PauliEvolutionGate(cost.to_operator(), angle)``. Variable j is on qubit j and is bit j
    of x. The angle is the gate's one parameter, and may be a ``Parameter``. Make one with a
    ``from_`` method.

    >>> cost = CostOracle.from_expression("1.5 * (a != b) - a", registers={"a": 1, "b": 1})
    >>> cost.evaluate({"a": 1, "b": 0})
    0.5
    >>> cost.to_operator().to_list()
    [('II', (0.25+0j)), ('IZ', (0.5+0j)), ('ZZ', (-0.75+0j))]

    Attributes:
        input_names: The names of the variables, if the source gave any.
        registers: The registers, the first from qubit 0, if the inputs were given as registers.
    """

    gate_name = "cost_oracle"
    parameter_name = "angle"
    k: ClassVar[int] = 2
    qubits_per_digit: ClassVar[int] = 1
    is_phase: ClassVar[bool] = True

    def __init__(
        self,
        function: CostFunction,
        *,
        angle: Angle = 1.0,
        input_names: Sequence[str] | None = None,
        registers: Widths | None = None,
        label: str | None = None,
    ) -> None:
        if not isinstance(function, CostFunction):
            raise ValueError(
                f"CostOracle cannot be made from a {type(function).__name__} directly. Call "
                "from_truth_table, from_expression, from_function, from_operator or from_file."
            )
        if not function.num_inputs:
            raise ValueError("A cost needs at least one input, but this one has none.")
        self._function = function
        self.input_names = checked_names(input_names, function.num_inputs, "input")
        self.registers = registers
        super().__init__(self.gate_name, function.num_inputs, [angle], label=label)

    @classmethod
    def _from_specification(cls, read: CostSpecification, angle: Angle, label: str | None) -> Self:
        function, names, registers = read
        return cls(function, angle=angle, input_names=names, registers=registers, label=label)

    @classmethod
    def from_truth_table(
        cls,
        table: Any,
        *,
        bit_order: str = "little",
        inputs: Columns = None,
        outputs: Columns = None,
        missing: str | None = None,
        angle: Angle = 1.0,
        label: str | None = None,
    ) -> Self:
        """Make the gate whose cost f(i) is entry i of ``table``, which has up to 2^24 rows.

        >>> CostOracle.from_truth_table([0.5, -1, 0, 2]).evaluate("01")
        -1.0

        Args:
            table: A sequence or array of real numbers; a mapping to them from row numbers, bit
                strings or tuples; or rows, named columns or a DataFrame, with the inputs first.
            bit_order: ``"big"`` for a textbook table, whose first variable is the most
                significant bit of a row number. It is still qubit 0.
            inputs: The input columns, by names or positions, or the number of input bits.
            outputs: The column of values, if it is neither the last nor named "cost".
            missing: ``"zero"`` for absent rows, which are otherwise an error.
            angle: A real number, or an expression in parameters.
            label: The gate's name in drawings.
        """
        options = table_options(bit_order, inputs, outputs, missing)
        return cls._from_specification(read_cost_table(table, options), angle, label)

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        *,
        hard_weight: float | None = None,
        bit_order: str = "little",
        inputs: Columns = None,
        outputs: Columns = None,
        missing: str | None = None,
        format: str | None = None,
        encoding: str | None = None,
        sheet: str | int | None = None,
        angle: Angle = 1.0,
        label: str | None = None,
    ) -> Self:
        """Read DIMACS CNF or WCNF, or a table as CSV, TSV, Markdown, plain text, JSON or xlsx.

        The cost of clauses is the weight of those that are violated, and 1 for each in plain CNF.
        The other options are those of :meth:`from_truth_table`.

        Args:
            path: The file.
            hard_weight: The weight of a hard clause. By default it is the one in the file or,
                where that says only ``h``, 1 more than all the soft clauses together.
            format: ``"wcnf"``, ``"dimacs"``, ``"json"``, ``"xlsx"`` or ``"text"``, where neither
                the suffix nor the content shows it.
            encoding: The text's encoding, where it is not Unicode.
            sheet: The name of a workbook's sheet, or its position from 0.
        """
        options = table_options(bit_order, inputs, outputs, missing)
        read = read_cost_file(
            path, options, format=format, encoding=encoding, sheet=sheet, hard_weight=hard_weight
        )
        return cls._from_specification(read, angle, label)

    @classmethod
    def from_expression(
        cls,
        expression: str,
        *,
        registers: Mapping[str, Any] | None = None,
        angle: Angle = 1.0,
        label: str | None = None,
    ) -> Self:
        """Make the gate of a cost that is stated as Python text. No text is ever run.

        A sum of terms that each read few bits needs no table, and may be of any width.

        >>> ring = "-sum(x[i] != x[i - 1] for i in range(100))"
        >>> len(CostOracle.from_expression(ring, registers={"x": [1] * 100}).to_operator())
        101

        Args:
            expression: As for ``BooleanOracle.from_expression`` with registers, and also with
                decimal constants, ``/`` and negative values. Fractions are exact.
            registers: The bits or the range of each number, as in ``{"a": 8, "x": [1] * 20}``.
                The cost is 0 at a code outside its register's range.
            angle: A real number, or an expression in parameters.
            label: The gate's name in drawings.
        """
        if registers is None:
            raise ValueError(
                'A cost is stated on registers. Pass them, as in registers={"a": 1, "x": [1] * 9}.'
            )
        return cls._from_specification(read_cost_expression(expression, registers), angle, label)

    @classmethod
    def from_function(
        cls,
        f: Callable[..., Any],
        num_inputs: int | None = None,
        *,
        registers: Mapping[str, Any] | None = None,
        angle: Angle = 1.0,
        label: str | None = None,
    ) -> Self:
        """Make the gate of ``f``, which takes the row number, each bit, or each register.

        It is traced, so a sum of terms that each read few bits may be of any width. One that
        cannot be traced is called for each input, up to 20 bits.

        >>> CostOracle.from_function(lambda a, b: abs(a - 1.5 * b), registers={"a": 30, "b": 30})
        <CostOracle num_inputs=60, angle=1.0>

        Args:
            f: Returns a finite real number.
            num_inputs: The number of input bits, unless ``registers`` gives them.
            registers: As for :meth:`from_expression`. They are passed by name if ``f`` has those
                names, and else in order.
            angle: A real number, or an expression in parameters.
            label: The gate's name in drawings.
        """
        return cls._from_specification(read_cost_function(f, num_inputs, registers), angle, label)

    @classmethod
    def from_operator(
        cls, operator: SparsePauliOp, *, angle: Angle = 1.0, label: str | None = None
    ) -> Self:
        """Make the gate exp(−i·angle·operator), for real multiples of products of I and Z."""
        return cls(operator_cost(operator), angle=angle, label=label)

    @property
    def angle(self) -> Angle:
        """The factor of f in the phase."""
        return self.params[0]

    @property
    def function(self) -> CostFunction:
        """The function f, held as a table, as Z terms or as it was stated."""
        return self._function

    @property
    def num_inputs(self) -> int:
        """The number of variables of f."""
        return self._function.num_inputs

    def evaluate(self, x: int | str | Sequence[int] | Mapping[str, Any]) -> float:
        """Return f(x), whatever the angle is.

        Args:
            x: A row number, the bits (x0, x1, ...), a key of ``get_counts()``, whose rightmost
                character is qubit 0, or a mapping with a number for each register.
        """
        return self._function.evaluate(input_row(self, x))

    def to_operator(self) -> SparsePauliOp:
        """Return f as an observable of I and Z, without the angle, as the Estimator takes it.

        Raises:
            ValueError: The expansion has over 2^20 terms, or takes too long to find.
        """
        return cost_operator(self._function)

    def _circuit(self, options: Options) -> QuantumCircuit:
        return costs.synthesize(self._function, self.angle, options)

    def _matrix(self) -> NDArray[np.complex128]:
        return np.diag(np.exp(-1j * float(self.angle) * self._function.table()))

    def power(self, exponent: Angle, annotated: bool = False) -> Self:
        """Return the gate whose angle is ``exponent`` times this one's. It may be a ``Parameter``.

        As for Qiskit's rotations, this is the principal power only while no phase passes π.
        """
        return self._with_parameter(self.angle * checked_angle("exponent", exponent))

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> Self:
        """Return the gate of [c = ``ctrl_state``]·f(x), whose first variables are the controls.

        The result is a cost oracle whatever ``annotated`` is, because nothing is cheaper.
        """
        state, function = control_state(ctrl_state, num_ctrl_qubits), self._function
        return type(self)(
            function.controlled(num_ctrl_qubits, state) if num_ctrl_qubits else function,
            angle=self.angle,
            input_names=control_names(self.input_names, num_ctrl_qubits),
            registers=control_registers(self.registers, num_ctrl_qubits),
            label=label,
        )

    def __eq__(self, other: object) -> bool:
        """Gates are equal when their angles and their costs are, whatever their names."""
        return (
            isinstance(other, CostOracle)
            and self.angle == other.angle
            and self._function == other._function
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__} num_inputs={self.num_inputs}, angle={self.angle}>"

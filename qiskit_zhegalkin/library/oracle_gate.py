"""What the bit-flip, phase and qudit oracle gates have in common."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Operation

from ..algebra.radix import digit_width
from ..formats import sinks
from ..formats.specification import Specification
from ..synthesis.global_phase import spell_global_phase
from ..visualization.oracle_latex import oracle_action
from . import oracle_matrix, pictures
from .arguments import checked_names, synthesis_options
from .building import build_circuit, settled_function
from .hints import Hints
from .named_inputs import input_row
from .unspecified import Unspecified

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from scipy.sparse import csr_array

    from ..algebra.polynomial import ZhegalkinPolynomial
    from ..algebra.truth_table import TruthTable


class OracleGate(Gate):
    """A gate that adds f(x) to its outputs, or multiplies by the phase exp(2πi·f(x)/k).

    The qubits are the inputs and then the outputs, ⌈log₂ k⌉ to a digit. A phase oracle has no
    output qubits. A subclass sets ``gate_name`` and ``is_phase``, implements ``_define``, and
    keeps the signature of this constructor.

    Attributes:
        input_names: The names of the variables, if the source gave any.
        output_names: The names of the outputs, if the source gave any.
    """

    gate_name: ClassVar[str]
    is_phase: ClassVar[bool] = False

    hints = Hints()
    """What the transpiler passes have proved of this copy of the gate. Not for users to set."""

    unspecified = Unspecified()
    """The rows that the source left open, which the algorithms heed. Not for users to set."""

    def __init__(
        self,
        function: Any,
        *,
        input_names: Sequence[str] | None = None,
        output_names: Sequence[str] | None = None,
        label: str | None = None,
    ) -> None:
        if not all(hasattr(function, member) for member in ("k", "table", "polynomials")):
            raise ValueError(
                f"{type(self).__name__} cannot be made from a {type(function).__name__} directly. "
                "Call from_truth_table, from_function, from_polynomial or from_file instead."
            )
        if self.is_phase and (function.num_outputs != 1 or function.num_inputs == 0):
            raise ValueError(
                "A phase oracle needs one output and at least one input, but the function has "
                f"{function.num_outputs} outputs and {function.num_inputs} inputs. Of several "
                "outputs, choose one with to_phase_oracle(output=...)."
            )
        self._function = function
        self.input_names = checked_names(input_names, function.num_inputs, "input")
        self.output_names = checked_names(output_names, function.num_outputs, "output")
        num_digits = function.num_inputs + (0 if self.is_phase else function.num_outputs)
        super().__init__(self.gate_name, num_digits * self.qubits_per_digit, [], label=label)

    @classmethod
    def _from_specification(cls, specification: Specification, label: str | None = None) -> Self:
        return make_oracle(cls, specification, label)

    def _with_function(self, function: Any) -> Self:
        """Return the same kind of gate, with the same names, for a function of the same shape."""
        gate = type(self)(
            function, input_names=self.input_names, output_names=self.output_names, label=self.label
        )
        gate.unspecified = self.unspecified
        return gate

    @property
    def function(self) -> Any:
        """The function f, held as a table or as a sum of terms."""
        return self._function

    @property
    def k(self) -> int:
        """The number of values that a digit takes: 2 for a Boolean oracle."""
        return self._function.k

    @property
    def qubits_per_digit(self) -> int:
        """⌈log₂ k⌉."""
        return digit_width(self.k)

    @property
    def num_inputs(self) -> int:
        """The number of variables of f."""
        return self._function.num_inputs

    @property
    def num_outputs(self) -> int:
        """The number of digits in a value of f. It is 1 for a phase oracle."""
        return self._function.num_outputs

    @property
    def polynomials(self) -> list[ZhegalkinPolynomial]:
        """The Zhegalkin polynomial of each output."""
        return list(self._function.polynomials())

    @property
    def truth_table(self) -> TruthTable:
        """The table of f, whose entry i is f(i). It is built on request for a sparse function."""
        return self._function.table()

    def evaluate(self, x: int | str | Sequence[int] | Mapping[str, Any]) -> int:
        """Return f(x), with output j as its digit j.

        Args:
            x: A row number, the digits (x0, x1, ...), or a key of ``get_counts()`` over the input
                qubits, whose rightmost character is qubit 0. Or a value for each register or
                variable by name, as in ``{"a": 1, "b": 2}``.
        """
        return int(self._function.evaluate(input_row(self, x)))

    def _output_index(self, output: int | str) -> int:
        """Return the number of the output that has this number or name."""
        names = self.output_names or ()
        if output in names:
            return names.index(output)
        if isinstance(output, str) or output not in range(self.num_outputs):
            choices = f" or one of {list(names)}" if names else ""
            raise ValueError(
                f"An output is a number from 0 to {self.num_outputs - 1}{choices}, "
                f"but received {output!r}."
            )
        return int(output)

    def to_file(
        self, path: str | PathLike[str], *, format: str | None = None, overwrite: bool = False
    ) -> None:
        """Write the function and its names, whole or not at all, for ``from_file`` to read back.

        Args:
            path: Where to write.
            format: ``"csv"``, ``"tsv"``, ``"markdown"``, ``"json"``, ``"pla"``, or a netlist:
                ``"blif"``, ``"bench"``, ``"aag"`` or ``"aig"``. By default, what the suffix says.
                A netlist holds any Boolean function, and PLA any short XOR of products.
            overwrite: Whether to replace a file that exists.
        """
        names, registers = (self.input_names, self.output_names), getattr(self, "registers", None)
        specification = Specification(self._function, None, *names, registers)
        sinks.to_file(specification, path, format=format, overwrite=overwrite)

    def block_matrix(self, *, sparse: bool = False) -> NDArray | csr_array:
        """Return the block-diagonal matrix, with one block for each row of the table.

        The index is x·k^m + y for m outputs, so block x maps y to y + f(x). A phase oracle's
        blocks are its phases. ``Operator(oracle)`` is the same map in Qiskit's qubit order.

        Args:
            sparse: Return a SciPy ``csr_array`` (up to 2^24 rows) instead of an array (2^13).
        """
        num_digits = self.num_qubits // self.qubits_per_digit
        oracle_matrix.check_matrix_size(self.k**num_digits, sparse=sparse)
        return oracle_matrix.block_matrix(self.truth_table, phase=self.is_phase, sparse=sparse)

    def plot_block_matrix(self, *, ax: Axes | None = None) -> Figure:
        """Draw :meth:`block_matrix` with its blocks outlined. This needs the ``plot`` extra.

        Args:
            ax: The Matplotlib axes to draw on, instead of a new figure.
        """
        return pictures.plot(self, ax)

    def synthesize(
        self,
        method: str = "auto",
        *,
        num_ancillas: int = 0,
        clean_outputs: bool = False,
        optimization_level: int = 2,
        metric: Literal["two_qubit", "t", "depth"] = "two_qubit",
        seed: int = 0,
        uncompute: Literal["unitary", "measure"] = "unitary",
    ) -> QuantumCircuit:
        """Return an exact circuit on the inputs, the outputs and then any ancillas that it uses.

        Args:
            method: ``"auto"`` for the cheapest of ``"anf"``, ``"esop"``, ``"spectral"``,
                ``"factored"`` and ``"xag"``, or one of those. Qudit oracles have ``"anf"`` and
                ``"spectral"``.
            num_ancillas: How many extra qubits, at 0 before and after, the circuit may use.
            clean_outputs: Promise that the outputs start at 0, for a cheaper circuit that is
                right only then.
            optimization_level: From 0 to 3, how hard to search.
            metric: Minimise two-qubit gates, their layers (``"depth"``), or T gates (``"t"``) for
                a Clifford+T target.
            seed: The same seed gives the same circuit.
            uncompute: ``"measure"`` lets ``"xag"`` undo an AND by a measurement and an ``if_test``,
                with no T gate. The circuit then has one classical bit.
        """
        if uncompute not in ("unitary", "measure"):
            raise ValueError(f"uncompute is 'unitary' or 'measure', but received {uncompute!r}.")
        if uncompute == "measure" and (self.k > 2 or method not in ("auto", "xag")):
            raise ValueError(
                "uncompute='measure' needs a Boolean oracle and the method 'xag' or 'auto', but "
                f"received k = {self.k} and {method!r}."
            )
        options = replace(
            synthesis_options(num_ancillas, optimization_level, metric, seed),
            clean_outputs=bool(clean_outputs) and not self.is_phase,
            measure=uncompute == "measure",
        )
        return spell_global_phase(build_circuit(self, method, options), clifford_t=metric == "t")

    def inverse(self, annotated: bool = False) -> Self:
        """Return the oracle of −f. A Boolean oracle is its own inverse."""
        return self._with_function(self._function if self.k == 2 else -self._function)

    def power(self, exponent: float, annotated: bool = False) -> Operation:
        """Return the oracle of ``exponent``·f, or Qiskit's principal power for a fraction."""
        if exponent % 1:
            if not annotated:
                return self._fractional_power(exponent)
            return super().power(exponent, annotated=True)
        times = int(exponent) % self.k
        if self.k > 2:
            return self._with_function(self._function * times)
        return self._with_function(self._function if times else self._function ^ self._function)

    def _fractional_power(self, exponent: float) -> Gate:
        oracle_matrix.check_matrix_size(1 << self.num_qubits, sparse=False)
        return super().power(exponent, annotated=False)

    def reverse_ops(self) -> Self:
        """Return a copy: an oracle is one operation, whatever gates define it."""
        return self._with_function(self._function)

    def to_matrix(self) -> NDArray[np.complex128]:
        """Return the unitary in Qiskit's qubit order."""
        oracle_matrix.check_implicit_matrix(self.num_qubits)
        return self.__array__()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray:
        if copy is False:
            raise ValueError("An oracle holds no matrix, so it cannot give one without a copy.")
        oracle_matrix.check_matrix_size(1 << self.num_qubits, sparse=False)
        matrix = oracle_matrix.qubit_matrix(self.truth_table, phase=self.is_phase)
        return np.asarray(matrix, dtype=dtype)

    def __eq__(self, other: object) -> bool:
        """Oracles of one kind are equal when their functions are, whatever their names."""
        return (
            isinstance(other, OracleGate)
            and (self.name, self.k, self.is_phase) == (other.name, other.k, other.is_phase)
            and self.hints.clean_outputs == other.hints.clean_outputs
            and self.hints.cleared_outputs == other.hints.cleared_outputs
            and (self._function is other._function or self._function == other._function)
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read the hints of a pickle that holds each as a private attribute."""
        self.__dict__.update(state)
        if given := {name: state[f"_{name}"] for name in Hints._fields if f"_{name}" in state}:
            self.hints = Hints(**given)
            for name in given:
                delattr(self, f"_{name}")

    def __repr__(self) -> str:
        k = "" if self.k == 2 else f", k={self.k}"
        outputs = "" if self.is_phase else f", num_outputs={self.num_outputs}"
        return f"<{type(self).__name__} num_inputs={self.num_inputs}{outputs}{k}>"

    def _repr_latex_(self) -> str:
        return pictures.latex(self, oracle_action(self.k, phase=self.is_phase))


Oracle = TypeVar("Oracle", bound=OracleGate)


def make_oracle(
    kind: type[Oracle], specification: Specification, label: str | None = None, **options: Any
) -> Oracle:
    """Make a gate of what a reader gave, settling any don't-cares for good."""
    if specification.registers is not None:
        options["registers"] = specification.registers
    oracle = kind(
        settled_function(specification, free_codes=options.get("unused_codes") == "free"),
        input_names=specification.input_names,
        output_names=specification.output_names,
        label=label,
        **options,
    )
    oracle.unspecified = Unspecified(specification.dont_care, specification.zero_filled)
    return oracle


def with_hints(oracle: Oracle, **changes: Any) -> Oracle:
    """Return a copy of the gate with these of its :class:`Hints` changed."""
    marked = copy.copy(oracle)
    marked.hints = oracle.hints._replace(**changes)
    return marked

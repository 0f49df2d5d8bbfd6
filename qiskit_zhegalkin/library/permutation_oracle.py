"""The gate that applies a bijective table in place."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Operation

from ..algebra import bijections
from ..algebra.function import BooleanFunction
from ..algebra.polynomial import ZhegalkinPolynomial
from ..algebra.truth_table import TruthTable
from ..formats import sinks, sources
from ..formats.callables import read_callable
from ..formats.specification import Specification
from ..synthesis.global_phase import spell_global_phase
from ..synthesis.options import Options
from . import pictures
from .arguments import checked_names, control_names, control_state, synthesis_options
from .building import build_circuit
from .hints import Hints
from .named_inputs import input_row
from .oracle_matrix import check_implicit_matrix, check_matrix_size


class PermutationOracle(Gate):
    """The gate |x⟩ → |f(x)⟩ for a bijective f, with no relative or global phase.

    Bit j of x and of f(x) is on qubit j. It has no output qubits, which suits S-boxes and the
    modular multiplication of Shor's algorithm. Make one with a ``from_`` method.

    >>> times7 = PermutationOracle.from_function(lambda x: 7 * x % 15 if x < 15 else x, 4)
    >>> times7.evaluate(2), times7.inverse().evaluate(14), times7.power(2).evaluate(1)
    (14, 2, 4)
    >>> PermutationOracle.from_truth_table([2, 0, 3, 0])
    Traceback (most recent call last):
    ValueError: A permutation takes each value once, but rows 1 and 3 both have the value 0. ...

    Attributes:
        input_names: The names of the bits of x, if the source gave any.
        output_names: The names of the bits of f(x), likewise.
    """

    gate_name: ClassVar[str] = "permutation_oracle"
    k: ClassVar[int] = 2
    is_phase: ClassVar[bool] = False
    hints = Hints()

    def __init__(
        self,
        function: BooleanFunction,
        *,
        input_names: Sequence[str] | None = None,
        output_names: Sequence[str] | None = None,
        label: str | None = None,
    ) -> None:
        if not isinstance(function, BooleanFunction):
            raise ValueError(
                f"PermutationOracle cannot be made from a {type(function).__name__} directly. "
                "Call from_truth_table, from_function or from_file instead."
            )
        self._function = bijections.as_function(bijections.images_of(function))
        self.input_names = checked_names(input_names, function.num_inputs, "input")
        self.output_names = checked_names(output_names, function.num_inputs, "output")
        super().__init__(self.gate_name, function.num_inputs, [], label=label)

    @classmethod
    def from_truth_table(cls, table: Any, *, label: str | None = None, **options: Any) -> Self:
        """Make the gate that takes i to entry i of ``table``.

        Rows that are don't-cares take the values that are left, their own where they can.

        Args:
            table: Any table that ``BooleanOracle.from_truth_table`` takes, without equal values.
            label: The gate's name in drawings.
            **options: As for ``BooleanOracle.from_truth_table``.
        """
        return cls._from_specification(sources.from_table(table, **options), label)

    @classmethod
    def from_function(
        cls, f: Callable[..., Any], num_inputs: int, *, label: str | None = None
    ) -> Self:
        """Make the gate of ``f`` on ``num_inputs`` bits, by calling it once for each input."""
        bijections.check_bits(num_inputs)
        return cls._from_specification(read_callable(f, num_inputs, None, 2, None), label)

    @classmethod
    def from_file(
        cls, path: str | PathLike[str], *, label: str | None = None, **options: Any
    ) -> Self:
        """Read an S-box or another table. ``options`` are those of ``BooleanOracle.from_file``."""
        return cls._from_specification(sources.from_file(path, k=2, **options), label)

    @classmethod
    def _from_specification(cls, specification: Any, label: str | None) -> Self:
        images = bijections.images_of(specification.function, specification.dont_care)
        function, names = bijections.as_function(images), specification.output_names
        return cls(
            function,
            input_names=specification.input_names,
            output_names=names if len(names or ()) == function.num_outputs else None,
            label=label,
        )

    @property
    def function(self) -> BooleanFunction:
        """The function f, held as a table."""
        return self._function

    @property
    def num_inputs(self) -> int:
        """The number of bits of x."""
        return self.num_qubits

    @property
    def num_outputs(self) -> int:
        """The number of bits of f(x), which is the same."""
        return self.num_qubits

    @property
    def polynomials(self) -> list[ZhegalkinPolynomial]:
        """The Zhegalkin polynomial of each bit of f(x)."""
        return list(self._function.polynomials())

    @property
    def truth_table(self) -> TruthTable:
        """The table of f, whose entry i is f(i)."""
        return self._function.table()

    @property
    def _images(self) -> NDArray[np.int64]:
        return np.asarray(self.truth_table).astype(np.int64)

    def evaluate(self, x: int | str | Sequence[int] | Mapping[str, int]) -> int:
        """Return f(x) for a row number, a key of ``get_counts()``, or bits in order or by name."""
        return int(self._function.evaluate(input_row(self, x)))

    def to_file(
        self, path: str | PathLike[str], *, format: str | None = None, overwrite: bool = False
    ) -> None:
        """Write the table and its names, as ``BooleanOracle.to_file`` does."""
        specification = Specification(self._function, None, self.input_names, self.output_names)
        sinks.to_file(specification, path, format=format, overwrite=overwrite)

    def synthesize(
        self,
        method: str = "auto",
        *,
        num_ancillas: int = 0,
        optimization_level: int = 2,
        metric: Literal["two_qubit", "t", "depth"] = "two_qubit",
        seed: int = 0,
    ) -> QuantumCircuit:
        """Return an exact circuit on the gate's qubits and then any ancillas that it uses.

        The only ``method`` is ``"auto"``. The options are those of ``BooleanOracle.synthesize``.
        """
        options = synthesis_options(num_ancillas, optimization_level, metric, seed)
        return spell_global_phase(build_circuit(self, method, options), clifford_t=metric == "t")

    def _define(self) -> None:
        self.definition = spell_global_phase(build_circuit(self, "auto", Options(effort=0)))

    def _with_images(self, images: NDArray[np.int64], *, backward: bool = False) -> Self:
        names = self.input_names, self.output_names
        before, after = names[::-1] if backward else names
        function = bijections.as_function(images)
        return type(self)(function, input_names=before, output_names=after, label=self.label)

    def inverse(self, annotated: bool = False) -> Self:
        """Return the gate of the inverse table."""
        return self._with_images(np.argsort(self._images), backward=True)

    def power(self, exponent: float, annotated: bool = False) -> Operation:
        """Return the gate of f applied that often, or Qiskit's principal power for a fraction."""
        if exponent % 1:
            if not annotated:
                check_implicit_matrix(self.num_qubits)
            return super().power(exponent, annotated=annotated)
        images = bijections.power(self._images, int(exponent))
        return self._with_images(images, backward=exponent < 0)

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> Operation:
        """Return the gate of the table that applies f only where the first bits are ``ctrl_state``.

        If that table would be too large, the result is Qiskit's annotated operation.
        """
        state = control_state(ctrl_state, num_ctrl_qubits)
        if num_ctrl_qubits + self.num_qubits > bijections.MAX_BITS:
            return super().control(num_ctrl_qubits, label, state, annotated=True)
        images = np.arange(1 << num_ctrl_qubits + self.num_qubits)
        images[state :: 1 << num_ctrl_qubits] = self._images << num_ctrl_qubits | state
        return type(self)(
            bijections.as_function(images),
            input_names=control_names(self.input_names, num_ctrl_qubits),
            label=label,
        )

    def reverse_ops(self) -> Self:
        """Return a copy: the gate is one operation, whatever gates define it."""
        return self._with_images(self._images)

    def to_matrix(self) -> NDArray[np.complex128]:
        """Return the unitary, whose column x has its 1 in row f(x)."""
        check_implicit_matrix(self.num_qubits)
        return self.__array__()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray:
        if copy is False:
            raise ValueError("An oracle holds no matrix, so it cannot give one without a copy.")
        check_matrix_size(size := 1 << self.num_qubits, sparse=False)
        matrix = np.zeros((size, size), dtype or complex)
        matrix[self._images, np.arange(size)] = 1
        return matrix

    def __eq__(self, other: object) -> bool:
        """Gates are equal when their tables are, whatever their names."""
        return isinstance(other, PermutationOracle) and self._function == other._function

    def __repr__(self) -> str:
        return f"<{type(self).__name__} num_qubits={self.num_qubits}>"

    def _repr_latex_(self) -> str:
        return pictures.latex(self, r"|x\rangle &\mapsto |f(x)\rangle")

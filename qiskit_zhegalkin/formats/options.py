"""The options that every table reader shares."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from ..algebra.limits import MAX_INPUTS
from ..algebra.truth_table import TruthTable
from .plain.cells import show
from .plain.minterm_text import find_minterms
from .plain.minterms import Minterms
from .plain.table_input import read_table
from .plain.table_layout import TableOptions, check_count
from .specification import Specification, fill_names

Columns: TypeAlias = int | str | Sequence[int | str] | None
"""A number of columns, one name, or a list of names and of positions from 0."""


@dataclasses.dataclass(frozen=True)
class ReadOptions(TableOptions):
    """A table's layout, and the columns chosen as its inputs and outputs by name or position."""

    inputs: tuple[int | str, ...] | None = None
    outputs: tuple[int | str, ...] | None = None

    @classmethod
    def build(
        cls,
        k: int = 2,
        num_outputs: int | None = None,
        bit_order: str = "little",
        inputs: Columns = None,
        outputs: Columns = None,
        missing: str | None = None,
        layout: str | None = None,
    ) -> ReadOptions:
        """Check the options of :mod:`.sources`, and part counts from lists of columns."""
        num_inputs = None
        if isinstance(inputs, numbers.Integral):
            num_inputs, inputs = check_count("inputs", inputs, 0, MAX_INPUTS), None
        if isinstance(outputs, numbers.Integral):
            if num_outputs not in (None, outputs):
                raise ValueError(f"outputs={outputs} and num_outputs={num_outputs} disagree.")
            num_outputs, outputs = int(outputs), None
        chosen = _column_list("inputs", inputs), _column_list("outputs", outputs)
        missing = "error" if missing is None else missing
        return cls(k, num_inputs, num_outputs, bit_order, missing, layout, *chosen)

    @property
    def names_columns(self) -> bool:
        """Whether the user picked inputs or outputs from a table's columns."""
        return bool(self.inputs or self.outputs)

    @property
    def for_all_outputs(self) -> ReadOptions:
        """The options for the whole table, before any outputs are picked from it."""
        return dataclasses.replace(self, num_outputs=None) if self.outputs else self


def _column_list(option: str, columns: Any) -> tuple[int | str, ...] | None:
    if columns is None:
        return None
    if isinstance(columns, str):
        return (columns,)
    ordered = hasattr(columns, "__getitem__") and hasattr(columns, "__len__")
    listed = list(columns) if ordered else []
    if not listed or not all(isinstance(column, str | numbers.Integral) for column in listed):
        raise ValueError(
            f"{option}= takes a count, or a list of column names or positions, not {show(columns)}."
        )
    return tuple(column if isinstance(column, str) else int(column) for column in listed)


def find_columns(
    option: str, wanted: Sequence[int | str], names: Sequence[str], what: str = "column"
) -> list[int]:
    """Return the position of each name or position in ``wanted``."""
    found = []
    for column in wanted:
        matches = [j for j, name in enumerate(names) if column in (j, name)]
        if not matches:
            known = f"the names {show(list(names))} or " if any(names) else ""
            raise ValueError(
                f"There is no {what} {show(column)}. Give {option}= {known}"
                f"positions from 0 to {len(names) - 1}."
            )
        if len(matches) > 1:
            raise ValueError(f"Several {what}s are named {show(column)}. Give {option}= positions.")
        found += matches
    if len(set(found)) < len(found):
        raise ValueError(f"{option}= lists a {what} twice: {show(wanted)}.")
    return found


def choose_outputs(specification: Specification, options: ReadOptions) -> Specification:
    """Apply the options to a function whose source fixes its inputs and outputs."""
    function, dont_care = specification.function, specification.dont_care
    if options.inputs or options.num_inputs not in (None, function.num_inputs):
        raise ValueError(f"This source fixes its {function.num_inputs} inputs. Leave out inputs=.")
    if options.outputs:
        names = specification.output_names
        kept = find_columns(
            "outputs", options.outputs, names or [""] * function.num_outputs, "output"
        )
        specification = dataclasses.replace(
            specification,
            function=function.select(kept),
            dont_care=None if dont_care is None else dont_care.select(kept),
            output_names=names and tuple(names[output] for output in kept),
        )
    options.check_outputs(specification.function.num_outputs)
    return specification


def read_plain(
    table: Any, options: ReadOptions, output_names: Sequence[str] | None = None
) -> Specification:
    """Read a table that has no columns of inputs: any form of :func:`~.table_input.read_table`."""
    if minterms := find_minterms(table):
        if output_names and len(output_names) == len(minterms.outputs):
            minterms.output_names = list(output_names)
        return read_minterms(minterms, options)
    k, layout = options.k, options.for_all_outputs
    packs = type(table) is np.ndarray and table.ndim == 1 and table.dtype.kind in "biu"
    if isinstance(table, TruthTable) or (
        packs and options.missing == "error" and not layout.layout
    ):
        values = TruthTable(table, k=k, num_outputs=layout.num_outputs, bit_order=layout.bit_order)
        result = Specification.from_tables(values)
    else:
        result = Specification.from_digits(read_table(table, layout), k)
    if output_names:
        if len(output_names) == 1 < (count := result.function.num_outputs):
            output_names = [f"{output_names[0]}{j}" for j in range(count)]
        result = dataclasses.replace(result, output_names=tuple(output_names))
    return choose_outputs(result, options)


def read_minterms(minterms: Minterms, options: ReadOptions) -> Specification:
    """Make the function of some minterms. Names in ``inputs=`` are the names of its variables."""
    if options.inputs and all(isinstance(name, str) for name in options.inputs):
        minterms.set_inputs(list(map(str, options.inputs)))
        options = dataclasses.replace(options, inputs=None)
    digits = minterms.digits(options.for_all_outputs)
    names = minterms.input_names, fill_names(minterms.output_names, "y")
    return choose_outputs(Specification.from_digits(digits, 2, *names), options)

"""Find, drop, add and reorder the variables of a truth table."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .bits import mask_of, variable_column
from .radix import count_rows
from .truth_table import TruthTable


def table_support(table: TruthTable) -> int:
    """Return the mask of the inputs that some output depends on."""
    k, n = table.k, table.num_inputs

    def matters(j: int) -> bool:
        if k == 2:
            upper = variable_column(j, n)
            return any((column ^ column << (1 << j)) & upper for column in table.columns)
        slices = table.digits.reshape(k ** (n - 1 - j), k, -1)
        return bool((slices != slices[:, :1]).any())

    return mask_of(filter(matters, range(n)))


def keep_inputs(table: TruthTable, variables: Sequence[int]) -> TruthTable:
    """Fix at 0 every input but the ascending ``variables``."""
    k, n = table.k, table.num_inputs
    place = tuple(slice(None) if j in variables else 0 for j in reversed(range(n)))
    digits = table.digits.reshape((k,) * n + (table.num_outputs,))[place]
    return TruthTable.from_digits(digits.reshape(k ** len(variables), table.num_outputs), k)


def remap_table(
    table: TruthTable,
    inputs: Sequence[int],
    num_inputs: int,
    outputs: Sequence[int],
    num_outputs: int,
) -> TruthTable:
    """Move input j to ``inputs[j]`` and output j to ``outputs[j]``; other outputs are 0."""
    k, n = table.k, table.num_inputs
    num_rows = count_rows(num_inputs, k)
    source = table.digits.T.reshape((table.num_outputs,) + (k,) * n)
    axes = [n - j for j in sorted(range(n), key=inputs.__getitem__, reverse=True)]
    shape = [k if j in inputs else 1 for j in reversed(range(num_inputs))]
    digits = np.zeros((num_outputs,) + (k,) * num_inputs, source.dtype)
    digits[list(outputs)] = source.transpose(0, *axes).reshape(table.num_outputs, *shape)
    return TruthTable.from_digits(digits.reshape(num_outputs, num_rows).T, k)

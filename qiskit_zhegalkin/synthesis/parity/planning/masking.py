"""Halve the rotations of a dense bit-flip oracle, by masking some inputs with the output.

The sign of y·f(x) has twice the parities of the sign of f. But with t = y·a in ancillas,

    y·f(a, b) = f(t, b) ⊕ (1 ⊕ y)·f(0, b),

and y appears only beside a cofactor. With k ancillas that is 2^n + 2^(n−k) rotations.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np
from numpy.typing import NDArray

from ....algebra.bits import scatter, unpack_column
from ....algebra.truth_table import TruthTable
from ....algebra.walsh import walsh_coefficients
from ..plan import Plan, Terms, Toffoli, add_terms

_MAX_ROWS = 1 << 9
"""A larger table takes its first cofactor: a Gray walk would pay for any other at each step."""
_MAX_TRANSFORMED = 1 << 15
"""Table entries that are transformed in looking for a cofactor with few parities."""


def masked_plans(table: TruthTable, num_ancillas: int) -> Iterator[Plan]:
    """Yield a plan for each number of ancillas that could be the best. Outputs share them."""
    n, m = table.num_inputs, table.num_outputs
    columns = [unpack_column(column, n) for column in table.columns]
    ancillas = [1 << n + m + index for index in range(num_ancillas)]
    most = min(num_ancillas, n - 3)
    for count in range(max(1, most - 2), most + 1):
        parts = (_plan(values, 1 << n + j, ancillas[:count]) for j, values in enumerate(columns))
        yield Plan({}, [part.branches[0] for part in parts])


def _cofactors(values: NDArray[np.uint8], masked: tuple[int, ...]) -> NDArray[np.uint8]:
    """Return the table with a row for each value of the variables ``masked``."""
    n = len(values).bit_length() - 1
    axes = [n - 1 - j for j in reversed(masked)]
    cube = np.moveaxis(values.reshape([2] * n), axes, range(len(masked)))
    return cube.reshape(1 << len(masked), -1)


def _lightest_cofactor(values: NDArray[np.uint8], count: int) -> tuple[tuple[int, ...], int]:
    """Choose the variables to mask, and the values that they take while y is 0."""
    subsets = combinations(range(len(values).bit_length() - 1), count)
    choices = []
    for masked in islice(
        subsets, _MAX_TRANSFORMED // len(values) if len(values) <= _MAX_ROWS else 0
    ):
        sizes = np.count_nonzero(walsh_coefficients(_cofactors(values, masked)), axis=1)
        choices.append((sizes.min(), masked, int(sizes.argmin())))
    return min(choices)[1:] if choices else (tuple(range(count)), 0)


def _plan(values: NDArray[np.uint8], y: int, ancillas: list[int]) -> Plan:
    """Plan one output. ``y`` and the ``ancillas`` are variables as bit sets."""
    masked, row = _lightest_cofactor(values, len(ancillas))
    images = [1 << j for j in range(len(values).bit_length() - 1)]
    others = [image for j, image in enumerate(images) if j not in masked]
    for index, variable in enumerate(masked):
        images[variable] = ancillas[index] | y * (row >> index & 1)  # y·(x ⊕ 1) = y·x ⊕ y
    terms = _terms(values[np.arange(len(values)) ^ scatter(row, masked)], images)
    cofactor = _cofactors(values, masked)[row]
    add_terms(terms, _terms(np.append(cofactor, 0 * cofactor), [*others, y]).items())
    plan = Plan(terms)
    for variable, ancilla in zip(reversed(masked), reversed(ancillas), strict=True):
        plan = Plan({}, [(Toffoli(y, 1 << variable, ancilla), plan)])
    return plan


def _terms(values: NDArray[np.uint8], images: list[int]) -> Terms:
    """Return the rotations for the sign of ``values``, with variable j read as ``images[j]``."""
    parities = [0]
    for image in images:
        parities += [parity ^ image for parity in parities]
    angles = walsh_coefficients(values).tolist()
    return {parity: angle for parity, angle in zip(parities, angles, strict=True) if angle}

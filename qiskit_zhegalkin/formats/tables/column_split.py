"""Tell where a table's inputs end and its outputs begin."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ...algebra.limits import LimitError
from ..options import ReadOptions
from ..plain.cells import FREE, warn
from ..plain.keyed_rows import MAX_LISTED_ROWS, expand_keys
from ..plain.table_layout import exponent
from ..plain.table_values import Digits
from .columns import EMPTY_COLUMN, Column, is_output_name

_Result = TypeVar("_Result")


def stack(columns: Sequence[Column]) -> Digits:
    """Put the digits of ``columns`` side by side."""
    return np.vstack([column.digits.T for column in columns]).T


def _marks(columns: list[Column]) -> list[int]:
    return [j for j, column in enumerate(columns) if j and column.mark]


def marked_split(columns: list[Column], options: ReadOptions) -> int | None:
    """Return the columns before the only bar, empty column or title that could end the inputs."""
    if len(marks := _marks(columns)) != 1:
        return None
    if marks == [1] and is_output_name(columns[0].heading) and len(columns) > 2:
        raise _output_first(columns, 1)
    # An empty column after which the rows cannot be a function is only a gap, as from two tabs.
    may_be_gap = columns[marks[0]].mark == EMPTY_COLUMN and options.missing == "error"
    return None if may_be_gap and not _agree(columns, marks[0], options.k) else marks[0]


def check_not_grid(columns: list[Column], k: int) -> None:
    """Refuse k rows of k digits without names, which may be an operation on two inputs."""
    square = len(columns) == len(columns[0].codes) == k > 2
    if square and not any(column.name or column.width > 1 for column in columns):
        raise ValueError(
            f"The table is ambiguous: its {k} rows of {k} values could be an operation on two "
            'inputs, or one input and its outputs. Say which with layout="grid" or inputs=1.'
        )


def check_has_inputs(columns: list[Column], num_inputs: int, k: int) -> None:
    """Refuse or warn where the first columns may only by chance run through all the inputs."""
    rows, width = len(columns[0].codes), len(columns)
    starts = list(itertools.accumulate(column.width for column in columns))
    if len(marks := _marks(columns)) > 1 and all(starts[j - 1] != num_inputs for j in marks):
        raise ValueError(
            f"The rows allow {num_inputs} input(s), but no bar or empty column stands after them. "
            "Say how many there are with inputs=."
        )
    if any(column.width > 1 for column in columns):
        return
    if num_inputs > 1 and is_output_name(columns[0].heading):
        raise _output_first(columns, num_inputs)
    if rows > k**num_inputs and exponent(rows, k) and stack(columns[:num_inputs]).min() >= 0:
        raise ValueError(
            f"The table is ambiguous: it could repeat the rows of {num_inputs} input(s), or hold "
            f'only outputs. Say which with inputs={num_inputs} or layout="rows".'
        )
    if rows == k < width and exponent(width, k) and not any(column.name for column in columns):
        raise ValueError(
            f"The table is ambiguous: its {rows} lines could be the rows of one input, or one "
            'output each. Pass inputs=1 for the first, or layout="columns" for the second.'
        )
    first, last = columns[num_inputs], columns[-1]
    named_alike = first.name and first.name.rstrip("0123456789") == last.name.rstrip("0123456789")
    if first is not last and not named_alike and (last.digits == 1).all():
        warn(
            f"The table was read as {_describe(columns, num_inputs)} and {width - num_inputs} "
            "outputs, of which the last is always 1. If it lists only the true rows, pass "
            f'inputs={width - 1} and missing="zero"; to keep this reading, inputs={num_inputs}.'
        )


def infer_split(
    columns: list[Column], options: ReadOptions, read: Callable[[int], _Result]
) -> _Result:
    """Return ``read(n)`` for the only n such that the first n columns can be the inputs.

    They can if no two rows conflict and, unless ``options.missing`` allows it, no row is absent.
    """
    last = len(columns) - 1
    complete = _last(range(1, last + 1), lambda n: _covers_every_input(columns[:n], options.k))
    if complete and options.missing == "error" and _agree(columns, complete, options.k):
        # Fewer inputs can do as well only if a - among them spares the rows that would differ.
        least = complete
        if columns[complete - 1].digits.min() == FREE:
            least = _last(range(1, complete), lambda n: not _agree(columns, n, options.k)) + 1
        if least == complete:
            return read(complete)
        raise _ambiguity(columns, least, complete)
    least = _last(range(1, last + 1), lambda n: not _agree(columns, n, options.k)) + 1
    if options.missing != "error" and least < last:
        raise _ambiguity(columns, least, last)
    # At most one split is left. If it fails, those nearest to working say what is wrong.
    counts = [min(least, last)]
    if options.missing == "error" and 0 < complete < counts[0]:
        counts.append(complete)
    failures = []
    for count in counts:
        try:
            return read(count)
        except LimitError:
            raise
        except ValueError as error:
            failures.append(f"With {_describe(columns, count)}: {error}")
    raise ValueError(" ".join(failures) + " If the inputs are other columns, pass inputs=.")


def _last(counts: range, holds: Callable[[int], bool]) -> int:
    """Return the last count for which ``holds``, or 0. It holds for none after the first miss."""
    low, high = 0, len(counts)
    probe = high - 1  # Most tables have one output.
    while low < high:
        low, high = (probe + 1, high) if holds(counts[probe]) else (low, probe)
        probe = (low + high) // 2
    return counts[low - 1] if low else 0


def _covers_every_input(columns: list[Column], k: int) -> bool:
    keys = stack(columns)
    size = k ** keys.shape[1]
    if size > MAX_LISTED_ROWS or keys.min() < FREE:
        return False
    if not size <= (k ** (keys == FREE).sum(axis=1)).sum() <= MAX_LISTED_ROWS:
        return False
    return bool(np.bincount(expand_keys(keys, k)[0], minlength=size).all())


def _agree(columns: list[Column], count: int, k: int) -> bool:
    """Whether rows that share an input in the first ``count`` columns agree in the others."""
    keys = stack(columns[:count])
    if k ** keys.shape[1] > MAX_LISTED_ROWS:
        return True  # Too wide to tell, so not to be ruled out.
    if (k ** (keys == FREE).sum(axis=1)).sum() > MAX_LISTED_ROWS:
        return True
    rows, origins = expand_keys(keys, k)
    source = np.empty(k ** keys.shape[1], np.int32)
    source[rows] = origins
    twins = source[rows]
    repeated = twins != origins
    twins, origins = twins[repeated], origins[repeated]
    return all(np.array_equal(c.digits[twins], c.digits[origins]) for c in columns[count:])


def _describe(columns: list[Column], count: int) -> str:
    width = sum(column.width for column in columns[:count])
    names = [column.name for column in columns[:count]]
    return f"inputs={width}" + (f" ({', '.join(names)})" if all(names) and count <= 8 else "")


def _output_first(columns: list[Column], num_inputs: int) -> ValueError:
    return ValueError(
        f'The first column, "{columns[0].name}", stands like an input but is named like an '
        f'output. Say which with inputs={num_inputs} or outputs=["{columns[0].name}"].'
    )


def _ambiguity(columns: list[Column], least: int, most: int) -> ValueError:
    return ValueError(
        "The table is ambiguous: its inputs could end after more than one column. Pass "
        f"{_describe(columns, least)} or {_describe(columns, most)}"
        f"{', or a number between' if most > least + 1 else ''}, or give num_outputs=."
    )

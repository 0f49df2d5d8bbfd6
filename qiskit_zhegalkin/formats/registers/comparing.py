"""Compare a trace with true calls, since code can tell a symbol from an int.

Every input is compared if that is little work. Otherwise random inputs would miss what matters
most, a rare solution. So the solver finds inputs at which a result or a comparison takes a value
that no random input gave it, and those are compared too, with their near misses.
"""

from __future__ import annotations

import random
import time
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...algebra.bits import pack_column, unpack_column
from ...algebra.limits import LimitError
from ...logic.xag.arithmetic import Value
from ...logic.xag.graph import Graph, Signal
from ...logic.xag.sat import Solver
from .calls import Caller
from .layout import Field, Layout
from .paths import Explorer

MAX_WORK = 3 << 24
"""For comparing every input, in operations of Python on ints. It takes a second or so."""

_CALL_WORK = 6  # A call, and reading its result, take as long as so many operations.
_GATES_PER_WORK = 1 << 10  # A gate is evaluated on so many rows in the time of one operation.
_MAX_SECONDS = 2.5  # Work that reads no register cannot be counted, so CPU time bounds that.
_FIRST_BLOCK, _BLOCK = 1 << 4, 1 << 14  # Rows at once. Blocks grow, so a slow callable stops soon.
_RANDOM_ROWS = 128  # And as many again from the branches.
_QUESTIONS = 12  # To the solver. The results come first, and then the comparisons.
_SOLUTIONS = 3  # Of each rare value of a result.
_CONFLICTS = 2_000  # Of a question: a hard one then ends in about a tenth of a second.
_SOLVER_WORK = 1 << 24  # Conflicts times gates, which leaves a large graph fewer conflicts.
_NEAR_MISSES = 48  # Of each rare input.

Columns: TypeAlias = list[NDArray[Any]]
"""Numbers on many rows: an array for each field, or for each result."""


def difference(
    layout: Layout, explorer: Explorer, results: list[Value], caller: Caller, *, brief: bool = False
) -> tuple[int, Any, Any] | None:
    """Return a row where a true call differs from the trace's ``results``, and what each gives.

    A ``brief`` comparison takes random rows alone.
    """
    signals = [explorer.do.bits(value) for value in results]
    graph = _copy(explorer.do.graph, [bit for bits in signals for bit in bits])

    def among(fields: Columns) -> tuple[int, Any, Any] | None:
        columns = [column.tolist() for column in _evaluate(layout, graph, signals, fields)]
        traced = columns[0] if len(columns) == 1 else [*map(list, zip(*columns, strict=True))]
        if (true := caller.on_rows(fields)) == traced:
            return None
        j = next(j for j, row in enumerate(traced) if true[j] != row)
        x = sum(f.place(int(c[j])) for f, c in zip(layout.fields, fields, strict=True))
        return x, true[j], traced[j]

    work = _row_work(layout, explorer) + len(graph.gates) // _GATES_PER_WORK
    if not brief and layout.num_rows * work <= MAX_WORK:
        deadline = time.process_time() + _MAX_SECONDS
        for j, fields in enumerate(every_row(layout)):
            # NumPy warns of overflow in the first rows, and need not do so a million times.
            with np.errstate(all="ignore" if j > 3 else None):
                if found := among(fields):
                    return found
            if time.process_time() > deadline:
                break
        else:
            return None
    outputs = [bit for bits in signals for bit in bits[:-1]]
    rows = sample_rows(layout) if brief else telling_rows(layout, explorer, outputs)
    return among([np.array([f.read(x) for x in rows], _dtype(f)) for f in layout.fields])


def every_row(layout: Layout) -> Iterator[Columns]:
    """Yield the fields' numbers in ``layout.rows()``, a block at a time."""
    start = 0
    while start < layout.num_rows:
        end = min(start + min(max(3 * start, _FIRST_BLOCK), _BLOCK), layout.num_rows)
        index = np.arange(start, end)
        fields: Columns = []
        for field in layout.fields:
            index, places = np.divmod(index, field.size)
            step = field.values.step if field.size > 1 else 0
            fields.append(field.values.start + step * places.astype(_dtype(field)))
        yield fields
        start = end


def row_of(layout: Layout, fields: Columns) -> NDArray[np.int64]:
    """Return the row numbers of a block of :func:`every_row`, for a layout of under 62 bits."""
    pairs = zip(layout.fields, fields, strict=True)
    return np.sum([field.place(numbers) for field, numbers in pairs], axis=0)  # type: ignore[arg-type]


def telling_rows(layout: Layout, explorer: Explorer, outputs: Sequence[Signal] = ()) -> list[int]:
    """Return random inputs, some from each branch, and the rare ones with their near misses."""
    generator, sample, witnesses = random.Random(0), sample_rows(layout), explorer.witnesses
    rare = [*_rare_rows(layout, explorer, outputs, sample)]
    near = [y for x in rare for y in _near_misses(layout, x, generator)]
    del near[MAX_WORK // _row_work(layout, explorer) :]
    branches = islice(witnesses, 0, None, 1 + len(witnesses) // _RANDOM_ROWS)
    return list(dict.fromkeys([*sample, *branches, *rare, *near]))


def sample_rows(layout: Layout) -> list[int]:
    """Return the first input, the last, and some at random."""
    generator, size = random.Random(0), layout.num_rows
    places = [0, size - 1, *(generator.randrange(size) for _ in range(_RANDOM_ROWS))]
    return [*map(layout.row, places)]


def _row_work(layout: Layout, explorer: Explorer) -> int:
    """An item of a list of registers is passed in about the time of an operation."""
    return _CALL_WORK + len(layout.fields) + explorer.longest_path


def _rare_rows(
    layout: Layout, explorer: Explorer, outputs: Sequence[Signal], sample: list[int]
) -> Iterator[int]:
    """Yield inputs that give a signal the value that it has nowhere in ``sample``."""
    graph = _copy(explorer.do.graph, [explorer.inside, *outputs, *explorer.conditions()])
    inside, *signals = graph.outputs
    columns = [
        sum((x >> j & 1) << i for i, x in enumerate(sample)) for j in range(graph.num_inputs)
    ]
    ones = (1 << len(sample)) - 1
    values = zip(signals, graph.output_values(columns, ones)[1:], strict=True)
    wanted = dict.fromkeys(s ^ (v == ones) for s, v in values if v in (0, ones) and s > 1)
    solver, conflicts = Solver(graph), min(_CONFLICTS, _SOLVER_WORK // graph.num_nodes)
    questions, results = _QUESTIONS, {signal >> 1 for signal in signals[: len(outputs)]}
    for signal in wanted:
        others = [inside, signal]
        for _ in range(_SOLUTIONS if signal >> 1 in results else 1):
            x, questions = None, questions - 1
            if questions < 0:
                return
            try:
                x = solver.find(others, max_conflicts=conflicts)
            except LimitError:
                questions -= _QUESTIONS // 2  # The next is likely to be as hard.
            if x is None:
                break
            yield x
            others.append(graph.any(bit ^ x >> j & 1 for j, bit in enumerate(graph.inputs)))


def _near_misses(layout: Layout, x: int, generator: random.Random) -> list[int]:
    """Return inputs within the ranges that are one bit from ``x``, or one step of a register."""
    rows = [x ^ 1 << j for j in range(layout.num_inputs)]
    for field in layout.fields:
        rest, number = x ^ field.place(field.read(x)), field.read(x)
        rows += (rest | field.place(number + sign * field.values.step) for sign in (1, -1))
    return list(filter(layout.holds, generator.sample(rows, min(len(rows), _NEAR_MISSES))))


def _copy(source: Graph, outputs: list[Signal]) -> Graph:
    """Return the gates that ``outputs`` read, so that the trace's own graph gains none."""
    source.outputs = outputs
    return source.pruned()


def _dtype(field: Field) -> type:
    return np.int64 if field.width < 62 else object


def _evaluate(
    layout: Layout, graph: Graph, signals: list[list[Signal]], fields: Columns
) -> Iterator[NDArray[Any]]:
    """Yield each result's numbers. The graph's outputs are their two's complements."""
    size = len(fields[0])
    inputs = [
        pack_column((numbers >> j & 1).astype(np.uint8))
        for field, numbers in zip(layout.fields, fields, strict=True)
        for j in range(field.width)
    ]
    columns = iter(graph.output_values(inputs, (1 << size) - 1))
    for bits in signals:
        dtype = np.int64 if len(bits) < 63 else object
        unpacked = (unpack_column(next(columns), size.bit_length())[:size] for _ in bits)
        *digits, sign = (digit.astype(dtype) for digit in unpacked)
        yield sum((digit << j for j, digit in enumerate(digits)), -sign << len(digits))

"""Index a list by a value, and ask whether a list holds one."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...algebra.bits import mask_of, pack_column
from ...algebra.limits import check_limit
from ...algebra.truth_table import TruthTable
from .arithmetic import Arithmetic, Value, Word, bounds, from_bits, signed_width
from .graph import FALSE, Graph, Signal
from .tables import rough_cost, table_graphs

MAX_ITEMS = 1 << 16
"""Items of a list that is indexed by a register."""

_MEMBER_TABLE_INPUTS = 12


def look_up(do: Arithmetic, items: Sequence[Any], index: Value) -> Any:
    """Return ``items[index]``. The items are values, or lists of one shape that hold values."""
    size = len(items)
    outside = do.graph.or_(do.less(index, -size), do.less(index, size) ^ 1)
    do.forbid(outside, IndexError("index out of range"))
    low, high = max(bounds(index)[0], -size), min(bounds(index)[1], size - 1)
    if low >= high:
        return items[low] if low == high else items[0] if items else 0
    check_limit("items of a list that a register indexes", size, MAX_ITEMS)
    width = signed_width(low, high) + (low < 0)
    rows: list[list[Value]] = []
    for code in range(1 << width):
        place = code if code <= high or low >= 0 else code - (1 << width)
        if low <= place <= high:
            if _shape(items[place]) != _shape(items[low]):
                raise ValueError("the items of a list that a register indexes must be of one shape")
            rows.append(list(leaves(items[place])))
        else:  # Any value will do, and one that ignores an index bit is cheap.
            rows.append(
                rows[code ^ 1 << code.bit_length() - 1] if code else list(leaves(items[low]))
            )
    return _reshaped(items[low], iter(_select(do, rows, do.bits(index, width))))


def _select(do: Arithmetic, rows: list[Any], bits: list[Signal]) -> list[Value]:
    if any(isinstance(value, Word) for row in rows for value in row):
        for bit in bits:
            pairs = zip(rows[1::2], rows[::2], strict=True)
            rows = [[do.choose(bit, a, b) for a, b in zip(*pair, strict=True)] for pair in pairs]
        return rows[0]
    fields = [(field, min(field), max(field)) for field in zip(*rows, strict=True)]
    columns = tuple(
        pack_column(np.array([value >> place & 1 for value in field], np.uint8))
        for field, low, high in fields
        for place in range(signed_width(low, high) + 1)
    )
    signals = iter(do.graph.embed(table_graph(columns, len(bits)), bits))
    return [
        from_bits([next(signals) for _ in range(signed_width(low, high) + 1)], low, high)
        for _, low, high in fields
    ]


@lru_cache(maxsize=64)
def table_graph(columns: tuple[int, ...], num_inputs: int) -> Graph:
    """Look up each different column once, and none that is constant."""
    ones = (1 << (1 << num_inputs)) - 1
    plain = [column ^ ones * (column & 1) for column in columns]
    graph, signals = Graph(num_inputs), {0: FALSE}
    if varying := [column for column in dict.fromkeys(plain) if column]:
        best = min(table_graphs(TruthTable.from_columns(varying, num_inputs)), key=rough_cost)
        signals.update(zip(varying, graph.embed(best, graph.inputs), strict=True))
    graph.outputs = [signals[key] ^ column & 1 for key, column in zip(plain, columns, strict=True)]
    return graph


def _shape(item: Any) -> Any:
    if isinstance(item, int | Word):
        return None
    if not isinstance(item, list | tuple):
        raise ValueError("a list that a register indexes must hold whole numbers, or lists of them")
    return isinstance(item, tuple), [_shape(part) for part in item]


def leaves(item: Any) -> Iterator[Any]:
    """Yield what nested lists and tuples hold, or else ``item`` itself."""
    if isinstance(item, list | tuple):
        for part in item:
            yield from leaves(part)
    else:
        yield item


def _reshaped(item: Any, values: Iterator[Value]) -> Any:
    if not isinstance(item, list | tuple):
        return next(values)
    parts = [_reshaped(part, values) for part in item]
    return tuple(parts) if isinstance(item, tuple) else parts


def is_among(do: Arithmetic, value: Value, constants: Collection[int]) -> Signal:
    """Return whether ``value`` is one of ``constants``."""
    low, high = bounds(value)
    members = sorted({int(constant) for constant in constants if low <= constant <= high})
    if len(members) < 2:
        return do.equal(value, members[0]) if members else FALSE
    graph, width = do.graph, (high - low).bit_length()
    if len(members) > 2 and members[-1] - members[0] == len(members) - 1:
        return graph.xor(do.less(value, members[0]), do.less(value, members[-1] + 1))
    bits, codes = do.bits(value, width), [member % (1 << width) for member in members]
    if width <= _MEMBER_TABLE_INPUTS:
        return graph.embed(table_graph((mask_of(codes),), width), bits)[0]
    places = range(width - 1, -1, -1)  # The members exclude each other, and share their top bits.
    return graph.parity(graph.all(bits[j] ^ ~code >> j & 1 for j in places) for code in codes)

"""Signals of a graph with exact fractions for weights, and their sum on many rows at once."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...algebra.bits import pack_column
from ..xag.columns import Sum
from ..xag.graph import Graph, Signal
from .expansion import Formula, product_key

_LIMB_BITS = 40  # So many bits of each of 2^22 weights add up within an int64.
_EXACT_FLOAT = 1 << 53  # Every whole number up to here is a float.
_BLOCK_ROWS = 1 << 14  # Rows that are evaluated together: 2 kB for each node of the graph.


def decimal(value: float) -> Fraction:
    """Return the decimal that Python prints for a finite float, so that 0.1 is a tenth."""
    return Fraction(repr(float(value)))


def common_scale(weights: Iterable[Fraction]) -> Fraction:
    """Return the greatest fraction of which every weight is a whole multiple."""
    weights = list(weights)
    top = math.gcd(*(weight.numerator for weight in weights))
    return Fraction(top or 1, math.lcm(*(weight.denominator for weight in weights)))


class WeightedSignals(NamedTuple):
    """The number ``scale``·``total``, where ``total`` adds up signals of ``graph``.

    >>> graph = Graph(2)
    >>> weighted = WeightedSignals.of(graph, zip(graph.inputs, map(decimal, [0.1, 0.2])))
    >>> weighted.scale, weighted.values(range(4)).tolist()
    (Fraction(1, 10), [0.0, 0.1, 0.2, 0.3])
    """

    graph: Graph
    total: Sum
    scale: Fraction

    @classmethod
    def of(
        cls, graph: Graph, terms: Iterable[tuple[Signal, Fraction]], constant: Fraction = Fraction()
    ) -> WeightedSignals:
        """Collect any signals with their weights."""
        terms = list(terms)
        scale = common_scale([constant, *(weight for _, weight in terms)])
        whole = ((signal, int(weight / scale)) for signal, weight in terms)
        return cls(graph, Sum.of(whole, int(constant / scale)), scale)

    def bounds(self) -> tuple[float, float]:
        """Return the least and the greatest value, were the signals independent."""
        low, high = self.total.bounds()
        try:
            return float(low * self.scale), float(high * self.scale)
        except OverflowError:
            raise ValueError(
                "A cost's values must be finite floats, but these may pass 1.8e308. Scale it down."
            ) from None

    def least_reaching(self, threshold: float) -> int:
        """Return the least total whose value, once rounded to a float, is ``threshold`` or more."""
        low, high = self.total.bounds()
        high += 1
        while low < high:
            middle = (low + high) // 2
            low, high = (
                (middle + 1, high) if float(middle * self.scale) < threshold else (low, middle)
            )
        return low

    def values(self, rows: Sequence[int] | NDArray[np.integer]) -> NDArray[np.float64]:
        """Return the float nearest to the exact value, at each row."""
        result = np.empty(len(rows))
        top, bottom = self.scale.as_integer_ratio()
        size = abs(self.total.constant) + sum(map(abs, self.total.terms.values()))
        kind = np.int64 if max(size * top, top, bottom) <= _EXACT_FLOAT else object
        for start in range(0, len(rows), _BLOCK_ROWS):
            totals = self._totals(rows[start : start + _BLOCK_ROWS], kind)
            result[start : start + _BLOCK_ROWS] = totals * top / bottom
        return result

    def _totals(self, rows: Sequence[int] | NDArray[np.integer], kind: type) -> NDArray:
        """Long weights are added a limb at a time, so that NumPy does nearly all of the work."""
        count = len(rows)
        nodes = self.graph.node_values(_columns(rows, self.graph.num_inputs), (1 << count) - 1)
        longest = max(map(abs, self.total.terms.values()), default=0).bit_length()
        limbs = np.zeros((longest // _LIMB_BITS + 1, count), np.int64)
        for signal, weight in self.total.terms.items():
            packed = np.frombuffer(nodes[signal >> 1].to_bytes(-(-count // 8), "little"), np.uint8)
            bits = np.unpackbits(packed, count=count, bitorder="little")
            for limb in limbs[:-1]:
                weight, low = divmod(weight, 1 << _LIMB_BITS)
                limb += bits * np.int64(low)
            limbs[-1] += bits * np.int64(weight)
        parts = (limb.astype(kind) << _LIMB_BITS * place for place, limb in enumerate(limbs))
        return sum(parts, np.full(count, self.total.constant, kind))


def _columns(rows: Sequence[int] | NDArray[np.integer], num_inputs: int) -> list[int]:
    """Return an integer for each input, whose bit i is that input in row i."""
    if num_inputs < 64:
        numbers = np.asarray(rows, np.int64)
        return [pack_column((numbers >> j & 1).astype(np.uint8)) for j in range(num_inputs)]
    packed = b"".join(int(row).to_bytes(-(-num_inputs // 8), "little") for row in rows)
    matrix = np.frombuffer(packed, np.uint8).reshape(len(rows), -1)
    return [pack_column(matrix[:, j >> 3] >> (j & 7) & 1) for j in range(num_inputs)]


def rewired(
    graph: Graph, total: Sum, formula: Formula, target: Graph, inputs: Sequence[Signal]
) -> tuple[Sum, Formula]:
    """Copy into ``target`` just the gates and products that a sum and its formula read."""
    needed = {*total.terms, *formula.total.terms}
    for index, (left, right) in reversed(list(enumerate(formula.products))):
        if product_key(index) in needed:
            needed.update(left.terms, right.terms)
    kept = [index for index in range(len(formula.products)) if product_key(index) in needed]
    source = Graph(graph.num_inputs)
    source.gates, source.outputs = graph.gates, sorted(key for key in needed if key > 0)
    keys = dict(zip(source.outputs, target.embed(source, inputs), strict=True))
    keys |= {product_key(old): product_key(new) for new, old in enumerate(kept)}

    def moved(old: Sum) -> Sum:
        return Sum.of(((keys[key], weight) for key, weight in old.terms.items()), old.constant)

    products = [(moved(formula.products[i][0]), moved(formula.products[i][1])) for i in kept]
    return moved(total), Formula(moved(formula.total), products)

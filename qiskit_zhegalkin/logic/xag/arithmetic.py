"""Unbounded integers as signals of a graph: sums, products, comparisons and bitwise operations.

A value is an int or a :class:`Word`. Sums stay sums until their bits are needed, so that a long one
is added up once, by columns, and a comparison needs only its carries.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ...algebra.limits import check_limit
from .columns import Adder, Sum
from .digits import common_factor, count_digits
from .graph import FALSE, MAX_GATES, TRUE, Comparison, Graph, Signal
from .integer_polynomial import quadratic_terms

MAX_BITS = 1 << 14
"""Bits of any value along the way."""


@dataclass(eq=False)
class Word:
    """An integer from ``low`` to ``high`` that depends on the inputs.

    Attributes:
        bits: Once they are known, its two's complement, lowest first and ending with the sign.
        residue: A sum and a k, where the word is that sum mod 2^k.
    """

    total: Sum
    low: int
    high: int
    bits: list[Signal] | None = None
    residue: tuple[Value, int] | None = None


Value: TypeAlias = int | Word


class Hazard(NamedTuple):
    """Python raises ``error`` where ``signal`` is 1. There the result means nothing."""

    signal: Signal
    error: Exception


def bounds(value: Value) -> tuple[int, int]:
    """Return the least and the greatest that ``value`` may be."""
    return (value.low, value.high) if isinstance(value, Word) else (value, value)


def as_sum(value: Value) -> Sum:
    """Return ``value`` as weighted bits."""
    return value.total if isinstance(value, Word) else Sum({}, value)


def signed_width(low: int, high: int) -> int:
    """Count the bits below the sign that hold everything from ``low`` to ``high``."""
    return max(high, ~low).bit_length()


def check_bits(width: int) -> None:
    """Refuse a value that is too wide."""
    check_limit("bits in a value", width, MAX_BITS, "Reduce it with % along the way.")


def from_sum(total: Sum, low: int | None = None, high: int | None = None) -> Value:
    """Return the value of a sum, with any bounds that are known beyond its own."""
    least, most = total.bounds()
    low, high = least if low is None else max(low, least), most if high is None else min(high, most)
    check_bits(signed_width(low, high))
    return low if low >= high else Word(total, low, high)


def from_bits(bits: Sequence[Signal], low: int | None = None, high: int | None = None) -> Value:
    """Return the value of a two's complement that ends with its sign."""
    if low is not None and high is not None:
        bits = _extended(bits, signed_width(low, high) + 1)
        if (low < 0) == (high < 0):  # The bounds agree in their top bits.
            varying = (low ^ high).bit_length()
            bits[varying:] = (low >> place & 1 for place in range(varying, len(bits)))
    value = from_sum(Sum.of(_weighted(bits)), low, high)
    if isinstance(value, Word):
        value.bits = _extended(bits, signed_width(value.low, value.high) + 1)
    return value


def from_signal(signal: Signal) -> Value:
    """Return the value 0 or 1."""
    if signal <= TRUE:
        return signal
    return Word(Sum({signal & ~1: -1 if signal & 1 else 1}, signal & 1), 0, 1, [signal, FALSE])


def narrowed(value: Value, low: int, high: int) -> Value:
    """Return ``value``, which the caller knows to be from ``low`` to ``high``."""
    if not isinstance(value, Word) or (low <= value.low and value.high <= high):
        return value
    low, high = max(low, value.low), min(high, value.high)
    return from_bits(value.bits, low, high) if value.bits else from_sum(value.total, low, high)


def _extended(bits: Sequence[Signal], width: int) -> list[Signal]:
    return [*bits[:width], *[bits[-1]] * (width - len(bits))]


def _weighted(bits: Sequence[Signal]) -> list[tuple[Signal, int]]:
    weights = [1 << place for place in range(len(bits))]
    weights[-1] *= -1
    return [term for term in zip(bits, weights, strict=True) if term[0] != FALSE]


class Arithmetic:
    """Operations on values, which add gates to ``graph``. They mean what they mean in Python.

    Attributes:
        hazards: Where the operations so far would have raised. The caller empties the list.

    >>> graph = Graph(8)
    >>> a, b = from_bits([*graph.inputs[:4], FALSE]), from_bits([*graph.inputs[4:], FALSE])
    >>> graph.outputs = [Arithmetic(graph).less(a, b)]
    >>> graph.num_ands, graph.evaluate(0x54), graph.evaluate(0x55)
    (4, 1, 0)
    """

    def __init__(self, graph: Graph, *, fewest_ands: bool = False) -> None:
        self.graph = graph
        self.adder = Adder(graph, fewest_ands=fewest_ands)
        self.hazards: list[Hazard] = []

    def forbid(self, signal: Signal, error: Exception) -> None:
        """Note that Python raises ``error`` where ``signal`` is 1."""
        if signal != FALSE:
            self.hazards.append(Hazard(signal, error))

    def bits(self, value: Value, width: int | None = None) -> list[Signal]:
        """Return the low ``width`` bits of the two's complement, or all of them with the sign."""
        low, high = bounds(value)
        whole = signed_width(low, high) + 1
        width = whole if width is None else width
        if not isinstance(value, Word):
            return [value >> place & 1 for place in range(width)]
        if value.bits is None:
            needed = whole if low < 0 <= high else (low ^ high).bit_length()
            if width < needed:
                return self.adder.bits(value.total, width)
            value.bits = self.adder.bits(value.total, needed)
            value.bits += (low >> place & 1 for place in range(needed, whole))
            value.total = Sum.of(_weighted(value.bits))
        return _extended(value.bits, width)

    def add(self, a: Value, b: Value) -> Value:
        """Return a + b."""
        if not isinstance(a, Word) and not isinstance(b, Word):
            return a + b
        first, second = as_sum(a), as_sum(b)
        low, high = map(sum, zip(bounds(a), bounds(b), strict=True))
        constant, terms = first.constant + second.constant, first.terms | second.terms
        if len(terms) < len(first.terms) + len(second.terms):
            total = Sum.of([*first.terms.items(), *second.terms.items()], constant)
            return from_sum(total, low, high)
        check_bits(signed_width(low, high))
        return Word(Sum(terms, constant), low, high)

    def subtract(self, a: Value, b: Value) -> Value:
        """Return a − b."""
        return self.add(a, self.multiply(b, -1))

    def multiply(self, a: Value, b: Value) -> Value:
        """Return a·b."""
        corners = [x * y for x in bounds(a) for y in bounds(b)]
        low, high = min(corners), max(corners)
        check_bits(signed_width(low, high))
        if not isinstance(a, Word):
            a, b = b, a
        if not isinstance(a, Word) or low == high:
            return low
        if not isinstance(b, Word):
            return narrowed(self._scale(a, b), low, high)
        first, second = sorted([self.bits(a), self.bits(b)])
        check_limit(
            "pairs of bits in a product", (len(first) - 1) * (len(second) - 1), MAX_GATES // 8
        )
        terms, columns = [], _weighted(second)
        for x, weight in _weighted(first):
            for y, other in columns:
                terms.append((product := self.graph.and_(x, y), weight * other))
                if product not in (FALSE, x, y):
                    self.adder.products.add(product)
        return from_sum(Sum.of(terms), max(low, 0) if first == second else low, high)

    def _scale(self, word: Word, factor: int) -> Value:
        if factor == 1:
            return word
        if (digits := count_digits(factor)) > 1:
            spread = sum(count_digits(weight * factor) for weight in word.total.terms.values())
            if spread > word.total.size() + (digits - 1) * (word.high - word.low).bit_length():
                self.bits(word)
            if word.bits and (found := common_factor(factor, len(word.total.terms))):
                self.bits(part := self.multiply(word, found[0]))
                rest = self.multiply(word, factor - found[0] * found[1])
                return self.add(self.multiply(part, found[1]), rest)
        terms = {signal: weight * factor for signal, weight in word.total.terms.items()}
        low, high = sorted((word.low * factor, word.high * factor))
        return Word(Sum(terms, word.total.constant * factor), low, high)

    def less(self, a: Value, b: Value) -> Signal:
        """Return whether a < b."""
        gap = self.add(self.subtract(b, a), -1)
        low, high = bounds(gap)
        if low >= 0 or high < 0:
            return TRUE if low >= 0 else FALSE
        signal = self.adder.is_not_negative(as_sum(gap), low, high)
        return self._with_meaning(signal, gap, is_equality=False)

    def equal(self, a: Value, b: Value) -> Signal:
        """Return whether a = b."""
        gap = self.subtract(a, b)
        low, high = bounds(gap)
        if low == high or not low <= 0 <= high:
            return TRUE if low == high == 0 else FALSE
        for one, other in (a, b), (b, a):
            if isinstance(one, Word) and one.residue:
                total, width = one.residue
                if not any(bound >> width for bound in bounds(other)):
                    if isinstance(other, Word) and other.residue and other.residue[1] == width:
                        other = other.residue[0]
                    return self.adder.is_multiple(as_sum(self.subtract(total, other)), width)
        return self._with_meaning(self.adder.is_zero(as_sum(gap), low, high), gap, is_equality=True)

    def _with_meaning(self, signal: Signal, gap: Value, *, is_equality: bool) -> Signal:
        """Return the signal that compares ``gap`` with 0, and note its meaning if the sum is long.

        Two numbers are compared in place by the graph itself. A signal that rests on narrower
        bounds than the sum's own is right only where they hold, so it gets no note either.
        """
        total, (low, high) = as_sum(gap), bounds(gap)
        is_long = total.size() > 2 * (high - low).bit_length()
        if is_long and self.graph.gate(signal) and total.bounds() == (low, high):
            terms = quadratic_terms(self.graph, total.terms, total.constant)
            if terms is not None:
                self.graph.comparisons[signal] = Comparison(tuple(terms.items()), is_equality)
        return signal

    def truth(self, value: Value) -> Signal:
        """Return whether ``value`` is not 0."""
        if isinstance(value, Word) and value.bits and (value.low, value.high) == (0, 1):
            return value.bits[0]
        return self.equal(value, 0) ^ 1

    def choose(self, condition: Signal, high: Value, low: Value) -> Value:
        """Return ``high if condition else low``."""
        if condition <= TRUE or high is low:
            return high if condition else low
        corners = *bounds(high), *bounds(low)
        least, most = min(corners), max(corners)
        if (first := as_sum(high)).terms == (second := as_sum(low)).terms:
            step = (condition, first.constant - second.constant)
            return from_sum(Sum.of([*second.terms.items(), step], second.constant), least, most)
        width = signed_width(least, most) + 1
        bits = [
            self.graph.mux(
                condition,
                a ^ condition ^ 1 if a >> 1 == condition >> 1 else a,
                b ^ condition if b >> 1 == condition >> 1 else b,
            )
            for a, b in zip(self.bits(high, width), self.bits(low, width), strict=True)
        ]
        return from_bits(bits, least, most)

    def low_bits(self, value: Value, width: int) -> Value:
        """Return ``value`` mod 2^``width``."""
        low, high = bounds(value)
        if low >> width == high >> width:
            return self.add(value, -(low >> width << width)) if low >> width else value
        is_sum = isinstance(value, Word) and value.bits is None
        result = from_bits([*self.bits(value, width), FALSE])
        if is_sum and isinstance(result, Word):
            result.residue = value, width
        return result

    def and_(self, a: Value, b: Value) -> Value:
        """Return a & b."""
        for value, mask in (a, b), (b, a):
            if not isinstance(mask, Word) and mask >= 0 and not mask & mask + 1:
                return self.low_bits(value, mask.bit_length())
        highs = [high for low, high in (bounds(a), bounds(b)) if low >= 0]
        result = self._bitwise(self.graph.and_, a, b)
        return narrowed(result, 0, min(highs)) if highs else result

    def or_(self, a: Value, b: Value) -> Value:
        """Return a | b."""
        return self._bitwise(self.graph.or_, a, b)

    def xor(self, a: Value, b: Value) -> Value:
        """Return a ^ b."""
        return self._bitwise(self.graph.xor, a, b)

    def _bitwise(self, gate: Callable[[Signal, Signal], Signal], a: Value, b: Value) -> Value:
        width = max(signed_width(*bounds(a)), signed_width(*bounds(b))) + 1
        return from_bits(list(map(gate, self.bits(a, width), self.bits(b, width))))

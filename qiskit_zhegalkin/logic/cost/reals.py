"""Arithmetic on registers with fractions, for stating a cost.

A real value is a fraction times a whole number that depends on the inputs. To add or compare two
of them, both are brought to a common fraction, and the rest is whole-number arithmetic: 1.5·a − b
is (3·a − 2·b)/2. Nothing is rounded on the way.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

from ...algebra.limits import check_limit
from ..xag.arithmetic import Arithmetic, Value, Word, as_sum, bounds, check_bits, from_sum
from ..xag.columns import Sum
from ..xag.graph import TRUE, Graph, Signal
from ..xag.lookup import leaves, look_up
from ..xag.operators import OPERATORS
from .expansion import Formula, product_key
from .function import GraphCost
from .weighted_signals import common_scale, decimal

MAX_CASES = 1 << 12
"""Values of a divisor, or of the operand of a root, each of which is worked out on its own."""

COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge", "bool")
"""Operations whose result is the same if every operand is multiplied by a positive number."""

_PROPORTIONAL = ("neg", "pos", "abs", "min", "max", "mod")  # The result is multiplied as well.


@dataclass(frozen=True)
class Real:
    """What Python would hold as a float: ``scale``, which is above 0, times ``whole``."""

    scale: Fraction
    whole: Value

    @classmethod
    def of(cls, value: float) -> Real:
        """Return a constant, or refuse one that is not finite."""
        if not math.isfinite(value):
            raise ValueError(f"a cost's numbers are finite, and this one is {value}")
        exact = decimal(value)
        return cls(abs(exact) or Fraction(1), (exact > 0) - (exact < 0))


Number: TypeAlias = Value | Real


def _parts(number: Number) -> tuple[Fraction, Value]:
    return (number.scale, number.whole) if isinstance(number, Real) else (Fraction(1), number)


def _constant(number: Number) -> Fraction | None:
    scale, whole = _parts(number)
    return None if isinstance(whole, Word) else scale * whole


class RealArithmetic(Arithmetic):
    """Arithmetic that takes :class:`Real` values too, and remembers the formula of each result.

    >>> from ..xag.arithmetic import from_signal
    >>> do = RealArithmetic(Graph(2))
    >>> a, b = map(from_signal, do.graph.inputs)
    >>> do.cost(do.operate("sub", do.operate("mul", Real.of(1.5), a), b)).table().tolist()
    [0.0, 1.5, -1.0, 0.5]
    """

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._formulas: WeakKeyDictionary[Word, Sum] = WeakKeyDictionary()
        self._products: list[tuple[Sum, Sum]] = []

    def cost(self, number: Number) -> GraphCost:
        """Return a result as a function of the graph's inputs."""
        scale, whole = _parts(number)
        formula = Formula(self._formula(whole), self._products)
        return GraphCost(self.graph, as_sum(whole), scale, formula)

    def operate(self, name: str, *numbers: Any) -> Number:
        """Apply one of the ``OPERATORS``, or ``"truediv"``, to whole or real numbers."""
        if name == "truediv":
            return self.multiply(numbers[0], self._by_cases(lambda x: 1 / x, numbers[1]))
        if name in ("add", "sub", "mul"):
            return {"add": self.add, "sub": self.subtract, "mul": self.multiply}[name](*numbers)
        if name == "pow" and len(numbers) == 2:
            return self._power(*numbers)
        if not any(isinstance(number, Real) for number in numbers):
            return OPERATORS[name](self, *numbers)
        scale, wholes = self._aligned(numbers)
        if name in (*COMPARISONS, "floordiv"):
            return OPERATORS[name](self, *wholes)
        if name in _PROPORTIONAL:
            return Real(scale, OPERATORS[name](self, *wholes))
        raise ValueError("it needs whole numbers, and has a fraction")

    def total(self, numbers: Sequence[Any]) -> Number:
        """Return the sum of one or more numbers, added in pairs to copy their terms few times."""
        is_real = any(isinstance(number, Real) for number in numbers)
        scale, parts = self._aligned(numbers) if is_real else (Fraction(1), list(numbers))
        while len(parts) > 1:
            parts = [*map(self.add, parts[::2], parts[1::2]), *parts[len(parts) & ~1 :]]
        return Real(scale, parts[0]) if is_real else parts[0]

    def truncate(self, number: Number) -> Value:
        """Return ``int(number)``."""
        if not isinstance(number, Real):
            return number
        size: Any = self.operate("floordiv", self.operate("abs", number), 1)
        return self.choose(self.less(number.whole, 0), self.multiply(size, -1), size)

    def look_up(self, items: Sequence[Any], index: Value) -> Any:
        """Return ``items[index]``, where the items are numbers or lists of them of one shape."""
        numbers = list(leaves(list(items))) if isinstance(index, Word) else []
        if not any(isinstance(number, Real) for number in numbers):
            return look_up(self, items, index)
        if not all(isinstance(number, int | Word | Real) for number in numbers):
            raise ValueError("a list that a register indexes must hold numbers, or lists of them")
        scale, wholes = self._aligned(numbers)
        remaining = iter(wholes)
        found = look_up(self, _mapped(list(items), lambda _: next(remaining)), index)
        return _mapped(found, lambda whole: Real(scale, whole))

    def add(self, a: Any, b: Any) -> Any:
        """Return a + b."""
        if isinstance(a, Real) or isinstance(b, Real):
            scale, wholes = self._aligned([a, b])
            return Real(scale, self.add(*wholes))
        return self._noted(_plus(self._formula(a), self._formula(b)), super().add(a, b))

    def multiply(self, a: Any, b: Any) -> Any:
        """Return a·b."""
        if isinstance(a, Real) or isinstance(b, Real):
            (first, a), (second, b) = _parts(a), _parts(b)
            check_bits(max((scale := first * second).as_integer_ratio()).bit_length())
            return Real(scale, self.multiply(a, b))
        formula = self._product(self._formula(a), self._formula(b))
        for bit, other in (a, b), (b, a):
            if isinstance(bit, Word) and isinstance(other, Word) and len(bit.total.terms) == 1:
                return self._noted(formula, self._gated(other, bit))
        return self._noted(formula, super().multiply(a, b))

    def _gated(self, word: Word, bit: Word) -> Value:
        """Multiply a sum by a number of one signal term by term, which needs no adder."""
        ((signal, step),), base = bit.total.terms.items(), bit.total.constant
        terms = [*word.total.terms.items(), (TRUE, word.total.constant)]
        gated = [(self.graph.and_(signal, each), weight * step) for each, weight in terms]
        total = Sum.of([*gated, *((each, weight * base) for each, weight in terms)])
        corners = [x * y for x in bounds(word) for y in bounds(bit)]
        return from_sum(total, min(corners), max(corners))

    def choose(self, condition: Signal, high: Any, low: Any) -> Any:
        """Return ``high if condition else low``, which is low + condition·(high − low)."""
        if condition <= TRUE:
            return high if condition else low
        if isinstance(high, Real) or isinstance(low, Real):
            scale, wholes = self._aligned([high, low])
            return Real(scale, self.choose(condition, *wholes))
        gap = _plus(self._formula(high), _times(self._formula(low), -1))
        formula = _plus(self._formula(low), self._product(Sum.of([(condition, 1)]), gap))
        return self._noted(formula, super().choose(condition, high, low))

    def truth(self, value: Any) -> Signal:
        """Return whether ``value`` is not 0."""
        return super().truth(_parts(value)[1])

    def bits(self, value: Value, width: int | None = None) -> list[Signal]:
        """Return the bits. This turns a sum into an adder's outputs, so the sum is noted first."""
        self._noted(self._formula(value), value)
        return super().bits(value, width)

    def _aligned(self, numbers: Sequence[Number]) -> tuple[Fraction, list[Value]]:
        """Return one scale, and the whole number that each of ``numbers`` is a multiple of it."""
        parts = [_parts(number) for number in numbers]
        scale = common_scale(scale for scale, whole in parts if whole != 0)
        return scale, [self._scaled(whole, int(own / scale)) for own, whole in parts]

    def _scaled(self, value: Value, factor: int) -> Value:
        """Multiply the weights alone. ``multiply`` would add a long sum up first."""
        if not isinstance(value, Word):
            return value * factor
        if factor == 1:
            return value
        scaled = from_sum(_times(value.total, factor), value.low * factor, value.high * factor)
        return self._noted(_times(self._formula(value), factor), scaled)

    def _power(self, base: Any, exponent: Any) -> Number:
        are_whole = not isinstance(base, Real) and not isinstance(exponent, Real)
        if are_whole and (isinstance(exponent, Word) or exponent >= 0):
            return OPERATORS["pow"](self, base, exponent)
        if (times := _constant(exponent)) is None:
            if (fixed := _constant(base)) is None:
                raise ValueError("a power with a fraction needs a constant base or exponent")
            return self._by_cases(lambda x: math.pow(fixed, x), exponent)
        if times < 0 or times.denominator > 1:
            return self._by_cases(lambda x: math.pow(x, times), base)
        scale, whole = _parts(base)
        check_bits(int(times) * (max(scale.as_integer_ratio()).bit_length() - 1))
        return Real(scale ** int(times), OPERATORS["pow"](self, whole, int(times)))

    def _by_cases(self, function: Callable[[Fraction], Any], number: Number) -> Real:
        """Work out a function of one number for each of its values, and look the result up."""
        scale, whole = _parts(number)
        low, high = bounds(whole)
        advice = "Use from_function for a cost of up to 20 bits."
        check_limit("values of a divisor or under a root", high - low + 1, MAX_CASES, advice)
        results = []
        for case in range(low, high + 1):
            try:
                result = function(scale * case)
            except (ArithmeticError, ValueError) as error:
                is_division = isinstance(error, ZeroDivisionError)
                reason = "division by zero" if is_division else "power that is no finite real"
                self.forbid(self.equal(whole, case), type(error)(reason))
                result = 0
            if low == high and isinstance(result, Fraction):  # Dividing by a constant is exact.
                return Real(abs(result), 1 if result > 0 else -1)
            results.append(Real.of(float(result)))
        return self.look_up(results, self.add(whole, -low))

    def _formula(self, value: Value) -> Sum:
        known = self._formulas.get(value) if isinstance(value, Word) else None
        return as_sum(value) if known is None else known

    def _noted(self, formula: Sum, value: Value) -> Value:
        if isinstance(value, Word):
            self._formulas.setdefault(value, formula)
        return value

    def _product(self, left: Sum, right: Sum) -> Sum:
        if not left.terms or not right.terms:
            return _times(right, left.constant) if right.terms else _times(left, right.constant)
        self._products.append((left, right))
        return Sum({product_key(len(self._products) - 1): 1}, 0)


def _plus(a: Sum, b: Sum) -> Sum:
    if len(terms := a.terms | b.terms) == len(a.terms) + len(b.terms):
        return Sum(terms, a.constant + b.constant)
    return Sum.of([*a.terms.items(), *b.terms.items()], a.constant + b.constant)


def _times(total: Sum, factor: int) -> Sum:
    if factor == 1:
        return total
    terms = {key: weight * factor for key, weight in total.terms.items() if factor}
    return Sum(terms, total.constant * factor)


def _mapped(item: Any, function: Callable[[Any], Any]) -> Any:
    """Apply ``function`` to everything that nested lists and tuples hold."""
    if not isinstance(item, list | tuple):
        return function(item)
    parts = [_mapped(part, function) for part in item]
    return tuple(parts) if isinstance(item, tuple) else parts

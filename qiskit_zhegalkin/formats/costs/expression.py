"""A cost as a Python expression on registers, with fractions and negative values.

It is the language of ``registers/text.py``, and also has decimal constants, ``/`` and ``float``.
Fractions are exact here, so ``0.1 * a == 0.3`` holds at a = 3.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any

from ...logic.cost.reals import Real, RealArithmetic
from ...logic.xag.arithmetic import Value
from ...logic.xag.graph import Graph, Signal
from ..registers.containers import items_of, number
from ..registers.functions import FUNCTIONS, listed
from ..registers.layout import Layout
from ..registers.ranges import register_values
from ..registers.syntax import OPERATOR_NAMES, Source
from ..registers.text import Interpreter
from .specification import CostSpecification


def read_cost_expression(expression: Any, registers: Mapping[str, Any]) -> CostSpecification:
    """Read an expression whose value is one real number.

    >>> read_cost_expression("1.5 * (a != b) - a / 4", {"a": 1, "b": 1}).function.table().tolist()
    [0.0, 1.25, 1.5, -0.25]
    """
    layout = Layout(registers)
    do = RealArithmetic(Graph(layout.num_inputs))
    results = _RealInterpreter(Source(expression), layout, do, register_values(layout, do)).run()
    if len(results) != 1:
        raise ValueError(
            f"A cost is one number, but the expression gives {len(results)}. Add them up with sum."
        )
    return CostSpecification.computed(results[0], do, layout)


def _real(value: Any) -> Any:
    return value if isinstance(value, Real) else number(value)


def _apply(name: str, do: RealArithmetic, *values: Any) -> Any:
    return do.operate(name, *map(_real, values))


def _sum(do: RealArithmetic, collection: Any, start: Any = 0) -> Any:
    items = items_of(listed(collection) if isinstance(collection, range) else collection)
    parts = [start, *(do.choose(present, _real(value), 0) for present, value in items)]
    return do.total(list(map(_real, parts)))


def _extreme(name: str, do: RealArithmetic, first: Any, *others: Any) -> Any:
    values = [first, *others] if others else listed(first)
    if not any(isinstance(value, Real) for value in values):
        return FUNCTIONS[name](do, values)
    return reduce(partial(_apply, name, do), values)


_REAL_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": lambda do, a: _apply("abs", do, a),
    "bool": lambda do, a: _apply("bool", do, a),
    "float": lambda do, a: _apply("mul", do, a, Real.of(1)),
    "int": lambda do, a: do.truncate(_real(a)),
    "max": partial(_extreme, "max"),
    "min": partial(_extreme, "min"),
    "pow": lambda do, a, b, m=None: _apply("pow", do, a, b, *([] if m is None else [m])),
    "sum": _sum,
}


class _RealInterpreter(Interpreter):
    _operators = OPERATOR_NAMES | {ast.Div: "truediv"}
    _functions = FUNCTIONS | _REAL_FUNCTIONS
    _do: RealArithmetic

    def _interpret(self, node: ast.expr, names: dict[str, Any]) -> Any:
        if isinstance(node, ast.Constant) and not isinstance(node.value, int):
            if not isinstance(node.value, float):
                raise ValueError("a constant in a cost is a real number, True or False")
            return Real.of(node.value)
        return super()._interpret(node, names)

    def _number(self, value: Any) -> Any:
        return _real(value)

    def _operate(self, name: str, *operands: Any) -> Any:
        if name == "pow" and len(operands) == 3 and any(isinstance(v, Real) for v in operands):
            return self._operate("mod", self._operate("pow", *operands[:2]), operands[2])
        return _apply(name, self._do, *operands)

    def _look_up(self, items: Any, index: Value) -> Any:
        return self._do.look_up(items, index)

    def _same(self, a: Any, b: Any) -> Signal:
        if isinstance(a, Real) or isinstance(b, Real):
            return self._do.truth(self._operate("eq", a, b))
        return super()._same(a, b)

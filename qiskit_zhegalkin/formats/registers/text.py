"""Python expressions on registers. They are parsed with ``ast`` and interpreted, never run."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

from ...algebra.limits import LimitError, check_limit
from ...logic.xag.arithmetic import Arithmetic, Value, Word, bounds, from_signal
from ...logic.xag.graph import FALSE, TRUE, Graph, Signal
from ...logic.xag.lookup import leaves, look_up
from ...logic.xag.operators import OPERATORS
from ...logic.xag.powers import natural
from ...logic.xag.sat import Solver
from ..specification import Specification
from .containers import (
    Item,
    bound_names,
    chosen,
    contains,
    distinct,
    items_of,
    number,
    same,
    sequence,
)
from .foresight import Foresight, TooManyStepsError, check_steps
from .functions import FUNCTIONS, MAX_ITEMS, collected, constant, count, joined, listed, takes
from .layout import Layout
from .problem import PROOF_CONFLICTS, build
from .ranges import in_range, register_values
from .syntax import OPERATOR_NAMES, Source, unknown_name, unsupported

_STEPS_BEFORE_FORESIGHT = 1 << 13  # Most text needs fewer, and is spared counting them first.

_Locals: TypeAlias = dict[str, Any]


def read_register_expression(expression: Any, registers: Mapping[str, Any]) -> Specification:
    """Read one expression, or a list whose values lie side by side on the outputs.

    >>> read_register_expression("a + b", {"a": 2, "b": 2}).function.evaluate(0b11_10)
    5
    """
    layout = Layout(registers)
    texts = expression if isinstance(expression, list | tuple) else [expression]
    sources = [Source(text) for text in texts]

    def program(do: Arithmetic, values: dict[str, Any]) -> list[Value]:
        return [v for source in sources for v in Interpreter(source, layout, do, values).run()]

    return Specification(build(layout, program), None, layout.input_names(), None, layout.widths)


class Interpreter:
    """Walks a syntax tree once, through both sides of every choice that a register makes.

    The readers of costs extend it to fractions, through ``_number``, ``_operate`` and the two
    tables here.
    """

    _operators = OPERATOR_NAMES
    _functions = FUNCTIONS

    def __init__(self, source: Source, layout: Layout, do: Arithmetic, values: _Locals) -> None:
        self._source, self._layout, self._do, self._registers = source, layout, do, values
        self._reached = TRUE  # Where Python would evaluate the present node.
        self._hazards: list[tuple[Signal, Exception, ast.expr]] = []
        self._steps = 0
        self._failed: ast.expr | None = None

    def run(self) -> list[Value]:
        """Return the results, after proving that Python would fail at no input."""
        try:
            results = list(map(self._number, leaves(self._value(self._source.tree, {}))))
        except RecursionError:
            raise LimitError("The expression is nested too deeply. Split it up.") from None
        except ValueError as error:
            raise self._source.error(self._failed or self._source.tree, error) from None
        solver, inside = Solver(self._do.graph), in_range(self._layout, self._do)
        for signal, failure, node in self._hazards:
            try:
                x = solver.find([inside, signal], max_conflicts=PROOF_CONFLICTS)
            except LimitError:
                reason = LimitError(f"it is too hard to prove that there is no {failure}")
                raise self._source.error(node, reason) from None
            if x is not None:
                advice = (
                    "Rule that out first, with 'and' or 'if ... else', or by a register's range"
                )
                where = f"{failure} where {self._layout.describe(x)}. {advice}"
                raise self._source.error(node, ValueError(where))
        return results

    def _number(self, value: Any) -> Any:
        return number(value)

    def _operate(self, name: str, *operands: Any) -> Any:
        return OPERATORS[name](self._do, *map(number, operands))

    def _look_up(self, items: Any, index: Value) -> Any:
        return look_up(self._do, items, index)

    def _same(self, a: Any, b: Any) -> Signal:
        return same(self._do, a, b)

    def _value(self, node: ast.expr, names: _Locals) -> Any:
        self._count()
        try:
            return self._noting(node, self._interpret(node, names))
        except ValueError:
            self._failed = self._failed or node
            raise

    def _count(self) -> None:
        self._steps += 1
        if self._steps == _STEPS_BEFORE_FORESIGHT:
            self._foresee()
        check_steps(self._steps)

    def _foresee(self) -> None:
        """Refuse now what would take too many steps. Conditions are worked out on a spare graph."""
        do = type(self._do)(Graph(self._layout.num_inputs))
        spare = type(self)(self._source, self._layout, do, register_values(self._layout, do))
        spare._steps = self._steps  # So it does not look ahead in its turn.
        try:
            Foresight(spare._value, spare._truth).steps(self._source.tree, {})
        except ValueError as error:  # Any other fault is reported when it is reached.
            if isinstance(error, TooManyStepsError):
                self._failed = self._source.tree
                raise

    def _noting(self, node: ast.expr, value: Any) -> Any:
        for signal, failure in self._do.hazards:
            self._hazards.append((self._do.graph.and_(self._reached, signal), failure, node))
        self._do.hazards.clear()
        return value

    @contextmanager
    def _where(self, condition: Signal) -> Iterator[None]:
        before = self._reached
        self._reached = self._do.graph.and_(before, condition)
        yield
        self._reached = before

    def _interpret(self, node: ast.expr, names: _Locals) -> Any:
        do = self._do
        match node:
            case ast.Constant(int(value)):
                return int(value)
            case ast.Name(name) if name in names or name in self._registers:
                return names[name] if name in names else self._registers[name]
            case ast.Name():
                raise unknown_name(node.id, list(self._registers))
            case ast.BinOp():
                return self._binary(node, names)
            case ast.UnaryOp(ast.Not(), operand):
                return from_signal(self._truth(operand, names) ^ 1)
            case ast.UnaryOp(op, operand):
                return self._operate(self._operators[type(op)], self._value(operand, names))
            case ast.BoolOp():
                return self._and_or(node, names, truth_only=False)
            case ast.Compare():
                return from_signal(self._compare(node, names))
            case ast.IfExp(test, body, otherwise):
                if (condition := self._truth(test, names)) <= TRUE:
                    return self._value(body if condition else otherwise, names)
                with self._where(condition):
                    high = self._value(body, names)
                with self._where(condition ^ 1):
                    return chosen(do, condition, high, self._value(otherwise, names))
            case ast.List(parts) | ast.Tuple(parts):
                kind = list if isinstance(node, ast.List) else tuple
                return kind(self._spread(parts, names))
            case ast.Set(parts):
                return distinct(do, items_of(self._spread(parts, names)))
            case ast.ListComp(element, loops) | ast.GeneratorExp(element, loops):
                return collected(self._generate(element, loops, names))
            case ast.SetComp(element, loops):
                return distinct(do, self._generate(element, loops, names))
            case ast.Subscript(target, ast.Slice(start, stop, step)):
                ends = (
                    None if end is None else constant(self._value(end, names))
                    for end in (start, stop, step)
                )
                return sequence(self._value(target, names))[slice(*ends)]
            case ast.Subscript(_, ast.Tuple()):
                raise ValueError("a nested list takes one index at a time, as in g[0][1]")
            case ast.Subscript(target, place):
                items, index = sequence(self._value(target, names)), self._value(place, names)
                items = listed(items) if isinstance(items, range) else items
                return self._look_up(items, number(index))
            case ast.Call(ast.Attribute(target, "bit_count" | "bit_length" as name), [], []):
                return OPERATORS[name](do, number(self._value(target, names)))
            case ast.Call(
                ast.Attribute(ast.Call(ast.Name("bin"), [target], []), "count"),
                [ast.Constant("1")],
                [],
            ):
                return OPERATORS["bit_count"](do, number(self._value(target, names)))
            case ast.Call(ast.Attribute(target, "count"), [value], []):
                return count(do, self._value(target, names), self._value(value, names))
            case ast.Call(ast.Attribute(ast.Name("math" | "itertools"), name), arguments, []):
                return self._call(name, arguments, names)
            case ast.Call(ast.Name(name), arguments, []) if name not in names | self._registers:
                return self._call(name, arguments, names)
        raise unsupported(node)

    def _spread(self, parts: list[ast.expr], names: _Locals) -> list[Any]:
        """Return the values of items or arguments, where ``*row`` stands for all of its own."""
        values = []
        for part in parts:
            if isinstance(part, ast.Starred):
                values += listed(self._value(part.value, names))
                check_limit("items in a list", len(values), MAX_ITEMS)
            else:
                values.append(self._value(part, names))
        return values

    def _truth(self, node: ast.expr, names: _Locals) -> Signal:
        if isinstance(node, ast.BoolOp):
            return self._do.truth(self._and_or(node, names, truth_only=True))
        return self._do.truth(self._number(self._value(node, names)))

    def _and_or(self, node: ast.BoolOp, names: _Locals, *, truth_only: bool) -> Value:
        is_and = isinstance(node.op, ast.And)
        result: Value = int(is_and)
        seen = set()
        for operand in node.values:
            if (goes_on := self._do.truth(result) ^ (not is_and)) == FALSE:
                break
            with self._where(goes_on):
                if truth_only:
                    value = from_signal(self._truth(operand, names))
                else:
                    value = self._number(self._value(operand, names))
            truth = self._do.truth(value)
            if truth not in seen or not bounds(value) == bounds(result) == (0, 1):
                result = self._do.choose(goes_on, value, 0 if is_and else result)
            seen.add(truth)
        return result

    def _binary(self, node: ast.expr, names: _Locals) -> Any:
        """A long sum leans to the left, so that side is walked without recursion."""
        chain = []
        while isinstance(node, ast.BinOp):
            if type(node.op) not in self._operators:
                raise unsupported(node)
            chain.append(node)
            node = node.left
        result = self._value(node, names)
        while chain:
            step = chain.pop()
            name, operands = self._operators[type(step.op)], [self._value(step.right, names)]
            if name == "pow" and chain and isinstance(chain[-1].op, ast.Mod):
                operands.append(self._value((step := chain.pop()).right, names))
                if isinstance(result, int | Word) and isinstance(operands[0], int | Word):
                    operands[0] = natural(self._do, operands[0], "exponent")  # ** has no inverse.
            if isinstance(result, list | tuple) or isinstance(operands[0], list | tuple):
                result = joined(name, result, operands[0])
            else:
                result = self._operate(name, result, *operands)
            self._noting(step, result)
        return result

    def _compare(self, node: ast.Compare, names: _Locals) -> Signal:
        do, holds, left = self._do, TRUE, self._value(node.left, names)
        for op, operand in zip(node.ops, node.comparators, strict=True):
            if holds == FALSE:
                break
            with self._where(holds):
                right = self._value(operand, names)
            if isinstance(op, ast.In | ast.NotIn):
                signal = contains(do, right, left) ^ isinstance(op, ast.NotIn)
            elif isinstance(op, ast.Eq | ast.NotEq):
                signal = self._same(left, right) ^ isinstance(op, ast.NotEq)
            elif name := self._operators.get(type(op)):
                signal = do.truth(self._operate(name, left, right))
            else:
                raise unsupported(node)
            holds, left = do.graph.and_(holds, signal), right
        return holds

    def _generate(
        self, element: ast.expr, loops: list[ast.comprehension], names: _Locals, on: Signal = TRUE
    ) -> Iterator[Item]:
        """Yield a comprehension's items, one at a time as a generator does."""
        with self._where(on):
            value = self._value(loops[0].iter if loops else element, names)
        if not loops:
            yield Item(on, value)
            return
        for present, item in items_of(value):
            self._count()
            inner, present = (
                names | bound_names(loops[0].target, item),
                self._do.graph.and_(on, present),
            )
            for test in loops[0].ifs:
                if present != FALSE:
                    with self._where(present):
                        present = self._do.graph.and_(present, self._truth(test, inner))
            if present != FALSE:
                yield from self._generate(element, loops[1:], inner, present)

    def _call(self, name: str, arguments: list[ast.expr], names: _Locals) -> Any:
        if name in ("all", "any") and len(arguments) == 1:
            return from_signal(
                self._undecided(arguments[0], names, name == "any") ^ (name == "any")
            )
        if name not in self._functions:
            known = ", ".join(self._functions)
            raise ValueError(
                f"the functions are all(list), any(list), {known}. For others use from_function"
            )
        values = self._spread(arguments, names)
        if not takes(self._functions[name], 1 + len(values)):
            raise ValueError(f"{name} cannot take {len(values)} arguments")
        return self._functions[name](self._do, *values)

    def _undecided(self, node: ast.expr, names: _Locals, decider: bool) -> Signal:
        """Return whether no item's truth is ``decider``, which would stop ``all`` or ``any``."""
        graph, before, goes_on = self._do.graph, self._reached, TRUE
        if isinstance(node, ast.GeneratorExp):
            items = self._generate(node.elt, node.generators, names)
        else:
            items = iter(items_of(self._value(node, names)))
        seen = {FALSE}
        for present, value in items:
            self._count()
            stops = graph.and_(present, self._do.truth(number(value)) ^ (not decider))
            if stops in seen:
                continue
            seen.add(stops)
            if (goes_on := graph.and_(goes_on, stops ^ 1)) == FALSE:
                break
            self._reached = graph.and_(before, goes_on)
        self._reached = before
        return goes_on

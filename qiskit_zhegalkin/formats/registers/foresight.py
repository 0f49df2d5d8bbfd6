"""Count the steps that text will take, without taking them, so that too many are refused at once.

Only what steers the loops is evaluated: the list after each ``in``, and any condition that stands
before another loop. Everything else counts one step for each name and number that is sure to be
read. In ``sum(sum(a * i * j for j in range(999)) for i in range(999))`` the inner list does not
depend on i, so the first turn is counted, 999 · (1 + 3) steps, and multiplied by 999.

The count is a lower bound, except that ``all`` and ``any`` are taken to read all their items.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import cache
from typing import Any

from ...algebra.limits import LimitError
from ...logic.xag.graph import FALSE, TRUE, Signal
from .containers import Selection, bound_names, items_of, sequence

MAX_STEPS = 1 << 20
"""Operations in interpreting an expression, with every turn of a comprehension counted."""

_LOOPS = ast.ListComp, ast.GeneratorExp, ast.SetComp


class TooManyStepsError(LimitError):
    """An expression takes more than ``MAX_STEPS`` steps."""


def check_steps(steps: int) -> None:
    """Refuse an expression that takes at least so many steps, if they are too many."""
    if steps > MAX_STEPS:
        raise TooManyStepsError(
            f"Too many steps in interpreting an expression: {steps:,} or more, and the limit is "
            f"{MAX_STEPS:,}. Work out in Python what reads no register, and write the results into "
            "the text."
        )


class Foresight:
    """Counts steps, given the means to find a node's ``value`` and its ``truth``."""

    def __init__(
        self,
        value: Callable[[ast.expr, dict[str, Any]], Any],
        truth: Callable[[ast.expr, dict[str, Any]], Signal],
    ) -> None:
        self._value, self._truth = value, truth
        self._steering: set[str] = set()  # The names that have been read to steer a loop.
        self._has_loop = cache(lambda node: any(isinstance(n, _LOOPS) for n in ast.walk(node)))
        self._names = cache(lambda node: {n.id for n in ast.walk(node) if isinstance(n, ast.Name)})

    def steps(self, node: ast.expr, names: dict[str, Any]) -> int:
        """Return the least steps that ``node`` takes, or raise ``LimitError`` past the limit."""
        total, pending = 0, [node]
        while pending:
            match node := pending.pop():
                case ast.Name() | ast.Constant():
                    total += 1
                case ast.ListComp() | ast.GeneratorExp() | ast.SetComp():
                    total += self._turns(node.elt, node.generators, names)
                case ast.IfExp(test, body, otherwise):
                    pending.append(test)
                    if self._has_loop(body) or self._has_loop(otherwise):
                        truth = self._steered(self._truth, test, names)
                        pending += [body] * (truth != FALSE) + [otherwise] * (truth != TRUE)
                case ast.BoolOp(op, operands):
                    stop = FALSE if isinstance(op, ast.And) else TRUE
                    last = max((j for j, n in enumerate(operands) if self._has_loop(n)), default=0)
                    for j, operand in enumerate(operands[: last + 1]):
                        total += self.steps(operand, names)
                        if j < last and self._steered(self._truth, operand, names) == stop:
                            break
                case ast.Compare(left, _, others):
                    pending += left, others[0]
                case ast.Call(ast.Name(), arguments):
                    pending += arguments
                case _:
                    pending += (n for n in ast.iter_child_nodes(node) if isinstance(n, ast.expr))
            check_steps(total)
        return total

    def _turns(
        self, element: ast.expr, loops: list[ast.comprehension], names: dict[str, Any]
    ) -> int:
        if not loops:
            return self.steps(element, names)
        loop, total = loops[0], self.steps(loops[0].iter, names)
        items = self._steered(self._value, loop.iter, names)
        size = len(
            items.items if isinstance(items, Selection) else sequence(items)[: MAX_STEPS + 1]
        )
        for _, item in items_of(items):
            inner, before = names | bound_names(loop.target, item), self._steering
            self._steering = set()
            turn = 1 + (self.steps(loop.ifs[0], inner) if loop.ifs else 0)
            if not loop.ifs or (
                (len(loops) > 1 or self._has_loop(element))
                and all(self._steered(self._truth, test, inner) != FALSE for test in loop.ifs)
            ):
                turn += self._turns(element, loops[1:], inner)
            turns_differ = self._steering & self._names(loop.target)
            self._steering |= before
            if not turns_differ:
                return total + size * turn
            total, size = total + turn, size - 1
            check_steps(total + size)
        return total

    def _steered(self, evaluate: Callable[..., Any], node: ast.expr, names: dict[str, Any]) -> Any:
        self.steps(node, names)  # It may be too long itself.
        self._steering |= self._names(node)
        return evaluate(node, names)

"""The searches of a minimisation: each is for an allowed input that beats the best so far.

Grover's search returns each of its solutions equally often, so every success halves the number of
better inputs on average. The searches then take O(√N) oracle calls together, most of them in the
last few (Dürr and Høyer, "A quantum algorithm for finding the minimum", 1996).

For the costs [5, 3, 9, 1] the first search is for any input, and may give x = 0. The next is for a
cost below 5, and gives x = 1 or x = 3. The last, for a cost below 1, finds nothing.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import Any

from ...algebra.cubes import Cube
from ...algebra.function import BooleanFunction
from ...formats.plain.cells import show, warn
from ...formats.registers.layout import Layout
from ...library.boolean_oracle import BooleanOracle
from ...library.boolean_phase_oracle import BooleanPhaseOracle
from ...library.cost_oracle import CostOracle
from ...library.oracle_gate import OracleGate
from ..outcomes import Outcome
from ..parts import checked_oracle
from .adaptive_result import Improvement
from .circuit import Search
from .marker import all_equal, in_ranges, solution_function

_EXACT_BELOW = 1 << 53
"""A cost's values are floats, which hold every whole number up to here."""

_SAMPLED_ROWS = 31
"""Enough for their median to be a threshold that neither nearly all inputs beat nor nearly none."""


class Thresholds:
    """Makes the search for each threshold. The arguments are those of ``grover_minimize``."""

    def __init__(self, cost: Any, where: Any, *, maximize: bool) -> None:
        if not isinstance(cost, CostOracle):
            raise ValueError(
                f"grover_minimize takes a CostOracle, but received {type(cost).__name__}. Make one "
                "with CostOracle.from_expression, from_function or from_truth_table."
            )
        if maximize not in (False, True):
            raise ValueError(f"maximize is True or False, but received {maximize!r}.")
        self._cost, self._sign = cost, -1 if maximize else 1
        self._function = cost.function.negated() if maximize else cost.function
        everywhere = BooleanFunction.from_cover({Cube(0, 0): 1}, cost.num_inputs, 1)
        allowed = in_ranges(everywhere if where is None else _condition(where, cost), cost)
        self._allowed, self._allows_all = allowed, allowed is everywhere

    def better_than(self, value: float | None) -> Search:
        """Return the search for an allowed input that beats ``value``, or with None for any."""
        function, cost = self._allowed, self._cost
        if value is not None:
            below = self._function.below(self._sign * value)
            function = below if self._allows_all else all_equal([(below, 1), (function, 1)])
        named = BooleanPhaseOracle(function, input_names=cost.input_names, registers=cost.registers)
        return Search.uncounted(named, function)

    def typical(self) -> Search:
        """Return a search whose circuit is about as long as those to come, for pricing them."""
        rng = random.Random(0)
        rows = [rng.getrandbits(self._cost.num_inputs) for _ in range(_SAMPLED_ROWS)]
        values = sorted(set(self._function.evaluate_many(rows).tolist()))
        return self.better_than(self._sign * values[len(values) // 2])

    def best_of(self, solutions: Sequence[Outcome], oracle_calls: int) -> Improvement:
        """Return the best of the outcomes that an attempt found."""
        values = self._function.evaluate_many([int(each.bits, 2) for each in solutions])
        best, value = solutions[int(values.argmin())], self._sign * float(values.min())
        is_whole = value.is_integer() and abs(value) <= _EXACT_BELOW
        return Improvement(
            best.variables, int(value) if is_whole else value, best.bits, oracle_calls
        )


def warn_if_rounded(value: float) -> None:
    """Say so if a better whole number than ``value`` could have been rounded to the same float."""
    if abs(value) >= _EXACT_BELOW:
        warn(
            f"The best value, {value:g}, is past 2^53, where a cost is rounded to a float. An "
            "input that is better by less than that rounding counts as a tie. Subtract a constant "
            "from the cost to bring its best values nearer to 0."
        )


def _condition(where: Any, cost: CostOracle) -> BooleanFunction:
    """Return the function of the cost's inputs that is 1 where the condition holds."""
    try:
        oracle = _condition_oracle(where, cost)
    except ValueError as error:
        error.add_note("That is in the condition, where=....")
        raise
    if oracle.k != 2 or oracle.num_outputs != 1:
        found = f"{oracle.num_outputs} outputs" if oracle.k == 2 else f"digits mod {oracle.k}"
        raise ValueError(
            f"A condition is true or false, but where=... has {found}. Write a comparison, and "
            "join several with 'and'."
        )
    function, places = solution_function(oracle, None), _places(oracle, cost)
    if places == list(range(cost.num_inputs)):
        return function
    return function.remap(places, cost.num_inputs, [0], 1)


def _condition_oracle(where: Any, cost: CostOracle) -> OracleGate:
    if isinstance(where, str):
        names = cost.input_names or [f"x{j}" for j in range(cost.num_inputs)]
        return BooleanOracle.from_expression(
            where, registers=cost.registers or dict.fromkeys(names, 1)
        )
    if callable(where):
        if cost.registers:
            return BooleanOracle.from_function(where, registers=cost.registers)
        return BooleanOracle.from_function(where, cost.num_inputs)
    if not hasattr(where, "num_qubits"):
        raise ValueError(
            f"A condition is text, a callable or an oracle, but received {show(where)}."
        )
    return checked_oracle(where, "A condition")


def _places(condition: OracleGate, cost: CostOracle) -> list[int]:
    """Return the cost's input for each of the condition's: by name if both have names."""
    ours, theirs = condition.input_names, cost.input_names
    if not ours or not theirs:
        if condition.num_inputs != cost.num_inputs:
            raise ValueError(
                f"The condition has {condition.num_inputs} inputs, and the cost has "
                f"{cost.num_inputs}. Make both on the same registers."
            )
        return list(range(cost.num_inputs))
    registers = getattr(condition, "registers", None)
    agree = not (registers and cost.registers) or _shapes(registers) <= _shapes(cost.registers)
    if not agree or not set(ours) <= set(theirs):
        raise ValueError(
            f"The condition is on {show(registers or list(ours))}, and the cost is on "
            f"{show(cost.registers or list(theirs))}. Make both on the same registers."
        )
    places = {name: place for place, name in enumerate(theirs)}
    return [places[name] for name in ours]


def _shapes(registers: Any) -> set[tuple[str, int, bool]]:
    """Return what must agree for two registers to read the same bits as the same number."""
    return {(field.name, field.width, field.is_signed) for field in Layout(registers).fields}

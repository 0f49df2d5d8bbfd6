"""The oracle of the sum of oracles that stand on different qubits."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from itertools import chain
from operator import add, xor

from ...algebra.limits import LimitError
from .roles import digit_qubits
from .steps import CircuitStep
from .terms import is_stated

# Past these sizes a table can be neither widened nor turned into its terms in little time.
_MAX_WIDENED_TABLE_INPUTS = 20
_MAX_EXPANDED_TABLE_INPUTS = 12


def can_add(first: CircuitStep, second: CircuitStep) -> bool:
    """Tell whether two commuting oracles have a sum that is an oracle."""
    a, b = first.operation, second.operation
    if (type(a), a.k) != (type(b), b.k):
        return False
    if a.k == 2:  # The sum of a graph and a table would be a table.
        return is_stated(a) == is_stated(b)
    same_inputs = set(digit_qubits(first)[0]) == set(digit_qubits(second)[0])
    return same_inputs and a.unused_codes == b.unused_codes


def add_oracles(steps: list[CircuitStep]) -> list[CircuitStep] | None:
    """Return the sum as one step, or as none if it is 0, or ``None`` if it would be too large."""
    digits = [digit_qubits(step) for step in steps]
    inputs = _number(digit for ins, _ in digits for digit in ins)
    outputs = _number(digit for _, outs in digits for digit in outs)
    first = steps[0].operation
    for oracle in (step.operation for step in steps):
        widened = len(inputs) > max(oracle.num_inputs, _MAX_WIDENED_TABLE_INPUTS)
        if widened and oracle.function.is_dense and oracle.num_inputs > _MAX_EXPANDED_TABLE_INPUTS:
            return None
    try:
        functions = [
            step.operation.function.remap(
                [inputs[digit] for digit in ins],
                len(inputs),
                [outputs[digit] for digit in outs] or [0],
                len(outputs) or 1,
            )
            for step, (ins, outs) in zip(steps, digits, strict=True)
        ]
        total = reduce(xor if first.k == 2 else add, functions)
        # Whether a stated problem has a solution is for the circuit to find out.
        if not any(total.graph.outputs) if is_stated(first) else total.is_zero():
            return []
    except LimitError:
        return None
    codes = {} if first.k == 2 else {"unused_codes": first.unused_codes}
    return [CircuitStep(type(first)(total, **codes), tuple(chain(*inputs, *outputs)))]


def _number(digits: Iterable[tuple[int, ...]]) -> dict[tuple[int, ...], int]:
    return {digit: place for place, digit in enumerate(dict.fromkeys(digits))}

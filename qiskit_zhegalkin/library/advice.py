"""Find out whether a few more ancillas would save most of an oracle's gates."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import replace
from functools import cache
from typing import Any

from qiskit import QuantumCircuit

from ..algebra.limits import LimitError
from ..synthesis.choosing import policy
from ..synthesis.choosing.metrics import METRICS
from ..synthesis.choosing.record import collected
from ..synthesis.cost import t_count
from ..synthesis.options import Options
from .building import build_circuit


def ancilla_advice(oracle: Any, options: Options, built: QuantumCircuit | None) -> str | None:
    """Return a sentence that names a budget for half the price or less, if one is near.

    Its figure is that of a circuit built without a search, on all-to-all qubits.

    Args:
        oracle: A Boolean or qudit oracle.
        options: What was asked for.
        built: The all-to-all circuit that ``auto`` gave for that, if there is one.
    """
    metric, budget = METRICS[options.metric], options.num_clean_ancillas

    @cache
    def price(num_ancillas: int) -> float:
        quick = replace(options, num_clean_ancillas=num_ancillas, effort=0)
        try:
            with collected():
                return metric.price(build_circuit(oracle, "auto", quick))
        except LimitError:
            return math.inf

    paid = price(budget) if built is None else metric.price(built)
    if not policy.ADVICE_FROM_PRICE <= paid < math.inf:
        return None
    budgets = [budget + extra for extra in policy.extra_ancillas_to_try(oracle.num_qubits)]
    if price(budgets[-1]) > paid / 2:
        return None
    # Name the least budget that makes most of the saving.
    goal = min(paid / 2, max(2 * price(budgets[-1]), paid / 10))
    enough = budgets[bisect_left(budgets, True, key=lambda count: price(count) <= goal)]
    has_fine_rotations = options.metric == "t" and built is not None and t_count(built) is None
    before = "rotations finer than T" if has_fine_rotations else f"{paid:,.0f}"
    return (
        f"More ancillas would save most of this: num_ancillas={enough} gives about "
        f"{price(enough):,.0f} instead of {before} ({metric.unit}, all-to-all)."
    )

"""The all-to-all circuit that an oracle built on the device must beat, once Qiskit has routed it.

Only circuits of Toffoli gates are priced. They route far better than their all-to-all parity
networks do, which join every qubit to every other.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError
from ...synthesis.chooser import synthesize
from ...synthesis.choosing import policy
from ...synthesis.choosing.metrics import TWO_QUBIT
from ...synthesis.choosing.pipeline import choose
from ...synthesis.choosing.record import collected
from ...synthesis.cost import two_qubit_cost
from ...synthesis.options import Options
from ...synthesis.request import Request
from ...synthesis.textbook import strategies as textbook


class Baseline(NamedTuple):
    """A method whose all-to-all circuit Qiskit could route, and about its two-qubit gates."""

    method: str = "auto"
    gates: float = math.inf


def cubes_baseline(function: BooleanFunction, options: Options, phase: bool) -> Baseline:
    """Price a quick circuit for the function's XOR of cubes."""
    with suppress(LimitError), collected():  # A price is no decision, so its record is dropped.
        circuit = synthesize(function, "esop", replace(options, effort=0), phase=phase)
        method = "esop" if function.support().bit_count() <= policy.SMALL_INPUTS else "auto"
        return Baseline(method, two_qubit_cost(circuit))
    return Baseline()


def textbook_baseline(function: BooleanFunction, options: Options, phase: bool) -> Baseline:
    """Price the constructions for sums and selections, which ``auto`` matches or beats."""
    request = Request.of(function, replace(options, effort=0), phase)
    strategies = [textbook.sum_in_place(request), textbook.selection(request)]
    with suppress(LimitError), collected():
        return Baseline("auto", two_qubit_cost(choose(str(request), strategies, TWO_QUBIT)))
    return Baseline()

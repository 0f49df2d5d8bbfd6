"""Which rows are a search's solutions, and the phase oracle that negates them.

A solution is a row that its source gives the wanted value. So a don't-care row is none, whatever
value the oracle settled on there, and neither is a code outside the range of a register.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from ...algebra.function import BooleanFunction
from ...algebra.limits import check_limit
from ...algebra.qudit_function import QuditFunction
from ...algebra.radix import digit_width
from ...algebra.truth_table import TruthTable
from ...formats.plain.cells import warn
from ...formats.registers.layout import Layout
from ...formats.registers.ranges import restricted
from ...library.arguments import natural_number
from ...library.boolean_phase_oracle import BooleanPhaseOracle
from ...library.oracle_gate import OracleGate
from ...logic.xag.function import GraphFunction, candidate_graphs
from ...logic.xag.graph import Graph

MAX_TABULATED_QUBITS = 24
"""Input qubits of a search over qudits, which goes through f's table."""

_MAX_DONT_CARE_QUBITS = 10
"""Past this width, choosing phases for the unused codes takes longer than it is worth."""


def solution_function(oracle: OracleGate, value: int | None) -> Any:
    """Return the function that is 1 where f(x) = ``value``, or for None f(x) ≠ 0, and else 0."""
    _check_value(oracle, value)
    if value == 0 and oracle.unspecified.zero_filled:
        warn(
            "The table was padded with zeros where it had no entry, so a search for 0 finds those "
            'rows too. To leave them out, read it with missing="dont_care".'
        )
    dont_care = oracle.unspecified.dont_care
    if oracle.k > 2:
        what, width = "input qubits to search through a table", oracle.qubits_per_digit
        check_limit(
            what, oracle.num_inputs * width, MAX_TABULATED_QUBITS, "Search fewer variables."
        )
        values = np.asarray(oracle.truth_table)
        marked = values != 0 if value is None else values == value
        if dont_care is not None:
            marked &= ~dont_care.table().digits.any(axis=1)
        digits = marked.astype(np.uint8).reshape(-1, 1)
        return QuditFunction.from_table(TruthTable.from_digits(digits, oracle.k))
    conditions = [(oracle.function, 1 if value is None else int(value))]
    if dont_care is not None:
        conditions.append((dont_care, 0))
    function = all_equal(conditions)
    # f is 0 at the codes outside a range, so only a search for 0 would find them.
    return in_ranges(function, oracle) if value == 0 else function


def in_ranges(function: BooleanFunction, oracle: Any) -> BooleanFunction:
    """Return ``function`` with 0 wherever one of the oracle's registers is outside its range."""
    return restricted(function, Layout(oracle.registers)) if oracle.registers else function


def all_equal(conditions: Sequence[tuple[BooleanFunction, int]]) -> BooleanFunction:
    """Return the function that is 1 where each of the functions takes its value.

    It is a table if any of them is. Otherwise it is a graph, which keeps their structure.
    """
    functions = [function for function, _ in conditions]
    num_inputs = functions[0].num_inputs
    if len(conditions) == functions[0].num_outputs == conditions[0][1] == 1:
        return functions[0]
    if any(each.is_dense and not isinstance(each, GraphFunction) for each in functions):
        rows = (1 << (1 << num_inputs)) - 1
        for function, value in conditions:
            for j, column in enumerate(function.table().columns):
                rows &= column if value >> j & 1 else ~column
        return BooleanFunction.from_table(TruthTable.from_columns([rows], num_inputs))
    choices = [list(candidate_graphs(function)) for function in functions]
    graphs = []
    for sources in zip_longest(*choices):
        graphs.append(graph := Graph(num_inputs))
        matches = []
        for source, (likeliest, *_), (_, value) in zip(sources, choices, conditions, strict=True):
            outputs = graph.embed(source or likeliest, graph.inputs)
            matches += [signal ^ (~value >> j & 1) for j, signal in enumerate(outputs)]
        graph.outputs = [graph.all(matches)]
    return GraphFunction(
        *graphs,
        dense=all(each.is_dense for each in functions),
        may_flatten=all(getattr(each, "may_flatten", True) for each in functions),
    )


def count_solutions(function: Any) -> int | None:
    """Count the ones of a :func:`solution_function`, or return None if that is too much work."""
    return function.count_ones() if function.k == 2 else int(np.count_nonzero(function.table()))


def marker(function: Any, label: str, *, valid_start: bool) -> BooleanPhaseOracle:
    """Return the gate that negates the ones of a :func:`solution_function`.

    ``valid_start`` says that the search puts no amplitude on unused codes, so their phase is free.
    """
    if function.k == 2:
        return BooleanPhaseOracle(function, label=label)
    k, n, width = function.k, function.num_inputs, digit_width(function.k)
    free = valid_start and n * width <= _MAX_DONT_CARE_QUBITS
    table = np.full((1 << width,) * n, None) if free else np.zeros((1 << width,) * n, np.uint8)
    table[(slice(k),) * n] = np.asarray(function.table()).reshape((k,) * n) != 0
    rows = table.ravel().tolist() if free else table.ravel()
    return BooleanPhaseOracle.from_truth_table(rows, label=label)


def _check_value(oracle: OracleGate, value: int | None) -> None:
    if value is None and oracle.num_outputs != 1:
        raise ValueError(
            f"Grover's search needs one output, but f has {oracle.num_outputs} outputs. Say which "
            "f(x) to search for with value=..., or make an oracle of one output."
        )
    if value is not None and natural_number("value", value) >= oracle.k**oracle.num_outputs:
        raise ValueError(
            f"value is a possible f(x), below {oracle.k}^{oracle.num_outputs}, "
            f"but received {value}."
        )

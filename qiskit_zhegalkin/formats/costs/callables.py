"""A cost as a Python callable: traced with symbols if it can be, and else called on every row."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...algebra.limits import MAX_INPUTS, LimitError
from ...logic.cost.function import TableCost
from ...logic.cost.reals import Real, RealArithmetic
from ...logic.xag.graph import Graph
from ..plain.cells import show
from ..plain.table_layout import check_count
from ..registers.calls import by_registers, failure, required_arguments, way_out
from ..registers.comparing import sample_rows, telling_rows
from ..registers.layout import Layout
from ..registers.paths import EndlessError, Explorer, UnlikeError, Untraceable
from ..registers.ranges import in_range, register_values
from ..registers.slips import warn_of_slips_in_source
from ..registers.stand_ins import with_stand_ins
from ..registers.symbols import as_value, wrap
from ..registers.tracing import MAX_ENUMERATED_INPUTS
from .numbers import real_number
from .specification import CostSpecification

_CALLED_INPUTS = 8  # So few calls take no longer than checking a trace.
_TOLERANCE = 1e-11  # Of the largest value: the rounding of a long sum of floats.


def read_cost_function(
    f: Callable[..., Any], num_inputs: int | None, registers: Mapping[str, Any] | None
) -> CostSpecification:
    """Read a callable of the row number, of each bit, or of the registers.

    >>> cost = read_cost_function(lambda x: 0.5 * sum(x), None, {"x": [1] * 50}).function
    >>> len(cost.terms()), cost.evaluate(0b111)
    (51, 1.5)
    """
    if not callable(f):
        raise ValueError(f"from_function needs a callable that returns a number, not {show(f)}.")
    warn_of_slips_in_source(f)
    if registers is not None:
        layout = Layout(registers)
        if num_inputs not in (None, layout.num_inputs):
            raise ValueError(
                f"The registers have {layout.num_inputs} bits, not num_inputs={show(num_inputs)}."
            )
        return _read(f, by_registers(f, list(layout.widths)), layout)
    if num_inputs is None:
        raise ValueError('from_function needs num_inputs, or registers= such as {"a": 8, "b": 8}.')
    n, count = check_count("num_inputs", num_inputs, 1, MAX_INPUTS), required_arguments(f)
    if count == n > 1:
        found = _read(f, lambda f, values: f(*values["bits"]), Layout({"bits": [1] * n}))
    elif (count or 0) > 1:
        raise ValueError(
            f"The function needs {count} arguments, but has {n} inputs. It must take the row "
            "number alone, or one argument for each input. For several numbers use registers=."
        )
    else:
        found = _read(f, lambda f, values: f(values["x"]), Layout({"x": n}))
    return CostSpecification(found.function)


def _read(f: Callable[..., Any], call: Callable[..., Any], layout: Layout) -> CostSpecification:
    def true_values(rows: Iterable[int]) -> list[float]:
        values = []
        for x in rows:
            try:
                value = call(f, layout.decode(x))
            except Exception as error:
                raise failure(error, layout.describe(x), way_out(error)) from error
            values.append(real_number(value, lambda x=x: f"the value where {layout.describe(x)}"))
        return values

    reason = ""
    for variant in (with_stand_ins(f), f) if layout.num_inputs > _CALLED_INPUTS else ():
        try:
            return _traced(partial(call, variant), layout, true_values)
        except Untraceable as error:
            reason = str(error)
            break
        except UnlikeError as error:  # The stand-ins may be at fault.
            reason = str(error)
    if layout.num_inputs > MAX_ENUMERATED_INPUTS:
        true_values(sample_rows(layout))  # A plain failure is the better message.
        raise LimitError(
            f"The function has {layout.num_inputs} inputs, too many to try them all, and cannot "
            f"be traced: {reason}."
        )
    table, rows = np.zeros(1 << layout.num_inputs), list(layout.rows())
    table[rows] = true_values(rows)
    return CostSpecification.on_registers(TableCost(table), layout)


def _traced(
    run: Callable[[dict[str, Any]], Any],
    layout: Layout,
    true_values: Callable[[list[int]], list[float]],
) -> CostSpecification:
    """Trace, and compare with true calls, since code can tell a symbol from a number."""
    do = RealArithmetic(Graph(layout.num_inputs))
    explorer, registers = Explorer(do, in_range(layout, do)), register_values(layout, do)

    def path() -> list[Any]:
        result = run({name: wrap(explorer, value) for name, value in registers.items()})
        value = as_value(result)
        return [Real.of(real_number(result, lambda: "its value")) if value is None else value]

    try:
        found = CostSpecification.computed(explorer.explore(path)[0], do, layout)
    except EndlessError:
        raise
    except Exception as error:
        raise UnlikeError(f"with symbols it raises {type(error).__name__}: {error}") from None
    rows = telling_rows(layout, explorer)
    true, traced = np.array(true_values(rows)), found.function.evaluate_many(rows)
    worst = int(np.abs(true - traced).argmax())
    if abs(true[worst] - traced[worst]) > _TOLERANCE * np.abs(true).max():
        raise UnlikeError(
            f"where {layout.describe(rows[worst])} it returns {true[worst]}, but its trace gives "
            f"{traced[worst]}. It must keep no state, and test no types"
        )
    return found

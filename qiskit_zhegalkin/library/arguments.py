"""Checks of the arguments that several gates and functions take."""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

from qiskit.circuit import CircuitError, ParameterExpression

from ..formats.registers.layout import Widths
from ..synthesis.choosing.metrics import METRICS
from ..synthesis.options import MetricName, Options
from ..synthesis.phases.angles import Angle


def natural_number(name: str, value: object) -> int:
    """Return the argument ``name`` as an int, or refuse it."""
    if not isinstance(value, Integral) or int(value) < 0:
        raise ValueError(f"{name} is a whole number, 0 or more, but received {value!r}.")
    return int(value)


def checked_angle(name: str, value: Any) -> Angle:
    """Return the argument ``name`` as a float or as an expression in parameters, or refuse it."""
    if isinstance(value, ParameterExpression):
        if value.parameters:
            return value
        value = value.numeric()
    if not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} is a finite real number or a Parameter, but received {value!r}.")
    return float(value)


def check_effort(name: str, value: Any) -> int:
    """Return the argument ``name`` as an optimisation level, or refuse it."""
    if value not in range(4):
        raise ValueError(f"{name} is 0, 1, 2 or 3, but received {value!r}.")
    return int(value)


def synthesis_options(
    num_ancillas: int, optimization_level: int, metric: MetricName, seed: int
) -> Options:
    """Return the options that every gate's ``synthesize`` takes, or refuse one."""
    if metric not in tuple(METRICS):
        raise ValueError(f"metric is 'two_qubit', 't' or 'depth', but received {metric!r}.")
    return Options(
        num_clean_ancillas=natural_number("num_ancillas", num_ancillas),
        effort=check_effort("optimization_level", optimization_level),
        metric=metric,
        seed=natural_number("seed", seed),
    )


def checked_names(names: Sequence[str] | None, count: int, what: str) -> tuple[str, ...] | None:
    """Return one name for each input or output, or None if there are none."""
    if names is not None and len(names) != count:
        raise ValueError(
            f"There is one name for each {what}, {count} in all, but received {len(names)}."
        )
    return None if names is None else tuple(map(str, names))


def control_state(state: int | str | None, num_controls: int) -> int:
    """Return the value of the controls for which a gate acts."""
    if num_controls < 0:
        raise CircuitError("The number of control qubits must be non-negative.")
    if state is None:
        return (1 << num_controls) - 1
    if isinstance(state, str) and len(state) == num_controls and not set(state) - {"0", "1"}:
        return int(state or "0", 2)
    if isinstance(state, Integral) and 0 <= int(state) < 1 << num_controls:
        return int(state)
    raise CircuitError(
        f"ctrl_state is a string of {num_controls} bits or an integer below 2^{num_controls}, "
        f"but received {state!r}."
    )


def control_names(names: Sequence[str] | None, num_controls: int) -> tuple[str, ...] | None:
    """Put a new name for each control in front of the inputs' names, if they have any."""
    if names is None:
        return None
    free = (f"control{i}" for i in range(num_controls + len(names)))
    return (*[name for name in free if name not in names][:num_controls], *names)


def control_registers(registers: Widths | None, num_controls: int) -> Widths | None:
    """Put a new register for the controls in front of the others, if there are any."""
    if registers is None or not num_controls:
        return registers
    free = (f"control{i or ''}" for i in range(len(registers) + 1))
    return {next(name for name in free if name not in registers): num_controls, **registers}

"""Choose and check a circuit whose angle may be a number or an expression in parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

from qiskit import QuantumCircuit
from qiskit.circuit import Parameter, ParameterExpression

from ...logic.cost.function import CostFunction
from ...simulation.real_phases import RealPhaseClaim
from ..choosing.metrics import METRICS
from ..choosing.pipeline import Strategy, choose
from ..options import Options
from ..self_check import check
from ..shallow.improving import improvements

Angle: TypeAlias = float | ParameterExpression

SYMBOL = Parameter("angle")
"""Stands for every symbolic angle while a circuit is built, so that one search serves them all."""

_TRIAL_PHASE = 1234.5678
"""The largest phase at the angle that a symbolic circuit is checked with, in radians. It shows an
error of a billionth of the cost, rounds far below that, and is no simple multiple of π."""

_LEAST_SIZE = 1e-3
"""A smaller cost is checked at the angle of this one. Qiskit's expressions take a factor below
2e-16 for 0, which a huge angle would show."""

_MAX_PLAIN_PHASE = 1e6
"""Past this many radians floats are too coarse to check a circuit, so it is built in symbols."""


def _size(cost: CostFunction) -> float:
    return max(map(abs, cost.bounds()))


def at_angle(
    build: Callable[[Angle], QuantumCircuit], cost: CostFunction, angle: Angle
) -> QuantumCircuit:
    """Return ``build(angle)``, calling it with ``SYMBOL`` or with a number that can be checked."""
    if not isinstance(angle, ParameterExpression) and abs(angle) * _size(cost) <= _MAX_PLAIN_PHASE:
        return build(angle)
    return build(SYMBOL).assign_parameters({SYMBOL: angle}, strict=False)


def choose_phases(
    subject: str,
    strategies: Iterable[Strategy[QuantumCircuit]],
    cost: CostFunction,
    angle: Angle,
    options: Options,
) -> QuantumCircuit:
    """Return the best circuit that passes the self-check for exp(−i·angle·cost)."""
    trial = angle
    if isinstance(angle, ParameterExpression):
        trial = _TRIAL_PHASE / max(_size(cost), _LEAST_SIZE)
    claim = RealPhaseClaim.of(cost, trial)

    def is_exact(circuit: QuantumCircuit) -> bool | None:
        return check(circuit.assign_parameters({SYMBOL: trial}, strict=False), claim, options)

    strategies = [*strategies, *improvements(options)]
    return choose(f"{subject} {options}", strategies, METRICS[options.metric], is_exact)

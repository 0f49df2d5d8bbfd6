"""The claims of a cost oracle or a fractional power, whose parameters first get values."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import replace

from qiskit import QuantumCircuit
from qiskit.circuit import Parameter, ParameterExpression

from ..library.angle_gate import AngleGate
from ..library.cost_oracle import CostOracle
from ..library.fractional_power import FractionalPower
from ..simulation.claim import Claim
from ..simulation.program import oracle_qubits
from ..simulation.real_phases import RealPhaseClaim
from ..synthesis.phases.powers import marked_states, power_angle
from .result import Verification

_RANGES = ((0.1, 1), (-7, -3))
"""Where the parameters are drawn: of both signs, and past π, where a folded angle would show."""


def verify_angle_gate(
    gate: AngleGate,
    circuit: QuantumCircuit,
    seed: int,
    decide: Callable[[Claim, QuantumCircuit], Verification],
) -> Verification:
    """Check at the gate's parameter or, if that is symbolic, at two random values of it.

    A circuit that is right at a random value is right at all but by a coincidence. That is no
    proof, and the result says so.
    """
    (parameter,) = gate.params
    if not isinstance(parameter, ParameterExpression):
        return _at(gate, parameter, circuit, decide)
    rng, shown = random.Random(seed), []
    own, theirs = sorted(parameter.parameters, key=str), _matched(parameter, circuit)
    for low, high in _RANGES:
        values = {each: round(rng.uniform(low, high), 6) for each in own}
        bound = circuit.assign_parameters({each: values[ours] for each, ours in theirs.items()})
        verdict = _at(gate, float(parameter.bind(values)), bound, decide)
        shown.append(", ".join(f"{each.name} = {value}" for each, value in values.items()))
        if not verdict:
            return replace(verdict, description=f"{verdict.description}, at {shown[-1]}")
    description = f"{verdict.description}, at {' and at '.join(shown)}"
    return replace(verdict, is_proof=False, description=description)


def _matched(parameter: ParameterExpression, circuit: QuantumCircuit) -> dict[Parameter, Parameter]:
    """Pair the circuit's parameters with the gate's by name. OpenQASM may rename a lone one."""
    by_name = {each.name: each for each in parameter.parameters}
    if len(by_name) == circuit.num_parameters == 1:
        return dict(zip(circuit.parameters, by_name.values(), strict=True))
    if strangers := [each.name for each in circuit.parameters if each.name not in by_name]:
        raise ValueError(
            f"The circuit has the parameter {strangers[0]}, which the gate's {parameter} lacks. "
            "Give it a value with assign_parameters first."
        )
    return {each: by_name[each.name] for each in circuit.parameters}


def _at(
    gate: AngleGate,
    value: float,
    circuit: QuantumCircuit,
    decide: Callable[[Claim, QuantumCircuit], Verification],
) -> Verification:
    if isinstance(gate, CostOracle):
        return decide(RealPhaseClaim.of(gate.function, value), circuit)
    assert isinstance(gate, FractionalPower)
    oracle = gate.oracle
    claim = RealPhaseClaim.of(
        marked_states(oracle.function, phase=oracle.is_phase), power_angle(value)
    )
    if oracle.is_phase:
        return decide(claim, circuit)
    start, end = (places[oracle.num_inputs :] for places in oracle_qubits(circuit, claim.width))
    diagonal = circuit.copy_empty_like()
    diagonal.global_phase = 0
    diagonal.h(start)
    diagonal.compose(circuit, inplace=True)
    diagonal.h(end)
    verdict = decide(claim, diagonal)
    return replace(verdict, description=f"{verdict.description}, between Hadamards on the outputs")

"""The checks that simulate by cases: on every state symbolically, or on a list of states."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..algebra.limits import check_limit
from ..simulation.claim import Claim
from ..simulation.clusters import CaseSimulator
from ..simulation.comparison import Finding, Observation, compare
from ..simulation.diagrams.sets import MAX_DIAGRAM_STEPS, Diagrams
from ..simulation.kickback import View, all_turned
from ..simulation.paths.simulator import PathSimulator
from ..simulation.program import Program
from ..simulation.proof.proving import prove
from ..simulation.samples import vary_outputs
from ..simulation.state_sets import Samples, StateSet, StateSets, qubit_columns
from ..simulation.steps import with_fused_turns
from ..synthesis.self_check import output_basis

BRIEF_DIAGRAM_STEPS = MAX_DIAGRAM_STEPS // 5
"""Diagrams that stay small need fewer. The others mostly explode, so the solver comes between."""

MAX_K = 31
"""Values of an output digit that is turned to another basis."""


def check_symbolically(
    program: Program, claim: Claim, atol: float, *, kickback: bool, briefly: bool = False
) -> Finding | None:
    """Compare the circuit with the oracle on all states at once, as decision diagrams.

    With ``kickback`` the outputs run through all of the basis that makes the oracle diagonal,
    whatever the claim says of them.
    """
    sets = Diagrams(claim.width, BRIEF_DIAGRAM_STEPS if briefly else MAX_DIAGRAM_STEPS)
    num_free = claim.width if kickback else claim.num_free_qubits
    # A diagram stays small only if the qubits of each digit are neighbours in its order.
    size = claim.digit_size
    digits = dict.fromkeys(wire // size for wire in program.wires_by_first_use() if wire < num_free)
    wires = [wire for digit in digits for wire in range(digit * size, (digit + 1) * size)][::-1]
    ones = [0] * claim.width
    for variable, wire in enumerate(wires):
        ones[wire] = sets.variable(variable)
    return _compare(program, claim, sets, ones, atol, kickback)


def check_by_solver(
    program: Program, claim: Claim, atol: float, *, kickback: bool
) -> Finding | None:
    """Do as :func:`check_symbolically` with sums of products and a SAT solver, for all outcomes."""
    view = _view(with_fused_turns(program), claim, kickback)
    finding = prove(view, claim, claim.width if kickback else claim.num_free_qubits, atol)
    return _plain(finding, claim, kickback)


def check_states(
    program: Program, claim: Claim, atol: float, states: Sequence[int], seed: int, *, kickback: bool
) -> Finding | None:
    """Compare the circuit with the oracle on ``states``, from 0, in one pass over the circuit."""
    sets = Samples.for_measurements(len(states), program.num_measurements, seed)
    ones = [sets.repeated(column) for column in qubit_columns(states, claim.width)]
    return _compare(program, claim, sets, ones, atol, kickback)


def check_paths(
    program: Program, claim: Claim, atol: float, states: Sequence[int], seed: int
) -> Finding | None:
    """Do as :func:`check_states` for a circuit that keeps many qubits in superposition."""
    sets = Samples.for_measurements(len(states), program.num_measurements, seed)
    ones = [sets.repeated(column) for column in qubit_columns(states, claim.width)]
    return compare(View(program, by_paths=True), claim, sets, ones, atol)


def observe(
    program: Program, state: int, atol: float, outcomes: int = 0, *, by_paths: bool = False
) -> Observation:
    """Run one basis state, with measurements that give the bits of ``outcomes``."""
    sets = Samples(1, [outcomes])
    kind: Any = PathSimulator if by_paths else CaseSimulator
    simulator = kind(sets, [state >> w & 1 for w in range(program.num_wires)], atol)
    simulator.run(program)
    amplitude = complex(np.exp(1j * sets.phases()[0])) * (1 - simulator.leak**2) ** 0.5
    main = sets.holding(simulator.ones, 0)
    return Observation(main, amplitude, simulator.leak, not simulator.unfair)


def _compare(
    program: Program,
    claim: Claim,
    sets: StateSets,
    ones: list[StateSet],
    atol: float,
    kickback: bool,
) -> Finding | None:
    finding = compare(_view(program, claim, kickback), claim, sets, ones, atol)
    return _plain(finding, claim, kickback)


def _view(program: Program, claim: Claim, kickback: bool) -> View:
    if not kickback:
        return View(program)
    check_limit("values of a digit", claim.k, MAX_K)
    return all_turned(program, claim, output_basis(claim.k, claim.used_codes_only))


def _plain(finding: Finding | None, claim: Claim, kickback: bool) -> Finding | None:
    """A fault with outputs in another basis is one with the same inputs and some plain outputs."""
    if finding is None or not kickback:
        return finding
    return finding._replace(suspects=vary_outputs(finding.suspects[0], claim))

"""The checks that simulate by cases: on every state symbolically, or on a list of states."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..algebra.bits import mask_of
from ..algebra.limits import LimitError
from .claim import Claim
from .clusters import CaseSimulator, Cluster
from .expectation import Expectation, digit_values, union
from .kickback import output_basis
from .program import Program
from .result import Finding, Observation
from .samples import vary_outputs
from .state_sets import Diagrams, Samples, StateSet, StateSets


def check_symbolically(
    program: Program, claim: Claim, atol: float, *, kickback: bool
) -> Finding | None:
    """Compare the circuit with the oracle on all states at once, as decision diagrams.

    With ``kickback`` the outputs run through all of :func:`.output_basis`, whatever the claim says
    of them.
    """
    sets = Diagrams(claim.width)
    num_free = claim.width if kickback else claim.num_free_qubits
    wires = [wire for wire in reversed(program.wires_by_first_use()) if wire < num_free]
    ones = [0] * claim.width
    for variable, wire in enumerate(wires):
        ones[wire] = sets.variable(variable)
    if claim.used_codes_only:
        # Folding the unused codes onto 0 leaves only states that count.
        size = claim.oracle.qubits_per_digit
        for start in range(0, claim.output_qubits.start if kickback else claim.width, size):
            digit = ones[start : start + size]
            in_use = union(sets, digit_values(sets, digit, claim.oracle.k).values())
            ones[start : start + size] = [sets.both(one, in_use) for one in digit]
    try:
        return _compare(program, claim, sets, ones, atol, kickback)
    except RecursionError:
        raise LimitError("The decision diagrams are deeper than Python can recurse.") from None


def check_states(
    program: Program, claim: Claim, atol: float, states: Sequence[int], *, kickback: bool
) -> Finding | None:
    """Compare the circuit with the oracle on ``states``, all in one pass over the circuit."""
    sets = Samples(states)
    return _compare(program, claim, sets, sets.qubit_sets(claim.width), atol, kickback)


def observe(program: Program, state: int, atol: float) -> Observation:
    """Run one basis state."""
    simulator = CaseSimulator(
        Samples([state]), [state >> w & 1 for w in range(program.num_wires)], atol
    )
    simulator.run(program)
    main, amplitude, leak = 0, np.exp(1j * sum(simulator.phases.values())), 0.0
    for cluster in simulator.clusters():
        (index,), (cluster_leak,) = _main_states(cluster)
        main |= mask_of(q for bit, q in enumerate(reversed(cluster.qubits)) if index >> bit & 1)
        amplitude *= cluster.vectors[0, index]
        leak += (1 - leak) * cluster_leak**2
    return Observation(main, complex(amplitude), leak**0.5)


def _compare(
    program: Program,
    claim: Claim,
    sets: StateSets,
    ones: list[StateSet],
    atol: float,
    kickback: bool,
) -> Finding | None:
    ancillas = [0] * (program.num_wires - claim.width)
    simulator = CaseSimulator(sets, ones + ancillas, atol)
    labels: tuple[int, ...] = ()
    if kickback:
        vectors, labels = output_basis(claim.oracle.k, claim.used_codes_only)
        size = claim.oracle.qubits_per_digit
        digits = [tuple(range(start, start + size)) for start in claim.output_qubits[::size]]
        program = program.in_basis(vectors, digits)
    simulator.run(program)

    expectation = Expectation(claim, sets, ones)
    is_diagonal = kickback or claim.oracle.is_phase
    final_ones = ones if is_diagonal else expectation.final_ones()
    if wrong := _wrong_states(simulator, final_ones + ancillas, atol):
        point, is_global = sets.pick(wrong), False
    else:
        for subset, angle in expectation.phases(labels) if is_diagonal else ():
            simulator.add_phase(subset, -angle)
        fault = sets.phase_fault(simulator.phases, atol)
        if fault is None:
            return None
        point, is_global = fault
    state = mask_of(qubit for qubit, one in enumerate(ones) if sets.contains(one, point))
    # A fault with outputs in another basis is one with the same inputs and some plain outputs.
    return Finding(vary_outputs(state, claim) if kickback else [state], is_global)


def _wrong_states(simulator: CaseSimulator, final_ones: list[StateSet], atol: float) -> StateSet:
    """Return some inputs that do not end in the right basis state, or the empty set."""
    for cluster in simulator.clusters():
        indices, leaks = _main_states(cluster)
        if max(leaks) > atol:
            return cluster.sets[int(np.argmax(leaks))]
        for bit, qubit in enumerate(reversed(cluster.qubits)):
            cases = (s for s, index in zip(cluster.sets, indices, strict=True) if index >> bit & 1)
            if wrong := union(simulator.sets, [*cases, final_ones[qubit]]):
                return wrong
    return 0


def _main_states(cluster: Cluster) -> tuple[list[int], list[float]]:
    """Return, for each case, the index of the largest amplitude and the norm of the others."""
    sizes = np.abs(cluster.vectors)
    indices = sizes.argmax(1)
    sizes[np.arange(len(sizes)), indices] = 0
    return indices.tolist(), np.linalg.norm(sizes, axis=1).tolist()

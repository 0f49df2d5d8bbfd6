"""Run the qudit synthesis method asked for, or the cheapest."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from qiskit import QuantumCircuit

from ...algebra.limits import LimitError
from ...algebra.radix import digit_width
from ...simulation.claim import Claim
from ..choosing import policy
from ..choosing.metrics import METRICS
from ..choosing.pipeline import Declined, Standings, Strategy, choose, would_lose
from ..choosing.record import remembered
from ..options import Options, counted
from ..registers import blank_circuit
from ..self_check import check
from ..shallow.improving import improvements
from . import expansion, fourier, reversible
from .builder import MAX_ROTATIONS, Builder, fold, fold_estimate, guard_estimate
from .eigenbasis import check_circuit_k
from .expansion import MAX_TABLE_QUBITS, Expansion, table_qubits
from .problem import Problem
from .spectrum import rotation_angles

METHODS = ("auto", "anf", "spectral")

_DEVICE_QUBITS = 14  # the widest gate offered to the pass manager as one diagonal


class _Construction(NamedTuple):
    """A construction, and roughly its two-qubit gates; None if it can only be built to see."""

    name: str
    estimate: int | None
    apply: Callable[[Builder, Problem], None]


@remembered(128)
def synthesize(problem: Problem, method: str, options: Options) -> QuantumCircuit:
    """Build the oracle and check it. The circuit is cached, and must not be changed."""
    if method not in METHODS:
        raise ValueError(f"A qudit oracle's method is one of {METHODS}, but it is {method!r}.")
    check_circuit_k(problem.k)
    clean_outputs = options.clean_outputs and not problem.phase
    claim = Claim(
        problem.function, problem.phase, clean_outputs, problem.free, problem.num_controls
    )
    kind = "a phase oracle" if problem.phase else "a shift oracle"
    subject = f"{kind} for k = {problem.k} on {counted(problem.num_qubits, 'qubit')} {options}"
    strategies = _strategies(problem, method, options.counting_gates()) + improvements(options)
    is_exact = partial(check, claim=claim, options=options)
    return choose(subject, strategies, METRICS[options.metric], is_exact)


def _strategies(problem: Problem, method: str, options: Options) -> list[Strategy[QuantumCircuit]]:
    """Draft each construction with plain Gray walks, and then search the drafts that may win."""
    constructions = sorted(_constructions(problem, method, options), key=lambda c: c.estimate or 0)
    prospects: dict[str, float] = {}

    def draft(construction: _Construction, standings: Standings) -> QuantumCircuit | Declined:
        name, estimate, _ = construction
        if estimate is None:
            return _finish(_build(construction, problem, options), problem)
        drafted = [c.estimate or 0 for c in constructions if c.name in prospects]
        in_hand = any(other in standings.candidates for other in prospects)
        if in_hand and estimate > policy.QUDIT_ESTIMATE_SLACK * min(drafted):
            return would_lose(f"estimated at {estimate:,} two-qubit gates")
        built = _build(construction, problem, replace(options, effort=0))
        price = METRICS[options.metric].price(built.circuit)
        prospects[name] = price - policy.GRAY_SURPLUS_REMOVED * built.surplus
        return _finish(built, problem)

    def search(rank: int, standings: Standings) -> QuantumCircuit | Declined:
        ranked = sorted(prospects, key=prospects.__getitem__)[rank:]
        if not ranked:
            return Declined("there is no such draft")
        if prospects[ranked[0]] >= standings.best(METRICS[options.metric]):
            return would_lose(f"a search cannot save enough on '{ranked[0]}'")
        construction = next(c for c in constructions if c.name == ranked[0])
        return _finish(_build(construction, problem, options), problem)

    return [
        *(Strategy(c.name, partial(draft, c)) for c in constructions),
        *(
            Strategy(f"a search on draft {rank + 1}", partial(search, rank))
            for rank in range(options.effort)
        ),
    ]


def diagonal_form(
    problem: Problem,
) -> tuple[QuantumCircuit, dict[int, float], QuantumCircuit] | None:
    """Return a circuit, the parity angles of a diagonal and a circuit, or None if too wide."""
    check_circuit_k(problem.k)
    if problem.num_qubits > _DEVICE_QUBITS:
        return None
    expansions = [expansion.from_table(problem.function, free=problem.free)]
    if problem.free:
        expansions.append(
            expansion.from_terms(problem.function, phase=problem.phase, separate=True)
        )
    whole = (option for option in expansions if not option.wide_terms)
    best = min(whole, key=lambda option: sum(map(len, option.spectra)))
    conditions = problem.conditions(guarded=best.guarded)
    spectra = [fold(spectrum, conditions, problem.k) for spectrum in best.spectra]
    before = fourier.change_basis(problem, fourier.shifted_outputs(problem, spectra))
    return (
        before,
        rotation_angles(fourier.joint_spectrum(problem, spectra), problem.k),
        before.inverse(),
    )


def _constructions(problem: Problem, method: str, options: Options) -> Iterator[_Construction]:
    function = problem.function
    tabulated = method == "spectral" or (
        method == "auto" and table_qubits(function) <= MAX_TABLE_QUBITS
    )
    if tabulated:
        table = expansion.from_table(function, free=problem.free)
        yield from _from_expansion("spectral", problem, table)
    if method == "spectral":
        return
    listed = method == "auto" and (tabulated or function.is_dense)
    rows_estimate = _rows_estimate(problem) if listed else MAX_ROTATIONS
    if rows_estimate < MAX_ROTATIONS:
        yield _Construction("row by row", rows_estimate, fourier.apply_rows)
    try:
        terms = expansion.from_terms(function, phase=problem.phase, separate=method == "auto")
    except LimitError:
        if not tabulated and rows_estimate >= MAX_ROTATIONS:
            raise
    else:
        yield from _from_expansion("anf", problem, terms, may_fold=method == "auto")
    if not tabulated:
        return
    if problem.phase or problem.num_controls or problem.num_qubits > reversible.MAX_BOOLEAN_QUBITS:
        return
    if options.clean_outputs:
        yield _Construction("a Boolean look-up", None, reversible.apply_lookup)
    elif options.metric == "t":
        yield _Construction("transpositions", None, reversible.apply_transpositions)
        if problem.num_qubits <= policy.QUDIT_PERMUTATION_QUBITS and reversible.needs_spare_qubit(
            problem, options
        ):
            yield _Construction("as a permutation", None, reversible.apply_permutation)


def _rows_estimate(problem: Problem) -> int:
    num_rows = int(problem.function.compact()[0].table().digits.any(axis=1).sum())
    codes = dict.fromkeys(range(problem.function.num_inputs), range(1))
    return num_rows * (guard_estimate({}, problem.conditions(codes=codes)) + digit_width(problem.k))


def _from_expansion(
    name: str, problem: Problem, terms: Expansion, *, may_fold: bool = True
) -> Iterator[_Construction]:
    conditions = problem.conditions(guarded=terms.guarded)
    joint = fourier.joint_spectrum(problem, terms.spectra)
    guarded = guard_estimate(joint, conditions)
    products = len(terms.wide_terms) * 2 * guard_estimate({}, problem.conditions())
    apply = partial(fourier.apply_expansion, expansion=terms)
    yield _Construction(name, guarded + products, partial(apply, folded=False))
    if may_fold and conditions:
        estimate = fold_estimate(joint, conditions) + products
        yield _Construction(f"{name}, conditions folded in", estimate, partial(apply, folded=True))


def _build(construction: _Construction, problem: Problem, options: Options) -> Builder:
    """Build with as many of the ancillas as could help."""
    useful = problem.num_input_qubits + problem.num_controls + 1
    clean = min(options.num_clean_ancillas, useful)
    dirty = min(options.num_dirty_ancillas, useful - clean)
    options = replace(options, num_clean_ancillas=clean, num_dirty_ancillas=dirty)
    wide = QuantumCircuit(problem.num_qubits + clean + dirty)
    builder = Builder(wide, problem.num_qubits, problem.k, options)
    construction.apply(builder, problem)
    return builder


def _finish(builder: Builder, problem: Problem) -> QuantumCircuit:
    """Name the registers, and leave off the ancillas after the last one used."""
    wide = builder.circuit
    used = {qubit for instruction in wide.data for qubit in instruction.qubits}
    ancillas = enumerate(wide.qubits[problem.num_qubits :], 1)
    num_ancillas = max((count for count, qubit in ancillas if qubit in used), default=0)
    inputs = problem.num_input_qubits
    circuit = blank_circuit(inputs, problem.num_qubits - inputs, num_ancillas)
    qubits = dict(zip(wide.qubits, circuit.qubits, strict=False))
    for instruction in wide.data:
        circuit._append(instruction.replace(qubits=[qubits[q] for q in instruction.qubits]))
    circuit.global_phase = wide.global_phase
    return circuit

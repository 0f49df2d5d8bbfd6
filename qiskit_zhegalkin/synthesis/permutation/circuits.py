"""The cheapest circuit for a permutation: a chain of stages, or a copy in ancillas."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from ...algebra.bijections import as_function
from ...algebra.bits import pack_column
from ...algebra.function import BooleanFunction
from ...algebra.truth_table import TruthTable
from ...algebra.walsh import walsh_coefficients
from ...simulation.claim import Claim
from .. import chooser
from ..choosing import policy
from ..choosing.metrics import METRICS
from ..choosing.pipeline import Declined, Standings, Strategy, choose, would_lose
from ..choosing.record import remembered
from ..cost import ROTATION_T_COST
from ..options import Options, counted
from ..registers import blank_circuit
from ..self_check import check
from ..shallow.improving import improvements
from .benes import Cut, finish
from .even import even_stages, is_odd
from .peeling import peeled
from .stage import Stage, monomials, num_literals, price, walk_circuit, walk_signs

Chain = tuple[Stage, ...]
Placed = tuple[QuantumCircuit, Sequence[int]]

_PEELING_WORK = (400_000, 3_000_000, 15_000_000, 60_000_000)
_FINISHING_WORK = (0, 3_000, 12_000, 50_000)
_NUM_RANKED = 40


@remembered(64)
def synthesize(function: BooleanFunction, options: Options) -> QuantumCircuit:
    """Build |x⟩ → |f(x)⟩ for a bijective f. The circuit is cached and must not be changed."""
    table, num_bits = np.asarray(function.table()).astype(np.int64), function.num_inputs
    counting = options.counting_gates()
    chains = _chains(table, counting)
    ranked = sorted(chains, key=lambda chain: _price(chain) + _signs(chain, chain)[0])

    def walked(chain: Chain, standings: Standings) -> QuantumCircuit:
        return _assemble(_chain_parts(chain, counting, walks=True), num_bits)

    def exact_stages(standings: Standings) -> QuantumCircuit | Declined:
        if options.metric != "t" and _price(chains[0]) >= 2 << num_bits:
            return would_lose("one phase oracle for all signs costs less than these stages")
        return _assemble(_chain_parts(chains[0], counting, walks=False), num_bits)

    def even(standings: Standings) -> QuantumCircuit | Declined:
        has_spare = options.num_clean_ancillas or options.num_dirty_ancillas
        num_odd = sum(map(is_odd, chains[0]))
        if options.metric != "t" or has_spare or num_bits < 4 or not num_odd:
            return Declined("it is for Clifford+T gates with no qubit to spare")
        if num_odd % 2:
            return Declined("an odd permutation has no Clifford+T circuit without an ancilla")
        chain = _joined(even_stages(chains[0]))
        return _assemble(_chain_parts(chain, counting, walks=False), num_bits)

    def copied(standings: Standings) -> QuantumCircuit | Declined:
        if options.num_clean_ancillas < num_bits:
            return Declined(f"it needs {counted(num_bits, 'clean ancilla')}")
        if num_bits < policy.COPY_FROM_BITS:
            return would_lose("stages suit so few bits")
        return _assemble(_copy_parts(table, options), num_bits)

    strategies: list[Strategy[QuantumCircuit]] = [
        Strategy(f"chain {number}, signs mended once", partial(walked, chain))
        for number, chain in enumerate(ranked[: policy.CHAINS_BUILT[options.effort]], 1)
    ]
    strategies += [
        Strategy("exact stages", exact_stages),
        Strategy("even stages", even),
        Strategy("two look-ups", copied),
        *improvements(options),
    ]
    claim = Claim(function, is_phase=False, in_place=True)
    subject = f"a permutation of {counted(num_bits, 'bit')} {options}"
    is_exact = partial(check, claim=claim, options=options)
    return choose(subject, strategies, METRICS[options.metric], is_exact)


def _assemble(parts: list[Placed], num_bits: int) -> QuantumCircuit:
    width = max([num_bits, *(max(qubits[: part.num_qubits]) + 1 for part, qubits in parts)])
    circuit = blank_circuit(num_bits, 0, width - num_bits)
    for part, qubits in parts:
        circuit.compose(part, qubits[: part.num_qubits], inplace=True, copy=False)
    return circuit


def _chains(table: NDArray[np.int64], options: Options) -> list[Chain]:
    """Return different chains for the table, the cheapest first."""
    rng, num_bits = random.Random(options.seed), len(table).bit_length() - 1
    work = _FINISHING_WORK[options.effort] // (len(table) * num_bits)
    cuts = finish(Cut(0, (), table, ()), max(int(work**0.5), 1), rng)
    for level in peeled(table, _PEELING_WORK[options.effort]):
        bound = min(cut.cost for cut in cuts)
        hopeful = [cut for cut in level if cut.cost <= bound + 2]
        if not hopeful:
            break
        for cut in hopeful[: 1 + work // 16]:
            cuts += finish(cut, 1 + (work > 16), rng)
    cuts.sort(key=lambda cut: cut.cost)
    chains = dict.fromkeys(_joined([*cut.before, *cut.after]) for cut in cuts[: 4 * _NUM_RANKED])
    return sorted(chains, key=_price)[: _NUM_RANKED if work > 16 else 2]


def _joined(stages: Sequence[Stage]) -> Chain:
    """Leave out the stages that do nothing, and join neighbours on one bit where that pays."""
    chain: list[Stage] = []
    for stage in stages:
        if chain and chain[-1].target == stage.target:
            both = stage._replace(column=stage.column ^ chain[-1].column)
            if price(both) <= price(stage) + price(chain[-1]):
                chain.pop()
                stage = both
        if stage.column:
            chain.append(stage)
    return tuple(chain)


def _price(chain: Chain) -> int:
    return sum(map(price, chain))


def _cost(circuit: QuantumCircuit, options: Options) -> float:
    return METRICS[options.metric].price(circuit)


def _signs(chain: Chain, walked: Sequence[Stage]) -> tuple[int, int, int]:
    """Find where one phase oracle best mends the signs that the ``walked`` stages leave.

    Returns:
        About what it costs, how many stages come before it, and its column.
    """
    if not chain:
        return 0, 0, 0
    states = np.arange(1 << chain[0].num_bits)
    images, signs = [states], 0 * states
    for stage in chain:
        if stage in walked:
            signs ^= walk_signs(stage)[images[-1]]
        images.append(stage.table()[images[-1]])
    columns = signs[np.argsort(images, axis=1)]
    degrees = np.bitwise_count(states).astype(np.int64)
    by_terms = np.where(degrees > 2, (1 << degrees) - 2, degrees // 2) @ monomials(columns.T)
    by_parities = (walsh_coefficients(columns) != 0)[:, degrees > 1].sum(1) + degrees[-1]
    costs = np.minimum(by_terms, by_parities)
    place = int(costs.argmin())
    return int(costs[place]), place, pack_column(columns[place])


def _chain_parts(chain: Chain, options: Options, *, walks: bool) -> list[Placed]:
    """Build each stage as an exact oracle, or with ``walks`` up to signs where that is cheaper."""
    parts, walked = [], []
    for stage in chain:
        walk = walk_circuit(stage)
        cost = _cost(walk, options)
        if price(stage) > 2 and (not walks or _may_beat(stage, cost, options)):
            exact = _exact(stage, options)
            if not walks or _cost(exact[0], options) <= cost:
                parts.append(exact)
                continue
        parts.append((walk, range(stage.num_bits)))
        walked.append(stage)
    _, place, column = _signs(chain, walked)
    if column:
        signs = _function(column, chain[0].num_bits)
        quicker = replace(options, effort=min(options.effort, 1))
        circuit = chooser.synthesize(signs, "auto", quicker, phase=True)
        parts.insert(place, (circuit, range(circuit.num_qubits)))
    return parts


def _may_beat(stage: Stage, cost: float, options: Options) -> bool:
    """Tell whether an exact oracle may beat a walk of this cost, as for a few long products."""
    if options.metric == "t":
        return cost >= ROTATION_T_COST
    return cost > 15 and 3 * num_literals(stage.column, stage.num_bits) < cost


def _exact(stage: Stage, options: Options) -> Placed:
    function, controls = _function(stage.column, stage.num_bits).compact()
    own = [*controls, stage.target]
    idle = [bit for bit in range(stage.num_bits) if bit not in own]
    clean = range(stage.num_bits, stage.num_bits + options.num_clean_ancillas)
    dirty = [*idle, *range(clean.stop, clean.stop + options.num_dirty_ancillas)]
    settings = replace(options, num_dirty_ancillas=len(dirty), effort=0)
    return chooser.synthesize(function, "auto", settings), [*own, *clean, *dirty]


def _copy_parts(table: NDArray[np.int64], options: Options) -> list[Placed]:
    """Compute f(x) into ancillas, clear x by the inverse table, and move the value back."""
    num_bits = len(table).bit_length() - 1
    spare = options.num_clean_ancillas - num_bits
    settings = replace(
        options, num_clean_ancillas=spare, clean_outputs=True, effort=min(options.effort, 1)
    )
    own, copy = range(num_bits), range(num_bits, 2 * num_bits)
    rest = range(copy.stop, copy.stop + spare + options.num_dirty_ancillas)
    forward, backward = (
        chooser.synthesize(as_function(values), "auto", settings)
        for values in (table, np.argsort(table))
    )
    move = QuantumCircuit(2 * num_bits)
    move.cx(copy, own)
    move.cx(own, copy)
    return [
        (forward, [*own, *copy, *rest]),
        (backward.inverse(), [*copy, *own, *rest]),
        (move, range(copy.stop)),
    ]


def _function(column: int, num_bits: int) -> BooleanFunction:
    return BooleanFunction.from_table(TruthTable.from_columns([column], num_bits))

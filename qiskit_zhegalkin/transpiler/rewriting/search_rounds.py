"""Rewrites across the rounds of a Grover search that starts at all zeros and ends measured.

The diffuser commutes with every permutation P of the basis states. So an oracle P⁻¹·G·P leaves P in
place from round to round, and what remains of it is cheap:

- The first P acts on the uniform state, which it leaves as it is.
- The last P⁻¹ is measured, so its Toffoli gates may have any phases.
- A qubit that G does not read stays in |+⟩, so the diffuser need not test it.

A G that marks one cube is the diffuser's own gate between X gates. They are then built once, and
where one ends and its mirror image begins, two gates on the same coupler become one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction

from ...algebra.bits import set_bits
from ...algebra.cubes import Cube
from ...algebra.function import BooleanFunction
from ...library.boolean_phase_oracle import BooleanPhaseOracle
from ...logic.cubes.substitutions import Substitution, shorten
from ...logic.xag.function import quick_flat
from ...synthesis.chooser import estimate_cost
from ...synthesis.choosing import policy
from ...synthesis.options import Options

MAX_QUBITS = 10
"""A wider search is far beyond a device's reach, and is left as it is."""

_WORK = 200_000
"""Substitutions that are tried in looking for P, about a tenth of a second."""
_PRICES = [(0.001, 0.3), (0.001, 0.3, 1.0)]
"""Of an X, a CX and a Toffoli gate in P, in multiplications of G."""


class _Search(NamedTuple):
    function: BooleanFunction
    rounds: int
    ending: list[CircuitInstruction]


def search_rewrites(circuit: QuantumCircuit) -> dict[str, QuantumCircuit]:
    """Return the one or two circuits with the outcomes of ``circuit`` that are worth compiling.

    Each has a label for the record. That of ``circuit`` itself is empty.
    """
    search = _read(circuit)
    if search is None or not search.function.support():
        return {"": circuit}
    plain = {"search": _written(circuit, search, search.function, ())}
    if _only_row(search.function.compact()[0]) is not None:
        return plain
    found = (shorten(search.function.table(), prices, _WORK) for prices in _PRICES)
    changes = [
        (BooleanFunction.from_table(table), steps)
        for steps, table in found
        if any(step.addend.mask for step in steps)
    ]
    best = min(changes, key=lambda change: _price(search.rounds, *change), default=None)
    share = _price(search.rounds, *best) / _price(search.rounds, search.function, ()) if best else 1
    if best is None or share >= 1:
        return plain
    permuted = {"permuted search": _written(circuit, search, *best)}
    return permuted | plain if share > policy.CLEAR_GAIN else permuted


def _price(rounds: int, function: BooleanFunction, steps: Sequence[Substitution]) -> int:
    """Guess the two-qubit gates of a search. Those of P are not built for the device."""
    inner = function.compact()[0]
    options = Options(num_clean_ancillas=inner.num_inputs)
    parts = inner, _zero(inner.num_inputs).function
    undoing = sum((0, 1, 3)[step.addend.mask.bit_count()] for step in steps)
    return rounds * sum(estimate_cost(f, options, phase=True) for f in parts) + 2 * undoing + 1


def _read(circuit: QuantumCircuit) -> _Search | None:
    """Match layers of H between an oracle and the diffuser's gate in turn, then measurements."""
    width, layer = circuit.num_qubits, set()
    if not 2 < width <= MAX_QUBITS or circuit.num_vars:
        return None
    gates, ending = [], []
    for step in circuit.data:
        if step.name == "h" and step.qubits[0] not in layer:
            layer.add(step.qubits[0])
        elif step.name in ("measure", "barrier") and layer.issuperset(step.qubits):
            ending.append(step)
        elif len(layer) == width and not ending and list(step.qubits) == circuit.qubits:
            gates.append(step.operation)
            layer.clear()
        else:
            return None
    measured = {step.qubits[0] for step in ending if step.name == "measure"}
    if len(measured) < width or not gates or not isinstance(gates[0], BooleanPhaseOracle):
        return None
    function = quick_flat(gates[0].function)
    if function is None or gates != [gates[0], _zero(width)] * (len(gates) // 2):
        return None
    return _Search(BooleanFunction.from_table(function.table()), len(gates) // 2, ending)


def _zero(width: int) -> BooleanPhaseOracle:
    return BooleanPhaseOracle(BooleanFunction.from_cover({Cube((1 << width) - 1, 0): 1}, width, 1))


def _only_row(function: BooleanFunction) -> int | None:
    """Return the one row that differs from all the others, if there is one."""
    values = np.asarray(function.table())
    rows = min(np.flatnonzero(values), np.flatnonzero(1 - values), key=len)
    return int(rows[0]) if len(rows) == 1 else None


def _written(
    circuit: QuantumCircuit,
    search: _Search,
    function: BooleanFunction,
    steps: Sequence[Substitution],
) -> QuantumCircuit:
    """Return the search for ``function``, which is f after ``steps``, and then those undone."""
    inner, read = function.compact()
    zero, row = _zero(len(read)), _only_row(inner)
    oracle = BooleanPhaseOracle(inner) if row is None else zero
    flipped = [read[j] for j in set_bits(row or 0)]
    written = circuit.copy_empty_like()
    written.h(written.qubits)
    for _ in range(search.rounds):
        for gate, layer, on in (oracle, written.x, flipped), (zero, written.h, read):
            for qubit in on:
                layer(qubit)
            written.append(gate, read, copy=False)
            for qubit in on:
                layer(qubit)
    for target, (mask, value) in reversed(steps):
        negated = list(set_bits(mask & ~value))
        for qubit in negated:
            written.x(qubit)
        (written.x, written.cx, written.rccx)[mask.bit_count()](*set_bits(mask), target)
        for qubit in negated:
            written.x(qubit)
    for step in search.ending:
        written.append(step)
    return written

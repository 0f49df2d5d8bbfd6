"""Split a function into parts whose oracles, one after another, make its oracle."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from qiskit import QuantumCircuit

from ..algebra.bits import connected_groups, gather, set_bits
from ..algebra.cubes import Cover, Cube
from ..algebra.function import BooleanFunction
from .choosing import policy
from .registers import blank_circuit
from .request import Request


class Part(NamedTuple):
    """A function of the listed inputs of a larger one, added to the listed outputs."""

    function: BooleanFunction
    inputs: list[int]
    outputs: list[int]


def by_inputs(cover: Cover) -> list[Part]:
    """Split into sums of cubes that share no input. The linear cubes form a part of their own."""
    groups = connected_groups([cube.mask for cube in cover if cube.mask & cube.mask - 1])
    group_of = {variable: group for group in groups for variable in set_bits(group)}
    covers: dict[int, Cover] = {}
    for cube, outputs in cover.items():
        group = group_of[cube.mask.bit_length() - 1] if cube.mask & cube.mask - 1 else 0
        covers.setdefault(group, {})[cube] = outputs
    return [_compact(covers[group]) for group in sorted(covers, reverse=True)]


def by_outputs(function: BooleanFunction) -> list[Part]:
    """Split into groups of outputs, each reading no more inputs than its widest member."""
    supports = {j: function.select([j]).support() for j in range(function.num_outputs)}
    groups: dict[int, list[int]] = {}
    for output in sorted(supports, key=lambda j: -supports[j].bit_count()):
        home = next((mask for mask in groups if not supports[output] & ~mask), supports[output])
        groups.setdefault(home, []).append(output)
    return [Part(*function.select(outputs).compact(), outputs) for outputs in groups.values()]


def join(
    request: Request, split: Sequence[Part], solve: Callable[[Request], QuantumCircuit]
) -> QuantumCircuit:
    """Build each part by its own best method. The qubits that it leaves idle are dirty ancillas."""
    function, options, phase = request.function, request.options, request.phase
    n, m = function.num_inputs, 0 if phase else function.num_outputs
    clean = range(n + m, n + m + options.num_clean_ancillas)
    dirty = range(clean.stop, clean.stop + options.num_dirty_ancillas)
    effort = policy.part_effort(options.effort, len(split))
    placed, written = [], set[int]()
    for part, inputs, outputs in split:
        own = [*inputs, *([] if phase else (n + j for j in outputs))]
        idle = sorted({*range(n + m), *dirty}.difference(own))
        fresh = options.clean_outputs and written.isdisjoint(outputs)
        settings = replace(
            options, num_dirty_ancillas=len(idle), clean_outputs=fresh, effort=effort
        )
        circuit = solve(Request.of(part, settings, phase))
        placed.append((circuit, [*own, *clean, *idle][: circuit.num_qubits]))
        written.update(outputs)
    used = max(n + m - 1, *(max(qubits, default=0) for _, qubits in placed)) + 1
    whole = blank_circuit(n, m, used - n - m)
    for circuit, qubits in placed:
        whole.compose(circuit, qubits, inplace=True, copy=False)
    return whole


def _compact(cover: Cover) -> Part:
    read = written = 0
    for cube, bits in cover.items():
        read, written = read | cube.mask, written | bits
    inputs, outputs = list(set_bits(read)), list(set_bits(written))
    places = {variable: place for place, variable in enumerate(inputs)}

    def moved(mask: int) -> int:
        return sum(1 << places[variable] for variable in set_bits(mask))

    small = {Cube(moved(m), moved(v)): gather(bits, outputs) for (m, v), bits in cover.items()}
    return Part(BooleanFunction.from_cover(small, len(inputs), len(outputs)), inputs, outputs)

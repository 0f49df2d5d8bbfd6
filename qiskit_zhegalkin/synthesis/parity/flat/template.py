"""A parity network with its angles left open, so that one search serves every value of them.

The searches and constructions of this folder only propose CX gates. :func:`complete` replays them,
and mends whatever they lack, so its invariant does not depend on any of them: every parity has
exactly one slot, at a time when the slot's wires add up to it, and each wire ends as one variable.

With x0 and x1 on wires 0 and 1, and one CX gate proposed, it adds the gate that leads home:

>>> complete([0b11], [0, 1], [(0, 1)], Wires()).slots
(Slot(wires=(0, 1), parity=0), Slot(wires=(1,), parity=3), Slot(wires=(0, 1), parity=0))
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import xor
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, ParameterExpression, Qubit
from qiskit.circuit.library import CXGate, RZGate, RZZGate

from ....algebra.bits import set_bits
from ...gate_list import Op
from ..network import Network, z_rotation
from ..plan import Terms
from .graph import Gates, Graph, gather
from .homing import way_home


class Slot(NamedTuple):
    """A rotation about ``parity``, the sum of one or two wires. With parity 0 it is a CX gate."""

    wires: tuple[int, ...]
    parity: int = 0


@dataclass(frozen=True)
class Wires:
    """What a network may do with its wires.

    Attributes:
        graph: Which are coupled, or None if all are.
        permute: Whether the variables may end on each other's wires.
        pairwise: Whether one gate, Rzz, can rotate about the sum of two coupled wires.
    """

    graph: Graph | None = None
    permute: bool = False
    pairwise: bool = False


@dataclass(frozen=True)
class Template:
    """CX gates and slots for rotations. Variable j starts on ``start[j]`` and ends on ``end[j]``.

    Variables beyond those of the parities are bystanders, whose wires the network passes through.
    """

    start: tuple[int, ...]
    end: tuple[int, ...]
    slots: tuple[Slot, ...]

    @cached_property
    def cost(self) -> int:
        """The number of two-qubit gates."""
        return sum(len(slot.wires) == 2 for slot in self.slots)

    @cached_property
    def depth(self) -> int:
        """The number of layers of two-qubit gates."""
        clocks: dict[int, int] = defaultdict(int)
        for a, b in (slot.wires for slot in self.slots if len(slot.wires) == 2):
            clocks[a] = clocks[b] = max(clocks[a], clocks[b]) + 1
        return max(clocks.values(), default=0)

    @property
    def gates(self) -> Gates:
        """The CX gates alone."""
        return [(wires[0], wires[1]) for wires, parity in self.slots if not parity]

    def is_exact_for(self, parities: Iterable[int]) -> bool:
        """Run the gates on the variables, and check every rotation and the end. It is a proof."""
        contents = {wire: 1 << variable for variable, wire in enumerate(self.start)}
        rotated = []
        for wires, parity in self.slots:
            total = reduce(xor, (contents[wire] for wire in wires))
            if not parity:
                contents[wires[1]] = total
            else:
                rotated.append(parity if parity == total else 0)
        home = {wire: 1 << variable for variable, wire in enumerate(self.end)}
        return contents == home and sorted(rotated) == sorted(parities)

    def on(self, wires: Sequence[int]) -> Template:
        """Return the same gates with wire w renamed ``wires[w]``."""
        start, end = (tuple(wires[w] for w in places) for places in (self.start, self.end))
        slots = (Slot(tuple(wires[w] for w in on), parity) for on, parity in self.slots)
        return Template(start, end, tuple(slots))

    def mirrored(self) -> Template:
        """Return the network that visits the same parities on its way from ``end`` to ``start``."""
        return Template(self.end, self.start, self.slots[::-1])

    def on_uniform(self, variables: Iterable[int]) -> Template:
        """Drop the CX gates that do nothing if ``variables`` start in |+⟩, which X leaves alone."""
        uniform, slots = {self.start[variable] for variable in variables}, []
        for slot in self.slots:
            if slot.parity or slot.wires[1] not in uniform:
                uniform.difference_update(slot.wires)
                slots.append(slot)
        return Template(self.start, self.end, tuple(slots))

    def instructions(
        self, angles: Mapping[int, float | ParameterExpression], qubits: Sequence[Qubit]
    ) -> Iterator[CircuitInstruction]:
        """Yield the gates of exp(−i/2·Σ angle·Z_parity), with wire w on ``qubits[w]``."""
        cx = CXGate()
        for wires, parity in self.slots:
            rotation = RZGate if len(wires) == 1 else RZZGate
            gate = rotation(angles[parity]) if parity else cx
            yield CircuitInstruction(gate, [qubits[wire] for wire in wires])

    def circuit(
        self, angles: Mapping[int, float | ParameterExpression], size: int
    ) -> QuantumCircuit:
        """Return :meth:`instructions` as a circuit on ``size`` qubits."""
        circuit = QuantumCircuit(size)
        for instruction in self.instructions(angles, circuit.qubits):
            circuit._append(instruction)
        return circuit

    def network(self, terms: Terms) -> Network:
        """Return the network of a plan's ``terms``. The template must have no slot on two wires."""
        operations = [
            z_rotation(wires[0], terms[parity]) if parity else Op("cx", wires)
            for wires, parity in self.slots
        ]
        return Network([*self.start], [*self.end], operations, terms.get(0, 0.0))


def complete(
    parities: Collection[int], start: Sequence[int], gates: Gates, wires: Wires
) -> Template:
    """Return a template for ``parities``, which must not include 0, around the CX ``gates``.

    Variable j starts on wire ``start[j]``, and the variables fill the wires. A parity that the
    gates miss gets a detour of its own at the start.
    """
    gates = gates + way_home(start, gates, wires.graph, permute=wires.permute)
    contents, places = _replay(start, gates, wires)
    rotations: dict[int, list[Slot]] = defaultdict(list)
    for parity in parities:
        if parity in places:
            time, on = places[parity]
            rotations[time].append(Slot(on, parity))
    slots = [*_detours((p for p in parities if p not in places), start, wires), *rotations[0]]
    for time, gate in enumerate(gates, 1):
        slots += [Slot(gate), *rotations.get(time, ())]
    end = sorted(range(len(start)), key=contents.__getitem__)
    return Template(tuple(start), tuple(end), tuple(_fused(slots) if wires.pairwise else slots))


def _opening(start: Sequence[int]) -> list[int]:
    """Return what each wire holds at the start."""
    return [1 << variable for variable in sorted(range(len(start)), key=start.__getitem__)]


def _replay(
    start: Sequence[int], gates: Gates, wires: Wires
) -> tuple[list[int], dict[int, tuple[int, tuple[int, ...]]]]:
    """Return the wires' last contents, and for each parity in reach a time and its wires."""
    contents = _opening(start)
    held = {parity: (0, (wire,)) for wire, parity in enumerate(contents)}
    paired: dict[int, tuple[int, tuple[int, ...]]] = {}

    def look_around(time: int, wire: int) -> None:
        if wires.pairwise:
            for other in wires.graph.neighbours[wire] if wires.graph else range(len(start)):
                paired.setdefault(contents[wire] ^ contents[other], (time, (wire, other)))

    for wire in range(len(start)):
        look_around(0, wire)
    for time, (control, target) in enumerate(gates, 1):
        # Where CZ is native, a rotation beside a control takes no pulse of its own.
        held[contents[control]] = time, (control,)
        contents[target] ^= contents[control]
        held.setdefault(contents[target], (time, (target,)))
        look_around(time, target)
    return contents, paired | held


def _fused(slots: list[Slot]) -> list[Slot]:
    """Replace each CX gate, rotation of its target and the same CX gate by one Rzz gate."""
    kept: dict[int, Slot] = {}
    times: dict[int, list[int]] = defaultdict(list)
    for time, slot in enumerate(slots):
        if not slot.parity and len(before := times[slot.wires[1]][-2:]) == 2:
            first, middle = (kept[earlier] for earlier in before)
            # Rotations of the control alone commute with all three.
            on_control = (t for t in reversed(times[slot.wires[0]]) if len(kept[t].wires) == 2)
            if first == slot and len(middle.wires) == 1 and next(on_control) == before[0]:
                kept[before[0]] = Slot(slot.wires, kept.pop(times[slot.wires[1]].pop()).parity)
                continue
        kept[time] = slot
        for wire in slot.wires:
            times[wire].append(time)
    return [*kept.values()]


def _detours(parities: Iterable[int], start: Sequence[int], wires: Wires) -> Iterator[Slot]:
    """Gather each parity, rotate it and scatter it, with those on different wires side by side."""
    rounds: list[list[Slot]] = []
    busy: dict[int, int] = defaultdict(int)
    for parity in parities:
        members = [start[variable] for variable in set_bits(parity)]
        if wires.graph is None:  # A binomial tree, whose depth is the logarithm of its size.
            tree = {wire: members[rank & rank - 1] for rank, wire in enumerate(members)}
            ranks = sorted(range(1, len(members)), key=lambda rank: rank & -rank)
            there = [Slot((members[rank], tree[members[rank]])) for rank in ranks]
        else:
            tree = wires.graph.tree(members[0], members)
            there = [*map(Slot, gather(members, tree))]
        rotation = Slot(there.pop().wires if wires.pairwise else (members[0],), parity)
        taken = 0
        for wire in tree:
            taken |= busy[wire]
        free = ~taken & taken + 1
        for wire in tree:
            busy[wire] |= free
        rounds += [[] for _ in range(free.bit_length() - len(rounds))]
        rounds[free.bit_length() - 1] += [*there, rotation, *reversed(there)]
    return (slot for slots in rounds for slot in slots)

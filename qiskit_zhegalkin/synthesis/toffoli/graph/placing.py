"""Lay a graph's moves on a coupling graph, by a beam search over the gates in order.

A wire gets its qubit when it is first used, beside its partner, so that carry chains grow along
paths. Only the first half is searched: its mirror image undoes it, and brings every qubit home.
Moving a wire by one qubit costs three CX gates, two onto a qubit at 0, and one straight after a CX
on the same pair.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...gate_list import EIGHTH, Op, inverse, simplify, turn
from .moves import PHASE, Kind, Move, move_ops
from .program import CONSTANTS

_UNTOUCHED, _ZERO = -1, -2
_AHEAD, _DECAY, _HOP = 60, 0.94, 2.6
_SPOTS = 3


class Placed(NamedTuple):
    """Gates on the qubits of a device, and the qubit of each input and output."""

    ops: list[Op]
    homes: list[int]

    @property
    def cost(self) -> int:
        """The number of CX gates."""
        return sum(op.name == "cx" for op in self.ops)


class _Routing(NamedTuple):
    """What was done for one CX gate."""

    earlier: _Routing | None
    arrivals: tuple[tuple[int, int], ...]
    """Wires, and the qubits that they start on."""
    swaps: tuple[tuple[int, int], ...]
    bridge: tuple[int, ...]


@dataclass
class _State:
    cost: int
    qubits: list[int]
    wires: list[int]
    partners: list[int]
    """For each qubit, the other one of its last CX, if a swap could merge with that."""
    spare: int
    routing: _Routing

    def branch(self, routing: _Routing) -> _State:
        return _State(
            self.cost, self.qubits[:], self.wires[:], self.partners[:], self.spare, routing
        )

    def settle(self, wire: int, qubit: int) -> None:
        self.qubits[wire], self.wires[qubit] = qubit, wire
        self.routing = self.routing._replace(arrivals=(*self.routing.arrivals, (wire, qubit)))


def first_half(
    moves: Sequence[Move], num_inputs: int, width: int, num_qubits: int
) -> list[tuple[Op, bool]]:
    """Return the gates up to the last write, with CX as the only two-qubit gate.

    Each comes with whether it writes an output, and so is not undone.
    """
    writes = [move.target == PHASE or num_inputs <= move.target < width for move in moves]
    while writes and not writes[-1]:
        writes.pop()
    ancilla = max([width, *(move.target + 1 for move in moves)])
    gates: list[tuple[Op, bool]] = []
    for move, write in zip(moves, writes, strict=False):
        if move.kind is Kind.EXACT and move.target != PHASE and ancilla < num_qubits:
            # An exact Toffoli gate needs a triangle, which devices do not have.
            product = Move(Kind.SELECT, ancilla, (*move.sums, CONSTANTS[0]))
            gates += ((op, False) for op in move_ops([product]))
            move, ancilla = Move(Kind.ADD, move.target, (frozenset({ancilla}),)), ancilla + 1
        gates += ((op, write) for op in move_ops([move]))
    return [(gate, write) for op, write in gates for gate in _in_cx(op)]


def _in_cx(op: Op) -> list[Op]:
    if op.name == "cz":
        return [Op("h", op.qubits[1:]), Op("cx", op.qubits), Op("h", op.qubits[1:])]
    if op.name != "mcz":
        return [op]
    a, b, c = op.qubits
    ops = [turn("z", qubit, EIGHTH) for qubit in op.qubits]
    for control, target, sign in (
        (a, c, -1),
        (b, c, 1),
        (a, c, -1),
        (b, c, 0),
        (a, b, -1),
        (a, b, 0),
    ):
        ops += [Op("cx", (control, target)), *[turn("z", target, sign * EIGHTH)] * abs(sign)]
    return ops


class Placer:
    """Places one list of gates from :func:`first_half`.

    Args:
        gates: The gates. Wires from ``width`` on are ancillas.
        width: The number of inputs and outputs.
        distances: Between the qubits, which are connected. Those that hold no input or output may
            all be used as ancillas.
        given: Qubits that some inputs and outputs must start on.
    """

    def __init__(
        self,
        gates: Sequence[tuple[Op, bool]],
        width: int,
        distances: NDArray[np.intp],
        given: Mapping[int, int],
    ) -> None:
        self._gates, self._width, self._distances, self._given = gates, width, distances, given
        self._pairs = [
            (op.qubits[0], op.qubits[1], write) for op, write in gates if op.name == "cx"
        ]
        self._rows: list[list[int]] = distances.tolist()
        self._nearest: list[list[int]] = np.argsort(distances, kind="stable").tolist()
        self._neighbours = [np.flatnonzero(row == 1).tolist() for row in distances]
        used = [*given, *(wire for pair in self._pairs for wire in pair[:2]), *range(width)]
        self._order = [*dict.fromkeys([*used, *(op.qubits[0] for op, _ in gates)])]
        self.size = len(self._pairs)

    def search(self, beam_width: int, rng: random.Random) -> Placed:
        """Return the cheapest circuit found. There must be a qubit for each wire."""
        size, blank = len(self._rows), _Routing(None, (), (), ())
        qubits = [-1] * (max(self._order) + 1)
        start = _State(0, qubits, [_UNTOUCHED] * size, [-1] * size, size - self._width, blank)
        for wire, qubit in self._given.items():
            start.settle(wire, qubit)
        beam, known, last = [start], set(self._given), next(iter(self._given), None)
        for index, (control, target, write) in enumerate(self._pairs):
            states = [state.branch(_Routing(state.routing, (), (), ())) for state in beam]
            for wire, other in sorted(
                [(control, target), (target, control)], key=lambda p: p[1] not in known
            ):
                if wire not in known:
                    near = other if other in known else self._anchor(index, known, last)
                    states = [s for state in states for s in self._arrive(state, wire, near, rng)]
                    known.add(wire)
            states = [s for state in states for s in self._join(state, control, target, write, rng)]
            beam, last = self._best(states, index + 1, known, beam_width, rng), target
        best = beam[0].branch(_Routing(beam[0].routing, (), (), ()))
        for wire in self._order:
            best = next(self._arrive(best, wire, last, rng))
            last = wire if last is None else last
        return self._replay(best.routing)

    def _anchor(self, index: int, known: set[int], last: int | None) -> int | None:
        """Return the first wire with a qubit that a gate on two new wires leads to."""
        group = set(self._pairs[index][:2])
        for a, b, _ in self._pairs[index : index + _AHEAD]:
            if a in group or b in group:
                if found := known & {a, b}:
                    return min(found)
                group |= {a, b}
        return last

    def _arrive(
        self, state: _State, wire: int, near: int | None, rng: random.Random
    ) -> Iterator[_State]:
        """Give ``wire`` each of the free qubits nearest to the wire ``near``."""
        if state.qubits[wire] >= 0:
            yield state
            return
        is_ancilla, size = wire >= self._width, len(self._rows)
        free = (_UNTOUCHED,) * (not is_ancilla or state.spare > 0) + (_ZERO,) * is_ancilla
        order = rng.sample(range(size), size) if near is None else self._nearest[state.qubits[near]]
        count = size if near is None else _SPOTS
        for qubit in order:
            if state.wires[qubit] in free:
                new = state.branch(state.routing)
                new.spare -= is_ancilla and new.wires[qubit] == _UNTOUCHED
                new.settle(wire, qubit)
                yield new
                if not (count := count - 1):
                    return

    def _join(
        self, state: _State, control: int, target: int, write: bool, rng: random.Random
    ) -> Iterator[_State]:
        """Apply one CX in each of the ways worth trying. Costs count both halves."""
        path, goal = [state.qubits[control]], state.qubits[target]
        away, times = self._rows[goal], 1 if write else 2
        while path[-1] != goal:
            path.append(
                rng.choice([q for q in self._neighbours[path[-1]] if away[q] < away[path[-1]]])
            )
        hops = len(path) - 2
        for split in sorted({0, hops // 2, (hops + 1) // 2, hops}):
            new = state.branch(state.routing) if hops else state
            for a, b in (*pairwise(path[: split + 1]), *pairwise(path[:split:-1])):
                self._swap(new, a, b)
            a, b = path[split : split + 2]
            new.partners[a], new.partners[b] = (-1, -1) if write else (b, a)
            new.cost += times
            yield new
        if hops:
            for qubit in path:
                self._touch(state, qubit)
                state.partners[qubit] = -1
            clean = all(state.wires[qubit] == _ZERO for qubit in path[1:-1])
            state.cost += times * (2 * hops + 1 if clean else 4 * hops)
            state.routing = state.routing._replace(bridge=tuple(path))
            yield state

    def _touch(self, state: _State, qubit: int) -> None:
        """Settle what a qubit starts with: 0 if an ancilla is left, else a wire still to come."""
        if state.wires[qubit] == _UNTOUCHED and state.spare:
            state.wires[qubit], state.spare = _ZERO, state.spare - 1
        elif state.wires[qubit] == _UNTOUCHED:
            state.settle(
                next(w for w in self._order if w < self._width and state.qubits[w] < 0), qubit
            )

    def _swap(self, state: _State, a: int, b: int) -> None:
        self._touch(state, b)
        wires, partners = state.wires, state.partners
        merges = partners[a] == b and partners[b] == a
        state.cost += 2 if merges else 4 if wires[b] == _ZERO else 6
        wires[a], wires[b] = wires[b], wires[a]
        partners[a] = partners[b] = -1
        for qubit in (a, b):
            if wires[qubit] >= 0:
                state.qubits[wires[qubit]] = qubit
        state.routing = state.routing._replace(swaps=(*state.routing.swaps, (a, b)))

    def _best(
        self, states: list[_State], index: int, known: set[int], count: int, rng: random.Random
    ) -> list[_State]:
        """Keep the states that cost least, with a guess of what the next gates will add."""
        pulls: dict[tuple[int, int, int], float] = {}
        rooms: dict[int, float] = {}
        # A wire still to come will lie some couplers from one that has its qubit.
        stands: dict[int, tuple[int, int]] = {}
        for ahead, (a, b, _) in enumerate(self._pairs[index : index + _AHEAD]):
            here = [(w, 0) if w in known else stands.get(w) for w in (a, b)]
            weight = 2 * _HOP * _DECAY**ahead
            if here[0] and here[1]:
                (first, slack), (second, more) = sorted(here)  # type: ignore[type-var,misc]
                pulls.setdefault((first, second, slack + more + 1), weight)
            elif placed := here[0] or here[1]:
                stands[b if here[0] else a] = placed[0], placed[1] + 1
                rooms.setdefault(placed[0], weight)
        qubits = np.array([state.qubits for state in states])
        scores = np.array([state.cost + rng.random() / 4 for state in states])
        if pulls:
            first, second, slack = np.array(list(pulls)).T
            apart = self._distances[qubits[:, first], qubits[:, second]] - slack
            scores += np.maximum(apart, 0) @ np.array(list(pulls.values()))
        if rooms:
            taken = np.array([state.wires for state in states]) >= 0
            for wire, weight in list(rooms.items())[:4]:
                scores += weight * (self._distances[qubits[:, wire]] + 999 * taken).min(axis=1)
        chosen: dict[bytes, _State] = {}
        for place in np.argsort(scores, kind="stable"):
            chosen.setdefault(qubits[place].tobytes(), states[place])
            if len(chosen) == count:
                break
        return list(chosen.values())

    def _replay(self, last: _Routing) -> Placed:
        routings = [last]
        while (earlier := routings[-1].earlier) is not None:
            routings.append(earlier)
        homes = {wire: qubit for routing in routings for wire, qubit in routing.arrivals}
        wires = {qubit: wire for wire, qubit in homes.items() if wire < self._width}
        qubits = {wire: qubit for qubit, wire in wires.items()}
        routings.pop()
        waiting: dict[int, list[tuple[Op, bool]]] = {wire: [] for wire in self._order}
        done: list[tuple[Op, bool]] = []
        latest: dict[int, Op] = {}

        def arrive(routing: _Routing) -> None:
            for wire, qubit in routing.arrivals:
                if wire >= self._width:
                    wires[qubit], qubits[wire] = wire, qubit

        def release(wire: int) -> None:
            done.extend((op._replace(qubits=(qubits[wire],)), write) for op, write in waiting[wire])
            waiting[wire].clear()

        for op, write in self._gates:
            if op.name != "cx":
                waiting[op.qubits[0]].append((op, write))
                continue
            arrive(routing := routings.pop())
            for a, b in routing.swaps:
                forth, back = Op("cx", (a, b)), Op("cx", (b, a))
                swap = [back, forth, back] if latest.get(a) == back else [forth, back, forth]
                done += (
                    (gate, False)
                    for gate in (swap if b in wires else swap[:2] if swap[0] == forth else swap[1:])
                )
                moved = {b: wires.pop(a), **({a: wires.pop(b)} if b in wires else {})}
                wires.update(moved)
                qubits.update({wire: qubit for qubit, wire in moved.items()})
            for wire in op.qubits:
                release(wire)
            path = routing.bridge or [qubits[wire] for wire in op.qubits]
            ladder = [Op("cx", pair) for pair in pairwise(path)]
            latest.update(dict.fromkeys(path, ladder[0]))
            gates = [*ladder, *ladder[-2::-1]]
            if not wires.keys().isdisjoint(path[1:-1]):
                gates += [*ladder[1:], *ladder[-2:0:-1]]
            done += ((gate, write) for gate in gates)
        arrive(routings.pop())
        for wire in self._order:
            release(wire)
        ops = [op for op, _ in done] + inverse([op for op, write in done if not write])
        return Placed(simplify(ops), [homes[wire] for wire in range(self._width)])

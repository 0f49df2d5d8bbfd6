"""Make any circuit shallower by reordering gates that commute.

On each of its qubits a gate acts about an axis: a control about Z, the target of a CX about X. Two
gates commute if they use the same axis on every qubit that they share. So a qubit's gates fall
into *runs* of one axis, and the invariant is that each qubit keeps its runs in order.

Within that, this is the scheduling of a project. Gates are taken in some order, and each is put in
the earliest layer in which its qubits are free. Doing that again from the other end, in the order
of the last schedule, never adds a layer and often saves some.

Below, the two CX gates from qubit 0 commute, and the one that starts a chain had better go first:

>>> from ..cost import two_qubit_depth
>>> circuit = QuantumCircuit(4)
>>> _ = circuit.cx(0, 1), circuit.cx(0, 2), circuit.cx(2, 3)
>>> two_qubit_depth(circuit), two_qubit_depth(reordered(circuit))
(3, 2)
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from qiskit import QuantumCircuit

from ..cost import two_qubit_cost, unrolled
from ..gate_list import Op

_AXES = {"cx": "zx", "cy": "zy", "cz": "zz"}
_AXES |= dict.fromkeys(("z", "s", "sdg", "t", "tdg", "p", "rz"), "z")
_AXES |= dict.fromkeys(("x", "sx", "sxdg", "rx"), "x") | {"y": "y", "ry": "y"}

_MAX_GATES = 100_000
"""Past this many two-qubit gates, reading and rewriting the circuit alone would take seconds."""
_WORK = 200_000
"""Gates that are scheduled over all passes, in about a quarter of a second."""


class _Pair(NamedTuple):
    """A two-qubit gate: each of its qubits, and the run that it belongs to there."""

    first: int
    first_run: int
    second: int
    second_run: int


def reordered(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return the same unitary in fewer layers of two-qubit gates, or else ``circuit`` itself.

    Gates on three or more qubits are unrolled. A circuit that measures is left as it is.
    """
    if circuit.num_clbits or circuit.num_qubits < 4 or two_qubit_cost(circuit) > _MAX_GATES:
        return circuit  # Three qubits have room for only one two-qubit gate at a time.
    flat = unrolled(circuit)
    gates, numbers = list(flat.data), {qubit: number for number, qubit in enumerate(flat.qubits)}
    ops = [Op(gate.name, tuple([numbers[qubit] for qubit in gate.qubits])) for gate in gates]
    pairs, places, singles = _read(ops, flat.num_qubits)
    layers = _shortest(pairs, flat.num_qubits)
    if max(layers, default=0) >= _depth_as_written(pairs, flat.num_qubits) - 1:
        return circuit
    turns: list[deque[int]] = [deque() for _ in singles]
    for index in sorted(range(len(pairs)), key=layers.__getitem__):
        for qubit, run in (pairs[index][:2], pairs[index][2:]):
            while singles[qubit] and singles[qubit][0][0] <= run:
                turns[qubit].append(singles[qubit].popleft()[1])
            turns[qubit].append(places[index])
    for waiting, rest in zip(turns, singles, strict=True):
        waiting.extend(place for _, place in rest)
    result = flat.copy_empty_like()
    for place in _as_written([op.qubits for op in ops], turns):
        result._append(gates[place])
    return result


def _as_written(qubits: Sequence[tuple[int, ...]], turns: Sequence[deque[int]]) -> Iterator[int]:
    """List the gates in their old order, as far as each qubit's new order of ``turns`` allows.

    Listing them layer by layer would give the same circuit. But it would open a whole layer of
    Toffoli gates at once, and a simulator that follows basis states would hold all their branches.
    """
    done = [False] * len(qubits)
    for wanted in range(len(qubits)):
        stack = [] if done[wanted] else [wanted]
        while stack:
            place = stack[-1]
            ahead = next((turns[q][0] for q in qubits[place] if turns[q][0] != place), None)
            if ahead is not None:
                stack.append(ahead)
                continue
            for qubit in qubits[place]:
                turns[qubit].popleft()
            done[stack.pop()] = True
            yield place


def quick_depth(ops: Iterable[Op], num_qubits: int) -> int:
    """Return a two-qubit depth that :func:`reordered` matches or beats, from one pass."""
    pairs = _read(ops, num_qubits)[0]
    return max(_schedule(pairs, range(len(pairs)), num_qubits), default=-1) + 1


def _read(
    ops: Iterable[Op], num_qubits: int
) -> tuple[list[_Pair], list[int], list[deque[tuple[int, int]]]]:
    """Divide gates into runs.

    Returns:
        The two-qubit gates; their places in ``ops``; and for each qubit its other gates, each as
        the run that it must precede and its place.
    """
    axes, runs, entered = [""] * num_qubits, [0] * num_qubits, [-1] * num_qubits
    pairs, places = [], []
    singles: list[deque[tuple[int, int]]] = [deque() for _ in range(num_qubits)]
    for place, (name, qubits, _) in enumerate(ops):
        for qubit, axis in zip(qubits, _AXES.get(name, "??"), strict=False):
            if axis != axes[qubit] or axis == "?":
                axes[qubit], runs[qubit] = axis, runs[qubit] + 1
        if len(qubits) == 2:
            a, b = qubits
            pairs.append(_Pair(a, runs[a], b, runs[b]))
            places.append(place)
            entered[a], entered[b] = runs[a], runs[b]
        else:  # At an end of its run, it can merge with the gates of the next.
            (a,) = qubits
            singles[a].append((runs[a] + (entered[a] == runs[a]), place))
    return pairs, places, singles


def _depth_as_written(pairs: Sequence[_Pair], num_qubits: int) -> int:
    times = [0] * num_qubits
    for a, _, b, _ in pairs:
        times[a] = times[b] = max(times[a], times[b]) + 1
    return max(times)


def _shortest(pairs: Sequence[_Pair], num_qubits: int) -> list[int]:
    """Return a layer for each gate, from the order as written and from the longest paths first."""
    indices = range(len(pairs))
    paths = _path_lengths(pairs, num_qubits)
    found, rounds = [], _WORK // (4 * len(pairs) + 1)
    for order in (indices, sorted(indices, key=lambda index: -paths[index])):
        layers = _schedule(pairs, order, num_qubits)
        for _ in range(rounds):
            before = max(layers, default=0)
            for _ in ("backwards", "forwards"):
                order = sorted(order, key=layers.__getitem__, reverse=True)
                layers = _schedule(pairs, order, num_qubits)
            if max(layers, default=0) == before:
                break
        found.append(layers)
    return min(found, key=lambda layers: max(layers, default=0))


def _path_lengths(pairs: Sequence[_Pair], num_qubits: int) -> list[int]:
    """Count the layers from each gate to the end, if a run's gates never waited for each other."""
    lengths = [0] * len(pairs)
    current, after, longest = [-1] * num_qubits, [0] * num_qubits, [0] * num_qubits
    for index in reversed(range(len(pairs))):
        a, run_a, b, run_b = pairs[index]
        if current[a] != run_a:
            current[a], after[a] = run_a, longest[a]
        if current[b] != run_b:
            current[b], after[b] = run_b, longest[b]
        length = lengths[index] = max(after[a], after[b]) + 1
        longest[a], longest[b] = max(longest[a], length), max(longest[b], length)
    return lengths


def _schedule(pairs: Sequence[_Pair], order: Sequence[int], num_qubits: int) -> list[int]:
    """Put each gate in turn in the first layer after its qubits' last runs that has room."""
    layers = [0] * len(pairs)
    current, earliest, ends = [-1] * num_qubits, [0] * num_qubits, [0] * num_qubits
    taken: list[set[int]] = [set() for _ in range(num_qubits)]
    for index in order:
        a, run_a, b, run_b = pairs[index]
        if current[a] != run_a:
            current[a], earliest[a] = run_a, ends[a]
        if current[b] != run_b:
            current[b], earliest[b] = run_b, ends[b]
        layer = max(earliest[a], earliest[b])
        while layer in taken[a] or layer in taken[b]:
            layer += 1
        layers[index] = layer
        for qubit in a, b:
            taken[qubit].add(layer)
            if layer >= ends[qubit]:
                ends[qubit] = layer + 1
            while earliest[qubit] in taken[qubit]:
                earliest[qubit] += 1
    return layers

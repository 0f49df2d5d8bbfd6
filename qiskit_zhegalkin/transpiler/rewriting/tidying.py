"""Taking out the one-qubit gates that only hide what a circuit of Toffoli gates does."""

from __future__ import annotations

from collections import defaultdict

from qiskit.circuit import library as gates

from ...algebra.bits import gather
from .steps import CircuitStep
from .terms import SIGN, gate_term

_PAIRS = (gates.SGate, gates.SdgGate), (gates.TGate, gates.TdgGate), (gates.SXGate, gates.SXdgGate)
_INVERSES = {kind: kind for kind in (gates.HGate, gates.XGate, gates.YGate, gates.ZGate)}
_INVERSES |= dict(_PAIRS) | {second: first for first, second in _PAIRS}


def tidy(steps: list[CircuitStep]) -> list[CircuitStep]:
    """Cancel adjacent inverses, and read multi-controlled Z gates between Hadamards as X gates.

    A circuit with no gate on three or more qubits is left as it is.
    """
    if all(len(step.qubits) < 3 for step in steps):
        return steps
    kept: list[CircuitStep | None] = list(steps)
    wires: dict[int, list[int]] = defaultdict(list)
    for position, step in enumerate(steps):
        inverse = _INVERSES.get(getattr(step.operation, "base_class", None))
        if inverse is not None and _cancel(kept, wires[step.qubits[0]], step.qubits[0], inverse):
            kept[position] = None
            continue
        for qubit in step.qubits:
            wires[qubit].append(position)
    return [step for step in kept if step is not None]


def _cancel(kept: list[CircuitStep | None], wire: list[int], qubit: int, inverse: type) -> bool:
    """Remove the last gate of a wire if it is an ``inverse``, looking past Z gates for an H."""
    flips: dict[int, CircuitStep] = {}
    for place in reversed(range(len(wire))):
        step = kept[wire[place]]
        assert step is not None
        if getattr(step.operation, "base_class", None) is inverse:
            kept[wire.pop(place)] = None
            for position in flips:
                kept[position] = flips[position]
            return True
        if inverse is not gates.HGate or (flip := _as_flip(step, qubit)) is None:
            break
        flips[wire[place]] = flip
    return False


def _as_flip(step: CircuitStep, target: int) -> CircuitStep | None:
    """Return the X gate that a multi-controlled Z is between Hadamards on ``target``."""
    term = gate_term(step.operation, step.qubits) if len(step.qubits) > 2 else None
    if term is None or term.targets != SIGN or not term.cube.value >> target & 1:
        return None
    controls = [qubit for qubit in step.qubits if qubit != target]
    state = gather(term.cube.value, controls)
    gate = gates.XGate().control(len(controls), ctrl_state=state, annotated=False)
    return CircuitStep(gate, (*controls, target))

"""Cut a circuit into rounds, each of which ends in one *layer*: a run of diagonal gates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from typing import NamedTuple

from qiskit.circuit import ControlFlowOp, Store
from qiskit.circuit.library import RZGate
from qiskit.dagcircuit import DAGCircuit

from ...algebra.bits import set_bits
from .diagonals import Angles, add_angles, read_diagonals
from .steps import CircuitStep, OurGate, dag_steps

_MIN_PARITIES = 3
"""With fewer parities of several qubits in every layer, there is nothing for a network to share."""
_MAX_DIFFERENT = 24
"""More different layers than this are no variational circuit's, and would each get little work."""
_MIXER_GATES = ("barrier", "PauliEvolution", "rxx", "ryy", "xx_plus_yy", "swap")
"""Gates on several qubits in which the passes for oracles find nothing."""
_CLASSICAL = -1
"""One wire that stands for all classical data, so that whatever touches it keeps its order."""


class Layer(NamedTuple):
    """A diagonal whose variables are the qubits that it acts on, numbered from 0."""

    angles: Angles
    uniform: frozenset[int]
    """The variables that are known to be in |+⟩ before it."""

    @property
    def parities(self) -> tuple[int, ...]:
        """What decides its CX gates. Layers with the same parities share a search."""
        return tuple(sorted(self.angles))

    @property
    def size(self) -> int:
        """The number of its parities of several variables."""
        return sum(parity.bit_count() > 1 for parity in self.angles)


@dataclass
class Round:
    """Gates of any kind, and then one run of diagonal gates, on the circuit's own qubits."""

    steps: list[CircuitStep] = field(default_factory=list)
    angles: Angles = field(default_factory=dict)

    @property
    def is_plain(self) -> bool:
        """Whether its gates are such as mixers are made of, with nothing of an oracle's."""
        return all(
            operation.name in _MIXER_GATES
            or (len(qubits) < 2 and not isinstance(operation, OurGate))
            for operation, qubits, _ in self.steps
        )


def find_rounds(dag: DAGCircuit, keep: Collection[str]) -> list[Round]:
    """Cut a circuit into rounds, or return none if it has no layers worth rebuilding.

    Each gate joins the earliest round that it can. Diagonal gates commute, so they wait only for
    gates of other kinds. One on a single qubit costs nothing, and goes with the qubit's next gate.
    """
    rounds: dict[int, Round] = defaultdict(Round)
    # For each wire, the round of its last gate that is not diagonal, and the first for its next.
    last: dict[int, int] = defaultdict(int)
    free: dict[int, int] = defaultdict(int)
    waiting: dict[int, list[CircuitStep]] = defaultdict(list)
    for item in read_diagonals(dag_steps(dag), keep):
        if isinstance(item, CircuitStep):
            is_classical = item.clbits or isinstance(item.operation, ControlFlowOp | Store)
            wires = (*item.qubits, _CLASSICAL) if is_classical else item.qubits
            number = max((free[wire] for wire in wires), default=0)
            for wire in wires:
                rounds[number].steps += waiting.pop(wire, ())
                last[wire] = free[wire] = number
            rounds[number].steps.append(item)
        elif any(parity & parity - 1 for parity in item.angles):
            wires = (*set_bits(reduce(or_, item.angles)),)
            number = max(last[wire] for wire in wires)
            add_angles(rounds[number].angles, item.angles.items())
            free.update((wire, max(free[wire], number + 1)) for wire in wires)
        else:
            add_angles(rounds[0].angles, [(0, item.angles.get(0, 0.0))])
            for parity in filter(None, item.angles):
                qubit = parity.bit_length() - 1
                waiting[qubit].append(CircuitStep(RZGate(item.angles[parity]), (qubit,)))
    found = [rounds[number] for number in range(max(rounds, default=0) + 1)]
    found.append(Round([step for steps in waiting.values() for step in steps]))
    different = {frozenset(p for p in each.angles if p & p - 1) for each in found} - {frozenset()}
    is_worthwhile = max(map(len, different), default=0) >= _MIN_PARITIES
    return found if is_worthwhile and len(different) <= _MAX_DIFFERENT else []

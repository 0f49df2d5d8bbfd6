"""A light list of gates, for the many circuits that are built only to be compared.

Every engine writes these. ``lowering.py`` turns the list that wins into a Qiskit circuit.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

EIGHTH = math.pi / 4
"""The angle of a T gate."""

_TURNS = {"x": "rx", "y": "ry", "z": "p"}
_DIAGONAL = ("z", "p", "rz", "cz", "mcz")
_CONTROLLED = ("cx", "cy", "cz")
_WINDOW = 12
"""How many CX gates on one target are passed in the search for a partner."""


class Op(NamedTuple):
    """A gate that negating ``angle``, in radians, inverts. Its target is its last qubit.

    Besides Qiskit's names there are ``mcz``, and ``borrow``, which keeps an idle qubit in the
    circuit for an ``mcz`` to use. Turns about X and Y must come in opposite pairs, which leaves
    the lowering free to change their global phase.
    """

    name: str
    qubits: tuple[int, ...]
    angle: float = 0.0


def turn(axis: str, qubit: int, angle: float) -> Op:
    """Rotate about an axis; about Z this is the phase gate."""
    return Op(_TURNS[axis], (qubit,), angle)


def eighths(angle: Any) -> int | None:
    """Return how many T gates' worth an angle is, or None if that is no whole number or unbound."""
    if getattr(angle, "parameters", None):
        return None
    count = float(angle) / EIGHTH
    return round(count) if abs(count - round(count)) < 1e-9 else None


def third_axis(first: str, second: str) -> str:
    """Return the axis at right angles to two others."""
    return "xyz".replace(first, "").replace(second, "")


def inverse(ops: Sequence[Op]) -> list[Op]:
    """Return the gates that undo ``ops``."""
    return [Op(op.name, op.qubits, -op.angle) if op.angle else op for op in reversed(ops)]


def simplify(ops: Iterable[Op], *, fuse_paulis: bool = True) -> list[Op]:
    """Cancel and merge gates that meet on their target, with their controls unchanged between.

    CX gates on one target commute, so two of them meet across others. With ``fuse_paulis``, two
    different controlled Pauli gates on one pair become the third, which may be a CY.

    >>> first, second = Op("cx", (0, 2)), Op("cx", (1, 2))
    >>> simplify([first, second, first]) == [second]
    True
    """
    kept: list[Op | None] = []
    touches: dict[int, list[int]] = defaultdict(list)
    changes: dict[int, list[int]] = defaultdict(list)

    def latest(places: list[int]) -> int:
        while places and kept[places[-1]] is None:
            places.pop()
        return places[-1] if places else -1

    def partner(op: Op) -> int:
        """Return the place of the last gate on the target, or of an equal CX behind others."""
        places = touches[op.qubits[-1]]
        last = latest(places)
        for place in places[: -_WINDOW - 1 : -1] if op.name == "cx" else ():
            if (other := kept[place]) == op:
                return place
            if other and (other.name != "cx" or other.qubits[1] != op.qubits[1]):
                break
        return last

    pending = list(ops)[::-1]
    while pending:
        op = pending.pop()
        *controls, target = op.qubits
        place = partner(op)
        last = kept[place] if place >= 0 else None
        if last and last.qubits == op.qubits and all(latest(changes[q]) < place for q in controls):
            merged = _product(last, op) if fuse_paulis or last.name == op.name else None
            if merged is not None:
                kept[place] = None
                pending += merged
                continue
        for qubit in op.qubits:
            touches[qubit].append(len(kept))
        if op.name not in _DIAGONAL:
            changes[target].append(len(kept))
        kept.append(op)
    return [op for op in kept if op]


def _product(first: Op, second: Op) -> list[Op] | None:
    """Return commuting gates that do the work of two on the same qubits, if that is cheaper."""
    if first.name == second.name != "borrow":
        angle = first.angle + second.angle
        return [first._replace(angle=angle)] if angle else []
    if first.name in _CONTROLLED and second.name in _CONTROLLED:
        a, b = first.name[1], second.name[1]
        phase = 2 * EIGHTH if b + a in "xyzx" else -2 * EIGHTH
        return [turn("z", first.qubits[0], phase), Op("c" + third_axis(a, b), first.qubits)]
    return None

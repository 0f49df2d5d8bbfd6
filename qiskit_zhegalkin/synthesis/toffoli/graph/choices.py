"""Choose the CX gates ahead of one AND, its form and its target, with an eye on later steps.

Wires are numbered locally, and sets of them are bit masks. The *column* of a wire is the set of
later sums that read it. An AND of u and v may use any two of u, v and u + v: one is the *selector*,
which is read twice, and the other the *data*. Adding the selector or any wires of the data to the
product is free.
"""

from __future__ import annotations

import enum
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

from ....algebra.bits import mask_of, set_bits

_WIDTH = 5
"""Of the beam. Factors of three wires seldom have more good ways to be gathered."""
_FLUSH = 0.02
"""Breaks ties against writing a part of an output early."""


class Destination(enum.Enum):
    """What becomes of the product."""

    KEPT = enum.auto()  # on an ancilla, or added to a wire
    MEASURED = enum.auto()  # on an ancilla, to be undone by measurement
    LOOSE = enum.auto()  # added to an output, with a relative phase
    EXACT = enum.auto()  # added to an output
    SIGN = enum.auto()


class Situation(NamedTuple):
    """The AND (u + a)(v + b), and the later sums.

    Attributes:
        factors: The wires of u and of v.
        constants: a and b.
        columns: For each wire.
        readers: The column of the product.
        outputs: The sums that are outputs. They are written once, where other gates are paid twice.
        destination: What becomes of the product.
        elsewhere: The price of the best target outside these wires.
    """

    factors: tuple[int, int]
    constants: tuple[int, int]
    columns: tuple[int, ...]
    readers: int
    outputs: int
    destination: Destination
    elsewhere: float


class Choice(NamedTuple):
    """After ``gates``, the AND is selector·(data + negated) + low + rest, and the constant a·b."""

    price: float
    gates: tuple[tuple[int, int], ...]
    selector: int
    data: int
    negated: int
    low: int
    rest: int
    target: int | None


class _State(NamedTuple):
    price: float
    gates: tuple[tuple[int, int], ...]
    u: int
    v: int
    columns: tuple[int, ...]


def price_of_change(longer: int, longer_outputs: int = 0) -> float:
    """Price sums that grow by ``longer`` symbols in all. One CX would take it back, or bring it."""
    return math.copysign(0.86 + 0.04 * min(abs(longer), 5), longer) * bool(longer) + (
        longer_outputs / 2
    )


def price_of_landing(column: int, readers: int, outputs: int) -> float:
    """Price adding the product to a wire. That needs the two to be read only together."""
    if (column ^ readers) & ~outputs:
        return math.inf
    return _price(column, readers, outputs)


def _price(column: int, toggled: int, outputs: int) -> float:
    written = (toggled & outputs).bit_count() - 2 * (toggled & column & outputs).bit_count()
    longer = toggled.bit_count() - 2 * (toggled & column).bit_count()
    return price_of_change(longer - written, written)


@lru_cache(maxsize=1 << 14)
def choose(situation: Situation) -> Choice:
    """Search the CX gates that shorten the factors. The price is infinite if no target will do."""
    beam = [_State(0, (), *situation.factors, situation.columns)]
    best = _finish(beam[0], situation)
    while beam:
        following = {new[2:]: new for state in beam for new in _moves(state, situation.outputs)}
        beam = sorted(following.values(), key=lambda s: s.price + _length(s.u, s.v))[:_WIDTH]
        best = min([best, *(_finish(state, situation) for state in beam)], key=lambda c: c.price)
    return best


def _length(u: int, v: int) -> int:
    a, b, c = u.bit_count(), v.bit_count(), (u ^ v).bit_count()
    return a + b + c - max(a, b, c)


def _moves(state: _State, outputs: int) -> Iterator[_State]:
    price, gates, u, v, columns = state
    length = _length(u, v)
    for control, target in permutations(set_bits(u | v), 2):
        new_u, new_v = u ^ (u >> target & 1) << control, v ^ (v >> target & 1) << control
        if _length(new_u, new_v) < length:
            # An output that would grow is written first.
            moved = columns[target] & (columns[control] | ~outputs)
            step = (
                1 + _price(columns[control], moved, outputs) + _FLUSH * (moved != columns[target])
            )
            changed = list(columns)
            changed[control], changed[target] = columns[control] ^ moved, moved
            yield _State(price + step, (*gates, (control, target)), new_u, new_v, tuple(changed))


def _finish(state: _State, situation: Situation) -> Choice:
    price, gates, u, v, columns = state
    _, (a, b), _, readers, outputs, destination, elsewhere = situation
    extra = [_price(column, readers, outputs) for column in columns]
    place, target = elsewhere, None
    for wire, column in enumerate(columns if destination is Destination.KEPT else ()):
        if (
            not (u | v) >> wire & 1
            and (landing := price_of_landing(column, readers, outputs)) < place
        ):
            place, target = landing, wire
    best = Choice(math.inf, (), u, v, 0, 0, 0, None)
    linear = b * u ^ a * v
    for first, second, offset in ((u, v, 0), (u, u ^ v, u), (v, u ^ v, v)):
        selector, data = sorted((first, second), key=int.bit_count)
        cost = price + place + _gate_price(selector, data, destination)
        for negated in (0, 1):
            rest = linear ^ offset ^ selector * negated
            if destination in (Destination.KEPT, Destination.LOOSE):
                lows = [mask_of(w for w in set_bits(data) if (extra[w] < 0) != rest >> w & 1)]
            else:
                lows = [0, data]
            for low in lows:
                total = cost + sum(extra[wire] for wire in set_bits(rest ^ low))
                if total < best.price:
                    best = Choice(total, gates, selector, data, negated, low, rest ^ low, target)
    return best


def _gate_price(selector: int, data: int, destination: Destination) -> float:
    """Count two-qubit gates, by halves where they are not undone."""
    s, d, both = selector.bit_count(), data.bit_count(), (selector & data).bit_count()
    if destination is Destination.SIGN:
        return (s * d - both * both) / 2
    if destination is Destination.EXACT:
        return 3 if s == d == 1 else math.inf
    if destination is Destination.MEASURED:
        return (2 * s + d + s * d) / 2
    return (2 * s + d) / (2 if destination is Destination.LOOSE else 1)

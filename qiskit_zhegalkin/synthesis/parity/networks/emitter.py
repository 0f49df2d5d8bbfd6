"""Replay the moves that a search found, and put each rotation where its parity appears.

Here each Toffoli gate's product is one more variable, so that a parity means the same at any time.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

from ....algebra.bits import combine
from ....algebra.walsh import walsh_coefficients
from ...gate_list import Op, inverse, simplify
from ..decoding import Decoder, NoMatchError, exchange
from ..network import Network, z_rotation
from ..plan import Terms, Toffoli, add_terms, dot, fold_paulis, is_clifford, is_pauli
from .stages import Moves, StalledError
from .wiring import Wiring

_WALK_ANGLES = (
    walsh_coefficients([[0, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 1, 1, 1]]) / -2
).tolist()
"""For g = uv, uv + u, uv + v and uv + u + v."""
_DECODING_TRIES = 8
"""Orders in which the pairs are offered to the decoder, whose answer depends on the order."""
_MAX_DECODED_PAIRS = 4000
"""Pairs of wires that are offered. More slow the decoder, and seldom save a CZ gate."""


def emit(found: Moves, wiring: Wiring, placement: Sequence[int], clean: int = 0) -> Network:
    """Return the gates of the moves ``found``, with variable j starting on wire ``placement[j]``.

    The variables in the bit set ``clean`` are known to be 0. Raises :class:`StalledError` if the
    moves leave no room for the Clifford rotations.
    """
    contents = [0] * wiring.size
    for variable, wire in enumerate(placement):
        contents[wire] = 1 << variable
    timeline = _Timeline(wiring, contents, clean)
    timeline.play(found)
    phase = timeline.place_rotations()
    operations = [operation for slot in timeline.slots for operation in slot]
    end = [timeline.contents.index(1 << variable) for variable in range(len(placement))]
    return Network(list(placement), end, simplify(operations, fuse_paulis=False), phase)


class _Timeline:
    def __init__(self, wiring: Wiring, contents: Sequence[int], clean: int) -> None:
        self.wiring, self.clean = wiring, clean
        self.contents = list(contents)
        self.values = [1 << variable for variable in range(wiring.size)]
        """What each of the plan's variables holds now."""
        self.product = 1 << wiring.size
        self.terms: Terms = {}
        self.slots: list[list[Op]] = [[]]
        """The gates in order, in groups, so that rotations can be added at any time."""
        self.held: dict[int, tuple[int, int]] = {}
        """For each parity that a wire has held, a slot and that wire."""
        self.paired: dict[int, tuple[int, int, int]] = {}
        """For each sum of two coupled wires, a slot and those wires."""
        self.walk: Terms = {}
        self.turned = 1 << wiring.size
        """Stands for a Toffoli gate's target between its two Hadamard gates."""
        for wire in range(wiring.size):
            self._look(wire, [])

    def play(self, found: Moves) -> None:
        """Record the gates of the moves ``found``, and the rotations that it owes."""
        chain, stages = found.chain, iter(found.stages)
        contents, values = list(self.contents), self.values
        mirrored: list[Op] = []
        for level in range(len(chain.toffolis) + 1):
            due = [r for r in chain.rotations + chain.unrouted if r.first == level]
            add_terms(self.terms, ((self._value(r.parity) & ~self.clean, r.angle) for r in due))
            if level < len(chain.toffolis):
                for side in found.sides[level]:
                    self.play(side)
                self._move(next(stages), mirrored)
                self._toffoli(chain.toffolis[level], found.negations[level], next(stages), mirrored)
        self._move(next(stages), [])
        if mirrored:
            self.slots += [inverse(mirrored), []]
            self.contents, self.values = contents, values

    def place_rotations(self) -> float:
        """Add the rotations to the slots, and return the global phase."""
        terms = {
            parity: angle
            for parity, angle in self.terms.items()
            if parity in self.held or not parity or not is_clifford(angle)
        }
        rest = fold_paulis({p: angle for p, angle in self.terms.items() if p not in terms})
        if wanted := [p for p, angle in rest.items() if p and not is_pauli(angle)]:
            rest = fold_paulis(self._decode(rest, wanted))
        if flips := [p for p, angle in rest.items() if p and is_pauli(angle) and angle % 1]:
            rest = exchange(rest, flips, Decoder(1, self.held).solve(flips), 1)
        add_terms(terms, rest.items())
        phase = terms.pop(0, 0.0)
        for parity, angle in terms.items():
            if abs(angle - round(angle)) < 1e-9:
                phase += angle
            elif parity in self.held:
                slot, wire = self.held[parity]
                self.slots[slot].append(z_rotation(wire, angle))
            elif not is_clifford(angle):
                slot, a, b = self.paired[parity]
                self.slots[slot] += [Op("cx", (b, a)), z_rotation(a, angle), Op("cx", (b, a))]
            else:
                slot, a, b = self.paired[parity]
                self.slots[slot] += [Op("cz", (a, b)), z_rotation(a, angle), z_rotation(b, angle)]
                phase -= angle
        return phase

    def _decode(self, terms: Terms, wanted: Sequence[int]) -> Terms:
        """Move Clifford rotations onto parities that wires hold, and as few CZ gates as it can."""
        decoder = Decoder(2, self.held)
        pairs = [p for p in self.paired if p not in self.held][:_MAX_DECODED_PAIRS]
        try:
            best = decoder.solve(wanted, [p for p in wanted if p in self.paired] + pairs)
        except NoMatchError:
            raise StalledError from None
        rng = random.Random(0)
        for attempt in range(_DECODING_TRIES):
            costly = [p for p in best if p not in self.held]
            if len(costly) < 2:
                break
            kept = rng.sample(costly, len(costly) // 2) if attempt else []
            # The last match comes at the end, since it may use pairs beyond those listed.
            trial = decoder.solve(wanted, kept + pairs + costly)
            if sum(p not in self.held for p in trial) <= len(costly):
                best = trial
            rng.shuffle(pairs)
        return exchange(terms, wanted, best, 2)

    def _value(self, parity: int) -> int:
        return combine(self.values, parity)

    def _do(self, operation: Op, mirrored: list[Op]) -> None:
        self.slots += [[operation], []]
        mirrored.append(operation)

    def _move(self, moves: Sequence[int], mirrored: list[Op]) -> None:
        for move in moves:
            control, target = int(self.wiring.controls[move]), int(self.wiring.targets[move])
            self._do(Op("cx", (control, target)), mirrored)
            # A rotation beside a control takes no pulse, and between two targets it takes two.
            if (parity := self.contents[control] & ~self.clean) in self.held:
                self.held[parity] = len(self.slots) - 1, control
            self.contents[target] ^= self.contents[control]
            self._look(target, mirrored)

    def _look(self, wire: int, mirrored: list[Op]) -> None:
        value = self.contents[wire]
        if value in self.walk:
            self._do(z_rotation(wire, self.walk.pop(value)), mirrored)
        slot = len(self.slots) - 1
        if value & ~self.clean and not value & self.turned:
            self.held.setdefault(value & ~self.clean, (slot, wire))
        for other in self.wiring.neighbours[wire]:
            total = (value ^ self.contents[other]) & ~self.clean
            if total and not total & self.turned:
                self.paired.setdefault(total, (slot, wire, other))

    def _toffoli(
        self, toffoli: Toffoli, negation: int, moves: Sequence[int], mirrored: list[Op]
    ) -> None:
        """Apply Rx(π·g) to the flipped wire, as four rotations between Hadamard gates."""
        offsets, turned = [self._value(offset) for offset in toffoli.offsets], self.turned
        (wire,) = (w for w, value in enumerate(self.contents) if dot(value, toffoli.flip))
        held, self.contents[wire] = self.contents[wire], turned
        self.walk = dict(
            zip((turned ^ offset for offset in offsets), _WALK_ANGLES[negation], strict=True)
        )
        self._do(Op("h", (wire,)), mirrored)
        self._look(wire, mirrored)
        self._move(moves, mirrored)
        (wire,) = (w for w, value in enumerate(self.contents) if value & turned)
        self._do(Op("h", (wire,)), mirrored)
        self.product = product = self.product << 1
        self.values = [x ^ product * (toffoli.flip >> j & 1) for j, x in enumerate(self.values)]
        self.contents[wire] = held ^ product ^ offsets[negation]
        self._look(wire, mirrored)

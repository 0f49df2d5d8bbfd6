"""The spare wires of one pebbling, and the rules by which the mapper spends them."""

from __future__ import annotations

from dataclasses import dataclass, field


class OutOfAncillasError(Exception):
    """The steps need more ancillas than there are."""


@dataclass
class Ancillas:
    """The spare wires, and how to spend them.

    Attributes:
        free: Wires at 0. The last is taken first.
        outputs: The oracle's own targets, which must get no relative phase.
        price: What an ancilla is worth, in CX gates.
        extra: None, unless ANDs are undone by measurement. Then, how many of those that could be
            added to a wire in use may take an ancilla instead.
        loss: Unless 0, ANDs are undone early once no wire is free, at this price of :class:`Facts`.
        copies: How many sums may take an ancilla, where all their wires are still wanted.
        doubtful: Wires that may be 0 only on the inputs that still matter.
        blank: Outputs known to be at 0.
    """

    free: list[int]
    outputs: frozenset[int]
    price: float = 0.05
    extra: float | None = None
    loss: int = 0
    copies: int = 0
    doubtful: set[int] = field(default_factory=set)
    blank: set[int] = field(default_factory=set)

    def take(self) -> int:
        """Return a wire at 0."""
        if not self.free:
            raise OutOfAncillasError
        return self.free.pop()

    def can_measure(self) -> bool:
        """Tell whether an AND on the next free wire could be undone by measurement."""
        return self.extra is not None and bool(self.free) and self.free[-1] not in self.doubtful

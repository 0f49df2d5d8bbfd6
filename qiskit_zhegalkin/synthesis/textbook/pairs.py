"""Add two terms of a look-up to an output with one AND, by Winograd's trick for inner products.

For a product P of high inputs, one more high input x, and functions F and G of the low inputs,

    P·F + P·x·G = (P + G + 1)·(P·x + F) + (G + 1)·F.

The last product is a function of the low inputs alone, so it is a parity of the wires that hold
their products. Those of all the pairs are added up beforehand, and read once for each output. That
halves the ANDs, but each must be undone by measurement to cost only four T gates.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...algebra.transform import transform_column
from ..toffoli.graph.moves import Kind, Move, only, wires_of
from ..toffoli.graph.program import CONSTANTS, Sum
from .parities import Read
from .walk import Walk, expand


class Pairs:
    """Walks the high products P, and adds the pair of terms that each has for each output.

    Args:
        low: The number of low inputs.
        partner: The wire of x.
        outputs: The wires to add to.
        scratch: Two clean ancillas, for P·x and for the AND.
    """

    def __init__(
        self, low: int, partner: int, outputs: Sequence[int], scratch: Sequence[int]
    ) -> None:
        self._low, self._partner, self._outputs = low, partner, outputs
        self._second, self._result = scratch
        self._polynomial = partial(transform_column, num_inputs=low)
        self._remainders = [0] * len(outputs)

    def over(
        self, values: NDArray[np.uint8], selectors: Sequence[int], ancillas: Sequence[int]
    ) -> list[Move | Read]:
        """Add the table ``values[high, low, output]``. Its lowest high input is x."""
        packed = np.packbits(values.swapaxes(1, 2).reshape(-1), bitorder="little")
        table, row_bits = int.from_bytes(packed.tobytes(), "little"), 2 * values[0].size
        items = Walk(ancillas, self._visit, measure=True).over(expand(table, selectors, row_bits))
        parities = map(self._polynomial, self._remainders)
        return [*items, *map(Read, parities, self._outputs)]

    def _visit(self, product: Sum, row: int) -> Iterator[Move | Read]:
        size, partner = 1 << self._low, only(self._partner)
        ones, is_root = (1 << size) - 1, product == CONSTANTS[1]
        compute = Move(Kind.FRESH, self._second, (product, partner))
        # At the root P is 1: F is read with the remainders, and a clean wire gathers G.
        wires = [self._second, self._partner] if is_root else [*wires_of(product), self._second]
        multiply = Move(Kind.FRESH, self._result, tuple(map(only, wires)))
        added = [0, 0]
        yield from () if is_root else (compute,)
        for index, output in enumerate(self._outputs):
            f = row >> size * index & ones
            g = f ^ row >> size * (index + len(self._outputs)) & ones
            self._remainders[index] ^= f if is_root else f & ~g
            if g or (f and not is_root):
                wanted = [g, 0] if is_root else [g ^ ones, f]
                yield from self._change(wires, added, wanted)
                yield from (multiply, Move(Kind.ADD, output, (only(self._result),)))
                yield multiply.inverse()
                added = wanted
        yield from self._change(wires, added, [0, 0])
        yield from () if is_root else (compute.inverse(),)

    def _change(self, wires: list[int], old: list[int], new: list[int]) -> list[Read]:
        """Replace the functions of the low inputs that are added to the two factors."""
        changes = zip(wires, old, new, strict=True)
        return [Read(self._polynomial(a ^ b), wire) for wire, a, b in changes if a != b]

"""Find controlled swaps that bring the selected wires to fixed places: a barrel shifter in place.

``bits[s, i, k]`` says that reader i takes place k where the selectors have the value s. Each
selector in turn gets a *layer*: the permutation of places that makes what is read with that
selector set look like what is read without it. For a rotation the layers are the rotations by 1, 2,
4 and so on, and afterwards nothing depends on the selectors. For a shift, only whether a place is
read at all still does.

Nothing rests on the layers being well chosen, since what they leave over is returned and is exact.
Here the one reader takes place 1 or place 2:

>>> bits = np.array([[[0, 1, 0]], [[0, 0, 1]]], np.uint8)
>>> layers, rest = swap_network(bits)
>>> layers, rest.tolist()
([SwapLayer(selector=0, value=1, swaps=[(1, 2)])], [[[0, 1, 0]], [[0, 1, 0]]])
"""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_NONE = 0
"""Place 0 is the constant 1, which no swap moves, so it can stand for no single place."""


class SwapLayer(NamedTuple):
    """Swap these pairs of places, in order, where a selector has this value."""

    selector: int
    value: int
    swaps: list[tuple[int, int]]


def swap_network(bits: NDArray[np.uint8]) -> tuple[list[SwapLayer], NDArray[np.uint8]]:
    """Return the layers in the order in which to apply them, and what is read after them."""
    is_single = bits[:, :, 1:].sum(axis=2) == 1
    sources = np.where(is_single, bits.shape[2] - 1 - bits[:, :, ::-1].argmax(axis=2), _NONE)
    # Start from the value that reads most, which for a shift is the shift by 0.
    base = int(is_single.sum(axis=1).argmax())
    seen, layers = np.array([base]), list[SwapLayer]()
    left = list(range(len(bits).bit_length() - 1))
    while left:
        options = {j: _moved_places(sources[seen], sources[seen ^ 1 << j]) for j in left}
        selector = min(left, key=lambda j: (options[j][1], len(options[j][0])))
        layers.insert(
            0, SwapLayer(selector, ~base >> selector & 1, _as_swaps(options[selector][0]))
        )
        seen = np.concatenate([seen, seen ^ 1 << selector])
        left.remove(selector)
    rest = bits.copy()
    for selector, value, swaps in layers:
        order = list(range(bits.shape[2]))
        for a, b in swaps:
            order[a], order[b] = order[b], order[a]
        active = np.arange(len(bits)) >> selector & 1 == value
        rest[active] = rest[active][:, :, order]
    return [layer for layer in layers if layer.swaps], rest


def _moved_places(before: NDArray, after: NDArray) -> tuple[dict[int, int], int]:
    """Tell which place each must be filled from, and count the pairs dropped for clashing."""
    pairs = set(zip(before.ravel().tolist(), after.ravel().tolist(), strict=True))
    pairs = {pair for pair in pairs if _NONE not in pair}
    targets, sources = (Counter(pair[side] for pair in pairs) for side in (0, 1))
    kept = [(a, b) for a, b in sorted(pairs) if targets[a] == sources[b] == 1]
    return {a: b for a, b in kept if a != b}, len(pairs) - len(kept)


def _as_swaps(source_of: dict[int, int]) -> list[tuple[int, int]]:
    """Follow each chain or cycle of places. Swapping neighbours along it moves each one back."""
    swaps: list[tuple[int, int]] = []
    remaining, is_source = dict(source_of), set(source_of.values())
    for start in sorted(source_of, key=is_source.__contains__):
        chain = [start]
        while chain[-1] in remaining and (source := remaining.pop(chain[-1])) != start:
            chain.append(source)
        swaps += pairwise(chain)
    return swaps

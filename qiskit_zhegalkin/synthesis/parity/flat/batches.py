"""Cut a wide phase polynomial into batches of few variables, each within the descent's reach."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ....algebra.bits import set_bits


def batches(parities: Sequence[int], size: int) -> Iterator[tuple[list[int], list[int]]]:
    """Yield up to ``size`` variables and the parities among them, until each parity has had a turn.

    A batch grows by the variable that does most to complete parities. Parities of more than
    ``size`` variables are left out.

    >>> list(batches([0b0011, 0b1100, 0b0110], 3))
    [([0, 1, 2], [3, 6]), ([2, 3], [12])]
    """
    left = dict.fromkeys(parity for parity in parities if parity.bit_count() <= size)
    holding: dict[int, list[int]] = defaultdict(list)
    for parity in left:
        for variable in set_bits(parity):
            holding[variable].append(parity)
    while left:
        seed, chosen, taken = [*set_bits(next(iter(left)))], 0, []
        pulls: dict[int, float] = defaultdict(float)
        while chosen.bit_count() < size and (seed or pulls):
            variable = seed.pop() if seed else max(pulls, key=pulls.__getitem__)
            chosen |= 1 << variable
            pulls.pop(variable, None)
            for parity in filter(left.__contains__, holding[variable]):
                missing = [*set_bits(parity & ~chosen)]
                for other in missing:
                    pulls[other] += 1 / len(missing) ** 2
                if not missing:
                    del left[parity]
                    taken.append(parity)
        yield [*set_bits(chosen)], taken

"""Functions of the kinds that people build oracles for, with inputs shuffled and negated."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """One oracle to build."""

    name: str
    num_inputs: int
    num_outputs: int
    table: list[int]
    phase: bool = False


Recipe = tuple[str, int, int, Callable[[int], int]]


def _halves(bits: int, combine: Callable[[int, int], int]) -> Callable[[int], int]:
    return lambda x: int(combine(x & (1 << bits) - 1, x >> bits))


def _inverse_in_field(bits: int, modulus: int) -> Callable[[int], int]:
    """The core of many S-boxes: x → 1/x in GF(2^bits), with 0 → 0."""
    powers = [1]
    for _ in range((1 << bits) - 2):
        doubled = powers[-1] << 1
        powers.append(min(doubled, doubled ^ modulus))
    return lambda x: powers[-powers.index(x)] if x else 0


def _satisfiable(n: int, clauses: int, rng: random.Random) -> Callable[[int], int]:
    """Random 3-SAT, keeping only clauses that one hidden assignment satisfies."""
    hidden, forbidden = rng.getrandbits(n), []
    while len(forbidden) < clauses:
        mask = sum(1 << j for j in rng.sample(range(n), 3))
        if (value := rng.getrandbits(n) & mask) != hidden & mask:
            forbidden.append((mask, value))
    return lambda x: int(all(x & mask != value for mask, value in forbidden))


def _marked(n: int, count: int, rng: random.Random) -> Callable[[int], int]:
    states = rng.sample(range(1 << n), count)
    return lambda x: int(x in states)


def _recipes(rng: random.Random) -> Iterator[Recipe]:
    yield "count4", 4, 3, int.bit_count
    yield "count6", 6, 3, int.bit_count
    yield "count8", 8, 4, int.bit_count
    yield "majority5", 5, 1, lambda x: int(x.bit_count() > 2)
    yield "at_least_3_of_8", 8, 1, lambda x: int(x.bit_count() > 2)
    yield "exactly_2_of_6", 6, 1, lambda x: int(x.bit_count() == 2)
    yield "less3", 6, 1, _halves(3, int.__lt__)
    yield "at_most5", 10, 1, _halves(5, int.__le__)
    yield "equal4", 8, 1, _halves(4, int.__eq__)
    yield "add2", 4, 3, _halves(2, int.__add__)
    yield "add4", 8, 5, _halves(4, int.__add__)
    yield "subtract3", 6, 3, _halves(3, lambda a, b: (a - b) % 8)
    yield "multiply2", 4, 4, _halves(2, int.__mul__)
    yield "multiply3", 6, 6, _halves(3, int.__mul__)
    yield "select_1_of_2", 3, 1, lambda x: x >> 1 + (x & 1) & 1
    yield "select_1_of_4", 6, 1, lambda x: x >> 2 + (x & 3) & 1
    yield "select_1_of_8", 11, 1, lambda x: x >> 3 + (x & 7) & 1
    yield "invert4", 4, 4, _inverse_in_field(4, 0b10011)
    yield "invert5", 5, 5, _inverse_in_field(5, 0b100101)
    yield "permutation3", 3, 3, rng.sample(range(8), 8).__getitem__
    yield "sat5", 5, 1, _satisfiable(5, 12, rng)
    yield "sat8", 8, 1, _satisfiable(8, 26, rng)
    yield "2_of_64", 6, 1, _marked(6, 2, rng)
    yield "1_of_512", 9, 1, _marked(9, 1, rng)
    for n, m in ((5, 1), (7, 1), (5, 3)):
        table = [rng.getrandbits(m) for _ in range(1 << n)]
        yield f"random{n}x{m}", n, m, table.__getitem__


_ALSO_AS_PHASE = ("majority5", "at_most5", "select_1_of_4", "sat8", "1_of_512", "random7x1")


def cases(seed: int = 0) -> Iterator[Case]:
    """Yield every function, disguised by a permutation and negation that depend on ``seed``."""
    rng = random.Random(seed)
    for name, n, m, function in _recipes(rng):
        order, negated = rng.sample(range(n), n), rng.getrandbits(n)
        rows = (sum((x >> j & 1) << order[j] for j in range(n)) ^ negated for x in range(1 << n))
        table = [function(row) for row in rows]
        yield Case(name, n, m, table)
        if name in _ALSO_AS_PHASE:
            yield Case(f"{name}:phase", n, m, table, phase=True)

"""Compose a whole oracle from its cover.

With H on the outputs, the bit-flip oracle is the sign (−1)^(y·f(x)), so both kinds of oracle
are the sign of a set of terms. The terms are divided into *blocks*, each one factored formula
(``blocks.py``), and a local search moves terms between blocks (``regroup.py``).

The invariant is that each block's gates are exactly its sign, and leave every qubit as it was. So
blocks commute, and a qubit that one does not read is free for it to borrow. Relative phases and
garbage arise only inside a block, between a toggle (``toggles.py``) and its inverse.

The cubes a·b·c and a·b·d make one block, a·b·(c ⊕ d). Its sign is one CCZ gate between two CX
gates, where two CCZ gates would take twelve:

>>> from qiskit_zhegalkin.algebra.cubes import Cube
>>> cover = {Cube(0b0111, 0b0111): 1, Cube(0b1011, 0b1011): 1}
>>> OracleComposer(4, 0, 0, Options()).estimate(cover)
8
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from ...algebra.bits import set_bits
from ...algebra.covers import expand
from ...algebra.cubes import Cover
from ..gate_list import Op
from ..options import Options
from .blocks import Composer, Hosts
from .common_factors import Factoring, Terms, cube_term
from .cubic import cubic_sign
from .flags import Clean
from .fresh_outputs import write, write_first
from .recipes import PRICES, Recipe, cheapest, fixed, in_turn, within
from .regroup import Regrouping
from .toggles import TOGGLES

_REGROUP_WORK = (0, 50, 400, 3_000)
"""The local search's work for each cube, by effort."""
_FINALISTS = (1, 1, 1, 3)
"""Covers that get that search, by effort. It seldom changes which cover is best."""
_MAX_CUBIC_TERMS, _MAX_RECOMPOSED = 5_000, 100
"""Terms of low degree also go to ``cubic.py`` as one polynomial, if there are at most so many, and
at most so many others that must then be composed a second time."""


class OracleComposer:
    """Composes oracles on the inputs, the outputs and the first ``num_ancillas`` ancillas.

    A phase oracle has ``num_outputs == 0``.
    """

    def __init__(
        self, num_inputs: int, num_outputs: int, num_ancillas: int, options: Options
    ) -> None:
        self._num_inputs, self._is_phase, self._options = num_inputs, not num_outputs, options
        own = num_inputs + num_outputs
        num_clean = min(num_ancillas, options.num_clean_ancillas)
        self._clean = tuple(map(Clean, range(own, own + num_clean)))
        self._prices = PRICES[options.metric]
        qubits, outputs = (1 << own + num_ancillas) - 1, (1 << num_outputs) - 1 << num_inputs
        factoring = Factoring(own + num_ancillas)
        self._composer = Composer(factoring, TOGGLES[options.metric], qubits, outputs)

    def estimate(self, cover: Cover) -> float:
        """Price the oracle of ``cover`` before any local search."""
        return self._oracle(cover, self._clean, 0).cost

    def together(self, choices: Sequence[tuple[Recipe, Cover]]) -> Recipe:
        """Compose all the outputs at once, from the most promising of several covers.

        Each cover comes with the gates to apply to the inputs before it, and to undo after.
        """
        if len(choices) > 1:
            choices = sorted(
                choices, key=lambda choice: 2 * choice[0].cost + self.estimate(choice[1])
            )
        finalists = choices[: _FINALISTS[self._options.effort]]
        work = min(self._work(cover) for _, cover in choices) // len(finalists)
        return cheapest(
            within(change, self._oracle(cover, self._clean, work)) for change, cover in finalists
        )

    def one_by_one(self, covers: Sequence[Cover]) -> Recipe:
        """Write clean outputs in turn, from a cover of each; those still at 0 serve as ancillas."""
        order = sorted(range(len(covers)), key=lambda output: -len(covers[output]))
        recipes = []
        for done, output in enumerate(order, 1):
            later = tuple(Clean(self._num_inputs + other) for other in order[done:])
            cover = dict.fromkeys(covers[output], 1 << output)
            recipes.append(
                self._oracle(cover, later + self._clean, self._work(cover) // len(covers))
            )
        return in_turn(recipes)

    def _work(self, cover: Cover) -> int:
        return _REGROUP_WORK[self._options.effort] * min(len(cover), 500)

    def _oracle(self, cover: Cover, clean: Hosts, work: int) -> Recipe:
        outputs = 0 if self._is_phase else reduce(or_, cover.values(), 0) << self._num_inputs
        hadamards = fixed([Op("h", (qubit,)) for qubit in set_bits(outputs)])
        fresh = outputs if self._options.clean_outputs else 0
        return within(hadamards, cheapest(self._signs(cover, clean, fresh, work)))

    def _signs(self, cover: Cover, clean: Hosts, fresh: int, work: int) -> Iterator[Recipe]:
        degree = 3 if self._is_phase else 2
        high = {cube: bits for cube, bits in cover.items() if cube.mask.bit_count() > degree}
        low = {cube: bits for cube, bits in cover.items() if cube not in high}
        if (
            len(high) <= _MAX_RECOMPOSED
            and 0 < sum(map(int.bit_count, low.values())) <= _MAX_CUBIC_TERMS
        ):
            cubic = cubic_sign(self._monomials(low), self._prices)
            yield in_turn([self._blocks(high, clean, fresh, work // 2), cubic])
        yield self._blocks(cover, clean, fresh, work)
        if fresh.bit_count() == 1:
            yield write(self._terms(cover), fresh.bit_length() - 1, self._composer)

    def _blocks(self, cover: Cover, clean: Hosts, fresh: int, work: int) -> Recipe:
        if not cover:
            return fixed([])
        blocks = self._composer.divide(self._terms(cover), clean)
        blocks = Regrouping(blocks, self._composer, clean).improve(work, self._options.seed)
        return in_turn(write_first(blocks, fresh, self._composer))

    def _terms(self, cover: Cover) -> Terms:
        if self._is_phase:
            return frozenset(map(cube_term, cover))
        symbol = self._composer.factoring.symbol
        return frozenset(
            cube_term(cube) | symbol(outputs << self._num_inputs) for cube, outputs in cover.items()
        )

    def _monomials(self, cover: Cover) -> set[int]:
        if self._is_phase:
            return expand(cover)
        monomials: set[int] = set()
        for cube, outputs in cover.items():
            for qubit in set_bits(outputs << self._num_inputs):
                monomials ^= {monomial | 1 << qubit for monomial in expand([cube])}
        return monomials

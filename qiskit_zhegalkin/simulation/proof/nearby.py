"""Prove a sum 0 from the few products nearest to it, by a truth table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...algebra.bits import combine, full_column, set_bits, variable_column
from ...algebra.span import Span

MAX_WORK = 20_000_000
"""Operations on sums, in all the proofs for one circuit. Later ones fail."""

_MAX_RANK, _FEW_OPENED, _MAX_OPENED, _MAX_OPTIONS = 16, 8, 48, 32


class NearbyProofs:
    """Proofs about sums of the atoms that have these factors. The list may grow."""

    def __init__(self, factors: Sequence[tuple[int, int]], num_inputs: int) -> None:
        self._factors, self._num_inputs, self._work = factors, num_inputs, 0

    def is_zero(self, total: int, *, briefly: bool = False) -> bool:
        """Open products until the sum is 0 for all values of what is closed, or give up."""
        opened, sums, most = 0, [total], _FEW_OPENED if briefly else _MAX_OPENED
        while opened.bit_count() < most and self._work < MAX_WORK:
            closed, codes, read = ~opened & ~1, {}, 0
            basis = Span()
            for member in reversed(sums):
                rest, codes[member] = basis.reduce(member & closed)
                if rest:
                    basis.add(rest, codes[member] ^ 1 << len(basis))
                    codes[member], read = 1 << len(basis) - 1, read | rest
            if len(basis) > _MAX_RANK:
                break
            self._work += len(sums) * (len(basis) + (1 << len(basis) >> 10))
            if rest:  # No factor so far can cancel this atom.
                atom = rest.bit_length() - 1
            elif not self._table(codes, opened, total):
                return True
            else:
                options = [atom for atom in _latest(read) if atom > self._num_inputs]
                self._work += 4 * len(options) * len(basis)
                atom = min(options, key=lambda a: self._growth(a, closed, basis), default=0)
            if atom <= self._num_inputs:
                break
            opened |= 1 << atom
            sums = list(dict.fromkeys([*sums, *self._factors[atom]]))
        return False

    def _growth(self, atom: int, closed: int, basis: Span) -> int:
        """Count the independent sums that opening a product adds, less itself if it is one."""
        u, v = (basis.reduce(factor & closed)[0] for factor in self._factors[atom])
        is_spanned = not basis.reduce(1 << atom)[0]
        return bool(u) + bool(v and (not u or basis.reduce(u ^ v)[0])) - is_spanned

    def _table(self, codes: dict[int, int], opened: int, total: int) -> int:
        """Return the truth table of a sum, given each sum's closed part as an XOR of variables."""
        size = max(codes.values()).bit_length()
        variables, tables = [variable_column(j, size) for j in range(size)], {0: full_column(size)}

        def table(member: int) -> int:
            column = combine(variables, codes[member])
            for atom in set_bits(member & (opened | 1)):
                column ^= tables[atom]
            return column

        for atom in set_bits(opened):
            p, q = self._factors[atom]
            tables[atom] = table(p) & table(q)
        return table(total)


def _latest(total: int) -> Iterator[int]:
    for _ in range(min(total.bit_count(), _MAX_OPTIONS)):
        yield (atom := total.bit_length() - 1)
        total ^= 1 << atom

"""Gaussian elimination over GF(2), on vectors that are held as integers."""

from __future__ import annotations


class Span(dict[int, tuple[int, int]]):
    """Independent vectors, filed by their bit length, each with a tag that adds up as they do.

    If each vector's tag is a bit of its own, the tags tell which vectors add up to a given one:

    >>> span = Span()
    >>> _ = span.add(0b011, tag=0b01), span.add(0b110, tag=0b10)
    >>> span.reduce(0b101)
    (0, 3)
    """

    def reduce(self, vector: int, tag: int = 0) -> tuple[int, int]:
        """Return what is left of ``vector``, which is 0 if it is spanned, and the sum of tags."""
        while pivot := self.get(vector.bit_length()):
            vector, tag = vector ^ pivot[0], tag ^ pivot[1]
        return vector, tag

    def add(self, vector: int, tag: int = 0) -> tuple[int, int]:
        """Reduce ``vector`` as :meth:`reduce` does, and keep what is left of it."""
        vector, tag = reduced = self.reduce(vector, tag)
        if vector:
            self[vector.bit_length()] = reduced
        return reduced

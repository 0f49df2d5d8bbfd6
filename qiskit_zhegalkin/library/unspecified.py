"""The rows of a table that its source gave no value."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple


class Unspecified(NamedTuple):
    """An oracle has a value in every row, but one that was filled in must not pass for an answer.

    Attributes:
        dont_care: A function of the oracle's shape that is 1 where any value would do, or None.
        zero_filled: Some rows or cells were absent, and ``missing="zero"`` made them 0.
    """

    dont_care: Any = None
    zero_filled: bool = False

    def changed(self, change: Callable[[Any], Any]) -> Unspecified:
        """Return the same for an oracle whose function went through ``change``."""
        if self.dont_care is None:
            return self
        dont_care = change(self.dont_care)
        return self._replace(dont_care=None if dont_care.is_zero() else dont_care)

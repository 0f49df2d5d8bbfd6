"""Choose the values of don't-cares in favour of a cheap circuit."""

from __future__ import annotations

from typing import TypeVar

Function = TypeVar("Function")


def settle(function: Function, dont_care: Function | None) -> Function:
    """Return a function that agrees with ``function`` wherever ``dont_care`` is 0."""
    return function

"""The values of a cost, as Python holds them or as a file writes them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Complex
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..plain.cells import show

_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|\.[0-9]+)(?:e[-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)")
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_SIGNS = str.maketrans("−–", "--")  # As typesetting and word processors write a minus.


def real_number(value: Any, place: Callable[..., str]) -> float:
    """Return a finite real number as a float. ``place()`` names it in an error."""
    if isinstance(value, np.ndarray | np.generic) and not value.ndim:
        value = value.item()
    if not isinstance(value, Complex | Decimal):
        raise ValueError(f"A cost is a real number, but {place()} is {show(value)}.")
    if value.imag and not math.isnan(value.real):
        raise ValueError(
            f"A cost is a real number, but {place()} is the complex number {value}. Give f itself, "
            "and not the phase exp(−i·f)."
        )
    try:
        number = float(value.real)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(
            f"A cost is a finite number, but {place()} is {number}. Give an input that is to be "
            "avoided a large value instead."
        )
    return number


def _plain(cell: str) -> str:
    return cell.strip().lower().translate(_SIGNS)


def is_number(cell: Any) -> bool:
    """Tell whether a cell is meant as a number, even one that no cost may be."""
    if not isinstance(cell, str):
        return isinstance(cell, Complex | Decimal | np.bool_)
    return bool(_NUMBER.fullmatch(text := _plain(cell)) or _NOT_FINITE.fullmatch(text))


def real_numbers(cells: Sequence[Any], place: Callable[[int], str]) -> NDArray[np.float64]:
    """Read a column of numbers or of their text, which has decimal points or decimal commas.

    >>> real_numbers(["0,5", "−1", 2], str).tolist()
    [0.5, -1.0, 2.0]
    """
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf" and np.isfinite(cells).all():
        return cells.astype(np.float64)
    texts = {j: _plain(c) for j, c in enumerate(cells) if isinstance(c, str) and is_number(c)}
    if commas := [j for j, text in texts.items() if "," in text]:
        is_unclear = all(_MAY_BE_THOUSANDS.fullmatch(texts[j]) for j in commas)
        if is_unclear or any("." in text for text in texts.values()):
            raise ValueError(
                f"The comma in {show(cells[commas[0]])}, {place(commas[0])}, could mark decimals "
                "or thousands. Write every number with a decimal point, and thousands unmarked."
            )
    values = (float(texts[j].replace(",", ".")) if j in texts else c for j, c in enumerate(cells))
    return np.array([real_number(v, lambda j=j: place(j)) for j, v in enumerate(values)], float)

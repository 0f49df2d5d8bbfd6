"""What a reader returns: a function, its don't-cares and its names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..algebra.function import BooleanFunction
from ..algebra.qudit_function import QuditFunction
from ..algebra.truth_table import TruthTable
from .plain.cells import FREE, show
from .plain.table_values import Digits


@dataclass(frozen=True)
class Specification:
    """A function as its source gave it.

    Attributes:
        function: The values. It is 0 wherever ``dont_care`` is 1.
        dont_care: A function of the same shape that is 1 where any value will do, or None.
        input_names: The name of each variable, if the source has names.
        output_names: The name of each output, if the source has names.
        registers: The bits or the range of each register, if the inputs are registers.
        zero_filled: Some rows or cells were absent, and ``missing="zero"`` made them 0.
    """

    function: BooleanFunction | QuditFunction
    dont_care: BooleanFunction | QuditFunction | None = None
    input_names: tuple[str, ...] | None = None
    output_names: tuple[str, ...] | None = None
    registers: dict[str, Any] | None = None
    zero_filled: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        for kind, names, count in (
            ("input", self.input_names, self.function.num_inputs),
            ("output", self.output_names, self.function.num_outputs),
        ):
            if names is None:
                continue
            if len(names) != count:
                raise ValueError(
                    f"There are {count} {kind}s but {len(names)} names for them: {show(names)}."
                )
            if repeated := [name for name, uses in Counter(names).items() if uses > 1]:
                raise ValueError(f"Two {kind}s are named {show(repeated[0])}. Rename one of them.")

    @classmethod
    def from_tables(
        cls,
        values: TruthTable,
        dont_care: TruthTable | None = None,
        input_names: Sequence[str] | None = None,
        output_names: Sequence[str] | None = None,
    ) -> Specification:
        """Wrap a table and its don't-cares."""
        kind = BooleanFunction if values.k == 2 else QuditFunction
        return cls(
            kind.from_table(values),
            None if dont_care is None else kind.from_table(dont_care),
            tuple(input_names) if input_names else None,
            tuple(output_names) if output_names else None,
        )

    @classmethod
    def from_digits(
        cls,
        digits: Digits,
        k: int,
        input_names: Sequence[str] | None = None,
        output_names: Sequence[str] | None = None,
    ) -> Specification:
        """Part an array of rows by outputs into its values and its don't-cares."""
        free = None
        if digits.dtype.kind != "u" and digits.min() == FREE:
            free = TruthTable.from_digits((digits == FREE).view(np.uint8), k)
            digits = np.maximum(digits, 0)
        return cls.from_tables(TruthTable.from_digits(digits, k), free, input_names, output_names)


def fill_names(names: Sequence[str], prefix: str) -> tuple[str, ...] | None:
    """Give each empty name a default that no other has, or return None if all are empty."""
    taken = set(names)

    def default(position: int) -> str:
        name = f"{prefix}{position}"
        while name in taken:
            name += "_"
        return name

    return tuple(name or default(j) for j, name in enumerate(names)) if any(names) else None

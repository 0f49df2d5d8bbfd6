"""What a reader of costs returns."""

from __future__ import annotations

from typing import NamedTuple

from ...logic.cost.function import CostFunction
from ...logic.cost.reals import Number, RealArithmetic
from ...logic.xag.arithmetic import from_signal
from ..registers.layout import Layout, Widths
from ..registers.ranges import in_range


class CostSpecification(NamedTuple):
    """A cost, with the names of its bits and its registers if the source has them."""

    function: CostFunction
    input_names: tuple[str, ...] | None = None
    registers: Widths | None = None

    @classmethod
    def on_registers(cls, function: CostFunction, layout: Layout) -> CostSpecification:
        """Name a cost's inputs after its registers."""
        return cls(function, layout.input_names(), layout.widths)

    @classmethod
    def computed(cls, result: Number, do: RealArithmetic, layout: Layout) -> CostSpecification:
        """Return the cost that is ``result`` within the registers' ranges, and 0 outside them."""
        if layout.has_gaps:
            result = do.multiply(result, from_signal(in_range(layout, do)))
        return cls.on_registers(do.cost(result), layout)

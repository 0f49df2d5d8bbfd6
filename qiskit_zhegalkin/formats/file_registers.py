"""Registers for a function from a file, whose names ``a[0]``, ``a[1]``, ... are the bits of a bus.

A file may list those bits in any order: Yosys can put ``a[1]`` before ``a[0]``. So a register finds
its bits by name. The lowest index is the least significant bit, whatever number it has.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from keyword import iskeyword
from typing import Any, Literal, NamedTuple, TypeAlias

from ..algebra.limits import check_limit
from .plain.cells import show
from .registers.layout import MAX_NESTING, Layout, Width, Widths
from .registers.ranges import restricted
from .specification import Specification

FileRegisters: TypeAlias = Mapping[str, Any] | Literal["auto"] | None

_INDICES = re.compile(r"(.*?[^\]>)])((?:\[[0-9]{1,9}\]|<[0-9]{1,9}>|\([0-9]{1,9}\))++)")
_BARE_INDEX = re.compile(r"(.*?[^0-9])_?([0-9]{1,9})_?")
_MAX_NAME = 300  # A longer name is not taken apart, as the patterns' time grows with its square.


class _Bit(NamedTuple):
    """A name taken apart, and its place in the file."""

    bus: str
    indices: tuple[int, ...]
    place: int


def check_registers(registers: Any, k: int) -> None:
    """Refuse a value of the option ``registers`` before the file is read."""
    if registers is None:
        return
    if k != 2:
        raise ValueError(
            f"Registers hold bits, so they do not go with k={k}. Leave out registers=."
        )
    if not isinstance(registers, str):
        Layout(registers)
    elif registers != "auto":
        raise ValueError(
            f'registers= is "auto", or a dict such as {{"a": 8, "b": 8}}, not {show(registers)}.'
        )


def disorder(specification: Specification, *, inputs: bool, outputs: bool) -> str | None:
    """Return a warning if the order of the ``inputs`` or ``outputs`` splits or shuffles a bus."""
    for side, names in (
        ("input", specification.input_names if inputs else None),
        ("output", specification.output_names if outputs else None),
    ):
        for place, bit in enumerate(_by_bus(names or ())):
            if names and bit.place != place:
                return (
                    f"lists the {side} {show(names[place])} before {show(names[bit.place])}, so "
                    f"the bits of {show(bit.bus)} do not lie in a row from the lowest. That order "
                    'was kept. To read each bus as a number, pass registers="auto".'
                )
    return None


def with_registers(
    specification: Specification, registers: Mapping[str, Any] | str, *, sorts_outputs: bool
) -> Specification:
    """Put the inputs in the order of the registers, and each bus of outputs in rising order.

    With ``"auto"`` the registers are those that the file declared, or else its buses.
    """
    function, dont_care = specification.function, specification.dont_care
    names = specification.input_names
    declared = specification.registers if isinstance(registers, str) else None
    layout = Layout(
        declared or (implied_registers(names) if isinstance(registers, str) else registers)
    )
    if names is None or _are_placeholders(names, layout):
        names, inputs = layout.input_names(), _in_order(layout, function.num_inputs)
    else:
        try:
            inputs = _match(layout, names)
        except ValueError:
            if not declared:
                raise
            inputs = _in_order(layout, function.num_inputs)  # An oracle's names need not match.
    output_names, outputs = specification.output_names, list(range(function.num_outputs))
    if output_names and sorts_outputs:
        outputs = [bit.place for bit in _by_bus(output_names)]
    return replace(
        specification,
        function=_arranged(function, inputs, outputs, layout),
        dont_care=None if dont_care is None else _arranged(dont_care, inputs, outputs, layout),
        input_names=tuple(names[place] for place in inputs),
        output_names=output_names and tuple(output_names[place] for place in outputs),
        registers=layout.widths,
    )


def implied_registers(names: Sequence[str] | None) -> Widths:
    """Return a register for each bus and for each lone input, in the order of the file.

    >>> implied_registers(["a[1]", "in", "a[0]", "c[0][0]", "c[0][1]", "c[1]"])
    {'a': 2, 'in_': 1, 'c': [2, 1]}
    """
    if not names:
        raise ValueError(
            "The file does not name its inputs, so it shows no registers. List them in registers=, "
            "in the file's order and each with its bits."
        )
    widths: Widths = {}
    for bus, bits in groupby(_by_bus(names), key=lambda bit: bit.bus):
        if (name := _identifier(bus)) in widths:
            raise ValueError(f"Two buses would both be the register {name}. Rename {show(bus)}.")
        widths[name] = _shape(bus, [bit.indices for bit in bits])
    return widths


def _by_bus(names: Sequence[str]) -> list[_Bit]:
    """Gather each bus where its first bit stands, in rising order. ``a`` is no bit of ``a[0]``."""
    buses: dict[tuple[str, bool], list[_Bit]] = {}
    for place, name in enumerate(names):
        bit = _bit(name, place)
        buses.setdefault((bit.bus, not bit.indices), []).append(bit)
    return [bit for bits in buses.values() for bit in sorted(bits)]


def _bit(name: str, place: int) -> _Bit:
    if len(name) > _MAX_NAME or not (match := _INDICES.fullmatch(name)):
        return _Bit(name, (), place)
    return _Bit(match[1].strip(), tuple(map(int, re.findall("[0-9]+", match[2]))), place)


def _identifier(bus: str) -> str:
    """Spell a bus as a Python name: ``in`` is ``in_``, ``u1.a`` is ``u1_a`` and ``7`` is ``_7``."""
    name = "".join(letter if f"_{letter}".isidentifier() else "_" for letter in bus)
    return f"{name}_" if iskeyword(name) else name if name.isidentifier() else f"_{name}"


def _shape(bus: str, indices: list[tuple[int, ...]], depth: int = 0) -> Width:
    """Return the width, or the list of widths, that has just these sorted indices."""
    check_limit("indices in a name", depth, MAX_NESTING)
    if indices == [()]:
        return 1
    if () in indices:
        raise ValueError(f"Two inputs are both called {show(bus)}. Rename one of them.")
    items = {j: [each[1:] for each in run] for j, run in groupby(indices, key=lambda i: i[0])}
    if (lacking := next((j + 1 for j in items if j + 1 not in items), 0)) < max(items):
        raise ValueError(
            f"The file has no input {bus}[{lacking}], though it has {bus}[{max(items)}], so that "
            "bus is no number. Write the file with its unused inputs."
        )
    widths = [_shape(f"{bus}[{j}]", rest, depth + 1) for j, rest in items.items()]
    return len(widths) if all(rest == [()] for rest in items.values()) else widths


def _are_placeholders(names: Sequence[str], layout: Layout) -> bool:
    """Whether the names are the x0, x1, ... that stand for no names, and no register has one."""
    is_default = all(name == f"x{j}" for j, name in enumerate(names))
    return is_default and layout.widths.keys().isdisjoint(names)


def _in_order(layout: Layout, num_inputs: int) -> list[int]:
    if layout.num_inputs != num_inputs:
        raise ValueError(
            f"The registers have {layout.num_inputs} bits, but the file has {num_inputs} inputs."
        )
    return list(range(num_inputs))


def _match(layout: Layout, names: Sequence[str]) -> list[int]:
    """Return the place in the file of each bit of the registers."""
    bits: dict[str, list[_Bit]] = {name: [] for name in layout.widths}
    strays = []
    for place, name in enumerate(names):
        bit = next((bit for bit in _readings(name, place) if _identifier(bit.bus) in bits), None)
        if bit is None:
            strays.append(name)
        else:
            bits[_identifier(bit.bus)].append(bit)
    for name, width in layout.widths.items():
        if not bits[name]:
            raise ValueError(
                f"The file has no input {name} or {name}[0]. Its inputs are {show(list(names))}. "
                'Name the registers after them, or pass registers="auto".'
            )
        bits[name].sort()
        found = _shape(name, [bit.indices for bit in bits[name]])
        if not _fits(width, found):
            bits_taken = f"{Layout({name: width}).num_inputs} bits"
            declared = bits_taken if isinstance(width, int) else f"{show(width)}, on {bits_taken}"
            raise ValueError(
                f"The register {name} is declared with {declared}, but in the file it has "
                f"{show(found)}."
            )
    if strays:
        raise ValueError(
            f"No register holds the inputs {show(strays)}. Add them to registers=, or pass "
            'registers="auto".'
        )
    return [bit.place for register in bits.values() for bit in register]


def _readings(name: str, place: int) -> Iterator[_Bit]:
    """Yield the name as it stands, and then ``a3`` or ``a_3`` as a bit of ``a``."""
    yield (bit := _bit(name, place))
    if not bit.indices and len(name) <= _MAX_NAME and (match := _BARE_INDEX.fullmatch(name)):
        yield _Bit(match[1], (int(match[2]),), place)


def _fits(width: Width, found: Width) -> bool:
    """Whether a declared register has the shape found. A bus can also be a list of single bits."""
    if not isinstance(width, list):
        return Layout({"_": width}).num_inputs == found
    items = found if isinstance(found, list) else [1] * Layout({"_": found}).num_inputs
    return len(width) == len(items) and all(map(_fits, width, items))


def _arranged(function: Any, inputs: list[int], outputs: list[int], layout: Layout) -> Any:
    """Make the inputs and outputs at these places the first, second, ..., and 0 out of range."""
    if inputs != sorted(inputs) or outputs != sorted(outputs):
        to_input, to_output = (sorted(range(len(p)), key=p.__getitem__) for p in (inputs, outputs))
        function = function.remap(to_input, len(inputs), to_output, len(outputs))
    return restricted(function, layout)

"""Functions given by the numbers of their minterms or maxterms, and of their don't-cares."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...algebra.limits import check_limit
from .cells import EMPTY, FREE, parse_cell, show, warn
from .keyed_rows import MAX_LISTED_ROWS, expand_keys, read_keys
from .table_layout import MAX_CELLS, TableOptions, exponent
from .table_values import Digits, is_listed, reverse_inputs

_TERMS = r"[-_ ]?t[eé]rm(?:inos|s|en?|i|os)?(?:[-_ ]?(?:list|numbers|indices|indexes))?"
TITLES = {
    1: rf"min{_TERMS}|минтерм\w*|on[-_ ]?set|marked[-_ ]states|true[-_ ]rows",
    0: rf"max{_TERMS}|макстерм\w*|off[-_ ]set|false[-_ ]rows",
    FREE: r"do(?:n['’]?t|[-_ ]not)[-_ ]?cares?(?:[-_ ](?:terms|set))?|dc(?:[-_ ]?set|s)?",
}
"""What people call the list of the rows that have each value."""

INPUTS = r"n|(?:num(?:ber)?[-_ ]?(?:of )?|n_?)?(?:inputs|variables|vars|bits|qubits)"
"""What they call the number of inputs, or the list of their names."""

_KINDS = {1: "minterm", 0: "maxterm", FREE: "don't-care"}
_RANGE = re.compile(r"([0-9]{1,30})(?:-|–|\.\.\.?)([0-9]{1,30})")


@dataclass
class Minterms:
    """For each output, a map from 1, 0 or ``FREE`` to the rows that are listed with that value."""

    outputs: list[dict[int, list[Any]]] = field(default_factory=list)
    output_names: list[str] = field(default_factory=list)
    input_names: list[str] | None = None
    num_inputs: int | None = None

    def set_inputs(self, inputs: int | Sequence[str]) -> None:
        """Note the number of inputs or their names, which must agree with any given before."""
        names = None if isinstance(inputs, int) else list(inputs)
        count = inputs if isinstance(inputs, int) else len(inputs)
        if self.num_inputs not in (None, count) or (
            names and self.input_names not in (None, names)
        ):
            raise ValueError(
                f"The inputs are given both as {show(self.input_names or self.num_inputs)} and as "
                f"{show(inputs)}. Make them agree."
            )
        self.num_inputs, self.input_names = count, names or self.input_names

    def digits(self, options: TableOptions) -> Digits:
        """Return the table. Unless it is told how many, it has the fewest inputs that will do."""
        if options.k != 2:
            raise ValueError(f"Minterms are of bits, so they cannot be read with k={options.k}.")
        if any(lists.keys() == {FREE} for lists in self.outputs):
            raise ValueError("Only don't-cares are listed. Add the minterms or the maxterms.")
        options.check_outputs(len(self.outputs))
        if options.num_inputs is not None:
            self.set_inputs(options.num_inputs)
        items = [item for lists in self.outputs for listed in lists.values() for item in listed]
        if spelled := _are_bit_strings(items, self.num_inputs):
            self.set_inputs(len(items[0]))
        elif self.num_inputs is None:
            if not items:
                raise ValueError("No minterm is listed. For a constant, pass inputs=.")
            self.set_inputs(max(1, (max(_span(item).stop for item in items) - 1).bit_length()))
        width, most = self.num_inputs or 0, MAX_LISTED_ROWS.bit_length() - 1
        check_limit("inputs of minterms", width, most, "For more, use from_marked_states.")
        size = 1 << width
        check_limit("table cells (rows times outputs)", size * len(self.outputs), MAX_CELLS)
        digits = np.array([_column(lists, size, spelled, options) for lists in self.outputs]).T
        if options.big:
            return reverse_inputs(digits, 2)
        if self.input_names and not np.array_equal(digits, reverse_inputs(digits, 2)):
            warn(
                f"The first variable, {self.input_names[0]}, was read as the least significant bit "
                'of a minterm. If it is the most significant, as in textbooks, pass bit_order="big"'
                "; to keep this reading, give inputs= in place of the names."
            )
        return digits


def _are_bit_strings(items: list[Any], num_inputs: int | None) -> bool:
    """Whether the rows are spelled like ``011`` or ``(1, 1, 0)``, as against numbered."""
    if items and all(map(is_listed, items)):
        return True
    length = len(items[0]) if items and isinstance(items[0], str) else 0
    pattern = re.compile(f"[-01xX]{{{length}}}")
    if length < 2 or not all(isinstance(item, str) and pattern.fullmatch(item) for item in items):
        return False
    if num_inputs is not None:
        return num_inputs == length
    if len(items) == 1 and length > 2 and exponent(length, 2):
        raise ValueError(
            f"{show(items[0])} could be one minterm or a whole table. Pass inputs={length} for the "
            "first, or remove its title for the second."
        )
    if any(not _RANGE.fullmatch(item) and (item[0] == "0" or not item.isdigit()) for item in items):
        return True
    if length > 2:
        raise ValueError(
            f"The minterm {show(items[0])} could be in decimal or a string of bits. Pass "
            f"inputs={length} for bits, or else the number of inputs."
        )
    return False


def _span(item: Any) -> range:
    """Return the rows of a number, or of a range such as ``4-7``."""
    if isinstance(item, str) and (match := _RANGE.fullmatch(item)):
        if rows := range(int(match[1]), int(match[2]) + 1):
            return rows
    elif not isinstance(item, bool) and (number := parse_cell(item)) is not None and number >= 0:
        return range(number, number + 1)
    raise ValueError(f"A minterm is a row's number, or a range such as 4-7, not {show(item)}.")


def _column(lists: dict[int, list[Any]], size: int, spelled: bool, options: TableOptions) -> Digits:
    column = np.full(size, EMPTY, np.int8)
    layout = TableOptions(num_inputs=size.bit_length() - 1)
    for value, items in lists.items():
        listed = np.zeros(size, bool)
        if spelled and items:
            # A tuple lists variable 0 first, whatever the bit order.
            items = [i[::-1] if options.big and is_listed(i) else i for i in items]
            listed[expand_keys(read_keys(items, layout), 2)[0]] = True
        for rows in () if spelled else map(_span, items):
            if rows.stop > size:
                raise ValueError(
                    f"The {_KINDS[value]} {show(rows.stop - 1)} is too large for "
                    f"{size.bit_length() - 1} inputs."
                )
            listed[rows.start : rows.stop] = True
        if (twice := np.flatnonzero(listed & (column != EMPTY))).size:
            raise ValueError(
                f"Row {twice[0]} is both a {_KINDS[column[twice[0]]]} and a {_KINDS[value]}. "
                "Remove it from one list."
            )
        column[listed] = value
    rest = column == EMPTY
    if 1 in lists and 0 in lists:
        if options.missing == "error" and rest.any():
            raise ValueError(
                f"Row {rest.argmax()} is neither a minterm nor a maxterm. List it, or pass "
                'missing="zero" or missing="dont_care".'
            )
        if rest.any():
            column[rest] = options.fill()
    else:
        column[rest] = int(0 in lists)
    return column


def title_value(title: object) -> int | None:
    """Return the value of the rows that are listed under ``title``, or None if it is no such."""
    text = title.strip().removesuffix(":").lower() if isinstance(title, str) else ""
    return next((value for value, words in TITLES.items() if re.fullmatch(words, text)), None)


def is_column(items: Sequence[Any]) -> bool:
    """Whether 0 and 1 come too often for a set of rows, so that the items are a table's values."""
    return sum(parse_cell(item) in (0, 1) for item in items) > 2


def keyed_minterms(fields: Mapping[Any, Any]) -> Minterms | None:
    """Read a mapping such as ``{"minterms": [1, 3], "dont_cares": [7], "num_inputs": 3}``."""
    if len(fields) > 8 or not any(title_value(key) is not None and len(key) > 3 for key in fields):
        return None
    result = Minterms([{}], [""])
    for key, content in fields.items():
        value = FREE if key == "d" else title_value(key)
        if isinstance(content, str):
            items = content.replace(",", " ").split()
        elif is_listed(content) or isinstance(content, set | frozenset | range):
            items = list(itertools.islice(content, MAX_LISTED_ROWS + 1))
            check_limit("minterms", len(items), MAX_LISTED_ROWS)
            items = [item for item in items if parse_cell(item) != EMPTY]
        else:
            items = [] if content is None else [content]
        if value is not None and value not in result.outputs[0] and not is_column(items):
            result.outputs[0][value] = items
        elif re.fullmatch(INPUTS, str(key).lower()) and items:
            count = parse_cell(items[0]) if len(items) == 1 and str(items[0])[0].isdigit() else None
            result.set_inputs(list(map(str, items)) if count is None else count)
        elif key in ("name", "output") and isinstance(content, str):
            result.output_names = [content]
        elif key not in ("comment", "description", "note", "title"):
            return None
    return result

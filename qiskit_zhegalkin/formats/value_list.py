"""Lists of values without their inputs, such as S-boxes. Entry x is f(x)."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import Any

from ..algebra.cells import cell_error, parse_cell, show
from ..algebra.limits import check_limit
from ..algebra.table_layout import exponent
from .grid import SAMPLE_ROWS, is_value
from .options import ReadOptions, read_plain
from .specification import Specification
from .text import lines_of

MAX_VALUES = 1 << 22
"""Separate values in a list. A string of digits counts as one."""

_BLOCK_COMMENT = re.compile(r"/\*[^*]*\*+(?:[^/*][^*]*\*+)*/")
_LINE_COMMENT = re.compile(r"#|//")
_ARRAY_START = re.compile(r"\{|(?:^|=)[ \t]*[\[(](?=[\s\[(]*[0-9])", re.MULTILINE)
_WORD = re.compile(r"""[^\s,;|{}\[\]()"']+""")
_HEX = re.compile(r"(?:0[xX])?[0-9a-fA-F]+")


def _words(line: str, limit: int = MAX_VALUES + 1) -> list[str]:
    found = _WORD.finditer(_LINE_COMMENT.split(line, maxsplit=1)[0])
    return [match[0] for match in itertools.islice(found, limit)]


def _is_entry(word: str) -> bool:
    return is_value(word.replace("_", "")) or bool(_HEX.fullmatch(word))


def _is_title(words: list[str]) -> bool:
    """Whether a line has a word that no mistyped value would be."""
    return any(not _is_entry(word) and re.match(r"[^\W\d]", word) for word in words)


def _without_source_code(text: str) -> str:
    """Blank out the comments and the declaration around an array from C or Python."""
    if 0 < text.count("/*") == text.count("*/"):
        text = _BLOCK_COMMENT.sub(lambda match: " " + "\n" * match[0].count("\n"), text)
    if (start := _ARRAY_START.search(text, 0, 4096)) and text.rstrip("\n\t ;")[-1] in "}])":
        text = "\n" * text.count("\n", 0, start.end()) + text[start.end() :]
    return text


def is_value_list(text: str, options: ReadOptions) -> bool:
    """Whether the text cannot be a table with columns of inputs."""
    if options.layout:
        return True
    if options.inputs or options.num_inputs is not None:
        return False
    lines = (_words(line, 1024) for line in lines_of(_without_source_code(text)))
    rows = list(itertools.islice(filter(None, lines), SAMPLE_ROWS))
    body = list(itertools.dropwhile(_is_title, rows))
    if not body:
        return False
    if len(body) == 1 and options.missing != "error":
        return len(body[0]) == 1
    if len(body) == 1:
        return len(rows) == 1 or len(rows[-2]) != len(body[0]) or len(body[0]) == 1
    if all(len(words) == 1 for words in body[1:]) and len(body[0]) == 1:
        return True
    numbers = [parse_cell(words[0]) for words in body]
    if len(body[0]) < 3 or set(numbers) == set(range(len(body))):
        return False
    rest = [word for words in body for word in words[1:]]
    return 2 * sum(_is_number(word, options.k) for word in rest) > len(rest)


def _is_number(word: str, k: int) -> bool:
    """Whether a word can only be a number of more than one digit."""
    if word.isascii() and word.isdigit():
        return max(word) >= str(k) if k <= 10 else len(word) > 30 or int(word) >= k
    return bool(_HEX.fullmatch(word)) and word.lower() != "f"


def read_value_list(text: str, options: ReadOptions, base: int | None = None) -> Specification:
    """Read values in decimal or hex, or strings of digits. ``base`` settles which.

    >>> list(read_value_list("# S-box\\nC 5 6 B", ReadOptions()).function.table())
    [12, 5, 6, 11]
    """
    title: list[str] = []
    words: list[str] = []
    ends: list[tuple[int, int]] = []
    for number, line in enumerate(lines_of(_without_source_code(text)), 1):
        found = _words(line)
        if not words and _is_title(found):
            title = found
        elif found:
            if re.search(r"[,;]\s*[,;]\s*\w", line):
                raise ValueError(f"A value is left out on line {number}. Write it, or - for any.")
            words += found
            ends.append((len(words), number))
            check_limit("values in a list", len(words), MAX_VALUES)
    if not words:
        raise ValueError("Found no values in the file. If it has another format, pass format=.")
    if len(ends) == len(words) and starts_with_name(words, options.k):
        title, ends = [words.pop(0)], [(end - 1, number) for end, number in ends[1:]]
    spellings = set(words)
    if unknown := {word for word in spellings if not _is_entry(word)}:
        position = next(i for i, word in enumerate(words) if word in unknown)
        if len(words[position]) < 4 or len(words) > 64:  # Else the string's reader says more.
            line_number = next(number for end, number in ends if end > position)
            raise cell_error(words[position], f"line {line_number} (entry {position:,})")
    base = base or _base(spellings, len(words), options.k)
    values: list[Any] = words
    if base:
        numbers = {word: _number(word, base) for word in spellings}
        values = [numbers[word] for word in words]
    if options.layout and len(words) > len(ends):
        bounds = itertools.pairwise([0, *(end for end, _ in ends)])
        values = [values[start:end] for start, end in bounds]
    elif len(words) == 1 and not base:
        return read_plain(words[0], options, title if len(title) == 1 else None)
    return read_plain(values, options, title if len(title) == 1 == ends[0][0] else None)


def starts_with_name(cells: Sequence[Any], k: int) -> bool:
    """Whether a single column starts with a name such as ``f``, which reads as a value too."""
    first = cells[0]
    if not isinstance(first, str) or not first.strip().isalpha() or len(cells) <= k:
        return False
    return exponent(len(cells) - 1, k) is not None and first not in cells[1:] and len(first) < 3


def _number(word: str, base: int) -> Any:
    if base == 16 and _HEX.fullmatch(word):
        return int(word, 16)
    if (number := parse_cell(word)) is None:
        raise cell_error(word, "a place in the list")
    return number if number >= 0 else word


def _base(words: set[str], count: int, k: int) -> int | None:
    """Return the base of the numbers, or None if they are single digits or strings of them."""
    plain = sorted(word for word in words if word.isascii() and word.isdigit())
    lettered = sorted(word for word in words if _HEX.fullmatch(word) and parse_cell(word) is None)
    lettered = [
        word for word in lettered if not re.fullmatch(r"[01fF]{2,}|[0-9]+", word) or count > 1
    ]
    large = [word for word in plain if _is_number(word, k)]
    if count == 1:
        if lettered:
            raise ValueError(
                f"The word {show(lettered[0])} could be a table packed in hex or one value to a "
                "character. Write the table in binary, or put blanks between the values."
            )
        return None
    if lettered or (large and words & {"f", "F"}):
        return 16
    long = [word for word in plain if len(word) > 1]
    if long and not large and k <= 10:
        if len({len(word) for word in words if len(word) > 1 or word.isdigit()}) == 1:
            return None
        raise ValueError(
            f"The value {long[0]} could be a decimal number or a string of digits. "
            'Pass format="decimal", or write every string at the same length.'
        )
    padded = any(word[0] == "0" for word in long) or any(w[:2].lower() == "0x" for w in words)
    if padded and (doubtful := [word for word in long if len(word.lstrip("0")) > 1]):
        raise ValueError(
            f'The value {show(doubtful[0])} could be decimal or hex. Pass format="decimal" or '
            'format="hex".'
        )
    return 10 if long or large else None

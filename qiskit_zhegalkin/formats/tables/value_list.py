"""Lists of values without their inputs, such as S-boxes. Entry x is f(x)."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import Any

from ...algebra.limits import MAX_OUTPUTS, check_limit
from ..options import ReadOptions, choose_outputs, read_plain
from ..plain.cells import EMPTY, FREE, cell_error, parse_cell, show
from ..plain.packed_hex import read_packed_hex, unpack_hex
from ..plain.table_layout import exponent
from ..plain.table_values import Digits, is_hex
from ..specification import Specification
from ..text import lines_of
from .body import SAMPLE_ROWS, is_value

MAX_VALUES = 1 << 22
"""Separate values in a list. A string of digits counts as one."""

_BLOCK_COMMENT = re.compile(r"/\*[^*]*\*+(?:[^/*][^*]*\*+)*/")
_LINE_COMMENT = re.compile(r"#|//")
_ARRAY_START = re.compile(r"\{|(?:^|=)[ \t]*[\[(](?=[\s\[(]*[0-9])", re.MULTILINE)
_WORD = re.compile(r"""[^\s,;|{}\[\]()"'\u2500-\u257f]+""")
_DIGITS = re.compile(r"[-0-9xX*_tfTF]+")
_HEX = re.compile(r"(?:0[xX])?[0-9a-fA-F]+")


def _words(line: str, limit: int = MAX_VALUES + 1) -> list[str]:
    if line.isalnum():
        return [line]
    found = _WORD.finditer(_LINE_COMMENT.split(line, maxsplit=1)[0])
    return [match[0] for match in itertools.islice(found, limit)]


def _is_entry(word: str) -> bool:
    return is_value(word.replace("_", "")) or bool(_HEX.fullmatch(word))


def _is_title(words: list[str]) -> bool:
    """Whether a line is text, as against values of which one is mistyped."""
    if 2 * sum(_is_entry(word) and not word.isalpha() for word in words) > len(words):
        return False
    return any(not _is_entry(word) and re.match(r"[^\W\d]", word) for word in words)


def _is_note(line: str) -> bool:
    """Whether a line after the values is prose or a formula, and not a mistyped value."""
    words = _words(line)
    worded = any(not _is_entry(word) and re.search(r"[^\W\d]{3}", word) for word in words)
    return bool(re.match(r"\s*[^\W\d][^=]*=", line)) or (worded and _is_title(words))


def _without_notes(text: str) -> str:
    """Cut off the prose that follows a blank line at the end."""
    while (end := text.rstrip().rfind("\n\n", -4096)) > 0 and not text[:end].isspace():
        lines = text[end:].strip().split("\n")
        if not all(map(_is_note, lines)) or not re.search("[0-9]", text[max(end - 99, 0) : end]):
            break
        text = text[:end]
    return text


def _without_source_code(text: str) -> str:
    """Blank out the comments and the declaration around an array from C or Python."""
    if 0 < text.count("/*") == text.count("*/"):
        text = _BLOCK_COMMENT.sub(lambda match: " " + "\n" * match[0].count("\n"), text)
    if (start := _ARRAY_START.search(text, 0, 4096)) and text.rstrip("\n\t ;")[-1] in "}])":
        return "\n" * text.count("\n", 0, start.end()) + text[start.end() :]
    return _without_notes(text)


def is_value_list(text: str, options: ReadOptions) -> bool:
    """Whether the text cannot be a table with columns of inputs."""
    if options.layout:
        return True
    if options.inputs:
        return False
    lines = (_words(line, 1024) for line in lines_of(_without_source_code(text)))
    rows = list(itertools.islice(filter(None, lines), SAMPLE_ROWS))
    body = list(itertools.dropwhile(_is_title, rows))
    if not body:
        return False
    if all(len(words) == 1 for words in body):
        return True
    names = rows[-len(body) - 1] if len(rows) > len(body) else []
    if len(body) == 1 and len(names) != len(body[0]):
        if options.missing == "error" and options.num_inputs is None:
            return True
        if len(body[0]) == options.k ** (options.num_inputs or 0) > (options.num_inputs or 0) + 1:
            return options.missing == "error" or _mostly_numbers(body[0], options.k)
        return _mostly_numbers(body[0], options.k)  # Else it is the only row that is not missing.
    numbers = [parse_cell(words[0]) for words in body]
    if len(body) == 1 or len(body[0]) < 3 or set(numbers) == set(range(len(body))):
        return False
    if len(names) >= len(body[0]) and set(numbers) <= {FREE, *range(options.k)}:
        return False
    return _mostly_numbers([word for words in body for word in words[1:]], options.k)


def _mostly_numbers(words: list[str], k: int) -> bool:
    large = sum(_is_number(word, k) for word in words)
    unpadded = sum(word in ("10", "11") for word in words) if k <= 10 else 0
    return large > 1 and 2 * (large + unpadded) > len(words)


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
    check_limit("values in a list", text.count(","), MAX_VALUES)
    title: list[str] = []
    words: list[str] = []
    ends: list[tuple[int, int]] = []
    for number, line in enumerate(lines_of(_without_source_code(text)), 1):
        found = _words(line)
        if not words and _is_title(found):
            title = found
        elif found:
            if len(found) > 1 and re.search(r"\w\s*[,;]\s*[,;][\s,;]*\w", line):
                raise ValueError(f"A value is left out on line {number}. Write it, or - for any.")
            words += found
            ends.append((len(words), number))
            check_limit("values in a list", len(words), MAX_VALUES)
    if not words:
        raise ValueError("Found no values in the file. If it has another format, pass format=.")
    if len(ends) == len(words) and starts_with_name(words, options.k):
        title, ends = [words.pop(0)], [(end - 1, number) for end, number in ends[1:]]
    one_a_line = len(ends) == len(words) and not any(mark in text for mark in ",{[")
    if one_a_line and (packed := _packed(words, base, options.for_all_outputs)) is not None:
        names = title if len(title) == 1 == len(words) else None
        return choose_outputs(Specification.from_digits(packed, 2, None, names), options)
    values = words if len(words) == 1 and not base else _values(words, ends, base, options)
    if not base and len(words) > 1:
        _check_not_hex(text, words, options)
    half = len(words) // 2
    counting = half > 2 and ends[0][0] == half and values[:half] == list(range(half))
    if counting and len(ends) == 2 and not base:
        raise ValueError(
            "The first line could be the inputs of the second, or the first half of the values. "
            'Remove it for the first; pass format="decimal" or format="hex" for the second.'
        )
    if options.layout and len(words) > len(ends):
        bounds = itertools.pairwise([0, *(end for end, _ in ends)])
        values = [values[start:end] for start, end in bounds]
        if options.layout == "rows" and len(title) == len(values[0]):
            return read_plain(values, options, title)
    elif len(words) == 1 and not base:
        if _HEX.fullmatch(words[0]) and re.match(r"(?!0b[01]+$)[0-9fF]*[a-eA-E]", words[0]):
            raise ValueError(
                f"The word {show(words[0])} could be a table packed in hex or one value to a "
                "character. Put 0x before it for the first, or blanks between the values."
            )
        return read_plain(words[0], options, title if len(title) == 1 else None)
    return read_plain(values, options, title if len(title) == 1 == ends[0][0] else None)


def _packed(words: list[str], base: int | None, options: ReadOptions) -> Digits | None:
    """Read lines that each hold a table packed in hex, or return None if they are values."""
    if base == 16 and options.k == 2 and all(map(_HEX.fullmatch, words)):
        if options.layout == "columns" or (len(words) == 1 and not options.layout):
            return unpack_hex([word.lower().removeprefix("0x") for word in words], options)
    elif (
        not base
        and len(words) > 1
        and (options.num_inputs or any(map(is_hex, words[:MAX_OUTPUTS])))
    ):
        return read_packed_hex(words, options)
    return None


def _check_not_hex(text: str, words: list[str], options: ReadOptions) -> None:
    """Refuse numbers that look decimal under a title or comment that speaks of hex."""
    if re.search(r"(?i)\bhex|base[- ]16", text[:4096] + text[-4096:]):
        doubtful = [word for word in words if word.isdecimal() and len(word.lstrip("0")) > 1]
        if doubtful and _base(set(words), options) == 10:
            raise ValueError(
                f"The file speaks of hex, so the value {show(doubtful[0])} could be decimal or "
                'hex. Pass format="decimal" or format="hex".'
            )


def starts_with_name(cells: Sequence[Any], k: int) -> bool:
    """Whether a single column starts with a name such as ``f``, which reads as a value too."""
    first = cells[0]
    if not isinstance(first, str) or not first.strip().isalpha() or len(cells) <= k:
        return False
    return exponent(len(cells) - 1, k) is not None and first not in cells[1:] and len(first) < 3


def _values(
    words: list[str], ends: list[tuple[int, int]], base: int | None, options: ReadOptions
) -> list[Any]:
    """Turn the words into numbers, unless they are strings of digits."""
    spellings = set(words)
    base = base or _base(spellings, options)
    meanings = {word: _meaning(word, base) for word in spellings}
    values = [meanings[word] for word in words]
    if None in meanings.values():
        position = values.index(None)
        line = next(number for end, number in ends if end > position)
        raise cell_error(words[position], f"line {line} (entry {position:,})")
    return values


def _meaning(word: str, base: int | None) -> int | str | None:
    if base == 16 and _HEX.fullmatch(word):
        return int(word, 16)
    number = parse_cell(word)
    if number == FREE or (base is None and (number is None or len(word) > 1)):
        return word if number is not None or _DIGITS.fullmatch(word) else None
    return None if number == EMPTY else number


def _base(words: set[str], options: ReadOptions) -> int | None:
    """Return the base of the numbers, or None if they are single digits or strings of them."""
    k = options.k
    prefixed = {word for word in words if word[:2].lower() == "0x" and _HEX.fullmatch(word)}
    plain = sorted(word for word in words if word.isascii() and word.isdigit())
    large = [word for word in plain if _is_number(word, k)]
    long = [word for word in plain if len(word) > 1]
    if prefixed == words and not any(map(is_hex, words)) and not options.layout:
        raise ValueError(
            f"The value {show(min(words))} could be hex, or digits with a don't-care. "
            'Pass format="hex", with layout="columns" if each is a packed table; or '
            'layout="rows" for digits.'
        )
    letters = (
        word for word in words - prefixed if re.search(r"[a-eA-E]|[0-9][fF]|[fF][0-9]", word)
    )
    lettered = any(_HEX.fullmatch(word) and parse_cell(word) is None for word in letters)
    if lettered and any(len(word) > 1 or word.isdigit() for word in words):  # Not just "a b c f".
        return 16
    if (large or any(word[0] == "0" for word in long)) and words & {"f", "F", "ff", "FF"}:
        return 16
    if long and not large and k <= 10 and not any(map(is_hex, words)):
        if len({len(word) for word in words if len(word) > 1 or word.isdigit()}) == 1:
            return None
        raise ValueError(
            f"The value {show(long[0])} could be a decimal number or a string of digits. "
            'Pass format="decimal", or write every string at the same length.'
        )
    padded = prefixed or any(word[0] == "0" for word in long)
    if padded and (doubtful := [word for word in long if len(word.lstrip("0")) > 1]):
        raise ValueError(
            f'The value {show(doubtful[0])} could be decimal or hex. Pass format="decimal" or '
            'format="hex".'
        )
    return 10 if long or large or any(map(is_hex, words)) else None

"""The contents of a memory: Logisim's and Digital's images, and Xilinx's COE files."""

from __future__ import annotations

import re

from ...algebra.limits import check_limit
from ..options import ReadOptions, read_plain
from ..plain.cells import show, warn
from ..plain.table_layout import exponent, num_digits
from ..specification import Specification
from ..text import lines_of
from .value_list import MAX_VALUES

_LOGISIM = re.compile(
    r"^[ \t,;]*v[23]\.0((?: +(?:raw|hex|words|bytes|plain|addressed|(?:big|little)-endian)\b)+)",
    re.IGNORECASE | re.MULTILINE,
)
_COE = re.compile(
    r"^ *memory_initialization_radix\s*=\s*(2|10|16)\s*;"
    r"(?:\s*+;.*+)*+\s*+memory_initialization_vector\s*=",
    re.IGNORECASE | re.MULTILINE,
)
_WORD = re.compile(r"(?:([0-9]{1,20})\*)?(?:0[xX])?([0-9a-fA-F]{1,2500})")


def read_memory_image(text: str, options: ReadOptions) -> Specification | None:
    r"""Read word x as f(x), or return None if the text does not start like an image.

    >>> list(read_memory_image("v2.0 raw\n3*0 10", ReadOptions()).function.table())
    [0, 0, 0, 16]
    """
    if match := _COE.search(text, 0, 4096):
        body, base, tags = text[match.end() :].partition(";")[0], int(match[1]), set()
    elif match := _LOGISIM.search(text, 0, 4096):
        body, base, tags = text[match.end() :], 16, set(match[1].lower().split())
    else:
        return None
    addressed = "addressed" in tags or (":" in re.sub("#.*", "", body) and "plain" not in tags)
    memory: dict[int, int] = {}
    address = 0
    for number, line in enumerate(lines_of(body), text.count("\n", 0, match.end()) + 1):
        line = line.partition("#")[0].strip()
        if addressed and line:
            label, line = [*re.split(r"\s*:\s*|\s+", line, maxsplit=1), ""][:2]
            address = _word(label, 16, number)[1]
            line = _without_remark(line, number)
        words = re.findall(r"[^\s,;]+", line)
        if "bytes" in tags:
            words = re.findall("..?", "".join(word.removeprefix("0x") for word in words))
        for word in words:
            count, value = _word(word, base, number)
            check_limit("words in a memory", address + count, MAX_VALUES)
            if any(memory.setdefault(address + j, value) != value for j in range(count)):
                raise ValueError(f"Line {number} gives the address {address:#x} a second value.")
            address += count
    if not memory and options.num_inputs is None:
        raise ValueError("The memory image is empty. For the constant 0, pass inputs=.")
    absent = None if options.missing == "dont_care" and "bytes" not in tags else 0
    values = [memory.get(address, absent) for address in range(max(memory, default=0) + 1)]
    if "bytes" in tags:
        values = list(_cut_bytes(bytes(v or 0 for v in values), "little-endian" in tags, options))
    return read_plain(_filled_up(values, absent, options), options)


def _word(word: str, base: int, line: int) -> tuple[int, int]:
    """Return the length of a run such as ``3*0``, and its value."""
    match = _WORD.fullmatch(word)
    if not match or int(max(match[2].lower()), 16) >= base:
        raise ValueError(f"Line {line} has {show(word)}, which is no number in base {base}.")
    return int(match[1] or 1), int(match[2], base)


def _without_remark(line: str, number: int) -> str:
    """Drop what follows two blanks, as Logisim does, unless it could be more words."""
    words, _, remark = line.partition("  ")
    if remark and all(map(_WORD.fullmatch, remark.split())):
        raise ValueError(
            f"What follows the two blanks on line {number} could be values or a remark. "
            "Part values by one blank, and start a remark with #."
        )
    return words


def _cut_bytes(data: bytes, little: bool, options: ReadOptions) -> list[int]:
    """Cut a stream of bytes into words, whose width the file does not give."""
    width = options.num_outputs
    if width is None:
        warn("An image of bytes does not say how wide a word is. Took 8 bits: pass num_outputs=.")
        return list(data)
    check_limit("words in a memory", 8 * len(data) // width, MAX_VALUES)
    step = -1 if little else 1
    bits = "".join(f"{byte:08b}"[::step] for byte in data)
    end = len(bits) // width * width
    if "1" in bits[end:]:
        raise ValueError(f"The bytes end inside a word of num_outputs={width} bits. Correct it.")
    return [int(bits[start : start + width][::step], 2) for start in range(0, end, width)]


def _filled_up(
    values: list[int | None], absent: int | None, options: ReadOptions
) -> list[int | None]:
    """Put back the closing zeros that an image leaves out, if the size of the memory is known."""
    k, count = options.k, len(values)
    if options.num_inputs is not None:
        check_limit("words in a memory", k**options.num_inputs, MAX_VALUES)
        if absent == 0 and options.missing != "error" and count < k**options.num_inputs:
            options.filled.add(0)
        return values + [absent] * (k**options.num_inputs - count)
    if not exponent(count, k) and (options.missing == "error" or count == 1):
        raise ValueError(
            f"The image has {count:,} words and leaves out the zeros after them, so the size of "
            f"the memory is unknown. Pass inputs={num_digits(count - 1, k)} or more address "
            'digits, or missing="zero" for the fewest.'
        )
    return values

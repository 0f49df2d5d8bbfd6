"""A declaration of registers as JSON, for job records and for a comment in written files."""

from __future__ import annotations

import json
import re
from typing import Any

from .layout import MAX_NESTING, Layout, Widths

_RANGE = re.compile(r"range\((-?[0-9]+), (-?[0-9]+)(?:, (-?[1-9][0-9]*))?\)")
_COMMENT = "# zhegalkin registers: "


def stored_width(width: Any) -> Any:
    """Write a range as text, because JSON's readers may round a number past 2^53."""
    if isinstance(width, list):
        return [stored_width(each) for each in width]
    return repr(width) if isinstance(width, range) else width


def restored_width(width: Any, depth: int = 0) -> Any:
    """Undo :func:`stored_width`. What is no register stays as it is, for ``Layout`` to refuse."""
    if isinstance(width, list) and depth < MAX_NESTING:
        return [restored_width(each, depth + 1) for each in width]
    if isinstance(width, str) and (match := _RANGE.fullmatch(width)):
        return range(*map(int, match.groups("1")))
    return width


def write_comment(widths: Widths) -> str:
    """Return a line that declares the registers. Users' files hold it, so it must stay readable.

    >>> write_comment({"x": range(-2, 2), "c": [1, 1]})
    '# zhegalkin registers: {"x": "range(-2, 2)", "c": [1, 1]}\\n'
    """
    return _COMMENT + json.dumps({name: stored_width(w) for name, w in widths.items()}) + "\n"


def read_comment(text: str) -> Widths | None:
    """Return the registers that a line of :func:`write_comment` declares, if there is one."""
    if not (match := re.search(rf"^[ \t]*{_COMMENT}(.*)", text, re.MULTILINE)):
        return None
    try:
        return Layout({name: restored_width(w) for name, w in json.loads(match[1]).items()}).widths
    except (ValueError, AttributeError, RecursionError):
        raise ValueError(
            f"The comment {_COMMENT.strip()!r} is damaged. Delete it, or give registers= yourself."
        ) from None

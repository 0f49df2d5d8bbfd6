"""Words an exception for someone at a shell, who has flags rather than Python keywords."""

from __future__ import annotations

import argparse
import re
import sys

_STRING = r"""(?:"[^"]*"|'[^']*')"""
_OPTION = re.compile(
    r"(?<![\w'\"/.-])([a-z_]+)"
    rf"(?:=({_STRING}|\[[^\]]*\]|\{{[^}}]*\}}|\.\.\.|[\w-]+(?:\.\d+)?|))?(?![\w/])"
)


def describe(error: BaseException) -> str:
    """Return the message of ``error``, with its notes."""
    exceptions = sys.modules.get("qiskit.exceptions")
    if exceptions is not None and isinstance(error, exceptions.QiskitError):
        text = error.message
    elif isinstance(error, OSError) and error.strerror:
        text = f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    elif isinstance(error, MemoryError):
        text = "Out of memory. Try a smaller function, or another method."
    elif isinstance(error, ValueError | OSError | ImportError | RuntimeError | KeyboardInterrupt):
        text = str(error)
    else:
        text = (
            f"Unexpected {type(error).__name__}: {error}. This is a bug: set ZHEGALKIN_TRACEBACK=1 "
            "to see where it happened."
        )
    return " ".join([text, *getattr(error, "__notes__", ())]).strip()


def with_flags(message: str, args: argparse.Namespace) -> str:
    """Rewrite the keywords in ``message`` that the command has as flags.

    >>> args = argparse.Namespace(bit_order=None, inputs=None, overwrite=False)
    >>> with_flags('Pass bit_order="big", inputs=["a", "b"] or overwrite=True.', args)
    'Pass --bit-order big, --inputs a,b or --overwrite.'
    """

    def as_flag(match: re.Match[str]) -> str:
        name, value = match.groups()
        # Without an equals sign, only an underscore tells a keyword from an ordinary word.
        if name not in args or (value is None and "_" not in name):
            return match[0]
        # A table's row, such as (k=0 b=1), is the user's text.
        before, after = message[: match.start()], message[match.end() :]
        if re.search(r"=\d+ $", before) or re.match(r" \S+=\d", after):
            return match[0]
        flag = "-k" if name == "k" else f"--{name.replace('_', '-')}"
        if value in (None, "", "True", "...", "[...]"):
            return flag
        if value.startswith("["):
            value = ",".join(item.strip().strip("'\"") for item in value[1:-1].split(","))
        if value.startswith("{"):
            value = re.sub(r"[\s\"{}]", "", value).replace(":", "=")
        value = value.strip("'\"")
        return f"{flag} {value}" if re.fullmatch(r"[\w.,=-]+", value) else f'{flag} "{value}"'

    return _OPTION.sub(as_flag, message)

"""Arrays as NumPy and Python print them, and as MATLAB takes them."""

from __future__ import annotations

import re

_ARRAY = re.compile(
    r"^[ \t]*+(?:\w++ *+= *+)?(?P<call>[\w.]++\(\s*+)?(?P<array>\[[^=#/]*\])"
    r"(?(call)(?:,\s*+\w++=(?:\([^()]*+\)|[^,()])*+)*+\s*+\))[\s;]*+\Z",
    re.MULTILINE,
)
_START = re.compile(r"^[ \t]*+(?:\w++ *+= *+)?(?:[\w.]++\(\s*+)?\[", re.MULTILINE)
_ROW = re.compile(r"[\[(]([^\[\]()]*+)[\])]")


def unwrap_array(text: str) -> str:
    r"""Return a printed array with a line for each row and no brackets, and other text as it is.

    >>> unwrap_array("array([[0, 1], [1, 0]], dtype=uint8)")
    '0, 1\n1, 0'
    """
    start = _START.search(text, 0, 4096)
    if not start or not (match := _ARRAY.match(text, start.start())):
        return text
    inside = re.sub(r"np\.\w+\((\w+)\)|['\"]", r"\1", match["array"][1:-1])
    if "..." in inside:
        raise ValueError(
            "The array was printed with '...' in place of its middle. Save all of it, as "
            'np.savetxt(path, array, fmt="%d") does.'
        )
    if _ROW.search(inside):
        if _ROW.sub("", inside).strip(" ,\n\t"):
            return text
        rows = _ROW.findall(inside)
    elif ";" in inside:
        rows = inside.split(";")
    else:
        rows = inside.strip().split("\n")
        lengths = {len(row.replace(",", " ").split()) for row in rows}
        if len(lengths) > 1 or (lengths != {1} and rows[0].rstrip().endswith(",")):
            rows = [inside]  # One row, wrapped.
    return text[: start.start()] + "\n".join(" ".join(row.split()) for row in rows if row.strip())

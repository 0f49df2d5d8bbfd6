"""Size limits of functions, and the error for going past one."""

MAX_INPUTS = 10_000
"""Variables of a sparse function."""

MAX_OUTPUTS = 10_000
"""Outputs of any function."""

MAX_TABLE_ROWS = 1 << 30
"""Rows of a truth table."""

MAX_TERMS = 1 << 21
"""Terms of a sparse polynomial, or cubes of a cover."""


class LimitError(ValueError):
    """The request is valid but larger than a stated limit."""


class AncillaLimitError(LimitError):
    """There are too few ancillas, and the message names a number that will do."""


def check_limit(what: str, amount: int, limit: int, advice: str = "") -> None:
    """Raise :class:`LimitError` if there are more than ``limit`` of ``what``."""
    if amount > limit:
        shown = f"{amount:,}" if amount < 1 << 64 else f"about 2^{amount.bit_length() - 1}"
        raise LimitError(f"Too many {what}: {shown}, and the limit is {limit:,}. {advice}".strip())

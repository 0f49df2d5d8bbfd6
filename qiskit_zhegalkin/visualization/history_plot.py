"""The course of a search of many attempts."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from .figure import new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BLUE, _GREY = "#0072b2", "#b0b0b0"


def attempts_chart(rounds: Sequence[int], found: bool, title: str, ax: Axes | None) -> Figure:
    """Draw the rounds of each attempt. If a solution was ``found``, the last attempt found it."""
    ax = ax or new_axes(6.0, 4.0)
    failed = rounds[:-1] if found else rounds
    if failed:
        ax.plot(range(1, len(failed) + 1), failed, "x", color=_GREY, label="no solution")
    if found:
        ax.plot(len(rounds), rounds[-1], "o", color=_BLUE, label="solution")
    ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.legend(frameon=False)
    return _labelled(ax, title, "attempt", "rounds")


def history_chart(
    points: Sequence[tuple[int, float]], end: int, scan: int, title: str, ax: Axes | None
) -> Figure:
    """Draw the best value against the oracle calls, which go on to ``end`` without a better one."""
    ax = ax or new_axes(6.0, 4.0)
    if points:
        calls, values = zip(*points, strict=True)
        ax.step([*calls, end], [*values, values[-1]], where="post", color=_BLUE)
        ax.plot(calls, values, "o", color=_BLUE)
    ax.set_xlim(0, 1.03 * max(end, 1))
    return _labelled(ax, title, f"oracle calls (a classical scan takes {scan:,})", "best value")


def _labelled(ax: Axes, title: str, x_label: str, y_label: str) -> Figure:
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.set(xlabel=x_label, ylabel=y_label)
    title = textwrap.fill(title, 60, max_lines=3, placeholder=" …")
    ax.set_title(title, parse_math=False, size="medium")
    ax.spines[["top", "right"]].set_visible(False)
    return cast("Figure", ax.figure)

"""The counts of any circuit, and how every result is shown."""

from __future__ import annotations

import html
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..visualization.counts_plot import Bar, bar_chart
from ..visualization.display import table_html, table_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SHOWN_ROWS = 16
"""Rows of a printed table. The attributes and ``to_dict`` hold them all."""

SHOWN_BARS = 32


class Table(NamedTuple):
    """Rows of text under a heading, with a rule before column ``rule``."""

    heading: list[str]
    rows: Sequence[list[str]]
    rule: int
    total: int


class Result:
    """The outcomes of one circuit. It prints as a table, in a terminal and in Jupyter.

    Attributes:
        counts: Shots for each bit string, most frequent first, with the keys of ``get_counts()``.
        shots: The shots that came back.
        job_id: The id of the job.
        backend: The name of the backend.
    """

    def __init__(self, counts: Mapping[str, int], job_id: str, backend: str) -> None:
        self.counts = dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))
        self.shots = sum(counts.values())
        self.job_id = job_id
        self.backend = backend

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON data."""
        return {
            "job_id": self.job_id,
            "backend": self.backend,
            "shots": self.shots,
            "counts": dict(self.counts),
        }

    def plot(self, *, ax: Axes | None = None) -> Figure:
        """Draw up to 32 outcomes as bars. This needs the ``plot`` extra.

        Args:
            ax: The Matplotlib axes to draw on, instead of a new figure.
        """
        title, label = printable(self._summary()[0]), printable(self._axis_label())
        return bar_chart(self._bars(), title, label, ax)

    def _summary(self) -> list[str]:
        """Return the answer, then any further findings."""
        return [f"Outcomes seen: {len(self.counts):,}."]

    def _table(self) -> Table:
        top = list(self.counts.items())[:SHOWN_ROWS]
        rows = [[key, str(count), f"{count / self.shots:.1%}"] for key, count in top]
        return Table(["bits", "shots", "share"], rows, 1, len(self.counts))

    def _bars(self) -> list[Bar]:
        top = list(self.counts.items())[:SHOWN_BARS]
        return [Bar(key, count / self.shots, "other") for key, count in top]

    def _axis_label(self) -> str:
        return "outcome"

    def _caption(self, table: Table) -> str:
        shown = f"; {len(table.rows)} of {table.total:,} rows" * (len(table.rows) < table.total)
        return f"{self.shots:,} shot{'s' * (self.shots != 1)} on {self.backend}{shown}"

    def __repr__(self) -> str:
        table, summary = self._table(), map(printable, self._summary())
        if not table.rows:
            return "\n".join(summary)
        cells = [[printable(cell) for cell in row] for row in (table.heading, *table.rows)]
        body = [line.rstrip() for line in table_text(cells, table.rule).split("\n")]
        return "\n".join([*summary, f"{self._caption(table)}:", *body])

    def _repr_html_(self) -> str:
        table = self._table()
        summary = "<br>".join(map(html.escape, self._summary()))
        cells = [table.heading, *table.rows]
        body = table_html(cells, table.rule, self._caption(table)) if table.rows else ""
        return f'<p class="tex2jax_ignore mathjax_ignore">{summary}</p>{body}'


class ResultList(list[Result]):
    """The results of a list of circuits, in their order."""

    @property
    def counts(self) -> list[dict[str, int]]:
        """The counts of each circuit."""
        return [result.counts for result in self]

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self))

    def _repr_html_(self) -> str:
        return "".join(result._repr_html_() for result in self)


def printable(text: str) -> str:
    """Spell out control characters, which a name from a file could use to drive a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)

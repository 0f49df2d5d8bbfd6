"""Find an input at which signals of a graph are 1, or prove that there is none.

The solver is CaDiCaL, through PySAT, and ``elimination.py`` does the linear algebra that it lacks.
The work is bounded by conflicts, never by the clock, so that an answer can be repeated.
"""

from __future__ import annotations

import random
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from pysat.solvers import Cadical195

from ...algebra.limits import LimitError
from .elimination import eliminate, systems
from .graph import FALSE, Graph, Signal

MAX_CONFLICTS = 100_000
"""Conflicts of one search, by default."""

_FIRST_CONFLICTS = 500
"""Most questions are answered by then, and are spared the elimination, which copies the graph."""

_MAX_SYSTEMS = 4
"""Systems of equations inside a question that are each assumed to hold, for a brief search."""

_SLICE = 4_000
"""Conflicts of one call to the solver. Python sees Ctrl-C only between calls."""

_RANDOM_ROWS = 256


class Solver:
    """Answers many questions about one graph, which may grow between them.

    Only the gates that a question reads become clauses.

    >>> graph = Graph(3)
    >>> a, b, c = graph.inputs
    >>> solver = Solver(graph)
    >>> solver.find([graph.majority(a, b, c), b ^ 1])
    5
    >>> solver.find([graph.and_(a, b), graph.xor(a, b)]) is None
    True
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._solver = Cadical195()
        self._solver.configure({"phase": 0})  # Prefers 0, which keeps examples in messages small.
        self._solver.add_clause([-1])
        self._variables = {FALSE: 1}
        self._inputs: list[int] = []

    def find(self, signals: Sequence[Signal], *, max_conflicts: int = MAX_CONFLICTS) -> int | None:
        """Return an input at which all ``signals`` are 1, or None if there is none.

        Raises:
            LimitError: If neither is known after ``max_conflicts`` conflicts.
        """
        if (rest := max_conflicts - _FIRST_CONFLICTS) <= 0:
            return self._search(signals, max_conflicts, max_conflicts)
        with suppress(LimitError):
            return self._search(signals, _FIRST_CONFLICTS, max_conflicts)
        signals = list(signals)
        for system in systems(self._graph, signals)[:_MAX_SYSTEMS]:
            with suppress(LimitError):
                x = self._search_reduced([*signals, system], _FIRST_CONFLICTS, max_conflicts)
                if x is not None:
                    return x
                signals.append(system ^ 1)
        return self._search_reduced(signals, rest, max_conflicts)

    def _search_reduced(self, signals: Sequence[Signal], conflicts: int, total: int) -> int | None:
        """Do as :meth:`_search` after Gaussian elimination."""
        if (question := eliminate(self._graph, signals)) is None:
            return self._search(signals, conflicts, total)
        x = Solver(question.graph)._search(question.graph.outputs, conflicts, total)
        return None if x is None else question.input_for(x)

    def _search(self, signals: Sequence[Signal], conflicts: int, total: int) -> int | None:
        """Do as :meth:`find` by clause learning alone, with ``conflicts`` out of its ``total``."""
        self._encode(signals)
        assumptions = [self._literal(signal) for signal in signals]
        for spent in range(0, conflicts, _SLICE):
            self._solver.conf_budget(min(conflicts - spent, _SLICE))
            found = _off_main_thread(partial(self._solver.solve_limited, assumptions))
            if found is None:
                continue
            if not found:
                return None
            model = self._solver.get_model()
            return sum(1 << n - 1 for n in self._inputs if model[self._variables[n] - 1] > 0)
        raise LimitError(f"The SAT solver found no answer in {total:,} conflicts.")

    def _literal(self, signal: Signal) -> int:
        variable = self._variables[signal >> 1]
        return -variable if signal & 1 else variable

    def _encode(self, signals: Sequence[Signal]) -> None:
        pending, gates = list(signals), []
        while pending:
            signal = pending.pop() & ~1
            if signal >> 1 in self._variables:
                continue
            variable = self._variables[signal >> 1] = len(self._variables) + 1
            if gate := self._graph.gate(signal):
                gates.append((variable, gate))
                pending += gate.left, gate.right
            else:
                self._inputs.append(signal >> 1)
                self._solver.add_clause([variable, -variable])  # Declares the variable.
        for y, (is_and, left, right) in gates:
            a, b = self._literal(left), self._literal(right)
            self._solver.append_formula(
                [[-y, a], [-y, b], [y, -a, -b]]
                if is_and
                else [[-y, a, b], [-y, -a, -b], [y, -a, b], [y, a, -b]]
            )


def _off_main_thread(solve: Callable[[], bool | None]) -> bool | None:
    """Call the solver so that Ctrl-C stays Python's ``KeyboardInterrupt``.

    On the main thread PySAT takes the signal for itself. It then raises an ordinary error, and
    leaves neither the solver nor the signal's handler fit for use.
    """
    if threading.current_thread() is not threading.main_thread():
        return solve()
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(solve).result()


def find_input(graph: Graph, signal: Signal, *, max_conflicts: int = MAX_CONFLICTS) -> int | None:
    """Return an input at which ``signal`` is 1, or None. Random rows come before the solver.

    Raises:
        LimitError: If neither is known after ``max_conflicts`` conflicts.
    """
    if signal == FALSE:
        return None
    generator, ones = random.Random(0), (1 << _RANDOM_ROWS) - 1
    columns = [generator.getrandbits(_RANDOM_ROWS) for _ in range(graph.num_inputs)]
    if rows := graph.node_values(columns, ones)[signal >> 1] ^ ones * (signal & 1):
        row = rows.bit_length() - 1
        return sum((column >> row & 1) << j for j, column in enumerate(columns))
    return Solver(graph).find([signal], max_conflicts=max_conflicts)

"""Grover's search without noise, on its input qubits alone.

The start is sin θ·|good⟩ + cos θ·|bad⟩, where |good⟩ is its part on the solutions and |bad⟩ is the
rest. The oracle and the diffuser are reflections that keep the state in the plane of those two, and
together they turn it by 2θ. So after r rounds it is exactly sin((2r + 1)θ)·|good⟩ +
cos((2r + 1)θ)·|bad⟩, and neither the rounds nor the oracle's ancillas cost the simulator anything.
For one solution among four θ is 30°, and one round leaves nothing but |good⟩.
"""

from __future__ import annotations

import math

import numpy as np
from qiskit.primitives import BitArray

from ..algebra.limits import LimitError
from ..algorithms.grover.circuit import Search
from ..algorithms.grover.start import MAX_STATE_QUBITS, amplitudes

DRY_RUN_ADVICE = "dry_run=True gives the qubits and gates of one round and of all."


def check_simulable(search: Search) -> None:
    """Refuse a search whose state does not fit in memory."""
    if (width := search.marker.num_qubits) > MAX_STATE_QUBITS:
        raise LimitError(
            f"The search is too large to run here: it has {width} input qubits, and the simulator "
            f"holds {MAX_STATE_QUBITS}. Search fewer variables. {DRY_RUN_ADVICE}"
        )


class SearchSimulator:
    """Measures a search after any number of rounds. Making one evaluates f on every input."""

    def __init__(self, search: Search) -> None:
        check_simulable(search)
        self._width = search.marker.num_qubits
        bad = np.abs(amplitudes(search.start)) ** 2
        good = bad * np.asarray(search.marker.truth_table)
        bad -= good
        # Entry x is the start's probability on the solutions, or on the other rows, up to row x.
        self._good, self._bad = np.cumsum(good, out=good), np.cumsum(bad, out=bad)

    def measure(self, rounds: int, shots: int, rng: np.random.Generator) -> BitArray:
        """Return the shots of a circuit of ``rounds``."""
        good, bad = self._good[-1], self._bad[-1]
        angle = (2 * rounds + 1) * math.atan2(math.sqrt(good), math.sqrt(bad))
        good_gain = math.sin(angle) ** 2 / good if good else 0.0
        bad_gain = math.cos(angle) ** 2 / bad if bad else 0.0
        draws = rng.random(shots) * (good_gain * good + bad_gain * bad)
        # A shot is the first row whose cumulative probability exceeds its draw, found bit by bit.
        rows = np.zeros(shots, np.int64)
        for bit in reversed(range(self._width)):
            last = rows + ((1 << bit) - 1)
            rows += (good_gain * self._good[last] + bad_gain * self._bad[last] <= draws) << bit
        packed = rows.astype(">u4").view(np.uint8).reshape(shots, 4)[:, -((self._width + 7) // 8) :]
        return BitArray(packed.copy(), self._width)

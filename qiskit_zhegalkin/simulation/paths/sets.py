"""Sets of paths. Each sample state has the same number of paths, which lie side by side."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...algebra.bits import pack_column
from ..state_sets import Samples, StateSet


class PathSets(Samples):
    """Some samples, with ``num_paths`` points in a row for each."""

    def __init__(self, states: Samples, num_paths: int) -> None:
        self.states, self.num_paths = states, num_paths
        self.num_states = states.everything.bit_length()
        super().__init__(self.num_states * num_paths)
        self._inner = pack_column(np.tile(np.arange(num_paths) < num_paths - 1, self.num_states))
        self._rng = np.random.default_rng(0)

    def by_state(self, values: NDArray) -> NDArray:
        """Split the last axis, of points, into states and paths."""
        return values.reshape(*values.shape[:-1], self.num_states, self.num_paths)

    def spread(self, states: StateSet) -> StateSet:
        """Return all paths of some states."""
        return states and pack_column(self.states.unpack([states])[0].repeat(self.num_paths))

    def first(self, subset: StateSet) -> StateSet:
        """Return the states whose first path is in the set."""
        return pack_column(self.by_state(self.unpack([subset])[0])[:, 0])

    def any(self, subset: StateSet) -> StateSet:
        """Return the states that have a path in the set."""
        return pack_column(self.by_state(self.unpack([subset])[0]).max(axis=1))

    def varies(self, subset: StateSet) -> bool:
        """Tell whether the set holds only some of the paths of a state."""
        return bool((subset ^ subset >> 1) & self._inner)

    def new_choice(self) -> StateSet:
        """Choose 0 or 1 for each path. Two paths differ in the same way for every state."""
        starts = self._rng.integers(2, size=(self.num_states, 1), dtype=np.uint8)
        return pack_column(
            (starts ^ self._rng.integers(2, size=self.num_paths, dtype=np.uint8)).ravel()
        )

    def new_outcome(self) -> StateSet:
        self.outcomes.append(self.spread(self.states.new_outcome()))
        return self.outcomes[-1]

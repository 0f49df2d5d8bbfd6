"""Runs one basis state as a matrix-product state: the last resort for wide, entangling circuits.

Aer's own method can only truncate silently or grow without bound. This one refuses instead.
"""

from __future__ import annotations

import numpy as np

from ..algebra.limits import check_limit
from .comparison import Observation
from .program import Amplitudes, Program
from .steps import IDENTITY, SWAP, fused_steps

MAX_BOND = 64
"""The largest Schmidt rank."""

_NOISE = 1e-11
"""Schmidt coefficients that are taken for rounding error."""


def observe(program: Program, state: int) -> Observation:
    """Run a program that has no controlled steps."""
    chain = _Chain(program, state)
    for matrix, targets, _ in fused_steps(program):
        chain.apply(matrix, targets)
    main, amplitude, leak, _ = chain.main_state()
    return Observation(main, amplitude * np.exp(1j * program.global_phase), leak)


class _Chain:
    """Tensors (left bond, qubit, right bond), orthonormal on each side of a centre."""

    def __init__(self, program: Program, state: int) -> None:
        self._wires = program.wires_by_first_use()
        self._tensors = [IDENTITY[state >> wire & 1].reshape(1, 2, 1) for wire in self._wires]
        self._centre = 0

    def apply(self, matrix: Amplitudes, targets: tuple[int, ...]) -> None:
        """Apply a step. Its second qubit is swapped along to the first, and stays there."""
        site = self._wires.index(targets[0])
        if len(targets) == 1:
            self._tensors[site] = matrix @ self._tensors[site]
            return
        other = self._wires.index(targets[1])
        direction = 1 if other < site else -1
        while abs(other - site) > 1:
            left = min(other, other + direction)
            self._apply_to_pair(SWAP, left, direction)
            self._wires[left : left + 2] = self._wires[left + 1], self._wires[left]
            other += direction
        ordered = matrix if other < site else SWAP @ matrix @ SWAP
        self._apply_to_pair(ordered, min(site, other), direction)

    def main_state(self) -> Observation:
        """Take the likelier value of each qubit in turn."""
        self._move_centre(0)
        state, left, leak = 0, np.ones(1), 0.0
        for wire, tensor in zip(self._wires, self._tensors, strict=True):
            branches = np.tensordot(left, tensor, 1)
            weights = np.linalg.norm(branches, axis=1) ** 2
            value = int(weights.argmax())
            state, left, leak = state | value << wire, branches[value], leak + weights[1 - value]
        return Observation(state, complex(left[0]), float(np.sqrt(leak)))

    def _apply_to_pair(self, matrix: Amplitudes, site: int, direction: int) -> None:
        """Apply a matrix whose high qubit is at ``site``, leaving the centre on the way ahead."""
        self._move_centre(min(max(self._centre, site), site + 1))
        a, b = self._tensors[site : site + 2]
        rows, columns = len(a), b.shape[2]
        pair = (a.reshape(2 * rows, -1) @ b.reshape(len(b), -1)).reshape(rows, 4, columns)
        u, s, v = np.linalg.svd((matrix @ pair).reshape(2 * rows, -1), full_matrices=False)
        rank = int((s > _NOISE).sum())
        check_limit("Schmidt coefficients", rank, MAX_BOND)
        u, s, v = u[:, :rank], s[:rank], v[:rank]
        u, v = (u, s[:, None] * v) if direction > 0 else (u * s, v)
        self._tensors[site : site + 2] = u.reshape(rows, 2, rank), v.reshape(rank, 2, columns)
        self._centre = site + (direction > 0)

    def _move_centre(self, site: int) -> None:
        tensors = self._tensors
        while self._centre != site:
            here, step = self._centre, 1 if site > self._centre else -1
            tensor, self._centre = tensors[here], here + step
            if tensor.shape[1 + step] == 1:
                continue  # The state has norm 1, so this tensor is orthonormal already.
            if step > 0:
                q, r = np.linalg.qr(tensor.reshape(-1, tensor.shape[2]))
                tensors[here] = q.reshape(len(tensor), 2, -1)
                tensors[here + 1] = np.tensordot(r, tensors[here + 1], 1)
            else:
                q, r = np.linalg.qr(tensor.reshape(len(tensor), -1).T)
                tensors[here] = q.T.reshape(-1, 2, tensor.shape[2])
                tensors[here - 1] = tensors[here - 1] @ r.T

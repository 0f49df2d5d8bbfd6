"""A program as few small matrices, for the simulators that hold whole states."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, reduce
from itertools import chain
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from . import program as kinds
from .program import Amplitudes, Operation, Program, one_qubit, turn_matrix
from .tables import Halfway

IDENTITY = np.eye(2, dtype=complex)
SWAP = np.eye(4, dtype=complex)[[0, 2, 1, 3]]
_NOT, _CONTROLLED_NOT = IDENTITY[::-1], np.eye(4, dtype=complex)[[0, 3, 2, 1]]


class MatrixGate(NamedTuple):
    """A matrix on its targets, in Qiskit's order. With controls it is an X or a phase."""

    matrix: Amplitudes
    targets: tuple[int, ...]
    controls: tuple[int, ...] = ()

    @property
    def is_not(self) -> bool:
        """Whether the step is an X gate, with or without controls."""
        return self.matrix is _NOT


_steps: WeakKeyDictionary[Program, list[MatrixGate]] = WeakKeyDictionary()


def fused_steps(program: Program) -> list[MatrixGate]:
    """Return the steps of a program that does not measure."""
    if program not in _steps:
        _steps[program] = list(_fuse(_step(*operation) for operation in program.operations))
    return _steps[program]


def with_fused_turns(program: Program) -> Program:
    """Multiply out each run on one qubit that holds a turn, and mark those inside a pair's gate."""
    operations: list[Operation] = []
    runs: dict[int, list[Operation]] = {}
    latest: dict[int, int] = {}
    unfinished: set[int] = set()
    phase = program.global_phase

    def end_run(wire: int) -> list[Operation]:
        nonlocal phase
        run = runs.pop(wire, [])
        if len(run) > 1 and any(kind == kinds.TURN for kind, _, _ in run):
            gained, run = _product(tuple((kind, (0,), argument) for kind, _, argument in run))
            phase += gained
        return [(kind, (wire,), argument) for kind, _, argument in run]

    for index, operation in enumerate(program.operations):
        if len(wires := operation[1]) == 1:
            runs.setdefault(wires[0], []).append(operation)
            continue
        is_halfway = len(wires) == 2 and latest.get(wires[0], -1) == latest.get(wires[1])
        ended = [end_run(wire) for wire in wires]
        # Where only one of the two is turned, the other is no more than a control.
        if is_halfway and all(len(run) == 1 and run[0][0] == kinds.TURN for run in ended):
            ended = [[(kind, on, Halfway(turn))] for ((kind, on, turn),) in ended]
            unfinished.update(wires)
        elif not is_halfway:
            for wire, run in zip(wires, ended, strict=True):
                if wire in unfinished and all(kind != kinds.TURN for kind, _, _ in run):
                    run.append((kinds.TURN, (wire,), IDENTITY.tobytes()))
            unfinished.difference_update(wires)
        operations += chain(*ended, [operation])
        latest.update(dict.fromkeys(wires, index))
    for wire in list(runs):
        operations += end_run(wire)
    return replace(program, operations=operations, global_phase=phase)


@lru_cache(maxsize=4096)
def _product(run: tuple[Operation, ...]) -> tuple[float, list[Operation]]:
    return one_qubit(reduce(np.matmul, (_step(*operation).matrix for operation in run[::-1])))


def _step(kind: str, wires: tuple[int, ...], argument: bytes | float) -> MatrixGate:
    if isinstance(argument, bytes):
        return MatrixGate(turn_matrix(argument), wires)
    if kind == kinds.SWAP:
        return MatrixGate(SWAP, wires)
    if len(wires) == 2:
        is_not = kind == kinds.NOT
        return MatrixGate(
            _CONTROLLED_NOT if is_not else np.diag([1, 1, 1, np.exp(1j * argument)]), wires
        )
    matrix = _NOT if kind == kinds.NOT else np.diag([1, np.exp(1j * argument)])
    return MatrixGate(matrix, wires[-1:], wires[:-1])


def _fuse(steps: Iterable[MatrixGate]) -> Iterator[MatrixGate]:
    """Fold one-qubit steps into the next two-qubit step, and join runs on one pair."""
    fused: list[MatrixGate] = []
    waiting: dict[int, Amplitudes] = {}
    latest: dict[int, int] = {}
    for matrix, targets, controls in steps:
        if controls:
            for qubit in targets + controls:
                if qubit in waiting:
                    fused.append(MatrixGate(waiting.pop(qubit), (qubit,)))
                latest[qubit] = -1
            fused.append(MatrixGate(matrix, targets, controls))
        elif len(targets) == 1:
            waiting[targets[0]] = matrix @ waiting.get(targets[0], IDENTITY)
        else:
            low, high = (waiting.pop(qubit, IDENTITY) for qubit in targets)
            matrix = matrix @ (high[:, None, :, None] * low[None, :, None, :]).reshape(4, 4)
            index = latest.get(targets[0], -1)
            if index >= 0 and index == latest.get(targets[1]):
                earlier = fused[index]
                if earlier.targets != targets:
                    matrix = SWAP @ matrix @ SWAP
                fused[index] = MatrixGate(matrix @ earlier.matrix, earlier.targets)
            else:
                latest[targets[0]] = latest[targets[1]] = len(fused)
                fused.append(MatrixGate(matrix, targets))
    yield from fused
    yield from (MatrixGate(matrix, (qubit,)) for qubit, matrix in waiting.items())

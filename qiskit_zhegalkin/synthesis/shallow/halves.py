"""The oracle of g(u(a), v(b)): compute u and v side by side, apply g, and undo them.

``logic/classes.py`` finds the three functions. Each is far smaller than the whole table, and gets
the shallowest circuit that the chooser has for it.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from qiskit import QuantumCircuit

from ...algebra.bits import set_bits
from ...algebra.function import BooleanFunction
from ...algebra.truth_table import TruthTable
from ...logic.classes import Half, Values, encode
from ..registers import blank_circuit
from ..request import Request

_STEPS = (1_000, 6_000, 24_000, 120_000)
"""Steps of the search for codes, for each effort. The default takes about a second."""


def values_of(function: BooleanFunction) -> Values:
    """Return the table of a function, with output j in bit j."""
    return np.asarray(function.table()).astype(np.int64)


def by_halves(
    request: Request, halves: Sequence[Half], solve: Callable[[Request], QuantumCircuit]
) -> QuantumCircuit:
    """Build the oracle of a table, with the codes of its halves on the first ancillas."""
    function, options = request.function, request.options
    n, m = function.num_inputs, 0 if request.phase else function.num_outputs
    steps = min(_STEPS[options.effort], 200 << max(half.width for half in halves) + 3)
    codes, outer = encode(values_of(function), halves, steps, random.Random(options.seed))
    first, ancillas = n + m, range(n + m, n + m + options.num_clean_ancillas)
    spare = ancillas[sum(half.code_bits for half in halves) :]
    options = replace(options, effort=min(options.effort, 1), num_dirty_ancillas=0, measure=False)
    coding: list[tuple[QuantumCircuit, list[int]]] = []
    names: list[int] = []
    for side, (half, code) in enumerate(zip(halves, codes, strict=True)):
        bits, lent = range(first, first := first + half.code_bits), spare[side::2]
        if bits:
            settings = replace(options, num_clean_ancillas=len(lent), clean_outputs=True)
            part = solve(Request.of(_function(code, len(bits)), settings, phase=False))
            coding.append((part, [*half.inputs, *bits, *lent][: part.num_qubits]))
        gathering, hosts = _gathered(half)
        coding.append((gathering, list(half.inputs)))
        names += *bits, *hosts
    idle = [qubit for qubit in range(n) if qubit not in names]
    settings = replace(options, num_clean_ancillas=len(spare), num_dirty_ancillas=len(idle))
    middle = solve(Request.of(_function(outer, function.num_outputs), settings, request.phase))
    parts = [*coding, (middle, [*names, *range(n, n + m), *spare, *idle][: middle.num_qubits])]
    parts += ((part.inverse(), qubits) for part, qubits in reversed(coding))
    width = max(n + m - 1, *(qubit for _, qubits in parts for qubit in qubits)) + 1
    circuit = blank_circuit(n, m, width - n - m)
    for part, qubits in parts:
        circuit.compose(part, qubits, inplace=True, copy=False)
    return circuit


def _gathered(half: Half) -> tuple[QuantumCircuit, list[int]]:
    """Return gates that put each kept parity on one of a half's inputs, and those inputs."""
    circuit, hosts = QuantumCircuit(len(half.inputs)), []
    for parity in half.kept:
        host, *others = set_bits(parity)
        for other in others:
            circuit.cx(other, host)
        hosts.append(half.inputs[host])
    return circuit, hosts


def _function(values: Values, num_outputs: int) -> BooleanFunction:
    return BooleanFunction.from_table(TruthTable(values, num_outputs=num_outputs))

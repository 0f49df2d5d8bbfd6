"""The two-qubit gates of a network that are left once Qiskit has merged neighbours on one pair."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache

from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from qiskit.synthesis import two_qubit_cnot_decompose

from ..gate_list import Op
from .network import Network


def merged_cost(network: Network) -> int:
    """Count each run of gates on one pair of wires as the fewest CX gates that make it.

    >>> import math
    >>> gates = [Op("cx", (0, 1)), Op("rz", (1,), -math.pi / 2), Op("cx", (0, 1)), Op("cx", (1, 2))]
    >>> merged_cost(Network([0, 1, 2], [0, 1, 2], gates))
    2
    """
    runs: list[list[Op]] = []
    latest: dict[int, list[Op]] = {}
    singles: dict[int, list[tuple[str, float]]] = defaultdict(list)
    for name, wires, angle in network.operations:
        if len(wires) == 1:
            singles[wires[0]].append((name, angle))
            continue
        a, b = wires
        local = int(a > b), int(b > a)
        if a in latest and latest[a] is latest.get(b):
            for wire, place in zip(wires, local, strict=True):
                latest[a] += [Op(single, (place,), by) for single, by in singles[wire]]
        else:
            latest[a] = latest[b] = []
            runs.append(latest[a])
        latest[a].append(Op(name, local))
        singles[a], singles[b] = [], []
    return sum(1 if len(run) == 1 else _fewest(tuple(run)) for run in runs)


@lru_cache(maxsize=8192)
def _fewest(run: tuple[Op, ...]) -> int:
    circuit = QuantumCircuit(2)
    Network([0, 1], [0, 1], [*run]).append_to(circuit, range(2))
    return int(two_qubit_cnot_decompose.num_basis_gates(Operator(circuit).data))

"""Two-qubit gates of cost layers with a symbolic angle, ours beside Qiskit's.

    python benchmarks/cost_layers.py logical|device|ansatz|grid|fractional [NAME ...]

logical:    `CostOracle.synthesize()`, all-to-all.
device:     the gate on FakeKingston, through the oracle pass manager.
ansatz:     three layers of Qiskit's `qaoa_ansatz` there.
grid:       the gate on FakeMiami, a square grid.
fractional: the gate on FakeKingston's target with an `rzz` added beside each `cz`.

The rival is `PauliEvolutionGate` or the same ansatz at level 3. All-to-all it may use Rustiq, and a
quadratic cost on a device may use Qiskit's swap strategy on an ideal line. Each of our circuits is
verified against its cost, the ansatz with its mixers bound to 0.
"""

import argparse
import copy
import math
import random
import time
from itertools import combinations
from statistics import geometric_mean, median

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate, RZZGate, qaoa_ansatz
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import CouplingMap, PassManager
from qiskit.transpiler.passes import HLSConfig
from qiskit.transpiler.passes.routing.commuting_2q_gate_routing import (
    Commuting2qGateRouter,
    FindCommutingPauliEvolutions,
    SwapStrategy,
)
from qiskit_ibm_runtime.fake_provider import FakeKingston, FakeMiami

from qiskit_zhegalkin import CostOracle, generate_oracle_pass_manager, verify
from qiskit_zhegalkin.transpiler.device.faults import exposure

GAMMA = Parameter("γ")
LAYERS = 3


def max_3_sat(rng, size, count):
    """A clause is violated where the product of (1 ± Z)/2 over its variables is 1."""
    for _ in range(count):
        signs = {variable: rng.choice((1, -1)) for variable in rng.sample(range(size), 3)}
        for part in (part for k in range(4) for part in combinations(signs, k)):
            yield part, math.prod(signs[variable] for variable in part) / 8


def autocorrelation(rng, size):
    """The sum of the squared autocorrelations of a sequence of signs."""
    for shift in range(1, size):
        for i, j in combinations(range(size - shift), 2):
            yield {i, i + shift} ^ {j, j + shift}, 2


def regular_edges(rng, size, degree):
    """Pair the ends of edges at random, until none is a loop or a repeat."""
    while True:
        ends = rng.sample([*range(size)] * degree, size * degree)
        edges = {frozenset(ends[i : i + 2]) for i in range(0, len(ends), 2)}
        if 2 * len(edges) == len(ends) and all(len(edge) == 2 for edge in edges):
            return sorted(map(sorted, edges))


def max_cut(rng, size, degree):
    return ((edge, rng.uniform(0.5, 1.5)) for edge in regular_edges(rng, size, degree))


def colouring(rng, size):
    """Four colours, two bits each, on a graph with three edges at each node."""
    for a, b in regular_edges(rng, size // 2, 3):
        low, high = (2 * a, 2 * b), (2 * a + 1, 2 * b + 1)
        yield from ((part, 0.25) for part in (low, high, low + high))


def spin_glass(rng, size, share):
    parts = [*combinations(range(size), 1), *combinations(range(size), 2)]
    return ((part, rng.gauss(0, 1)) for part in parts if rng.random() < share)


def cubic(rng, size, count):
    return ((rng.sample(range(size), 3), rng.gauss(0, 1)) for _ in range(count))


PROBLEMS = {
    "max3sat-8": (max_3_sat, 8, 34),
    "max3sat-16": (max_3_sat, 16, 68),
    "max3sat-30": (max_3_sat, 30, 128),
    "max3sat-70": (max_3_sat, 70, 70),
    "labs-10": (autocorrelation, 10),
    "labs-15": (autocorrelation, 15),
    "labs-22": (autocorrelation, 22),
    "colouring-40": (colouring, 40),
    "cubic-24": (cubic, 24, 48),
    "dense-4": (spin_glass, 4, 1),
    "dense-16": (spin_glass, 16, 1),
    "dense-50": (spin_glass, 50, 1),
    "thinned-40": (spin_glass, 40, 0.25),
    "maxcut-30": (max_cut, 30, 4),
    "maxcut-110": (max_cut, 110, 3),
}


def operator_of(name):
    """Return the problem's terms, on shuffled qubits."""
    make, size, *arguments = PROBLEMS[name]
    rng = random.Random(name)
    qubits = rng.sample(range(size), size)
    terms = make(rng, size, *arguments)
    listed = [("Z" * len(part), [qubits[v] for v in part], weight) for part, weight in terms]
    return SparsePauliOp.from_sparse_list(listed, size).simplify()


def target_of(mode):
    if mode == "logical":
        return None
    target = copy.deepcopy((FakeMiami if mode == "grid" else FakeKingston)().target)
    if mode == "fractional":
        bounds = [(0, math.pi / 2)]
        target.add_instruction(RZZGate(Parameter("θ")), dict(target["cz"]), angle_bounds=bounds)
    return target


def holding(gate):
    return QuantumCircuit(gate.num_qubits).compose(gate)


def rivals(operator, ansatz, target):
    """Yield Qiskit's circuits as their two-qubit gates, and their expected faults if known."""
    layer, options = holding(PauliEvolutionGate(operator, GAMMA)), {"seed_transpiler": 1}
    options |= {"optimization_level": 3, "qubits_initially_zero": False}
    if target is None:
        for method in "default", "rustiq":
            config = HLSConfig(PauliEvolution=[(method, {"preserve_order": False})])
            found = transpile(layer, basis_gates=["cx", "u"], hls_config=config, **options)
            yield found.num_nonlocal_gates(), math.inf
        return
    found = transpile(ansatz or layer, target=target, **options)
    yield found.num_nonlocal_gates(), exposure(found, target).faults(target)
    degrees, size = operator.paulis.z.sum(axis=1), operator.num_qubits
    if degrees.max() == 2:
        router = Commuting2qGateRouter(SwapStrategy.from_line(range(size)))
        pairs = holding(PauliEvolutionGate(operator[degrees == 2], GAMMA))
        routed = PassManager([FindCommutingPauliEvolutions(), router]).run(pairs)
        basis = sorted({"cz", "rzz", "rz", "sx", "x"}.intersection(target))
        line = {"coupling_map": CouplingMap.from_line(size), "layout_method": "trivial"}
        found = transpile(routed, basis_gates=basis, **line, **options)
        yield found.num_nonlocal_gates() * (LAYERS if ansatz else 1), math.inf


def ours(operator, ansatz, target):
    """Return our circuit, once it is verified, and the seconds that it took to build."""
    cost, began = CostOracle.from_operator(operator, angle=GAMMA), time.process_time()
    if target is None:
        circuit = cost.synthesize()
    else:
        manager = generate_oracle_pass_manager(target, qubits_initially_zero=False)
        circuit = manager.run(ansatz or holding(cost))
    seconds, checked = time.process_time() - began, circuit
    if ansatz:
        angles = {p: 0.1 * (p.index + 1) * (p.name[0] == "γ") for p in circuit.parameters}
        cost = CostOracle.from_operator(operator, angle=sum(angles.values()))
        checked = circuit.assign_parameters(angles)
    assert verify(cost, checked)
    return circuit, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", choices=["logical", "device", "ansatz", "grid", "fractional"])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"among {', '.join(PROBLEMS)}")
    args = parser.parse_args()
    target, ratios, faults, times = target_of(args.mode), [], [], []
    print(f"{'problem':14}{'terms':>7}{'ours':>7}{'Qiskit':>8}{'ratio':>7}{'faults':>8}{'s':>6}")
    for name in args.names or PROBLEMS:
        operator, ansatz = operator_of(name), None
        if args.mode == "ansatz":
            ansatz = qaoa_ansatz(operator, LAYERS, QuantumCircuit(operator.num_qubits))
        circuit, seconds = ours(operator, ansatz, target)
        gates, least = map(min, zip(*rivals(operator, ansatz, target), strict=True))
        ratios.append(circuit.num_nonlocal_gates() / gates)
        faults.append(exposure(circuit, target).faults(target) / least if target else math.nan)
        times.append(seconds)
        counts = f"{len(operator):7}{circuit.num_nonlocal_gates():7}{gates:8}"
        print(f"{name:14}{counts}{ratios[-1]:7.2f}{faults[-1]:8.2f}{seconds:6.1f}", flush=True)
    print(f"Gates: geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")
    if target:
        print(f"Expected faults beside transpile's: median {median(faults):.2f}")
    print(f"Longest build: {max(times):.1f} s of CPU")


if __name__ == "__main__":
    main()

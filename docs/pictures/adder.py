"""Draw the full adder's way through synthesis, for docs/synthesis.md.

Every spectrum, plan and device circuit is verified before it is drawn.
"""

import argparse
import random
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from qiskit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit_ibm_runtime.fake_provider import FakeKingston
from scipy.linalg import hadamard

from qiskit_zhegalkin import BooleanOracle, compare_methods, generate_oracle_pass_manager, verify
from qiskit_zhegalkin.synthesis.methods import factored
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.parity.plan import Plan, Toffoli
from qiskit_zhegalkin.synthesis.parity.planning.sparsify import sparsify
from qiskit_zhegalkin.synthesis.parity.problem import OraclePlan, Problem

ADDER = BooleanOracle.from_function(int.bit_count, 3, 2)
PROBLEM = Problem(ADDER.function, Options(), phase=False)
NAMES = "abcskt"
"""The inputs, the qubits of the sum and the carry, and an ancilla."""
a, b, c, s, k, t = (np.arange(64) >> j & 1 for j in range(6))
SUM, CARRY = a ^ b ^ c, a & b ^ a & c ^ b & c
BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#999999"


def split(*pieces):
    """Return the plan for the sign of an XOR of pieces: the sum of their Walsh spectra."""
    angles = hadamard(64) @ sum(pieces) / 64
    return Plan({parity: float(angle) for parity, angle in enumerate(angles) if angle})


def cost(plan):
    """Route a plan on all-to-all qubits, check the circuit, and count its two-qubit gates."""
    circuit = PROBLEM.circuit([OraclePlan(plan)])
    assert verify(ADDER, circuit)
    return circuit.num_nonlocal_gates()


def spelled(parity):
    return "⊕".join(name for j, name in enumerate(NAMES) if parity >> j & 1)


def costly(terms):
    """List the parities that need two-qubit gates: of several variables, and more than Z gates."""
    return sorted(p for p, angle in terms.items() if p.bit_count() > 1 and angle % 0.5)


def new_figure(width, height):
    return Figure(figsize=(width, height), layout="constrained")


def draw_spectra():
    by_terms = split(s & a, s & b, s & c, k & a & b, k & a & c, k & b & c)
    plans = {
        "Split by outputs": split(s & SUM, k & CARRY),
        "Split by terms": by_terms,
        "Split by terms, then sparsified": sparsify(by_terms, random.Random(0)),
    }
    parities = sorted({p for plan in plans.values() for p in plan.terms if p})
    parities.sort(key=lambda parity: parity.bit_count() > 1)
    figure = new_figure(9, 5.2)
    grid = figure.add_gridspec(3, 2, width_ratios=(1, 3.6))
    table = figure.add_subplot(grid[:, 0])
    table.set_axis_off()
    rows = np.transpose([a, b, c, SUM, CARRY])[:8].tolist()
    headings = ["a", "b", "c", "sum", "carry"]
    widths = [0.15, 0.15, 0.15, 0.25, 0.3]
    table.table(rows, None, "center", widths, colLabels=headings, bbox=(0, 0.3, 1, 0.6))
    for row, (title, plan) in enumerate(plans.items()):
        cost(plan)
        ax, needed = figure.add_subplot(grid[row, 1]), costly(plan.terms)
        # A whole number of Z gates, which is a multiple of 1/2, is free.
        angles = [0.25 - (0.25 - plan.terms.get(parity, 0)) % 0.5 for parity in parities]
        ax.bar(
            range(len(parities)), angles, color=[BLUE if p in needed else GREY for p in parities]
        )
        ax.axhline(0, color="black", linewidth=0.6)
        ax.set_title(f"{title}: {len(needed)} parities to visit", loc="left", fontsize=11)
        ax.set_yticks([-0.125, 0, 0.125, 0.25], ["−π/8", "0", "π/8", "π/4"])
        ax.set_ylim(-0.17, 0.28)
        labels = [spelled(parity) if row == 2 else "" for parity in parities]
        ax.set_xticks(range(len(parities)), labels, rotation=90)
        ax.spines[["top", "right"]].set_visible(False)
    return figure


def draw_plan(ax, plan, left, top):
    """List a plan's parities downward from ``top``, with a box for each branch."""
    for parity in costly(plan.terms):
        ax.text(left, top, spelled(parity), color=BLUE, va="center")
        top -= 1
    for gate, inner in plan.branches:
        u, v = (f"({spelled(p)})" if p.bit_count() > 1 else spelled(p) for p in (gate.u, gate.v))
        targets = spelled(gate.flip).replace("⊕", ", ")
        ax.text(left, top - 0.2, f"{targets} ⊕= {u}·{v}", color=ORANGE, va="center")
        bottom = draw_plan(ax, inner, left + 0.1, top - 1.2)
        ax.text(left, bottom, "undo", color=ORANGE, va="center")
        corner, height = (left - 0.04, bottom - 0.6), top - bottom + 1
        ax.add_patch(Rectangle(corner, 0.8, height, fill=False, edgecolor=ORANGE))
        top = bottom - 1.2
    return top


def draw_plans():
    found = [candidate.plan for candidate in factored.plans(PROBLEM)]
    masked = split(s & SUM, (1 ^ k) & b & c)
    masked.branches.append((Toffoli(1 << 4, 1 << 0, 1 << 5), split(t & b ^ t & c ^ b & c)))
    plans = {
        "Rotations alone": split(s & SUM, k & CARRY),
        "Factored": min((plan for plan in found if plan.branches), key=cost),
        "Masked, with the ancilla t": masked,
    }
    figure, bottoms = new_figure(7.5, 2.9), []
    for ax, (title, plan) in zip(figure.subplots(1, 3, sharey=True), plans.items(), strict=True):
        bottoms.append(draw_plan(ax, plan, 0.05, 0))
        ax.set_title(f"{title}\n{cost(plan)} two-qubit gates", loc="left", fontsize=11)
        ax.set(xlim=(0, 1), ylim=(min(bottoms), 0.8))
        ax.set_axis_off()
    return figure


def compile_adder(backend):
    """Return the adder's gates as they are before Qiskit translates them, and the final circuit."""
    stages = []
    manager = generate_oracle_pass_manager(backend, qubits_initially_zero=False, seed_transpiler=0)
    final = manager.run(
        QuantumCircuit(5).compose(ADDER),
        callback=lambda dag, **_: stages.append(dag_to_circuit(dag)),
    )
    assert verify(ADDER, final)
    built = next(circuit for circuit in stages if ADDER.name not in circuit.count_ops())
    assert built.num_qubits == 5, "The picture has no room for an ancilla."
    return built, final


def draw_site(ax, backend, places):
    """Draw the rows of the heavy-hex device, 16 qubits and then 4 bridges, near ``places``."""
    graph = backend.coupling_map
    near = [q for q in graph.physical_qubits if min(graph.distance(q, p) for p in places) <= 4]

    def position(qubit):
        row, column = divmod(qubit, 20)
        return (column, -2 * row) if column < 16 else np.add(position(above(qubit)), (0, -1))

    def above(bridge):
        return min(graph.neighbors(bridge))

    for edge in graph.get_edges():
        if set(edge) <= set(near):
            used = set(edge) <= set(places)
            points = np.transpose([position(qubit) for qubit in edge])
            ax.plot(*points, color=BLUE if used else "#dddddd", linewidth=2.5, zorder=1)
    for qubit in near:
        ax.scatter(*position(qubit), s=330, color=BLUE if qubit in places else "#dddddd", zorder=2)
        label = NAMES[places.index(qubit)] if qubit in places else qubit
        style = {"color": "white"} if qubit in places else {"fontsize": 7}
        ax.text(*position(qubit), label, ha="center", va="center", **style)
    ax.margins(0.08, 0.14)
    ax.set_aspect("equal")


def draw_network(ax, circuit, places):
    """Draw the two-qubit gates in turn, and each wire's parity where a rotation turns it."""
    height = {wire: -sorted(places).index(place) for wire, place in enumerate(places)}
    held, turns, x = {wire: 1 << wire for wire in height}, set(), 0
    for step in circuit.data:
        wires = [circuit.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "rz" and held[wires[0]].bit_count() > 1:
            turns.add((x, wires[0], held[wires[0]]))
        elif step.name in ("cx", "cz"):
            x += 1
            ys = [height[wire] for wire in wires]
            ax.plot([x, x], ys, "-o", color="black", markersize=5)
            if step.name == "cx":
                ax.plot(x, ys[1], "o", color="black", markerfacecolor="white", markersize=11)
                ax.plot(x, ys[1], "+", color="black", markersize=11)
                held[wires[1]] ^= held[wires[0]]
    for after, wire, parity in sorted(turns):
        ax.plot(after + 0.5, height[wire], "s", color=BLUE, markersize=9)
        style = {"color": BLUE, "ha": "center", "fontsize": 7.5}
        ax.text(after + 0.5, height[wire] + 0.22, spelled(parity), **style)
    for wire, y in height.items():
        ax.plot([0.3, x + 0.9], [y, y], color=GREY, linewidth=0.8, zorder=0)
        ax.text(0.2, y, f"{places[wire]}:  {NAMES[wire]}", ha="right", va="center")
        ax.text(x + 1, y, spelled(held[wire]), va="center")
    ax.set(xlim=(-0.9, x + 1.4), ylim=(-4.4, 0.6))
    return x


def draw_device(backend):
    built, final = compile_adder(backend)
    places = final.layout.initial_index_layout()[:5]
    figure = new_figure(10, 5.6)
    site, network = figure.subplots(2, height_ratios=(1, 1.1))
    draw_site(site, backend, places)
    count = draw_network(network, built, places)
    assert count == final.num_nonlocal_gates(), "The drawn circuit is not the one that was kept."
    site.set_title("Where the variables start on FakeKingston", fontsize=11)
    network.set_title(f"The network: {count} two-qubit gates, all on couplers", fontsize=11)
    for ax in site, network:
        ax.set_axis_off()
    return figure


def draw_uses(backend):
    figure = new_figure(9, 2.7)
    uses, bars = figure.subplots(1, 2, width_ratios=(1, 1.1))
    for wire in range(7):
        uses.axhline(-wire, color=GREY, linewidth=0.8, zorder=0)
    for x, (first, use) in enumerate([(0, 1), (2, 2), (0, 1)]):
        colour = BLUE if use == 1 else "#009e73"
        uses.add_patch(Rectangle((x - 0.35, -first - 4.3), 0.7, 4.6, color=colour))
        uses.text(x, -first - 2, f"adder\nuse {use}", color="white", ha="center", va="center")
    uses.set(xlim=(-0.6, 2.6), ylim=(-6.6, 0.6))
    uses.set_title("Three gates, two uses", fontsize=11)
    uses.set_axis_off()
    routed = compare_methods(ADDER, backend=backend, methods=["esop", "factored"])
    rows = {
        "Toffoli gates, all-to-all": (compare_methods(ADDER, methods=["esop"])["esop"], GREY),
        "Toffoli gates, routed": (routed["esop"], ORANGE),
        "Built on the site": (routed["factored"], BLUE),
    }
    for label, (row, colour) in rows.items():
        bars.bar_label(bars.barh(label, row.two_qubit_gates, color=colour), padding=3)
    bars.invert_yaxis()
    bars.set_xticks([])
    bars.set_title("Two-qubit gates of one adder", fontsize=11)
    bars.spines[["top", "right", "bottom"]].set_visible(False)
    return figure


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent)
    folder, backend = parser.parse_args().folder, FakeKingston()
    figures = {
        "spectra": draw_spectra(),
        "plans": draw_plans(),
        "device": draw_device(backend),
        "uses": draw_uses(backend),
    }
    for name, figure in figures.items():
        figure.savefig(folder / f"adder_{name}.png", dpi=110, metadata={"Software": None})


if __name__ == "__main__":
    main()

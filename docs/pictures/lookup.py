"""Plot the T gates of a look-up against its ancillas, for docs/lookups.md.

Each of our points is a circuit from ``synthesize``, which has passed the self-check.
"""

import argparse
import random
from pathlib import Path

from matplotlib.figure import Figure

from qiskit_zhegalkin import BooleanOracle

INPUTS, OUTPUTS = 10, 16
BUDGETS = [4, 5, 6, 7, 9, 12, 14, 15, 17, 27, 28, 29, 31, 58, 60, 61, 123, 300]
"""Around each number of ancillas from which one more input can be low."""
BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#777777"


def ours(oracle, uncompute):
    """Return the T gates for each budget."""
    options = {"metric": "t", "uncompute": uncompute, "optimization_level": 0}
    counts = (oracle.synthesize(num_ancillas=budget, **options).count_ops() for budget in BUDGETS)
    return [count["t"] + count["tdg"] for count in counts]


def qroam():
    """Return the ancillas and the T gates for each number of words that are loaded at once."""
    ancillas, gates = [], []
    for swapped in range(4):
        k, walked = 1 << swapped, INPUTS - swapped
        ancillas.append(OUTPUTS * (k - 1) + walked - 1)
        gates.append(4 * (2**walked - 2 + OUTPUTS * (k - 1)))
    return [*ancillas, BUDGETS[-1]], [*gates, gates[-1]]


def draw():
    rng = random.Random(1)
    table = [rng.getrandbits(OUTPUTS) for _ in range(1 << INPUTS)]
    oracle = BooleanOracle.from_truth_table(table, num_outputs=OUTPUTS)
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    unary = [4 * (2**INPUTS - 2)] * 2
    axes.plot([INPUTS - 1, BUDGETS[-1]], unary, ":", color=GREY, label="Unary iteration (formula)")
    axes.step(*qroam(), "--", where="post", color=GREY, label="QROAM, leaving junk (formula)")
    for uncompute, colour in (("unitary", ORANGE), ("measure", BLUE)):
        label = f'Ours, uncompute="{uncompute}"'
        axes.step(BUDGETS, ours(oracle, uncompute), ".-", where="post", color=colour, label=label)
    axes.set(xscale="log", yscale="log", xlabel="Clean ancillas", ylabel="T gates")
    for axis, ticks in (
        (axes.xaxis, [4, 8, 16, 32, 64, 128, 256]),
        (axes.yaxis, [700, 1000, 2000, 4000, 8000]),
    ):
        axis.set_ticks(ticks, [f"{tick:,}" for tick in ticks])
        axis.set_ticks([], minor=True)
    axes.set_title(f"A random table of {1 << INPUTS:,} rows by {OUTPUTS} bits", fontsize=11)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower left")
    return figure


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent)
    draw().savefig(parser.parse_args().folder / "lookup.png", dpi=110, metadata={"Software": None})


if __name__ == "__main__":
    main()

"""Build oracles of many functions in many ways, and judge each by an independent simulator.

A case is settled by its seed. It fails if anything raises, if the package's own check falls back on
another circuit, if the circuit is wrong, or if it cost more than one that would have fitted. The
exit status is 1 if any case fails.
"""

import argparse
import cmath
import multiprocessing
import random
import re
import sys
import time
import traceback
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from typing import NamedTuple

from qiskit import QuantumCircuit, transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, OptimizationMetric
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPluginManager
from qiskit_aer import AerSimulator
from qiskit_aer.library import SaveAmplitudes
from soak_budgets import circuits_by_budget, cliffs
from soak_functions import draw_function
from sparse_state import SparseState, TooManyTerms

from qiskit_zhegalkin import PermutationOracle, generate_oracle_pass_manager
from qiskit_zhegalkin.synthesis.self_check import SelfCheckWarning

DEVICES = {
    "heavy-hex": partial(CouplingMap.from_heavy_hex, 7),
    "grid": partial(CouplingMap.from_grid, 9, 9),
    "line": partial(CouplingMap.from_line, 60),
}
TOLERANCE = 1e-4
MANY_OUTPUTS, MAX_CLEAN_OUTPUTS = 6, 10
"""From the first, outputs are judged in the ± basis. Clean ones cannot be, which limits them."""


class Built(NamedTuple):
    """A circuit on the oracle's qubits and then ancillas, and what it promises."""

    circuit: QuantumCircuit
    clean_outputs: bool = False
    dirty: range = range(0)
    is_undone: bool = False
    """The oracle stands twice, around an S gate on its first output."""


def is_permutation(oracle):
    return isinstance(oracle, PermutationOracle)


def input_qubits(oracle):
    return oracle.num_inputs * (oracle.k - 1).bit_length()


def may_be_clean(oracle):
    return not is_permutation(oracle) and oracle.num_outputs <= MAX_CLEAN_OUTPUTS


def draw_method(rng, function, oracle):
    if is_permutation(oracle) or (oracle.num_outputs >= MANY_OUTPUTS and not function.is_graph):
        return "auto"
    if oracle.k > 2:
        return rng.choice(["auto", "auto", "anf", *["spectral"] * (oracle.num_qubits <= 12)])
    methods = ["auto"] * 4 + ["xag"] * (8 if function.is_graph else 1)
    if oracle.num_outputs >= MANY_OUTPUTS:
        return rng.choice(["auto", "auto", "xag"])
    if oracle.num_inputs <= 14:
        methods += ["factored", "factored", "esop"]
    return rng.choice(methods + ["spectral", "anf"] * (oracle.num_inputs <= 10))


def draw_uncompute(rng, oracle, settings):
    may_measure = oracle.k == 2 and not is_permutation(oracle)
    if may_measure and settings["method"] in ("auto", "xag") and rng.random() < 0.3:
        settings["uncompute"] = "measure"


def by_synthesize(rng, function, oracle, level, settings):
    settings |= {
        "method": draw_method(rng, function, oracle),
        "num_ancillas": rng.choice([0, 1, 2, rng.randint(3, 15), rng.randint(3, 15), 60]),
        "metric": rng.choice(["two_qubit", "depth", "t"]),
        "seed": rng.randrange(100),
    }
    if may_be_clean(oracle) and rng.random() < 0.3:
        settings["clean_outputs"] = True
    draw_uncompute(rng, oracle, settings)
    try:
        circuit = oracle.synthesize(optimization_level=level, **settings)
    except ValueError as error:
        if (advice := re.search(r"Too few ancillas.*num_ancillas=(\d+)", str(error))) is None:
            raise
        settings["num_ancillas"] = int(advice[1])
        circuit = oracle.synthesize(optimization_level=level, **settings)
    if circuit.num_qubits > oracle.num_qubits + settings["num_ancillas"]:
        raise AssertionError("The circuit has more ancillas than it was given.")
    return Built(circuit, "clean_outputs" in settings)


def by_budgets(rng, function, oracle, level, settings):
    """Build for several budgets, with and without clean outputs, and compare the counts."""
    settings |= {
        "method": rng.choice(["auto", "xag" if function.is_graph else "auto"]),
        "metric": rng.choice(["two_qubit", "two_qubit", "t"]),
        "seed": rng.randrange(100),
    }
    draw_uncompute(rng, oracle, settings)
    budgets = [rng.randint(1, 4), *sorted(rng.sample(range(5, 32), 2)), 200]
    promises = (False, True) if may_be_clean(oracle) and not oracle.is_phase else (False,)
    circuits = circuits_by_budget(oracle, budgets, promises, optimization_level=level, **settings)
    if found := cliffs(oracle, circuits, settings["metric"]):
        raise AssertionError(found[0])
    settings["judged"] = key = rng.choice([key for key in circuits if circuits[key] is not None])
    return Built(circuits[key], clean_outputs=key[1])


def by_plugin(rng, function, oracle, level, settings):
    clean = rng.choice([0, 0, 1, 4])
    settings |= {
        "num_clean_ancillas": clean,
        "num_dirty_ancillas": rng.randint(1, 10),
        "optimization_metric": rng.choice(
            [OptimizationMetric.COUNT_2Q, OptimizationMetric.COUNT_T]
        ),
        "seed": rng.randrange(100),
    }
    plugin = HighLevelSynthesisPluginManager().method(oracle.name, "default")
    circuit = plugin.run(oracle, optimization_level=level, **settings)
    return Built(circuit, dirty=range(oracle.num_qubits + clean, circuit.num_qubits))


def by_transpile(rng, function, oracle, level, settings):
    has_outputs = oracle.k == 2 and not oracle.is_phase and not is_permutation(oracle)
    is_undone = has_outputs and rng.random() < 0.6
    settings |= {"spare": rng.randint(0, 5), "undone": is_undone}
    circuit = QuantumCircuit(oracle.num_qubits + settings["spare"]).compose(oracle)
    if is_undone:
        circuit.s(oracle.num_inputs)
        circuit.compose(oracle, inplace=True)
    result = transpile(
        circuit,
        basis_gates=["cx", "u"],
        init_method="zhegalkin",
        optimization_level=level,
        qubits_initially_zero=False,
        seed_transpiler=1,
    )
    return Built(result, dirty=range(oracle.num_qubits, circuit.num_qubits), is_undone=is_undone)


def by_pass_manager(rng, function, oracle, level, settings):
    device = rng.choice(list(DEVICES))
    options = {"num_ancillas": rng.choice([0, 3, 6, 30]), "seed_transpiler": rng.randrange(100)}
    settings |= {"device": device, **options}
    coupling = DEVICES[device]()
    gates = ["cz", "rz", "sx", "x"]
    backend = GenericBackendV2(coupling.size(), gates, coupling_map=coupling, seed=1)
    manager = generate_oracle_pass_manager(
        backend, optimization_level=level, qubits_initially_zero=False, **options
    )
    return Built(manager.run(QuantumCircuit(oracle.num_qubits).compose(oracle)))


def expected(function, oracle, built, count, rng):
    """Draw basis states, half of them at the rarest value seen. Give their images and phases."""
    if is_permutation(oracle):
        rows = rng.sample(range(1 << oracle.num_qubits), min(count, 1 << oracle.num_qubits))
        spares = (rng.getrandbits(len(built.dirty)) << built.dirty.start for _ in rows)
        return {
            x | spare: (function.value(x) | spare, 1) for x, spare in zip(rows, spares, strict=True)
        }
    k, size, n = oracle.k, oracle.qubits_per_digit, oracle.num_inputs
    m = 0 if oracle.is_phase else oracle.num_outputs
    rows = range(k**n) if k**n <= 1 << 12 else [rng.randrange(k**n) for _ in range(1 << 12)]
    by_value = {}
    for row in (*rows, *function.telling):
        by_value.setdefault(function.value(row), []).append(row)
    rare, cases = min(by_value.values(), key=len), {}
    codes = 1 << size if getattr(oracle, "unused_codes", "keep") == "keep" else k
    for turn in range(count):
        row = rng.choice(rare if turn % 2 else rows)
        digits, value = [row // k**j % k for j in range(n)], function.value(row)
        if codes > k and turn % 5 == 4:
            digits[rng.randrange(n)], value = rng.randrange(k, codes), 0
        before = [0 if built.clean_outputs else rng.randrange(codes) for _ in range(m)]
        after = [(y + value // k**j) % k if y < k else y for j, y in enumerate(before)]
        phase = cmath.exp(2j * cmath.pi * (value % k) / k) if oracle.is_phase else 1
        if built.is_undone:
            after, phase = before, 1j ** after[0]
        spare = rng.getrandbits(len(built.dirty)) << built.dirty.start
        start, end = (sum(d << j * size for j, d in enumerate(digits + y)) for y in (before, after))
        cases[start | spare] = end | spare, phase
    return cases


def places_of(circuit):
    """Return where the qubits start and end."""
    if circuit.layout is None:
        return range(circuit.num_qubits), range(circuit.num_qubits)
    return circuit.layout.initial_index_layout(), circuit.layout.final_index_layout(False)


def placed(state, places):
    return sum(1 << places[j] for j in range(state.bit_length()) if state >> j & 1)


def is_exact_as_matrix_product(circuit, cases):
    """Run each state alone in Aer, which does not mind many qubits in a basis of their own."""
    start, end = places_of(circuit)
    for state, (image, phase) in cases.items():
        run = QuantumCircuit(circuit.num_qubits)
        before, after = placed(state, start), placed(image, end)
        for qubit in (q for q in range(circuit.num_qubits) if before >> q & 1):
            run.x(qubit)
        run.compose(circuit, inplace=True)
        for qubit in (q for q in range(circuit.num_qubits) if after >> q & 1):
            run.x(qubit)
        run.global_phase = 0
        run.append(SaveAmplitudes(run.num_qubits, [0]), run.qubits)
        result = AerSimulator(method="matrix_product_state").run(run, shots=1).result()
        (amplitude,) = result.data()["amplitudes"]
        if abs(amplitude * cmath.exp(1j * circuit.global_phase) - phase) > TOLERANCE:
            return False
    return True


def as_signs(cases):
    """Between H gates on its outputs y, a bit-flip oracle is the sign of y·f(x)."""
    return {
        state: (state, (-1) ** ((state ^ image) & state).bit_count())
        for state, (image, _) in cases.items()
    }


def is_exact(circuit, cases, seed, turned=()):
    """Run one superposition of the states, each with a random phase of its own.

    The qubits in ``turned`` get an H gate before and after.
    """
    start, end = places_of(circuit)
    rng = random.Random(seed)
    weights = {state: cmath.exp(2j * cmath.pi * rng.random()) for state in cases}
    terms = {placed(state, start): weight for state, weight in weights.items()}
    simulated = SparseState(terms, circuit.num_qubits, seed)
    simulated.turned ^= {start[qubit] for qubit in turned}
    simulated.run(circuit, range(circuit.num_qubits))
    simulated.turned ^= {end[qubit] for qubit in turned}
    found = simulated.terms()
    ratios = [
        found.pop(placed(image, end), 0) / (weights[state] * phase)
        for state, (image, phase) in cases.items()
    ]
    # After a measurement there is no global phase to get right.
    unit = cmath.exp(1j * cmath.phase(ratios[0])) if simulated.outcomes else 1
    return all(abs(error) < TOLERANCE for error in (*found.values(), *(r - unit for r in ratios)))


def judge(function, oracle, built, rng):
    """Run as many states as take a fraction of a second, or fewer if they spread far."""
    outputs = range(input_qubits(oracle), oracle.num_qubits)
    spread = 1 << min(len(outputs), 5)
    count = max(8, min(2048, 1_500_000 // (len(built.circuit) + 100) // spread))
    if (
        oracle.k == 2
        and len(outputs) >= MANY_OUTPUTS
        and not (built.clean_outputs or built.is_undone)
    ):
        with suppress(TooManyTerms):
            cases = as_signs(expected(function, oracle, built, count, rng))
            return is_exact(built.circuit, cases, count, outputs)
    for number in (count, 8, 1):
        with suppress(TooManyTerms):
            return is_exact(built.circuit, expected(function, oracle, built, number, rng), number)
    return is_exact_as_matrix_product(built.circuit, expected(function, oracle, built, 4, rng))


def run_case(seed, max_inputs, max_level):
    """Return the seed, a description, the CPU seconds taken, and what went wrong if anything."""
    rng, began, name, settings, trouble = random.Random(seed), time.process_time(), "", {}, None
    with warnings.catch_warnings():
        warnings.simplefilter("error", SelfCheckWarning)
        try:
            function = draw_function(rng, max_inputs)
            oracle = function.oracle
            if rng.random() < 0.3 and not is_permutation(oracle):
                oracle = oracle.to_phase_oracle(**({"output": 0} if oracle.num_outputs > 1 else {}))
            num_qubits = input_qubits(oracle)
            weights = [10, 6, 3, 1] if num_qubits <= 9 else [12, 5, 2 * (num_qubits <= 14), 0]
            level = min(rng.choices(range(4), weights)[0], max_level)
            ways = [by_synthesize, by_plugin, by_transpile, by_pass_manager, by_budgets]
            is_small = num_qubits <= 12 and oracle.num_outputs < MANY_OUTPUTS
            odds = [7, 2, 1, 2] if is_small else [7, 1, 0, 0]
            (way,) = rng.choices(ways, [*odds, oracle.k == 2 and level < 3])
            name = f"{function.name}, {oracle!r}, {way.__name__} at level {level}"
            if not judge(function, oracle, way(rng, function, oracle, level, settings), rng):
                trouble = "The circuit is wrong."
        except Exception:
            trouble = traceback.format_exc()
    options = "".join(f", {key}={value}" for key, value in settings.items())
    return seed, name + options, time.process_time() - began, trouble


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000, help="how many (default: 1000)")
    parser.add_argument("--first", type=int, default=0, help="the first seed (default: 0)")
    parser.add_argument("--processes", type=int, default=1, help="to run at once (default: 1)")
    parser.add_argument("--inputs", type=int, choices=range(7, 19), default=18, help="at most")
    parser.add_argument("--level", type=int, choices=range(4), default=3, help="at most")
    parser.add_argument("--verbose", action="store_true", help="print every case")
    args = parser.parse_args(arguments)
    run = partial(run_case, max_inputs=args.inputs, max_level=args.level)
    seeds, failed, total = range(args.first, args.first + args.cases), [], 0.0
    with ExitStack() as stack:
        spread = map
        if args.processes > 1:
            context = multiprocessing.get_context("spawn")
            spread = stack.enter_context(ProcessPoolExecutor(args.processes, context)).map
        for seed, description, seconds, trouble in spread(run, seeds):
            total += seconds
            if args.verbose or trouble:
                print(f"{seed:6} {seconds:5.1f} s  {description}", flush=True)
            if trouble:
                failed.append(seed)
                replay = f"--first {seed} --cases 1 --inputs {args.inputs} --level {args.level}"
                print(f"{trouble}\nReplay: python benchmarks/soak.py {replay}\n", flush=True)
    print(f"{args.cases} cases in {total:.0f} s of CPU; {len(failed)} failed", *failed)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())

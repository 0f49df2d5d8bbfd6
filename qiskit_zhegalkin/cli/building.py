"""The flags that say which circuit to build, which ``synth`` and ``verify`` share."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from .arguments import count
from .console import progress
from .cost_source import add_cost_arguments, is_cost, load_cost
from .source import load_oracle

if TYPE_CHECKING:
    from qiskit import QuantumCircuit
    from qiskit.providers import BackendV2

    from ..library.oracle_gate import OracleGate

SYNTHESIS_FLAGS = ("method", "num_ancillas", "optimization_level", "backend", "metric", "uncompute")
"""Flags that mean something only where a circuit is built. They are None unless given."""


def add_building_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that the functions below read."""
    add = parser.add_argument_group("the circuit").add_argument
    add("--method", metavar="NAME", help="auto (default), anf, esop, spectral, factored or xag")
    add("--num-ancillas", type=count, metavar="N", help="extra qubits it may use (default: 0)")
    add("--clean-outputs", action="store_true", help="the outputs are known to start at 0")
    metrics = ("two_qubit", "t", "depth")
    add("--metric", choices=metrics, help="what to minimise (default: two_qubit)")
    add("--uncompute", choices=("unitary", "measure"), help="how to undo ANDs (default: unitary)")
    add("--phase", action="store_true", help="the phase oracle instead of the bit-flip oracle")
    add("--phase-of", metavar="OUTPUT", help="the phase oracle of one output, by name or number")
    add("--backend", metavar="NAME", help="compile for a fake such as fake_kingston, or a device")
    add("--optimization-level", type=int, choices=range(4), help="how hard to search (default: 2)")
    add("--seed", type=count, default=0, metavar="N", help="seeds the searches (default: 0)")
    add_cost_arguments(parser)


def load_gate(args: argparse.Namespace) -> OracleGate:
    """Return the bit-flip, phase or cost oracle that the flags ask for."""
    if is_cost(args):
        for flag in ("clean_outputs", "uncompute", "phase", "phase_of", "compare", "method"):
            if getattr(args, flag, None) not in (None, False, "auto"):
                raise ValueError(f"--{flag.replace('_', '-')} does not apply to a cost layer.")
        return load_cost(args)
    oracle = load_oracle(args)
    output = args.phase_of
    if output is None and not args.phase:
        return oracle
    if args.clean_outputs:
        raise ValueError("A phase oracle has no output qubits. Leave out --clean-outputs.")
    if output is None and oracle.num_outputs > 1:
        raise ValueError(
            f"A phase oracle has one output, but the function has {oracle.num_outputs}. "
            "Choose one with --phase-of, by name or by number from 0."
        )
    if output is not None and output.isdecimal() and output not in (oracle.output_names or ()):
        output = int(output)
    return oracle.to_phase_oracle(output=output)


def load_backend(args: argparse.Namespace, oracle: OracleGate) -> BackendV2 | None:
    """Return the backend that ``--backend`` names, if it is given."""
    if args.backend is None:
        return None
    with progress(f"Loading {args.backend}"):
        from ..runtime.backends import resolve_backend

        return resolve_backend(args.backend, min_num_qubits=oracle.num_qubits)


def synthesis_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords that ``synthesize``, ``compile_oracle`` and ``compare_methods`` share."""
    logical = {flag: getattr(args, flag) for flag in ("metric", "uncompute") if getattr(args, flag)}
    if logical and args.backend is not None:
        raise ValueError(f"A backend decides what is minimised. Leave out --{min(logical)}.")
    return logical | {
        "num_ancillas": args.num_ancillas or 0,
        "clean_outputs": args.clean_outputs,
        "optimization_level": 2 if args.optimization_level is None else args.optimization_level,
        "seed": args.seed,
    }


def build_circuit(
    args: argparse.Namespace, oracle: OracleGate, backend: BackendV2 | None
) -> QuantumCircuit:
    """Synthesise the oracle, on the backend if there is one."""
    method, options = args.method or "auto", synthesis_options(args)
    if is_cost(args):
        del options["clean_outputs"]
    with progress("Synthesising" if backend is None else f"Compiling for {backend.name}"):
        if backend is None:
            return oracle.synthesize(method, **options)
        from ..transpiler.cost_report import compile_oracle

        return compile_oracle(oracle, backend, method, **options)


def describe_oracle(oracle: OracleGate) -> tuple[str, dict[str, Any]]:
    """Return the oracle's shape as a line of text and as plain values."""
    if oracle.name == "cost_oracle":
        n, (angle,) = oracle.num_inputs, oracle.params
        angle = angle if isinstance(angle, float) else str(angle)
        text = f"Cost oracle of {n:,} input{'s' * (n != 1)} at the angle {angle}"
        return text, {"kind": "cost", "k": 2, "num_inputs": n, "num_outputs": 1, "angle": angle}
    kind = "phase" if oracle.is_phase else "bit-flip" if oracle.k == 2 else "shift"
    counts = {"input": oracle.num_inputs} | (
        {} if oracle.is_phase else {"output": oracle.num_outputs}
    )
    sizes = " and ".join(f"{n:,} {what}{'s' * (n != 1)}" for what, n in counts.items())
    text = f"{kind.capitalize()} oracle of {sizes}" + ("" if oracle.k == 2 else f", k = {oracle.k}")
    shape = {"num_inputs": oracle.num_inputs, "num_outputs": oracle.num_outputs}
    return text, {"kind": kind, "k": oracle.k, **shape}

"""``zhegalkin synth``: build a circuit, draw it, print its cost and write it to a file."""

from __future__ import annotations

import argparse
import io
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import building
from .console import add_json_argument, print_json, progress, remark
from .drawing import draw
from .messages import with_flags
from .source import add_source_arguments, source_path

if TYPE_CHECKING:
    from qiskit import QuantumCircuit
    from qiskit.providers import BackendV2

    from ..library.oracle_gate import OracleGate

_CIRCUIT_SUFFIXES = (".qasm", ".qasm3", ".qpy")
_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def add_parser(subparsers: Any) -> None:
    """Add the command."""
    summary = "build the oracle's circuit, draw it and print its cost"
    parser = subparsers.add_parser("synth", help=summary, description=summary)
    add_source_arguments(parser)
    building.add_building_arguments(parser)
    add = parser.add_argument_group("what to show and write").add_argument
    add("--compare", action="store_true", help="print the cost of every method instead")
    add("--explain", action="store_true", help="print what was tried, and why the winner won")
    add(
        "--draw",
        action=argparse.BooleanOptionalAction,
        help="draw the circuit (default: if it is small)",
    )
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write the circuit as .qasm (OpenQASM 3) or .qpy; with --compare, a plot as .png, "
        ".svg or .pdf",
    )
    add("--overwrite", action="store_true", help="replace FILE if it exists, unless it is SOURCE")
    add_json_argument(parser)
    parser.set_defaults(handler=_handle)


def _handle(args: argparse.Namespace) -> int:
    _check_flags(args)
    oracle = building.load_gate(args)
    backend = building.load_backend(args, oracle)
    (_compare if args.compare else _synthesize)(args, oracle, backend)
    return 0


def _check_flags(args: argparse.Namespace) -> None:
    """Refuse what cannot work before the long part starts."""
    from ..formats.output import check_destination

    if args.compare and (args.method or args.draw):
        raise ValueError(
            "--compare covers every method and draws none. Leave out --method and --draw."
        )
    if args.compare and args.explain:
        raise ValueError("--explain shows how one circuit was chosen. Leave out --compare.")
    if args.json and args.draw:
        raise ValueError("A drawing is not JSON. Leave out --draw or --json.")
    if args.output is None:
        return
    check_destination(args.output, source=source_path(args), overwrite=args.overwrite)
    suffixes = _PICTURE_SUFFIXES if args.compare else _CIRCUIT_SUFFIXES
    if args.output.suffix.lower() not in suffixes:
        what = "The plot of --compare" if args.compare else "A circuit"
        raise ValueError(
            f"{what} is written to a file that ends in {', '.join(suffixes[:-1])} or "
            f"{suffixes[-1]}, but received {args.output}."
        )


def _synthesize(args: argparse.Namespace, oracle: OracleGate, backend: BackendV2 | None) -> None:
    from ..transpiler.cost_report import advise, measure_cost
    from ..transpiler.cost_table import CostReport
    from .circuit_files import circuit_file_contents, oracle_layout

    circuit, choices = _build_explained(args, oracle, backend)
    if args.output is not None:
        with progress(f"Writing {args.output}"):
            contents = circuit_file_contents(circuit, oracle, args.output.suffix.lower())
        _write(args, contents)
    options = building.synthesis_options(args)
    level = options.pop("optimization_level")
    with progress("Counting gates"):
        cost = measure_cost(circuit, args.method or "auto", backend, level)
    with progress("Trying more ancillas"):
        is_best = backend is None and args.method in (None, "auto")
        advice = advise(oracle, circuit if is_best else None, **options)
    advice = advice and with_flags(advice, args)
    text, shape = building.describe_oracle(oracle)
    gates, layout = dict(circuit.count_ops()), oracle_layout(circuit, oracle.num_qubits)
    name = None if backend is None else backend.name
    if args.json:
        document = {"oracle": shape, "backend": name, **cost.to_dict(), "gates": gates}
        del document["refusal"]
        document |= {"layout": layout, "advice": advice}
        print_json(document | ({"choices": choices} if args.explain else {}))
        return
    print(text)
    if args.draw is not False:
        print(draw(circuit, oracle, always=bool(args.draw)))
    print("Gates:", ", ".join(f"{number:,} {gate}" for gate, number in gates.items()) or "none")
    if layout is not None:
        print(f"The oracle's qubits start on {layout['start']} and end on {layout['end']}.")
    print(CostReport((cost,), name, advice))


def _build_explained(
    args: argparse.Namespace, oracle: OracleGate, backend: BackendV2 | None
) -> tuple[QuantumCircuit, list[dict[str, Any]]]:
    """Return the circuit and the records of its choices. --explain prints them, refusals too."""
    from ..synthesis.choosing.record import collected

    with collected() as records:
        try:
            circuit = building.build_circuit(args, oracle, backend)
        finally:
            for record in records if args.explain and not args.json else ():
                print(record, end="\n\n")
    return circuit, [record.to_dict() for record in records]


def _compare(args: argparse.Namespace, oracle: OracleGate, backend: BackendV2 | None) -> None:
    from ..transpiler.cost_report import compare_methods

    with progress("Comparing") as rename:
        report = compare_methods(
            oracle,
            backend=backend,
            on_method=lambda method: rename(f"Building by {method}"),
            **building.synthesis_options(args),
        )
    report = replace(report, advice=report.advice and with_flags(report.advice, args))
    text, shape = building.describe_oracle(oracle)
    if args.json:
        print_json({"oracle": shape, **report.to_dict()})
    else:
        print(f"{text}\n{report}")
    if args.output is not None:
        picture = io.BytesIO()
        report.plot().savefig(picture, format=args.output.suffix[1:].lower(), dpi=150)
        _write(args, picture.getvalue())


def _write(args: argparse.Namespace, contents: str | bytes) -> None:
    from ..formats.output import write_whole

    write_whole(args.output, contents, source=source_path(args), overwrite=args.overwrite)
    remark(f"Wrote {args.output}")

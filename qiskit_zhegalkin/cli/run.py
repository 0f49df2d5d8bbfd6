"""``zhegalkin run``: run an algorithm on an oracle, locally or on an IBM device."""

from __future__ import annotations

import argparse
import re
import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from .arguments import count, positive
from .console import print_json, progress, remark
from .cost_source import load_cost
from .registers import read_row
from .result import add_result_arguments, print_result, show_result
from .run_source import load_for_algorithm
from .source import add_source_arguments

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_ON_COSTS = ("minimize", "maximize")

_MANY_JOBS = ("max_jobs", "max_executions", "miss_chance")

_OWN_FLAGS = {
    "grover": ("iterations", "num_solutions", "value", "unknown_count", *_MANY_JOBS),
    "minimize": ("where", *_MANY_JOBS),
    "maximize": ("where", *_MANY_JOBS),
    "deutsch-jozsa": (),
    "bernstein-vazirani": (),
    "evaluate": ("rows", "states"),
}

_JOB_FLAGS = (
    *("shots", "seed", "num_ancillas", "optimization_level"),
    *("dynamical_decoupling", "twirling", "dry_run"),
)
"""Each is passed on as the keyword of the same name."""


def add_parser(subparsers: Any) -> None:
    """Add the command."""
    summary = "search, minimise or run another algorithm, locally or on an IBM device"
    parser = subparsers.add_parser("run", help=summary, description=summary)
    parser.add_argument(
        "algorithm", choices=list(_OWN_FLAGS), metavar="ALGORITHM", help=", ".join(_OWN_FLAGS)
    )
    add_source_arguments(parser)
    _add_algorithm_arguments(parser)
    _add_job_arguments(parser)
    add_result_arguments(parser)
    parser.set_defaults(handler=_handle)


def shielded(argv: Sequence[str]) -> list[str]:
    """Put a blank before a cost that starts with a minus sign, which argparse takes for a flag.

    >>> shielded(["run", "minimize", "-x*x", "--seed", "-1", "-h"])
    ['run', 'minimize', ' -x*x', '--seed', '-1', '-h']
    """
    if not argv or argv[0] != "run" or set(_ON_COSTS).isdisjoint(argv):
        return list(argv)
    return [f" {word}" if re.match(r"-(?!-|h$|k$|\d*$)", word) else word for word in argv]


def _add_algorithm_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("grover").add_argument
    add(
        "--iterations",
        type=count,
        metavar="N",
        help="rounds (default: the best success, ideally or on --backend)",
    )
    add("--num-solutions", type=positive, metavar="N", help="where they cannot be counted")
    add("--value", type=count, metavar="Y", help="search for f(x) = Y (default: any but 0)")
    add(
        "--unknown-count",
        action="store_true",
        default=None,
        help="do not count the solutions: try more and more rounds until one is measured",
    )
    add = parser.add_argument_group("minimize and maximize (SOURCE is the cost)").add_argument
    add("--where", action="append", metavar="EXPR", help="a condition on the registers")
    add = parser.add_argument_group("minimize, maximize and --unknown-count").add_argument
    add("--max-jobs", type=positive, metavar="N", help="stop after this many attempts")
    add("--max-executions", type=positive, metavar="N", help="stop after this many shots in all")
    add(
        "--miss-chance",
        type=float,
        metavar="P",
        help="the accepted risk of a miss (default: 0.001)",
    )
    add = parser.add_argument_group("evaluate (default: every input)").add_argument
    add(
        "--rows", type=read_row, nargs="+", metavar="X", help="row numbers, or registers as a=3,b=5"
    )
    add("--states", nargs="+", metavar="BITS", help="inputs as bit strings, qubit 0 on the right")


def _add_job_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the job").add_argument
    add(
        "--backend",
        metavar="NAME",
        help="a fake such as fake_kingston, or an IBM device or least_busy, which use your "
        "account (default: simulate without noise)",
    )
    add("--shots", type=positive, metavar="N", help="for each job, or each input of an evaluation")
    add("--seed", type=count, metavar="N", help="make compilation and simulation repeatable")
    add("--num-ancillas", type=count, metavar="N", help="spare qubits that oracles may use")
    add("--optimization-level", type=int, choices=range(4), help="how hard to compile")
    add("--dynamical-decoupling", action="store_true", help="protect idle qubits")
    add("--twirling", action="store_true", help="twirl gates and measurements")
    add("--dry-run", action="store_true", help="show the cost and send nothing")
    add("--no-wait", action="store_true", help="print a device job's id and exit")


def _handle(args: argparse.Namespace) -> int:
    _check_flags(args)
    if args.unknown_count or args.algorithm in _ON_COSTS:
        return _run_many_jobs(args)
    oracle = load_for_algorithm(args)
    with progress("Compiling"):
        from ..runtime.submission import submit

        if args.algorithm == "grover":
            circuit, backend = _search(oracle, args)
        else:
            circuit, backend = _circuit(oracle, args), args.backend
        job = submit(circuit, backend, **_given(args, _JOB_FLAGS))
    if args.dry_run:
        document, text = job.to_dict(), str(job)
    elif args.no_wait and not job.is_local:
        document, text = {"job_id": job.job_id(), "backend": job.backend}, job.job_id()
    else:
        if args.no_wait:
            remark("A simulation cannot be retrieved later, so waiting for it.")
        return show_result(job, args)
    return _print_without_result(document, text, args)


def _run_many_jobs(args: argparse.Namespace) -> int:
    """Search or minimise. After an interruption or a failure, print the best so far and fail."""
    problem = load_for_algorithm(args) if args.unknown_count else load_cost(args)
    with progress("Preparing") as rename, warnings.catch_warnings():
        from ..runtime.adaptive import EarlyEndingWarning, grover_minimize, grover_search

        warnings.simplefilter("ignore", EarlyEndingWarning)
        flags = *_JOB_FLAGS, *_MANY_JOBS, "backend", "timeout"
        options: dict[str, Any] = _given(args, flags) | {"progress": rename}
        result: Any
        if args.unknown_count:
            result = grover_search(problem, value=args.value, **options)
        else:
            maximize = args.algorithm == "maximize"
            result = grover_minimize(
                problem, where=_all_of(args.where), maximize=maximize, **options
            )
    if args.dry_run:
        return _print_without_result(result.to_dict(), str(result), args)
    print_result(result, args)
    if result.ending == "interrupted":
        raise KeyboardInterrupt("The result is the best so far.")
    if result.ending == "failed":
        raise RuntimeError(f"{result.error} The result is the best so far.")
    return 0


def _all_of(conditions: list[str] | None) -> str | None:
    if not conditions:
        return None
    if len(conditions) == 1:
        return conditions[0].strip()
    return " and ".join(f"({condition})" for condition in conditions)


def _given(args: argparse.Namespace, flags: Iterable[str]) -> dict[str, Any]:
    return {flag: getattr(args, flag) for flag in flags if getattr(args, flag) is not None}


def _print_without_result(document: Any, text: str, args: argparse.Namespace) -> int:
    if args.plot:
        remark(f"There is no result yet, so {args.plot} was not written.")
    if args.json:
        print_json(document)
    else:
        print(text)
    return 0


def _check_flags(args: argparse.Namespace) -> None:
    """Refuse a flag that the run would ignore."""
    flags = dict.fromkeys(flag for own in _OWN_FLAGS.values() for flag in own)
    counts = args.algorithm == "grover" and not args.unknown_count
    for flag in _given(args, flags):
        name = f"--{flag.replace('_', '-')}"
        if flag not in _OWN_FLAGS[args.algorithm]:
            users = " or ".join(algorithm for algorithm, own in _OWN_FLAGS.items() if flag in own)
            raise ValueError(f"{name} is for {users}, not {args.algorithm}. Leave it out.")
        if counts and flag in _MANY_JOBS:
            raise ValueError(f"{name} is for a search of many jobs. Add --unknown-count.")
        if args.unknown_count and flag in ("iterations", "num_solutions"):
            raise ValueError(f"--unknown-count chooses its own rounds. Leave out {name}.")
    if args.no_wait and not counts and "max_jobs" in _OWN_FLAGS[args.algorithm]:
        raise ValueError(
            "Each job of this run is chosen by the result of the last. Leave out --no-wait."
        )


def _search(oracle: Any, args: argparse.Namespace) -> tuple[QuantumCircuit, Any]:
    """Return the circuit and the backend that its rounds were chosen for."""
    from ..algorithms.grover.circuit import Search
    from ..runtime.backends import resolve_backend
    from ..runtime.grover import best_rounds
    from ..runtime.preparation import Compiler
    from ..runtime.searches import check_simulable

    rounds, device = args.iterations, None
    wanted = {"num_solutions": args.num_solutions, "value": args.value}
    search = planned = Search.of(oracle, **wanted, may_be_empty=rounds is not None)
    if args.dry_run and search.ideal(0) is None:
        planned = search.for_one_solution()
    if args.backend is not None:
        device = resolve_backend(args.backend, min_num_qubits=search.marker.num_qubits)
        if rounds is None:
            options = _given(args, ("num_ancillas", "optimization_level"))
            compiler = Compiler(device, options | {"seed_transpiler": args.seed or 0})
            rounds, compiled = best_rounds(planned, compiler)
            if compiled is not None and not args.dry_run:
                return compiled, device
    elif not args.dry_run and 0 not in (rounds, search.peak):
        check_simulable(search)
    if args.dry_run and rounds is None:
        rounds = planned.peak if planned.most_rounds() == planned.peak else 1
    return search.circuit(rounds), device


def _circuit(oracle: Any, args: argparse.Namespace) -> QuantumCircuit:
    from ..algorithms.deutsch_jozsa.circuit import deutsch_jozsa_circuit
    from ..algorithms.evaluation.circuit import evaluation_circuit

    if args.algorithm != "evaluate":
        return deutsch_jozsa_circuit(oracle)
    try:
        return evaluation_circuit(oracle, inputs=[*(args.rows or []), *(args.states or [])] or None)
    except ValueError as error:
        # The flag --inputs names columns, so the advice must not point to it.
        raise ValueError(str(error).replace("inputs=[...]", "--rows or --states")) from None

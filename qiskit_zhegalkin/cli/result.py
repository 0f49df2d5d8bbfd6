"""``zhegalkin result``: wait for a job and print its decoded result."""

from __future__ import annotations

import argparse
import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .console import add_json_argument, print_json, progress, remark

if TYPE_CHECKING:
    from ..runtime.job import Job

_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def add_parser(subparsers: Any) -> None:
    """Add the command."""
    summary = "wait for a job at IBM and print its decoded result"
    parser = subparsers.add_parser("result", help=summary, description=summary)
    parser.add_argument("job_id", metavar="JOB_ID", help="the id that `zhegalkin run` printed")
    add_result_arguments(parser)
    parser.set_defaults(handler=_handle)


def add_result_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that :func:`show_result` reads."""
    parser.add_argument(
        "--timeout",
        type=_seconds,
        metavar="SECONDS",
        help="stop waiting for a device after this long; the job goes on",
    )
    parser.add_argument(
        "--plot",
        type=_new_picture,
        metavar="FILE",
        help="draw the result in a new .png, .svg or .pdf file",
    )
    add_json_argument(parser)


def _seconds(text: str) -> float:
    if not text.replace(".", "", 1).isdecimal():
        raise argparse.ArgumentTypeError(f"must be 0 or more seconds, not {text!r}")
    return float(text)


def _new_picture(text: str) -> Path:
    """Refuse a bad name now, before any device time is spent."""
    path = Path(text)
    if path.suffix.lower() not in _PICTURE_SUFFIXES:
        raise argparse.ArgumentTypeError(f"must end in .png, .svg or .pdf, not {text!r}")
    if path.exists() or not path.parent.is_dir():
        raise argparse.ArgumentTypeError(f"must be a new file in an existing folder, not {text!r}")
    return path


def _handle(args: argparse.Namespace) -> int:
    with progress("Looking for the job"):
        from ..runtime.retrieval import retrieve

        job = retrieve(args.job_id)
    return show_result(job, args)


def show_result(job: Job, args: argparse.Namespace) -> int:
    """Wait for ``job`` while showing its status, then print and plot the result."""
    if job.is_local:
        with _interrupt_ends_process():
            result = _wait_for_simulation(job)
    else:
        result = _wait_for_device(job, args.timeout)
    print_result(result, args)
    return 0


def print_result(result: Any, args: argparse.Namespace) -> None:
    """Print a result as text or JSON, and plot it if asked."""
    listed = isinstance(result, list)
    if args.json:
        print_json([each.to_dict() for each in result] if listed else result.to_dict())
    else:
        print(result)
    if args.plot:
        if listed:
            raise ValueError("--plot draws one circuit, but this job has a list. Plot in Python.")
        _save_plot(result, args.plot)


def _wait_for_simulation(job: Job) -> Any:
    activity = f"Simulating on {job.backend}"
    with progress(activity) as rename:
        while True:
            with suppress(TimeoutError):
                return job.result(timeout=0.5)
            if detail := getattr(job.runtime_job, "progress", ""):
                rename(f"{activity}, {detail}")


def _wait_for_device(job: Job, timeout: float | None) -> Any:
    with progress("Waiting") as rename:

        def show(status: str) -> None:
            rename(f"Waiting, {status.lower()}")
            over_progress = "\r" * sys.stderr.isatty()
            remark(f"{over_progress}Job {job.job_id()} on {job.backend}: {status.lower()}")

        return job.result(timeout=timeout, on_status=show)


@contextmanager
def _interrupt_ends_process() -> Iterator[None]:
    """Let Ctrl-C end a simulation: Python would wait for Aer's thread before exiting."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _save_plot(result: Any, path: Path) -> None:
    from ..formats.output import write_whole

    picture = io.BytesIO()
    result.plot().savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    write_whole(path, picture.getvalue())
    remark(f"Wrote {path}")

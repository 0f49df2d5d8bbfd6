"""Run the notebooks without an account or a network, and optionally keep their outputs."""

import argparse
import os
import runpy
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

ROOT = Path(__file__).resolve().parents[1]
SECONDS_PER_CELL = 300


def run(path, write):
    """Run one notebook in a new kernel, and return whether it succeeded."""
    start = time.monotonic()
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook, timeout=SECONDS_PER_CELL, record_timing=False, coalesce_streams=True
    )
    try:
        # Kernels that start together could pick the same TCP port, but not the same socket file.
        with tempfile.TemporaryDirectory() as folder:
            client.config.KernelManager.update(transport="ipc", ip=f"{folder}/kernel")
            client.execute(cwd=path.parent)
    except CellExecutionError as error:
        print(f"{path.name} stopped:\n{error}", flush=True)
        return False
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    warnings = "".join(output.text for output in outputs if output.get("name") == "stderr")
    if write and warnings:
        # A warning holds the path of the file that gave it.
        print(f"{path.name} was not written, because it warns:\n{warnings}", flush=True)
        return False
    if write:
        notebook.metadata.language_info = {"name": "python"}
        nbformat.write(notebook, path)
    print(f"{warnings}{path.name} ran in {time.monotonic() - start:.0f} s", flush=True)
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="by default, all of notebooks/")
    parser.add_argument("--write", action="store_true", help="save the new outputs in place")
    parser.add_argument("--jobs", type=int, default=2, help="how many to run at once")
    args = parser.parse_args()
    paths = args.paths or sorted((ROOT / "notebooks").glob("*.ipynb"))
    if not paths:
        parser.error("there are no notebooks")

    # The kernels inherit the tests' empty home folder and their refusal of other hosts.
    runpy.run_path(str(ROOT / "conftest.py"))["use_one_thread"]()
    os.environ.pop("MPLBACKEND", None)
    with ThreadPoolExecutor(args.jobs) as pool:
        ran = list(pool.map(lambda path: run(path, args.write), paths))
    return 0 if all(ran) else 1


if __name__ == "__main__":
    sys.exit(main())

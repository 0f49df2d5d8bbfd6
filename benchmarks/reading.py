"""Reading time at 2^16 and 2^20 rows, and how fast oversized input is refused.

Run ``python benchmarks/reading.py``. Sixteen times the rows, with 21 columns for 17, is 19.8 times
the text, so linear reading shows a ratio near 20. On POSIX the process caps its memory at 1 GB.
"""

import contextlib
import json
import tempfile
import time
from pathlib import Path

import numpy as np

from qiskit_zhegalkin.algebra.limits import LimitError
from qiskit_zhegalkin.formats import sources
from qiskit_zhegalkin.formats.sinks import to_file

WIDTHS = (16, 20)


def cap_memory():
    with contextlib.suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def write_samples(folder, num_inputs):
    """Write one random function in every form, and return it with the paths."""
    values = np.random.default_rng(0).integers(0, 2, 1 << num_inputs, np.uint8)
    original = sources.from_table(values)
    for suffix in ("csv", "md", "json", "pla"):
        to_file(original, folder / f"table.{suffix}")
    table = (folder / "table.csv").read_text()
    digits = "".join(map(str, values))
    others = {
        "blanks.txt": lambda: table.replace(",", " "),
        "numbered.csv": lambda: "".join(f"{i or ''},{r}\n" for i, r in enumerate(table.split())),
        "keys.csv": lambda: "".join(f"{x:0{num_inputs}b},{y}\n" for x, y in enumerate(values)),
        "list.txt": lambda: "\n".join(digits),
        "list.json": lambda: json.dumps(values.tolist()),
        "table.truth": lambda: digits[::-1],
    }
    for name, make in others.items():
        (folder / name).write_text(make())
    return original.function, sorted(folder.iterdir())


def time_reading():
    seconds = {}
    for num_inputs in WIDTHS:
        with tempfile.TemporaryDirectory() as folder:
            function, paths = write_samples(Path(folder), num_inputs)
            for path in paths:
                start = time.process_time()
                result = sources.from_file(path)
                seconds.setdefault(path.name, []).append(time.process_time() - start)
                if result.function != function:
                    raise SystemExit(f"{path.name} was misread.")
    print(f"{'file':16}{'2^16 rows':>11}{'2^20 rows':>11}{'ratio':>7}")
    for name, (small, large) in seconds.items():
        print(f"{name:16}{small:10.3f}s{large:10.3f}s{large / small:7.1f}")


def time_expression():
    text = " | ".join(f"x{j} & ~x{(j + 3) % 20} ^ x{(j + 7) % 20}" for j in range(20))
    start = time.process_time()
    sources.from_expression(text)
    print(f"\nAn expression in 20 variables: {time.process_time() - start:.3f} s\n")


def time_refusals():
    with tempfile.TemporaryDirectory() as folder:
        pla = Path(folder, "wide.pla")
        pla.write_text(".i 1000000000\n.o 1\n")
        product = " & ".join(f"(a{j} ^ b{j})" for j in range(40))
        cases = {
            "a callable of 60 inputs": lambda: sources.from_function(abs, 60),
            ".i 1000000000": lambda: sources.from_file(pla),
            "100,000 nested brackets": lambda: sources.from_expression("(" * 100_000),
            "a product of 2^40 terms": lambda: sources.from_expression(product),
        }
        for name, attempt in cases.items():
            start = time.process_time()
            try:
                attempt()
            except LimitError:
                print(f"Refused {name} in {time.process_time() - start:.3f} s")
            else:
                raise SystemExit(f"Accepted {name}.")


if __name__ == "__main__":
    cap_memory()
    time_reading()
    time_expression()
    time_refusals()

"""What a circuit says about itself in its metadata, so that any process can decode its result.

This is a stored format: IBM keeps it with each job. A change that an older reader would misread
needs a new ``VERSION``, and every earlier version must stay readable.
"""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from pydantic import TypeAdapter, ValidationError

from ..algebra.limits import check_limit
from ..algebra.radix import digit_width
from ..formats.registers.layout import Layout
from ..formats.registers.stored import restored_width, stored_width
from .variables import Registers

KEY = "zhegalkin"
"""The entry of ``QuantumCircuit.metadata`` that holds the record."""

VERSION = 3
"""The newest. A record takes the oldest version that holds it, so that more releases read it."""

MAX_METADATA_BYTES = 1 << 18
"""Size of one circuit's record, as JSON."""


@dataclass(frozen=True)
class Experiment:
    """The record. Bit strings read like keys of ``get_counts()``.

    Attributes:
        algorithm: None for a circuit that is only counted.
        registers: The classical registers, in the circuit's order.
        listed: The circuit was submitted in a list.
        ideal: The chance of a right answer from one shot without noise, if known.
        guess: The chance of a right answer from guessing, if known.
        iterations: Grover's rounds.
        solutions: The function of the measured bits that is 1 on Grover's solutions, packed. It
            can be a graph since version 2.
        promise: What Deutsch-Jozsa's function really is, if known.
        linear: That function has degree 1 or less.
        rows: The inputs to evaluate, as pairs of an input and its right output.
        input_registers: The inputs as registers, in place of ``input_names``. Since version 2, and
            with ranges or nested lists since version 3. JSON holds a range as its Python text.
        prepared: The chance of a solution in a start of the user's own. Since version 2.
    """

    algorithm: Literal["grover", "deutsch-jozsa", "evaluate"] | None = None
    k: int = 2
    num_inputs: int = 0
    num_outputs: int = 1
    input_names: list[str] | None = None
    output_names: list[str] | None = None
    registers: list[str] | None = None
    listed: bool = False
    ideal: float | None = None
    guess: float | None = None
    iterations: int | None = None
    solutions: dict[str, Any] | None = None
    promise: Literal["constant", "balanced", "neither"] | None = None
    linear: bool = False
    rows: list[list[str]] | None = None
    input_registers: Registers | None = None
    prepared: float | None = None

    @property
    def qubits_per_digit(self) -> int:
        """⌈log₂ k⌉."""
        return digit_width(self.k)

    @property
    def num_measured(self) -> int:
        """The number of bits that the algorithm measures."""
        digits = self.num_outputs if self.algorithm == "evaluate" else self.num_inputs
        return digits * self.qubits_per_digit

    @property
    def num_bindings(self) -> int:
        """How many times each shot runs: once for each input of an evaluation."""
        return len(self.rows) if self.rows else 1

    def to_metadata(self) -> dict[str, Any]:
        """Return the circuit's metadata. Solutions, then names, are left out if they do not fit."""
        record: dict[str, Any] = {"version": 1}
        for field in fields(self):
            if getattr(self, field.name) != field.default:
                record[field.name] = getattr(self, field.name)
        if self.input_registers:
            record["input_registers"] = [
                [n, stored_width(width)] for n, width in self.input_registers
            ]
        for name in ("solutions", "input_names", "output_names"):
            if name in record and len(json.dumps(record)) > MAX_METADATA_BYTES:
                del record[name]
                warnings.warn(
                    f"A job's metadata holds {MAX_METADATA_BYTES:,} bytes, so the result will come "
                    f"without its {name.replace('_', ' ')}. The counts are not affected.",
                    stacklevel=4,
                )
        if self.input_registers or self.prepared or "graph" in record.get("solutions", ()):
            record["version"] = 2
        if not all(_is_version_2(width) for _, width in self.input_registers or ()):
            record["version"] = 3
        size = len(json.dumps(record))
        check_limit("bytes of job metadata", size, MAX_METADATA_BYTES, "Use fewer inputs.")
        return {KEY: json.loads(json.dumps(record))}

    @staticmethod
    def from_metadata(metadata: Mapping[str, Any] | None) -> Experiment:
        """Read the record. A circuit without one is only counted."""
        record = (metadata or {}).get(KEY)
        if record is None:
            return Experiment()
        version = record.get("version") if isinstance(record, dict) else None
        if isinstance(version, int) and version > VERSION:
            raise ValueError(
                f"This release reads job metadata up to version {VERSION}, but received version "
                f"{version}. Upgrade qiskit-zhegalkin."
            )
        if version not in range(1, VERSION + 1):
            raise damaged(f"its version is {version!r}")
        try:
            experiment = TypeAdapter(Experiment).validate_python(record)
        except ValidationError as error:
            problem = error.errors()[0]
            raise damaged(f"{problem['loc'][0]}: {problem['msg']}") from None
        if experiment.input_registers:
            registers = [
                (name, restored_width(width)) for name, width in experiment.input_registers
            ]
            experiment = replace(experiment, input_registers=registers)
        _check_sizes(experiment)
        return experiment


def _is_version_2(width: Any) -> bool:
    """Version 2 knows a number of bits, and a flat list of those."""
    return all(isinstance(each, int) for each in (width if isinstance(width, list) else [width]))


def _check_sizes(experiment: Experiment) -> None:
    if experiment.k < 2 or (
        experiment.algorithm and min(experiment.num_inputs, experiment.num_outputs) < 1
    ):
        raise damaged("k is below 2, or there are no inputs or outputs")
    for names, size in (
        (experiment.input_names, experiment.num_inputs),
        (experiment.output_names, experiment.num_outputs),
    ):
        if names is not None and len(names) != size:
            raise damaged(f"it has {len(names)} names for {size} digits")
    if (registers := experiment.input_registers) is not None:
        try:
            fits = Layout(dict(registers)).num_inputs == experiment.num_inputs
        except ValueError as error:
            raise damaged(str(error)) from None
        if not fits or experiment.k != 2:
            raise damaged(f"its registers do not name each of {experiment.num_inputs} bits once")
    if experiment.algorithm == "evaluate" and not experiment.rows:
        raise damaged("it lists no inputs to evaluate")


def damaged(reason: str) -> ValueError:
    """Return the error for a record that no release wrote."""
    return ValueError(f"The {KEY!r} entry of the circuit's metadata is damaged ({reason}).")

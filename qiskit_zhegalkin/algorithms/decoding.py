"""From a sampler's result to ours, by the metadata that came back with it."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from qiskit.primitives import BitArray, PrimitiveResult

from .deutsch_jozsa.result import DeutschJozsaResult
from .evaluation.result import EvaluationResult
from .grover.result import GroverResult
from .parts import REGISTER
from .record import Experiment, damaged
from .result import Result, ResultList


def decode(raw: Any, job_id: str, backend: str) -> Result | ResultList:
    """Decode a sampler's result. A job sent by other means gives plain counts."""
    if not isinstance(raw, PrimitiveResult) or not all(map(_holds_bits, raw)):
        raise ValueError("It holds no measured bits, as a sampler's job would.")
    results, listed = ResultList(), len(raw) != 1
    for pub in raw:
        experiment = Experiment.from_metadata(pub.metadata.get("circuit_metadata"))
        results.append(_decode_pub(pub.data, experiment, job_id, backend))
        listed |= experiment.listed
    return results if listed else results[0]


def _holds_bits(pub: Any) -> bool:
    return len(pub.data) > 0 and all(isinstance(bits, BitArray) for bits in pub.data.values())


def _decode_pub(data: Any, experiment: Experiment, job_id: str, backend: str) -> Result:
    shape = (len(experiment.rows),) if experiment.rows else ()
    sizes = {name: bits.num_bits for name, bits in data.items()}
    # Our circuits can be changed and sent by other means, with their metadata still on them.
    fits = sizes == {REGISTER: experiment.num_measured} and data.shape == shape
    if experiment.algorithm is None or not fits:
        return Result(_joint_counts(data, experiment.registers or list(data)), job_id, backend)
    bits = data[REGISTER]
    if experiment.algorithm == "evaluate":
        counts = [count_shots(packed, bits.num_bits) for packed in bits.array]
        return EvaluationResult(counts, job_id, backend, experiment)
    kind = GroverResult if experiment.algorithm == "grover" else DeutschJozsaResult
    return kind(count_shots(bits.array, bits.num_bits), job_id, backend, experiment)


def count_shots(packed: np.ndarray, num_bits: int) -> dict[str, int]:
    """Count like ``BitArray.get_counts``, which formats every shot, but each outcome once."""
    shots = np.ascontiguousarray(packed).view(f"V{packed.shape[-1]}").ravel()
    outcomes, counts = np.unique(shots, return_counts=True)
    mask = (1 << num_bits) - 1
    return {
        f"{int.from_bytes(outcome.tobytes()) & mask:0{num_bits}b}": int(count)
        for outcome, count in zip(outcomes, counts, strict=True)
    }


def _joint_counts(data: Any, registers: list[str]) -> dict[str, int]:
    """Count as ``Result.get_counts`` does: the first register on the right, spaces between."""
    if sorted(registers) != sorted(data):
        raise damaged(f"it lists the registers {registers}, and the result has {list(data)}")
    joint = BitArray.concatenate_bits([data[name] for name in registers])
    ends = np.cumsum([0, *(data[name].num_bits for name in reversed(registers))]).tolist()
    return {
        " ".join(key[start:end] for start, end in pairwise(ends)): count
        for key, count in count_shots(joint.array, joint.num_bits).items()
    }

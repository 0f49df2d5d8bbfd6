"""Circuits as OpenQASM and QPY files.

Qiskit's OpenQASM 3 export drops the global phase and the layout, so both are written here: the
phase as a ``gphase`` statement, and the layout as a comment that is read back.
"""

from __future__ import annotations

import io
import json
import re
from contextlib import redirect_stderr
from pathlib import Path

from qiskit import QuantumCircuit, QuantumRegister, qasm2, qasm3, qpy, transpile
from qiskit.circuit import Parameter
from qiskit.exceptions import MissingOptionalLibraryError
from qiskit.transpiler import Layout, TranspileLayout

from ..algebra.limits import check_limit
from ..library.oracle_gate import OracleGate
from .drawing import qubit_names

MAX_CIRCUIT_BYTES = 1 << 28
"""Size of a circuit file."""

_STANDARD_GATES = "p x y z h s sdg t tdg sx rx ry rz cx cy cz cp crx cry crz ch swap ccx u"
_LAYOUT_COMMENT = "// zhegalkin layout: "


def oracle_layout(circuit: QuantumCircuit, width: int) -> dict[str, list[int]] | None:
    """Return the device qubits on which the oracle's qubits start and end, if it is laid out."""
    if circuit.layout is None:
        return None
    return {
        "start": circuit.layout.initial_index_layout()[:width],
        "end": circuit.layout.final_index_layout()[:width],
    }


def circuit_file_contents(circuit: QuantumCircuit, oracle: OracleGate, suffix: str) -> str | bytes:
    """Return the circuit as QPY for the suffix ``.qpy``, else as OpenQASM 3."""
    if suffix == ".qpy":
        buffer = io.BytesIO()
        qpy.dump(circuit, buffer)
        return buffer.getvalue()
    comments = [f"// The oracle's qubits, in order: {json.dumps(qubit_names(oracle))}"]
    if (layout := oracle_layout(circuit, oracle.num_qubits)) is not None:
        comments.append(_LAYOUT_COMMENT + json.dumps(layout))
    else:
        # A gate's definition would lose its own global phase.
        basis = [*_STANDARD_GATES.split(), "if_else"]
        circuit = transpile(
            circuit, basis_gates=basis, optimization_level=0, qubits_initially_zero=False
        )
    version, body = qasm3.dumps(circuit).split("\n", 1)
    if circuit.global_phase and not re.search(r"^gphase", body, re.MULTILINE):
        phase = circuit.global_phase
        if declared := re.findall(r"^input float\[64\] (\S+);", body, re.MULTILINE):
            # The export renames a parameter whose name is taken, such as angle or x.
            for parameter, name in zip(circuit.parameters, declared, strict=True):
                if parameter in getattr(phase, "parameters", ()) and parameter.name != name:
                    phase = phase.subs({parameter: Parameter(name)})
        body += f"gphase({phase});\n"
    return "\n".join([version, *comments, body])


def read_circuit_file(path: Path) -> QuantumCircuit:
    """Read one circuit from QPY, OpenQASM 2 or OpenQASM 3, whichever the contents are."""
    with path.open("rb") as stream:
        data = stream.read(MAX_CIRCUIT_BYTES + 1)
    check_limit(f"bytes in {path}", len(data), MAX_CIRCUIT_BYTES)
    try:
        circuits = qpy.load(io.BytesIO(data)) if data.startswith(b"QISKIT") else [_from_qasm(data)]
    except MissingOptionalLibraryError:
        raise ValueError(
            f"Reading OpenQASM 3 ({path}) needs one more package: pip install qiskit-qasm3-import"
        ) from None
    except Exception as error:  # The three parsers raise many types on a damaged file.
        reason = getattr(error, "message", None) or str(error) or "a syntax error"
        reason = reason.partition("\n")[0].strip(" :.")
        raise ValueError(f"Cannot read {path} as OpenQASM or QPY: {reason}.") from None
    if len(circuits) != 1:
        raise ValueError(f"{path} holds {len(circuits)} circuits. Save the one to check alone.")
    return circuits[0]


def _from_qasm(data: bytes) -> QuantumCircuit:
    text = data.decode("utf-8-sig")
    if not text.strip():
        raise ValueError("the file is empty")
    if re.search(r"^\s*OPENQASM\s+2", text, re.MULTILINE):
        # Qiskit writes these gates without defining them. A file's own definition wins.
        defined = set(re.findall(r"\bgate\s+(\w+)", text))
        known = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in defined]
        return qasm2.loads(text, custom_instructions=known)
    with redirect_stderr(io.StringIO()) as complaints:
        try:
            circuit = qasm3.loads(text)
        except Exception as error:
            if complaint := complaints.getvalue().partition("\n")[0]:
                raise ValueError(complaint) from error
            raise
    comment = re.search(f"^{_LAYOUT_COMMENT}(.*)$", text, re.MULTILINE)
    return circuit if comment is None else _laid_out(circuit, **json.loads(comment[1]))


def _laid_out(circuit: QuantumCircuit, start: list[int], end: list[int]) -> QuantumCircuit:
    size = max(circuit.num_qubits, max(start + end) + 1)
    check_limit("qubits", size, 1 << 16)
    if not len(start) == len(set(start)) == len(set(end)) == len(end) or min(start + end) < 0:
        raise ValueError("its layout comment does not give each qubit one start and one end")
    start, end = ([*places, *sorted(set(range(size)) - set(places))] for places in (start, end))
    virtual, wide = QuantumRegister(size, "virtual"), QuantumCircuit(size)
    wide.compose(circuit, inplace=True)
    wide._layout = TranspileLayout(
        Layout(dict(zip(virtual, start, strict=True))),
        {qubit: index for index, qubit in enumerate(virtual)},
        Layout({wide.qubits[before]: after for before, after in zip(start, end, strict=True)}),
        size,
        list(wide.qubits),
    )
    return wide

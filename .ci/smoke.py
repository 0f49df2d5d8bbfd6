"""Use an installed copy, which has no extras, as a new user would."""

import importlib.metadata
import subprocess
import sys
from pathlib import Path

from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit.library import BitFlipOracleGate
from qiskit.quantum_info import Operator

import qiskit_zhegalkin
from qiskit_zhegalkin import BooleanOracle, QuditOracle, verify

SOURCE = Path(__file__).resolve().parents[1] / "qiskit_zhegalkin"
BASIS = ["cx", "u"]


def check_files():
    installed = Path(qiskit_zhegalkin.__file__).resolve().parent
    assert installed != SOURCE, "The checkout was imported instead of the installed copy."
    examples = [f"examples/{path.name}" for path in (SOURCE / "examples").glob("*.*")]
    for name in ["py.typed", "__init__.pyi", "synthesis/qudit/eigenbases.json", *examples]:
        assert (installed / name).is_file(), f"{name} was not installed."
    for name in qiskit_zhegalkin.__all__:
        getattr(qiskit_zhegalkin, name)
    for entry_point in importlib.metadata.distribution("qiskit-zhegalkin").entry_points:
        entry_point.load()


def check_command():
    command = [Path(sys.executable).with_name("zhegalkin"), "run", "grover", "example:party"]
    output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    rows = [line.split() for line in output.splitlines()]
    solutions = {"".join(row[:4]) for row in rows if row[-1:] == ["solution"]}
    assert solutions == {"0101", "1010"}, output


def check_synthesis_plugins():
    majority = BooleanOracle.from_truth_table("00010111")
    for oracle in majority, QuditOracle.from_truth_table([0, 2, 1, 0, 2], k=5):
        circuit = QuantumCircuit(oracle.num_qubits).compose(oracle)
        compiled = transpile(circuit, basis_gates=BASIS, qubits_initially_zero=False)
        assert verify(oracle, compiled), oracle
    # Without the plugin, Qiskit would unroll the definition.
    circuit = QuantumCircuit(4).compose(majority)
    ours, plain = (transpile(c, basis_gates=BASIS) for c in (circuit, majority.definition))
    assert ours.num_nonlocal_gates() < plain.num_nonlocal_gates()


def check_init_plugin():
    circuit = QuantumCircuit(4).compose(BitFlipOracleGate("a ^ b ^ c"))
    options = {"basis_gates": BASIS, "qubits_initially_zero": False}
    assert transpile(circuit, init_method="zhegalkin", **options).num_nonlocal_gates() == 3


def check_qasm():
    oracle = BooleanOracle.from_truth_table("0111")
    assert Operator(qasm3.loads(qasm3.dumps(oracle.synthesize("anf")))) == Operator(oracle)


if __name__ == "__main__":
    check_files()
    check_command()
    check_synthesis_plugins()
    check_init_plugin()
    check_qasm()
    print("The installed copy works: its files, the command, the plugins and OpenQASM 3.")

"""Problems on registers, which users could store from 8748f3e on, open whole."""

import pickle
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, QuantumRegister, qpy, transpile
from qiskit.quantum_info import Operator
from qiskit_ibm_runtime import SamplerV2

from qiskit_zhegalkin import (
    BooleanOracle,
    BooleanPhaseOracle,
    PermutationOracle,
    grover_circuit,
    retrieve,
    submit,
    verify,
)
from tests.released.test_stored import readable

RELEASE = Path(__file__).parent / "8748f3e"
LESS = BooleanOracle.from_expression("a < b", registers={"a": 32, "b": 32})
SUM = BooleanOracle.from_expression("a + b", registers={"a": 12, "b": 12})
TIMES_7 = PermutationOracle.from_truth_table([7 * x % 15 for x in range(15)] + [15])
PICKLED = {
    "less": LESS,
    "factors": BooleanOracle.from_expression("a * b == 35 and a <= b", registers={"a": 3, "b": 3}),
    "colours": BooleanPhaseOracle.from_expression(
        "c[0] != c[1] and c[1] != c[2] and t", registers={"c": [2] * 3, "t": 1}
    ),
    "sum": SUM,
    "controlled sum": SUM.control(1),
}


@pytest.fixture
def pickled():
    first, second = (RELEASE / name for name in ("stated.pickle", "more_objects.pickle"))
    return pickle.loads(first.read_bytes()) | pickle.loads(second.read_bytes())


@pytest.fixture
def circuits():
    with (RELEASE / "stated.qpy").open("rb") as file:
        return qpy.load(file)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["aag", "aig", "bench", "blif"])
def test_a_written_netlist_reads_with_its_names(suffix):
    oracle = BooleanOracle.from_file(RELEASE / f"less.{suffix}")
    assert oracle.function == LESS.function
    assert (oracle.input_names, oracle.output_names) == (LESS.input_names, ("y0",))
    assert oracle.registers is None


@pytest.mark.parametrize("name", PICKLED)
def test_a_pickled_problem_keeps_its_registers_and_works(pickled, name):
    old, new = pickled[name], PICKLED[name]
    assert old == new == pickle.loads(pickle.dumps(old))
    assert (old.registers, old.input_names) == (new.registers, new.input_names)
    assert old.control(1).registers == new.control(1).registers
    assert [old.evaluate(x) for x in (0, 61, 2**old.num_inputs - 2)] == [
        new.evaluate(x) for x in (0, 61, 2**new.num_inputs - 2)
    ]
    if new.num_inputs < 10:
        assert readable(old) >= readable(new)
        assert verify(new, old.synthesize(optimization_level=0))


def test_a_pickled_graph_is_synthesized(pickled):
    assert verify(LESS, pickled["less"].synthesize(num_ancillas=32, optimization_level=0))


def test_a_pickled_circuit_that_measures_is_still_exact(pickled):
    verdict = verify(SUM, pickled["measured circuit"])
    assert verdict.exact and verdict.is_proof


def test_pickled_permutations_work(pickled):
    assert pickled["times7"] == TIMES_7
    assert readable(pickled["times7"]) >= readable(TIMES_7)
    assert verify(TIMES_7, pickled["times7"].synthesize(optimization_level=0))
    assert [pickled["inverse permutation"].evaluate(x) for x in range(4)] == [3, 0, 1, 2]


def test_a_pickled_problem_is_searched(pickled):
    result = submit(grover_circuit(pickled["factors"]), shots=32, seed=1).result()
    assert [solution.variables for solution in result.solutions] == [{"a": 5, "b": 7}]


def test_a_job_record_that_holds_a_graph_tells_solutions(pickled):
    # The search has 22 qubits, so cheaper circuits carry its record: each prepares one outcome.
    circuits = []
    for a, b in [(1000, 448), (1000, 449)]:
        circuit = pickled["search"].copy_empty_like()
        circuit.x([qubit for qubit in range(22) if (a | b << 11) >> qubit & 1])
        circuit.measure(range(22), range(22))
        circuits.append(circuit)
    inside, outside = submit(circuits, shots=4, seed=1).result()
    assert [solution.variables for solution in inside.solutions] == [{"a": 1000, "b": 448}]
    assert (inside.success, outside.success) == (1, 0)


def test_a_permutation_from_qpy_transpiles(circuits):
    compiled = transpile(circuits[1], basis_gates=["cx", "u"], qubits_initially_zero=False)
    assert Operator(compiled) == Operator(TIMES_7)


def test_circuits_with_records_of_version_2_run(circuits):
    search, evaluation = submit([circuits[0], circuits[2]], shots=32, seed=1).result()
    assert [solution.variables for solution in search.solutions] == [{"a": 5, "b": 7}]
    assert search.iterations == 6
    assert evaluation.success == 1
    assert evaluation.rows[0].variables == {"a": 5, "b": 7}


def test_a_job_with_a_record_of_version_2_is_retrieved(circuits, service):
    # Runtime's own sampler sends the record untouched, here on a circuit that prepares the answer.
    circuit = QuantumCircuit(QuantumRegister(2), *circuits[0].cregs, metadata=circuits[0].metadata)
    circuit.x(1)
    circuit.measure([1, 0, 1, 1, 1, 1], range(6))
    backend = service.backend("ibm_small")
    job = SamplerV2(backend).run([transpile(circuit, backend, optimization_level=0)], shots=16)
    result = retrieve(job.job_id(), service=service).result()
    assert [solution.variables for solution in result.solutions] == [{"a": 5, "b": 7}]


def test_pickled_results_show_their_registers():
    stored = pickle.loads((RELEASE / "results.pickle").read_bytes())
    assert "Solution: a = 5, b = 7" in str(pickle.loads(stored["factors"]))
    assert pickle.loads(stored["factors"]).to_dict()["iterations"] == 6
    assert pickle.loads(stored["factors evaluated"]).rows[0].variables == {"a": 5, "b": 7}
    assert "Dry run for fake_manila" in str(pickle.loads(stored["device dry run"]))

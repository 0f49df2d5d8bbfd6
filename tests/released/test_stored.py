"""What users stored with a release opens whole."""

import json
import pickle
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.quantum_info import Operator
from qiskit_ibm_runtime import SamplerV2

from qiskit_zhegalkin import (
    BooleanOracle,
    BooleanPhaseOracle,
    QuditFourierGate,
    QuditOracle,
    QuditPhaseOracle,
    ShiftGate,
    TruthTable,
    ZhegalkinPolynomial,
    retrieve,
    submit,
    verify,
)
from tests.released import surface

HALF_ADDER = BooleanOracle.from_truth_table([0, 1, 1, 2])
MARKED = BooleanOracle.from_marked_states([5, 2**70], num_inputs=80)
LARGER_TRIT = QuditOracle.from_truth_table([0, 1, 2, 1, 1, 2, 2, 2, 2], k=3)

PICKLED = {
    "adder": HALF_ADDER,
    "marked": MARKED,
    "trits": LARGER_TRIT,
    "phase": BooleanPhaseOracle.from_truth_table("00000100"),
    "table": TruthTable([0, 1, 1, 2]),
    "polynomial": ZhegalkinPolynomial.from_string("x0*x1"),
    "shift": ShiftGate(3, 0.5),
    "used": BooleanOracle.from_truth_table("00011110"),
    "wide expression": BooleanPhaseOracle.from_polynomial(
        " + ".join(f"x{j}*x{j + 1}" for j in range(0, 40, 2))
    ),
    "sparse polynomial": ZhegalkinPolynomial.from_string("x0*x69 + x3 + 1"),
    "trit polynomial": ZhegalkinPolynomial.from_string("2*x0^2 + x1", k=3),
    "trit table": TruthTable([0, 2, 1], k=3),
    "dont care": BooleanOracle.from_truth_table("0101"),
    "controlled": BooleanOracle.from_truth_table("00010100"),
    "trit phase": QuditPhaseOracle.from_truth_table([0, 2, 1], k=3),
    "free codes": QuditOracle.from_truth_table([0, 1, 1], k=3, unused_codes="free"),
    "fourier": QuditFourierGate(3),
    "inverse fourier": QuditFourierGate(3).inverse(),
}


@pytest.fixture
def pickled(release):
    first, second = (release / name for name in ("objects.pickle", "more_objects.pickle"))
    return pickle.loads(first.read_bytes()) | pickle.loads(second.read_bytes())


@pytest.fixture
def circuits(release):
    with (release / "circuits.qpy").open("rb") as file:
        return qpy.load(file)


def readable(item):
    found = set()
    for name in dir(item):
        with suppress(AttributeError, ValueError):
            getattr(item, name)
            found.add(name)
    return {name for name in found if not name.startswith("_")}


def names(oracle):
    return oracle.input_names, oracle.output_names


@pytest.mark.parametrize("suffix", ["csv", "json", "md", "pla", "tsv"])
def test_a_written_table_reads_with_its_names(release, suffix):
    oracle = BooleanOracle.from_file(release / f"half_adder.{suffix}")
    assert oracle == HALF_ADDER
    assert names(oracle) == (("a", "b"), ("sum", "carry"))


def test_written_cubes_and_trits_read(release):
    assert BooleanOracle.from_file(release / "marked.pla") == MARKED
    trits = QuditOracle.from_file(release / "trits.csv", k=3)
    assert trits == LARGER_TRIT
    assert names(trits) == (("x0", "x1"), ("y0",))


@pytest.mark.parametrize("name", PICKLED)
def test_a_pickle_equals_a_new_object_and_pickles_again(pickled, name):
    old, new = pickled[name], PICKLED[name]
    assert type(old) is type(new)
    assert old == new == pickle.loads(pickle.dumps(old))
    # A property that reads an attribute added since the release would fail on the old object.
    if getattr(new, "num_inputs", 0) < 10:
        assert readable(old) >= readable(new)


@pytest.mark.parametrize("name", [name for name in PICKLED if hasattr(PICKLED[name], "synthesize")])
def test_a_pickled_oracle_works(pickled, name, tmp_path):
    old, new = pickled[name], PICKLED[name]
    assert [old.evaluate(x) for x in range(3)] == [new.evaluate(x) for x in range(3)]
    assert old.inverse() == new.inverse()
    assert old.control(1, annotated=False).num_qubits == new.num_qubits + 1
    assert verify(new, old.synthesize(optimization_level=0))
    path = tmp_path / ("again.pla" if old.k == 2 else "again.json")
    old.to_file(path)
    assert type(new).from_file(path).function == new.function


def test_pickles_keep_names_labels_and_definitions(pickled):
    assert names(pickled["adder"]) == (("a", "b"), ("sum", "carry"))
    assert pickled["used"].label == "used"
    for name in ("used", "shift", "fourier"):
        assert Operator(pickled[name].definition) == Operator(PICKLED[name])
    root = Operator(pickled["root"])
    assert root @ root == Operator(BooleanOracle.from_truth_table("01"))


def test_a_pickled_search_runs(pickled):
    result = submit(pickled["grover"], seed=1).result()
    assert [solution.value for solution in result.solutions] == [5]
    assert result.success == pytest.approx(121 / 128, abs=0.02)


def test_an_oracle_from_qpy_transpiles(circuits):
    compiled = transpile(circuits[0], basis_gates=["cx", "u"], qubits_initially_zero=False)
    assert Operator(compiled) == Operator(QuantumCircuit(4).compose(HALF_ADDER))


def check_results(search, parity, evaluation, trit_search):
    assert [solution.variables for solution in search.solutions] == [{"x0": 1, "x1": 0, "x2": 1}]
    assert search.iterations == 2
    assert search.to_dict()["ideal_success"] == pytest.approx(121 / 128)
    assert (parity.verdict, parity.hidden_string) == ("balanced", "11")
    assert evaluation.success == 1
    assert evaluation.rows[3].variables == {"a": 1, "b": 1}
    assert evaluation.rows[3].measured == {"sum": 0, "carry": 1}
    assert [solution.variables for solution in trit_search.solutions] == [{"x0": 2, "x1": 1}]


def test_circuits_with_records_of_version_1_run(circuits):
    check_results(*submit(circuits[1:], shots=64, seed=1).result())


def test_a_job_with_records_of_version_1_is_retrieved(circuits, service):
    # Runtime's own sampler sends the records untouched, as the release sent them.
    backend = service.backend("ibm_small")
    pubs = [(each,) for each in transpile(circuits[1:], backend, optimization_level=0)]
    pubs[2] += (np.array([[0, 0], [1, 0], [0, 1], [1, 1]]),)
    job = SamplerV2(backend).run(pubs, shots=64)
    check_results(*retrieve(job.job_id(), service=service).result())


def test_the_layout_comment_places_the_oracle(release, zhegalkin, tmp_path):
    assert zhegalkin("verify", "00010111", "--circuit", release / "majority.qasm").status == 0
    text = (release / "majority.qasm").read_text()
    (tmp_path / "moved.qasm").write_text(text.replace('"end": [2, 4, 1, 3]', '"end": [3, 4, 1, 2]'))
    assert zhegalkin("verify", "00010111", "--circuit", "moved.qasm").status == 1


def test_pickled_results_open_in_a_new_process(release):
    """Their modules may have moved, and the package is not yet imported when they are named."""
    script = (
        "import pickle, sys\n"
        "for name, data in pickle.load(sys.stdin.buffer).items():\n"
        "    print(f'{name}: {pickle.loads(data)}')"
    )
    stored = (release / "results.pickle").read_bytes()
    run = subprocess.run(
        [sys.executable, "-c", script], input=stored, capture_output=True, check=True
    )
    for expected in (
        "grover: Solution: x0=0, x1=1",
        "deutsch-jozsa: f is balanced",
        "evaluation: Right outputs in 100.0% of shots",
        "dry run: Dry run for aer_simulator",
        "cost report: Cost on all-to-all qubits",
        "digit counts: ",
    ):
        assert expected in run.stdout.decode()


def test_pickled_results_keep_their_members_and_keys(release):
    released = json.loads((release / "surface.json").read_text())["returned"]
    for name, data in pickle.loads((release / "results.pickle").read_bytes()).items():
        item = pickle.loads(data)
        members = surface.members(name, item)
        # A member added since may read a field that the old object does not have.
        assert readable(item) >= {member.removeprefix(f"{name}.") for member in members}
        keys = item.to_dict() if hasattr(item, "to_dict") else ()
        found = {*members, *(f"{name}.to_dict()[{key!r}]" for key in keys)}
        assert found >= {member for member in released if member.startswith(f"{name}.")}
        assert repr(pickle.loads(pickle.dumps(item))).split(" at 0x")[0] in repr(item)

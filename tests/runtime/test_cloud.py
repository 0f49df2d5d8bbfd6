"""The real Runtime client against the loopback server."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager
from qiskit_ibm_runtime import Batch, SamplerV2, Session
from qiskit_ibm_runtime.utils import validate_isa_circuits

from qiskit_zhegalkin import (
    BooleanOracle,
    deutsch_jozsa_circuit,
    evaluation_circuit,
    grover_circuit,
    retrieve,
    submit,
)
from qiskit_zhegalkin.runtime import job as job_module
from tests.runtime.loopback import TOKEN

pytestmark = pytest.mark.filterwarnings("error")

SEND = ("POST", "/jobs")
QUEUED, RUNNING, DONE = ({"status": status} for status in ("Queued", "Running", "Completed"))


def search():
    return grover_circuit(BooleanOracle.from_expression("rain & ~wind"))


def plain(num_qubits):
    circuit = QuantumCircuit(num_qubits)
    circuit.x(0)
    circuit.measure_all()
    return circuit


def test_from_the_account_to_the_answer(cloud, service, capsys):
    cloud.states = [QUEUED, RUNNING, DONE]
    job = submit(search(), "ibm_small", shots=40)
    assert job.job_id() == "job1"
    assert "zhegalkin result job1" in capsys.readouterr().err
    assert not any(path.startswith("/jobs/") for _, path in cloud.requests)
    seen = []
    assert job.result(on_status=seen.append).solutions[0].variables == {"rain": 1, "wind": 0}
    assert seen == ["QUEUED", "RUNNING", "DONE"]

    program = cloud.program("job1")
    assert (program.shots, program.semantic_role) == (40, "sampler_v2")
    validate_isa_circuits(program.circuits.to_python(), service.backend("ibm_small").target)
    assert TOKEN not in json.dumps(cloud.jobs)
    files = (path for path in Path.home().rglob("*") if path.is_file())
    assert not any(TOKEN.encode() in path.read_bytes() for path in files)


def test_another_process_decodes_the_job(cloud, service):
    job_id = submit(search(), "ibm_small", service=service, shots=40).job_id()
    command = [sys.executable, "-m", "qiskit_zhegalkin", "result", job_id, "--json"]
    process = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(process.stdout)["solutions"] == [{"rain": 1, "wind": 0}]
    assert TOKEN not in process.stdout + process.stderr


def test_registers_come_back_as_numbers(cloud, service):
    oracle = BooleanOracle.from_expression("z > a", registers={"z": 1, "a": 1})
    job_id = submit(grover_circuit(oracle, backend="ibm_small"), "ibm_small", shots=40).job_id()
    result = retrieve(job_id, service=service).result()
    assert list(result.solutions[0].variables.items()) == [("z", 1), ("a", 0)]


def test_a_list_is_one_job(cloud, service):
    xor = BooleanOracle.from_truth_table("0110")
    circuits = [search(), deutsch_jozsa_circuit(xor), evaluation_circuit(xor), plain(2)]
    job_id = submit(circuits, service.backend("ibm_small"), shots=10).job_id()
    grover, deutsch_jozsa, evaluation, counted = retrieve(job_id, service=service).result()
    assert (grover.success, deutsch_jozsa.hidden_string, counted.counts) == (1, "11", {"01": 10})
    assert [row.counts for row in evaluation.rows] == [{"0": 10}, {"1": 10}, {"1": 10}, {"0": 10}]
    assert len(cloud.jobs) == 1


@pytest.mark.parametrize("kind", [Batch, Session])
def test_batches_and_sessions(cloud, service, kind):
    with kind(service.backend("ibm_small")) as mode:
        assert submit(search(), mode, shots=10).result().success == 1
    assert cloud.jobs["job1"]["session_id"] == "session-1"
    with pytest.raises(ConnectionError, match="session is closed"):
        submit(search(), mode)


def test_least_busy_is_wide_enough(service):
    assert submit(plain(5), "least_busy", service=service).backend == "ibm_small"
    assert submit(plain(6), "least_busy", service=service).backend == "ibm_large"
    with pytest.raises(ValueError, match=r"at least 17 qubits.*ibm_large \(16 qubits\)"):
        submit(plain(17), "least_busy", service=service)


def test_decoupling_and_twirling_reach_the_server(cloud, service):
    submit(search(), "ibm_small", service=service, dynamical_decoupling="XY4", twirling=True)
    program = cloud.program("job1")
    assert program.items[0].item_type == "samplex"
    assert "delay" in program.circuits.to_python()[0].count_ops()


@pytest.mark.parametrize("backend", [None, "fake_manila"])
def test_only_an_explicit_device_reaches_ibm(cloud, service, backend):
    with Batch(service.backend("ibm_small")):
        cloud.requests.clear()
        assert submit(search(), backend, service=service, shots=10).result().shots == 10
        assert cloud.requests == []


def test_a_dry_run_sends_nothing(cloud, service):
    dry_run = submit(search(), "ibm_small", service=service, shots=1000, dry_run=True)
    (cost,) = dry_run.costs
    assert cost.two_qubit_gates == dry_run.circuits[0].count_ops()["cx"]
    assert 0.8 < cost.estimated_success < 1
    assert 0.25 < cost.seconds < 0.3
    assert "1,000 executions" in str(dry_run)
    assert SEND not in cloud.requests


def test_a_hopeless_circuit_is_warned_of_before_it_is_sent(cloud, service):
    circuit = grover_circuit(BooleanOracle.from_marked_states([5], num_inputs=3), iterations=59)
    with pytest.raises(UserWarning, match="no better than guessing"):
        submit(circuit, "ibm_small", service=service)
    assert SEND not in cloud.requests


@pytest.mark.parametrize(
    ("circuit", "options", "message"),
    [
        (plain(6), {}, "has 6 qubits and ibm_small has 5. Choose a larger"),
        (plain(1), {"shots": 10**7 + 1}, "fewer shots"),
        (plain(1), {"backend": "ibm_smal"}, "no backend 'ibm_smal'. Choose from ibm_small"),
    ],
)
def test_refusals_send_nothing(cloud, service, circuit, options, message):
    with pytest.raises(ValueError, match=message):
        submit(circuit, **{"backend": "ibm_small", "service": service} | options)
    assert SEND not in cloud.requests


def test_a_circuit_that_is_not_isa_is_never_sent(cloud, service, monkeypatch):
    monkeypatch.setattr(
        "qiskit_zhegalkin.runtime.preparation.generate_oracle_pass_manager",
        lambda backend: PassManager(),
    )
    with pytest.raises(ValueError, match=r"instruction h .* not supported"):
        submit(search(), "ibm_small", service=service)
    assert SEND not in cloud.requests


def test_a_timeout_leaves_the_job_running(cloud, service):
    cloud.states = [QUEUED]
    job = submit(search(), "ibm_small", service=service)
    with pytest.raises(TimeoutError, match=r"still queued.*retrieve\('job1'\)"):
        job.result(timeout=0.01)
    assert ("POST", "/jobs/job1/cancel") not in cloud.requests
    cloud.states = [DONE]
    assert job.result().success == 1


def interrupt(*args, **kwargs):
    raise KeyboardInterrupt


def test_ctrl_c_leaves_the_job_running(cloud, service, monkeypatch):
    cloud.states = [RUNNING]
    job = submit(search(), "ibm_small", service=service)
    monkeypatch.setattr(job_module.time, "sleep", interrupt)
    with pytest.raises(KeyboardInterrupt, match=r"keeps running.*zhegalkin result job1"):
        job.result()
    assert ("POST", "/jobs/job1/cancel") not in cloud.requests


def test_ctrl_c_while_sending_says_how_to_find_the_job(service, monkeypatch):
    send = SamplerV2.run
    submit(plain(1), "ibm_small", service=service)
    monkeypatch.setattr(SamplerV2, "run", lambda *args, **kwargs: interrupt(send(*args, **kwargs)))
    with pytest.raises(KeyboardInterrupt, match="job_tags") as caught:
        submit(search(), "ibm_small", service=service)
    tags = re.findall(r"zhegalkin-\w+", str(caught.value))
    assert [job.job_id() for job in service.jobs(job_tags=tags)] == ["job2"]


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ({"status": "Failed", "reason": "Fridge warm", "reason_code": 9}, "failed: .*Fridge warm"),
        ({"status": "Cancelled", "reason": "Too long", "reason_code": 1305}, "failed: .*Too long"),
        ({"status": "Failed"}, "failed: IBM gave no reason"),
        ({"status": "Cancelled"}, "was cancelled"),
    ],
)
def test_failed_and_cancelled_jobs(cloud, service, state, message):
    cloud.states, cloud.results["job1"] = [state], ""
    with pytest.raises(RuntimeError, match=f"job1 on ibm_small {message}.*ubmit it again"):
        submit(search(), "ibm_small", service=service).result()


def test_cancel(cloud, service):
    cloud.states = [QUEUED]
    submit(search(), "ibm_small", service=service).cancel()
    assert retrieve("job1").status() == "CANCELLED"


def test_unknown_jobs(service):
    with pytest.raises(ValueError, match=r"job9 was not found.*account"):
        retrieve("job9", service=service)
    with pytest.raises(ValueError, match="letters, digits"):
        retrieve("../backends", service=service)


def test_retrieval_without_an_account():
    with pytest.raises(ValueError, match="needs an IBM Quantum account"):
        retrieve("job1")


def test_a_rejected_key_is_explained_and_not_shown(cloud):
    cloud.faults["POST", "/identity/token"] = [(400, {"errorMessage": f"Bad key {TOKEN}"})]
    with pytest.raises(ValueError, match=r"Could not log in.*Bad key \[API key\]") as caught:
        submit(search(), "ibm_small")
    assert caught.value.__cause__ is caught.value.__context__ is None


def test_a_busy_server_gets_the_job_once(cloud, service):
    cloud.faults[SEND] = [(503, "busy")]
    assert submit(search(), "ibm_small", service=service).result().success == 1
    assert (cloud.requests.count(SEND), len(cloud.jobs)) == (2, 1)


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        ((403, f"No time left for {TOKEN}"), r"No time left for \[API key\]"),
        ((401, "Expired"), "Expired"),
        ((200, "<html>"), ""),
    ],
)
def test_a_failed_submission_is_not_repeated(cloud, service, reply, reason):
    cloud.faults[SEND] = [reply]
    with pytest.raises(ConnectionError, match=f"Could not send.*{reason}.*job_tags"):
        submit(search(), "ibm_small", service=service)
    assert cloud.requests.count(SEND) == 1


@pytest.mark.parametrize("path", ["/jobs/job1", "/jobs/job1/results"])
def test_a_fault_while_waiting_loses_nothing(cloud, service, path):
    job = submit(search(), "ibm_small", service=service)
    cloud.faults["GET", path] = [(403, "Try later")]
    with pytest.raises(ConnectionError, match=r"Try later.*zhegalkin result job1"):
        job.result()
    assert job.result().success == 1


@pytest.mark.parametrize("reply", ["", "{}", "<html>"])
def test_an_unreadable_result_names_the_job(cloud, service, reply):
    cloud.results["job1"] = reply
    with pytest.raises(ValueError, match="job1"):
        submit(search(), "ibm_small", service=service).result()


def test_newer_metadata_is_refused_and_the_data_stays_in_reach(cloud, service):
    submit(search(), "ibm_small", service=service, shots=10)
    passthrough = cloud.jobs["job1"]["params"]["quantum_program"]["passthrough_data"]
    passthrough["post_processor"]["circuits_metadata"][0]["zhegalkin"]["version"] = 99
    job = retrieve("job1", service=service)
    with pytest.raises(ValueError, match=r"version 99. Upgrade.*runtime_job"):
        job.result()
    assert job.runtime_job.result()[0].data.meas.get_counts() == {"01": 10}


def test_a_job_sent_by_other_means_is_counted(service):
    job = SamplerV2(service.backend("ibm_small")).run([plain(2)], shots=3)
    assert retrieve(job.job_id(), service=service).result().counts == {"01": 3}

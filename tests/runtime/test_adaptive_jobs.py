"""Searches of many jobs, on a fake and against the loopback server."""

import pytest
from qiskit_ibm_runtime import Batch
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

from qiskit_zhegalkin import BooleanOracle, CostOracle, grover_minimize, grover_search, retrieve
from qiskit_zhegalkin.runtime.job import Job

pytestmark = pytest.mark.filterwarnings("error")

FAILED = {"status": "Failed", "reason": "The fridge is warm"}
QUICK = {"seed": 1, "optimization_level": 1}

SIGNED = {"x": range(-3, 4)}
COST = CostOracle.from_expression("x * x + 2 * x + 5", registers=SIGNED)
NOTHING = BooleanOracle.from_expression("x * x == 2", registers=SIGNED)


def test_on_a_fake(capsys):
    best = grover_minimize(COST, backend=FakeManilaV2(), **QUICK)
    assert (best.value, best.variables, best.ending) == (4, {"x": -1}, "finished")
    assert "was missed is estimated at" in str(best)
    shown = [line.split()[1] for line in capsys.readouterr().err.splitlines() if "sent" in line]
    assert shown == best.job_ids


def test_noise_shortens_the_attempts_and_warns_once():
    oracle, fake = BooleanOracle.from_marked_states([9], num_inputs=4), FakeManilaV2()
    ideal, noisy = (grover_search(oracle, backend=b, dry_run=True, **QUICK) for b in (None, fake))
    assert noisy.longest.search.rounds < ideal.longest.search.rounds == 3
    for gate in fake.target["cx"].values():
        gate.error = 0.3
    with pytest.warns(UserWarning, match="no better than guessing") as caught:
        grover_search(oracle, backend=fake, dry_run=True, **QUICK)
    assert len(caught) == 1


def test_at_ibm_each_job_is_shown_and_can_be_read_again(cloud, service, capsys):
    oracle = BooleanOracle.from_expression("g[0][0] == -2", registers={"g": [[range(-3, 4)]]})
    with Batch(service.backend("ibm_small")) as batch:
        result = grover_search(oracle, backend=batch, **QUICK)
    assert result.solutions[0].variables == {"g": [[-2]]}
    assert result.job_ids == list(cloud.jobs)
    assert {job["session_id"] for job in cloud.jobs.values()} == {"session-1"}
    shown = capsys.readouterr().err
    assert all(f"zhegalkin result {job_id}" in shown for job_id in result.job_ids)
    assert retrieve(result.job_id, service=service).result().solutions == result.solutions


def test_a_dry_run_sends_nothing_and_gives_what_a_cap_allows(cloud, service):
    options = {"backend": "least_busy", "service": service, "shots": 2, **QUICK}
    free = grover_search(NOTHING, dry_run=True, **options)
    capped = grover_search(NOTHING, dry_run=True, max_executions=5, **options)
    assert not cloud.jobs
    assert free.most_executions == 2 * free.most_jobs > 4
    assert "At most 2 jobs of 2 shots, one after another: 4 executions." in str(capped)
    assert grover_search(NOTHING, max_executions=5, **options).ending == "capped"
    assert [cloud.program(job_id).shots for job_id in cloud.jobs] == [2, 2]


def test_the_cap_counts_the_shots_that_twirling_adds():
    options = {"backend": FakeManilaV2(), "twirling": True, "dry_run": True, **QUICK}
    assert grover_minimize(COST, max_executions=200, **options).most_executions == 192
    with pytest.raises(ValueError, match="64 shots, once twirling"):
        grover_minimize(COST, max_executions=50, **options)


def after_the_first_job(action):
    """Return a ``progress`` that calls ``action`` before the second attempt."""
    return lambda line: line.startswith("Attempt 2,") and action()


@pytest.mark.parametrize(
    ("trouble", "reason"),
    [
        ({"states": [FAILED]}, "job2 on ibm_small failed"),
        ({"states": [{"status": "Cancelled"}]}, "job2 on ibm_small was cancelled"),
        ({"faults": {("POST", "/jobs"): [(403, "No time left")]}}, "Could not send"),
    ],
)
def test_a_failure_keeps_the_best_so_far(cloud, service, trouble, reason):
    progress = after_the_first_job(lambda: vars(cloud).update(trouble))
    options = {"backend": "ibm_small", "service": service, "progress": progress, **QUICK}
    with pytest.warns(UserWarning, match=f"{reason}.*the best so far"):
        best = grover_minimize(COST, **options)
    assert (best.ending, best.value, len(best.attempts)) == ("failed", 4, 1)
    assert best.job_ids == list(cloud.jobs)
    assert str(best).startswith("Least so far: 4 at x = -1")


def interrupt(*_):
    raise KeyboardInterrupt


def test_an_interruption_keeps_the_best_so_far_and_the_job(cloud, service, monkeypatch):
    progress = after_the_first_job(lambda: monkeypatch.setattr(Job, "status", interrupt))
    with pytest.warns(UserWarning, match="job2 keeps running"):
        best = grover_minimize(
            COST, backend="ibm_small", service=service, progress=progress, **QUICK
        )
    assert (best.ending, best.value, best.job_ids) == ("interrupted", 4, ["job1", "job2"])


def test_with_no_answer_to_keep_the_error_goes_on(cloud, service):
    progress = after_the_first_job(lambda: vars(cloud).update(states=[FAILED]))
    with pytest.raises(RuntimeError, match="job2 on ibm_small failed") as caught:
        grover_search(
            NOTHING, backend="ibm_small", service=service, shots=1, progress=progress, **QUICK
        )
    assert caught.value.__notes__ == ["The earlier jobs found nothing: job1."]
    cloud.states = [{"status": "Queued"}]
    with pytest.raises(TimeoutError, match="zhegalkin result job3"):
        grover_minimize(COST, backend="ibm_small", service=service, timeout=0, **QUICK)
    with pytest.raises(KeyboardInterrupt):
        grover_minimize(COST, progress=interrupt)

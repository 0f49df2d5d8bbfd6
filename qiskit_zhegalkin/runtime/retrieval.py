"""Finding a job again by its id."""

from __future__ import annotations

import re
from typing import Any

from .account import explained, service_or_default
from .job import LOCAL_PREFIX, Job, recent_local_jobs


def retrieve(job_id: str, *, service: Any = None) -> Job:
    """Return the job that has this id, without waiting for it.

    A device job can be retrieved in any process: what its ``result()`` needs for decoding was sent
    with it. A simulation can be retrieved only in the process that ran it.

    Args:
        job_id: As ``submit`` printed it, or from ``job.job_id()``.
        service: The ``QiskitRuntimeService`` to ask. The default uses Qiskit's saved account or
            environment variables.

    >>> from qiskit_zhegalkin import BooleanOracle, grover_circuit, submit
    >>> job_id = submit(grover_circuit(BooleanOracle.from_truth_table("0010"))).job_id()
    >>> retrieve(job_id).result().counts
    {'10': 4096}
    """
    if not isinstance(job_id, str) or not re.fullmatch(r"\s*[\w-]+\s*", job_id, re.ASCII):
        raise ValueError(
            f"A job id is letters, digits and dashes, as submit prints it, but received {job_id!r}."
        )
    job_id = job_id.strip()
    if job_id.startswith(LOCAL_PREFIX):
        return _local_job(job_id)

    from qiskit_ibm_runtime.exceptions import RuntimeJobNotFound

    service = service_or_default(service, f"Retrieving job {job_id}")
    with explained(service, f"Could not retrieve job {job_id}", "The job is not affected; retry."):
        try:
            job = service.job(job_id)
        except RuntimeJobNotFound:
            raise ValueError(
                f"Job {job_id} was not found at IBM. Check the id, and that this is the account "
                "and instance that sent it; QiskitRuntimeService().jobs() lists your recent jobs."
            ) from None
        return Job(job, getattr(job.backend(), "name", "an IBM device"), service=service)


def _local_job(job_id: str) -> Job:
    for job in recent_local_jobs:
        if job.job_id() == job_id:
            return job
    raise ValueError(
        f"Job {job_id} was a local simulation, and only the process that ran it keeps its last "
        f"{recent_local_jobs.maxlen}. Run it again."
    )

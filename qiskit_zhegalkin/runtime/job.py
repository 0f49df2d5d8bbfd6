"""A running job, local or at IBM."""

from __future__ import annotations

import math
import re
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import AbstractContextManager, nullcontext
from numbers import Real
from typing import Any, TypeVar

from ..algorithms.decoding import decode
from .account import explained, redact

LOCAL_PREFIX = "local-"

recent_local_jobs: deque[Job] = deque(maxlen=16)
"""What ``retrieve`` can find of this process's simulations."""

_CLIENT_PREAMBLE = r"^Unable to retrieve job result\. (Job \S+ has failed:|None$)?"

_LEAST_PATIENCE = 1.0
"""Seconds that a request gets however short the time-out, so that 0 still asks once."""

T = TypeVar("T")


class NoReplyError(TimeoutError):
    """A request was given up on."""


def within(seconds: float, request: Callable[[], T]) -> T:
    """Return ``request()``, or leave it to its thread: the client has no time-out for a reply."""
    if seconds > threading.TIMEOUT_MAX:
        return request()
    reply: Future[T] = Future()

    def ask() -> None:
        try:
            reply.set_result(request())
        except BaseException as error:
            reply.set_exception(error)

    thread = threading.Thread(target=ask, daemon=True)
    thread.start()
    thread.join(seconds)
    if not reply.done():
        raise NoReplyError(f"no reply within {seconds:g} s")
    return reply.result()


def check_timeout(timeout: float | None) -> None:
    """Refuse what is no time to wait."""
    if timeout is not None and not (isinstance(timeout, Real) and timeout >= 0):
        raise ValueError(f"timeout is 0 or more seconds, or None, but received {timeout!r}.")


def how_to_retrieve(job_id: str) -> str:
    """Say how to get a device job's result from another process."""
    return f"Get its result with retrieve({job_id!r}).result() or `zhegalkin result {job_id}`."


class Job:
    """What ``submit`` and ``retrieve`` return.

    Attributes:
        backend: The name of the backend.
        runtime_job: Qiskit's own job, for its metrics, usage and raw result.
    """

    def __init__(self, runtime_job: Any, backend: str, *, service: Any = None) -> None:
        self.runtime_job = runtime_job
        self.backend = backend
        self._service = service
        self._result: Any = None

    @classmethod
    def local(cls, runtime_job: Any, backend: str) -> Job:
        """Wrap a simulation, and remember it for ``retrieve``."""
        job = cls(runtime_job, backend)
        recent_local_jobs.append(job)
        return job

    @property
    def is_local(self) -> bool:
        """Whether the job is simulated in this process."""
        return self._service is None

    def job_id(self) -> str:
        """Return the id that ``retrieve`` takes."""
        return (LOCAL_PREFIX if self.is_local else "") + self.runtime_job.job_id()

    def status(self) -> str:
        """Return INITIALIZING, QUEUED, RUNNING, DONE, ERROR or CANCELLED."""
        with self._explained("get the status of"):
            try:
                status = self.runtime_job.status()
            except Exception as error:
                # On learning of a failure the client asks for the results, which may not exist.
                # It keeps the status and the reason, and gives them when asked again.
                if f"/jobs/{self.job_id()}/results" not in str(error):
                    raise
                status = self.runtime_job.status()
        return getattr(status, "name", status)

    def cancel(self) -> None:
        """Cancel a device job. A simulation that has started runs to its end."""
        with self._explained("cancel"):
            self.runtime_job.cancel()

    def result(
        self, *, timeout: float | None = None, on_status: Callable[[str], None] | None = None
    ) -> Any:
        """Wait, and return the decoded result, or a list of them if a list was submitted.

        A time-out or Ctrl-C ends only the waiting: the job goes on.

        Args:
            timeout: The most seconds to wait. A request under way gets at least one second.
            on_status: Called with the job's status whenever it changes.

        Raises:
            TimeoutError: The job is not finished after ``timeout`` seconds.
            RuntimeError: The job failed or was cancelled.
            ConnectionError: IBM could not be reached.
        """
        check_timeout(timeout)
        if self._result is None:
            try:
                self._wait(math.inf if timeout is None else timeout, on_status)
            except NoReplyError:
                raise TimeoutError(
                    f"IBM did not answer about job {self.job_id()} within the time-out of "
                    f"{timeout:g} s. The job is not affected. {self._way_back()}"
                ) from None
            except KeyboardInterrupt:
                raise KeyboardInterrupt(
                    f"Stopped waiting; job {self.job_id()} keeps running. {self._way_back()}"
                ) from None
        return self._result

    def _wait(self, timeout: float, on_status: Callable[[str], None] | None) -> None:
        pause, longest_pause = (0.002, 0.1) if self.is_local else (0.2, 5.0)
        deadline, previous = time.monotonic() + timeout, None
        while True:
            status = self._before(deadline, self.status)
            if on_status is not None and status != previous:
                on_status(status)
            if status == "DONE":
                return self._before(deadline, self._fetch)
            if status in ("ERROR", "CANCELLED"):
                raise RuntimeError(self._failure(status))
            remaining = deadline - time.monotonic()
            if remaining <= 0:
                raise TimeoutError(
                    f"Job {self.job_id()} is still {status.lower()} after {timeout:g} s, and keeps "
                    f"running. {self._way_back()}"
                )
            time.sleep(min(pause, remaining))
            pause, previous = min(1.5 * pause, longest_pause), status

    def _before(self, deadline: float, request: Callable[[], T]) -> T:
        if self.is_local:
            return request()
        return within(max(deadline - time.monotonic(), _LEAST_PATIENCE), request)

    def _fetch(self) -> None:
        """Keep the result, even if it comes after the caller has stopped waiting."""
        try:
            with self._explained("fetch the result of"):
                self._result = decode(self.runtime_job.result(), self.job_id(), self.backend)
        except (ValueError, TypeError) as error:
            raise ValueError(
                f"Job {self.job_id()} is done but cannot be decoded. {str(error).rstrip('.')}. "
                f"For its raw data, try retrieve({self.job_id()!r}).runtime_job.result()."
            ) from None

    def _failure(self, status: str) -> str:
        job = f"Job {self.job_id()} on {self.backend}"
        if status == "CANCELLED":
            return f"{job} was cancelled, so it has no result. Submit it again."
        reason = ""
        try:
            self.runtime_job.result()
        except Exception as error:  # Qiskit's jobs give the whole reason only by raising it.
            reason = redact(str(getattr(error, "message", error)), self._service)
        reason = " ".join(re.sub(_CLIENT_PREAMBLE, "", reason).split()).rstrip(".")
        if self.is_local:
            return (
                f"{job} failed in the simulator: {reason}. If it is too large, use fewer qubits, "
                "or leave the backend out to simulate without noise."
            )
        return (
            f"{job} failed: {reason or 'IBM gave no reason'}. Mend that or choose another backend, "
            "and submit it again."
        )

    def _way_back(self) -> str:
        return "Call result() again." if self.is_local else how_to_retrieve(self.job_id())

    def _explained(self, action: str) -> AbstractContextManager:
        if self.is_local:
            return nullcontext()
        failure = f"Could not {action} job {self.job_id()}"
        return explained(self._service, failure, f"The job is not affected. {self._way_back()}")

    def __repr__(self) -> str:
        return f"<Job {self.job_id()} on {self.backend}>"

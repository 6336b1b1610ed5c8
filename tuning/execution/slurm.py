"""`--cluster slurm`: a Dask scheduler in this process, and a Slurm job for each of its workers.

dask-jobqueue writes and submits the jobs. Its own scaling is left out, since that hides the errors of
`sbatch`, never notices a job that ends before its worker connects, and cancels jobs between batches.
"""

import shlex
import shutil
import socket
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from platformdirs import user_state_path

from ...common.errors import InputError, VrptuneError, log
from ..options.shared import SlurmJobs
from ..targets import batch_jobs
from .cluster import NEEDS_DASK, ClusterPool

_SLURM, _JOB_NAME = "slurm", "vrptune-worker"
_SECONDS_BETWEEN_LOOKS = 10
# If each worker's job has ended so often since the last run did, more jobs will do no better.
_MOST_ROUNDS_IN_VAIN = 3
_SHOWN_LOG_LINES = 3
# Dask always starts an HTTP server, which knows no TLS. This one is on loopback, and gets no pages.
_HTTP_ADDRESS = "127.0.0.1:0"
_SCHEDULER_CONFIG = {
    "distributed.scheduler.http.routes": [],
    # Dask would blame a run for each job that reached its time limit while that run was waiting.
    "distributed.scheduler.allowed-failures": sys.maxsize,
}


class SlurmPool(ClusterPool):
    """Keeps `count` jobs in the queue until it is closed."""

    def __init__(self, jobs: SlurmJobs, count: int) -> None:
        if not shutil.which("sbatch"):
            raise InputError("--cluster slurm needs `sbatch`; run this on the cluster's login node")
        self._jobs, self._count = jobs, count
        self._ids: list[str] = []
        self._submitting, self._is_refused = threading.Lock(), False
        self._ended_in_vain = self._delivered_before = 0
        with ExitStack() as stack:
            try:
                self._start_scheduler(stack)
            except ImportError:
                raise VrptuneError(NEEDS_DASK) from None
            super().__init__(self._cluster.scheduler_address, self._cluster.security)
            stack.callback(self._cancel_jobs)
            stack.callback(super().close)
            self._submit_job()
            self._cleanup = stack.pop_all()
        threading.Thread(target=self._supervise, daemon=True).start()

    @property
    def size(self) -> int:
        return self._count

    def close(self) -> None:
        self._cleanup.close()

    def _waiting_notice(self, address: str) -> str:
        return f"asking Slurm for {self._count} worker{'s' * (self._count > 1)}"

    def _start_scheduler(self, stack: ExitStack) -> None:
        import dask
        from dask_jobqueue import SLURMCluster

        site = dask.config.get("jobqueue.slurm")
        # The workers must see it, and /tmp is each node's own.
        shared = Path(site.get("shared-temp-directory") or user_state_path("vrptune")).expanduser()
        shared.mkdir(parents=True, exist_ok=True)
        private = tempfile.TemporaryDirectory(
            prefix="slurm-", dir=shared.absolute(), ignore_cleanup_errors=True
        )
        folder = Path(stack.enter_context(private))
        security = _temporary_keys(folder)
        self._logs = Path(site.get("log-directory") or folder).expanduser().absolute()
        self._job_options = _job_options(self._jobs, site, security, self._logs)
        options = dict(site.get("scheduler-options") or {})
        if not (site.get("interface") or options.keys() & {"host", "interface"}):
            options["host"] = socket.gethostname()
        options |= {"dashboard": False, "dashboard_address": _HTTP_ADDRESS}
        options |= {"protocol": "tls://", "security": security}
        try:
            with dask.config.set(_SCHEDULER_CONFIG):
                cluster = SLURMCluster(
                    security=security, scheduler_options=options, **self._job_options
                )
        except (RuntimeError, OSError, ValueError) as fault:
            raise VrptuneError(
                f"cannot start a Dask scheduler: {fault}\nName the network that the nodes share in "
                "DASK_JOBQUEUE__SLURM__INTERFACE"
            ) from None
        self._cluster = stack.enter_context(cluster)

    def _submit_job(self) -> None:
        from dask_jobqueue.slurm import SLURMJob

        with self._submitting:
            if self._closed.is_set():
                return
            job = SLURMJob(self._cluster.scheduler_address, '"$SLURM_JOB_ID"', **self._job_options)
            try:
                self._cluster.sync(job.start)
            except RuntimeError as fault:
                said = " ".join(str(fault).rpartition("stderr:")[2].split())
                raise InputError(f"Slurm refused a worker's job: {said}") from None
            self._ids.append(job.job_id)

    def _cancel_jobs(self) -> None:
        with self._submitting:
            batch_jobs.cancel(_SLURM, self._ids)

    def _supervise(self) -> None:
        try:
            self._fill_the_queue()
            while not self._closed.wait(_SECONDS_BETWEEN_LOOKS):
                if len(self._present) < self._count:
                    with suppress(batch_jobs.NoAnswerError):
                        self._forget_ended_jobs()
                    self._fill_the_queue()
        except Exception as fault:
            self._fail(fault)

    def _fill_the_queue(self) -> None:
        """A limit on the user's jobs, or a busy controller, is no reason to stop."""
        try:
            for _ in range(self._count - len(self._ids)):
                self._submit_job()
        except InputError as fault:
            if not self._is_refused:
                log.warning("%s. Going on with %d, and asking again", fault, len(self._ids))
            self._is_refused = True

    def _forget_ended_jobs(self) -> None:
        if not self._ids:
            return
        listed = batch_jobs.listing(_SLURM, ",".join(self._ids), ".", "--format=%i %r")
        reasons = dict(line.partition(" ")[::2] for line in listed.splitlines())
        if "PartitionTimeLimit" in reasons.values():
            raise InputError(
                f"the queue allows no job of {self._jobs.minutes} minutes; give a --worker-time "
                "within the limit that `sinfo` shows"
            )
        ended = [job for job in self._ids if job not in reasons]
        self._ids = [job for job in self._ids if job in reasons]
        if self._delivered != self._delivered_before:
            self._ended_in_vain, self._delivered_before = 0, self._delivered
        self._ended_in_vain += len(ended)
        if self._ended_in_vain >= _MOST_ROUNDS_IN_VAIN * self._count:
            raise VrptuneError(
                f"{self._ended_in_vain} workers' jobs have ended, and no run has. A run must fit in "
                f"--worker-time, and the nodes must reach {self._cluster.scheduler_address} and see "
                f"{sys.prefix}. The last job wrote:\n{self._end_of_log(ended[-1])}"
            )

    def _end_of_log(self, job: str) -> str:
        try:
            text = (self._logs / f"{_JOB_NAME}-{job}.log").read_text(errors="replace")
        except OSError:
            return f"no log. Do the nodes see {self._logs}?"
        return "\n".join(text.strip().splitlines()[-_SHOWN_LOG_LINES:])


def _temporary_keys(folder: Path) -> Any:
    """In files that only their owner can read. A job's script and command line have only the paths."""
    from distributed import Security

    made, key, certificate = Security.temporary(), folder / "key.pem", folder / "certificate.pem"
    for path, text in ((key, made.tls_worker_key), (certificate, made.tls_worker_cert)):
        path.touch(0o600)
        path.write_text(text)
    files = {"tls_ca_file": str(certificate)}
    for role in ("client", "scheduler", "worker"):
        files |= {f"tls_{role}_key": str(key), f"tls_{role}_cert": str(certificate)}
    return Security(require_encryption=True, **files)


def _job_options(
    jobs: SlurmJobs, site: dict[str, Any], security: Any, logs: Path
) -> dict[str, Any]:
    """On top of the `site`'s settings of dask-jobqueue, which quotes no path by itself."""
    arguments = [
        *("--protocol", "tls", "--tls-ca-file", security.tls_ca_file),
        *("--tls-cert", security.tls_worker_cert, "--tls-key", security.tls_worker_key),
        *("--no-dashboard", "--dashboard-address", _HTTP_ADDRESS),
        *("--memory-limit", "0"),  # Slurm's own limit is enough
    ]
    memory = site.get("job-mem") or site.get("memory")
    added = {
        "worker-extra-args": [shlex.join(arguments)],
        "job-script-prologue": ["export DASK_DISTRIBUTED__WORKER__HTTP__ROUTES='[]'"],
        "job-extra-directives": [f'--output="{logs / _JOB_NAME}-%j.log"'],
        # dask-jobqueue insists on an amount. Without one from the user, the queue's default holds.
        "job-directives-skip": ["#SBATCH -e ", "#SBATCH -o ", *["--mem="] * (not memory)],
    }
    return {
        **{name.replace("-", "_"): [*(site.get(name) or ()), *own] for name, own in added.items()},
        "queue": jobs.queue,
        "walltime": str(jobs.minutes),
        "job_name": _JOB_NAME,
        "cores": 1,
        "processes": 1,
        "memory": site.get("memory") or "1GB",
        "nanny": False,
        "python": "exec " + (site.get("python") or shlex.quote(sys.executable)),
    }

"""The jobs that a runner submits under irace's `batchmode`, and the commands of their queues."""

import re
import shutil
from dataclasses import dataclass
from typing import NamedTuple

from ...common.errors import VrptuneError
from .outcome import Outcome
from .process import call

_SECONDS_TO_ANSWER = 60


class _Queue(NamedTuple):
    """With JOB for a job's id, `ask` prints `listed` until the job ends, or fails with `forgotten`."""

    ask: str
    listed: str
    forgotten: str
    cancel: str


QUEUES = {
    "sge": _Queue("qstat -j JOB", r"\S", "do not exist", "qdel"),
    "pbs": _Queue("qstat JOB", r"\S", "unknown job|has finished", "qdel"),
    "torque": _Queue("qstat JOB", r"(?m)^JOB\S*\s(?!.*\sC\s)", "unknown job", "qdel"),
    # The tasks of an array are listed as JOB_1 and so on.
    "slurm": _Queue("squeue --noheader -j JOB", r"\bJOB(\b|_)", "invalid job id", "scancel"),
    "htcondor": _Queue("condor_q JOB", r"ID:\sJOB", "not found", "condor_rm"),
}


class NoAnswerError(VrptuneError):
    """The queue failed to say anything about its jobs, as when its controller is busy or down."""


@dataclass(frozen=True)
class Submitted(Outcome):
    """The runner has ended, but its run has not until this `job` has."""

    job: str = ""


def is_installed(queue: str) -> bool:
    return bool(queue and shutil.which(QUEUES[queue].ask.split()[0]))


def is_listed(queue: str, job: str, folder: str) -> bool:
    """Whether the job is still waiting or running."""
    number = re.escape(job.partition(".")[0] if queue == "torque" else job)
    return bool(re.search(QUEUES[queue].listed.replace("JOB", number), listing(queue, job, folder)))


def listing(queue: str, job: str, folder: str, *options: str) -> str:
    """What the queue prints about the job: nothing, if it has forgotten it."""
    words = [job if word == "JOB" else word for word in QUEUES[queue].ask.split()]
    answer = call([*words, *options], folder, _SECONDS_TO_ANSWER)
    if answer.status == 0:
        return answer.output
    said = " ".join((answer.errors + answer.output).split())
    if answer.status and re.search(QUEUES[queue].forgotten, said, re.IGNORECASE):
        return ""
    raise NoAnswerError(f"`{words[0]}` failed: {said[-200:] or 'it gave no answer'}")


def cancel(queue: str, jobs: list[str]) -> None:
    if jobs and shutil.which(command := QUEUES[queue].cancel):
        call([command, *jobs], ".", _SECONDS_TO_ANSWER)

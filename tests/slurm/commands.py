import subprocess
import time

from tests.support import wait_for


def slurm_says(*words, check=True):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True)
    assert not (check and done.returncode), done.stderr
    return done.stdout.strip()


def queued(*options):
    return slurm_says("squeue", "--noheader", "--format=%i", *options).split()


def wait_until(condition):
    """Slurm checks time limits only twice a minute, and the machine may be busy."""
    wait_for(lambda: condition() or time.sleep(0.3), 600)

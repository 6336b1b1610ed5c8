import subprocess
import sys

SCRIPT = """
import gc
from vrptune.common.collector import ignoring_old_objects
with ignoring_old_objects():
    assert gc.get_freeze_count()
assert not gc.get_freeze_count()
gc.freeze()
with ignoring_old_objects():
    pass
assert gc.get_freeze_count()
"""


def test_the_collector_is_left_as_the_caller_had_it():
    subprocess.run([sys.executable, "-c", SCRIPT], check=True)

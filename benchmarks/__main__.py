"""Runs the named benchmarks, or by default those of speed and quality."""

import sys
from importlib import import_module

from vrptune.benchmarks.common import NoDataError

DEFAULT = (
    "kernels", "limits", "work_unit", "pipeline", "quality", "fronts", "small_fronts", "rival",
    "tuners", "real_programs",
)  # fmt: skip
ON_REQUEST = (
    "findings", "races", "anneal_defaults", "anneal_gain", "tuned_solver", "model_limits",
    "stand_ins", "calibrate", "killed_study", "resemblance", "rival_compared", "large", "busy", "claims",
    "overhead", "known_runs",
)  # fmt: skip

if __name__ == "__main__":
    for name in sys.argv[1:] or DEFAULT:
        if name not in (*DEFAULT, *ON_REQUEST):
            sys.exit(f"the benchmarks are: {', '.join((*DEFAULT, *ON_REQUEST))}")
        module = import_module(f"benchmarks.{name}")
        print(f"\n== {name}: {module.__doc__}", flush=True)
        try:
            module.main()
        except NoDataError as lack:
            print(f"skipped: {lack}")

"""The whole study of `evolve.cost`, called in the workers with no new process a run."""

from pathlib import Path

from evolve import cost

import vrptune

result = vrptune.study("de-study", scenario=Path(__file__).with_name("scenario.txt"), target=cost)
print(result.report)

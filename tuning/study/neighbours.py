"""The verdicts on neighbours, as a stage that a small study can do without."""

from typing import Any

from ...common.errors import InputError, log
from ..analysis.influence.measuring import run_influence
from ..execution.experiments import Experiments
from ..options.influence import InfluenceOptions
from ..records.influence import InfluenceRecord
from ..records.race import RaceRecord
from ..records.succession import discard


def study_neighbours(
    experiments: Experiments, tuned: RaceRecord, options: InfluenceOptions, **others: Any
) -> bool:
    """Whether what the ledger has left was enough for `run_influence`, which gets the `others`."""
    try:
        run_influence(experiments, tuned, options, **others)
    except InputError as lack:
        log.warning("%s: no neighbour is studied: %s", experiments.scenario.name, lack)
        discard(experiments.folder, InfluenceRecord)
        return False
    return True

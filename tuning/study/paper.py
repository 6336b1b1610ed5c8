"""The paper's plain protocol: race, neighbours of the elite, reduction, and a second race."""

from dataclasses import replace

from ..analysis.influence.measuring import default_budget, fresh_seeds, run_influence
from ..analysis.paired import ENOUGH_PAIRS
from ..analysis.reduction import Reduction, plan_reduction
from ..execution.experiments import Experiments
from ..options.influence import InfluenceOptions, ReduceOptions
from ..records.race import RaceRecord
from ..records.study import AnswerRecord
from ..search.race.more import places, with_runs
from .budget import Shares
from .neighbours import study_neighbours
from .retuning import is_better, retune
from .spending import race_budget

_MOST_INITIAL = 5


def runs_for_the_choice(instances: int) -> int:
    """Between the two elites, where no total is given."""
    return 2 * max(instances, ENOUGH_PAIRS)


def paper_answer(
    experiments: Experiments, tuned: RaceRecord, shares: Shares | None, neighbours: InfluenceOptions
) -> AnswerRecord:
    """Without `shares` there is no total: the neighbours get the paper's full grid, and the second
    race half of the first's runs.
    """
    elite = tuned.elites[0]
    scenario, count = experiments.scenario, len(experiments.instances)
    if shares:
        unit = shares.whole(experiments.ledger.left)
        with experiments.ledger.limit(unit * shares.neighbours):
            studied = study_neighbours(experiments, tuned, neighbours)
        reduction = Reduction(scenario.space, [], tuned.elites)
        reduction = plan_reduction(experiments.folder, ReduceOptions()) if studied else reduction
        runs = race_budget(experiments, unit * shares.retuning)
    else:
        grid = replace(neighbours, seeds=fresh_seeds(neighbours, count, scenario.deterministic))
        run_influence(experiments, tuned, grid)
        reduction = plan_reduction(experiments.folder, ReduceOptions())
        runs = default_budget(tuned) // 2
    reduced = with_runs(replace(scenario, space=reduction.space), runs)
    if shares and reduced.budget > race_budget(experiments, experiments.ledger.left):
        return AnswerRecord(elite, "race", "paper", [])
    initial = reduction.initial[: _MOST_INITIAL if not shares else places(reduced)]
    retuned = retune(experiments, replace(reduction, initial=initial), reduced).elites[0]
    amount = (
        experiments.ledger.left if shares else experiments.ledger.price * runs_for_the_choice(count)
    )
    if is_better(experiments, retuned, elite, amount):
        return AnswerRecord(retuned, "retuning", "paper", [])
    return AnswerRecord(elite, "race", "paper", [])

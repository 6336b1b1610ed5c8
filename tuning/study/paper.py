"""The paper's plain protocol: race, neighbours of the elite, reduction, and a second race."""

from dataclasses import replace

from ..analysis.influence.running import default_budget, fresh_seeds, run_influence
from ..analysis.paired import ENOUGH_PAIRS
from ..analysis.reduction import plan_reduction
from ..options.influence import InfluenceOptions, ReduceOptions
from ..records.race import RaceRecord
from ..records.study import AnswerRecord
from ..search.race.more import places, with_runs
from .accounts import Accounts
from .budget import Shares
from .guided import study_neighbours
from .retuning import is_better, retune

_MOST_INITIAL = 5


def runs_for_the_choice(instances: int) -> int:
    """Between the two elites, where no total is given."""
    return 2 * max(instances, ENOUGH_PAIRS)


def paper_answer(
    accounts: Accounts, tuned: RaceRecord, shares: Shares | None, neighbours: InfluenceOptions
) -> AnswerRecord:
    """Without `shares` there is no total: the neighbours get the paper's full grid, and the second
    race half of the first's runs.
    """
    experiments, elite = accounts.experiments, tuned.elites[0]
    scenario, count = experiments.scenario, len(experiments.instances)
    if shares:
        unit = accounts.left / (1 - shares.race - shares.validation)
        reduction = study_neighbours(accounts, tuned, neighbours, [], unit * shares.neighbours)
        runs = accounts.race_budget(accounts.runs_for(unit * shares.retuning))
    else:
        grid = replace(neighbours, seeds=fresh_seeds(neighbours, count, scenario.deterministic))
        accounts.add("neighbours", run_influence(experiments, tuned, grid).runs)
        reduction = plan_reduction(experiments.folder, ReduceOptions())
        runs = default_budget(tuned) // 2
    reduced = with_runs(replace(scenario, space=reduction.space), runs)
    if shares and reduced.budget > accounts.race_budget(accounts.runs_for(accounts.left)):
        return AnswerRecord(elite, "race", "paper", [])
    initial = reduction.initial[: _MOST_INITIAL if not shares else places(reduced)]
    retuned = retune(accounts, replace(reduction, initial=initial), reduced).elites[0]
    amount = accounts.left if shares else accounts.price * runs_for_the_choice(count)
    if is_better(accounts, retuned, elite, amount):
        return AnswerRecord(retuned, "retuning", "paper", [])
    return AnswerRecord(elite, "race", "paper", [])

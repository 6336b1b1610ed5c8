"""Each protocol as a list of stages. A stage does nothing where the budget does not let it do its job."""

from ..options.study import MODEL, PAPER
from .stages import influence, race, retuning, search, selection, validation
from .stages.base import Stage

PROTOCOLS = {
    MODEL: [
        Stage(search.begin),
        Stage(race.open_the_study),
        Stage(search.run),
        Stage(retuning.by_the_surrogate, retuning.reserve),
        Stage(validation.begin, validation.reserve_for_rivals),
        Stage(selection.final_race, selection.reserve),
        Stage(validation.run, validation.reserve_for_answer, essential=True),
        Stage(influence.around_the_answer, influence.reserve),
    ],
    PAPER: [
        Stage(race.run),
        Stage(influence.around_the_elite),
        Stage(retuning.by_the_verdicts, retuning.reserve),
        Stage(selection.between_the_elites, selection.reserve_for_the_elites),
        Stage(validation.run, validation.reserve, essential=True),
    ],
}
# irace takes no runs from outside, so the paper's protocol goes on with a race from its elites.
PAPER_GOING_ON = [
    Stage(retuning.in_the_full_space),
    Stage(selection.between_the_elites, selection.reserve_for_the_elites),
    Stage(validation.run, validation.reserve, essential=True),
]

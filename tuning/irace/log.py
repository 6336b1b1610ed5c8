"""Reads a log of stock irace. It is data: R never loads it here, and no code in it runs."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, NamedTuple

from ...common.errors import InputError
from ..expressions import is_plain
from ..history.table import History
from ..scenario import Scenario
from ..space import Configuration, Space
from .option_reader import OptionReader
from .race import Race
from .racing import Ahead, Answer, Experiment, run_race
from .scenario_file import initial_configurations
from .scenario_options import screen
from .session import RSession

if TYPE_CHECKING:
    from .log_content import LogContent, LoggedRun


class Log(NamedTuple):
    """`tests` are the runs of irace's test phase, by the ids of the elites."""

    scenario: Scenario
    race: Race
    tests: dict[str, History]


def read_log(path: Path, for_function: bool = False) -> Log:
    """Of irace 3 or later, and of a race that may not have finished."""
    from .log_content import LogContent  # rdata is slow to import

    content = LogContent.read(path := path.absolute())
    try:
        options = screen(content.options, path, strict=False)
        if "instances" not in options:
            raise content.error("it lists no instances")
        reader = OptionReader(options, path, None, irace_4=False)  # a log spells out every default
        scenario = reader.scenario(content.space, for_function)
        if "logFile" in options:
            scenario = scenario.moved(reader.path("logFile").parent, path.parent)
        scenario = replace(scenario, name=path.stem)
        if content.has_configurations or not content.runs:
            race = content.race(scenario)
        else:
            race = _sampled_again(content, scenario, reader)
        return Log(scenario, race, content.tests(scenario, race))
    except InputError:
        raise
    except (LookupError, RecursionError, StopIteration, TypeError, ValueError) as fault:
        raise content.error("parts that irace saves are missing from it, or changed") from fault


def _sampled_again(content: "LogContent", scenario: Scenario, reader: OptionReader) -> Race:
    """The seed and the costs give the same race again, and so the configurations that were not saved.

    irace gets only the numbers and rules that we have read, and no rule that could do more than compute.
    """

    def refusal(reason: str) -> InputError:
        return content.error(
            f"irace {content.version} saved it in mid-iteration, with no configurations, and {reason}. "
            "Let irace finish the race from it, with --recovery-file"
        )

    space = scenario.space
    space = replace(space, parameters=tuple(replace(p, switch="") for p in space.parameters))
    if scenario.repair or not _is_harmless(space):
        raise refusal("working them out would run R code that it holds")
    answers = _Replay(
        {(run.configuration, run.instance, run.seed): run for run in content.runs}, {}
    )
    with RSession() as session, TemporaryDirectory() as folder:
        if not (session.if_installed and session.call("release", "irace") == [content.version]):
            raise refusal("only that release of irace can work them out")
        # As that irace has rounded them.
        initial = list(
            map(space.rounded, initial_configurations(reader, content.path, space, session))
        )
        options = {name: own for name, own in scenario.options.items() if name != "postselection"}
        again = replace(scenario, space=space, initial=initial, options=options, evaluator=None)
        race = run_race(session, again, answers, Path(folder, "irace.Rdata"), mend_ordinals=False)
    if answers.unasked:
        raise refusal("its seed does not give the same race again")
    whole = max(run.iteration for run in content.runs) - 1
    return content.race_of(scenario, answers.made, race.iteration_elites[:whole])


def _is_harmless(space: Space) -> bool:
    """Nor may a name or a value bring a rule into the text of the parameters that irace reads."""
    rules = [*space.forbidden, *(code for p in space.parameters for code in p.expressions if code)]
    return all(map(is_plain, rules)) and all(
        re.fullmatch(r"[\w.]+ [coir]", f"{p.name} {p.kind}")
        and not re.search(r"[|\n\r]", "".join(p.domain))
        for p in space.parameters
    )


@dataclass(frozen=True)
class _Replay:
    """Answers from the log. What irace asks for after those is of no account, and gets any cost."""

    unasked: dict[tuple[str, int, int], "LoggedRun"]
    made: dict[str, Configuration]

    def run(self, batch: list[Experiment], ahead: Ahead) -> list[Answer]:
        return [self.evaluate(experiment, []) for experiment in batch]

    def evaluate(self, experiment: Experiment, ids: list[str]) -> Answer:
        number = experiment.configuration_id
        if run := self.unasked.pop((number, experiment.instance, experiment.seed), None):
            self.made[number] = experiment.configuration
            return run.cost, run.time
        return float(number), float(experiment.bound or 1e9)

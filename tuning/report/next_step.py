"""The command that is most worth running next."""

import shlex
from functools import partial
from pathlib import PurePath

from ...common.errors import VrptuneError
from ..analysis.influence.highlights import runs_to_settle
from ..records.tuning import Tuning, unspent
from ..targets.base import Run
from .commands import call, extension, first_source, source_of, with_todays_target
from .contents import Contents
from .from_neighbours import tuning_on
from .outlook import Outlook, rounded
from .versions import SEARCH, VALIDATION

_RUNS_FOR_BOXPLOTS = 300


def next_step(contents: Contents, tuned: Tuning, folder: str) -> tuple[str, str]:
    """Why, and the command. `folder` is what commands call the tuning's folder."""
    command = partial(call, contents)
    if contents.outdated:
        return _after_a_change(contents, tuned, folder)
    if contents.found:
        return after_a_study(Outlook(contents, tuned, contents.found), folder)[0]
    if contents.influence is None:
        why = "measure which parameters matter"
        if tuned.origin != "log" or _is_here(tuned):
            return why, command("influence", folder)
        log = first_source(contents.commands) or f"{tuned.scenario.name}.Rdata"
        line = shlex.join(["vrptune", "influence", log, "-o", folder])
        return f"{why}, with your own scenario.txt", f"{line} --scenario scenario.txt"
    if contents.given_name and (onward := tuning_on(contents, tuned, folder)):
        return "tune on from the best neighbour", onward
    if not contents.reduction:
        if runs := rounded(runs_to_settle(contents.influence.neighbourhoods["1"]), 2):
            return "settle the unclear parameters", command("influence", folder, runs=runs)
        return "shrink the space for a second race", command("reduce", folder, f"{folder}-reduced")
    if not contents.validation:
        return "measure the gain on fresh runs", command("validate", folder)
    if tuned.origin != "race":
        return "look for a better one", command(
            "study", source_of(tuned.scenario), f"{folder}-study"
        )
    return _more_runs(contents, tuned, folder)


def after_a_study(outlook: Outlook, folder: str) -> list[tuple[str, str]]:
    """Each way to go on, the one that pays most first."""
    contents, steps = outlook.contents, []
    if seeds := outlook.seeds_for_the_gain:
        steps.append(("settle the gain", call(contents, "validate", folder, seeds=seeds)))
    if not (contents.validation or contents.further):
        steps.append(("measure the gain on fresh runs", call(contents, "validate", folder)))
    if not contents.influence:
        line = call(contents, "influence", folder, runs=_RUNS_FOR_BOXPLOTS)
        steps.append(("measure which parameters matter", line))
    elif needed := outlook.runs_for_the_undecided:
        runs = min(needed, rounded(outlook.spent, 1))
        line = call(contents, "influence", folder, runs=outlook.spent_on_influence + runs)
        steps.append((f"settle {'some of ' * (runs < needed)}the undecided parameters", line))
    why, line = _more_runs(contents, outlook.tuned, folder)
    if not outlook.has_levelled_off:
        return [(why, line), *steps]
    return [*steps, ("search on, though that is unlikely to gain much", line)]


def _more_runs(contents: Contents, tuned: Tuning, folder: str) -> tuple[str, str]:
    """About as many again."""
    spent = sum(entry.runs for entry in contents.found.spent) if contents.found else tuned.runs_made
    runs, scenario = unspent(rounded(spent or tuned.scenario.budget, 1), tuned.more), tuned.scenario
    command = "study" if contents.found else "tune"
    folder = _of_the_job(contents, folder)
    line = extension(contents.commands, folder, runs)
    line = line or call(contents, command, source_of(scenario), folder, more=runs)
    return "go on with more runs", line


def _of_the_job(contents: Contents, folder: str) -> str:
    """A study's tuning has its folder within the study's."""
    if contents.found and PurePath(folder).name == contents.path.name != contents.path.parent.name:
        return str(PurePath(folder).parent) if "/" in folder else contents.path.parent.name
    return folder


def _after_a_change(contents: Contents, tuned: Tuning, folder: str) -> tuple[str, str]:
    """The first thing that was made with an earlier version of the target is to be made anew."""
    if (first := next(iter(contents.outdated))) != SEARCH:
        command = "validate" if first == VALIDATION else "influence"
        return f"make {first} anew with today's target", call(contents, command, folder)
    folder, command = _of_the_job(contents, folder), "study" if contents.found else "tune"
    line = with_todays_target(contents.commands, folder)
    line = line or call(contents, command, source_of(tuned.scenario), folder)
    return "search with today's target, keeping these results aside", line


def _is_here(tuned: Tuning) -> bool:
    """A log may come from a machine with other runners and instances."""
    scenario = tuned.scenario
    try:
        target = scenario.target.prepared(scenario.space, None)
        instance = target.instance(scenario.instances[0])
        target.require_runnable(Run(target, tuned.elites[0], instance, 0))
    except (VrptuneError, IndexError):
        return False
    return True

"""The race: its elites, its unfolding, and irace's test phase."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ...analysis.race_course import RaceCourse
from ...space import Configuration, Space
from ..answer import Answer
from ..blocks import Block, Group, Plot, Table, Text
from ..figures import elites, instances, sampling
from ..figures.race import draw_progress, draw_survival, gap_title
from ..labels import counted
from ..race_words import rank_of
from ..sheet import Sheet

_MOST_COLUMNS = 6


def blocks(answer: Answer) -> Iterator[Block]:
    contents, tuned, course = answer.contents, answer.tuned, answer.contents.course
    if tuned.origin == "published":
        yield Text("This elite is a published default; no race was run.")
        yield side_by_side(tuned.scenario.space, {"Published elite": tuned.elites[0]})
    if course is None:
        return

    def plot(name: str, draw: Callable[[RaceCourse], Sheet], caption: str) -> Block:
        return Plot(name, caption, partial(draw, course), contents.race_source, "history.csv")

    yield Text(" ".join(_facts(answer, course)))
    yield _elites(course)
    measure = course.measure
    unit = f", in per cent of that instance's typical {measure.name}" * (not measure.normalised)
    points = (
        "A point is a configuration at its last run: its mean distance from the best run on each "
        f"instance{unit}. Lower is better."
    )
    lines = "A line runs from a configuration's first run to its last."
    yield Group([plot("race", draw_progress, points), plot("race-survival", draw_survival, lines)])
    yield plot(
        "race-sampling", sampling.draw, "Where each iteration sampled its new configurations."
    )
    at_cap = "; a capped one counts at its cap" * bool(course.runs["capped"].any())
    lines = "Parallel coordinates: a line is an elite, a row a parameter."
    outcome = [
        plot("race-elites", elites.draw, lines),
        plot("race-instances", instances.draw, f"All the race's runs, by instance{at_cap}."),
    ]
    yield from [Group(outcome)] if len(course.parameters) <= elites.MOST_ROWS else outcome

    headings = {
        "iteration": "Iteration", "runs": "Runs", "instances": "Instances",
        "raced": "Candidates", "new": "New ones", "elites": "Elites", "best": "Best (id)",
        "gap": f"Its {gap_title(course)}",
    }  # fmt: skip
    yield Group([Table.of(course.iterations.reset_index(), headings)], "Each iteration")
    least = f"Least {measure.name}"
    names = ["Instance", "Runs", least, "Median", "Greatest", "The best elite's mean"]
    yield Group([Table(names, list(course.instances.itertuples()), digits=6)], "Each instance")
    if contents.test:
        results = {number: measure.shown(runs.cost) for number, runs in contents.test.runs.items()}
        rows = [
            [rank_of(course, n) or "earlier", n, len(r), r.mean(), np.median(r), r.min(), r.max()]
            for n, r in results.items()
        ]
        names = [
            "Elite",
            "irace's id",
            "Runs",
            f"Mean {measure.name}",
            "Median",
            "Least",
            "Greatest",
        ]
        yield Text("On the scenario's test instances", "heading")
        yield Table(names, rows, "test.csv", digits=6)


def side_by_side(space: Space, configurations: dict[str, Configuration], tex: str = "") -> Table:
    """A row for each parameter, since there are usually more of those than fit across a page."""
    rows = [[name, *(c.get(name, "") for c in configurations.values())] for name in space.names]
    return Table(["Parameter", *configurations], rows, tex=tex)


def ranked(best: list[Configuration]) -> dict[str, Configuration]:
    return {f"Elite {rank}": elite for rank, elite in enumerate(best[:_MOST_COLUMNS], 1)}


def _facts(answer: Answer, course: RaceCourse) -> Iterator[str]:
    race = course.race
    yield (
        f"irace {race.irace_version} made {answer.tuned.runs_made:,} runs of "
        f"{counted(len(race.runs.configurations), 'configuration')} on "
        f"{counted(len(course.instances), 'instance')}, in "
        f"{counted(len(race.iteration_elites), 'iteration')}, and ended with "
        f"{counted(len(race.elites), 'elite')}."
    )
    if 0 in course.iterations.index:
        yield "Iteration 0 is its estimate of how long a run takes."
    if course.tied[1:]:
        yield f"{len(course.tied)} of the elites tie in every run that they share."
    if answer.contents.found:
        yield "This race was the study's first stage."
    if not race.finished:
        yield "It was stopped before its end."
    if rejected := int(course.configurations["rejected"].sum()):
        yield f"The target rejected {counted(rejected, 'configuration')}."
    if capped := int(course.runs["capped"].sum()):
        yield f"{counted(capped, 'run')} ended at a cap, so such a cost is a lower bound."


def _elites(course: RaceCourse) -> Table:
    table = side_by_side(course.scenario.space, ranked(course.race.elites))
    numbers = course.distinct_elites[:_MOST_COLUMNS]
    runs = map("{:.0f}".format, course.configurations["runs"].reindex(numbers))
    rows = [*table.rows, ["(irace's id)", *numbers], ["(runs)", *runs]]
    return Table(table.headings, rows, "elites.csv", "elites")

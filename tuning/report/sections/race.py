"""The race: its elites, its unfolding, and irace's test phase."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...analysis.race_course import RaceCourse
from ...records.race import TestRecord
from ...space import Configuration, Space
from .. import labels
from ..blocks import Block, Cell, Group, Plot, Table, Text
from ..contents import Contents
from ..figures import elites, instances, progress, sampling, survival
from ..race_words import gap_title
from ..sheet import Sheet

_MOST_COLUMNS = 6


def blocks(contents: Contents) -> list[Block]:
    assert contents.tuned
    course, space = contents.course, contents.tuned.scenario.space
    if course is None and contents.tuned.origin != "published":
        return []
    if course is None:
        published = side_by_side(space, {"Published elite": contents.tuned.elites[0]})
        return [Text("This elite is a published default; no race was run."), published]
    race = course.race
    facts = (
        f"irace {race.irace_version} made {contents.tuned.runs_made:,} runs of "
        f"{labels.counted(len(race.runs.configurations), 'configuration')} on "
        f"{labels.counted(len(course.instances), 'instance')}, in "
        f"{labels.counted(len(race.iteration_elites), 'iteration')}, and ended with "
        f"{labels.counted(len(race.elites), 'elite')}."
    )
    if 0 in course.iterations.index:
        facts += " Iteration 0 is its estimate of how long a run takes."
    if contents.found:
        facts += " This race was the study's first stage."
    if not race.finished:
        facts += " It was stopped before its end."
    if rejected := int(course.configurations["rejected"].sum()):
        facts += f" The target rejected {rejected:,} of them."
    if capped := int(course.runs["capped"].sum()):
        facts += (
            f" {labels.counted(capped, 'run')} ended at a cap, so such a cost is a lower bound."
        )
    unit = "" if course.measure.normalised else ", in per cent of that instance's typical cost"

    def plot(name: str, draw: Callable[[RaceCourse], Sheet], caption: str) -> Block:
        return Plot(name, caption, partial(draw, course), contents.race_source, "history.csv")

    at_cap = "; a capped one counts at its cap" * bool(capped)
    distance = f"its mean distance from the best run on each instance{unit}. Lower is better"
    unfolding = [
        plot("race", progress.draw, f"A point is a configuration at its last run: {distance}."),
        plot(
            "race-survival",
            survival.draw,
            "A line runs from a configuration's first run to its last.",
        ),
    ]
    sampled = plot(
        "race-sampling", sampling.draw, "Where each iteration sampled its new configurations."
    )
    outcome = [
        plot(
            "race-elites",
            elites.draw,
            "Parallel coordinates: a line is an elite, a row a parameter.",
        ),
        plot("race-instances", instances.draw, f"All the race's runs, by instance{at_cap}."),
    ]
    return [
        Text(facts),
        _elites(course),
        Group(unfolding),
        sampled,
        *([Group(outcome)] if len(course.parameters) <= elites.MOST_ROWS else outcome),
        Group([_iterations(course)], "Each iteration"),
        Group([_instances(course)], "Each instance"),
        *(_test(contents.test) if contents.test else []),
    ]


def side_by_side(space: Space, configurations: dict[str, Configuration], tex: str = "") -> Table:
    """A row for each parameter, since there are usually more of those than fit across a page."""
    rows = [[name, *(c.get(name, "") for c in configurations.values())] for name in space.names]
    return Table(["Parameter", *configurations], rows, tex=tex)


def _elites(course: RaceCourse) -> Table:
    numbers = course.distinct_elites[:_MOST_COLUMNS]
    made = {f"Elite {k}": course.race.configurations[n] for k, n in enumerate(numbers, 1)}
    table = side_by_side(course.scenario.space, made)
    raced = course.configurations.reindex(numbers)
    rows = [
        ["(irace's id)", *numbers],
        ["(runs)", *map("{:.0f}".format, raced["runs"])],
    ]
    return Table(table.headings, [*table.rows, *rows], "elites.csv", "elites")


def _iterations(course: RaceCourse) -> Table:
    headings = {
        "iteration": "Iteration", "runs": "Runs", "instances": "Instances",
        "raced": "Candidates", "new": "New ones", "elites": "Elites", "best": "Best (id)",
        "gap": f"Its {gap_title(course)}",
    }  # fmt: skip
    return Table.of(course.iterations.reset_index(), headings)


def _instances(course: RaceCourse) -> Table:
    rows = [
        [row.Index, row.size, *map(_exact, (row.min, row.median, row.max, row.elite))]
        for row in course.instances.itertuples()
    ]
    return Table(
        [
            "Instance",
            "Runs",
            f"Least {course.measure.name}",
            "Median",
            "Greatest",
            "The best elite's mean",
        ],
        rows,
    )


def _test(record: TestRecord) -> list[Block]:
    rows = [
        [number, len(own), *map(_exact, (own.mean(), np.median(own), own.min(), own.max()))]
        for number, own in ((number, runs.cost) for number, runs in record.runs.items())
    ]
    return [
        Text("On the scenario's test instances", "heading"),
        Table(["Elite (id)", "Runs", "Mean cost", "Median", "Least", "Greatest"], rows, "test.csv"),
    ]


def _exact(value: float) -> Cell:
    return Cell(labels.number(value, digits=6), value, "number")

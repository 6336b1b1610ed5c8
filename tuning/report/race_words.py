"""What a reader must know about a race's first elite, where no validation speaks for it."""

from collections.abc import Iterator

from ..analysis.race_course import RaceCourse
from ..history.costs import MEAN
from ..records.race import TestRecord
from . import gains, labels


def elite_name(course: RaceCourse) -> str:
    return f"the first of {len(course.tied)} tied elites" if course.tied[1:] else "the best elite"


def scope(course: RaceCourse) -> str:
    """For the name of a mean in `RaceCourse.gain`, where that is not over all the elite's runs."""
    own, shared = course.elite_runs, course.shared_runs
    if len(shared) == len(own):
        return ""
    counts = [runs.index.get_level_values("instance").nunique() for runs in (shared, own)]
    if counts[0] < counts[1]:
        return f" on {counts[0]} of its {counts[1]} instances"
    return f" in {len(shared)} of its {len(own)} runs"


def remarks(course: RaceCourse, test: TestRecord | None, with_gain: bool = True) -> Iterator[str]:
    """`with_gain` says that the gain over the first iteration is shown."""
    if with_gain and course.gain and scope(course):
        mean = gains.level(course.elite_runs.mean(), course.measure)
        yield (
            "The comparison is only where the first iteration's random configurations ran. Over all "
            f"its {len(course.elite_runs)} runs, the elite's {gains.mean_title(course.measure, MEAN)} "
            f"is {mean}."
        )
    if course.tied[1:]:
        yield (
            f"{labels.capital(_named(course, course.tied))} tie: their {course.measure.name} is the "
            "same in every run that they share, so irace's order among them says nothing."
        )
    if test and len(test.runs) > 1:
        yield from _of_the_test(course, test)


def rank_of(course: RaceCourse, number: str) -> int | None:
    """As in `elites.csv`; None for an elite of an earlier iteration only."""
    made, elites = course.race.configurations[number], course.race.elites
    return elites.index(made) + 1 if made in elites else None


def _named(course: RaceCourse, numbers: list[str]) -> str:
    if not all(ranks := [rank_of(course, number) for number in numbers]):
        return f"the earlier elite with irace's id {numbers[0]}"
    return f"elite{'s' * (len(ranks) > 1)} {labels.listed(list(map(str, ranks)), len(ranks))}"


def _of_the_test(course: RaceCourse, test: TestRecord) -> Iterator[str]:
    if not (rivals := {n: own for n, own in course.on_test(test.runs).items() if own.pairs}):
        return
    count = max(len(runs.instances) for runs in test.runs.values())
    where, measure = f"On the {labels.counted(count, 'test instance')}", course.measure
    best = min(rivals, key=lambda number: rivals[number].shares[0])
    if (found := rivals[best]).shares[0] >= 0:
        yield f"{where}, no other elite that was tested did better."
        return
    change, interval = gains.change(found, measure)
    sure = "" if found.verdict == "better" else ", which may be chance"
    yield (
        f"{where}, {_named(course, [best])} did best: its {gains.mean_title(measure, course.goal)} is "
        f"{gains.level(found.mean, measure)}, against {gains.level(found.mean_against, measure)} "
        f"for elite 1 ({change}; 95 % interval {interval}){sure}."
    )

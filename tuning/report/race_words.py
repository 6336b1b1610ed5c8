"""What the race's figures and tables say of a configuration."""

from ..analysis.race_course import RaceCourse
from . import labels

_MOST_VALUES_ON_HOVER = 8


def gap_title(course: RaceCourse) -> str:
    return "uHV below the best run" if course.measure.normalised else "cost above the best run, %"


def describe(course: RaceCourse, number: str) -> str:
    """What hovering over a configuration shows."""
    made, row = course.race.configurations[number], course.by_id.get(number)
    if number in course.elites:
        fate = f"final elite {course.race.elites.index(made) + 1}"
    elif row is None:
        fate = "never run"
    else:
        fate = f"{'rejected' if row['rejected'] else 'last run'} in iteration {row['dropped']}"
    lines = [f"Configuration {number}: {fate}"]
    if row:
        mean = f"{'at least ' * row['capped']}{labels.number(row['gap']) or 'unknown'}"
        lines.append(f"{gap_title(course)}: {mean} over {labels.counted(row['runs'], 'run')}")
    shown = list(made.items())[:_MOST_VALUES_ON_HOVER]
    values = [f"{labels.fitted(name, 120)} = {labels.fitted(value, 120)}" for name, value in shown]
    return "\n".join([*lines, ", ".join(values) + ", …" * (len(made) > len(shown))])

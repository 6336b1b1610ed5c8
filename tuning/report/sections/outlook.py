"""Whether more runs would pay."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from .. import gains
from ..answer import Answer
from ..blocks import Block, Group, Plot, Text
from ..commands import command_block
from ..figures import best_so_far
from ..next_step import after_a_study


def blocks(answer: Answer) -> Iterator[Block]:
    if not (outlook := answer.outlook):
        return
    words: list[Block] = [Text(sentence) for sentence in outlook.sentences()]
    if others := after_a_study(outlook, answer.folder)[1:]:
        commands = [command_block(f"To {why}", line) for why, line in others]
        words.append(Group(commands, "Other ways to go on"))
    if not ((course := answer.contents.best_by_run) and course.runs):
        yield from words
        return
    measure = answer.tuned.measure
    title = f"predicted {gains.mean_title(measure, answer.tuned.goal)}"
    table = pd.DataFrame({"runs": course.runs, "cost": course.costs})
    caption = "The best after so many runs, as the model of all runs judges it."
    draw = partial(best_so_far.draw, table, measure, title)
    plot = Plot("progress", caption, draw, course.source, "progress.csv")
    yield Group([plot, Group(words, stacked=True)])

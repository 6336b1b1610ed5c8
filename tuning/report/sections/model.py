"""What the model of all runs predicts."""

from collections.abc import Iterator
from dataclasses import astuple
from functools import partial

from ...records.model_view import NOTABLE_STRENGTH, ModelView
from .. import gains, labels, units
from ..answer import Answer, switches
from ..blocks import Block, Command, Group, Plot, Text
from ..figures import curves, importance, pairs

_DATA = "predictions.csv"


def blocks(answer: Answer) -> Iterator[Block]:
    contents, fit = answer.contents, answer.contents.fit
    if not (answer.tuned.race or contents.found):
        return
    if fit is None:
        yield Text("The model has not been fitted; `vrptune report` fits it.", "note")
    elif fit.view is None:
        yield Text("Too few configurations were measured to fit a model.")
    else:
        yield from _predictions(answer, fit.view, fit.source)


def _predictions(answer: Answer, view: ModelView, source: str) -> Iterator[Block]:
    contents, space, measure = answer.contents, answer.tuned.scenario.space, answer.tuned.measure
    basis = (
        f"a model of the {'study' if contents.found else 'race'}'s runs. On configurations that it "
        f"had not seen, its predictions have a rank correlation of {view.check.correlation:.2f} with "
        "the measurements (0 is chance; noise keeps even a perfect model under 1)."
    )
    if not view.check.predicts:
        text = f"The model predicts nothing here, so nothing of it is drawn. It is {basis}"
        yield Text(text, "warning")
        return
    yield Text(f"Predicted, not measured: this part comes from {basis}", "warning")
    if view.suggestion != view.centre and not contents.found:
        yield _suggestion(answer, view)

    caption = (
        "Predicted importance over the whole space, where most configurations are poor: "
        "each parameter's share of the variance. Near a good configuration other parameters can "
        "matter, so this order need not be that of the measured verdicts."
    )
    yield Plot("model-importance", caption, partial(importance.draw, view), source, _DATA)

    caption = "The predicted change when one parameter leaves the marked value."
    if measured := contents.influence.neighbourhoods["1"] if contents.influence else None:
        was_seen = bool(contents.found and contents.found.runs)
        seen = "; the model has seen them, so they are no test of it"
        caption += f" The marks are measured neighbours{seen * was_seen}."
    caption += f" {units.which_is_better(measure)}"
    draw = partial(curves.draw, view, space, measure, measured)
    yield Plot("model-curves", caption, draw, source + contents.influence_source, _DATA)

    if not view.interactions:
        return
    caption = (
        "The pairs that interact most, as predicted, with the other parameters "
        "averaged. Changing one parameter at a time cannot show this."
    )
    plot = Plot("model-pairs", caption, partial(pairs.draw, view, space, measure), source, _DATA)
    if (pair := view.interactions[0]).is_notable:
        yield Text(
            f"The strongest predicted interaction is between {labels.listed(pair.parameters)}: "
            f"{pair.strength:.0%} of the variance comes only from the two together."
        )
        yield plot
    else:
        share = f"{NOTABLE_STRENGTH:.0%} of the variance"
        yield Text(f"The model sees no pair whose interaction explains {share}.")
        yield Group([plot], "The strongest pairs")


def _suggestion(answer: Answer, view: ModelView) -> Block:
    """Runs outweigh a prediction."""
    space, measure, race = answer.tuned.scenario.space, answer.tuned.measure, answer.tuned.race
    applied = switches(space, view.suggestion)
    if race and (raced := len(race.runs.of(view.suggestion).distinct())):
        return Text(
            f"It suggests nothing new. Its favourite, {applied}, had {labels.counted(raced, 'run')} "
            "in the race, which ranked the best elite above it."
        )
    change, interval = gains.amounts(list(map(measure.shown, astuple(view.gain))), digits=2)
    label = (
        f"Its suggestion, predicted and not measured: a change in mean {units.titled(measure)} "
        f"of {change} against the best elite ({interval})"
    )
    return Command(label, applied)

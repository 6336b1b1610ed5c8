"""What the model of all runs predicts."""

from functools import partial

from ...records.model_view import NOTABLE_STRENGTH, ModelView
from .. import labels, units
from ..answer import switches
from ..blocks import Block, Command, Group, Plot, Text
from ..contents import Contents
from ..figures import curves, importance, pairs

_DATA = "predictions.csv"


def blocks(contents: Contents) -> list[Block]:
    tuned = contents.tuned
    if tuned is None or not (tuned.race or contents.found):
        return []
    if contents.fit is None:
        return [Text("The model has not been fitted; `vrptune report` fits it.", "note")]
    if (view := contents.fit.view) is None:
        return [Text("Too few configurations were measured to fit a model.")]
    space, measure, source = tuned.scenario.space, tuned.measure, contents.model_source
    measured = contents.influence.neighbourhoods["1"] if contents.influence else None
    fit = (
        f"a model of {'the study' if contents.found else 'the race'}'s runs. On configurations that it "
        "had not seen, its predictions have a rank "
        f"correlation of {view.check.correlation:.2f} with the measurements (0 is chance; noise "
        "keeps even a perfect model under 1)."
    )
    if not view.check.predicts:
        return [
            Text(
                f"The model predicts nothing here, so nothing of it is drawn. It is {fit}",
                "warning",
            )
        ]
    over = " The marks are measured neighbours." * bool(measured)
    if measured and contents.found and contents.found.runs:
        over = " The marks are measured neighbours; the model has seen them, so they are no test of it."
    shown: list[Block] = [
        Text(f"Predicted, not measured: this part comes from {fit}", "warning"),
        Plot(
            "model-importance",
            "Predicted importance over the whole space, where most configurations are poor: "
            "each parameter's share of the variance. Near a good configuration other parameters can "
            "matter, so this order need not be that of the measured verdicts.",
            partial(importance.draw, view),
            source,
            _DATA,
        ),
        Plot(
            "model-curves",
            f"The predicted change when one parameter leaves the marked value.{over} "
            f"{units.which_is_better(measure)}",
            partial(curves.draw, view, space, measure, measured),
            source + contents.influence_source,
            _DATA,
        ),
    ]
    if view.interactions:
        caption = (
            "The pairs that interact most, as predicted, with the other parameters "
            "averaged. Changing one parameter at a time cannot show this."
        )
        plot = Plot(
            "model-pairs", caption, partial(pairs.draw, view, space, measure), source, _DATA
        )
        notable = view.interactions[0].is_notable
        shown += [
            Text(_about_pairs(view)),
            plot if notable else Group([plot], "The strongest pairs"),
        ]
    if view.suggestion != view.centre and not contents.found:
        sign, what = (-1, "uHV") if measure.normalised else (1, "cost")
        ends = sorted((sign * view.gain.low, sign * view.gain.high))
        change, low, high = (labels.number(n, "+", 2) for n in (sign * view.gain.change, *ends))
        label = (
            f"Its suggestion, predicted and not measured: a change in mean {what} of {change} against "
            f"the best elite ({low} to {high})"
        )
        shown.insert(1, Command(label, switches(space, view.suggestion)))
    return shown


def _about_pairs(view: ModelView) -> str:
    pair = view.interactions[0]
    if not pair.is_notable:
        share = f"{NOTABLE_STRENGTH:.0%} of the variance"
        return f"The model sees no pair whose interaction explains {share}."
    return (
        f"The strongest predicted interaction is between {labels.listed(pair.parameters)}: "
        f"{pair.strength:.0%} of the variance comes only from the two together."
    )

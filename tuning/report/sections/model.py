"""What the model of all runs predicts."""

from functools import partial

from ...search.model.analysis import ModelView
from .. import labels, units
from ..blocks import Block, Group, Plot, Text, folded_if_long
from ..contents import Contents
from ..figures import curves, importance, pairs
from .race import side_by_side

# A pair that explains less of the variance than this is not worth a look.
_NOTABLE = 0.01


def blocks(contents: Contents) -> list[Block]:
    view, tuned = contents.model, contents.tuned
    if tuned is None or tuned.race is None:
        return []
    if view is None:
        return [Text("Too few configurations were measured to fit a model.")]
    space, measure, source = tuned.scenario.space, tuned.measure, contents.model_source
    measured = contents.influence.neighbourhoods["1"] if contents.influence else None
    fit = (
        f"a Gaussian process fitted to {labels.counted(view.runs, 'run')}. In cross-validation on "
        f"{labels.counted(view.check.points, 'configuration')}, its predictions have a rank "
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
            "Predicted importance over the whole space, not only near the elite: "
            "each parameter's share of the variance.",
            partial(importance.draw, view),
            source,
        ),
        Plot(
            "model-curves",
            f"The predicted change when one parameter leaves the elite's value.{over} "
            f"{units.which_is_better(measure)}",
            partial(curves.draw, view, space, measure, measured),
            source + contents.influence_source,
        ),
    ]
    shown[-1] = folded_if_long(shown[-1], len(view.curves), "Each parameter's curve")
    if view.interactions:
        caption = (
            "The pairs that interact most, as predicted, with the other parameters "
            "averaged. Changing one parameter at a time cannot show this."
        )
        plot = Plot("model-pairs", caption, partial(pairs.draw, view, space, measure), source)
        notable = view.interactions[0].strength >= _NOTABLE
        shown += [
            Text(_about_pairs(view)),
            plot if notable else Group([plot], "The strongest pairs"),
        ]
    if view.suggestion != view.centre and not contents.found:
        table = side_by_side(
            space, {"Best elite": view.centre, "Suggestion (predicted)": view.suggestion}
        )
        shown.append(Group([table], "The model's suggestion beside the best elite"))
    return shown


def _about_pairs(view: ModelView) -> str:
    pair = view.interactions[0]
    if pair.strength < _NOTABLE:
        return f"The model sees no pair whose interaction explains {_NOTABLE:.0%} of the variance."
    return (
        f"The strongest predicted interaction is between {labels.listed(pair.parameters)}: "
        f"{pair.strength:.0%} of the variance comes only from the two together."
    )

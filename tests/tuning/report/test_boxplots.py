"""The boxplots as they are drawn: each check reads matplotlib's artists, and none our layout."""

import random
from dataclasses import replace
from itertools import combinations, compress

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import vrptune
from tests.tuning.in_process import history_of
from tests.tuning.report.folders import PLAIN, awkward, make_folder
from vrptune.tuning.analysis.influence.findings import Influence, in_order, side_by_side
from vrptune.tuning.history.measure import COST, HYPERVOLUME
from vrptune.tuning.records.influence import InfluenceRecord, Neighbour, Roles
from vrptune.tuning.report import drawing
from vrptune.tuning.report.figures import boxplots, paper
from vrptune.tuning.report.figures.boxplots import Look
from vrptune.tuning.report.plotting import figure_of
from vrptune.tuning.report.verdict_marks import cells

COLUMN, PAGE = 3.3 * 72, 6.5 * 72


def study_of(effects, measure=COST, instances=10, runs=10, noise=0.002, seed=0, tag="i", elites=1):
    """`effects[parameter][value]` is a share of the cost. The k-th elite has the k-th values."""
    draw, rows, roles, centres, neighbours = random.Random(seed), [], [], {}, {}
    for rank in map(str, range(1, elites + 1)):
        centre = centres[rank] = {name: list(own)[int(rank) - 1] for name, own in effects.items()}
        changed = [(n, v) for n, own in effects.items() for v in own if v != centre[n]]
        neighbours[rank] = [
            Neighbour(name, value, centre | {name: value}) for name, value in changed
        ]
        for name, value in [("", ""), *changed]:
            effect = effects[name][value] - effects[name][centre[name]] if name else 0
            for k in range(runs if name else 12 * instances):
                factor = np.exp(effect + draw.gauss(0, noise))
                level = 0.3 + 0.7 * (k % instances) / instances
                cost = -min(1, level / factor**2) if measure.normalised else 100 * level * factor
                roles.append((rank, name, value, "fresh", len(rows)))
                made = centre | ({name: value} if name else {})
                rows.append((made, f"{tag}{k % instances}", len(rows), float(cost)))
    record = InfluenceRecord(
        measure, centres, {name: in_order(list(own)) for name, own in effects.items()}, neighbours,
        history_of(rows), Roles(*map(list, zip(*roles, strict=True))), history_of([]), instances,
        deterministic=False, in_rounds=True, goal="mean", free=[], tolerance=0.005,
        labels=[f"{tag}{k}" for k in range(instances)],
    )  # fmt: skip
    return Influence.from_record(record)


def random_study(seed):
    draw, effects = random.Random(seed), {}
    for parameter in draw.sample([*awkward(9), *PLAIN], 4):
        shares = [draw.random() for _ in range(draw.randint(3, 9))]
        values = map(parameter.at, shares) if parameter.numeric else parameter.domain
        size = 10 ** draw.uniform(-2, 0.7)
        effects[parameter.name] = {value: draw.uniform(0, size) for value in values}
    measure, runs = [COST, HYPERVOLUME][seed % 2], draw.choice([3, 10, 10])
    return study_of(effects, measure, runs=runs, noise=0.02, seed=seed, elites=1 + (seed % 3 == 2))


def drawn(draw, study, look=None):
    with drawing.style():
        figure = figure_of(draw(study, look or Look()))
        FigureCanvasAgg(figure)
    return figure


def words(figure):
    return " ".join(text.get_text() for text in figure.texts).replace("\N{NO-BREAK SPACE}", " ")


def text_faults(figure):
    texts = [*figure.texts]
    for axes in figure.axes:
        texts += [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
        texts += [*axes.get_xticklabels(), *axes.get_yticklabels()]
    with drawing.style():
        boxes = [(t.get_text(), t.get_window_extent().padded(-0.3)) for t in texts if t.get_text()]
    faults = [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]
    return faults + [text for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4]


def dots(axes):
    """The runs that are in no box. Other marks lie above them."""
    lines = (line for line in axes.lines if line.get_marker() == "o" and line.get_zorder() == 2)
    outliers = [line for container in axes.containers for line in container.fliers]
    return np.vstack([np.empty((0, 2)), *(d.get_xydata() for d in lines if d not in outliers)])


def shapes(axes, lying=False):
    """The place of each box and dot, and the values that it reaches."""
    points = []
    for container in axes.containers:
        for k, body in enumerate(container.boxes):
            lines = [
                container.medians[k],
                container.fliers[k],
                *container.whiskers[2 * k : 2 * k + 2],
            ]
            own = np.vstack([body.get_path().vertices[:4], *(line.get_xydata() for line in lines)])
            points += own[:, :: -1 if lying else 1].tolist()
    return np.array(points + dots(axes)[:, :: -1 if lying else 1].tolist())


def require_labels(axes, lying=False):
    axis = axes.yaxis if lying else axes.xaxis
    labels = dict(
        zip(axis.get_ticklocs(), (t.get_text() for t in axis.get_ticklabels()), strict=True)
    )
    assert set(shapes(axes, lying)[:, 0].round()) <= {at for at, text in labels.items() if text}
    assert len(set(labels.values())) == len(labels)


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(k, marks=pytest.mark.long) for k in range(4, 60))]
)
def test_each_box_has_a_label_that_touches_no_other_and_lies_within_the_runs(seed):
    study = random_study(seed)
    names, found = list(study.levels), list(study.neighbourhoods.values())
    results = study.measure.shown(study.changes["cost"])
    changes = study.changes["change"] * (1 if found[0].reading.ratios else found[0].reading.size)
    for width in (COLUMN, PAGE):
        measured = replace(look := Look(names, width), measured=True)
        other, lying = (paper.draw_overview, True) if seed % 2 else (paper.draw_values, False)
        figures = [(boxplots.draw, look, False)]
        figures += [(boxplots.draw, measured, False) if width == PAGE else (other, measured, lying)]
        for draw, asked, is_lying in figures:
            figure = drawn(draw, study, asked)
            assert figure.get_figwidth() * 72 == pytest.approx(width)
            assert text_faults(figure) == []
            for axes in figure.axes:
                require_labels(axes, is_lying)
                runs, label = results if asked.measured else changes, axes.get_ylabel()
                if not asked.measured and found[0].reading.ratios:
                    runs = 1 + runs if axes.get_yscale() == "log" else 100 * runs
                    assert ("log" in label) == (axes.get_yscale() != "linear")
                values, slack = shapes(axes, is_lying)[:, 1], 1e-9 * abs(runs).max()
                assert runs.min() - slack <= values.min() and values.max() <= runs.max() + slack
                low, high = axes.get_xlim() if is_lying else axes.get_ylim()
                assert low <= values.min() and values.max() <= high
            ticks = "".join(t.get_text() for axes in figure.axes for t in axes.get_yticklabels())
            assert not ("\N{MULTIPLICATION SIGN}" in ticks and "+" in ticks)


def test_the_check_of_labels_sees_faults():
    figure = drawn(boxplots.draw, study_of({"a": {"1": 0, "2": 0.1, "3": 0.2}}))
    figure.axes[0].set_xticks([0, 0.01, 2], ["1", "2", "3"])
    assert text_faults(figure) == [("1", "2")]
    with pytest.raises(AssertionError):
        require_labels(figure.axes[0])


EFFECTS = {
    "idle": {"1": 0, "2": 0},
    "small": {"1": 0, "2": 0.016},
    "search": {"on": 0, "off": 0.15},
    "smaller": {"1": 0, "2": 0.013},
}


def test_what_matters_comes_first_and_no_panel_flattens_another():
    figure = drawn(boxplots.draw, study_of(EFFECTS))
    titles = [axes.get_title().partition(":")[0] for axes in figure.axes]
    assert titles == ["1. search", "2. small", "3. smaller"]
    large, small, smaller = (axes.get_ylim() for axes in figure.axes)
    assert large[1] > 16 and small == smaller and small[1] < 3
    assert "Only effects of like size share one: small and smaller." in words(figure)
    assert "Within 0.5 % at every value: idle." in words(figure)
    assert "“same”: a mean change within 0.5 %" in words(figure)
    band = figure.axes[1].patches[-1].get_path().get_extents()
    assert (band.y0, band.y1) == pytest.approx((-0.5, 0.5))
    assert [text.get_text() for text in figure.axes[0].texts] == ["120", "10"]


@pytest.mark.parametrize(("thin", "shown"), [({"3"}, True), ({"2", "3"}, False)])
def test_a_parameter_gives_way_only_if_it_has_no_box(thin, shown):
    record = study_of(EFFECTS | {"top": {"1": 0, "2": 0.5, "3": 0.6}}).neighbourhoods["1"].record
    kept = [row.configuration["top"] not in thin or row.instance < "i5" for row in record.runs]
    roles = Roles(*(list(compress(column, kept)) for column in vars(record.roles).values()))
    study = Influence.from_record(replace(record, runs=record.runs.where(kept), roles=roles))
    assert boxplots.leading(study) == ["top"] * shown + ["search", "small", "smaller"]
    assert ("These matter too: top (rank 1)" in words(drawn(boxplots.draw, study))) != shown


@pytest.mark.parametrize(
    ("instances", "runs", "met", "is_box"),
    [(20, 8, 8, True), (20, 7, 7, False), (20, 12, 3, False), (3, 9, 3, True), (3, 3, 3, False)],
)
def test_few_runs_or_few_instances_are_dots_and_the_figure_counts_them(
    instances, runs, met, is_box
):
    record = (
        study_of({"a": {"1": 0, "2": 0.1}}, instances=met, runs=runs).neighbourhoods["1"].record
    )
    record = replace(record, instances=instances, labels=[f"i{k}" for k in range(instances)])
    figure = drawn(boxplots.draw, Influence.from_record(record))
    (axes,) = figure.axes
    boxes = [box.get_path().vertices[:4, 0].mean() for c in axes.containers for box in c.boxes]
    count = (dots(axes)[:, 0].round() == 1).sum()
    assert (1 in np.round(boxes), count) == (is_box, 0 if is_box else runs)
    assert f"on {'all' if met == instances else f'{met} of the'} {instances} instances" in words(
        figure
    )
    assert ("are dots" in words(figure)) != is_box


def test_a_better_value_that_is_past_a_limit_does_not_look_like_advice():
    study = study_of({"a": {"1": 0, "2": -0.1, "3": -0.2}})
    found = study.neighbourhoods["1"]
    found.effects["within_limits"] = found.effects["value"] == "2"
    figure = drawn(boxplots.draw, study)
    stars = [line for line in figure.axes[0].lines if line.get_marker() == "*"]
    assert [(*star.get_xdata(), star.get_color() == "white") for star in stars] == [(1, 0), (2, 1)]
    assert "☆ better, but past a limit" in words(figure)
    texts = [cells(row, found.reading)[0].text for row in study.effects.itertuples()]
    assert texts == ["★ better", "☆ better, but past a limit"]


def test_the_papers_figures_show_every_tuning_in_its_category():
    variants, effects = ["fbd1", "fbd2", "bd1", "bd2"], {"rate": {"0.1": 0, "0.5": 0.2}}
    study = side_by_side(
        {f"{v}-{c}": study_of(effects, HYPERVOLUME, tag=c) for v in variants for c in "RC"}
    )
    for draw in (paper.draw_overview, paper.draw_values):
        figure = drawn(draw, study)
        assert [axes.get_title()[:5] for axes in figure.axes] == ["(a) C", "(b) R"]
        assert [len(axes.containers[0].boxes) for axes in figure.axes] == [8, 8]
        assert " ■ ".join(variants) in words(figure) and text_faults(figure) == []
    (own,) = (line for line in figure.axes[0].lines if line.get_marker() == "v")
    assert own.get_xdata().round().tolist() == [0] * 4


def test_a_figure_for_a_paper_has_chosen_parameters_plain_titles_and_measured_costs(tmp_path):
    make_folder(tmp_path)
    figure = vrptune.plot_influence(
        tmp_path, path := tmp_path / "mine.pdf", parameters=["mode", "rate"]
    )
    assert [axes.get_title()[:7] for axes in figure.axes] == ["2. mode", "1. rate"]
    assert path.read_bytes().startswith(b"%PDF") and figure._repr_png_().startswith(b"\x89PNG")
    assert "P" in {line.get_marker() for line in figure.axes[1].lines}, "failed runs are marked"
    figure = vrptune.plot_influence(tmp_path, width="column", plain=True, axis="cost")
    assert [axes.get_title() for axes in figure.axes] == ["rate", "mode", "idle"]
    assert figure.axes[0].get_ylabel() == "cost" and figure.get_figwidth() == pytest.approx(3.3)
    wrong = {"speed was not": {"parameters": ["speed"]}, "2 to 50": {"width": 1}}
    wrong |= {"change or cost": {"axis": "y"}, "apply to": {"figure": "race", "plain": True}}
    for message, given in wrong.items():
        with pytest.raises(vrptune.InputError, match=message):
            vrptune.plot_influence(tmp_path, **given)

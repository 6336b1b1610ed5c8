"""A measure that is neither a cost nor a uHV: higher is better, and it has no bounds."""

import re
from dataclasses import replace

import pytest

from tests.tuning.in_process import history_of
from tests.tuning.report.folders import make_folder
from vrptune.tuning.analysis.influence.findings import Influence
from vrptune.tuning.analysis.validate.matches import Validation
from vrptune.tuning.api.fitting import fit_model
from vrptune.tuning.history.folder import read_folder
from vrptune.tuning.history.measure import Measure
from vrptune.tuning.history.table import History
from vrptune.tuning.records.influence import InfluenceRecord
from vrptune.tuning.records.listing import run_table
from vrptune.tuning.records.validation import DEFAULT, ELITE, ValidationRecord
from vrptune.tuning.report.blocks import Command, Plot, Table, Text, Values
from vrptune.tuning.report.contents import Contents
from vrptune.tuning.report.pages import Parts, page_of

SCORE = Measure("score", unit="points", maximised=True, definition="A score counts the hits.")


def scored(runs):
    """A cost of c becomes a score of 100 - c."""
    return History(tuple(replace(row, cost=row.cost - 100) for row in runs))


@pytest.fixture(scope="module")
def blocks(tmp_path_factory):
    contents = Contents(make_folder(tmp_path_factory.mktemp("scores")))
    race = replace(contents.tuned.race, runs=scored(contents.tuned.race.runs))
    contents.tuned = replace(contents.tuned, race=race, measure=SCORE)
    with read_folder(contents.path) as folder:
        record = folder.read(InfluenceRecord)
    record = replace(record, measure=SCORE, runs=scored(record.runs), tolerance=0.001)
    contents.influence = Influence.from_record(record)
    entrants = {DEFAULT: race.configurations["1"], ELITE: race.elites[0]}
    runs = {
        key: history_of((entrants[key], "i", k, -score - k % 2 * noise) for k in range(10))
        for key, score, noise in ((DEFAULT, 80, 0), (ELITE, 89, 2))
    }
    contents.validation = Validation(ValidationRecord(SCORE, entrants, "10 seeds", runs, "mean"))
    contents.last_fit = fit_model(contents)
    return list(page_of(Parts.of(contents), run_table(contents.path)).blocks)


@pytest.fixture(scope="module")
def sheets(blocks):
    return {block.name: block.draw() for block in blocks if isinstance(block, Plot)}


def test_the_page_names_the_measure_and_its_direction(blocks):
    words = [block.text for block in blocks if isinstance(block, Text)]
    words += [block.label for block in blocks if isinstance(block, Command)]
    words += [block.caption for block in blocks if isinstance(block, Plot)]
    words += [text for block in blocks if isinstance(block, Table) for text in block.headings]
    page = "\n".join(words)
    assert "The goal is the highest balanced mean score (points)" in page
    assert SCORE.definition in page and "10 seeds. Higher is better." in page
    assert not re.findall(r".*(?:uHV|cost|Left out).*", page)


def test_a_gain_has_the_users_sign(blocks):
    tiles = next(block for block in blocks if isinstance(block, Values) and block.style == "tiles")
    assert [value for _, value in tiles.pairs] == ["90.00", "80.00", "+10.0"]
    low, high = map(float, re.findall(r"\+[\d.]+", tiles.pairs[2][0]))
    assert 9 < low < 10 < high < 11
    table = next(
        block for block in blocks if isinstance(block, Table) and block.tex == "validation"
    )
    assert [cell.order for cell in table.cells[0][1:4]] == [80, 90, 10]


def test_figures_show_scores_with_the_worse_end_below(sheets):
    assert sheets["race"].panels[0].y.title.startswith("score below the best run, %")
    assert sheets["race-instances"].panels[0].y.low > 50
    assert sheets["validation"].panels[0].x.low > 50
    for name in ("influence", "model-curves"):
        y = sheets[name].panels[0].y
        assert "score (points)" in y.title and -y.low > 2 * y.high, "changes of the elite lose"
    rate = sheets["influence"].panels[0]
    (failed,) = (shape for shape in rate.shapes if getattr(shape, "marker", "") == "P")
    assert rate.y.share(failed.y) < 0.1
    assert any(
        "score (points) below the best cell" in key.label for key in sheets["model-pairs"].keys
    )

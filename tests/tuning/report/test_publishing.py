import csv
import re
import shutil

import pytest

import vrptune
from tests.support import ROOT, cli, tables
from tests.tuning.report.folders import PLAIN, make_folder
from vrptune.tuning.api import fitting
from vrptune.tuning.api.publishing import publish
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.records.influence import InfluenceRecord
from vrptune.tuning.records.problem import ProblemRecord
from vrptune.tuning.records.race import RaceRecord
from vrptune.tuning.report import drawing, html
from vrptune.tuning.report.figures import sampling
from vrptune.tuning.space import Parameter

pytestmark = pytest.mark.usefixtures("with_figures")
STARTS = {".png": b"\x89PNG", ".svg": b"<?xml", ".pdf": b"%PDF"}


def test_report_redraws_everything_from_the_stores_alone(tiny_study, study_copy):
    for path in list(study_copy.rglob("*")):
        if path.is_file() and path.name != "runs.sqlite":
            path.unlink()
    vrptune.report(study_copy)
    assert tables(study_copy) == tables(tiny_study)
    assert (study_copy / "influence.svg").read_bytes() == (
        tiny_study / "influence.svg"
    ).read_bytes()


def test_figures_come_in_three_formats_and_are_drawn_only_when_they_change(tmp_path, monkeypatch):
    page = vrptune.report(make_folder(tmp_path, PLAIN[:2])).read_text()
    figures = {path.name for path in tmp_path.iterdir() if path.suffix in STARTS}
    files = {
        n
        for n in (*ProblemRecord.FILES, *RaceRecord.FILES, *InfluenceRecord.FILES)
        if n[-4:] in STARTS
    }
    assert figures == {
        n
        for n in files
        if n[:-4] not in ("progress", "influence-top", "influence-others", "ablation", "wins")
    }
    assert b"/FontFile2" in (pdf := (tmp_path / "race.pdf").read_bytes()) and b"/Type3" not in pdf
    assert all((tmp_path / name).read_bytes().startswith(STARTS[name[-4:]]) for name in figures)

    ids = re.findall(r' id="([^"]*)"', page)
    assert len(ids) == len(set(ids)), "a figure must not borrow from one in a closed fold"

    drawn, image = [], drawing.image
    monkeypatch.setattr(drawing, "image", lambda *given: drawn.append(given) or image(*given))
    monkeypatch.setattr(fitting, "view_model", None)
    (tmp_path / "race.pdf").unlink()
    assert publish(tmp_path).read_text() == page
    assert len(drawn) == 2 and (tmp_path / "race.pdf").exists()

    with open_folder(tmp_path) as folder:
        record = folder.read(InfluenceRecord)
        folder.write(InfluenceRecord(**vars(record) | {"tolerance": 0.5}))
    before = (tmp_path / "influence.png").read_bytes()
    publish(tmp_path)
    assert len(drawn) == 2 + 2 * 6  # the study's five figures, and the curves under its neighbours
    assert (tmp_path / "influence.png").read_bytes() != before


def test_what_cannot_be_drawn_costs_only_itself(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(sampling, "draw", lambda _: 1 / 0)
    monkeypatch.setattr(fitting, "view_model", lambda *_: 1 / 0)
    page = vrptune.report(make_folder(tmp_path, elites=0)).read_text()
    assert page.count("Left out") == 1 and "has not been fitted" in page
    assert page.count("<figure") == 4
    assert "race-sampling could not be drawn: ZeroDivisionError" in caplog.text
    assert "the model could not be drawn: ZeroDivisionError" in caplog.text
    caplog.clear()
    assert "Its switches" in page


@pytest.mark.parametrize("sampled", [100, pytest.param(1000, marks=pytest.mark.long)])
def test_a_page_of_many_runs_is_small(tmp_path, monkeypatch, sampled):
    monkeypatch.setattr(fitting, "view_model", lambda *_: None)
    folder = make_folder(tmp_path, elites=0, iterations=10, sampled=sampled, instances=10)
    size = vrptune.report(folder).stat().st_size
    assert 10**5 < size < 10**6
    monkeypatch.setattr(html, "MOST_BYTES", size - 1000)
    page = publish(folder).read_text()
    assert page.count("Too large for this page") == 1 and len(page.encode()) < size - 1000


def test_a_parameter_keeps_its_name_and_the_terminal_ends_with_the_answer(tmp_path):
    make_folder(tmp_path / "out", (Parameter("rank", "-r ", "c", ("a", "b")), *PLAIN[1:]), elites=0)
    lines = cli("report", "out", cwd=tmp_path).stdout.splitlines()
    with (tmp_path / "out/elites.csv").open() as file:
        best = next(csv.DictReader(file))
    assert best[".rank"] == "1"
    assert lines[1] == f"  -r {best['rank']} --rate={best['rate']} --mode {best['mode']}"
    assert lines[-2].endswith(": vrptune influence out") and lines[-1].endswith("out/report.html")
    assert len(lines) <= 9


def test_plot_influence_names_what_there_is(tmp_path):
    make_folder(tmp_path, elites=0)
    assert (
        vrptune.plot_influence(tmp_path, figure="race").axes[0].get_title().startswith("Progress")
    )
    with pytest.raises(vrptune.InputError, match=r"race-sampling.*run `vrptune influence` first"):
        vrptune.plot_influence(tmp_path)
    with pytest.raises(vrptune.InputError, match="must end in"):
        vrptune.plot_influence(tmp_path, "figure.doc")


@pytest.mark.usefixtures("without_images")
def test_a_report_elsewhere_only_reads_its_source_even_of_an_earlier_format(tmp_path):
    def state():
        return {path: path.stat().st_mtime_ns for path in [source, *source.rglob("*")]}

    source = shutil.copytree(ROOT / "tests/fixtures/store-format-2/study", tmp_path / "theirs")
    before, mine = state(), tmp_path / "mine"
    page = vrptune.report(source, mine, parameters=["x"]).read_text()
    links = re.findall(r'<a href="([^#"][^"]*)"', page)
    assert "own/validation.csv" in links and all((mine / link).is_file() for link in links)
    assert state() == before and not list(mine.rglob("runs.sqlite"))
    assert (mine / "influence-chosen.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(vrptune.InputError, match="holds results of its own"):
        vrptune.report(source, source / "own")


def test_no_figure_is_begun_after_the_deadline(tmp_path):
    page = publish(make_folder(tmp_path), deadline=0).read_text()
    assert "Its switches" in page and "is not drawn yet" in page
    assert (tmp_path / "effects.csv").exists() and not list(tmp_path.glob("*.png"))

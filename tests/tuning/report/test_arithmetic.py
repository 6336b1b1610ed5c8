"""A stranger can recompute the page's numbers from its tables, and paste its commands."""

import html
import random
import re
import shlex

import pandas as pd
import pytest

import vrptune
from tests.support import cli, own_scenario, stored_runs, tables, write

pytestmark = pytest.mark.usefixtures("with_r")
DEFAULT = {"x": 0.9, "n": 2, "mode": "a", "idle": "1"}


def seconds(configuration, instance, seed):
    level = 1 + 9 * (configuration["x"] - 0.3) ** 2 + (configuration["mode"] != "b")
    luck = random.Random(f"{configuration} {instance} {seed}").lognormvariate(0, 0.2)
    return int(instance) ** 0.2 * level * luck


def plain(markup):
    return html.unescape(re.sub(r"<[^>]+>", "", markup)).replace("\N{NO-BREAK SPACE}", " ")


def numbers(text):
    return [float(n.replace(",", "")) for n in re.findall(r"[-+]?\d[\d,]*\.?\d*", text)]


def rows_after(page, heading):
    body = page[page.index(heading) :].partition("<tbody>")[2].partition("</tbody>")[0]
    return [list(map(plain, re.findall(r"<td.*?</td>", row))) for row in body.split("</tr>")[:-1]]


def commands(page):
    return list(map(plain, re.findall(r"(?s)<pre>(vrptune.*?)</pre>", page.replace("<span>", ""))))


@pytest.mark.parametrize("goal", ["mean", "balanced"])
def test_a_python_study_page_is_arithmetic_on_its_history(tmp_path, monkeypatch, goal):
    monkeypatch.chdir(tmp_path)
    write(
        tmp_path / "own/default.txt",
        f"{' '.join(DEFAULT)}\n{' '.join(map(str, DEFAULT.values()))}\n",
    )
    scenario = own_scenario(tmp_path / "own", 'configurationsFile = "default.txt"\n')
    found = vrptune.study("out", scenario=scenario, target=seconds, runs=250, goal=goal, jobs=1)
    page, history = found.report.read_text(), pd.read_csv("out/history.csv", dtype={"idle": str})

    validated = history[history["stage"] == "validation"]
    weights = pd.read_csv("out/own/validation.csv").groupby("instance")["weight"].first()
    assert (weights.nunique() == 1) == (goal == "mean")
    means = []
    for own in (found.best, DEFAULT):
        runs = validated[(validated[list(own)] == pd.Series(own)).all(axis=1)]
        means.append((runs["cost"] * runs["instance"].map(weights)).mean())
    tiles = re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", page.partition('class="tiles"')[2])[:3]
    shown, change = [numbers(value)[0] for _, value in tiles], 100 * (means[0] / means[1] - 1)
    assert shown == pytest.approx([*means, change], rel=2e-3)
    assert tiles[1][0].endswith("of the default") and ("Balanced" in tiles[0][0]) == (
        goal != "mean"
    )
    _, low, high = numbers(tiles[2][0])
    assert -100 < low < change < high < 0
    row = rows_after(page, "<h2>How much better")[0]
    assert numbers(" ".join(row[1:5])) == [shown[1], shown[0], shown[2], low, high]
    assert (
        row[5].endswith("better")
        and f"{row[1]} & {row[2]}" in (tmp_path / "out/validation.tex").read_text()
    )

    by_stage = {stage: numbers(runs)[0] for stage, runs, *_ in rows_after(page, "by stage")}
    assert by_stage == history["stage"].value_counts().to_dict()
    assert f"This took {len(history)} runs" in (tmp_path / "out/set-up.tex").read_text()
    assert ["How much better" in p.read_text() for p in sorted(tmp_path.rglob("report.html"))][
        -2:
    ] == [
        False,
        True,
    ]

    if goal == "mean":
        before, again = stored_runs("out"), commands(page)[-1]
        assert eval(again, globals()).best == found.best and stored_runs("out") == before
        eval(again.replace("'out'", "'again'"), globals())
        assert tables(tmp_path / "again") == tables(tmp_path / "out")


def test_the_pasted_commands_resume_a_tuning_and_go_on(tmp_path):
    scenario = own_scenario(tmp_path / "my own", budget=60)
    cli("tune", scenario, "-o", tmp_path / "my out", "--seed", 3, cwd=tmp_path)
    before = stored_runs(tmp_path)
    onward, again = commands((tmp_path / "my out/report.html").read_text())
    assert again == "vrptune tune 'my own/scenario.txt' -o 'my out' --seed 3"
    cli(*shlex.split(again)[1:], cwd=tmp_path)
    assert stored_runs(tmp_path) == before
    assert "Rank 1" in cli(*shlex.split(onward)[1:], cwd=tmp_path).stdout

import csv
import json
import os
import re
import shutil

import pytest

import vrptune
from tests.support import SOLOMON, tables, write

HOSTILE = ["<script>alert(1)<script>", "=1+1", "$x_1$ 100% {&}"]


@pytest.fixture(scope="module")
def browser(with_browser):
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    quiet = "headless disable-gpu disable-quic no-first-run"
    quiet += " disable-background-networking disable-component-update disable-sync"
    for flag in quiet.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def visit(browser, report):
    browser.get("about:blank")
    browser.get_log("performance")
    browser.get(report.as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requested = {
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    }
    assert {url for url in requested if not url.startswith("data:")} == {report.as_uri()}
    assert browser.get_log("browser") == []
    assert browser.execute_script("return document.scripts.length") == 0
    assert browser.execute_script(
        "return [...document.images].every(image => image.naturalWidth > 300)"
    )


def test_a_studys_report_opens_with_the_answer(browser, tiny_study):
    visit(browser, tiny_study / "report.html")
    answer = browser.find_element("id", "part-1").text
    assert re.search(r"vrptune solve \S+ --variant hybrid .*--p-injection", answer)
    assert "has the best mean" in answer
    assert len(browser.find_elements("tag name", "h2")) == 7
    assert len(browser.find_elements("tag name", "img")) == 8


def test_names_stay_text_in_html_csv_and_latex(browser, tmp_path):
    files = [write(tmp_path / "in" / f"{name}.txt", SOLOMON) for name in HOSTILE]
    vrptune.compare(files, tmp_path / "out", variants=["fbd2", "anneal"], seeds=1, work=0.001)
    visit(browser, tmp_path / "out/report.html")
    cells = browser.execute_script(
        "return [...document.querySelectorAll('td')].map(td => td.textContent)"
    )
    assert set(HOSTILE) <= set(cells)
    with (tmp_path / "out/runs.csv").open() as file:
        assert {row["instance"] for row in csv.DictReader(file)} == {
            HOSTILE[0],
            "'=1+1",
            HOSTILE[2],
        }
    latex = (tmp_path / "out/details.tex").read_text()
    assert r"\textless{}script\textgreater{}" in latex
    assert r"\$x\_1\$ 100\% \{\&\} &" in latex
    vrptune.compare_table(tmp_path / "out/runs.csv", tmp_path / "again")
    assert (tmp_path / "again/details.tex").read_text() == latex


def test_report_redraws_everything_from_the_stores_alone(tiny_study, study_copy):
    for path in list(study_copy.rglob("*")):
        if path.is_file() and path.name != "runs.sqlite":
            path.unlink()
    vrptune.report(study_copy)
    assert tables(study_copy) == tables(tiny_study)
    assert (study_copy / "influence.svg").read_bytes() == (
        tiny_study / "influence.svg"
    ).read_bytes()

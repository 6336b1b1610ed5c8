"""The report in a real browser."""

import csv
import json
import os
import re
import shutil
from pathlib import Path

import pytest

import vrptune
from tests.support import SOLOMON, write
from tests.tuning.report.folders import PLAIN, awkward, make_folder
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.records.study import StudyRecord, Tunings

HOSTILE = ["<script>alert(1)<script>", "=1+1", "$x_1$ 100% {&}"]
LAYOUT_FAULTS = Path(__file__).with_name("layout_faults.js").read_text()
DESKTOP, PHONE, PAPER, LAPTOP_HEIGHT = 1100, 375, 700, 700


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


@pytest.fixture(scope="module")
def three_elites(tmp_path_factory):
    return vrptune.report(make_folder(tmp_path_factory.mktemp("three"), elites=3, instances=8))


def resize(browser, width):
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print" * (width == PAPER)})


def visit(browser, report):
    """It loads by itself, without complaint, and tells no path."""
    browser.get("about:blank")
    resize(browser, DESKTOP)
    browser.get_log("performance")
    browser.get(report.as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requested = {
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    }
    assert {url for url in requested if not url.startswith("data:")} == {report.as_uri()}
    assert browser.get_log("browser") == []
    assert browser.execute_script("return document.scripts.length") == 1
    page = re.sub('base64,[^"]*', "", report.read_text())
    assert not re.findall(
        rf"someone|secret|Left out|/(?:home|tmp|usr)/|{re.escape(str(report.parent))}", page
    )


def check_layout(browser, report):
    visit(browser, report)
    for width in (PAPER, PHONE, DESKTOP):
        resize(browser, width)
        assert browser.execute_script(LAYOUT_FAULTS) == [], width


def unfold(browser):
    browser.execute_script("document.querySelectorAll('details').forEach(one => one.open = true)")


def texts(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map(one => one.textContent)"
    return browser.execute_script(script, selector)


def test_a_studys_report_has_its_parts_in_order_and_the_answer_on_the_first_screen(
    browser, tiny_study
):
    check_layout(browser, tiny_study / "report.html")
    assert texts(browser, "h2") == [
        "What to use", "What matters", "How much better", "Would more runs pay?", "How it was found",
        "The comparison", "How to repeat it",
    ]  # fmt: skip
    assert len(list(tiny_study.rglob("influence.pdf"))) == 1
    visit(browser, tiny_study / "report.html")
    assert browser.execute_script("return document.body.scrollHeight") <= 5 * LAPTOP_HEIGHT
    answer = browser.find_element("id", "part-1")
    assert re.search(
        r"vrptune solve INSTANCE --variant hybrid .*--p-injection", texts(browser, "#part-1")[0]
    )
    assert "uHV, the unary hypervolume, is" in answer.text
    next_step = answer.find_element("xpath", ".//p[starts-with(., 'Next')]/..")
    assert re.search(
        r"vrptune (study|influence|validate) .* --(more|runs|seeds) \d+", next_step.text
    )
    assert re.search(r"vrptune study --preset quick .* --more \d+", " ".join(texts(browser, "pre")))
    assert next_step.rect["y"] + next_step.rect["height"] < LAPTOP_HEIGHT


def test_no_text_overlaps_with_three_elites(browser, three_elites):
    check_layout(browser, three_elites)


@pytest.mark.parametrize(
    "parameters",
    [pytest.param(PLAIN[:2], marks=pytest.mark.long), awkward(8)],
    ids=["2", "many and awkward"],
)
def test_no_text_overlaps_whatever_the_parameters(browser, tmp_path, parameters):
    check_layout(browser, vrptune.report(make_folder(tmp_path, parameters, sampled=30)))
    assert len(
        texts(browser, "[data-name=influence] svg, [data-name=influence-others] svg")
    ) >= len(parameters)
    assert len(texts(browser, "[data-name=model-curves] svg")) >= len(parameters)


@pytest.mark.usefixtures("with_r")
def test_a_stock_log_gives_the_answer_the_race_and_the_model(browser, data, tmp_path, monkeypatch):
    def another_elite(search, encoding, runs, repaired):
        """The model sees near ties here, and the page is to show what it says of a raced one."""
        last = (own for own in runs.configurations if len(runs.of(own)) == 19)
        elite = next(own for own in last if own["nbGroups"] == "40")
        return encoding.encode([elite])[0], elite

    monkeypatch.setattr("vrptune.tuning.search.model.predictions._suggestion", another_elite)
    log = data / "published/irace-logs/irace_HMOEAD_C.Rdata"
    check_layout(browser, vrptune.report(log, tmp_path))
    assert texts(browser, "h2") == ["What to use", "How it was found", "How to repeat it"]
    assert texts(browser, "pre")[0].startswith("--granularity 0.75 --ls 0.10 --pattern 5")
    assert "had 19 runs in the race" in browser.find_element("id", "part-2").text
    assert texts(browser, "pre")[1].endswith("--scenario scenario.txt")
    text, elites = (
        browser.find_element("tag name", "body").text,
        (tmp_path / "elites.csv").read_text(),
    )
    assert set(re.findall(r"([\d,]+) runs", text)) == {"19", f"{len(vrptune.history(log)):,}"}
    assert re.findall(r"(\d+) elites", text) == [str(elites.count("\n") - 1)]
    assert len(texts(browser, "figure")) == 8
    assert "interval of -0.03" in text, "a negative cost does not fall by so many per cent"


def test_a_study_of_many_tunings_opens_with_a_row_for_each(browser, tmp_path, without_images):
    names = [make_folder(tmp_path / name, PLAIN[:2], elites=0, sampled=3).name for name in "ab"]
    with open_folder(tmp_path) as folder:
        folder.write(StudyRecord(list(map(Tunings, names))))
    check_layout(browser, vrptune.report(tmp_path))
    assert texts(browser, "#part-1 td:first-child") == names


def test_the_layout_check_sees_faults(browser, three_elites):
    visit(browser, three_elites)
    browser.execute_script("document.querySelector('svg text').textContent = 'wide '.repeat(40)")
    faults = " ".join(browser.execute_script(LAYOUT_FAULTS))
    assert "overlaps" in faults and "cut off" in faults


def test_tables_sort_by_number(browser, three_elites):
    visit(browser, three_elites)
    unfold(browser)
    table = browser.find_element("xpath", "//table[.//td[@class='sentence']]")
    heading, orders = table.find_elements("tag name", "button")[1], []
    for _ in range(2):
        heading.click()
        orders.append(
            [row.text.split()[0] for row in table.find_elements("class name", "sentence")]
        )
    assert orders == [["mode", "rate", "idle"], ["rate", "mode", "idle"]], "blanks go last"


def test_a_box_shows_its_values_under_the_pointer(browser, three_elites):
    from selenium.webdriver import ActionChains

    visit(browser, three_elites)
    unfold(browser)
    box = browser.find_element("css selector", "[data-name=influence] [data-tip^='mode = slow']")
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", box)
    ActionChains(browser).pause(0.1).move_to_element(box).perform()
    tip = browser.find_element("id", "tip").text
    assert re.search(r"mode = slow: worse\nmean change \+\d+.%.*\n8 runs\n8 instances\nmedian", tip)
    # The place that answers is where the box is drawn.
    under = """const {x, y, width, height} = arguments[0].getBoundingClientRect();
        return document.elementsFromPoint(x + width / 2, y + height / 2)
            .map(one => getComputedStyle(one).fill)"""
    assert {"rgb(247, 212, 155)", "rgb(196, 85, 0)"} & {*browser.execute_script(under, box)}


def test_the_button_copies_the_switches(browser, three_elites):
    from selenium.webdriver import Keys
    from selenium.webdriver.support.wait import WebDriverWait

    visit(browser, three_elites)
    button = browser.find_element("class name", "copy")
    button.click()
    WebDriverWait(browser, 10).until(lambda _: button.text == "Copied")
    field = browser.execute_script(
        "return document.body.appendChild(document.createElement('input'))"
    )
    field.send_keys(Keys.CONTROL, "v")
    assert re.fullmatch(
        r"--idle \d --rate=[\d.]+ --mode (fast|two words)", field.get_property("value")
    )


def test_a_notebook_shows_the_report(browser, three_elites, tmp_path):
    notebook = write(tmp_path / "notebook.html", three_elites._repr_html_())
    browser.get(notebook.as_uri())
    browser.switch_to.frame(0)
    assert texts(browser, "h1") == ["Tuning of made-up"]
    assert three_elites.parent._repr_html_() is None


def test_names_stay_text_in_html_csv_and_latex(browser, tmp_path, with_figures):
    files = [write(tmp_path / "in" / f"{name}.txt", SOLOMON) for name in HOSTILE]
    vrptune.compare(files, tmp_path / "out", variants=["fbd2", "anneal"], seeds=1, work=0.001)
    check_layout(browser, tmp_path / "out/report.html")
    assert set(HOSTILE) <= set(texts(browser, "td"))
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

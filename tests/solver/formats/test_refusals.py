import random
import re

import pytest

import vrptune
from tests.solver.formats.samples import CORDEAU, CSV, EXPLICIT, ROWS, SAMPLES, VRPLIB, XML, sheet
from tests.support import PARAMETERS, SOLOMON, write
from vrptune.common.points import read_points
from vrptune.solver.reachability import require_solvable
from vrptune.tuning.analysis.compare.run_table import read_run_table
from vrptune.tuning.irace.parameter_file import read_space

BOMB = '<?xml version="1.0"?>\n<!DOCTYPE a [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>\n<a>&b;</a>'
MANY = "".join(f"{k} 1 1 1 0 9 0\n" for k in range(4, 6000))
FAULTS = [
    (SOLOMON[:-8], "line 13: expected 7 columns"),
    (SOLOMON.replace("\n3 -1", "\n2 -1"), "line 13: the id 2 is repeated"),
    (SOLOMON.replace("8.5", "nan"), "line 12: y must be a number"),
    (SOLOMON.replace("\n0 0 0", "\n0 n/a 0"), "line 10: x must be a number"),
    (SOLOMON.replace("8.5", "1,234"), "line 12: '1,234' is ambiguous"),
    (SOLOMON.replace("8.5 5", "8.5 -5"), "line 12: demand of 2 is negative"),
    (SOLOMON.replace("50 60", "60 50"), "line 12: the window of 2 closes"),
    (SOLOMON.replace("200 0\n", "200 0 0 0\n"), "line 10: 9 columns mean pick-ups"),
    (SOLOMON.replace("200", "900000000"), "pass the limit"),
    (SOLOMON + MANY, "line 5011: there are more than 5,000 customers"),
    (SOLOMON.replace("8.5 5", "8.5 21"), "customer 2 is too heavy"),
    (SOLOMON.replace("10 10 20", "10 1 4"), "customer 1 is out of reach"),
    (SOLOMON.replace("0 150 2", "198 199 2"), "customer 3 cannot get back"),
    (SOLOMON.replace("  3  ", "  1  "), "--vehicles"),
    (VRPLIB.replace("DIMENSION : 4", "DIMENSION : 999999999"), "line 5: there are more than"),
    (VRPLIB.replace("DIMENSION : 4", "DIMENSION : 5"), "line 12: NODE_COORD_SECTION has 4 nodes"),
    (VRPLIB[: VRPLIB.index("TIME_WINDOW")], "line 17: TIME_WINDOW_SECTION is missing"),
    (VRPLIB.replace("2\n-1", "2\n3\n-1"), "line 25: several depots"),
    (VRPLIB.replace("EOF", "BACKHAUL_SECTION"), "line 26: BACKHAUL_SECTION is not modelled"),
    (VRPLIB.replace("CVRPTW", "PDPTW"), "line 3: TYPE PDPTW"),
    (VRPLIB.replace("3 50 60", "3 60 50"), "line 21: the window of 3 closes"),
    (EXPLICIT.replace("11 12 0", "11"), "has 14 numbers and needs 16"),
    (CORDEAU.replace("4 3 3", "6 3 3"), "line 1: Cordeau type 6 means several depots"),
    (CORDEAU.replace("0 20\n", "50 20\n", 1), "route duration"),
    (CORDEAU[: CORDEAU.index("3 -1")], "line 5: the header states 3 customers and there are 2"),
    (CSV.replace("Ready time", "Other"), "line 1: there is no column for ready"),
    (CSV.replace("Note", "Pickup"), "'Pickup' states a feature"),
    (CSV.replace("Capacity", "Other"), "--capacity"),
    (CSV[:-9], "line 5: the header has 9 columns"),
    (XML[:-20], "cut short"),
    (XML.replace("<quantity>7", "<skill>1</skill><quantity>7"), "line 13: <skill> is not modelled"),
    (BOMB, "entities"),
    ("", "empty"),
    ("PK\3\4\0\0\0\0 a spreadsheet's own format", "not a text file"),
]


@pytest.mark.parametrize(("text", "message"), FAULTS, ids=[message for _, message in FAULTS])
def test_the_cause_and_place_are_named(tmp_path, text, message):
    with pytest.raises(vrptune.InputError, match=f"bad.*{re.escape(message)}"):
        require_solvable(vrptune.read_instance(write(tmp_path / "bad", text)))


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_points, "f1,f2\nca. 9,0\n3,1\n", "line 2: an objective must be a number"),
        (read_points, 'f1,f2\n"1,234",0\n', "line 2: '1,234' is ambiguous"),
        (read_points, '{"solutions": [{"distance": NaN, "waiting": 0}]}', "finite"),
        (read_points, "distance,waiting\n#DIV/0!,9\n3,1\n", "line 2: an objective must be"),
        (read_points, "NaN 0\n3 1\n", "line 1: an objective must be a number"),
        (read_run_table, "instance,variant,uhv\nx,a,1\nTotal,,1\n", "line 3: a run needs"),
        (read_run_table, "instance,variant,run,uhv\nx,a,1,1\nx,a,1,0\n", "line 3: run 1 of a"),
        (
            read_run_table,
            "instance,variant,uhv,uHV\nx,a,1,0\n",
            "line 1: the column uhv is repeated",
        ),
        (vrptune.read_sol, "Route #1: 1 2\nCost 1,200\n", "line 2: '1,200' is ambiguous"),
    ],
)
def test_a_spoilt_row_is_not_passed_over(tmp_path, read, text, message):
    with pytest.raises(vrptune.InputError, match=message):
        read(write(tmp_path / "bad", text))


@pytest.mark.parametrize(
    "text",
    ["1234.5 20", "1234,5 20", "1234.5, 20", "A title\n1234.5,20,", "f1;f2\n1\xa0234,5;20",
     "f1,f2\n1 234.5,20", "Waiting (min)\tDistance\n20\t1234.5", "waiting distance\n20  1234.5",
     "waiting distance\n20\t1234.5", "waiting|distance\n20|1234.5", "# note\n" * 40 + "1234.5,20",
     "waiting,distance\n(min),(km)\n20,1234.5", "# waiting distance\n20 1234.5"],
)  # fmt: skip
def test_a_point_however_it_is_written(tmp_path, text):
    assert read_points(write(tmp_path / "front", text)).tolist() == [[1234.5, 20]]


def test_a_bad_number_among_decimal_commas_is_quoted_whole(tmp_path):
    with pytest.raises(vrptune.InputError, match=r"not '1\.023,6'"):
        read_points(write(tmp_path / "front", "22,6;1.023,6\n0,5;1.232,25"))


def read_whole_instance(path):
    require_solvable(vrptune.read_instance(path))


def read_as_matrix(path):
    stops = write(path.with_name("stops"), sheet(rows=ROWS[:3]))
    require_solvable(vrptune.read_instance(stops, capacity=20, distances=path))


TOWN = """Vans: 2,Capacity,9
name,lat/lng,demand,window,service,type
Yard,"50.6, 3.05",0,2026-03-31 07:00 - 2026-03-31 18:00,0,depot
Shop,50°42'N; 3.1,4,2026-03-31 08:30 - 2026-03-31 09:00,10 min,shop
"""
JSON = """{"depot": {"id": 0, "at": {"x": 0, "y": 0}, "tw": [0, 99]}, "fleet": [{"count": 2,
"capacity": [9]}], "distances": [[0, 1], [2, 0]], "stops": [{"id": 1, "x": 3, "y": 4, "demand": 1,
"tw": [5, 9]}]}"""
FUZZED = [
    (TOWN, lambda path: require_solvable(vrptune.read_instance(path, speed=30))),
    (JSON, read_whole_instance),
    (",2,0,1\n2,0,4,9\n0,7,0,2\n1,3,5.5,0\n", read_as_matrix),
    ("from;to;km\n0;1;2\n0;2;7\n1;2;3,5\n", read_as_matrix),
    (
        '{"code": "Ok", "distances": [[0, 1, 2], [3, 0, 4], [5, null, 0]],'
        ' "sources": [{"location": [1, 2]}]}',
        read_as_matrix,
    ),
    *((text, read_whole_instance) for text in (*SAMPLES.values(), EXPLICIT)),
    (PARAMETERS + "[forbidden]\nx > 1\n[global]\ndigits = 2\n", read_space),
    ("instance,variant,run,uhv\nC101,a,1,0.5\nC101,b,1,0.25\n", read_run_table),
    ("1.5 2\n3 0\n", read_points),
    (
        '{"format": 1, "ids": ["0"], "solutions": [{"distance": 1, "waiting": 0, "routes": [[1]]}]}',
        vrptune.read_front,
    ),
    ("Route #1: 1 2\nCost 3\n", vrptune.read_sol),
]
TRIALS = 600
JUNK = [
    "",
    "",
    "-1",
    "0",
    "1e999",
    "9" * 400,
    "nan",
    "0.5",
    "1e-320",
    ";",
    ",",
    '"',
    "\n",
    "é",
    "²",
    "<",
    ":",
    "(",
    "[]",
    "\t",
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sample", range(len(FUZZED)))
def test_fuzzing_brings_out_only_input_errors(tmp_path, sample):
    (text, read), rng, refusals = FUZZED[sample], random.Random(sample), 0
    for _ in range(TRIALS):
        pieces = re.findall(r"[\w.]+|\W", text) if rng.random() < 0.7 else text.splitlines(True)
        for _ in range(rng.randint(1, 3)):
            pieces[rng.randrange(len(pieces))] = rng.choice(rng.choice([JUNK, pieces]))
        try:
            read(write(tmp_path / "fuzzed", "".join(pieces)))
        except vrptune.InputError:
            refusals += 1
    assert 0 < refusals < TRIALS

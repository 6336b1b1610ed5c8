import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import vrptune
from tests.solver.formats.samples import ROWS, VRPLIB, in_units, sheet
from tests.support import write
from vrptune.solver.formats.reader import instance_files
from vrptune.solver.read_options import ReadOptions

KM = np.array([[0, 2, 7.5, 1], [5, 0, 3, 6], [4, 9, 0, 8], [10, 11, 12, 0]])
IDS = [("depot", "A", "B", "C"), (0, 1, 2, 3), (1, 2, 3, 4), (17, 5, 230, 8)]


def stops(ids=IDS[0], order=(0, 1, 2, 3), window=(0, 500)):
    rows = [(ids[k], min(k, 1), *window, 0) for k in order]
    return "capacity,9\n" + sheet("id,demand,ready,due,service", rows)


def pairs(frame):
    return frame.stack().rename_axis(["from", "to"]).reset_index(name="km")


LABELLED = {
    "square": lambda f: f.to_csv(),
    "corner": lambda f: "Road distances\n" + f.to_csv(index_label="from/to"),
    "european": lambda f: f.to_csv(sep=";", decimal=","),
    "no corner": lambda f: f.to_csv(sep=" ", index_label=False),
    "top only": lambda f: f.loc[f.columns].to_csv(index=False),
    "side only": lambda f: f[f.index].to_csv(header=False),
    "blank diagonal": lambda f: f.replace(0, np.nan).to_csv(),
    "more sites": lambda f: f.reindex(
        [*f.index, 99], columns=[*f.columns, 99], fill_value=1
    ).to_csv(),
    "names too": lambda f: (
        f.rename_axis("id").assign(name="Shop").iloc[:, [4, 0, 1, 2, 3]].to_csv()
    ),
    "notes": lambda f: f.assign(notes="checked").to_csv(),
    "margin": lambda f: "".join(f",{line}\n" for line in f.to_csv().splitlines()),
    "pairs, other case": lambda f: pairs(f).to_csv(index=False).replace("depot", "Depot", 2),
    "pairs": lambda f: pairs(f).to_csv(index=False),
    "pairs, reordered": lambda f: (
        pairs(f).assign(minutes=1)[["to", "minutes", "km", "from"]].to_csv()
    ),
    "pairs, bare": lambda f: pairs(f).query("km > 0").to_csv(index=False, header=False),
    "pairs, German": lambda f: pairs(f).to_csv(index=False, header=["von", "nach", "Weg"]),
    "objects": lambda f: f.to_json(orient="index"),
    "records": lambda f: pairs(f).to_json(orient="records"),
}
UNLABELLED = {
    "csv": lambda m: sheet(m[0].tolist(), m[1:].tolist()),
    "spaces": lambda m: sheet(m[0].tolist(), m[1:].tolist(), "   "),
    "decimal commas": lambda m: sheet(m[0].tolist(), m[1:].tolist(), "\t").replace(".", ","),
    "lists": lambda m: json.dumps(m.tolist()),
    "key": lambda m: json.dumps({"distance_matrix": m.tolist()}),
}


@pytest.mark.parametrize("ids", IDS)
@pytest.mark.parametrize("form", LABELLED)
def test_labels_decide_the_order(read, form, ids):
    frame = pd.DataFrame(KM, ids, ids).iloc[[2, 0, 3, 1], [3, 2, 0, 1]]
    instance = read(stops(ids), distances=write(Path("km"), LABELLED[form](frame)))
    assert in_units(instance, "distance") == in_units(instance, "travel_time") == KM.tolist()


@pytest.mark.parametrize("ids", IDS)
@pytest.mark.parametrize("form", UNLABELLED)
def test_without_labels_the_order_is_the_files(read, form, ids):
    order = [1, 2, 0, 3]
    text = UNLABELLED[form](KM[np.ix_(order, order)])
    instance = read(stops(ids, order), distances=write(Path("km"), text))
    assert in_units(instance, "distance") == KM.tolist()


def test_values_that_look_like_labels_are_values(read):
    line = abs(np.arange(4)[:, None] - np.arange(4))
    instance = read(stops(IDS[1]), distances=write(Path("km"), UNLABELLED["csv"](line)))
    assert instance.distance.tolist() == line.tolist()


def test_labels_may_be_names_or_mere_counts(read, caplog):
    named = stops(IDS[3]).replace("service", "service,name").splitlines()
    text = "\n".join([*named[:2], *map(",".join, zip(named[2:], IDS[0], strict=True))])
    write(Path("km"), pd.DataFrame(KM, IDS[0], IDS[0]).iloc[::-1].to_csv())
    assert (in_units(read(text, distances="km"), "distance"), caplog.text) == (KM.tolist(), "")
    write(Path("km"), pd.DataFrame(KM).to_csv())
    assert in_units(read(stops(), distances="km"), "distance") == KM.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "0\n1,0\n2,3,0\n4,5,6,0",
        "0,1,2,4\n0,0,3,5\n0,0,0,6\n0,0,0,0",
        ",depot,A,B,C\ndepot,,1,2,4\nA,,,3,5\nB,,,,6\nC,,,,",
        "from,to,km\ndepot,A,1\ndepot,B,2\ndepot,C,4\nA,B,3\nC,A,5\nB,C,6",
    ],
)
def test_half_a_matrix_holds_both_ways(read, text, caplog):
    instance = read(stops(), distances=write(Path("km"), text))
    assert instance.distance.tolist() == [[0, 1, 2, 4], [1, 0, 3, 5], [2, 3, 0, 6], [4, 5, 6, 0]]
    assert caplog.text


def test_one_file_of_pairs_may_hold_both_in_its_own_units(read):
    frame = pairs(pd.DataFrame(KM, IDS[0], IDS[0]))
    frame.assign(distance_m=frame.km * 1000, duration_s=frame.pop("km") * 120).to_csv("both")
    instance = read(stops(window=("08:00", "18:00")), distances="both", times="both")
    assert in_units(instance, "distance") == KM.tolist()
    assert in_units(instance, "travel_time") == (2 * KM).tolist()


def test_a_speed_turns_road_distances_into_times(read):
    instance = read(stops(), distances=write(Path("km"), json.dumps(KM.tolist())), speed=40)
    assert in_units(instance, "travel_time") == (1.5 * KM).tolist()


def test_matrices_follow_the_nodes_of_a_benchmark_file(read):
    instance = read(VRPLIB, times=write(Path("min"), json.dumps(KM.tolist())))
    assert in_units(instance, "travel_time")[0] == [0, 5, 3, 6]


def test_a_day_in_one_workbook(read):
    book = openpyxl.Workbook()
    for name, text in {
        "Stops": stops(),
        "Distances": pd.DataFrame(KM, IDS[0], IDS[0]).to_csv(),
        "Travel times": UNLABELLED["csv"](2 * KM),
    }.items():
        page = book.create_sheet(name)
        for line in text.splitlines():
            page.append([float(c) if c[:1].isdigit() else c or None for c in line.split(",")])
    book.save("day.xlsx")
    instance = vrptune.read_instance("day.xlsx", distances="{name}.xlsx", times="day.xlsx")
    assert in_units(instance, "distance") == KM.tolist()
    assert in_units(instance, "travel_time") == (2 * KM).tolist()
    assert instance_files(["."], ReadOptions(distances="{name}.xlsx")) == [Path("day.xlsx")]


def test_each_day_of_a_folder_may_have_its_own_matrix(tmp_path):
    for day, factor in (("mon", 1), ("tue", 2)):
        write(tmp_path / f"{day}.csv", stops())
        write(tmp_path / f"{day}-km.csv", UNLABELLED["csv"](factor * KM))
    write(tmp_path / "~$mon.xlsx", "a lock")
    pattern = tmp_path / "{name}-km.csv"
    files = instance_files([tmp_path], ReadOptions(distances=pattern))
    assert [
        in_units(vrptune.read_instance(f, distances=pattern), "distance")[0][1] for f in files
    ] == [2, 4]


PLACES = [(3.05, 50.6), (3.1, 50.7), (3.2, 50.65), (3.0, 50.5)]
TOWN = "capacity,9\n" + sheet(
    "lon,lat,demand,ready,due,service",
    [(*p, min(k, 1), "8:00", "18:00", 0) for k, p in enumerate(PLACES)],
)


def osrm(places=PLACES, **changes):
    points = [{"hint": "", "distance": 4.2, "name": "", "location": place} for place in places]
    answer = {"code": "Ok", "sources": points, "destinations": points}
    answer |= {"durations": (KM * 90).tolist(), "distances": (KM * 1000).tolist()} | changes
    return write(Path("osrm.json"), json.dumps({k: v for k, v in answer.items() if v}))


@pytest.mark.parametrize("flags", [("distances",), ("times",), ("distances", "times")])
def test_osrm_gives_kilometres_and_the_tables_unit(read, flags, caplog):
    instance = read(TOWN, **dict.fromkeys(flags, osrm()))
    assert (in_units(instance, "distance"), caplog.text) == (KM.tolist(), "")
    assert in_units(instance, "travel_time") == (1.5 * KM).tolist()


def test_osrm_with_windows_of_no_unit_needs_them_to_be_a_day_of_seconds(read):
    instance = read(stops(window=(0, 36000)), distances=osrm())
    assert in_units(instance, "travel_time") == (90 * KM).tolist()
    with pytest.raises(vrptune.InputError, match="end at 500 may not be: give --time-unit"):
        read(stops(), distances=osrm())
    instance = read(stops(), distances=osrm(), time_unit="minutes")
    assert in_units(instance, "travel_time") == (1.5 * KM).tolist()


def test_no_route_takes_a_road_that_is_not_there(read, caplog):
    durations = (KM * 90).tolist()
    durations[0][1] = durations[0][3] = None
    front = vrptune.solve(read(TOWN, distances=osrm(durations=durations)), work=0.01)
    assert {route[0] for s in front.solutions for route in s.routes} == {2}
    assert "no road from 0 to 1" in caplog.text
    durations[0][2] = None
    with pytest.raises(vrptune.InputError, match="out of reach: there is no road"):
        vrptune.solve(read(TOWN, distances=osrm(durations=durations)))


def test_an_answer_may_be_longer_than_a_line_may(read):
    assert read(TOWN, times=osrm(padding="x" * 5_000_000)).customers == 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"places": PLACES[::-1]}, "waypoint for 0 lies 11.7 km from that stop"),
        ({"places": [place[::-1] for place in PLACES]}, "longitude,latitude"),
        ({"code": "TooBig", "message": "Too many"}, "OSRM answered TooBig: Too many"),
        ({"distances": None}, "annotations=duration,distance"),
        ({"distances": KM[:1].tolist()}, "1 rows and 4 columns for 4 stops"),
    ],
)
def test_an_answer_to_another_question_is_refused(read, changes, message):
    with pytest.raises(vrptune.InputError, match=message):
        read(TOWN, distances=osrm(**changes))


SQUARE = LABELLED["square"](pd.DataFrame(KM, IDS[0], IDS[0]))
PAIRS = LABELLED["pairs"](pd.DataFrame(KM, IDS[0], IDS[0]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQUARE.replace("B", "D"), "no row is labelled 'B'"),
        (SQUARE.replace("7.5", ""), "from depot to B is missing"),
        (SQUARE.replace("7.5", "-1"), "from depot to B is negative"),
        (SQUARE.replace("9.0", "far"), "line 4: an entry of the matrix must be a number"),
        (SQUARE + SQUARE.splitlines()[2], "the label 'A' is repeated"),
        (SQUARE[: SQUARE.index("\nC")], "no row is labelled 'C'"),
        (UNLABELLED["csv"](KM[:3, :3]), "3 rows and 3 columns for 4 stops"),
        (UNLABELLED["csv"](KM[:3]), "3 rows and 4 columns for 4 stops"),
        (UNLABELLED["csv"](np.ones((5, 5))), "5 rows and 5 columns for 4 stops"),
        (PAIRS.replace("A,B,3.0\n", ""), "from A to B is missing"),
        (PAIRS + "A,B,4", "line 8: from A to B has another value"),
        (PAIRS.replace("km", "minutes"), "one column must be named distance"),
        ("", "there is no matrix"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(read, text, message):
    with pytest.raises(vrptune.InputError, match=f"km.*{re.escape(message)}"):
        read(stops(), distances=write(Path("km"), text))


def test_what_osrm_rounds_below_zero_is_zero(read, tmp_path):
    def distances(between):
        rows = [[0, 900, 900], [900, 0, between], [900, 0.1, 0]]
        (tmp_path / "osrm").write_text(json.dumps({"code": "Ok", "distances": rows}))
        return in_units(read(sheet(rows=ROWS[:3]), capacity=20, distances="osrm"), "distance")[1]

    assert distances(-0.1) == [900, 0, 0]
    with pytest.raises(vrptune.InputError, match="from 1 to 2 is negative"):
        distances(-86.8)


POINTS = np.random.default_rng(1).integers(0, 60, (13, 2))
ROADS = np.round(np.hypot(*(POINTS[:, None] - POINTS).T) * np.linspace(1.1, 1.4, 13), 1)
SITES = [
    {"x": x, "y": y, "demand": min(k, 1), "ready": 0, "due": 999}
    for k, (x, y) in enumerate(POINTS.tolist())
]


def by_number(instance):
    order = np.argsort([int(re.sub(r"\D", "", name) or 0) for name in instance.ids])
    return np.array(in_units(instance, "distance"))[np.ix_(order, order)].tolist()


@pytest.mark.parametrize("sort_keys", [False, True])
@pytest.mark.parametrize("depot", ["depot", "warehouse"])
def test_sorted_keys_do_not_shuffle_a_matrix(read, sort_keys, depot):
    day = {f"stop_{k}" if k else depot: site for k, site in enumerate(SITES)}
    text = json.dumps(day | {"distance_matrix": ROADS.tolist()}, sort_keys=sort_keys)
    assert by_number(read(text, capacity=9)) == ROADS.tolist()
    if sort_keys:
        with pytest.raises(vrptune.InputError, match="10 before 2"):
            read(re.sub(r', "x": \d+, "y": \d+', "", text), capacity=9)


@pytest.mark.parametrize("matrix_too", [False, True])
def test_a_sorted_table_finds_its_rows_in_a_matrix_without_labels(read, matrix_too):
    table = pd.DataFrame(SITES).sort_values("x")
    order = table.index if matrix_too else range(len(table))
    np.savetxt("km", ROADS[np.ix_(order, order)], "%g")
    assert (
        by_number(read(table.to_csv(index_label="id"), capacity=9, distances="km"))
        == ROADS.tolist()
    )


def test_jobs_name_their_rows_of_a_larger_matrix(read):
    def day(start=7, **more):
        jobs = [
            {"id": k, "location_index": row, "delivery": [min(k, 1)], "time_windows": [[0, 999]]}
            for k, row in enumerate(rows)
        ]
        van = {"id": 1, "start_index": start, "end_index": 7, "capacity": [9], **more}
        matrices = {"car": {"distances": ROADS.tolist()}}
        return json.dumps({"vehicles": [van], "jobs": jobs, "matrices": matrices})

    rows = [7, 2, 12, 0]
    assert in_units(read(day()), "distance") == ROADS[np.ix_(rows, rows)].tolist()
    with pytest.raises(vrptune.InputError, match="index 3, which is not the depot's"):
        read(day(start=3))
    with pytest.raises(vrptune.InputError, match=r"vehicles' time_window. is not read"):
        read(day(time_window=[0, 50]))
    assert read(day(time_window=[0, 50]), columns={"ignore": ["time_window"]}).customers == 3
    rows[1] = 13
    with pytest.raises(vrptune.InputError, match="no row and column 13"):
        read(day())

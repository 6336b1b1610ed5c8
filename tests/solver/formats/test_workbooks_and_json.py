import json
import re
import zipfile
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

import vrptune
from tests.solver.formats.samples import EXPECTED, FIELDS, ROWS, content, in_units
from vrptune.solver.formats.tables import workbook

RECORDS = [dict(zip(FIELDS, row, strict=True)) for row in ROWS]
FRAME = pd.DataFrame(RECORDS).assign(capacity=20, vehicles=3)
FLEET = {"vehicle_capacity": 20, "num_vehicles": 3}


def saved(path, epoch=datetime(1899, 12, 30), **sheets):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


def test_a_workbook_with_a_title_a_fleet_and_a_margin(tmp_path):
    rows = [["Monday"], ["Capacity", 20], [], (*FIELDS, "notes"), *ROWS]
    path = saved(tmp_path / "no suffix", Notes=[["hello"]], Stops=[(None, *row) for row in rows])
    assert content(vrptune.read_instance(path)) == EXPECTED


@pytest.mark.parametrize(
    ("epoch", "midnight"),
    [(datetime(1899, 12, 30), datetime(1900, 1, 1)), (datetime(1904, 1, 1), datetime(1904, 1, 2))],
)
def test_a_workbooks_times_and_numbers_need_no_guessing(tmp_path, epoch, midnight):
    rows = [
        FIELDS,
        ("007", 0, 0, 0, time(7), midnight, None),
        (12, 1.234, 0, 1, time(8, 30), timedelta(hours=9), time(0, 10)),
    ]
    instance = vrptune.read_instance(
        saved(tmp_path / "a.xlsx", epoch, A=rows), capacity=1, speed=30
    )
    assert (instance.ids, instance.coordinates[1, 0]) == (("007", "12"), 1.234)
    assert [in_units(instance, name) for name in FIELDS[4:]] == [[420, 510], [1440, 540], [0, 10]]


def test_one_of_several_days_must_be_chosen(tmp_path):
    path = saved(tmp_path / "a.xlsx", Mon=[FIELDS, *ROWS[:2]], Tue=[FIELDS, *ROWS])
    with pytest.raises(vrptune.InputError, match="'Mon', 'Tue' with --sheet"):
        vrptune.read_instance(path)
    with pytest.raises(vrptune.InputError, match="no sheet 'Wed'"):
        vrptune.read_instance(path, sheet="Wed")
    assert content(vrptune.read_instance(path, sheet="tue", capacity=20)) == EXPECTED


def test_a_formula_that_was_never_computed_is_no_empty_cell(tmp_path):
    path = saved(tmp_path / "a.xlsx", A=[FIELDS, ROWS[0], (1, 3, 4, 10, 10, "=E3+10", 2)])
    with pytest.raises(vrptune.InputError, match=r"line 3.*formula without its result"):
        vrptune.read_instance(path, capacity=20)


def test_workbooks_are_held_to_the_limits(tmp_path, monkeypatch):
    path = saved(tmp_path / "a.xlsx", A=[FIELDS, *((k, 0, 0, 0, 0, 9, 0) for k in range(5002))])
    with pytest.raises(vrptune.InputError, match="more than 5,000 customers"):
        vrptune.read_instance(path)
    monkeypatch.setattr(workbook, "MAX_STOPS_BYTES", 2**20)
    with pytest.raises(vrptune.InputError, match="may unpack to 1 MB"):
        vrptune.read_instance(path)


def test_other_archives_and_old_workbooks_are_named(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    for data in ((tmp_path / "a.ods").read_bytes(), b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"):
        with pytest.raises(vrptune.InputError, match=r"save it as \.xlsx or CSV"):
            read(data)


def nested(r, window):
    return {
        "position": {"x": r["x"], "y": r["y"]},
        "demand": [r["demand"]],
        "service": r["service"],
    } | window


FORMS = {
    "records": FRAME.to_json(orient="records"),
    "lines": FRAME.to_json(orient="records", lines=True),
    "columns": FRAME.to_json(),
    "index": FRAME.to_json(orient="index"),
    "split": FRAME.to_json(orient="split", index=False),
    "lists": FLEET | FRAME[list(FIELDS)].to_dict("list"),
    "keyed": FLEET | {"name": "tiny", "customers": RECORDS},
    "wrapped": {"instance": {"fleet": {"count": 3, "capacity": 20}, "nodes": RECORDS}},
    "each van": {"vehicles": [{"id": k, "capacity": [20]} for k in range(3)], "stops": RECORDS},
    "named depot": FLEET | {"depot": 0, "stops": [*RECORDS[1:], RECORDS[0]]},
    "depot twice": FLEET | {"depot": RECORDS[0], "stops": RECORDS},
    "depot apart": FLEET | {"customers": RECORDS[1:], "depot": {"x": 0, "y": 0, "open": 0, "close": 200}},
    "an object each": FLEET | {
        f"customer_{r['id']}" if r["id"] else "depart":
            nested(r, {"ready_time": r["ready"], "due_time": r["due"]})
        for r in RECORDS
    },
    "window as a pair": FLEET
    | {"a": [nested(r, {"time_windows": [[r["ready"], r["due"]]]}) for r in RECORDS]},
    "window as an object": FLEET
    | {"a": [nested(r, {"timeWindow": {"start": r["ready"], "end": r["due"]}}) for r in RECORDS]},
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_json_in_its_usual_shapes(read, form):
    instance = read(FORMS[form] if isinstance(FORMS[form], str) else json.dumps(FORMS[form]))
    assert (content(instance), instance.vehicles) == (EXPECTED, 3)


def test_geojson_has_the_longitude_first(read):
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [3, 50 + k]},
         "properties": {"name": name, "demand": k, "ready": "8:00", "due": "18:00", "service": 0}}
        for k, name in enumerate(["Yard", "Shop"])
    ]  # fmt: skip
    instance = read(
        json.dumps({"type": "FeatureCollection", "features": features}), capacity=1, speed=50
    )
    assert (instance.ids, instance.coordinates.tolist()) == (("Yard", "Shop"), [[3, 50], [3, 51]])


def test_a_matrix_in_the_file_is_used_and_the_rest_mentioned(read, caplog):
    matrix = [[0, 1, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [1, 2, 3, 0]]
    text = json.dumps(FLEET | {"stops": RECORDS, "distance_matrix": matrix, "time_limit": 90})
    assert read(text).distance.tolist() == matrix
    assert "not read: 'time_limit'" in caplog.text


KM = np.array([[0, 1, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [1, 2, 3, 0]])
METRES, MINUTES, SECONDS = (1000 * KM).tolist(), (2 * KM).tolist(), (120 * KM).tolist()
NESTINGS = [
    {"matrices": {"distance": KM.tolist(), "time": MINUTES}},
    {"matrices": {"car": {"distance_m": METRES, "travel_time_s": SECONDS}}},
    {"distance_matrix_km": {"values": KM.tolist()}, "durationMatrix": {"data": MINUTES}},
    {"osrm": {"code": "Ok", "distances": METRES, "durations": SECONDS}},
    {"distances": pd.DataFrame(KM).iloc[::-1].to_dict("index"), "times": MINUTES},
]


@pytest.mark.parametrize("nesting", NESTINGS)
@pytest.mark.parametrize("apart", [False, True])
def test_matrices_are_found_at_any_depth_in_their_units(read, tmp_path, nesting, apart):
    (tmp_path / "roads").write_text(json.dumps(nesting))
    options = {"distances": "roads", "times": "roads"} if apart else {}
    text = json.dumps(FLEET | {"stops": RECORDS} | ({} if apart else nesting))
    instance = read(text, time_unit="minutes", **options)
    assert in_units(instance, "distance") == KM.tolist()
    assert in_units(instance, "travel_time") == MINUTES


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({"stops": RECORDS, "vehicles": [{"capacity": 20}, {"capacity": 30}]}, "capacity differs"),
        ({"stops": RECORDS[1:], "depots": [RECORDS[0]] * 2}, "several depots"),
        ({"stops": RECORDS, "depot": "Yard"}, "'Yard' is not among the stops"),
        ({"monday": RECORDS, "tuesday": RECORDS}, "both 'monday' and 'tuesday'"),
        (
            [nested(r, {"time_windows": [[0, 9], [20, 29]]}) for r in RECORDS],
            "window of 0 must be one start and one end",
        ),
        (
            [{"location": [3, 50], "demand": 0, "ready": 0, "due": 9}] * 2,
            "'location.1', 'location.2'",
        ),
        ([r | {"pickup": {"x": 1, "y": 2}} for r in RECORDS], "'pickup.x' states a feature"),
        ({"stops": RECORDS, "rules": {"max_duration": 90}}, "'max_duration' states a feature"),
        ({"stops": RECORDS, "vehicles": [{"max_tasks": 2}]}, "'max_tasks' states a feature"),
        ({"stops": RECORDS, "car": {"time": MINUTES}, "bike": {"time": MINUTES}}, "hold times"),
        ({"solutions": []}, "no list of stops"),
        ('[{"x": 1, "x": 2}]', "the key 'x' is given twice"),
        (json.dumps(RECORDS)[:-9], "cut short"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(read, value, message):
    with pytest.raises(vrptune.InputError, match=re.escape(message)):
        read(value if isinstance(value, str) else json.dumps(value))


def filled(path, part, end, filler):
    """The workbook, with `filler` before the tag `end`."""
    with zipfile.ZipFile(path) as plain:
        parts = {name: plain.read(name) for name in plain.namelist()}
    with zipfile.ZipFile(path, "w") as changed:
        for name, text in parts.items():
            changed.writestr(name, text.replace(end, filler + end) if part in name else text)
    return path


def test_formatted_cells_far_to_the_right_are_passed_over_up_to_a_limit(tmp_path, monkeypatch):
    rows = b"".join(b'<row r="%d"><c r="XFD%d" s="0"/></row>' % (k, k) for k in range(9, 99))
    path = filled(saved(tmp_path / "a.xlsx", A=[FIELDS, *ROWS]), "sheet", b"</sheetData>", rows)
    assert content(vrptune.read_instance(path, capacity=20, vehicles=3)) == EXPECTED
    monkeypatch.setattr(workbook, "MAX_STOPS_BYTES", 2**20)
    with pytest.raises(vrptune.InputError, match="and span 1,048,576"):
        vrptune.read_instance(path)


def test_a_workbook_with_too_many_styles_is_refused(tmp_path):
    path = filled(saved(tmp_path / "a.xlsx", A=ROWS), "styles", b"</cellXfs>", b"<xf/>" * 2**21)
    with pytest.raises(vrptune.InputError, match=r"styles.xml may unpack to 8 MB"):
        vrptune.read_instance(path)


@pytest.mark.parametrize(
    ("count", "message"), [(6000, "5,000 customers"), (2**22, "4,194,304 objects")]
)
def test_json_with_too_many_stops_is_refused_before_they_are_built(read, count, message):
    with pytest.raises(vrptune.InputError, match=message):
        read("[" + json.dumps(RECORDS[0]) + ",{}" * count + "]")


@pytest.mark.parametrize(
    "setting",
    [{"service_time": 10}, {"speed": 30}, {"time_unit": "seconds"}, {"shipments": [{"amount": [1]}]},
     {"vehicles": [{"capacity": 20, "skills": [1]}]}],
)  # fmt: skip
def test_a_key_that_would_change_the_plan_is_not_passed_over(read, setting):
    with pytest.raises(vrptune.InputError, match=r"is not read: .*--column 'ignore="):
        read(json.dumps({"stops": RECORDS} | setting), capacity=20)

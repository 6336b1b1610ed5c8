import csv
import math
import re

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.solver.formats.samples import EXPECTED, ROWS, content, in_units, sheet
from vrptune.solver import geometry

HEADER = "Name,Latitude,Longitude,Demand,Opens,Closes,Service (min)"
# A degree along a meridian is 111.195 km: at this speed, the bakery is ten minutes away.
OPTIONS = {"capacity": 9, "speed": 66.717}


def town(depot=("07:00", "18:00"), bakery=("8:30", "08:30"), service=10, header=HEADER):
    return sheet(
        header, [("Depot", 50.6, 3.05, 0, *depot, 0), ("Bakery", 50.7, 3.05, 4, *bakery, service)]
    )


def schedule(instance):
    vrptune.write_schedule(instance, vrptune.Solution(0, 0, ((1,),)), "schedule.csv")
    with open("schedule.csv") as file:  # noqa: PTH123
        return [(row["arrival"], row["departure"]) for row in csv.DictReader(file)]


def test_great_circles_agree_with_chords():
    points = np.random.default_rng(0).uniform((-180, -90), (180, 90), (50, 2))
    lon, lat = np.radians(points).T
    space = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    expected = [2 * 6371.0088 * math.asin(math.dist(space[0], p) / 2) for p in space]
    assert geometry.lengths(points[0], points, True) == pytest.approx(expected)


@pytest.mark.parametrize("corner", [(3.0, 60.0), (179.99, -17.0)])
def test_a_map_keeps_its_proportions(corner):
    points = corner + np.random.default_rng(0).uniform(0, 0.1, (9, 2))
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    flat = geometry.on_map(points)
    true = geometry.lengths(points[0], points, True)
    assert geometry.lengths(flat[0], flat, False) == pytest.approx(true, rel=0.005)


def test_kilometres_and_minutes(read, caplog):
    instance = read(town(), **OPTIONS)
    assert in_units(instance, "distance") == [[0, 11.12], [11.12, 0]]
    assert in_units(instance, "travel_time") == [[0, 10], [10, 0]]
    assert (in_units(instance, "due"), caplog.text) == ([1080, 510], "")
    with pytest.raises(vrptune.InputError, match="--speed"):
        read(town(), capacity=9)


@pytest.mark.parametrize(
    ("header", "position"),
    [
        ("lat,lng", "-33.5,-70.25"),
        ("lat,lng", "33.5° S,W70.25"),
        ("lat,lng", "33°30'S,70° 15' 0'' W"),
        ("lat/lng", '"-33.5, -70.25"'),
    ],
)
def test_spellings_of_a_position(read, header, position):
    text = f"{header},demand,ready,due\n{position},0,0,99\n{position},1,0,99\n"
    assert read(text, **OPTIONS).coordinates.tolist() == [[-70.25, -33.5]] * 2


@pytest.mark.parametrize(
    ("depot", "bakery", "leaves", "returns"),
    [
        (("07:00", "18:00"), "8:30", "08:20", "08:50"),
        (("07:00:00", "18:00:00"), "08:30:15", "08:20:15", "08:50:15"),
        (("7:00 AM", "6:00 PM"), "12:05 PM", "11:55 AM", "12:25 PM"),
        (("7am", "6pm"), "1pm", "12:50pm", "1:20pm"),
        (("7h", "18h"), "8h30", "08h20", "08h50"),
        (("0700", "1800"), "0830", "08:20", "08:50"),
        (("22:00", "06:00"), "00:05", "23:55", "00:25"),
        (("22:00", "30:00"), "24:05", "23:55", "24:25"),
        (("07:00", "00:00"), "23:30", "23:20", "23:50"),
        (("2026-03-31 22:00", "2026-04-01 06:00"), "2026-04-01 00:05",
         "2026-03-31 23:55", "2026-04-01 00:25"),
        (("31.03.26 22:00", "01.04.26 06:00"), "01.04.26 00:05", "31.03.26 23:55", "01.04.26 00:25"),
        (("3/31/2026 22:00", "4/1/2026 6:00"), "4/1/2026 0:05", "03/31/2026 23:55", "04/01/2026 00:25"),
        (("01/02/2026 07:00", "01/02/2026 18:00"), "01/02/2026 08:30",
         "01/02/2026 08:20", "01/02/2026 08:50"),
        (
            ("2026-03-31T07:00:00+02:00", "2026-03-31T16:00:00Z"), "2026-03-31T06:30:00Z",
            "2026-03-31T08:20:00+02:00", "2026-03-31T08:50:00+02:00",
        ),
        ((1790000000, 1790040000), 1790005000, "1790004400", "1790006200"),
        ((1790000000000, 1790040000000), 1790005000000, "1790004400000", "1790006200000"),
        ((420, 1080), 510, "500.0", "530.0"),
    ],
)  # fmt: skip
def test_the_schedule_is_spelled_as_the_windows_are(read, depot, bakery, leaves, returns):
    stops = schedule(read(town(depot, (bakery, bakery)), capacity=9, speed=66.72))
    assert (stops[0][1], stops[-1][0]) == (leaves, returns)


@pytest.mark.parametrize(
    ("heading", "service", "options"),
    [
        ("Service", 10, {}),
        ("Service", "00:10", {}),
        ("Service", "10 min", {}),
        ("Service", "PT10M", {}),
        ("service_time_s", 600, {}),
        ("serviceSeconds", 600, {}),
        ("Service", 600, {"time_unit": "seconds"}),
    ],
)
def test_spellings_of_a_duration(read, heading, service, options):
    text = town(service=service, header=HEADER.replace("Service (min)", heading))
    assert in_units(read(text, **OPTIONS, **options), "service") == [0, 10]


@pytest.mark.parametrize(
    "window", ["08:30-09:00", "8:30 am - 9 am", "8h30 \u2013 9h", "08:30 to 09:00"]
)
def test_a_window_in_one_cell(read, window):
    text = f"x,y,demand,Time window\n0,0,0,07:00-18:00\n3,4,1,{window}\n"
    instance = read(text, capacity=1, speed=60)
    assert (in_units(instance, "ready"), in_units(instance, "due")) == ([420, 510], [1080, 540])


@pytest.mark.parametrize("between", [" - ", "/"])
def test_a_window_of_dates_in_one_cell(read, between):
    window = f"2026-03-31T22:00{between}2026-04-01T06:00"
    instance = read(f"x,y,demand,window\n0,0,0,{window}\n3,4,1,{window}\n", capacity=1, speed=60)
    assert in_units(instance, "due") == [1800, 1800]


def test_an_empty_window_is_open_and_mentioned(read, caplog):
    assert schedule(read(town(bakery=("", "")), **OPTIONS))[1] == ("07:10", "07:20")
    assert schedule(read(town(depot=("", "")), **OPTIONS))[1] == ("08:30", "08:40")
    assert "window of Bakery lacks" in caplog.text and "window of Depot lacks" in caplog.text


def test_plain_numbers_follow_their_unit(read):
    hours = read(town((7, 18), (8.5, 8.5), 30), time_unit="hours", **OPTIONS)
    assert (in_units(hours, "service")[1], in_units(hours, "travel_time")[0][1]) == (0.5, 0.167)
    header = HEADER.replace("Opens,Closes", "ready (s),due (s)")
    assert in_units(read(town((0, 86400), (0, 900), header=header), **OPTIONS), "service")[1] == 600


def test_seconds_since_1970_only_move_the_origin(read):
    rows = [(*row[:4], row[4] + 1_790_000_000, row[5] + 1_790_000_000, row[6]) for row in ROWS]
    assert content(read(sheet(rows=rows), capacity=20)) == EXPECTED


def test_a_frame_may_hold_timestamps():
    start = pd.to_datetime(["2026-03-31 07:00", "2026-03-31 08:30"])
    frame = pd.DataFrame(
        {"lat": [50.6, 50.7], "lon": 3.05, "demand": [0, 1], "ready": start,
         "due": start + pd.Timedelta(hours=9), "service": pd.to_timedelta([0, 10], "min")}
    )  # fmt: skip
    instance = vrptune.instance_from_frame(frame, **OPTIONS)
    assert (instance.format_time(510), in_units(instance, "service")) == (
        "2026-03-31 08:30",
        [0, 10],
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (town(bakery=(510, 540)), "line 3: ready of Bakery must be written as '07:00' is"),
        (town(bakery=("morning", "noon")), "line 3: ready of Bakery must be written as"),
        (town(("dawn", "dusk")), "line 2: ready of Depot must be a number, a clock time"),
        (town(bakery=("09:00", "08:00")), "closes (08:00) before it opens (09:00)"),
        (town(("01/02/2026 22:00", "02/02/2026 06:00"), ("01/02/2026 23:00", "")), "day or the month"),
        (town(("2026-02-30 07:00", ""), ("", "")), "is no date"),
        (town(("2026-02-03 07:00Z", "2026-02-03 18:00"), ("", "")), "must be written as"),
        (town((25200, 64800), (30600, 32400)), "may not be minutes: give --time-unit"),
        (town((7, 18), (8, 9)), "may not be minutes"),
        (town((700, 1800), (830, 900)), "may not be minutes"),
        (town().replace("50.7", "150.7"), "line 3: latitude of Bakery is 150.7"),
        (town().replace("50.7", "50.7 E"), "latitude of Bakery must be a number"),
        (town().replace("50.7,3.05", "0,0"), "Bakery lies at 0, 0"),
        (town(header=HEADER + ",Date").replace(",0\n", ",0,Mon\n").replace("10\n", "10,Tue\n"),
         "several days"),
    ],
)  # fmt: skip
def test_refusals(read, text, message):
    with pytest.raises(vrptune.InputError, match=re.escape(message)):
        read(text, **OPTIONS)


def test_a_late_customer_is_named_in_clock_time(read):
    with pytest.raises(vrptune.InputError, match="arrival at 07:10, due by 07:05"):
        vrptune.solve(read(town(bakery=("07:00", "07:05")), **OPTIONS))


def test_degrees_as_x_and_y_are_refused_with_their_cure(read, caplog):
    rows = [(n, 3.05 + x / 1000, 50.6 + y / 1000, *rest) for n, x, y, *rest in ROWS]
    with pytest.raises(vrptune.InputError, match="look like degrees"):
        read(sheet(rows=rows), capacity=20)
    read(sheet(rows=rows), capacity=20, rounding="truncate:1")
    cure = re.search(r"by about 100%; --rounding (\S+)", caplog.text)[1]
    caplog.clear()
    assert read(sheet(rows=rows), capacity=20, rounding=cure).distance[0, 1] == 5000
    assert "rounding" not in caplog.text
    caplog.clear()
    read(sheet(rows=rows), columns={"longitude": "x", "latitude": "y"}, **OPTIONS)
    read(sheet(), capacity=20)
    assert not caplog.text


def test_x_and_y_that_repeat_the_degrees_are_no_plane(read):
    rows = [(50.6, 3.05, 3.05, 50.6, 0, 0, 99, 0), (50.7, 3.05, 3.05, 50.7, 1, 0, 99, 0)]
    text = sheet("lat,lon,x,y,demand,ready,due,service", rows)
    with pytest.raises(vrptune.InputError, match=r"in degrees.*--speed"):
        read(text, capacity=1)
    assert in_units(read(text.replace(",3.05,50.7", ",3.05,52.6"), capacity=1), "distance")[0] == [
        0,
        2,
    ]


def test_a_table_of_short_distances_keeps_them(read, caplog):
    instance = read(
        sheet(rows=[(n, x / 20, y / 20, *rest) for n, x, y, *rest in ROWS]), capacity=20
    )
    assert (in_units(instance, "distance")[0][1], caplog.text) == (0.25, "")


@pytest.mark.parametrize("window", [("06:00", "18:00"), ("2026-03-31 06:00", "2026-03-31 18:00")])
def test_times_of_day_need_a_speed(read, window):
    text = sheet(rows=[(0, 0, 0, 0, *window, 0), (1, 10, 0, 1, *window, 5)])
    with pytest.raises(vrptune.InputError, match="travel times are unknown: give --speed"):
        read(text, capacity=1)
    assert in_units(read(text, capacity=1, speed=30), "travel_time")[0][1] == 20


def test_a_service_time_in_no_clear_unit_is_refused(read):
    text = town(service=600, header=HEADER.replace(" (min)", ""))
    with pytest.raises(vrptune.InputError, match="--time-unit"):
        read(text, **OPTIONS)
    assert in_units(read(text, time_unit="seconds", **OPTIONS), "service")[1] == 10


def test_an_arrival_on_a_later_day_is_told_so(read):
    text = sheet(rows=[(0, 0, 0, 0, "06:00", "18:00", 0), (1, 600, 0, 1, "09:00", "10:00", 5)])
    with pytest.raises(vrptune.InputError, match="arrival at 06:00 on day 2, due by 10:00 "):
        vrptune.solve(read(text, capacity=1, speed=25), work=0.01)

"""Headings, fleets, depots and encodings of tables."""

import inspect
import os
import re
from pathlib import Path

import pytest

import vrptune
from tests.solver.formats.samples import EXPECTED, FIELDS, ROWS, content, sheet
from tests.support import cli, write
from vrptune.solver.read_options import NAMES, ReadOptions, parse_columns

GERMAN = ("Nr", "Ost", "Nord", "Menge (kg)", "Von", "Bis", "Dauer")
RUSSIAN = ("Номер", "Восток", "Север", "Спрос", "Начало", "Конец", "Время")


def widened(heading, values, header=FIELDS):
    return sheet((*header, heading), [(*r, v) for r, v in zip(ROWS, values, strict=True)])


def renamed(names):
    return sheet(FIELDS, [(name, *row[1:]) for name, row in zip(names, ROWS, strict=True)])


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("header", [GERMAN, RUSSIAN])
def test_own_headings_are_listed_and_then_named(read, header, separator):
    text = "Tour 3\n" + sheet(header, separator=separator)
    with pytest.raises(vrptune.InputError, match=f"--column demand=.*{re.escape(header[3])}"):
        read(text, capacity=20)
    columns = {
        name: heading.split()[0].upper() for name, heading in zip(FIELDS, header, strict=True)
    }
    assert content(read(text, capacity=20, columns=columns)) == EXPECTED


@pytest.mark.parametrize("above", ["Capacity 20\n", "NUMBER CAPACITY\n3 20\n"])
def test_columns_parted_by_spaces_follow_their_headings(read, above):
    order = (0, 1, 2, 6, 3, 4, 5)
    rows = [[row[k] for k in order] for row in (FIELDS, *ROWS)]
    assert content(read(above + sheet(rows[0], rows[1:], "  "))) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "Vehicle capacity,20\nNumber of vehicles,3\n\n" + sheet(),
        "Monday 3 May\nCapacity (kg):,,20 kg,Trucks,3\n" + sheet(),
        "# capacity: 20, vehicles: 3\n" + sheet(),
        "Fleet size = 3; Van capacity = 20kg\n" + sheet(separator=";"),
        "NUMBER,CAPACITY\n3,20\n" + sheet(),
        "Vehicles\tCapacity\n3\t20\n" + sheet(separator="\t"),
        sheet() + "\nCapacity,20\nVehicles,3\n",
        "Capacity,20\n" + widened("num_vehicles", [3, "", "", ""]),
        "Vans,3\n" + widened("truck_capacity_kg", [0, 20, 20, 20]),
        "Vans,3\n" + sheet((*FIELDS, "", "Capacity", 20)),
    ],
)
def test_the_fleet_is_found_wherever_it_stands(read, text, caplog):
    instance = read(text)
    assert (content(instance), instance.vehicles, caplog.text) == (EXPECTED, 3, "")
    assert read(text, capacity=30, vehicles="unlimited").vehicles is None


@pytest.mark.parametrize(
    "text", ["Fahrzeuge,3\n" + sheet(), "Fahrzeuge: 3\n" + sheet(), widened("Fahrzeuge", [3] * 4)]
)
def test_a_figure_that_may_be_the_fleet_is_mentioned(read, text, caplog):
    assert read(text, capacity=20).vehicles is None
    assert re.search("Fahrzeuge.*--vehicles", caplog.text)
    assert read(text, capacity=20, columns={"vehicles": "Fahrzeuge"}).vehicles == 3


@pytest.mark.parametrize(
    "text",
    [
        widened("is_depot", [True, False, False, False]),
        widened("Type", ["Depot", "shop", "Warehouse", "shop"]),
        renamed(["Main depot", "a", "b", "c"]),
        renamed(["Yard", "a", "b", "c"]),
    ],
)
def test_the_depot_may_be_any_row(read, text):
    header, depot, *others = text.splitlines()
    assert content(read("\n".join([header, *others, depot]), capacity=20)) == EXPECTED


def test_a_stop_with_nothing_to_do_is_mentioned(read, caplog):
    assert read(sheet() + "4,0,0,0,0,200,0", capacity=20).customers == 4
    assert "nothing to do at 4" in caplog.text


def test_names_serve_as_ids_even_if_repeated(read):
    text = renamed(["Yard", "Aldi", "Aldi", ""]).replace("id", "Name", 1)
    assert read(text, capacity=20).ids == ("Yard", "Aldi", "Aldi (2)", "(3)")


def test_unused_last_columns_may_be_left_off(read):
    rows = [*ROWS[:2], (*ROWS[2], "ring twice"), ROWS[3]]
    assert content(read(sheet((*FIELDS, "notes", "phone"), rows), capacity=20)) == EXPECTED


def test_a_row_of_totals_is_no_stop_but_a_customer_called_total_is(read):
    assert content(read(sheet() + "Total,,,22,,,6", capacity=20)) == EXPECTED
    assert read(sheet() + "Total,1,1,2,0,99,2", capacity=20).ids[-1] == "Total"


@pytest.mark.parametrize("figure", ["1 200", "1\u202f200", "1'200", "\uff11\uff12\uff10\uff10"])
def test_numbers_that_cannot_be_misread(read, figure):
    assert read(f"Capacity,{figure}\n" + sheet()).capacity == 1200


def test_names_cannot_steer_or_crash_a_terminal(read):
    assert read(renamed(["\x1b[32mYard\x1b[0m", "Łódź", "b", "c"]), capacity=20).ids[0] == "Yard"
    write(Path("a.sol"), "Route #1: 1 2\nRoute #2: 3")
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert "u0141" in cli("check", "stops", "a.sol", "--capacity", 20, env=ascii_only).stdout


def test_what_is_not_modelled_can_be_ignored_on_request(read):
    text = widened("Priority", [0, 1, 2, 1])
    with pytest.raises(vrptune.InputError, match="--column 'ignore=Priority'"):
        read(text, capacity=20)
    assert content(read(text, capacity=20, columns={"ignore": ["priority"]})) == EXPECTED
    assert content(read(widened("Pickup", [0] * 4), capacity=20)) == EXPECTED


def test_a_missing_service_time_is_never_assumed_in_silence(read, caplog):
    with pytest.raises(vrptune.InputError, match="--column service= if there is none"):
        read(sheet((*FIELDS[:6], "Dauer")), capacity=20)
    assert not read(
        sheet((*FIELDS[:6], "Dauer")), capacity=20, columns={"service": ""}
    ).service.any()
    assert not read(sheet(FIELDS[:6], [row[:6] for row in ROWS]), capacity=20).service.any()
    assert caplog.text.count("stops take no time") == 1


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Capacity,30\n" + widened("capacity", [20] * 4), {}, "capacity differs"),
        ("Capacity,twenty\n" + sheet(), {}, "line 1: capacity must be a number"),
        ("Capacity: 1 200\n" + sheet(), {}, "capacity is not stated"),
        (widened("Weight", [0, 1, 2, 3]), {}, "mean the same; choose with --column demand="),
        (widened("ready 2", ["", 90, "", ""]), {}, "'ready 2' states a feature"),
        (widened("type", ["depot", "depot", "", ""]), {}, "several depots"),
        (widened("type", ["depot", "pickup", "", ""]), {}, "line 3: pick-ups"),
        (widened("Depot", ["", "North", "South", "North"]), {}, "several depots"),
        (sheet(rows=ROWS[1:]), {}, "must have no demand; if it is missing"),
        (sheet().replace(",10,10,", ",,10,"), {}, "line 3: demand of 1 is not a number"),
        (sheet(), {"columns": {"demand": "Menge"}}, "no column 'Menge'"),
        (sheet(), {"columns": {"ready": "x", "due": "x"}}, "two meanings"),
        (sheet(), {"columns": {"vehicles": "LKW"}}, "no 'LKW'"),
        (sheet(), {"columns": {"mass": "x"}}, "'mass' is none of id, x"),
        (sheet(), {"speed": 0}, "--speed must be a positive number"),
        (sheet(), {"speed": 1, "times": "a"}, "not both"),
        (sheet(), {"encoding": "rot13"}, "--encoding 'rot13' is unknown"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(vrptune.InputError, match=re.escape(message)):
        read(text, **options)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ("仓库", "北京店", "上海店", "店A")),
        ("cp1251", ("Склад", "Аптека", "Школа", "Рынок")),
        ("shift_jis", ("倉庫", "東京", "大阪", "さくら")),
        ("cp1250", ("Baza", "Łódź", "Kraków", "Gdańsk")),
    ],
)
def test_names_in_another_code_page_ask_for_it(read, caplog, encoding, names):
    with pytest.raises(vrptune.InputError, match=r"not UTF-8.*--encoding"):
        read(renamed(names).encode(encoding), capacity=20)
    for saved in (encoding, "utf-8", "utf-16"):
        assert read(renamed(names).encode(saved), capacity=20, encoding=encoding).ids == names
    notes = widened("notes", names).encode(encoding)
    assert content(read(notes, capacity=20)) == EXPECTED
    assert "--encoding" not in caplog.text


def test_headings_in_a_code_page_ask_for_it(read):
    text, columns = sheet(RUSSIAN).encode("cp1251"), dict(zip(FIELDS, RUSSIAN, strict=True))
    with pytest.raises(vrptune.InputError, match=r"--encoding .perhaps cp1251"):
        read(text, capacity=20, columns=columns)
    with pytest.raises(vrptune.InputError, match="not in ascii"):
        read(text, capacity=20, encoding="ascii")
    assert content(read(text, capacity=20, columns=columns, encoding="cp1251")) == EXPECTED


@pytest.mark.parametrize(
    "names",
    [
        ("Dépôt", "Café", "São João", "Müller"),
        ("Yard", "Peña", "b", "c"),
        ("a", "Köln", "Liège", "c"),
    ],
)
def test_a_western_code_page_is_read_with_a_notice(read, caplog, names):
    assert read(renamed(names).encode("cp1252"), capacity=20).ids == names
    assert "Windows-1252" in caplog.text


def test_every_option_is_an_argument_and_a_flag():
    assert set(inspect.signature(vrptune.read_instance).parameters) == {"path", *NAMES}
    columns = parse_columns(["demand=Menge = kg", "ignore=a", "ignore=b"])
    options = ReadOptions(time_unit="hours", columns=columns)
    assert " ".join(options.flags()) == (
        "--time-unit hours --column demand=Menge = kg --column ignore=a --column ignore=b"
    )


LIMITS = {
    "Max route duration": "Capacity,20\nVans,6\nMax route duration,240\n" + sheet(),
    "Shift length": "Capacity: 20; Shift length: 8 h\n" + sheet(),
    "Max stops": "Capacity,Max stops\n20,2\n" + sheet(),
    "Driver break": "Capacity,20\n" + sheet() + "Driver break,0:30\n",
    "max_km": "Capacity,20\n" + sheet((*FIELDS, "max_km"), [(*row, 80) for row in ROWS]),
}


@pytest.mark.parametrize("label", LIMITS)
def test_a_limit_on_the_routes_is_refused_until_it_is_ignored(read, label):
    with pytest.raises(vrptune.InputError, match=f"--column 'ignore={label}'"):
        read(LIMITS[label])
    assert content(read(LIMITS[label], columns={"ignore": label})) == EXPECTED


def test_a_limit_of_nothing_passes_and_another_figure_is_mentioned(read, caplog):
    assert (
        content(
            read("Route times 3 May\nCapacity,20\nVans,6\nMax duration,0\nSpeed,40\n" + sheet())
        )
        == EXPECTED
    )
    assert "'Speed 40' is not used" in caplog.text


def test_a_figure_that_may_be_the_fleet_is_not_passed_over(read):
    text = "Vans on duty today,2\n" + sheet()
    with pytest.raises(vrptune.InputError, match="may be the size of the fleet"):
        read(text, capacity=20)
    assert read(text, capacity=20, vehicles=2).vehicles == 2
    assert read("Van routes, 3 May\n" + sheet(), capacity=20).vehicles is None

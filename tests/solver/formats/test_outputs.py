import csv
import json

import pytest

import vrptune
from tests.solver.formats.samples import CSV, european
from tests.support import ROOT, SOLOMON, write
from vrptune.common.files import replacing
from vrptune.common.points import read_points


def test_a_front_keeps_positions_ids_and_rounding(tmp_path):
    instance = vrptune.read_instance(
        write(tmp_path / "a", CSV.replace("20,2,3", "20,=1+1,3")), rounding="exact"
    )
    front = vrptune.solve(instance, work=0.01)
    vrptune.write_front(front, tmp_path / "front.json")
    stored = json.loads((tmp_path / "front.json").read_text())
    assert vrptune.read_front(tmp_path / "front.json") == front
    assert (stored["format"], stored["rounding"]) == (1, "nearest:3")
    assert stored["solutions"][0]["routes"] == [[1, 2], [3]]
    assert stored["solutions"][0]["route_ids"] == [["=1+1", "3"], ["4"]]

    vrptune.write_sol(front.solutions[0], tmp_path / "a.sol")
    assert vrptune.read_sol(tmp_path / "a.sol") == front.solutions[0]
    vrptune.write_schedule(instance, front.solutions[0], tmp_path / "a.csv")
    rows = list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))
    assert [row[:6] for row in rows[2:4]] == [
        ["1", "1", "'=1+1", "20.0", "0.0", "22.0"],
        ["1", "2", "3", "27.408", "22.592", "52.0"],
    ]


def test_a_front_in_format_1_still_opens(tmp_path):
    front = vrptune.read_front(ROOT / "tests/fixtures/front-format-1.json")
    assert front.points.tolist() == [[23.6, 22.6], [32, 0]]
    instance = vrptune.read_instance(write(tmp_path / "tiny", SOLOMON))
    assert vrptune.solve(instance, work=0.001, warm_start=front).solutions == front.solutions


def test_a_later_format_is_refused(tmp_path):
    later = '{"format": 2, "solutions": [{"distance": 1, "routes": [{"stops": [1]}]}]}'
    with pytest.raises(vrptune.InputError, match=r"format 2.*upgrade"):
        vrptune.read_front(write(tmp_path / "a.json", later))


@pytest.mark.parametrize(
    "text",
    [
        "1.5 2\n3 0", "distance,waiting\n1.5,2\n\n3,0", european("1.5 2\n3 0"),
        "0,1\n1.5,2\n3,0", ",0,1\n0,1.5,2\n1,3,0", ",waiting,distance\n7,2,1.5\n9,0,3",
        '"","V1","V2"\n"1",1.5,2\n"2",3,0', '"V1" "V2"\n"1" 1.5 2\n"2" 3 0',
        "# waiting distance\n2 1.5\n0 3", "# run 1\n# waiting,distance\n2 1.5\n0 3",
        "Waiting (min),Km\n2,1.5\n0,3", "Waiting (min) Distance (km)\n2 1.5\n0 3",
        "Total waiting\tCost\nmin\tEUR\n2\t1.5\n0\t3",
    ],
)  # fmt: skip
def test_reference_fronts(tmp_path, text):
    assert read_points(write(tmp_path / "a", text)).tolist() == [[1.5, 2], [3, 0]]


def test_a_doubtful_header_of_a_front_is_refused_and_a_point_is_kept(tmp_path):
    assert read_points(write(tmp_path / "a", "0 1\n0.5 0.3\n1 0")).tolist()[0] == [0, 1]
    for text in ("0,1\n0.5,0.3\n1,0", "total waiting total distance\n2 1.5\n0 3"):
        with pytest.raises(vrptune.InputError, match="head the"):
            read_points(write(tmp_path / "a", text))


def test_a_vehicle_that_stays_at_home_is_no_route(tmp_path):
    path = write(tmp_path / "a.sol", "Route #1: 2 1\nRoute #2:\nRoute #3: 3\n")
    assert vrptune.read_sol(path).routes == ((2, 1), (3,))


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = write(tmp_path / "a", "old")
    with pytest.raises(vrptune.VrptuneError, match="No space"), replacing(path) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("a", "old")]

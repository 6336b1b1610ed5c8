import ast
import re
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support import ROOT, own_scenario

ROUTING = ("solver", "instance_generator", "scenarios", "tuning.routing")
# Each may import those before it, and none of them knows routing.
LAYERS = (
    "extension options seeds progress child objects space expressions targets history scenario irace "
    "target_kinds from_python loading records execution search analysis study report api cli"
)
PROTOCOL = ["common", *(f"tuning.{name}" for name in LAYERS.split())]
ALLOWED = {
    **{name: PROTOCOL[:place] for place, name in enumerate(PROTOCOL)},
    "solver": ["common"],
    "instance_generator": ["common", "solver.instance", "solver.formats", "solver.read_options"],
    "scenarios": ["common", "solver.variants"],
    "tuning.routing": [*PROTOCOL, *ROUTING],
    "tuning.target_runner": [*PROTOCOL, *ROUTING],
}


def imported_by(path):
    """At run time; a name that only annotates is not imported."""
    package = ".".join(("vrptune", *path.parent.relative_to(ROOT).parts))
    tree = ast.parse(path.read_text())
    tree.body = [n for n in tree.body if not ast.unparse(n).startswith("if TYPE_CHECKING")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", ALLOWED)
def test_imports_go_one_way(part):
    allowed = tuple(f"vrptune.{name}." for name in (part, "__version__", *ALLOWED[part]))
    place = ROOT / part.replace(".", "/")
    for path in list(place.rglob("*.py")) or [place.with_suffix(".py")]:
        for name in imported_by(path):
            assert not name.startswith("vrptune.") or f"{name}.".startswith(allowed), (path, name)
            assert not name.startswith("rpy2") or part == "tuning.irace"


def test_no_modules_import_each_other_in_a_circle():
    paths = (
        path for part in ("common", "solver", "tuning") for path in (ROOT / part).rglob("*.py")
    )
    modules = {".".join(("vrptune", *p.relative_to(ROOT).with_suffix("").parts)): p for p in paths}
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name in imported_by(path)}
        for module, path in modules.items()
    }
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("vrptune.tuning.targets.base") < order.index("vrptune.tuning.history.store")


def test_runs_reach_the_workers_by_one_door():
    files = (ROOT / "tuning").rglob("*.py")
    callers = {p.name for p in files if re.search(r"workers\.(start|outcomes)\(", p.read_text())}
    assert callers == {"dispatcher.py", "evaluating.py"}


def test_the_report_fits_no_model_tests_nothing_and_writes_to_no_store():
    barred = ("scipy", "sqlite3", "vrptune.tuning.search", "vrptune.tuning.execution")
    doors = (".Store", ".Folder", ".open_folder", ".judge", ".difference", ".ALPHA")
    for path in (ROOT / "tuning/report").rglob("*.py"):
        for name in imported_by(path):
            assert not name.startswith(barred) and not name.endswith(doors), (path, name)
        assert not re.search(r"\.(write|put_\w+|drop_record)\(", path.read_text()), path


def test_every_part_of_tuning_has_its_place():
    parts = {path.stem for path in (ROOT / "tuning").iterdir() if not path.name.startswith("_")}
    assert {f"tuning.{part}" for part in parts} <= ALLOWED.keys()


def test_no_stage_asks_which_kind_of_target_it_has():
    for path in (
        p
        for part in ("search", "analysis", "study", "report", "api")
        for p in (ROOT / "tuning" / part).rglob("*.py")
    ):
        targets = [name for name in imported_by(path) if name.startswith("vrptune.tuning.targets.")]
        assert all(
            name.split(".")[3] in ("base", "outcome", "instances", "named_files")
            for name in targets
        ), path
        assert ".KIND" not in path.read_text(), path


@pytest.mark.usefixtures("with_r")
def test_without_the_routing_packages_a_tuner_is_left(tmp_path):
    unwanted = shutil.ignore_patterns("routing", "target_runner.py")
    shutil.copytree(ROOT / "src/vrptune", tmp_path / "vrptune")
    for package in ("common", "tuning"):
        shutil.copytree(ROOT / package, tmp_path / "vrptune" / package, ignore=unwanted)
    code = "import vrptune; assert len(vrptune.__path__) == 1;"
    code += "from vrptune.tuning.cli.main import main; main()"
    line = "tune", own_scenario(tmp_path / "own", budget=42), "-o", "out"
    subprocess.run([sys.executable, "-c", code, *line], cwd=tmp_path, check=True)
    assert (tmp_path / "out/report.html").exists()


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, vrptune.tuning.cli.main;"
    code += "print({'numpy', 'pandas', 'numba', 'rich'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"

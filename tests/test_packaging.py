import inspect
import os
import re
import subprocess
import sys
import venv
import zipfile

import pytest

import vrptune
from tests.support import ROOT, SOLOMON, write
from vrptune.solver.loading import load_kernels

PACKAGES = ("common", "instance_generator", "scenarios", "solver", "tuning")


def build(source, folder, *options):
    words = [sys.executable, "-m", "build", "--no-isolation", *options, "-o", folder, source]
    subprocess.run(words, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """The unpacked wheel, built through the source distribution."""
    return build(ROOT, tmp_path_factory.mktemp("wheel"))


def test_the_wheel_holds_every_file_of_the_packages(wheel):
    for package in PACKAGES:
        assert contents(wheel / "vrptune" / package) == contents(ROOT / package)
    assert list(wheel.glob("*.dist-info/licenses/LICENSE"))


def test_a_type_checker_knows_each_keyword_of_the_installed_package(wheel, tmp_path):
    functions = {n: f for n in vrptune.__all__ if inspect.isfunction(f := getattr(vrptune, n))}
    programs = {
        "readme": re.findall(r"(?s)```python\n(.*?)```", (ROOT / "README.md").read_text())[0],
        "misspelt": 'vrptune.study("out", rnus=5)',
        "mistyped": 'vrptune.study("out", runs="many")',
        "withheld": 'vrptune.instance_from_frame(None, sheet="Monday")',
        "revealed": "\n".join(f"reveal_type(vrptune.{name})" for name in functions),
    }
    for name, code in programs.items():
        write(tmp_path / f"{name}.py", f"import vrptune\n{code}")
    # With the wheel alone in its environment, mypy spends no time on numpy and matplotlib.
    venv.create(tmp_path / ".env")
    write(next(tmp_path.glob(".env/lib/*/site-packages")) / "wheel.pth", str(wheel))
    mypy = [sys.executable, "-m", "mypy", "--python-executable", ".env/bin/python", "."]
    said = subprocess.run(
        [*mypy, "--ignore-missing-imports"], cwd=tmp_path, capture_output=True, text=True
    ).stdout
    assert sorted(re.findall(r"(?m)^(\S+):\d+: error: .*\[([a-z-]+)\]$", said)) == [
        ("misspelt.py", "call-arg"),
        ("mistyped.py", "arg-type"),
        ("withheld.py", "call-arg"),
    ], said
    revealed = re.findall(r'Revealed type is "(.*)"', said)
    for function, seen in zip(functions.values(), revealed, strict=True):
        assert re.findall(r"(\w+): ", seen) == list(inspect.signature(function).parameters)


def test_a_zip_of_the_repository_gives_the_same_wheel(wheel, tmp_path):
    """A zip, like a clone on some file systems, turns a symbolic link into a plain file."""
    listed = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(listed, cwd=ROOT, text=True).split("\0")
    assert not [name for name in names if (ROOT / name).is_symlink()]
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        for name in names:
            if (ROOT / name).is_file():
                archive.write(ROOT / name, name)
        archive.extractall(tmp_path / "unpacked")
    assert contents(build(tmp_path / "unpacked", tmp_path / "built", "--wheel")) == contents(wheel)


@pytest.mark.parametrize("cached", [True, pytest.param(False, marks=pytest.mark.long)])
def test_without_r_it_compiles_once_solves_compares_and_draws(wheel, tmp_path, cached):
    """Under the C locale, with a space in the path. The long form runs the wheel, with no cache."""
    folder, blocked = tmp_path / "café noir", write(tmp_path / "a file", "")
    write(folder / "tiny", SOLOMON)
    env = {"LC_ALL": "C", "PATH": "", "TMPDIR": str(tmp_path)}
    env |= {
        name: os.environ[name]
        for name in ("HOME", "VRPTUNE_CACHE", "XDG_CACHE_HOME")
        if name in os.environ
    }
    env |= {} if cached else {"PYTHONPATH": str(wheel), "VRPTUNE_CACHE": str(blocked / "cache")}

    def run(line, status=0):
        start = [sys.executable, "-c", "from vrptune.tuning.cli.main import main; main()"]
        result = subprocess.run(
            [*start, *line.split()], cwd=folder, env=env, capture_output=True, text=True
        )
        assert result.returncode == status, result.stderr
        return result.stdout + result.stderr

    load_kernels()
    run("generate --category C --count 2 --customers 20 -o made")
    assert run("compare made --variants fbd2,anneal --work 0.002 --jobs 2 -o c").count(
        "compiling"
    ) == (not cached)
    assert "compiling" not in run("solve tiny --work 0.01 --plot front.png")
    assert (folder / "front.png").exists() and (folder / "c/comparison.png").exists()
    env["VRPTUNE_FIGURES"] = str(int(not cached))
    run("influence fbd2-R-reduced --instances made --work 0.001 --seeds 0 -o paper")
    assert (folder / ("paper/effects.csv" if cached else "paper/influence.png")).exists()
    assert "vrptune doctor" in run("tune fbd2-R --count 2 -o t", status=1)
    assert "R (for racing): missing" in run("doctor", status=1)
    assert not list(wheel.rglob("*.nbi"))

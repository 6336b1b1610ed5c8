"""`doctor`: what is missing on this machine, and the command that installs it."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from typer import Exit

from ...common.errors import VrptuneError
from ..irace.session import RSession

_CRAN = """Rscript -e 'install.packages("irace", repos = "https://cloud.r-project.org")'"""
_APT = "sudo apt-get install r-base-core r-cran-irace make"
# rpy2's authors support R 4.6 from 3.6.7 on, and those releases do not import on an R before 4.5.
_NEW_R, _NEW_RPY2, _OLD_RPY2 = (4, 6), "'rpy2>=3.6.7'", "rpy2==3.6.6 rpy2-rinterface==3.6.5"


@dataclass(frozen=True)
class Finding:
    """`cure` is empty where all is well."""

    name: str
    purpose: str
    state: str
    cure: str = ""
    optional: bool = False


def diagnose() -> list[Finding]:
    pip, r = f"{shlex.quote(sys.executable)} -m pip install", _find_r()
    has_rpy2 = find_spec("rpy2")
    has_dask = all(map(find_spec, ("distributed", "dask_jobqueue", "cryptography")))
    install_r = _irace_cure(r)
    rpy2_cure = f"RPY2_CFFI_MODE=ABI {pip} {_NEW_RPY2 if _version(r) >= _NEW_R else _OLD_RPY2}"
    findings = [
        Finding("R", "racing", *(("found", "") if r else ("missing", install_r))),
        Finding("rpy2", "racing", *(("found", "") if has_rpy2 else ("missing", rpy2_cure))),
    ]
    if r and has_rpy2:
        try:
            with RSession() as session:
                found = session.call("describe", "R")
            state = f"{found['irace'][0]} on {found['r'][0]}" if "irace" in found else "missing"
            findings.append(
                Finding("irace", "racing", state, "" if "irace" in found else install_r)
            )
        except VrptuneError as fault:
            findings.append(Finding("irace", "racing", f"unreachable: {fault}", rpy2_cure))
    cure = "" if has_dask else f"{pip} distributed dask-jobqueue cryptography"
    return [*findings, Finding("Dask", "--cluster", "found" if has_dask else "missing", cure, True)]


def _find_r() -> Path | None:
    """The R that rpy2 will embed."""
    home = os.environ.get("R_HOME")
    found = shutil.which("R", path=Path(home, "bin") if home else None)
    return Path(found).resolve() if found else None


def _version(r: Path | None) -> tuple[int, ...]:
    with suppress(OSError):
        said = subprocess.run([r, "--version"], capture_output=True, text=True).stdout if r else ""
        if found := re.search(r"version (\d+)\.(\d+)", said):
            return tuple(map(int, found.groups()))
    return ()


def _irace_cure(r: Path | None) -> str:
    """A package manager cures only its own R."""
    places = r.parents if r else map(Path, filter(None, [os.environ.get("CONDA_PREFIX")]))
    if prefix := next((place for place in places if (place / "conda-meta").is_dir()), None):
        conda = next(filter(shutil.which, ("conda", "mamba", "micromamba")), "conda")
        return f"{conda} install -p {shlex.quote(str(prefix))} -c conda-forge r-irace"
    if shutil.which("apt-get") and (not r or str(r).startswith(("/usr/bin/", "/usr/lib/"))):
        return _APT
    if r:
        return _CRAN
    if shutil.which("brew"):
        return f"brew install r && {_CRAN}"
    return f"install R from https://cloud.r-project.org, then: {_CRAN}"


def doctor() -> None:
    """Say what is missing here and how to install it."""
    findings = diagnose()
    for finding in findings:
        print(f"{finding.name} (for {finding.purpose}): {finding.state}")
        if finding.cure:
            print(f"    {finding.cure}")
    if any(finding.cure and not finding.optional for finding in findings):
        raise Exit(1)

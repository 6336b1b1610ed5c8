"""`download`: the public benchmark instances and the paper's reference fronts."""

import logging
import shutil
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ...common.errors import InputError, VrptuneError
from ...common.files import AnyPath, replacing
from ...common.ownership import require_free
from .. import progress

_REPOSITORY, _COMMIT = "Clegrandlixon/data_itor2023", "243a218f2a754143571abc5e44cea45f2bac0bf5"
DEFAULT_FOLDER = Path("benchmark-sets")
SETS = {"solomon": "Solomon/Solomon_100", "homberger200": "Homberger/Homberger_200"}
FRONTS = "fronts"
_OFFLINE = (
    f"Without a network, bring a clone of https://github.com/{_REPOSITORY} at commit {_COMMIT}, "
    "put it anywhere, and run: vrptune download --source PATH"
)


@dataclass(frozen=True)
class Item:
    remote: str
    local: str
    sha256: str


def download(out: AnyPath = DEFAULT_FOLDER, *, source: str | None = None) -> Path:
    """Get Solomon's and the 200-customer instances, with the paper's reference fronts.

    Args:
        out: The folder for `solomon/`, `homberger200/` and `fronts/`.
        source: The URL of a mirror of the authors' repository, or the path of a clone of it.

    Returns:
        The path of `out`.

    Raises:
        VrptuneError: A file cannot be fetched, or does not have its published hash.
    """
    if source is None:
        source = f"https://raw.githubusercontent.com/{_REPOSITORY}/{_COMMIT}"
    elif not (Path(source).is_dir() or source.startswith(("http://", "https://"))):
        raise InputError(f"--source must be a folder or an http(s) URL, not {source!r}")
    fetch_all(listed_items(), source.rstrip("/"), Path(out))
    return Path(out)


def listed_items() -> list[Item]:
    items = []
    for line in Path(__file__).with_name("benchmark_sets.txt").read_text().splitlines()[1:]:
        file, instance_hash, front_hash = line.split()
        name, part = Path(file).stem, "homberger200" if "_" in file else "solomon"
        front = f"resources/reference_fronts_forExperiments/VRPTW/{SETS[part]}/{name}/FUN.tsv"
        items += [
            Item(f"resources/VRPTW_instances/{SETS[part]}/{file}", f"{part}/{file}", instance_hash),
            Item(front, f"{FRONTS}/{name}.txt", front_hash),
        ]
    return items


def fetch_all(items: list[Item], base: str, folder: Path) -> None:
    with progress.task("downloading", len(items)) as advance:
        for item in items:
            _fetch(item, base, folder / item.local)
            advance(1)


def _fetch(item: Item, base: str, path: Path) -> None:
    import pooch  # presets import this module only for the folders' names

    if path.is_file() and pooch.file_hash(str(path)) == item.sha256:
        return
    require_free([path])
    pooch.get_logger().setLevel(logging.WARNING)  # or it would announce each file
    url = f"{base}/{item.remote}"
    copy = (lambda file, to, _: shutil.copyfile(file, to)) if Path(base).is_dir() else None
    with TemporaryDirectory() as staging:
        try:
            fetched = pooch.retrieve(url, item.sha256, path.name, staging, downloader=copy)
        except OSError as fault:
            message = f"cannot fetch {url} into {path}: {_root_cause(fault)}\n{_OFFLINE}"
            raise VrptuneError(message) from None
        except ValueError:
            raise VrptuneError(f"{url} lacks the expected SHA-256, and was not saved") from None
        with replacing(path) as scratch:
            shutil.copyfile(fetched, scratch)


def _root_cause(fault: BaseException) -> object:
    """requests wraps "Connection refused" in three more errors."""
    if fault.__context__:
        return _root_cause(fault.__context__)
    return getattr(fault, "strerror", None) or fault

"""An output folder: its lock, its store, and the typed records in that."""

import errno
import fcntl
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar

import cattrs

from ...common.errors import InputError, VrptuneError
from ...common.files import SCRATCH_SUFFIX, AnyPath
from ...common.ownership import STORE_NAME
from .keeping import working_in
from .store import Store
from .table import History

# All that a stage's results depend on. Only compared, and quoted where it has changed.
Settings = dict[str, Any]
# A field whose type needs more than this knows registers its hooks here.
converter = cattrs.Converter(detailed_validation=False)
# The store whose record is being converted, since a record has its runs as their numbers there.
_STORE: ContextVar[Store] = ContextVar("store")
# Each figure is written in all of these.
IMAGE_KINDS = ("png", "svg", "pdf")
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


class BusyError(VrptuneError):
    """Another job holds the folder's lock."""


def _numbered(numbers: list[int], _: type) -> History:
    rows = {row.number: row for row in _STORE.get().history()} if numbers else {}
    return History(tuple(map(rows.__getitem__, numbers)))


converter.register_structure_hook(History, _numbered)
converter.register_unstructure_hook(History, lambda runs: _STORE.get().file(runs))


def images(*figures: str) -> tuple[str, ...]:
    """The files of figures with these names."""
    return tuple(f"{figure}.{kind}" for figure in figures for kind in IMAGE_KINDS)


class Record:
    """The base of each stage's frozen dataclass. A new field needs a default, or a migration."""

    # Its key in the store.
    NAME: ClassVar[str]
    # The files that the report makes from it, which go when it goes.
    FILES: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def from_json(cls, content: dict[str, Any], folder: Path) -> Self:
        """`folder` is where the store lies now."""
        return converter.structure(content, cls)

    def to_json(self, folder: Path) -> dict[str, Any]:
        return converter.unstructure(self)


Stored = TypeVar("Stored", bound=Record)


@dataclass(frozen=True)
class Folder:
    path: Path
    store: Store

    def read(self, kind: type[Stored]) -> Stored | None:
        """None if that stage has not finished here."""
        content = self.store.record(kind.NAME)
        _STORE.set(self.store)
        return None if content is None else kind.from_json(content, self.path)

    def write(self, record: Record) -> None:
        _STORE.set(self.store)
        self.store.put_record(record.NAME, record.to_json(self.path))

    def settings(self, kind: type[Record]) -> Settings | None:
        """None if that stage has not begun here."""
        return self.store.settings(kind.NAME)


@contextmanager
def open_folder(path: AnyPath, create: bool = True) -> Iterator[Folder]:
    path = Path(path).absolute()
    if not create:
        _require_store(path)
    with _locked(path), working_in(path):
        for unfinished in path.glob(f".*{SCRATCH_SUFFIX}"):
            (shutil.rmtree if unfinished.is_dir() else Path.unlink)(unfinished)
        with closing(Store(path / STORE_NAME)) as store:
            yield Folder(path, store)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Not with filelock, which would empty a user's file of this name."""
    with ExitStack() as stack:
        try:
            path.mkdir(parents=True, exist_ok=True)
            fcntl.flock(
                stack.enter_context((path / ".lock").open("a")), fcntl.LOCK_EX | fcntl.LOCK_NB
            )
        except BlockingIOError:
            raise BusyError(
                f"another vrptune is working in {path}; wait for it or stop it"
            ) from None
        except OSError as fault:
            if fault.errno in _NO_LOCKS:
                raise InputError(
                    f"the file system of {path} has no locks, which keep the stored runs safe; choose "
                    "a folder on another, or have it mounted with locks (on Lustre: flock)"
                ) from None
            raise InputError(f"cannot work in {path}: {fault.strerror}") from None
        yield


@contextmanager
def read_folder(path: AnyPath) -> Iterator[Folder]:
    """For reading alone: it takes no lock and changes no file."""
    with closing(Store(_require_store(Path(path)), read_only=True)) as store:
        yield Folder(Path(path).absolute(), store)


def _require_store(path: Path) -> Path:
    if not (path / STORE_NAME).is_file():
        raise InputError(f"{path} holds no {STORE_NAME}; give a folder that vrptune wrote")
    return path / STORE_NAME

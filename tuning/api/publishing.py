"""Writes a folder's tables, figures and report from its store."""

import math
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Container, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

from ...common.collector import ignoring_old_objects
from ...common.errors import log
from ...common.files import replacing, save_frame
from ...common.ownership import LIST_NAME, our_place
from ..analysis.unfinished import best_so_far
from ..history.folder import STORE_NAME, Folder, Record, open_folder, read_folder
from ..history.store import Store
from ..records.commands import CommandsRecord
from ..records.figures import FiguresRecord
from ..records.listing import run_table
from ..records.study import StudyRecord
from ..records.succession import REPORT_NAME
from ..report import unfinished
from ..report.contents import Contents
from ..report.gallery import Gallery
from ..report.html import Page, ReportPath, write_report
from ..report.labels import keeping_apart
from ..report.pages import Parts, page_of, pointer
from ..report.tables import write_answers, write_predictions, write_study, write_tables
from ..report.variant_tables import write_variant_tables
from ..search.model.kernel import Kernel
from .fitting import fit_course, fit_model, shared_kernel
from .noting import note_command

Fitted = TypeVar("Fitted", bound=Record)
# A study of one scenario leaves the PDF and PNG files of all other figures to `report`.
_MAIN_FIGURES = ("influence",)


@ignoring_old_objects()
def publish(
    path: Path, afresh: bool = False, *, noting: bool = True, deadline: float = math.inf
) -> Path:
    """The caller holds the folder's lock. Figures that are up to date stay, unless `afresh`.

    After the `deadline`, a value of `time.monotonic`, no model is fitted and no figure begun.
    """
    if os.environ.get("VRPTUNE_FIGURES") == "0" and not afresh:
        deadline = 0
    if page_path := publish_unfinished(path, noting, deadline):
        return page_path
    with _unlocked(path) as folder:
        if noting:
            note_command(folder)
        parts = Parts.of(Contents(path))
        for part in parts.inner:
            with open_folder(part.path, create=False) as inner:
                if part.path.parent == folder.path.resolve():
                    commands = parts.top.commands
                    part.commands = replace(commands, folder=f"{commands.folder}/{part.path.name}")
                    inner.write(part.commands)
                if parts.is_single:
                    write_tables(part)
                    write_answers([a for a in parts.answers if a.contents is part], part.path)
                    write_report(pointer(part), part.path)
                else:
                    publish(part.path, afresh, noting=False, deadline=deadline)
        write_tables(parts.top)
        if parts.top.study:
            write_study(parts.inner, folder.path)
            write_variant_tables(parts.variant_tables, folder.path)
        write_answers(parts.answers, folder.path)
        if len(runs := run_table(path)):
            save_frame(runs, folder.path / "history.csv")
        for tuning in parts.tunings if parts.is_single else ():
            kernel = cache(partial(shared_kernel, tuning))
            if tuning.found and (afresh or not tuning.best_by_run) and time.monotonic() < deadline:
                tuning.last_course = _refit(tuning, fit_course, kernel)
            if (afresh or not tuning.fit) and time.monotonic() < deadline:
                tuning.last_fit = _refit(tuning, fit_model, kernel)
            write_predictions(tuning)
        homes = [part.path.name for part in parts.inner] if parts.is_single else []
        is_one_study = parts.top.study and parts.is_single and not parts.comparison
        in_print = _MAIN_FIGURES if is_one_study and not afresh else None
        return _write_page(page_of(parts, runs), folder, homes, afresh, deadline, in_print)


def publish_unfinished(path: Path, noting: bool = True, deadline: float = math.inf) -> Path | None:
    """None if the folder holds no unfinished study. It needs no lock, so the study may be running."""
    if not (found := best_so_far(path)):
        return None
    with _unlocked(path) as folder:
        unfinished.write_tables(found, folder.path)
        # A --more is noted once, when it ends.
        if noting and not any(best.has_more for best in found):
            note_command(folder)
        page = unfinished.page_of(found, folder.read(CommandsRecord) or CommandsRecord())
        return _write_page(page, folder, [], False, deadline)


def publish_elsewhere(source: Path, out: Path) -> Path:
    """Only reads `source`, even while a job runs there. `out` gets all files but the stores."""
    with read_folder(source) as folder:
        study = folder.read(StudyRecord)
    with tempfile.TemporaryDirectory() as scratch:
        # At their own depth, since a study may name folders beside its own.
        copy = Path(scratch, *source.resolve().parts[1:])
        for name in (".", *(study.parts if study else ())):
            with read_folder(source / name) as folder:
                folder.store.copy_to((copy / name).resolve() / STORE_NAME)
        publish(copy, afresh=True, noting=False)
        for file in filter(Path.is_file, sorted(copy.rglob("*"))):
            if file.name not in (STORE_NAME, LIST_NAME, ".lock"):
                with replacing(out / file.relative_to(copy)) as part:
                    shutil.copyfile(file, part)
    return ReportPath(our_place(out.absolute() / REPORT_NAME))


@contextmanager
def _unlocked(path: Path) -> Iterator[Folder]:
    with closing(Store(path / STORE_NAME)) as store:
        yield Folder(path.absolute(), store)


def _refit(
    tuning: Contents,
    fit: Callable[[Contents, Kernel | None], Fitted],
    kernel: Callable[[], Kernel | None],
) -> Fitted | None:
    """A model that fails must not cost the user the rest of the page."""
    try:
        record = fit(tuning, kernel())
    except Exception as fault:
        log.warning("the model could not be drawn: %s: %s", type(fault).__name__, fault)
        return None
    with _unlocked(tuning.path) as folder:
        folder.write(record)
    return record


def _write_page(
    page: Page,
    folder: Folder,
    homes: list[str],
    afresh: bool,
    deadline: float,
    in_print: Container[str] | None = None,
) -> Path:
    before = folder.read(FiguresRecord) or FiguresRecord()
    gallery = Gallery(folder.path, homes, before, afresh, deadline, in_print)
    with keeping_apart(page.values):
        sections = gallery.hang(page.sections)
        if gallery.now != before:
            folder.write(gallery.now)
        return write_report(replace(page, sections=sections), folder.path)

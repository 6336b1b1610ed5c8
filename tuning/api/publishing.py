"""Writes a folder's tables, figures and report from its store."""

import math
import os
import shutil
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from ...common.files import replacing, save_frame
from ...common.ownership import LIST_NAME, our_place
from ..history.folder import STORE_NAME, Folder, open_folder, read_folder
from ..history.store import Store
from ..records.listing import run_table
from ..records.study import StudyRecord
from ..records.succession import REPORT_NAME
from ..report.commands import note_command
from ..report.contents import Contents
from ..report.gallery import Gallery
from ..report.html import ReportPath, write_report
from ..report.pages import Parts, page_of, pointer
from ..report.sections import added
from ..report.standing import publish_standing, standings
from ..report.tables import write_study, write_tables


def publish(
    path: Path, afresh: bool = False, *, noting: bool = True, deadline: float = math.inf
) -> Path:
    """The caller holds the folder's lock. Figures that are up to date stay, unless `afresh`.

    After the `deadline`, a value of `time.monotonic`, no model is fitted and no figure begun.
    """
    if os.environ.get("VRPTUNE_FIGURES") == "0" and not afresh:
        deadline = 0
    if standing := publish_standing(path, noting, deadline):
        return standing
    with closing(Store(path / STORE_NAME)) as store:
        folder = Folder(path.absolute(), store)
        if noting:
            note_command(folder)
        parts = Parts.of(Contents(path, afresh), afresh)
        for part in parts.inner:
            with open_folder(part.path, create=False) as inner:
                if part.path.parent == folder.path.resolve():
                    typed = parts.top.typed
                    part.typed = replace(typed, folder=f"{typed.folder}/{part.path.name}")
                    inner.write(part.typed)
                if parts.is_single:
                    write_tables(part)
                    write_report(pointer(part), part.path)
                else:
                    publish(part.path, afresh, noting=False, deadline=deadline)
        write_tables(parts.top)
        if parts.top.study:
            write_study(parts.inner, folder.path)
        if len(runs := run_table(path)):
            save_frame(runs, folder.path / "history.csv")
        page = page_of(parts, runs, modelled=time.monotonic() < deadline)
        for part in filter(lambda own: own.is_fitted, parts.tunings):
            with closing(Store(part.path / STORE_NAME)) as own:
                part.keep_model(Folder(part.path, own))
        homes = [part.path.name for part in parts.inner] if parts.is_single else []
        hung = Gallery(folder, homes, afresh, deadline).hang(page.sections)
        return write_report(replace(page, sections=hung), folder.path)


def summary(path: Path) -> list[str]:
    """The answer of a tuning, or of each full-space tuning of a study, in a few lines."""
    if unfinished := standings(path):
        return [line for own in unfinished for line in own.lines()]
    answers = Parts.of(Contents(path)).answers
    lines = [replace(own, folder=str(path)).lines(brief=len(answers) > 1) for own in answers]
    lines += map(added.lines, answers)
    return [line.replace("\N{NO-BREAK SPACE}", " ") for own in lines for line in own]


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

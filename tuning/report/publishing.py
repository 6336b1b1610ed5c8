"""Writes a folder's tables, figures and report from its store."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from ..history.folder import STORE_NAME, Folder, open_folder
from ..history.store import Store
from ..records.listing import run_table
from .commands import note_command
from .comparison_files import write_comparison
from .contents import Contents, combined_influence
from .folder_page import folder_page
from .gallery import Gallery
from .html import Page, write_report
from .study_page import influence_blocks, study_page
from .tables import save_csv
from .tuning_files import write_influence, write_study, write_tuning


def publish(path: Path, afresh: bool = False) -> Path:
    """The caller holds the folder's lock. Figures that are up to date stay, unless `afresh`."""
    gallery = Gallery(afresh)
    with closing(Store(path / STORE_NAME)) as store:
        folder = Folder(path.absolute(), store)
        note_command(folder)
        contents = Contents(path, afresh)
        if len(runs := run_table(path)):
            save_csv(runs, folder.path / "history.csv")
        if contents.study:
            return write_report(_study(contents, folder, gallery, afresh), folder.path)
        return write_report(_one(contents, folder, gallery), folder.path)


def _one(contents: Contents, folder: Folder, gallery: Gallery, modelled: bool = True) -> Page:
    write_tuning(contents)
    if contents.comparison and contents.compared:
        write_comparison(contents.comparison, contents.compared, folder.path)
    page = folder_page(contents, modelled)
    contents.keep_model(folder)
    return replace(page, sections=gallery.hang(page.sections, folder))


def _study(study: Contents, top: Folder, gallery: Gallery, afresh: bool) -> Page:
    assert study.study
    retunings = {tunings.reduced for tunings in study.study.tunings}
    parts, pages = [], []
    for name, path in zip(study.study.parts, study.parts(), strict=True):
        with open_folder(path, create=False) as folder:
            if path.parent == top.path.resolve():
                note_command(folder)
            parts.append(Contents(path, afresh))
            pages.append(_one(parts[-1], folder, gallery, name not in retunings))
            write_report(pages[-1], path)
    write_study(parts, top.path)
    if together := combined_influence(parts):
        write_influence(together, top.path)
    return study_page(study, parts, pages, gallery.hang(influence_blocks(parts, together), top))

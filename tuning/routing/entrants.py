"""Who takes part in a comparison: a variant at its defaults, a tuning's elite or a study's answer."""

from collections.abc import Mapping
from pathlib import Path

from ...common.errors import InputError
from ...solver import variants as named
from ..history.folder import read_folder
from ..records.race import RaceRecord
from ..records.study import AnswerRecord, StudyRecord
from ..space import Configuration
from .target import SolverTarget

# A variant and its configuration, for each category of instance.
Entrant = Mapping[str, tuple[str, Configuration]]


def named_entrant(variant: str) -> Entrant:
    return {category: (variant, named.default(variant, category)) for category in named.CATEGORIES}


def parse_entrant(text: str) -> tuple[str, Entrant]:
    if text in named.VARIANTS:
        return text, named_entrant(text)
    label, _, places = ("", "", text) if Path(text).is_dir() else text.rpartition("=")
    entrant: dict[str, tuple[str, Configuration]] = {}
    for place in [places] if Path(places).is_dir() else places.split("+"):
        if not Path(place).is_dir():
            known = ", ".join(named.VARIANTS)
            raise InputError(f"{place!r} is neither a tuning folder nor one of {known}")
        entrant |= _entrant_of(Path(place))
    return label or Path(place).absolute().name, entrant


def _entrant_of(place: Path) -> Entrant:
    with read_folder(place) as folder:
        study = None if folder.read(RaceRecord) else folder.read(StudyRecord)
    entrant: dict[str, tuple[str, Configuration]] = {}
    for path in [place / tunings.full for tunings in study.tunings] if study else [place]:
        tuned = RaceRecord.read(path)
        if not isinstance(target := tuned.scenario.target, SolverTarget):
            raise InputError(
                f"{place} tunes another program; `vrptune validate` compares its elites"
            )
        if target.category in entrant:
            raise InputError(
                f"{place} holds several tunings on {target.category}; name one, such as {path}"
            )
        with read_folder(path) as folder:
            answer = folder.read(AnswerRecord) if study else None
        entrant[target.category] = target.variant, answer.best if answer else tuned.elites[0]
    return entrant

"""Who takes part in a comparison: a variant, a tuning's elite, a study's answer, or a rival."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from ...common.errors import InputError
from ...common.ownership import STORE_NAME
from ...solver import variants as named
from ..history.folder import read_folder
from ..records.study import AnswerRecord, StudyRecord
from ..records.tuning import Tuning
from ..space import Configuration
from .front_function import Algorithm, FrontFunction
from .given_fronts import FrontsFolder
from .target import SolverTarget
from .users_code import UsersCode

# A variant and its configuration, for each category of instance.
Entrant = Mapping[str, tuple[str, Configuration]]
AnyEntrant = Entrant | FrontsFolder | FrontFunction


def named_entrant(variant: str, values: Mapping[str, str] | None = None) -> Entrant:
    return {c: (variant, named.default(variant, c) | dict(values or {})) for c in named.CATEGORIES}


def entrants_of(
    variants: Iterable[str | Algorithm] | Mapping[str, str | Algorithm],
) -> dict[str, AnyEntrant]:
    """By their labels, which a dict's keys replace."""
    if isinstance(variants, Mapping):
        pairs = [(str(label), _labelled(given)[1]) for label, given in variants.items()]
    else:
        pairs = list(map(_labelled, variants))
    if len(dict(pairs)) < max(1, len(pairs)):
        raise InputError("--variants needs one variant or more, each with a name of its own")
    return dict(pairs)


def _labelled(given: str | Algorithm) -> tuple[str, AnyEntrant]:
    if callable(given):
        return getattr(given, "__name__", "function"), FrontFunction(code=UsersCode(given))
    if not isinstance(given, str | Path):
        raise InputError(f"a variant is a name, a folder or a function, not {given!r}")
    return parse_entrant(str(given))


def parse_entrant(text: str) -> tuple[str, Entrant | FrontsFolder]:
    """The label, and what `[LABEL=]VARIANT[:NAME=VALUE...]` or `[LABEL=]FOLDER[+FOLDER]` stands for."""
    head, *settings = text.split(":")
    label, _, variant = head.rpartition("=")
    is_folder = Path(text).is_dir() or (label and Path(text.rpartition("=")[2]).is_dir())
    if text in named.VARIANTS or (variant in named.VARIANTS and not is_folder):
        return label or text, named_entrant(variant, _values(text, variant, settings))
    label, _, places = ("", "", text) if Path(text).is_dir() else text.rpartition("=")
    if Path(places).is_dir() and not (Path(places) / STORE_NAME).exists():
        return label or Path(places).absolute().name, FrontsFolder(Path(places))
    entrant: dict[str, tuple[str, Configuration]] = {}
    for place in [places] if Path(places).is_dir() else places.split("+"):
        if not Path(place).is_dir():
            known = ", ".join(named.VARIANTS)
            raise InputError(
                f"{text!r} names neither a folder nor one of {known}; values go after colons, as in "
                "fbd2:p_local_search=0.75:granularity=25"
            )
        entrant |= _entrant_of(Path(place))
    return label or Path(place).absolute().name, entrant


def _values(text: str, variant: str, settings: list[str]) -> dict[str, str]:
    if not all("=" in setting for setting in settings):
        raise InputError(f"{text}: each colon must be followed by NAME=VALUE")
    pairs = (setting.split("=", 1) for setting in settings)
    values = {name.replace("-", "_"): value for name, value in pairs}
    named.resolve(variant, named.CATEGORIES[0], values)  # refuses a wrong name or value
    return values


def _entrant_of(place: Path) -> Entrant:
    with read_folder(place) as folder:
        study = None if Tuning.of(folder) else folder.read(StudyRecord)
    entrant: dict[str, tuple[str, Configuration]] = {}
    for path in [place / tunings.full for tunings in study.tunings] if study else [place]:
        tuned = Tuning.read(path)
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

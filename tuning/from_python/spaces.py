"""Whatever `space=` may be: a dict, a ConfigSpace, a `.pcs` file, or a parameter file of irace's."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ..irace.parameter_file import read_space
from ..space import Space
from . import config_space
from .configurations import Named
from .optuna_space import as_entry
from .pcs import read_pcs
from .space import space_of


def is_pcs(given: object) -> bool:
    return isinstance(given, str | PathLike) and Path(given).suffix.lower() == ".pcs"


def is_parameter_file(given: object) -> bool:
    return isinstance(given, str | PathLike) and not is_pcs(given)


def space_and_default(
    given: Any, default: Named | None, for_function: bool = True
) -> tuple[Space, Named | None]:
    """Without a `default` of the user's, that of the space, if it has one."""
    if is_parameter_file(given):
        space = read_space(Path(given), irace_4=True, for_function=for_function)
        if not space.free_count:
            raise InputError(f"{given}: every parameter is fixed, so there is nothing to tune")
        return space, default
    given = read_pcs(Path(given)) if is_pcs(given) else given
    if not isinstance(given, Mapping):
        example = '{"x": (0.0, 1.0)}'
        raise InputError(f"space= must be a dict such as {example} or a file, not {given!r}")
    is_foreign = config_space.is_config_space(given)
    if default is None and is_foreign:
        default = config_space.default_of(given)
    exact = [default] if isinstance(default, Mapping) else []
    if is_foreign:
        return config_space.space_from(given, exact), default
    return space_of({name: as_entry(entry) for name, entry in given.items()}, exact), default

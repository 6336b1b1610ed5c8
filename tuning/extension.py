"""Where `routing/` plugs in. Without that package the tuner works, with nothing built in."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

_PACKAGE = f"{__package__}.routing"


def offered(module: str, name: str, otherwise: Any = None) -> Any:
    """What a module of `routing/` has under this name. Only that module is loaded, and only now."""
    if find_spec(_PACKAGE) is None:
        return otherwise
    return getattr(import_module(f"{_PACKAGE}.{module}"), name)

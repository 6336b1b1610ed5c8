"""cloudpickle, for targets that no worker can import."""

import io
import marshal
import random
import sys
from collections.abc import Callable
from functools import lru_cache
from types import CodeType
from typing import Any

import cloudpickle
import numpy as np

_CACHED = type(lru_cache(len))
_GLOBAL_GENERATORS = (random.random.__self__, np.random.random.__self__)  # type: ignore[attr-defined]


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        # cloudpickle sends a function under `functools.cache` by its name alone, wherever it is from.
        if type(value) is _CACHED and not _is_importable(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, CodeType):  # cloudpickle drops its file's name, which tracebacks need
            return marshal.loads, (marshal.dumps(value),)
        if is_global_generator(value):  # `from random import gauss` would take a copy of it along
            return _global_generator, (_GLOBAL_GENERATORS.index(value),)
        return super().reducer_override(value)


def dumps(value: object) -> bytes:
    with io.BytesIO() as file:
        _Pickler(file).dump(value)
        return file.getvalue()


def is_global_generator(value: object) -> bool:
    return any(value is own for own in _GLOBAL_GENERATORS)


def _global_generator(place: int) -> object:
    return _GLOBAL_GENERATORS[place]


def _is_importable(function: Any) -> bool:
    found = sys.modules.get(function.__module__) if function.__module__ != "__main__" else None
    for name in getattr(function, "__qualname__", "").split("."):
        found = getattr(found, name, None)
    return found is function


def _cached(function: Callable[..., Any], settings: dict[str, Any]) -> Callable[..., Any]:
    return lru_cache(**settings)(function)

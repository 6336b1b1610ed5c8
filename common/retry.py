"""The one loop that tries again what has failed."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class TransientError(Exception):
    """A failure that may not recur. Once there were more than `retries`, `final` is raised for it."""

    def __init__(self, final: Exception, retries: int = 1) -> None:
        super().__init__(final, retries)
        self.final, self.retries = final, retries


def retried(attempt: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Call the function again while it raises a `TransientError` that allows it."""

    @wraps(attempt)
    def repeat(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        failures = 0
        while True:
            try:
                return attempt(*arguments, **keywords)
            except TransientError as fault:
                failures += 1
                if failures > fault.retries:
                    raise fault.final from None

    return repeat

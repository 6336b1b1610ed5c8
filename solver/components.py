"""The metrics, strategies and operators of the local search, by name: ours and the user's."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from ..common.errors import InputError

if TYPE_CHECKING:
    from .instance import Instance

METRIC, STRATEGY, OPERATOR = "metric", "strategy", "operator"
# Each strategy and operator has a file of its name, in kernels/strategies/ or kernels/operators/.
BUILT_IN = {
    METRIC: ("d1", "d2", "d3"),
    STRATEGY: ("best", "first-best"),
    OPERATOR: ("relocate", "swap", "two-opt-star"),
}
PAPER_OPERATORS = "relocate+swap+two-opt-star"
# A component's kind and name.
Key = tuple[str, str]
REGISTERED: dict[Key, Any] = {}


class Operator(NamedTuple):
    """`kernels/operators/` says what these do."""

    find: Callable[..., None]
    make: Callable[..., None]
    screen: Callable[..., int] | None

    @classmethod
    def of(cls, module: Any) -> "Operator":
        return cls(*(getattr(module, name, None) for name in cls._fields))  # type: ignore[arg-type]


def register(
    name: str,
    *,
    metric: Callable[["Instance"], Any] | None = None,
    strategy: Callable[..., int] | None = None,
    operator: Any = None,
) -> None:
    """Give the paper's variants a metric, a strategy or an operator of your own.

    From then on `name` is a value of the parameter `metric`, `strategy` or `operators` in this
    process and its workers. Stored runs count only while the code behind the name stays the same.
    docs/extending.md has an example.

    Args:
        name: Letters, digits, hyphens and underscores. An earlier one of yours is replaced.
        metric: `metric(instance)` gives a square matrix over the depot and the customers. The
            neighbours of a customer are the least entries of its row.
        strategy: A function such as those in `solver/kernels/strategies/`.
        operator: A module such as those in `solver/kernels/operators/`, with `find` and `make`.

    Raises:
        InputError: The name is ours or ill-formed, or not exactly one component is given.

    Example:
        >>> vrptune.register("quickest", metric=lambda instance: instance.travel_time)
    """
    given = {METRIC: metric, STRATEGY: strategy, OPERATOR: operator}
    if len(kinds := [kind for kind in given if given[kind] is not None]) != 1:
        raise InputError("give exactly one of metric=, strategy= and operator=")
    kind, component = kinds[0], given[kinds[0]]
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name)):
        raise InputError(f"a name is a letter and then letters, digits, - and _, not {name!r}")
    if name in BUILT_IN[kind]:
        raise InputError(f"the {kind} {name} is built in; choose another name")
    if kind == OPERATOR:
        component = Operator.of(component)
        if not (callable(component.find) and callable(component.make)):
            raise InputError(f"the operator {name} must have the functions find and make")
    elif not callable(component):
        raise InputError(f"the {kind} {name} must be a function, not {type(component).__name__}")
    REGISTERED[kind, name] = component


def spelled(kind: str, given: object) -> str:
    """A parameter's value, checked. Operators come in one order, since theirs is drawn anyway."""
    known = [*BUILT_IN[kind], *sorted(name for of, name in REGISTERED if of == kind)]
    chosen = names(kind, given)
    if unknown := [name for name in chosen if name not in known]:
        raise InputError(
            f"{kind} must be one of {', '.join(known)}, not {unknown[0]!r}; "
            + "join several with +, and " * (kind == OPERATOR)
            + "add your own in Python, with vrptune.register"
        )
    return "+".join(name for name in known if name in chosen)


def registered(key: Key) -> Any:
    spelled(*key)  # refuses an unknown one
    return REGISTERED[key]


def names(kind: str, given: object) -> list[str]:
    return str(given).split("+") if kind == OPERATOR else [str(given)]

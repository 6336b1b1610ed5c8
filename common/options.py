"""Options declared once, as the fields of a keyword-only dataclass, for Python and the command line."""

import inspect
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import Field, dataclass, field, fields
from functools import wraps
from typing import Annotated, Any, NamedTuple, TypeVar, get_args, get_origin

Result = TypeVar("Result")
# The name and the arguments of the public function that is running, for the report to repeat.
CALL: ContextVar[tuple[str, dict[str, Any]]] = ContextVar("call")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The base of a group of options. Each field is made by `option`."""


@dataclass(frozen=True)
class Flag:
    """How the command line takes an option whose field does not say enough."""

    help: str
    metavar: str | None = None
    name: str | None = None
    # The type that the command line reads, and what makes the field's value of that.
    read_as: Any = None
    parse: Callable[[Any], Any] | None = None
    # A first study of the user's own program may need it, so the short help has it.
    essential: bool = False


def option(default: Any, help: str, metavar: str | None = None, **flag: Any) -> Any:
    return field(default=default, metadata={"flag": Flag(help, metavar, **flag)})


class Without:
    """In `Annotated[Group, Without("a")]`: the fields that a command does not take."""

    def __init__(self, *names: str) -> None:
        self.names = names


class Group(NamedTuple):
    """An `Options` argument of a function, and the fields that the function takes of it."""

    kind: type[Options]
    taken: list[Field[Any]]


def with_options(function: Callable[..., Result]) -> Callable[..., Result]:
    """Let callers give the fields of each `Options` argument as plain keywords, and document them.

    Editors and type checkers learn these keywords from `vrptune/__init__.pyi`, which `make docs` writes.
    """
    flat = spread(function, lambda declared: declared.type)
    lines = [f"    {f.name}: {f.metadata['flag'].help}" for f in options_of(function)]
    described, mark, rest = inspect.cleandoc(function.__doc__ or "").partition("\n\nReturns:")
    flat.__doc__ = "\n".join([described, *lines]) + mark + rest
    return flat


def spread(
    function: Callable[..., Result],
    annotate: Callable[[Field[Any]], Any],
    convert: Callable[[Field[Any], Any], Any] = lambda _, value: value,
) -> Callable[..., Result]:
    groups = dict(groups_of(function))

    @wraps(function)
    def flat(*arguments: Any, **given: Any) -> Result:
        named = dict(zip(signature.parameters, arguments, strict=False)) | given
        for name, (kind, taken) in groups.items():
            if name in given:
                raise TypeError(f"{function.__name__}() got an unexpected argument {name!r}")
            own = {f.name: convert(f, given.pop(f.name)) for f in taken if f.name in given}
            given[name] = kind(**own)
        outer = CALL.set((function.__name__, named))
        try:
            return function(*arguments, **given)
        finally:
            CALL.reset(outer)

    signature = inspect.signature(function)
    parameters = [p for p in signature.parameters.values() if p.name not in groups]
    rest = [parameters.pop()] if parameters[-1].kind is inspect.Parameter.VAR_KEYWORD else []
    parameters += [
        inspect.Parameter(
            f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=annotate(f)
        )
        for f in options_of(function)
    ]
    flat.__signature__ = signature.replace(parameters=parameters + rest)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flat


def options_of(function: Callable[..., Any]) -> list[Field[Any]]:
    return [declared for _, group in groups_of(function) for declared in group.taken]


def keywords(*groups: Options) -> dict[str, Any]:
    """The options that differ from their defaults, as a function `with_options` takes them."""
    pairs = ((f, getattr(group, f.name)) for group in groups for f in fields(group))
    return {declared.name: value for declared, value in pairs if value != declared.default}


def declared_field(group: type[Options], name: str) -> Field[Any]:
    return next(declared for declared in fields(group) if declared.name == name)


def flag_spelling(declared: Field[Any]) -> str:
    return declared.metadata["flag"].name or "--" + declared.name.replace("_", "-")


def flag_name(group: type[Options], name: str) -> str:
    return flag_spelling(declared_field(group, name))


def listed(text: str | None) -> list[str]:
    """The items of a flag such as `--keep a,b`."""
    return [item.strip() for item in (text or "").split(",") if item.strip()]


def groups_of(function: Callable[..., Any]) -> Iterator[tuple[str, Group]]:
    for name, parameter in inspect.signature(function).parameters.items():
        hint = parameter.annotation
        kind, *notes = get_args(hint) if get_origin(hint) is Annotated else (hint,)
        if isinstance(kind, type) and issubclass(kind, Options):
            left_out = [name for note in notes for name in note.names]
            yield name, Group(kind, [f for f in fields(kind) if f.name not in left_out])

"""Makes a command's flags from its groups of options."""

from collections.abc import Callable
from dataclasses import Field, fields
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option
from typer.core import TyperCommand

from ...common.options import Flag, Options, spread

Out = Annotated[Path, Option("-o", "--out", metavar="DIR", help="Output folder.")]
TuningFolder = Annotated[
    Path, Argument(metavar="DIR", help="A folder that `tune` or `study` wrote.")
]
SCENARIO_HELP = "A name from `vrptune scenarios`, or an irace scenario.txt."


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    flat = spread(command, _annotation, _value)
    signature = flat.__signature__  # type: ignore[attr-defined]
    # Typer reads an empty tuple as a value, and would print it in the help.
    unset = [
        p.replace(default=None) if p.default == () else p for p in signature.parameters.values()
    ]
    flat.__signature__ = signature.replace(parameters=unset)  # type: ignore[attr-defined]
    return flat


def flag_of(group: type[Options], name: str) -> Any:
    """One option's flag, for a command that does not take its whole group."""
    declared: Flag = next(f for f in fields(group) if f.name == name).metadata["flag"]
    return _flag(name, declared)


def _flag(name: str, declared: Flag) -> Any:
    spelled = declared.name or "--" + name.replace("_", "-")
    return Option(spelled, metavar=declared.metavar, help=declared.help)


def _annotation(declared: Field[Any]) -> Any:
    flag: Flag = declared.metadata["flag"]
    kind = declared.type if flag.read_as is None else flag.read_as | None
    return Annotated[kind, _flag(declared.name, flag)]


def _value(declared: Field[Any], given: Any) -> Any:
    if given is None or given == []:
        return declared.default
    parse = declared.metadata["flag"].parse
    return parse(given) if parse else given


def in_groups(groups: dict[str, str], rest: str) -> type[TyperCommand]:
    """A command whose help has each group of flags under its heading, and the others under `rest`."""

    class Grouped(TyperCommand):
        def format_options(self, ctx: Any, formatter: Any) -> None:
            left = {max(own.opts, key=len): own for own in self.get_params(ctx)}
            for heading, names in groups.items():
                write(ctx, formatter, heading, [left.pop(n) for n in names.split() if n in left])
            write(ctx, formatter, rest, list(left.values()))

    def write(ctx: Any, formatter: Any, heading: str, flags: list[Any]) -> None:
        if rows := list(filter(None, (own.get_help_record(ctx) for own in flags))):
            with formatter.section(heading):
                formatter.write_dl(rows)

    return Grouped

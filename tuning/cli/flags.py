"""Makes a command's flags from its groups of options."""

import inspect
from collections.abc import Callable
from dataclasses import Field
from pathlib import Path
from typing import Annotated, Any, cast

from typer import Argument, Option
from typer.core import TyperCommand, TyperOption

from ...common.options import Flag, Options, declared_field, flag_spelling, options_of, spread

Out = Annotated[Path, Option("-o", "--out", metavar="DIR", help="Output folder.")]
TuningFolder = Annotated[
    Path, Argument(metavar="DIR", help="A folder that `tune` or `study` wrote.")
]
SpaceFile = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="With --command, in place of a scenario: a parameter file of irace's, or a .pcs file.",
    ),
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
    return _flag(declared_field(group, name))


def _flag(declared: Field[Any]) -> Any:
    flag: Flag = declared.metadata["flag"]
    return Option(flag_spelling(declared), metavar=flag.metavar, help=flag.help)


def _annotation(declared: Field[Any]) -> Any:
    flag: Flag = declared.metadata["flag"]
    kind = declared.type if flag.read_as is None else flag.read_as | None
    return Annotated[kind, _flag(declared)]


def _value(declared: Field[Any], given: Any) -> Any:
    if given is None or given == []:
        return declared.default
    parse = declared.metadata["flag"].parse
    return parse(given) if parse else given


def in_panels(panels: dict[str, str], rest: str) -> type[TyperCommand]:
    """A command whose `--help` has its essential options alone.

    `--help-all` has each group of flags in its panel, and the others in `rest`.
    """
    homes = {flag: heading for heading, flags in panels.items() for flag in flags.split()}

    class InPanels(TyperCommand):
        def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
            flags = {max(p.opts, key=len): p for p in self.params if isinstance(p, TyperOption)}
            if "--help-all" not in args:
                declared = options_of(inspect.unwrap(cast(Any, self.callback)))
                rare = [own for own in declared if not own.metadata["flag"].essential]
                for own in rare:
                    flags[flag_spelling(own)].hidden = True
                self.epilog = f"--help-all shows {len(rare)} more, also those for routing."
                return super().parse_args(ctx, args)
            # Not for the whole program, which would wrap and box its errors. "rich" drops "[text]".
            self.rich_markup_mode = "markdown"
            for name, flag in flags.items():
                flag.rich_help_panel = homes.get(name, rest)
            # Panels appear in the order of their first flags.
            first = [flags[name] for name in homes if name in flags]
            self.params = [*first, *(p for p in self.params if p not in first)]
            return super().parse_args(ctx, ["--help"])

    return InPanels

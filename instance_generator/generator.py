"""`generate`: sets of instances, as files."""

import math
import re
from dataclasses import replace
from itertools import cycle
from pathlib import Path

from ..common.errors import InputError
from ..common.files import AnyPath, write_text
from ..common.options import with_options
from ..solver.formats.reader import instance_files, read_with
from ..solver.formats.solomon import format_solomon
from ..solver.formats.vrplib import format_vrplib
from ..solver.instance import MAX_CUSTOMERS
from ..solver.read_options import ReadOptions
from . import classes, fixed, uchoa
from .like import Example
from .recipe import Made, Recipe

FIXED, SCALED = "fixed", "scaled"
_MAKERS = {FIXED: fixed.make, SCALED: classes.make}
_FORMATS = {"solomon": (".txt", format_solomon), "vrplib": (".vrp", format_vrplib)}
# The first of a file's notes. What a seed gives never changes: other instances need another layout.
_SIGNATURES = {
    FIXED: "Generator: vrptune, revision 1",
    SCALED: "Generator: vrptune, layout scaled",
}
_USUAL_CUSTOMERS = 100
_CUSTOMERS_PER_VEHICLE = 4  # the benchmarks' fleets


@with_options
def generate(
    out: AnyPath,
    *,
    category: str | None = None,
    count: int = 20,
    customers: int | None = None,
    seed: int = 0,
    layout: str | None = None,
    format: str = "solomon",
    like: AnyPath | None = None,
    solomon_class: int | None = None,
    depot: str | None = None,
    positions: str | None = None,
    clusters: int | None = None,
    demands: str | None = None,
    route_length: float | None = None,
    reading: ReadOptions,
) -> list[Path]:
    """Write instances that resemble the benchmark sets or your own.

    A file's bytes depend on its name and the options, never on `count`. The options from `capacity`
    on say how to read `like`.

    Args:
        out: The folder.
        category: R (random), C (clustered) or RC (half of each).
        count: How many.
        customers: In each; by default 100, or as many as in `like`.
        seed: Of the random numbers.
        layout: `scaled`, the default, follows the benchmarks at every size. `fixed` keeps the
            proportions of 100 customers.
        format: Of the files: solomon (`.txt`) or vrplib (`.vrp`).
        like: In place of a category, a file or folder of instances, which are imitated in turn.
        solomon_class: 1 or 2; by default in turn.
        depot: central, corner or random; by default central, or as in `like`.
        positions: random, spaced, clustered or mixed; by default the category's.
        clusters: How many; by default the layout's.
        demands: unit, 1-10, 5-10, 1-100, 50-100, quadrant or few-large.
        route_length: Capacity over mean demand; by default the class's.

    Returns:
        The paths of the files.

    Raises:
        InputError: An option is wrong, or a file exists with other content. It is left alone.

    Example:
        >>> [path.name for path in vrptune.generate("made", category="R", count=2)]
        ['R1_001.txt', 'R2_001.txt']
    """
    _require_choice("--layout", layout, (*_MAKERS, None))
    _require_choice("--format", format, tuple(_FORMATS))
    _require_choice("--category", category, ("R", "C", "RC", None))
    _require_choice("--class", solomon_class, (1, 2, None))
    _require_choice("--depot", depot, (*uchoa.DEPOTS, None))
    _require_choice("--positions", positions, (*uchoa.POSITIONS, None))
    _require_choice("--demands", demands, (*uchoa.DEMANDS, None))
    _require_range("--count", count, 100_000)
    _require_range("--customers", customers, MAX_CUSTOMERS)
    _require_range("--clusters", clusters, MAX_CUSTOMERS)
    _require_range("--route-length", route_length, MAX_CUSTOMERS)
    recipe = Recipe(
        customers or _USUAL_CUSTOMERS, seed, depot, positions, clusters, demands, route_length
    )
    if like is not None:
        if category or solomon_class or layout == FIXED:
            raise InputError("--like takes the place of --category, --class and --layout")
        examples = _examples(Path(like), Path(out), count, ReadOptions.of(vars(reading)))
        made = (
            example.make(index, replace(recipe, customers=customers or example.customers))
            for index, example in zip(range(count), cycle(examples))
        )
        return [_write(Path(out), one, SCALED, seed, format) for one in made]
    if category is None:
        raise InputError("give --category R, C or RC, or --like with instances of your own")
    if flags := reading.flags():
        raise InputError(f"{flags[0]} says how to read --like, which is not given")
    layout, levels = layout or SCALED, (solomon_class,) if solomon_class else (1, 2)
    turns = (divmod(index, len(levels)) for index in range(count))
    made = (_MAKERS[layout](f"{category}{levels[turn]}", number, recipe) for number, turn in turns)
    return [_write(Path(out), one, layout, seed, format) for one in made]


def _require_choice(option: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        listed = ", ".join(str(choice) for choice in choices if choice)
        raise InputError(f"{option} must be one of {listed}, not {value!r}")


def _require_range(option: str, value: float | None, most: int) -> None:
    if value is not None and not 1 <= value <= most:
        raise InputError(f"{option} must be from 1 to {most:,}, not {value}")


def _examples(like: Path, out: Path, count: int, reading: ReadOptions) -> list[Example]:
    if out.resolve().is_relative_to(like.resolve()):
        raise InputError(f"{out} lies in {like}, whose files are imitated; choose another folder")
    return [Example(read_with(file, reading)) for file in instance_files([like], reading)[:count]]


def _write(out: Path, made: Made, layout: str, seed: int, form: str) -> Path:
    instance = made.instance
    vehicles = max(made.routes, math.ceil(instance.customers / _CUSTOMERS_PER_VEHICLE))
    notes = [f"{key}: {value}" for key, value in {"Seed": seed, **made.notes}.items()]
    suffix, spell = _FORMATS[form]
    text = spell(replace(instance, vehicles=vehicles), " / ".join([_SIGNATURES[layout], *notes]))
    path = out / f"{instance.name}{suffix}"
    if not path.exists():
        write_text(path, text, named=True)
    elif _without_notes(path.read_bytes()) != _without_notes(text.encode()):
        raise InputError(
            f"{path} exists and was made another way; give the --layout and the options that made "
            "it, or choose another folder"
        )
    return path


def _without_notes(content: bytes) -> bytes:
    """A file of the same instance is kept, however its notes are laid out."""
    return re.sub(rb"(?s)\A.*?\n(?=VEHICLE)", b"", content)

"""Reads a table of configurations: irace's form, ours, or one that R, pandas or a spreadsheet saved."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

from ...common.checks import MOST_CONFIGURATIONS, require_at_most
from ...common.files import unguard
from ...common.source import SPREADSHEET_ERROR, Source, is_number, may_mark_thousands
from ..space import Configuration, Parameter, Space
from .configuration_json import read_json
from .named_values import category_like
from .parameter_file import QUOTED, without_comment

# As R's read.table has them: a backslash stays, except before the closing quote.
_WORD = re.compile(r""""((?:\\.|[^"])*)"|'((?:\\.|[^'])*)'|(\S+)""")
_INACTIVE = ("NA", "<NA>", "")
# Those that stand beside the parameters in our own tables of configurations, and in irace's.
_OTHER_COLUMNS = """
    rank tuning validated target_changed elite changes gain gain_low gain_high runs ID PARENT
""".split()  # noqa: SIM905


def read_configurations(path: Path, space: Space, only_best: bool = False) -> list[Configuration]:
    """With `only_best`, a table that we have ranked gives its first row."""
    source = Source(path)
    if path.suffix.lower() == ".json":
        configurations = read_json(source, space)
    else:
        configurations = _read_table(source, space, only_best)
    if not configurations:
        source.notice("there is no configuration")
    return configurations


def _read_table(source: Source, space: Space, only_best: bool) -> list[Configuration]:
    lines, configurations = _lines(source, space), list[Configuration]()
    if not (heading := next(lines, "")):
        return []
    separator = _separator(source, heading, space)
    names, parameters = _names(source, heading, separator, space), space.by_name
    for number, text in enumerate(lines, 1):
        cells = _cells(source, text, heading, separator, names, parameters.get(names[0]), number)
        values = {
            name: _value(source, parameters[name], cell)
            for name, cell in zip(names, cells, strict=True)
            if name in parameters and (cell not in _INACTIVE or cell in parameters[name].domain)
        }
        configurations.append(space.ordered(values))
        require_at_most(f"{source.path}: the configurations", number, MOST_CONFIGURATIONS)
    source.settle_marks()
    is_ranked = any(name.lstrip(".") == "rank" and name not in parameters for name in names)
    if only_best and is_ranked and configurations[1:]:
        source.notice(f"the first of its {len(configurations)} elites is taken")
        return configurations[:1]
    return configurations


def _lines(source: Source, space: Space) -> Iterator[str]:
    """CSV does not quote a `#`, so where the space has one it starts no comment there."""
    texts = (text for p in space.parameters for text in (p.name, *p.domain))
    has_comments = not (_is_csv(source) and any("#" in text for text in texts))
    for line in source.raw_lines():
        text = line.strip("\ufeff\x1a\r\n")
        if has_comments and (error := SPREADSHEET_ERROR.search(re.sub(QUOTED, "", text))):
            raise source.error(f"{error[0]} is no value, and irace would take it for a comment")
        if (text := without_comment(text) if has_comments else text).strip(",; \t"):
            yield text


def _is_csv(source: Source) -> bool:
    return source.path.suffix.lower() == ".csv"


def _names(source: Source, heading: str, separator: str, space: Space) -> list[str]:
    parted = _split(heading, separator) if separator in ",;" else _words(source, heading)
    aliased = {parameter.alias: parameter.name for parameter in space.parameters}
    source.require_distinct(names := [aliased.get(n, n) for n in parted if n], "column")
    if unknown := [name for name in names if not _is_known(name, space)]:
        raise source.error(f"{unknown[0]} is not a parameter")
    if space.by_name.keys().isdisjoint(names):
        raise source.error("no column is a parameter")
    return names


def _is_known(name: str, space: Space) -> bool:
    return name in space.by_name or name.strip(".") in _OTHER_COLUMNS


def _cells(
    source: Source,
    text: str,
    heading: str,
    separator: str,
    names: list[str],
    first: Parameter | None,
    number: int,
) -> list[str]:
    """A cell for each of `names`, from the `number`-th row. `first` is the first name's parameter."""
    columns, cells = _split(heading, separator), _split(text, separator)
    if separator == ";":
        source.note_semicolons()
    # Tabs may only line the columns up, and then the cells do not stand under the names.
    if separator != " " and len(cells) == len(columns):
        pairs = list(zip(columns, cells, strict=True))
        if not any(cell for name, cell in pairs[1:] if not name):
            named = [cell for name, cell in pairs if name]
            if len(named) == len(names) and all(map(bool, columns[1 : len(names)])):
                return named
    words = cells if separator in ",;" else _words(source, text)
    if len(words) == len(names) + 1 and _names_a_row(text, words[0], heading, first, number):
        return words[1:]
    if len(words) != len(names):
        raise source.error(f"expected {len(names)} values and found {len(words)}")
    if separator in ",;" and len(columns) != len(words):
        raise source.error(f"the header has {len(columns)} columns and this row {len(words)}")
    if not columns[0] and len(cells) == len(columns) and cells[0]:
        raise source.error("this may be a row's number and an empty value; write NA for none")
    return words


def _names_a_row(text: str, word: str, heading: str, first: Parameter | None, number: int) -> bool:
    """R and pandas put a name before a row's values. A value with one too many after it is none."""
    if first is None or first.numeric:
        may_be_value = is_number(word) and not text.lstrip().startswith('"')
    else:
        may_be_value = word in first.domain
    return not may_be_value or word == str(number) or heading[0].isspace()


def _separator(source: Source, heading: str, space: Space) -> str:
    if _is_csv(source) and all(_is_known(name, space) for name in _split(heading, ",")):
        return ","  # also of a single column, or of names with a space or a semicolon
    return next((mark for mark in ";,\t" if mark in heading), " ")


def _split(text: str, separator: str) -> list[str]:
    cells = next(csv.reader([text], delimiter=separator, skipinitialspace=separator != " "))
    return [unguard(cell.strip()) for cell in cells]


def _words(source: Source, text: str) -> list[str]:
    words = []
    for double, single, bare in _WORD.findall(text):
        if bare.startswith(("'", '"')):
            raise source.error("a quote is not closed")
        words.append(bare or double.replace('\\"', '"') or single.replace("\\'", "'"))
    return words


def _value(source: Source, parameter: Parameter, word: str) -> str:
    name = parameter.name
    if not parameter.numeric:
        if (value := category_like(parameter, word)) in parameter.domain:
            return value
        raise source.error(f"{name} must be one of {parameter.domain}, not {word!r}")
    number = source.number(word, name)
    if parameter.kind == "i" and (
        may_mark_thousands(word.replace(".", ",")) or not number.is_integer()
    ):
        raise source.error(f"{name} must be a whole number with no thousands mark, not {word!r}")
    return str(number)

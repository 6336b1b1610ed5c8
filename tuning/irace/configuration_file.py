"""Reads a table of configurations: irace's own form, or one that R, pandas or a spreadsheet saved."""

import csv
import re
from pathlib import Path

from ...common.files import unguard
from ...common.source import SPREADSHEET_ERROR, Source, is_number, may_mark_thousands
from ..space import Configuration, Parameter, Space
from .named_values import category_like
from .parameter_file import QUOTED, without_comment

# As R's read.table has them: a backslash stays, except before the closing quote.
_WORD = re.compile(r""""((?:\\.|[^"])*)"|'((?:\\.|[^'])*)'|(\S+)""")
_INACTIVE = ("NA", "<NA>", "")


def read_configurations(path: Path, space: Space) -> list[Configuration]:
    source, heading, configurations = Source(path), "", list[Configuration]()
    for line in source.raw_lines():
        if error := SPREADSHEET_ERROR.search(re.sub(QUOTED, "", line)):
            raise source.error(f"{error[0]} is no value, and irace would take it for a comment")
        if not (text := without_comment(line.strip("\ufeff\x1a\r\n"))).strip(",; \t"):
            continue
        if not heading:
            heading, names = text, _names(source, text, space)
            continue
        cells = _cells(source, text, heading, names, space, len(configurations) + 1)
        values = {
            name: _value(source, space[name], cell)
            for name, cell in zip(names, cells, strict=True)
            if cell not in _INACTIVE or cell in space[name].domain
        }
        configurations.append(space.ordered(values))
    if not configurations:
        source.notice("there is no configuration")
    source.settle_marks()
    return configurations


def _names(source: Source, heading: str, space: Space) -> list[str]:
    separator = _separator(heading)
    parted = _split(heading, separator) if separator in ",;" else _words(source, heading)
    aliased = {parameter.alias: parameter.name for parameter in space.parameters}
    source.require_distinct(names := [aliased.get(n, n) for n in parted if n], "column")
    if unknown := [name for name in names if name not in space.names]:
        raise source.error(f"{unknown[0]} is not a parameter")
    return names


def _cells(
    source: Source, text: str, heading: str, names: list[str], space: Space, number: int
) -> list[str]:
    """A cell for each of `names`, from the `number`-th row."""
    separator = _separator(heading)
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
    if len(words) == len(names) + 1 and _names_a_row(
        text, words[0], heading, space[names[0]], number
    ):
        return words[1:]
    if len(words) != len(names):
        raise source.error(f"expected {len(names)} values and found {len(words)}")
    if separator in ",;" and len(columns) != len(words):
        raise source.error(f"the header has {len(columns)} columns and this row {len(words)}")
    if not columns[0] and len(cells) == len(columns) and cells[0]:
        raise source.error("this may be a row's number and an empty value; write NA for none")
    return words


def _names_a_row(text: str, word: str, heading: str, first: Parameter, number: int) -> bool:
    """R and pandas put a name before a row's values. A value with one too many after it is none."""
    if first.numeric:
        may_be_value = is_number(word) and not text.lstrip().startswith('"')
    else:
        may_be_value = word in first.domain
    return not may_be_value or word == str(number) or heading[0].isspace()


def _separator(heading: str) -> str:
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

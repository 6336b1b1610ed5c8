"""Reads the file of `--classes`."""

from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.source import Source
from ...common.table import TITLE_LINES, guess_separator, plain_name, split_rows

_OF_INSTANCES = ("instance", "instances", "instancename", "file", "filename", "name", "problem")
_OF_CLASSES = ("class", "classes", "group", "family", "category", "type", "kind")


def read_classes(path: AnyPath) -> dict[str, str]:
    """Each instance's class. With no header, these are the only two columns."""
    source, classes = Source(path), dict[str, str]()
    separator, _ = guess_separator(source, _fit)
    rows = [(cells, source.line) for cells in split_rows(source, separator)]
    header = next((k for k, row in enumerate(rows[:TITLE_LINES]) if _places(row[0])), -1)
    places = _places(rows[header][0]) if header >= 0 else (0, 1)
    width = len(rows[header][0]) if header >= 0 else 2
    for cells, line in rows[header + 1 :]:
        if len(cells) <= max(places) or not all(cells[k] for k in places) or any(cells[width:]):
            raise source.error("expected an instance and its class, as in c101,clustered", line)
        instance, name = (cells[place] for place in places)
        if classes.setdefault(instance, name) != name:
            raise source.error(f"{instance} is in the class {classes[instance]} already", line)
    if not classes:
        raise InputError(f"{path} names no instance and its class")
    source.require_readable([*classes, *classes.values()])
    return classes


def _fit(rows: list[list[str]], _: str) -> tuple[bool, bool]:
    return any(map(_places, rows)), any(len(row) > 1 for row in rows[:1])


def _places(cells: list[str]) -> tuple[int, ...]:
    """Of the instance and of its class, if this row is a header."""
    names = list(map(plain_name, cells))
    instance, kind = (
        next((names.index(name) for name in known if name in names), -1)
        for known in (_OF_INSTANCES, _OF_CLASSES)
    )
    if instance >= 0 and kind >= 0:
        return instance, kind
    # The classes may go by any heading, where they are the only other column.
    others = [place for place, name in enumerate(names) if name and place != instance]
    is_plain = (
        instance >= 0 and names[instance].startswith("instance") and names[instance].isalpha()
    )
    return (instance, *others) if is_plain and len(others) == 1 else ()

"""What goes to the R code, and comes back from it, in our types."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ...common.source import Source, may_mark_thousands
from ..space import QUOTED, Configuration, Parameter, Space
from .aliases import as_irace_knows, from_r_value
from .parameter_file import DEFAULT_DIGITS, format_parameters
from .scenario_options import is_option

# Words alone. One that is spelled as irace's options are, such as maxExperiments, is no title.
_TITLE = re.compile(r"""\A\s*(?![a-z]+[A-Z])([^\s=(#<>{"][^=(#<>{"\n]*)$""", re.MULTILINE)
_DECIMAL_COMMA = re.compile(r"(?m)^([ \t]*[\w.]+\s*(?:=|<-)\s*)(\d+,\d+)(?=[ \t]*(#.*)?$)")
# How R's saved data starts: gzip, bzip2, xz, or none of them.
_LOG_STARTS = (b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"RDX", b"RDA")


@dataclass(frozen=True)
class Borrowed:
    """The value that an option has in another scenario file, or in a log."""

    source: str


def r_source(path: Path | str) -> dict[str, str]:
    """A scenario file or a log, as the R code takes it."""
    try:
        with Path(path).open("rb") as file:
            is_log = file.read(8).startswith(_LOG_STARTS)
    except OSError as fault:
        raise InputError(f"{path}: cannot be read: {fault.strerror}") from None
    if is_log:
        return {"path": str(path)}
    source = Source(path)
    text, title = source.text(), ""
    source.require_readable(re.findall(QUOTED, re.sub(rf"({QUOTED})|#.*", r"\1", text)))
    if (first := _TITLE.match(text)) and not is_option(first[1].split()[0].strip(":;,")):
        text, title = text[: first.start(1)] + text[first.end() :], first[1]

    def with_point(setting: re.Match[str]) -> str:
        if may_mark_thousands(setting[2]):
            message = f"{setting[2]!r} is ambiguous: write it with a point, or with no mark"
            raise source.error(message, 1 + text.count("\n", 0, setting.start()))
        return setting[1] + setting[2].replace(",", ".")

    return {"path": str(path), "text": _DECIMAL_COMMA.sub(with_point, text), "title": title}


def r_space(space: Space) -> dict[str, Any]:
    return {
        "text": format_parameters(as_irace_knows(space)),
        "digits": str(space.digits),
        "forbidden": list(space.forbidden),
        "numeric": [parameter.r_name for parameter in space.parameters if parameter.number_kind],
    }


def space_from(described: dict[str, Any]) -> Space:
    """irace 4 gives digits to reals alone."""
    entries = described["parameters"]
    known = [int(e["digits"][0]) for e in entries if e["kind"] == ["r"] and e["digits"][0] > 0]
    digits = max(known, default=DEFAULT_DIGITS)
    parameters = []
    for entry in entries:
        fields: dict[str, Any] = {name: value[0] for name, value in entry.items()}
        fields.update(domain=tuple(entry["domain"]), digits=digits)
        parameters.append(Parameter(**fields))
    return Space(tuple(parameters), tuple(described["forbidden"]))


def configuration_from(space: Space, values: Any) -> Configuration:
    given = dict(values)
    return space.ordered(
        {p.name: from_r_value(p, given[p.r_name][0]) for p in space.parameters if p.r_name in given}
    )

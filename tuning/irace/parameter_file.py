"""irace's parameter files, in the dialects of 3.5 and 4.x.

irace keeps all single quotes, as in `c ('a b', 'c')`. We keep those that a command line or a condition
needs, so `'a b'` stays one argument. A first line of plain words is a title, and a dependent bound such
as `min(x, 5)` needs no quotes.
"""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path

from ...common.checks import MOST_PARAMETERS, require_at_most
from ...common.errors import InputError
from ...common.source import Source, is_number, may_mark_thousands, plain_digits
from ..space import MAX_DIGITS, Configuration, Parameter, Space
from .aliases import aliases_of, for_irace, r_value

DEFAULT_DIGITS = 4  # as in irace
# A single quote inside a word, as in Prim's, opens no quotation.
QUOTED = r"\"[^\"]*\"|(?<!\w)'[^']*'"
# Brackets within brackets, as in `(1, min(x, max(y, 5)))`, to a depth that no bound has.
_GROUP = reduce(
    lambda inner, _: rf"""\((?:{QUOTED}|[^()"']|(?<=\w)'|{inner})*+\)""", range(6), "(?!)"
)
_LINE = re.compile(
    rf"""(?P<name>[^\s"'()|\x00-\x1f]+) \s+ (?P<switch>{QUOTED}) \s*
    (?P<kind>[coirCOIR]) (?P<log>\s*,\s*(?i:log))? \s*
    (?P<domain>{_GROUP}) \s* (?:\|\s*(?P<condition>.+))?""",
    re.VERBOSE,
)
_SIGNS_OF_A_PARAMETER = re.compile(r"""[("\[{|=]|'.*'|\s--?\w|\s[coir](,log)?\s""")
_IRACES_NAME = re.compile(r"(?!\d)[\w.]+")
_SECTION = re.compile(r"\[\s*(forbidden|global)\s*\]", re.IGNORECASE)
_NAMED = re.compile(r'# is named ("(?:[ !#-\[\]-~]|\\["\\bfnrt]|\\u[0-9a-f]{4})*")')
_WAS = re.compile(r"# was of the type ([ir])$")
_GROUPED_BY_POINTS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")
# R cannot read a bound with a typeset sign, or with two numbers side by side.
_TYPESET = re.compile(r"[^\w\x00-\x7f]|\d\s+\d|\d\.\d+\.")
_ONE_WORD = re.compile(r"""[^\s"\\]+""")


def read_space(
    path: Path, digits: int = DEFAULT_DIGITS, *, irace_4: bool = False, for_function: bool = False
) -> Space:
    """`for_function` says that the values go to a Python function, and to no command line."""
    source, section = Source(path), ""
    parameters: dict[str, Parameter] = {}
    forbidden, whole = [], source.text()
    lines = ((line, text) for line in source.lines() if (text := without_comment(line).strip()))
    for position, (line, text) in enumerate(lines):
        if heading := _SECTION.fullmatch(text):
            section = heading[1].lower()
        elif section == "forbidden":
            forbidden.append(text)
        elif section == "global":
            if not (setting := re.fullmatch(r"(?i)digits\s*=\s*(\d{1,2})", text)):
                raise source.error("the section [global] takes only: digits = N")
            digits = int(setting[1])
        elif position or _SIGNS_OF_A_PARAMETER.search(text):
            parameter = _parameter(source, text, whole, for_function)
            parameter = _as_noted(parameter, line)
            if parameters.setdefault(parameter.name, parameter) is not parameter:
                raise source.error(f"the parameter {parameter.name} is repeated")
            require_at_most(f"{path}: the parameters", len(parameters), MOST_PARAMETERS)
        else:
            source.notice(f"line {source.line} is taken for a title: {text[:60]!r}")
    if not parameters:
        raise source.error("there is no parameter", 0)
    source.require_readable(
        text for p in parameters.values() for text in (p.name, p.switch, *p.domain)
    )
    for parameter in parameters.values():
        digits = _digits_for(source, parameter, digits, irace_4)
    return _with_aliases([replace(p, digits=digits) for p in parameters.values()], forbidden)


def _with_aliases(parameters: list[Parameter], forbidden: list[str]) -> Space:
    """As in R, a rule has a name such as restart-factor between backticks."""
    aliases = aliases_of((parameter.r_name for parameter in parameters), _IRACES_NAME)

    def plain(rule: str) -> str:
        return re.sub(rf"{QUOTED}|`([^`]+)`", lambda own: aliases.get(own[1]) or own[0], rule)

    renamed = (
        replace(
            p,
            alias=p.alias or aliases[p.name],
            condition=plain(p.condition),
            domain=tuple(map(plain, p.domain)) if p.numeric else p.domain,
        )
        for p in parameters
    )
    return Space(tuple(renamed), tuple(map(plain, forbidden)))


def without_comment(text: str) -> str:
    return re.sub(rf"({QUOTED})|#.*", lambda match: match[1] or "", text)


def _as_noted(parameter: Parameter, line: str) -> Parameter:
    """Our own files say in comments what irace cannot."""
    if (note := _WAS.search(line)) and (parameter.fixed or parameter.numeric):
        parameter = (
            replace(parameter, was=note[1]) if parameter.fixed else replace(parameter, kind=note[1])
        )
    if note := _NAMED.search(line):
        parameter = replace(parameter, name=json.loads(note[1]), alias=parameter.name)
    return parameter


def _parameter(source: Source, text: str, whole: str, for_function: bool) -> Parameter:
    match = _LINE.fullmatch(text)
    if not match:
        raise source.error('expected: name "switch" type (values) | condition')
    name, kind, log = match["name"], match["kind"].lower(), bool(match["log"])

    def unquoted(item: str) -> str:
        """irace keeps single quotes. They matter to the shell, or to a condition that spells them."""
        if not re.fullmatch(QUOTED, item):
            return item
        grouping = not (for_function or _ONE_WORD.fullmatch(item[1:-1]))
        kept = item[0] == "'" and kind in "co" and (grouping or f'"{item}"' in whole)
        return item if kept else item[1:-1]

    domain = tuple(map(unquoted, _items(source, match["domain"][1:-1], kind)))
    if not domain or (kind in "co" and len(set(domain)) < len(domain)):
        raise source.error(f"{name} needs values, each once (with decimal commas, part them by ;)")
    if kind in "ir" and len(domain) != 2:
        raise source.error(f"{name} needs two bounds (with decimal commas, part them by ;)")
    if kind in "ir" and (odd := next(filter(_TYPESET.search, domain), None)):
        raise source.error(f"the bound {odd!r} of {name} is no number; write it as -1 or 10000")
    if kind == "i" and not all(float(end).is_integer() for end in filter(is_number, domain)):
        raise source.error(f"the bounds of {name} must be whole numbers, with no thousands mark")
    if kind in "ir" and all(map(is_number, domain)):
        low, high = map(float, domain)
        if not low < high or (log and low <= 0):
            raise source.error(f"the bounds of {name} must rise, and on a log scale be positive")
    if log and kind in "co":
        raise source.error(f"{name} is not numeric and cannot have a log scale")
    try:
        return Parameter(name, match["switch"][1:-1], kind, domain, log, match["condition"] or "")
    except InputError as fault:
        raise source.error(str(fault)) from None


def _items(source: Source, domain: str, kind: str) -> list[str]:
    """Parted by commas; or by semicolons, where commas mark decimals: (0,25; 0,5)."""
    bare = re.sub(rf"{QUOTED}|{_GROUP}|(?<=\d),(?=\d)", "", domain)
    separator = ";" if ";" in bare and "," not in bare else ","
    unbroken = f"{QUOTED}|{_GROUP}" if kind in "ir" else QUOTED
    found = re.findall(rf'\s*("[^"]*"|(?:{unbroken}|[^{separator}])+)', domain)
    items = [item.strip() for item in found if item.strip()]
    if kind in "ir":
        items = [
            own if is_number(own := plain_digits(item.strip("\"'"))) else item for item in items
        ]
    marked = [item for item in items if is_number(item) and "," in item]
    if kind == "i":
        marked += filter(_GROUPED_BY_POINTS.fullmatch, items)
    if marked and (kind == "i" or all(map(may_mark_thousands, marked))):
        raise source.error(
            f"{marked[0]!r} is ambiguous: write it with no thousands mark, and any decimals after a point"
        )
    return [item.replace(",", ".") if item in marked else item for item in items]


def _digits_for(source: Source, parameter: Parameter, digits: int, irace_4: bool) -> int:
    """irace 3.5 rounds a bound, even out of the range. irace 4 refuses one that it would round."""
    for bound, inward in zip(parameter.domain, (1, -1), strict=False):
        if parameter.kind != "r" or not is_number(bound):
            continue
        value = float(bound)
        shift = inward * (round(value, digits) - value)
        if digits < MAX_DIGITS and (shift < 0 or (shift and irace_4)):
            exact = (more for more in range(digits, MAX_DIGITS) if round(value, more) == value)
            digits = next(exact, MAX_DIGITS)
            source.notice(
                f"digits is raised to {digits}, for the bound {bound} of {parameter.name}"
            )
    return digits


def format_parameters(space: Space) -> str:
    """The parameters alone: where digits and forbidden rules go depends on irace's version."""
    lines = []
    for p in space.parameters:
        spelled = (r_value(p, text) for text in p.domain)
        values = ", ".join(v if _stays_bare(v) else _quote(v) for v in spelled)
        # With no switch its value is not spelled for a program, and we round it.
        is_wide = p.kind == "i" and not (p.switch or p.dependent) and _passes_32_bits(p)
        kind, was = ("r", "i") if is_wide else (p.kind, p.was)
        line = f"{p.r_name} {_quote(p.switch)} {kind}{',log' * p.log} ({values})"
        line += f" | {p.condition}" * bool(p.condition)
        line += f"  # is named {json.dumps(p.name)}" * bool(p.alias)
        lines.append(line + f"  # was of the type {was}" * bool(was))
    return "\n".join(lines) + "\n"


def _passes_32_bits(parameter: Parameter) -> bool:
    """R's integers do not."""
    return max(abs(float(end)) for end in parameter.domain) >= 2**31 - 1


def _stays_bare(value: str) -> bool:
    """irace has no way to quote a double quote, but takes one inside a bare value."""
    return "," not in value and (is_number(value) or value.find('"') > 0)


def format_configurations(space: Space, configurations: Sequence[Configuration]) -> str:
    names = [parameter.r_name for parameter in space.parameters]
    rows = [
        [_quote(c[n]) if n in c else "NA" for n in names] for c in for_irace(space, configurations)
    ]
    return "".join(" ".join(row) + "\n" for row in [names, *rows]) if rows else ""


def _quote(text: str) -> str:
    return f"'{text}'" if '"' in text else f'"{text}"'

"""Whether the values that conditions and forbidden rules name are values of their parameters."""

import re
from collections import Counter
from collections.abc import Iterator
from unicodedata import normalize

from ...common.source import Source, is_number
from ..space import QUOTED, Parameter, Space
from .aliases import as_irace_knows, from_r_value
from .r_text import r_number

_SHORTEST_WORD = 4
_LITERAL = rf"{QUOTED}|-?[\d.]+(?:e[-+]?\d+)?"
_TEST = re.compile(
    rf"""{QUOTED} | (?<![\w.])(?P<name>[A-Za-z.][\w.]*) \s*
    (?: [=!]=\s*(?P<one>{_LITERAL}) | %in%\s*c\s*\((?P<several>(?:{QUOTED}|[^()"'])*+)\) )""",
    re.VERBOSE,
)


def check_named_values(source: Source, space: Space) -> None:
    """A misspelt value is refused. One that is gone gets a notice: users narrow a space that way."""
    space = as_irace_knows(space)
    subjects = {f"the condition of {p.name}": p.condition for p in space.parameters}
    for subject, rule in [
        *subjects.items(),
        *(("a forbidden rule", own) for own in space.forbidden),
    ]:
        for name, written, value in _absent(rule, space):
            lacks = f"{subject} names the value {written}, which {name} does not have"
            alike = (
                own for own in space[name].domain if _is_like(own, value) or _is_slip(own, value)
            )
            if meant := next(alike, None):
                raise source.error(f'{lacks}; write "{meant}"', 0)
            source.notice(f"{lacks}, so that test is the same in every configuration")


def _absent(rule: str, space: Space) -> Iterator[tuple[str, str, str]]:
    """The parameter, the value as it is written, and the text that R compares."""
    for test in _TEST.finditer(rule):
        if (name := test["name"]) in space.names and not space[name].numeric:
            for written in re.findall(_LITERAL, test["one"] or test["several"]):
                value = r_number(float(written)) if is_number(written) else written[1:-1]
                if value not in space[name].domain and "\\" not in value:
                    yield name, written, value


def category_like(parameter: Parameter, word: str) -> str:
    """The one category that is meant, or else the word. A spreadsheet writes 0.1 for 0.10."""
    word = from_r_value(parameter, word)
    alike = [own for own in parameter.domain if _is_like(own, word)]
    return alike[0] if len(alike) == 1 else word


def _is_like(value: str, other: str) -> bool:
    """The same but for case, quotes, the encoding of an accent or the spelling of a number."""
    if is_number(value) and is_number(other):
        return float(value.replace(",", ".")) == float(other.replace(",", "."))
    first, second = (normalize("NFKC", own).strip(" '").casefold() for own in (value, other))
    return first == second


def _is_slip(word: str, other: str) -> bool:
    """A word with its letters exchanged, or with one more or less. `d1` and `d2` are two values."""
    letters, others = Counter(word), Counter(other)
    is_word = (word + other).isalpha() and len(word) >= _SHORTEST_WORD
    return is_word and ((letters - others) + (others - letters)).total() <= 1

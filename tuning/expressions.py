"""Conditions and forbidden rules without R: the usual ones, and a Python function's.

None stands for R's NA, the value of an inactive parameter.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ..common.errors import InputError
from .objects import irace_text, value_of
from .space import Configuration, Space

_TOKEN = re.compile(
    r"""\s*(?:(?P<same>"[^"\\\n]*"|'[^'\\\n]*'|[=<>!]=|<(?!-)|[>+\-*/^(),]|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)
    |(?P<word>%in%|[&|!]|c\s*\(|is\.na\s*\()|(?P<name>[A-Za-z.][\w.]*))""",
    re.VERBOSE,
)
_WORDS = {"%in%": "in", "&": "and", "|": "or", "!": "not", "c(": "c(", "is.na(": "missing("}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt, ast.LtE: operator.le,
    ast.Gt: operator.gt, ast.GtE: operator.ge, ast.Add: operator.add, ast.Sub: operator.sub,
    ast.Mult: operator.mul, ast.USub: operator.neg, ast.Not: operator.not_,
}  # fmt: skip
_ARITHMETIC = (
    "min",
    "max",
    "abs",
    "round",
    "floor",
    "ceiling",
    "trunc",
    "as.numeric",
    "as.integer",
)
_PLAIN_CALLS = ("value", "c", "missing", *(f"value({name!r})" for name in _ARITHMETIC))
# irace asks Python through this option. Anywhere else, as in its saved log, the rule forbids nothing.
_ASKS_PYTHON = 'getOption("vrptune.forbids", function(...) FALSE)'
_PREDICATE = re.compile(re.escape(_ASKS_PYTHON) + r'\("([^"]*)"')

Values = Callable[[str], Any]


class _NeedsRError(Exception):
    """Only R can tell what the expression means."""


def predicate_rule(text: str, names: Sequence[str]) -> str:
    """The rule that forbids what the function known by `text` holds true."""
    return f'{_ASKS_PYTHON}("{text}", {", ".join(f"{n} = {n}" for n in names)})'


def predicate_in(rule: str) -> str:
    """The text of the Python function behind a rule, if there is one."""
    return found[1] if (found := _PREDICATE.match(rule)) else ""


def forbids(predicate: str, space: Space, configuration: Configuration) -> bool:
    function, values = value_of(predicate), space.typed(configuration)
    try:
        return bool(values and function(values))
    except Exception as fault:
        hint = "; an inactive parameter is absent, so use .get" * isinstance(fault, KeyError)
        raise InputError(f"forbid= failed on {values}: {fault!r}{hint}") from fault


def evaluate(
    expression: str, space: Space, configurations: Sequence[Configuration]
) -> list[float] | None:
    """What R would give, with NaN for NA; or None if it takes R to tell."""
    if predicate := predicate_in(expression):
        return [float(forbids(predicate, space, own)) for own in configurations]
    known = {parameter.r_name: parameter for parameter in space.parameters}

    def result(configuration: Configuration) -> float:
        def value(r_name: str) -> Any:
            if r_name not in known:
                raise _NeedsRError
            text = configuration.get(known[r_name].name)
            if text is None or not (known[r_name].numeric or known[r_name].objects):
                return text
            return float(text) if known[r_name].numeric else irace_text(text)

        found = _number(_value(_parsed(expression), value))
        return math.nan if found is None else float(found)

    try:
        return list(map(result, configurations))
    except _NeedsRError:
        return None


def is_plain(expression: str) -> bool:
    """Whether it only compares and computes, so that R can evaluate a stranger's."""
    if (tree := _parsed(expression)) is None:
        return False
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return all(ast.unparse(call.func) in _PLAIN_CALLS for call in calls)


@cache
def _parsed(expression: str) -> ast.expr | None:
    """R and Python rank these operators alike, once `%in%` has a plain name on its left."""
    words, place, text = [], 0, expression.strip()
    while token := _TOKEN.match(text, place):
        place, name = token.end(), token["name"]
        word = token["word"] and _WORDS["".join(token["word"].split())]
        words.append(f"value({name!r})" if name else word or token["same"])
    try:
        return ast.parse(" ".join(words), mode="eval").body if place == len(text) else None
    except (SyntaxError, MemoryError, RecursionError):
        return None


def _value(node: ast.expr | None, value: Values) -> Any:
    match node:
        case ast.Constant(constant):
            return constant
        case ast.Call(ast.Name("value"), [ast.Constant(str(name))]):
            return value(name)
        case ast.Call(ast.Name("missing"), [inner]):
            return _value(inner, value) is None
        case ast.BoolOp(kind, parts):
            decisive, found = isinstance(kind, ast.Or), [_number(_value(p, value)) for p in parts]
            if any(own is not None and bool(own) == decisive for own in found):
                return decisive
            return None if None in found else not decisive
        case ast.Compare(ast.Call() as left, [ast.In()], [ast.Call(ast.Name("c"), items)]):
            own, listed = _value(left, value), [_value(item, value) for item in items]
            _require_alike(own, *listed)
            return own in listed
        case ast.Compare(left, [ast.Eq() | ast.NotEq() as same], [right]):
            _require_alike(*(sides := [_value(left, value), _value(right, value)]))
            return _applied(same, sides)
        case ast.Compare(left, [sign], [right]) | ast.BinOp(left, sign, right):
            return _applied(sign, [_number(_value(side, value)) for side in (left, right)])
        case ast.UnaryOp(prefix, inner):
            return _applied(prefix, [_number(_value(inner, value))])
    raise _NeedsRError


def _applied(sign: ast.AST, operands: list[Any]) -> Any:
    if type(sign) not in _OPERATORS:
        raise _NeedsRError
    return None if None in operands else _OPERATORS[type(sign)](*operands)


def _number(value: Any) -> Any:
    """R orders texts by its locale."""
    if isinstance(value, str):
        raise _NeedsRError
    return value


def _require_alike(*values: Any) -> None:
    """Beside a text, R makes a text of a number, in a spelling of its own."""
    if len({isinstance(own, str) for own in values if own is not None}) > 1:
        raise _NeedsRError

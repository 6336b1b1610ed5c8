"""A saved R expression as the text that R would print for it."""

import re
from typing import Any

from rdata.parser import RObjectType as Kind

from .r_data import Saved, as_text
from .r_text import r_number, r_string

# From the loosest to the tightest. `%` stands for %in% and its like, and `sign` for a leading + or -.
_RANKS = {
    operator: rank
    for rank, row in enumerate(
        ("| ||", "& &&", "!", "== != < > <= >=", "+ -", "* /", "%", ":", "sign", "^", "$")
    )
    for operator in row.split()
}
_TIGHT = ("/", ":", "^", "$")
_BRACKETS = {"[": "]", "[[": "]]"}
_NAME = re.compile(r"(?![\d_]|\.\d)[\w.]+")


def code_of(saved: Saved) -> str:
    """irace keeps the text of a rule that it has compiled."""
    if source := saved.attribute("source").texts:
        return " ".join(source)
    return _code(saved.elements[0] if saved.kind == Kind.EXPR else saved)[0]


def _code(saved: Saved) -> tuple[str, int]:
    """With the rank of its outermost operator."""
    whole = len(_RANKS)
    if saved.kind == Kind.SYM:
        return (saved.name if _NAME.fullmatch(saved.name) else f"`{saved.name}`"), whole
    if saved.kind != Kind.LANG:
        return _constant(saved), whole
    (_, head), *arguments = saved.pairs()
    name, operands = head.name if head.kind == Kind.SYM else "", [own for _, own in arguments]
    if name == "(":
        return f"({_code(operands[0])[0]})", whole
    if name in ("!", "-", "+") and len(operands) == 1:
        rank = _RANKS["!" if name == "!" else "sign"]
        return name + _operand(operands[0], rank), rank
    if (rank := _RANKS.get("%" if name.startswith("%") else name, -1)) >= 0 and len(operands) == 2:
        left = _operand(operands[0], rank + (name == "^"))
        right = _operand(operands[1], rank + (name != "^"))
        return ("" if name in _TIGHT else " ").join([left, name, right]), rank
    listed = [f"{tag} = " * bool(tag) + _code(own)[0] for tag, own in arguments]
    if name in _BRACKETS:
        return (
            f"{_operand(operands[0], whole)}{name}{', '.join(listed[1:])}{_BRACKETS[name]}",
            whole,
        )
    return f"{_operand(head, whole)}({', '.join(listed)})", whole


def _operand(saved: Saved, least_rank: int) -> str:
    """Parsed code has its brackets as calls, but code that a program built has none."""
    text, rank = _code(saved)
    return text if rank >= least_rank else f"({text})"


def _constant(saved: Saved) -> str:
    if not saved.is_atomic:
        return "" if saved.kind == Kind.MISSINGARG else "NULL"
    spell: Any = {Kind.STR: r_string, Kind.REAL: r_number}.get(saved.kind, as_text)
    words = ["NA" if value is None else spell(value) for value in saved.values]
    return words[0] if len(words) == 1 else f"c({', '.join(words)})"

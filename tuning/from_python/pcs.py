"""The `.pcs` files of ParamILS and SMAC, in the old dialect and in that with the names of types."""

import re
import warnings
from pathlib import Path
from typing import Any

from ...common.errors import VrptuneError
from ...common.source import Source

_TYPED = re.compile(r"\S+\s+(real|integer|categorical|ordinal)\s*[\[{]")
# ParamILS heads its sections so.
_HEADING = re.compile(r"(conditionals?|conditions|forbidden|parameters)\s*:", re.IGNORECASE)


def read_pcs(path: Path) -> Any:
    """A ConfigSpace. That library passes over what it cannot parse, so each line is tried first."""
    source, lines = Source(path), dict[int, str]()
    for line in source.lines():
        text = re.sub(r"#.*|['\"]", "", line).strip()
        if text and not _HEADING.fullmatch(text):
            lines[source.line] = text
    with warnings.catch_warnings(action="ignore"):  # its readers are marked as no longer developed
        try:
            from ConfigSpace.read_and_write import pcs, pcs_new
        except ImportError:
            raise VrptuneError(f"{path}: a .pcs file needs `pip install ConfigSpace`") from None
        dialect: Any = pcs_new if any(map(_TYPED.match, lines.values())) else pcs
        forms = (
            "pp_cont_param",
            "pp_cat_param",
            "pp_ord_param",
            "pp_condition",
            "pp_forbidden_clause",
        )
        grammars = [getattr(dialect, form) for form in forms if hasattr(dialect, form)]
        for number, text in lines.items():
            if not any(grammar.matches(text) for grammar in grammars):
                message = "is no parameter with a default, condition or {a=x, b=y} in this dialect"
                raise source.error(f"{text[:60]!r} {message}", number)
        try:
            space = dialect.read(list(lines.values()))
        # It raises what its parts happen to.
        except Exception as fault:
            cause = f"{fault} is not a parameter" if isinstance(fault, KeyError) else fault
            raise source.error(" ".join(str(cause).split())[:300], 0) from None
    if not len(space):
        raise source.error("there is no parameter", 0)
    return space

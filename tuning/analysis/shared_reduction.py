"""One smaller space for several tunings, from the verdicts around all their elites."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ..irace.rules import Rules
from ..records.influence import InfluenceRecord
from ..space import Configuration, Parameter
from .influence.neighbourhood import Neighbourhood
from .reduction import Reduction
from .verdicts.judging import SAME, WORSE


def shared_reduction(
    rules: Rules, records: Sequence[InfluenceRecord], elites: list[Configuration]
) -> Reduction:
    """What holds around most of the records' elites decides, so the space does not depend on `elites`.

    Those are the configurations that one tuning's next race starts from.
    """
    around = [Neighbourhood(record, "1") for record in records]
    narrowed, reasons, usual = [], {}, {}
    for parameter in rules.space.parameters:
        name = parameter.name
        values = Counter(found.elite[name] for found in around if name in found.elite)
        if values and not (parameter.numeric or parameter.fixed):
            usual[name] = max(parameter.domain, key=values.__getitem__)
            effects = [found.effects[found.effects["parameter"] == name] for found in around]
            parameter, reasons[name] = _decide(parameter, usual[name], effects)
        reasons.setdefault(name, "only a choice among listed values is narrowed")
        narrowed.append(parameter)
    if not (space := replace(rules.space, parameters=tuple(narrowed))).free_count:
        space, reasons = rules.space, dict.fromkeys(reasons, "kept, since irace needs a choice")
    dropped = {
        n: v for n, v in usual.items() if n in elites[0] and elites[0][n] not in space[n].domain
    }
    return Reduction.of(rules, space, reasons, [elites[0] | dropped, *elites[1:]])


def _decide(
    parameter: Parameter, usual: str, effects: Sequence[pd.DataFrame]
) -> tuple[Parameter, str]:
    """`usual` is the commonest value among the elites. It always stays."""
    count = len(effects)
    idle = sum(len(own) > 0 and bool(own["verdict"].eq(SAME).all()) for own in effects)
    if 2 * idle > count:
        reason = (
            f"shown not to matter around {idle} of {count} elites: fixed at their commonest value"
        )
        return replace(parameter, domain=(usual,)), reason
    worse = Counter(value for own in effects for value in own["value"][own["verdict"] == WORSE])
    dropped = [value for value in parameter.domain if 2 * worse[value] > count and value != usual]
    kept = tuple(value for value in parameter.domain if value not in dropped)
    which = ", ".join(dropped) or "none"
    return replace(
        parameter, domain=kept
    ), f"shown worse around most of the {count} elites: {which}"

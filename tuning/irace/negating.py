"""A target that gives a score, as irace's own tools must see it: they can only minimise."""

from pathlib import Path
from typing import Any

from ...common.files import write_text
from ..targets.base import Target
from .r_text import r_string
from .r_values import Borrowed, r_source

_FUNCTION = """## Written by vrptune. irace minimises, so its cost is minus the target's score.
targetRunner <- local({{
  scored <- {runner}
  function(experiment, scenario) {{
    scenario$targetRunner <- scored
    # Under vrptune an unset option is NA, which irace's own runner would take for a program.
    if (identical(scenario[["targetRunnerLauncher"]], NA)) scenario$targetRunnerLauncher <- ""
    scenario$targetEvaluator <- NULL
    default <- grep("^target.runner.default$", getNamespaceExports("irace"), value = TRUE)
    run <- if (is.function(scored)) scored else getExportedValue("irace", default[1])
    result <- run(experiment, scenario)
    if (is.numeric(result$cost)) result$cost <- if (is.infinite(result$cost)) Inf else -result$cost
    result
  }}
}})
"""


def minimising_options(target: Target, folder: Path, irace_4: bool) -> dict[str, Any]:
    """Its `scenario_options`. With `.score`, vrptune shows the costs of such a scenario as scores."""
    options = target.scenario_options(folder, irace_4)
    if not target.maximize:
        return options
    if (runner := options.get("targetRunner")) and not target.reaches_irace_negated:
        code = r_string(runner)
        if isinstance(runner, Borrowed):
            code = option_code("targetRunner", runner, r_string(runner.source))
        write_text(file := folder / "negated.R", _FUNCTION.format(runner=code))
        options["targetRunner"] = Borrowed(str(file))
    return options | {".score": 1}


def option_code(name: str, value: Borrowed, path: str) -> str:
    """R code for a borrowed option, from that for the `path` of its source."""
    if "text" in r_source(value.source):
        return f"local({{ source({path}, local = TRUE, chdir = TRUE); {name} }})"
    return f"local({{ load({path}); iraceResults$scenario${name} }})"

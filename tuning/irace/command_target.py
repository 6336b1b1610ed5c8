"""A command as irace's own files reach it: through an R function that starts this module."""

import json
import math
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...common.files import write_text
from ...common.retry import retried
from ..targets.base import REJECT, Run
from ..targets.command import Command
from ..targets.outcome import RunError, TimeLimitError
from .r_text import r_string
from .r_values import Borrowed

# A runner script would not do, since irace's shell splits an instance or a value at its spaces.
_FUNCTION = """## Written by vrptune. It runs one command, and reads its cost, as vrptune does.
targetRunner <- function(experiment, scenario) {{
  spell <- function(value) format(value, digits = 15, scientific = FALSE)
  values <- unlist(lapply(as.list(experiment$configuration), function(v) if (!is.na(v)) spell(v)))
  bound <- if (isTRUE(experiment$bound > 0)) spell(experiment$bound) else ""
  words <- c(spell(experiment$instance), spell(experiment$seed), bound, rbind(names(values), values))
  target <- {target}
  said <- system2({python}, shQuote(c("-m", {module}, target, words)), stdout = TRUE)
  if (!is.null(attr(said, "status"))) stop("the command failed")
  list(cost = as.numeric(said[1]), time = as.numeric(said[2]))
}}
"""


@dataclass(frozen=True)
class CommandTarget(Command):
    @property
    def reaches_irace_negated(self) -> bool:
        return True

    def scenario_options(self, folder: Path, irace_4: bool) -> dict[str, Any]:
        settings = {name: value for name, value in self.stored().items() if name != "kind"}
        texts = {"target": json.dumps(settings), "python": sys.executable, "module": __name__}
        code = _FUNCTION.format_map({name: r_string(text) for name, text in texts.items()})
        write_text(file := folder / "command.R", code)
        return {"targetRunner": Borrowed(str(file)), "execDir": Path(self.folder)}


def _print_cost(settings: str, instance: str, seed: str, bound: str, *pairs: str) -> None:
    target, values = (
        Command(**json.loads(settings)),
        dict(zip(pairs[::2], pairs[1::2], strict=True)),
    )
    configuration = {p.name: values[p.r_name] for p in target.parameters() if p.r_name in values}
    run = Run(target, configuration, target.instance(instance), int(seed), bound=bound)
    try:
        outcome = retried(run.make)()
    except RunError as fault:
        if not (isinstance(fault, TimeLimitError) or (fault.brief and target.on_error == REJECT)):
            sys.exit(f"{fault}\ncommand: {target.command(run)}")
        print(math.inf, 0, sep="\n")
    else:
        print(outcome.cost, outcome.seconds if outcome.time is None else outcome.time, sep="\n")


if __name__ == "__main__":
    _print_cost(*sys.argv[1:])

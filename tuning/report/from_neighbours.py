"""The commands that a study of neighbours calls for: tuning on from a better one, and further boxes."""

from dataclasses import fields
from itertools import pairwise

from ..options.influence import InfluenceBudget, InfluenceOptions, InfluenceScope
from ..records.commands import PYTHON_PREFIX
from ..records.tuning import Tuning
from ..space import Configuration
from .commands import call, source_of, spelled
from .contents import Contents

# What an earlier command was told of its own work, as against the problem.
_OF_THE_COMMAND = {
    *(
        f.name
        for group in (InfluenceScope, InfluenceOptions, InfluenceBudget)
        for f in fields(group)
    ),
    *("o", "out", "default", "more", "budget"),
}


def tuning_on(contents: Contents, tuned: Tuning, folder: str) -> str | None:
    """A study that starts from the best of the first centre's better neighbours, if it has any.

    A study's own folder goes on with `--more` instead.
    """
    if not (contents.influence and (better := contents.influence.neighbourhoods["1"].better)):
        return None
    if contents.found:  # a study learns from all the runs in its folder
        return None
    start, out = _as_text(tuned.scenario.space.ordered(better[0].configuration)), f"{folder}-study"
    # The folder's first command said what the problem is, unless that came from a log.
    if not (lines := contents.commands.lines) or tuned.origin == "log":
        return call(contents, "study", source_of(tuned.scenario), out, default=start)
    name, *words = lines[0]
    if name.startswith(PYTHON_PREFIX):
        given = dict(word.split("=", 1) for word in words)
        source = given.pop("source", None) or given.pop("scenario", None)
        # Beside space=, a first argument that is a text names the folder.
        if source and ("space" not in given or source.startswith("{")):
            given["scenario"] = source
        kept = [f"{key}={code}" for key, code in given.items() if key not in _OF_THE_COMMAND]
        return spelled([f"{PYTHON_PREFIX}study", repr(out), *kept, f"default={start!r}"])
    kept = [
        word
        for before, word in pairwise(["", *words])
        if not (_is_own_flag(word) or (_is_own_flag(before) and "=" not in before))
    ]
    return spelled(["study", *kept, "--default", start, "-o", out])


def boxes_for_the_rest(contents: Contents, folder: str) -> str | None:
    """Fills the boxes of the parameters that matter around the first centre, if any are thin."""
    if not (contents.influence and (found := contents.influence.neighbourhoods["1"]).unboxed):
        return None
    if found.record.successor:  # the answer has no neighbours of its own yet
        return call(contents, "influence", folder)
    return call(contents, "influence", folder, parameters=",".join(found.unboxed))


def _is_own_flag(word: str) -> bool:
    return word.startswith("-") and word.lstrip("-").partition("=")[0] in _OF_THE_COMMAND


def _as_text(configuration: Configuration) -> str:
    return ",".join(f"{name}={value}" for name, value in configuration.items())

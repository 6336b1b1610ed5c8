"""The class of each instance: as a file names it, or else its folder."""

import os
from collections.abc import Sequence
from pathlib import Path

from ....common.errors import log
from ....common.files import AnyPath
from ...execution.experiments import Experiments
from ...options.classes_file import read_classes
from ...targets.outcome import TargetInstance

_UNLISTED = "other"


def classes_of(experiments: Experiments, file: AnyPath | None) -> dict[str, str]:
    """By label, the test instances too. Empty unless they fall into several, and not one each."""
    tested = experiments.instances_of(experiments.scenario.test_instances)
    return classes_among([tested, experiments.instances], file)


def classes_among(sets: Sequence[list[TargetInstance]], file: AnyPath | None) -> dict[str, str]:
    if file is None:
        classes: dict[str, str] = {}
        # Training and test instances often lie apart, in folders that say nothing of their kind.
        for instances in sets:
            paths = {own.label: Path(own.text).absolute().parent for own in instances}
            if 1 < len(set(paths.values())) < len(paths):
                top = os.path.commonpath(list(paths.values()))
                classes |= {label: os.path.relpath(path, top) for label, path in paths.items()}
        return classes
    named, classes = read_classes(file), {}
    for own in (own for instances in sets for own in instances):
        path = Path(own.text)
        tails = ["/".join(path.parts[start:]) for start in range(1, len(path.parts))]
        spellings = (own.text, *tails, own.label, own.name, path.stem)
        classes[own.label] = next((named[text] for text in spellings if text in named), "")
    if missing := [label for label, name in classes.items() if not name]:
        log.warning(
            '%s has no class for %d of the %d instances, such as %s; they count as "%s"',
            file, len(missing), len(classes), missing[0], _UNLISTED,
        )  # fmt: skip
    return {label: name or _UNLISTED for label, name in classes.items()}

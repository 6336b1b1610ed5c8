"""Centres that the user names with `--around`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ....common.errors import InputError
from ...execution.experiments import Experiments
from ...from_python.configurations import checked
from ...irace.rules import Rules
from ...records.problem import ProblemRecord
from ...records.race import RaceRecord
from ...records.study import AnswerRecord
from ...space import Configuration
from ..named import named_configurations

DEFAULT, ANSWER = "default", "answer"
_UNNAMED = "configuration"


def given_centres(
    around: Any, rules: Rules, known: Mapping[str, Configuration]
) -> dict[str, Configuration]:
    """By what sentences call them, each once. `known` has those that a word stands for."""
    centres: dict[str, Configuration] = {}
    named = named_configurations(around, rules.space, "--around", _UNNAMED, known)
    for name, given in named.items():
        if (centre := checked(given, rules, f"--around: {_spoken(name)}")) not in centres.values():
            centres[_spoken(name)] = centre
    return centres


def record_untuned(experiments: Experiments, centre: Configuration) -> None:
    """Make the folder one of a problem that nothing has tuned, with `centre` in its elite's place."""
    folder = experiments.folder
    if folder.settings(RaceRecord) is not None or folder.settings(AnswerRecord) is not None:
        raise InputError(
            f"{folder.path} holds a tuning; give that folder in the scenario's place, or choose "
            "another for the results"
        )
    experiments.record_problem()
    problem = folder.read(ProblemRecord)
    assert problem
    folder.write(replace(problem, published=centre))


def _spoken(name: str) -> str:
    if name in (DEFAULT, ANSWER):
        return f"the {name}"
    if name == _UNNAMED:
        return "the given configuration"
    return name if name.startswith(_UNNAMED) else f'the configuration "{name}"'

"""A tuning's answer, which opens its page and ends each command in the terminal."""

import shlex
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..records.race import RaceRecord
from ..space import Configuration, Space
from . import gains, labels
from .contents import Contents
from .next_step import next_step

_CHOSEN_BY = {
    "model": "the model's choice from all the study's runs",
    "race": "irace's best elite",
    "retuning": "the best elite of the reduced space",
}


@dataclass(frozen=True)
class Answer:
    """`folder` is what commands call the tuning's folder."""

    contents: Contents
    tuned: RaceRecord
    folder: str

    @cached_property
    def configuration(self) -> Configuration:
        found, validation = self.contents.found, self.contents.validation
        if found:
            return found.best
        return validation.record.entrants[validation.best] if validation else self.tuned.elites[0]

    @property
    def origin(self) -> str:
        if found := self.contents.found:
            return _CHOSEN_BY[found.origin]
        if validated := self.contents.validated:
            return f"{validated.name(validated.shown[0])}, which did best in validation"
        return "irace's best elite" if self.tuned.race else "the published elite"

    @property
    def usage(self) -> str | None:
        """The target's whole command, if that is one of ours: a runner's is of use only to irace."""
        scenario = self.tuned.scenario
        text = scenario.target.usage(scenario.space, self.configuration, "INSTANCE")
        return text if text.startswith("vrptune ") else None

    @cached_property
    def gains(self) -> list[tuple[str, str]]:
        """Each change, and what it is a change against. Without a validation, what the race shows."""
        validated, course, caution = self.contents.validated, self.contents.course, ""
        found = {validated.name(m.against): m.costs for m in validated.matches} if validated else {}
        if not validated and course and course.gain:
            found = {"a typical sampled configuration": course.gain}
            caution = "; optimistic, since these runs chose it"
        title, texts = gains.mean_title(self.tuned.measure, self.tuned.goal), []
        for name, difference in found.items():
            change, interval = gains.change(difference, self.tuned.measure)
            texts += [
                (change, f"{title} against {name} (95 % interval {interval}{caution})")
            ] * bool(change)
        return texts

    @property
    def spent(self) -> tuple[str, str]:
        """All the runs, and what they went to."""
        contents, race = self.contents, self.tuned.race
        if contents.found:
            stages = [(spent.stage, spent.runs) for spent in contents.found.spent]
            time = sum(spent.time for spent in contents.found.spent)
        else:
            studied = contents.influence.neighbourhoods.values() if contents.influence else ()
            stages = [
                ("race", self.tuned.runs_made),
                ("test", sum(map(len, contents.test.runs.values())) if contents.test else 0),
                ("neighbours", sum(len(found.runs) for found in studied)),
                ("validation", len(contents.validation.runs) if contents.validation else 0),
            ]
            time = float(np.nansum(race.runs.time)) if race else 0
        stages = [(stage, runs) for stage, runs in stages if runs]
        detail = ", ".join(f"{stage} {runs:,}" if stages[1:] else stage for stage, runs in stages)
        if time and (limit := self.tuned.scenario.max_time):
            whose = "they" if contents.found else "the race"
            detail += f"; {whose} took a time of {labels.number(time)}, with maxTime {limit:,.10g}"
        return labels.counted(sum(runs for _, runs in stages), "run"), detail

    @property
    def findings(self) -> list[str]:
        lines, study, found = [], self.contents.influence, self.contents.found
        if self.tuned.race and not self.tuned.race.finished:
            lines.append(
                "The race was stopped early: this is the best of its last whole iteration."
            )
        if found and found.fell_back:
            lines.append("The model predicted nothing here, so racing took its runs.")
        if study:
            matter = labels.listed(study.that_matter("1"))
            lines.append(
                f"Parameters that matter, most first: {matter}."
                if matter
                else "No parameter is shown to matter."
            )
            same = self.contents.centre == self.configuration
            who = "It" if same else "The configuration whose neighbours were measured"
            lines.append(f"{who} {study.verdict('1')}.")
        return lines

    @property
    def suggestion(self) -> tuple[str, str] | None:
        """What the model predicts of its own best configuration, and that one's switches."""
        view = None if self.contents.found else self.contents.model
        if view is None or not view.check.predicts or view.suggestion == view.centre:
            return None
        sign, what = (-1, "uHV") if self.tuned.measure == "uHV" else (1, "mean cost")
        change = labels.number(sign * view.gain.change, "+", 2)
        low, high = (
            labels.number(end, "+", 2)
            for end in sorted((sign * view.gain.low, sign * view.gain.high))
        )
        text = (
            f"The model's suggestion, predicted and not measured: {what} {change} against the best "
            f"elite ({low} to {high})"
        )
        return text, switches(self.tuned.scenario.space, view.suggestion)

    def lines(self, brief: bool = False) -> list[str]:
        """For the terminal. If `brief`, only the configuration and its gains."""
        validated = self.contents.validated
        applied = self.usage or switches(self.tuned.scenario.space, self.configuration)
        lines = [f"Best for {self.tuned.scenario.name}, {self.origin}:", f"  {applied}"]
        lines += map(" ".join, self.gains)
        if brief:
            return lines
        lines += filter(None, [validated.verdict(), *validated.remarks()]) if validated else []
        lines += self.findings
        if self.contents.has_stored_fit and (suggestion := self.suggestion):
            lines += [f"{suggestion[0]}:", f"  {suggestion[1]}"]
        why, command = next_step(self.contents, self.tuned, self.folder)
        return [*lines, f"Next, to {why}: {command}"]


def switches(space: Space, configuration: Configuration) -> str:
    """As irace passes them. Where no parameter has a switch, their names stand in."""
    if not any(parameter.switch for parameter in space.parameters):
        return shlex.join(f"{name}={value}" for name, value in configuration.items())
    words = []
    for text in (
        p.switch + configuration[p.name] for p in space.parameters if p.name in configuration
    ):
        try:
            words += shlex.split(text)
        except ValueError:  # an unmatched quote
            words += text.split()
    return shlex.join(words)

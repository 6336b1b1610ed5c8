"""A tuning's answer, which opens its page and ends each command in the terminal."""

import shlex
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from ..analysis.validate.analysis import LABELS
from ..records.race import RaceRecord
from ..records.validation import ELITE
from ..space import Configuration, Space
from . import labels, shares, units
from .contents import Contents
from .next_step import next_step

_CHOSEN_BY = {
    "model": "the model's choice from all the study's runs",
    "race": "irace's best elite",
    "retuning": "the best elite of the reduced space",
}


@dataclass(frozen=True)
class Gain:
    """A change in uHV or in the share of the cost, with its 95 % interval."""

    against: str
    change: float
    low: float
    high: float
    fresh: bool = True

    def text(self, measure: str) -> str:
        what = "uHV" if measure == "uHV" else "cost"
        caution = "" if self.fresh else "; optimistic, since these runs chose it"
        interval = units.interval(self.low, self.high, measure)
        return f"{what} against {self.against} (95 % interval {interval}{caution})"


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
        return validation.entrants[validation.best] if validation else self.tuned.elites[0]

    @property
    def origin(self) -> str:
        if found := self.contents.found:
            return _CHOSEN_BY[found.origin]
        if validation := self.contents.validation:
            return f"the {validation.best}, which did best in validation"
        return "irace's best elite" if self.tuned.race else "the published elite"

    @property
    def usage(self) -> str | None:
        """The target's whole command, if that is one of ours: a runner's is of use only to irace."""
        scenario = self.tuned.scenario
        text = scenario.target.usage(scenario.space, self.configuration, "INSTANCE")
        return text if text.startswith("vrptune ") else None

    @cached_property
    def gains(self) -> list[Gain]:
        """From the validation; without one, what the race itself shows."""
        validation = self.contents.validation
        if validation is None:
            return self._gain_in_the_race()
        others = [name for name, made in validation.entrants.items() if made != self.configuration]
        own = next((name for name in reversed(validation.entrants) if name not in others), None)
        rows = [shares.against(validation, own, name) for name in others] if own else []
        return [Gain(self._called(r.against), r.change, r.low, r.high) for r in rows if r.pairs]

    def _called(self, entrant: str) -> str:
        """In a study led by the model, irace's elite had only a part of the runs."""
        found, race = self.contents.found, self.tuned.race
        if entrant == LABELS[ELITE] and found and found.method == "model" and race:
            return f"irace's elite after its {labels.counted(len(race.runs.cost), 'run')}"
        return f"the {entrant}"

    def _gain_in_the_race(self) -> list[Gain]:
        """Where most of the first iteration still ran, their median is a typical configuration's."""
        if (history := self.contents.history) is None:
            return []
        # A capped run counts at its cap, which can only make the gain look smaller.
        runs = history.runs.assign(seed=history.race.runs.seed)
        first = runs[runs["iteration"] <= 1].groupby(["instance", "seed"])["result"]
        typical = first.median()[first.size() > first.size().max() / 2]
        own = runs[runs["configuration"] == history.elites[0]].groupby(["instance", "seed"])[
            "result"
        ]
        changes = own.mean() - typical
        if self.tuned.measure != "uHV":
            changes /= np.maximum(typical.abs(), own.mean().abs()).replace(0, 1)
        if len(changes := changes.dropna()) < 2:
            return []
        mean, margin = changes.mean(), stdtrit(len(changes) - 1, 0.975) * changes.sem()
        # A cost that is never negative cannot fall by more than all of it.
        least = -1.0 if self.tuned.measure != "uHV" and runs["result"].min() >= 0 else -np.inf
        low = max(least, mean - margin)
        return [Gain("a typical sampled configuration", mean, low, mean + margin, False)]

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
                ("race", len(race.runs.cost) if race else 0),
                ("test", len(contents.test.runs.cost) if contents.test else 0),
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
        measure, validation = self.tuned.measure, self.contents.validation
        applied = self.usage or switches(self.tuned.scenario.space, self.configuration)
        lines = [f"Best for {self.tuned.scenario.name}, {self.origin}:", f"  {applied}"]
        lines += [
            f"{units.change(gain.change, measure)} {gain.text(measure)}" for gain in self.gains
        ]
        if brief:
            return lines
        lines += [validation.verdict()] if validation else []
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

"""A tuning's answer, which opens its page and ends each command in the terminal."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..analysis.influence.highlights import suspects
from ..analysis.influence.sentences import about_the_simplest
from ..analysis.paired import Difference
from ..analysis.within_limits import runs_to_judge
from ..history.costs import BALANCED, MEAN
from ..history.limits import violations
from ..history.table import History
from ..records.tuning import Tuning
from ..records.validation import ANSWER, CHOICE
from ..space import Configuration, Space
from ..targets.instances import shell_words
from . import labels, race_words
from .contents import Contents
from .gains import Validated, goal_title
from .measures import Means, unmet_limits
from .outlook import Outlook

_MOST_NAMED = 3
_CHOSEN_BY = {
    "model": "chosen from all the study's runs",
    "race": "which is the elite of irace's first race",
    "retuning": "which a second race found in the reduced space",
    "default": "which is the configuration that the study began with",
}


@dataclass(frozen=True)
class Answer:
    """`folder` is what commands call the folder of the page."""

    contents: Contents
    tuned: Tuning
    folder: str

    @cached_property
    def configuration(self) -> Configuration:
        found, validated = self.contents.found, self.contents.validated
        if found:
            return found.best
        return validated.entrants[validated.shown[0]] if validated else self.tuned.elites[0]

    @property
    def name(self) -> str:
        """The one name that it has on its page."""
        if self.contents.found:
            return "the answer"
        if validated := self.contents.validated:
            return validated.name(validated.shown[0])
        if course := self.contents.course:
            return race_words.elite_name(course)
        return self.contents.given_name or "the published elite"

    @property
    def scope(self) -> str:
        """What follows the name of its mean, if that is not over all its runs."""
        course, contents = self.contents.course, self.contents
        is_measured = contents.found or contents.validated or contents.over_default
        return race_words.scope(course) if course and not is_measured else ""

    @property
    def introduction(self) -> str:
        if found := self.contents.found:
            return f"{self.name}, {_CHOSEN_BY[found.origin]}"
        if self.contents.validated:
            return f"{self.name}, which did best in the validation"
        return self.name + " of irace's race" * bool(self.tuned.race)

    @property
    def goal(self) -> str:
        measure, text = self.tuned.measure, ""
        if self.tuned.goal != MEAN:
            text = f": each instance counts alike, however large its {measure.name}. "
            command = "study" if self.contents.found else "tune" if self.tuned.race else "influence"
            text += f"`vrptune {command} --goal mean` seeks the plain mean"
        title = goal_title(measure, self.tuned.goal, self.tuned.scenario.limits)
        return f"The goal is {title}{text}."

    @cached_property
    def means(self) -> Means:
        """Of the further measures: in the validation, or else by the runs that chose the answer."""
        if validated := self.contents.validated:
            return validated.means
        scenario, named = self.tuned.scenario, {self.name: self.configuration}
        if scenario.stated_default and scenario.stated_default != self.configuration:
            named["the default"] = scenario.stated_default
        return Means.estimated(self._judged, named, scenario.limits)

    @cached_property
    def unmet_limits(self) -> str:
        return unmet_limits(self._judged, self.tuned.scenario.limits, self.configuration, self.name)

    @cached_property
    def _judged(self) -> History:
        found, race, validation = self.contents.found, self.tuned.race, self.contents.validation
        runs = found.runs if found else race.runs if race else History()
        return runs_to_judge(runs, validation.record if validation else None)

    def _is_within_limits(self, key: str) -> bool:
        assert self.contents.validated
        entrant = self.contents.validated.entrants[key]
        return not violations(self._judged, self.tuned.scenario.limits, [entrant])[0]

    @property
    def instances(self) -> str:
        """Those that had runs, which may be fewer than the scenario lists."""
        found, race, study = self.contents.found, self.tuned.race, self.contents.influence
        tables = [found and found.runs, race and race.runs]
        tables += [own.record.runs for own in study.neighbourhoods.values()] if study else []
        met = len({name for runs in tables if runs for name in runs.instances})
        listed = len(self.tuned.scenario.instances)
        return f"{met:,} of " * (0 < met < listed) + labels.counted(listed, "instance")

    @property
    def usage(self) -> str | None:
        """The target's whole command, if that is one of ours: a runner's is of use only to irace."""
        scenario = self.tuned.scenario
        text = scenario.target.usage(scenario.space, self.configuration, "INSTANCE")
        return text if text.startswith("vrptune ") else None

    @cached_property
    def gains(self) -> dict[str, Difference]:
        """By the rival's name, the default first. Without a validation, what the race shows."""
        if validated := self.contents.validated or self.contents.over_default:
            return {validated.name(m.against): m.costs for m in validated.matches if m.costs.pairs}
        gain = not self.contents.found and self.contents.course and self.contents.course.gain
        return {"a typical random configuration": gain} if gain else {}

    @cached_property
    def outlook(self) -> Outlook | None:
        return Outlook(self.contents, self.tuned, found) if (found := self.contents.found) else None

    @cached_property
    def further(self) -> dict[str, Validated]:
        """The folder's further validations, by the stem of their files."""
        worded = {}
        for stem, validation in self.contents.further.items():
            is_current = validation.record.entrants[ANSWER] == self.configuration
            name = self.name if is_current else "an earlier answer"
            worded[stem] = Validated(validation, self.tuned.scenario, self.tuned.origin, name)
        return worded

    def evidence(self) -> Iterator[str]:
        """What the gains rest on, and all that a reader must know before trusting them."""
        found, validated = self.contents.found, self.contents.validated
        over = self.contents.over_default
        if self.contents.course and not (found or validated):
            yield from race_words.remarks(self.contents.course, self.contents.test, not over)
        if over and over.validation.record.is_held_out:
            validated = over
        if validated:
            yield from filter(None, [validated.verdict(), *validated.remarks()])
        elif over:
            yield from over.remarks()
        elif found:
            yield "It is not validated: the budget had no runs to spare, so its lead may be luck."
        for rival, gain in self.gains.items() if not validated else ():
            shown = "seems better than" if gain.verdict == "better" else "is not shown to beat"
            yield f"It {shown} {rival}. These are the runs that chose it, so the gain is optimistic."
        if self.tuned.race and not self.tuned.race.finished:
            yield "The race was stopped early: this is the best of its last whole iteration."
        if found and found.overturned and validated:
            fault = "surely worse" if self._is_within_limits(CHOICE) else "past a limit"
            yield (
                f"The search's own choice was {fault} in the validation, so "
                f"{validated.name(found.overturned)} is the answer. As those runs chose it, "
                "its gains are somewhat optimistic."
            )
        lost = [m.against for m in validated.matches if m.verdict == "worse"] if validated else []
        if found and lost and not any(map(self._is_within_limits, lost)):
            yield "The answer stays, since what beats it does not meet the limits."
        elif found and lost:
            yield "The answer stays, since the search met failures or rare disasters with its rival."
        if found and found.other_goal:
            other = BALANCED if self.tuned.goal == MEAN else MEAN
            yield (
                f"The instances want different things: with --goal {other}, the model predicts that "
                f"this would be better: {switches(self.tuned.scenario.space, found.other_goal)}"
            )

    @property
    def simplest(self) -> str:
        """The fewest changes to the default that keep nearly all the gain, if not all are needed."""
        ablation = self.contents.influence and self.contents.influence.ablations.get("1")
        if not (ablation and (text := about_the_simplest(ablation, self.contents.default_name))):
            return ""
        values, default = ablation.simplest.configuration, ablation.record.default or {}
        woken = [f"{name} = {value}" for name, value in values.items() if name not in default]
        return text + f" That switches on {labels.listed(woken)}." * bool(woken)

    @property
    def what_matters(self) -> str:
        if not (study := self.contents.influence):
            return ""
        where = ", around another configuration" * (self.contents.centre != self.configuration)
        if names := study.that_matter("1"):
            rest = f"; {len(names) - _MOST_NAMED} more matter too" * (len(names) > _MOST_NAMED)
            return (
                f"Parameters that matter most{where}: {labels.listed(names[:_MOST_NAMED])}{rest}."
            )
        text = f"The runs do not show which parameters matter{where}."
        if leads := suspects(study.neighbourhoods["1"])[:_MOST_NAMED]:
            text += f" The largest changes, which may be chance: {labels.listed(leads)}."
        return text


def switches(space: Space, configuration: Configuration) -> str:
    """As irace passes them. Where no parameter has a switch, their names stand in."""
    if not any(parameter.switch for parameter in space.parameters):
        return shlex.join(f"{name}={value}" for name, value in configuration.items())
    active = (parameter for parameter in space.parameters if parameter.name in configuration)
    return shlex.join(w for p in active for w in shell_words(p.switch + configuration[p.name]))

"""What `influence` would take, for `--dry-run`."""

from dataclasses import dataclass
from statistics import fmean

from ...history.folder import Folder
from ...history.table import History
from ...irace.rules import Rules
from ...irace.session import RSession
from ...options.influence import InfluenceOptions, InfluenceScope
from ...records.tuning import Tuning
from ...targets.base import TargetFunction
from ..verdicts.rounds import first_look
from .arrays import Setting
from .command import centres_of, default_runs, runs_beforehand
from .full_grid import grid_size
from .measuring import fresh_seeds

_TIMED_RUNS = 200


@dataclass(frozen=True)
class Forecast:
    """`runs` is the most that it makes, and `first_look` the fewest that could judge every parameter.

    Under a budget of time, `runs` is an estimate.
    `core_seconds` is None if nothing says how long a run takes. Stored runs are not deducted.
    """

    neighbours: int
    runs: int
    first_look: int
    core_seconds: float | None


def forecast(
    folder: Folder,
    tuned: Tuning,
    session: RSession,
    function: TargetFunction | None,
    options: InfluenceOptions,
    runs: int | None,
    scope: InfluenceScope,
) -> Forecast:
    """It makes no run and changes nothing in `folder`."""
    scenario, count = tuned.scenario, len(tuned.scenario.instances)
    rules = Rules(scenario.space, session)
    starts = [scenario.target.default(), *scenario.initial, *rules.complete([{}]), {}]
    default = next(start for start in starts if start is not None)
    centres = centres_of(folder, tuned, rules, default, options, scope)
    found = [centres.chosen(own[1:]) for own in centres.members(rules, options).values()]
    before = runs_beforehand(tuned, centres, options)
    if options.seeds is None:
        setting = Setting(scenario.instances, History(), tuned.measure, "", scenario.deterministic)
        first = before + sum(first_look(setting.design({}, own)) for own in found)
        most = runs or _runs_in_time(tuned) or default_runs(tuned, centres, rules, options)
        if scenario.deterministic:
            most = min(most, before + sum(grid_size(len(own), count, 0) for own in found))
    else:
        seeds = fresh_seeds(options, count, scenario.deterministic)
        first = most = before + sum(grid_size(len(own), count, seeds) for own in found)
    seconds = _seconds_a_run(folder, tuned, function)
    return Forecast(sum(map(len, found)), most, first, None if seconds is None else most * seconds)


def _runs_in_time(tuned: Tuning) -> int:
    """About how many runs a budget of time pays for; 0 if runs are counted."""
    times = tuned.race.runs.time[-_TIMED_RUNS:].tolist() if tuned.race else []
    return int(tuned.scenario.max_time / fmean(times)) if any(times) else 0


def _seconds_a_run(folder: Folder, tuned: Tuning, function: TargetFunction | None) -> float | None:
    """The mean of the race's last runs, which are those nearest to the elite."""
    scenario, race = tuned.scenario, tuned.race
    target = scenario.target.prepared(scenario.space, function)
    if race and tuned.origin == "race":
        keys = (row.key for row in race.runs.rows[-_TIMED_RUNS:])
        if seconds := [found.seconds for key in keys if (found := folder.store.find(key))]:
            return fmean(seconds)
    expected = target.expected_seconds()
    return expected.run if expected else None

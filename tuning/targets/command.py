"""A program that is called as it is, with no wrapper: its cost is in its output, or is its time."""

import math
import re
import shlex
import shutil
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from ...common.errors import InputError
from ...common.retry import TransientError
from ..space import Configuration, Parameter, Space
from .base import Run, Target
from .command_line import BOUND, INSTANCE, SEED, CommandLine
from .named_files import named_by_script, programs_among, words_in
from .outcome import TIME, Outcome, RunError, TargetInstance, TimeLimitError
from .process import Call, call

_LAST_LINE = r"^[ \t]*(\S+)\s*\Z"
# After a match, these show that it has cut a number short.
_REST_OF_A_NUMBER = re.compile(r"[eE][-+]?\d+|[.,]?\d+")


@dataclass(frozen=True)
class Command(Target):
    """`cost` is a pattern, or `time`, or empty for the output's last line. It runs in `folder`.

    With a `penalty`, a run that passes the `timeout` costs that many times the limit. `measures` are
    read as the cost is.
    """

    KIND = "command"
    OPTIONS = ("time", "on_error", "maximize")
    SHARES_FILES = True

    line: str
    folder: str
    # Each parameter's name, alias and switch, and whether its values are Python's.
    switches: list[list[Any]]
    cost: str = ""
    exit_codes: list[int] = field(default_factory=lambda: [0])
    timeout: float = math.inf
    penalty: float | None = None
    measures: dict[str, str] = field(default_factory=dict)

    def parameters(self) -> list[Parameter]:
        """As far as a command line needs them."""
        return [
            Parameter(name, switch, "c", (), objects=objects, alias=alias)
            for name, alias, switch, objects in self.switches
        ]

    def own_identity(self) -> dict[str, Any]:
        return {
            "command line": [self.line, {name: switch for name, _, switch, _ in self.switches}],
            "--cost": self.cost,
            "--exit-codes": self.exit_codes,
            "--penalty and --time": self.penalty and [self.penalty, self.timeout],
        } | ({"--measure": self.measures} if self.measures else {})

    def measure_names(self) -> list[str]:
        return [*self.measures, *[TIME] * (self.cost == TIME)]

    def require_limited(self, run: Run, outcome: Outcome) -> None:
        """A run that was not cut off has matched every pattern."""

    def named_files(self) -> list[Path]:
        folder, words = Path(self.folder), CommandLine(self.line, []).words
        named = [folder / own for word in words for own in (word, *words_in(word))]
        named += programs_among(path.name for path in named)
        # The program, or the script that it interprets.
        scripts = [Path(self._program(words[0]) or ""), *(folder / word for word in words[1:2])]
        return named + [path for script in scripts for path in named_by_script(script, folder)]

    def _program(self, word: str) -> str | None:
        return shutil.which(Path(self.folder, word) if "/" in word else word)

    def require_runnable(self, example: Run) -> None:
        if self._program(word := self._words(example)[0]):
            return
        if not Path(self.folder, word).is_file():
            raise InputError(f"--command: there is no program {word}")
        cure = f"try: chmod +x {shlex.quote(word)}" if "/" in word else f"write ./{word}"
        raise InputError(f"--command: {word} cannot be run; {cure}")

    def working_folder(self) -> Path:
        return Path(self.folder)

    def moved(self, follow: Callable[[str], str]) -> Self:
        return self if Path(self.folder).exists() else replace(self, folder=follow(self.folder))

    def usage(self, space: Space, configuration: Configuration, instance: str) -> str:
        run = Run(self, configuration, TargetInstance("", instance, ""), 0)
        return shlex.join(self._words(run))

    def command(self, run: Run) -> str:
        return f"cd {shlex.quote(self.folder)} && {shlex.join(self._words(run))}"

    def _limit(self, run: Run) -> float:
        return min(self.timeout, float(run.bound or math.inf))

    def _words(self, run: Run) -> list[str]:
        own = {INSTANCE: run.instance.text, SEED: str(run.seed), BOUND: f"{self._limit(run):.15g}"}
        return CommandLine(self.line, self.parameters()).filled(run.configuration, own)

    def execute(self, run: Run) -> Outcome:
        words, limit = self._words(run), self._limit(run)
        started = time.perf_counter()
        try:
            done = call(words, self.folder, limit)
        except OSError as fault:
            raise RunError(f"{words[0]} cannot start: {fault.strerror}") from None
        seconds = time.perf_counter() - started
        if self.cost == TIME and seconds >= limit:
            penalty = self.penalty if self.penalty and limit == self.timeout else 1
            return Outcome(seconds, cost=penalty * limit, time=limit)
        if done.status is None:
            if self.penalty:
                return Outcome(seconds, cost=self.penalty * self.timeout)
            late = f"the command did not finish in {limit:g} s (--time sets the limit)"
            raise TimeLimitError(f"{late}\n{done.shown()}")
        if done.status < 0:  # as a machine short of memory does it
            raise TransientError(_failure(f"was killed by signal {-done.status}", done))
        if done.status not in self.exit_codes:
            cure = "; if that is ordinary, name it in --exit-codes"
            raise _failure(f"exited with {done.status}", done, cure)
        taken = round(seconds, 4)
        cost = taken if self.cost == TIME else self._cost_in(done)
        if math.isinf(cost):
            return Outcome(seconds, cost=math.inf)
        measures = {
            name: taken if pattern == TIME else _number_in(done, pattern, f"--measure {name}")
            for name, pattern in self.measures.items()
        }
        reported = measures.pop(TIME, taken if self.cost == TIME else None)
        return Outcome(seconds, cost=cost, time=reported, measures=measures)

    def _cost_in(self, done: Call) -> float:
        return _number_in(done, self.cost, "--cost", -math.inf if self.maximize else math.inf)


def _number_in(done: Call, given: str, flag: str, worst: float | None = None) -> float:
    """The last match in the output, or else in the errors. It is finite, or the `worst`."""
    pattern = re.compile(given or _LAST_LINE, re.MULTILINE)
    streams = (done.output, done.errors) if given else (done.output,)
    texts = (text.replace("\r\n", "\n") for text in streams)
    found = next(filter(None, (deque(pattern.finditer(text), 1) for text in texts)), None)
    if not found:
        lack = f"nothing that {flag} matches" if given else "no number as its last line"
        raise _failure(f"printed {lack}", done, "" if given else f"; give {flag}")
    match, group = found[0], min(1, pattern.groups)
    rest = _REST_OF_A_NUMBER.match(match.string, match.end())
    if rest and match.end() == match.end(group):
        raise RunError(f"{flag} takes {match[group]} of the number {match[group]}{rest[0]}")
    with suppress(ValueError, TypeError):
        if math.isfinite(number := float(match[group])) or number == worst:
            return number
    what = flag.split(maxsplit=1)[-1].lstrip("-")
    raise _failure(
        f"printed no number as its {what}", done, f", but {match[group]!r:.80}; see {flag}"
    )


def _failure(what: str, done: Call, more: str = "") -> RunError:
    return RunError(f"the command {what}{more}\n{done.shown()}", brief=f"the command {what}")

"""How long a run is expected to take, so that the longest start first and none is left for the end."""

from collections import defaultdict

from ..space import identity_of
from ..targets.base import Run


class Durations:
    """An instance's mean, times how a configuration's runs compared with the means of theirs."""

    def __init__(self) -> None:
        self._instances: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
        self._configurations: dict[object, list[float]] = defaultdict(lambda: [0.0, 0.0])

    def note(self, run: Run, seconds: float) -> None:
        total = self._instances[run.instance.digest]
        total[:] = total[0] + seconds, total[1] + 1
        own = self._configurations[identity_of(run.configuration)]
        own[:] = own[0] + seconds, own[1] + total[0] / total[1]

    def expected(self, run: Run) -> float:
        """An instance that has not been met may be the longest of all."""
        seconds, count = self._instances.get(run.instance.digest, (0, 0))
        taken, usual = self._configurations.get(identity_of(run.configuration), (0, 0))
        return seconds / count * (taken / usual if usual else 1) if count else float("inf")

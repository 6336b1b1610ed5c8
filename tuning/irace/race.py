"""What a race was."""

from dataclasses import dataclass, field

from ..history.table import History
from ..space import Configuration, distinct


@dataclass(frozen=True)
class Race:
    """Configurations go by irace's ids. `iteration` and `ids` have an entry for each of `runs`.

    `spare` are the runs that a study started ahead, and that irace then did not ask for.
    """

    irace_version: str
    configurations: dict[str, Configuration]
    iteration_elites: list[list[str]]
    seeds: list[int]  # the first that irace gave each instance
    runs: History
    iteration: list[int]
    ids: list[str]
    batch_sizes: list[int] = field(default_factory=list)
    test_seeds: list[int] = field(default_factory=list)
    finished: bool = True
    spare: History = field(default_factory=History)

    @property
    def elites(self) -> list[Configuration]:
        """Best first. irace can hold one configuration under several ids."""
        return distinct([self.configurations[number] for number in self.iteration_elites[-1]])

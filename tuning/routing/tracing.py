"""Notes when a search found each point of its front."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from ...solver.search import Search

# Shares of the budget at which a traced run notes its front: dense early, where it moves fast.
_CHECKPOINTS = (np.arange(1, 61) / 60) ** 2


class Tracer:
    def __init__(self, search: "Search", budget: float) -> None:
        self._search, self._budget, self._passed = search, budget, 0
        self._share = 0.0
        self._found: dict[tuple[float, float], float] = {}

    def watch(self, share: float) -> None:
        self._share = share
        passed = int(np.searchsorted(_CHECKPOINTS, share, side="right"))
        if passed > self._passed:
            self._passed = passed
            self._note(share)

    def finish(self) -> np.ndarray:
        self._note(self._share if self._search.proved else 1)  # a proof ends the run early
        return np.array([(spent, *point) for point, spent in self._found.items()]).reshape(-1, 3)

    def _note(self, share: float) -> None:
        for distance, waiting in self._search.points().tolist():
            self._found.setdefault((distance, waiting), share * self._budget)

"""Does the model predict configurations that it has not seen?"""

from dataclasses import dataclass

import numpy as np

from .kernel import Kernel, fit_kernel
from .process import Posterior, Process

_FOLDS, _STEPS = 5, 12
_FEWEST_POINTS = 10
# Standard errors above 0. Unrelated ranks pass about one time in twenty.
_CLEAR = 1.65


@dataclass(frozen=True)
class Check:
    """The rank `correlation` between the scores of so many `points` and their predictions.

    Noise in the scores keeps it under 1 even for a perfect model.
    """

    correlation: float
    points: int

    @property
    def predicts(self) -> bool:
        """Whether the correlation is clearly above what chance gives."""
        return bool(self.correlation * np.sqrt(self.points) > _CLEAR)


def cross_validate(process: Process) -> Check:
    """Predict each fifth of the points from the rest, with the kernel too fitted without it."""
    evidence = process.sample
    size = len(evidence.values)
    if size < _FEWEST_POINTS:
        return Check(0.0, size)
    folds, predicted = np.random.default_rng(0).permutation(size) % _FOLDS, np.zeros(size)
    for fold in range(_FOLDS):
        known = evidence[folds != fold]
        kernel = fit_kernel(Kernel.prior(process.axes), known, _STEPS)
        predicted[folds == fold] = Posterior(kernel, known).mean(evidence.points[folds == fold])
    if np.ptp(evidence.values) < 1e-9 or np.ptp(predicted) < 1e-9:
        return Check(0.0, size)
    return Check(float(np.corrcoef(_ranks(predicted), _ranks(evidence.values))[0, 1]), size)


def _ranks(values: np.ndarray) -> np.ndarray:
    """Ties share the mean of their ranks. scipy.stats would add half a second to every command."""
    _, place, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - (counts - 1) / 2)[place]

"""Does the model predict configurations that it has not seen?"""

import numpy as np

from ...records.model_view import Check
from .axes import distinct_rows
from .kernel import Kernel, fit_kernel
from .process import Posterior, Process

# A fold's kernel is fitted from the prior, and has most of its gain after so many steps.
_FOLDS, _STEPS = 4, 10
_FEWEST_POINTS = 10
_ROUNDING = 1e-9


def cross_validate(process: Process) -> Check:
    """Predict each fold of the points from the rest, with the kernel too fitted without it.

    A run is set only against those with its instance and seed, so neither can pass for an effect.
    """
    runs = process.sample
    rows, point = distinct_rows(runs.points)
    sizes = np.bincount(runs.blocks)[runs.blocks]
    counts = np.bincount(point, sizes > 1)
    if (size := int((counts > 0).sum())) < _FEWEST_POINTS:
        return Check(0.0, size)
    folds = (np.random.default_rng(0).permutation(len(rows)) % _FOLDS)[point]
    measured, predicted = runs.scores - _block_means(runs.blocks, runs.scores), np.zeros(len(runs))
    for fold in range(_FOLDS):
        known = runs[folds != fold]
        kernel = fit_kernel(Kernel.start(process.axes, len(process.weights)), known, _STEPS)
        scores = Posterior(kernel, known).scores(runs.points)[np.arange(len(runs)), runs.instances]
        predicted[folds == fold] = (scores - _block_means(runs.blocks, scores))[folds == fold]
    means = [
        np.bincount(point, own)[counts > 0] / counts[counts > 0] for own in (measured, predicted)
    ]
    if min(map(np.ptp, means)) < _ROUNDING:
        return Check(0.0, size)
    return Check(float(np.corrcoef(_ranks(means[0]), _ranks(means[1]))[0, 1]), size)


def _block_means(blocks: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(blocks, values)[blocks] / np.bincount(blocks)[blocks]


def _ranks(values: np.ndarray) -> np.ndarray:
    """Ties share the mean of their ranks. scipy.stats would add half a second to every command."""
    _, place, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - (counts - 1) / 2)[place]

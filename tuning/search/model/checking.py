"""Does the model predict configurations that it has not seen?"""

import numpy as np
import pandas as pd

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
    is_compared = np.bincount(runs.blocks)[runs.blocks] > 1
    if (size := len(np.unique(point[is_compared]))) < _FEWEST_POINTS:
        return Check(0.0, size)
    folds = (np.random.default_rng(0).permutation(len(rows)) % _FOLDS)[point]
    predicted = np.zeros(len(runs))
    for fold in range(_FOLDS):
        known = runs[folds != fold]
        kernel = fit_kernel(Kernel.start(process.axes, len(process.weights)), known, _STEPS)
        scores = Posterior(kernel, known).scores(runs.points)[np.arange(len(runs)), runs.instances]
        predicted[folds == fold] = _centred(scores, runs.blocks)[folds == fold]
    pairs = pd.DataFrame({"measured": _centred(runs.scores, runs.blocks), "predicted": predicted})
    means = pairs[is_compared].groupby(point[is_compared]).mean()
    if (means.max() - means.min()).min() < _ROUNDING:
        return Check(0.0, size)
    return Check(float(means.corr("spearman").iat[0, 1]), size)


def _centred(values: np.ndarray, blocks: np.ndarray) -> np.ndarray:
    return values - np.bincount(blocks, values)[blocks] / np.bincount(blocks)[blocks]

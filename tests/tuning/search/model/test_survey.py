import numpy as np
import pytest

from tests.tuning.search.model.surfaces import searched
from vrptune.tuning.search.model.survey import Survey


@pytest.mark.parametrize("slope", [1, 2])
def test_a_pair_has_its_true_share_of_the_variance(slope):
    def surface(points):
        x, y = points[:, 1] - 0.5, points[:, 4] - 0.5
        return 6 * x * y + slope * x

    together, alone = 36 / 144, slope**2 / 12
    survey = Survey(searched(3, surface=surface, noise=0.01))
    (pair,) = survey.pairs(1)
    shares = np.array([together, alone]) / (together + alone)
    assert [pair.strength, survey.alone[1]] == pytest.approx(list(shares), abs=0.08)

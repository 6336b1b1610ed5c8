"""The test of failures against the textbook's."""

import numpy as np
import pytest
from scipy import stats

from vrptune.tuning.analysis.failures import Failures


def test_on_one_instance_it_is_fishers_test():
    found = Failures(np.array([[50], [12]]), np.array([[3], [5]]), deterministic=False)
    fisher = stats.fisher_exact([[5, 7], [3, 47]], alternative="greater")
    assert found.p_values() == pytest.approx([fisher.pvalue])


def test_on_pairs_it_is_the_sign_test_on_those_that_differ():
    failed = np.array([(0, 1)] * 9 + [(1, 0)] * 2 + [(1, 1)] * 5 + [(0, 0)] * 24).T
    found = Failures(np.ones_like(failed), failed, deterministic=False)
    assert found.p_values() == pytest.approx([stats.binomtest(9, 11, alternative="greater").pvalue])

import numpy as np
import pytest

from vrptune.tuning.search.model.allocation import Allocation


def allocation(instances, total, seed=0):
    earlier = np.arange(total // 2) % instances
    return Allocation(np.arange(instances), total, earlier, np.random.default_rng(seed))


def test_runs_go_to_the_instances_in_proportion_to_their_stakes():
    runs = np.bincount(allocation(4, 600).by_stakes(400, np.array([1.0, 2, 2, 3])))
    assert runs == pytest.approx([50, 100, 100, 150], abs=1)


def test_an_instance_with_nothing_at_stake_is_still_watched_and_makes_room_for_another():
    pool, stakes = allocation(20, 120).pool, np.ones(20)
    stakes[pool[:2]] = 0
    runs = np.bincount(allocation(20, 120).by_stakes(400, stakes))
    assert len(pool) == 5 and len(runs) == 7
    assert 0 < runs[0] < runs[2] / 5

import numpy as np
import pytest

import vrptune
from tests.support import write
from vrptune.tuning.history.fronts import Bounds, reference_front

BOUNDS = Bounds.of(np.array([[100.0, 50], [125, 0]]))


def test_uhv_by_hand():
    assert (BOUNDS.ideal, BOUNDS.span) == ((100, 0), (50, 60))
    front = np.array([[100.0, 30], [125, 0], [200, 0]])
    assert BOUNDS.uhv(front) == pytest.approx(1.001 * 0.501 + 0.501 * 0.5)
    assert BOUNDS.cost(front) == pytest.approx(-BOUNDS.uhv(front))
    assert BOUNDS.uhv(np.array([[90.0, 0]])) == pytest.approx(1.201 * 1.001)


def test_fronts_that_score_nothing_are_still_ranked():
    near, far, none = (
        BOUNDS.cost(np.reshape(f, (-1, 2))) for f in ([175.05, 0], [175.05, 600], [])
    )
    assert near == pytest.approx(0.5)
    assert near < far < none


def test_three_objectives_and_negative_values():
    bounds = Bounds.of(np.array([[-20.0, 0, 0], [-10, 10, 0]]))
    assert bounds.span == (12, 12, 1)
    assert bounds.uhv(np.array([[-14.0, 6, 0]])) == pytest.approx(0.501**2 * 1.001)


def test_a_published_single_point_scores_as_in_the_paper(data):
    front = reference_front(data / "published/fronts", "c101")
    assert round(Bounds.of(front).uhv(front), 3) == 1.002


def test_the_uhv_does_not_depend_on_units_but_a_routing_front_keeps_the_papers_floor(tmp_path):
    reference, front = np.array([[0.02, 900], [0.1, 100]]), np.array([[0.07, 590]])
    for unit in (1e-6, 1, 100):
        assert vrptune.uhv(front * [unit, 1], reference * [unit, 1]) == pytest.approx(0.501**2)
    ours = write(tmp_path / "f", '{"solutions": [{"distance": 100, "waiting": 0.3}]}')
    assert vrptune.uhv(ours, [(100, 0.5), (101, 0)]) == pytest.approx(1.001 * 0.701)

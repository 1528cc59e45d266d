"""Each case is worked by hand. Less of an indicator is better."""

import numpy as np
import pytest

from meetpass.decision.envelopment import rate


def test_one_indicator():
    """The frontier runs through (1, 10), (2, 4) and (6, 2)."""
    ratings = rate([1, 2, 6, 3, 8], [[10], [4], [2], [7], [3]])
    assert [r.efficiency for r in ratings] == pytest.approx([1, 1, 1, 1.5 / 3, 4 / 8])
    assert [r.is_efficient for r in ratings] == [True, True, True, False, False]
    assert ratings[3].shares == pytest.approx([0.5, 0.5, 0, 0, 0])
    assert ratings[4].shares == pytest.approx([0, 0.5, 0.5, 0, 0])
    assert (ratings[3].target, ratings[3].slack) == (pytest.approx([7]), 0)


def test_returns_to_scale_vary():
    """Under constant returns, only the first would be efficient."""
    assert all(r.is_efficient for r in rate([1, 1000], [[10], [9.9]]))


def test_a_score_of_1_with_slack_is_not_efficient():
    first, second, weak = rate([1, 1, 1], [[0, 8], [8, 0], [4, 6]])
    assert (first.is_efficient, second.is_efficient, weak.is_efficient) == (True, True, False)
    assert (weak.efficiency, weak.slack) == (1, pytest.approx((2 / 8) / 2))
    assert weak.target.sum() == pytest.approx(8)
    assert (weak.target <= [4, 6]).all()


def test_slack_is_sought_at_the_least_effort():
    _, _, lagging = rate([2, 4, 4], [[1, 5], [0, 0], [3, 5]])
    assert (lagging.efficiency, lagging.slack) == pytest.approx((0.5, (2 / 3) / 2))
    assert lagging.shares == pytest.approx([1, 0, 0])
    assert lagging.target == pytest.approx([1, 5])


def test_zeros_and_indicators_that_never_vary_do_no_harm():
    ratings = rate([0, 0, 2, 4], [[0, 0, 5], [0, 0, 7], [0, 0, 1], [0, 0, 3]])
    assert [r.efficiency for r in ratings] == pytest.approx([1, 1, 1, 0.25])
    assert [r.is_efficient for r in ratings] == [True, False, True, False]


def test_plans_that_tie_share_the_rating_of_the_quickest():
    ratings = rate([5, 1, 1, 3], [[2, 2], [2, 2], [2, 2], [3, 3]])
    assert [(r.twin, r.is_efficient) for r in ratings] == [(1, True)] * 3 + [(3, False)]
    assert rate([1], [[0, 0]])[0].is_efficient


@pytest.mark.parametrize("seed", range(5))
def test_shifts_and_units_change_nothing_and_peers_are_efficient(seed):
    random = np.random.default_rng(seed)
    efforts, scores = random.integers(1, 3000, 9) / 100, random.integers(0, 6, (9, 3))
    ratings, moved = rate(efforts, scores), rate(1000 * efforts, scores * [1e-2, 1, 1e5] + 1e4)
    assert [r[:2] for r in moved] == [pytest.approx(r[:2], abs=1e-6) for r in ratings]
    assert all(ratings[peer].is_efficient for r in ratings for peer in np.flatnonzero(r.shares))

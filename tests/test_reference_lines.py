"""Real and generated lines, judged by a program that shares nothing with Meetpass."""

import math

import pytest

from meetpass import solve
from meetpass.solving.options import METHODS
from tests.benchmarks import reference

pytestmark = pytest.mark.skipif(not reference.IS_THERE, reason=reference.ABSENT)


@pytest.mark.parametrize("method", ["exact", "auto"])
def test_every_known_optimum_is_proved(method):
    known = [instance for instance in reference.starting_with("") if instance.is_proven]
    assert known
    for instance in known:
        result = reference.judged(
            instance, solve(instance.line, method=method, time_limit=math.inf)
        )
        assert result.status == "optimal", instance.name
        assert result.best.cost == pytest.approx(instance.mark, abs=1e-3), instance.name


@pytest.mark.parametrize("method", METHODS)
def test_the_judge_passes_alternatives_with_and_without_a_horizon(method):
    for instance in reference.starting_with("disturbed", "day", "conn", "origB11"):
        for horizon in (None, 180):
            result = solve(
                instance.line, method=method, solutions=3, horizon=horizon, time_limit=0.5
            )
            assert reference.judged(instance, result).solutions

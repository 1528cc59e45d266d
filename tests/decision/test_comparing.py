import math
from threading import Event

import attrs
import numpy as np
import pytest

from meetpass import Connection, InputError, compare, indicators, solve
from meetpass.decision import comparing
from meetpass.decision.envelopment import rate
from meetpass.decision.scoring import INDICATORS
from tests.support.lines import line_of, random_line, train
from tests.support.trade_offs import late_feeder, network_with_connections


@pytest.fixture(autouse=True)
def equal_efforts(monkeypatch):
    """The clock then has no say in who is efficient."""
    monkeypatch.setattr(comparing, "_EFFORT_STEP_S", 1000)


def by_name(comparison):
    return {plan.formulation: plan for plan in comparison.plans}


@pytest.mark.parametrize("seed", range(6))
def test_each_formulation_stays_optimal_while_targets_make_it_efficient(seed):
    subject = network_with_connections(seed) if seed % 2 else random_line(seed, 4, 3, links=False)
    comparison = compare(subject, time_limit=math.inf, threads=1)
    assert by_name(comparison).keys() == set(INDICATORS)
    assert comparison.are_all_efficient
    for name, ranked in by_name(comparison).items():
        assert ranked.is_optimal
        assert ranked.indicators == indicators(ranked.plan)
        assert ranked.indicators[name] == pytest.approx(solve(subject, objective=name).best.cost)
        assert all(ranked.indicators[n] <= most + 1e-6 for n, most in ranked.limits.items())


def test_an_inefficient_formulation_is_solved_again_within_its_target():
    line = random_line(14, 4, 3, links=False)
    first = compare(line, rounds=0)
    lagging = [plan for plan in first.plans if not plan.is_efficient]
    assert lagging
    assert first.plans[-len(lagging) :] == tuple(lagging)
    assert first.note == "The limit on rounds was reached before all plans were efficient."
    second = by_name(compare(line, rounds=1))
    for plan in lagging:
        again = second[plan.formulation]
        assert (again.last_target, again.limits) == ("reached", pytest.approx(plan.target))
        assert sum(again.indicators.values()) < sum(plan.indicators.values())


def test_a_target_between_two_orders_is_unreachable_and_the_plan_is_kept(monkeypatch):
    def aim_between(efforts, scores):
        ratings = rate(efforts, scores)
        return [*ratings[:-1], ratings[-1]._replace(slack=0.1, target=np.mean(scores, axis=0))]

    monkeypatch.setattr(comparing, "rate", aim_between)
    line = line_of(train("up", 3, "A 8:00, B 8:10"), train("down", 1, "B 8:04, A 8:14"), names="AB")
    comparison = compare(line, indicators=["max-delay", "max-weighted-consecutive-delay"])
    last = comparison.plans[-1]
    assert (last.last_target, last.is_efficient) == ("unreachable", False)
    assert last.indicators["max-delay"] == 14
    assert comparison.efficient_by_round == (1, 1)
    assert comparison.note == "No better plan was found for those that are still inefficient."


def test_a_timetable_with_no_delay_is_one_plan_nine_times():
    comparison = compare(late_feeder(disturbances=[]))
    assert comparison.efficient_by_round == (9,)
    assert [plan.same_as for plan in comparison.plans] == [None, *["max-delay"] * 8]


def test_a_line_with_no_plan_says_why():
    trains = train("up", 1, "A 8:00, B 8:10, C 8:20"), train("down", 1, "C 8:00, B 8:10, A 8:20")
    links = Connection("up", "down", "C", required=True), Connection("down", "up", "A")
    line = line_of(*trains, connections=[attrs.evolve(link, required=True) for link in links])
    comparison = compare(line)
    assert (comparison.plans, comparison.note) == ((), solve(line).note)


def test_stopping_keeps_the_plans_so_far(monkeypatch):
    monkeypatch.setattr("meetpass.decision.budget._HEARTBEAT_S", 0)
    stop = Event()
    comparison = compare(
        late_feeder(), stop=stop, on_progress=lambda so_far: len(so_far.plans) == 2 and stop.set()
    )
    assert (len(comparison.plans), comparison.stopped) == (2, True)
    assert comparison.note == "Stopped before every formulation had a plan."


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"indicators": ["max-delay", "max-delay"]}, "at least 2 different indicators"),
        ({"indicators": ["max-delay", "speed"]}, 'unknown indicator "speed"'),
        ({"rounds": -1}, "the number of rounds must be"),
        ({"time_limit": 0}, "the time limit must be more than 0"),
    ],
)
def test_wrong_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        compare(late_feeder(), **options)

import math
from threading import Event

import attrs
import highspy
import pytest

import meetpass
from meetpass import (
    Connection,
    InputError,
    MeetPin,
    NoHoldPin,
    OrderPin,
    indicators,
    solve,
    write_mps,
)
from meetpass.decision.scoring import INDICATORS
from meetpass.line.timetable import OBJECTIVES
from tests.support.cases import SEEDS
from tests.support.lines import line_of, pinned, random_line, train, under_way
from tests.support.trade_offs import (
    late_feeder,
    network_with_connections,
    scores_of_all_plans,
    tangled_network,
)

AIMS = (*OBJECTIVES, *INDICATORS[:-1])
UP, DOWN = train("up", 1, "A 8:00, B 8:10, C 8:20"), train("down", 1, "C 8:04, B 8:14, A 8:24")


def optimum_of_file(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(path))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    return highs.getInfo().objective_function_value


def check_against_the_search(subject, objective, path, **options):
    options |= {"objective": objective}
    searched = solve(subject, threads=1, time_limit=math.inf, **options)
    solved = solve(subject, method="milp", time_limit=math.inf, **options)
    assert solved.status == searched.status
    if searched.best is not None:
        assert solved.best.cost == pytest.approx(searched.best.cost)
        write_mps(subject, path / "model.mps", **options)
        assert optimum_of_file(path / "model.mps") == pytest.approx(searched.best.cost, abs=1e-3)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) * 2 // 5])
def test_it_agrees_with_the_search_on_lines(seed, tmp_path):
    horizon = 15 if seed % 5 == 4 else None
    line = random_line(seed, 4, 3)
    check_against_the_search(line, AIMS[seed % len(AIMS)], tmp_path, horizon=horizon)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_it_agrees_with_the_search_on_lines_with_a_past_and_pins(seed, tmp_path):
    line = under_way(random_line(seed, 4, 3), seed)
    line = pinned(line, seed, [(MeetPin, OrderPin, NoHoldPin)[seed % 3]])
    check_against_the_search(line, AIMS[seed % len(AIMS)], tmp_path)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) * 2 // 5])
def test_it_agrees_with_the_search_on_all_that_a_network_can_hold(seed, tmp_path):
    check_against_the_search(tangled_network(seed), "displib", tmp_path)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 5])
def test_it_agrees_with_the_search_on_stations_with_a_choice_of_platforms(seed, tmp_path):
    check_against_the_search(network_with_connections(seed), INDICATORS[seed % 8], tmp_path)


def test_limits_give_the_best_of_the_plans_that_keep_them():
    binding = 0
    for seed in SEEDS[: len(SEEDS) * 3 // 5]:
        line, scores = scores_of_all_plans(seed)
        objective, limited = INDICATORS[seed % 8], INDICATORS[(3 * seed + 1) % 8]
        if not scores:
            continue
        most = min(score[limited] for score in scores)
        least = min(score[objective] for score in scores if score[limited] <= most + 1e-9)
        result = solve(line, objective=objective, limits={limited: most}, time_limit=math.inf)
        assert (result.status, result.best.cost) == ("optimal", pytest.approx(least)), seed
        binding += least > min(score[objective] for score in scores) + 1e-6
        if most > 0.01:
            too_low = solve(line, objective=objective, limits={limited: most - 0.001})
            assert (too_low.status, too_low.solutions) == ("infeasible", ()), seed
    assert binding > 1


def test_the_least_travel_time_has_trains_wait_before_they_set_off():
    line = line_of(UP, DOWN)
    assert indicators(solve(line).best)["total-travel-time"] == 44
    for method in ("auto", "milp"):
        result = solve(line, objective="total-travel-time", method=method)
        assert (result.status, result.best.cost) == ("optimal", 40)
    assert indicators(solve(line, objective="total-travel-time").best)["total-delay"] == 4


def test_travel_time_under_a_limit_on_delay_is_a_compromise():
    """`on` must wait at B for its connection, unless it sets off late and is late at its stop."""
    trains = train("on", 1, "A 8:00, B 8:10-8:11, C 8:21"), train("in", 1, "C 8:10, B 8:20")
    link = Connection("in", "on", "B", 0, required=True)
    line = line_of(*trains, segment={"tracks": 2}, connections=[link])
    costs = [
        solve(line, objective="total-travel-time", limits={"total-delay": most}).best.cost
        for most in (9, 12.5, 18, 100)
    ]
    assert costs == [40, 36.5, 31, 31]
    result = solve(line, objective="total-delay", limits={"total-travel-time": 33})
    assert (result.status, result.best.cost) == ("optimal", 16)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 5])
def test_travel_time_agrees_with_the_whole_model(seed, tmp_path):
    subject = network_with_connections(seed) if seed % 2 else random_line(seed, 3, 4, links=False)
    most = 1.2 * solve(subject, objective="total-delay").best.cost
    options = {"objective": "total-travel-time", "limits": {"total-delay": most}}
    result = solve(subject, time_limit=math.inf, **options)
    write_mps(subject, tmp_path / "model.mps", **options)
    assert result.status == "optimal"
    assert indicators(result.best)["total-delay"] <= most + 1e-6
    assert optimum_of_file(tmp_path / "model.mps") == pytest.approx(result.best.cost, abs=1e-3)


def test_what_has_happened_is_not_put_off_to_shorten_a_journey():
    line = attrs.evolve(line_of(UP, DOWN), now=meetpass.parse_time("8:05"))
    for method in ("auto", "milp"):
        result = solve(line, objective="total-travel-time", method=method)
        assert (result.status, result.best.cost) == ("optimal", 44)


def test_a_limit_that_no_plan_keeps_is_named():
    result = solve(late_feeder(), limits={"max-delay": 9.5})
    assert (result.status, result.note) == ("infeasible", "No plan has max-delay at most 9.5.")


def test_a_run_of_highs_can_be_stopped_and_keeps_its_plan():
    line, stop = meetpass.read_line(meetpass.example_path("dense-corridor")), Event()
    reports = []

    def stop_once_it_runs(progress):
        reports.append(progress)
        if len(reports) == 3:
            stop.set()

    result = solve(
        line, method="milp", time_limit=math.inf, on_progress=stop_once_it_runs, stop=stop
    )
    assert (result.status, result.stopped) == ("feasible", True)
    assert result.lower_bound < result.best.cost


def test_a_model_that_is_too_large_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr("meetpass.decision.milp.complete.MAX_MPS_ROWS", 5)
    with pytest.raises(InputError, match="more rows than the limit of 5"):
        write_mps(line_of(UP, DOWN), tmp_path / "model.mps")
    assert not list(tmp_path.iterdir())

"""The trains' journeys through a plan, and their entrance delays."""

import pytest

from meetpass import InputError, read_network, solve
from meetpass.network.entrance_delays import entrance_delays, with_entrance_delays
from meetpass.network.journeys import Journey, Visit, journeys, visits
from meetpass.network.plan import forecast
from tests.gui.network.networks import GRAPH, displib, one_loop, write


def test_a_train_is_held_where_it_waits(tmp_path):
    plan = solve(read_network(write(tmp_path / "a.json", displib(("ab", "cb"))))).best.plan
    first, second = sorted(journeys(plan), key=lambda journey: journey.end)
    assert (first.end, second) == (20, Journey(second.train, second.origin, 0, "b", 30))
    assert visits(plan, int(second.train)) == [
        Visit(second.origin, 0, 20, 10),
        Visit("b", 20, 30, 0),
    ]


def test_a_graph_without_sections_has_its_nodes_for_places(tmp_path):
    plan = forecast(read_network(write(tmp_path / "a.json", GRAPH)))
    assert journeys(plan)[1] == Journey("b", "b in", 10, "b out", 50)
    assert visits(plan, 1) == [Visit("b in", 10, 50, 0), Visit("b out", 50, None, 0)]


@pytest.mark.parametrize("content", [one_loop(), GRAPH, displib()])
def test_delays_together_equal_delays_in_turn(tmp_path, content):
    network = read_network(write(tmp_path / "a.json", content))
    together = with_entrance_delays(network, {0: 30, 1: 45})
    in_turn = network.with_entrance_delay(0, 30).with_entrance_delay(1, 45)
    assert entrance_delays(together) == {0: 30, 1: 45}
    assert journeys(forecast(together)) == journeys(forecast(in_turn))
    assert with_entrance_delays(together, {1: 45}) is together
    with pytest.raises(InputError, match="entrance delay"):
        with_entrance_delays(network, {0: -1, 1: 45})

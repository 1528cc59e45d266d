import gzip
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from meetpass import InputError, example_path, format_time, read_network, write_network
from meetpass.examples import NETWORK_EXAMPLES
from meetpass.formats.displib_file import problem_from_json, problem_to_text
from meetpass.formats.graph_file import graph_from_json
from meetpass.formats.network_file import network_from_json
from meetpass.network.conflicts import find_conflicts
from meetpass.network.plan import forecast
from tests.support.documents import ANYTHING, GONE, changed, paths
from tests.support.small_networks import chain, displib_document, term

HERE = Path(__file__).parent
NETWORK, GRAPH = (
    json.loads((HERE / f"{kind}-version-1.json").read_bytes()) for kind in ("network", "graph")
)
DISPLIB = displib_document(
    chain((5, "Ås"), (2, "b"), release=3, start_ub=0),
    chain((4, "b"), (1,), start_lb=7, successors=[1, 2]),
    objective=[term(0, 2, threshold=4, coeff=2), term(1, 1, increment=9)],
)
SHOP = "# two jobs\n2 2\n0 3  1 2  # first\n\n1 4\t0 1\n"
TEXTS = {
    "a network": json.dumps(NETWORK, indent=1, ensure_ascii=False),
    "an alternative graph": json.dumps(GRAPH, indent=1),
    "a DISPLIB problem": json.dumps(DISPLIB, indent=1, ensure_ascii=False),
    "a job shop": SHOP,
}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "input"
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_network(path, **options)

    return read


def summary(instance):
    traffic, alone = instance.traffic, forecast(instance)
    runs = [alone.of(name) for name in traffic.train_names]
    return instance.kind, runs, list(traffic.resource_names), find_conflicts(alone), alone.cost()


def test_a_network_of_version_1_keeps_its_meaning():
    network = read_network(HERE / "network-version-1.json")
    alone = forecast(network)
    assert [(at, format_time(time)) for at, time in alone.of("101")] == [
        ("entry", "08:01:30"),
        ("Line", "08:01:30"),
        ("Straight", "08:03:42"),
        ("Ås 1", "08:04:04"),
        ("Branch", "08:05:07"),
        ("exit", "08:10:07"),
    ]
    assert [(format_time(c.time), c.kind, c.place) for c in find_conflicts(alone)] == [
        ("08:05:30", "connection", "Ås 1"),
        ("08:06:05", "speed_restriction", "Line"),
    ]
    assert alone.cost("weighted-tardiness") == pytest.approx((0.5 * 67 + 0.75 * 30) / 60)


def test_a_graph_of_version_1_keeps_its_meaning():
    graph = read_network(HERE / "graph-version-1.json")
    assert forecast(graph).of("b") == [("b in", 3), ("b out", 43)]
    assert (graph.objectives[0], forecast(graph).cost()) == ("total-cost", 3)
    assert [(c.kind, c.place) for c in find_conflicts(forecast(graph))] == [("pair", "block")]


@pytest.mark.parametrize("name", NETWORK_EXAMPLES)
def test_the_examples_open_and_have_conflicts(name):
    assert find_conflicts(forecast(read_network(example_path(name))))


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize("name", ["saved.json", "saved.json.gz"])
def test_each_kind_is_known_by_its_content_and_reads_back(read, tmp_path, kind, name):
    instance = read(TEXTS[kind])
    assert instance.kind == kind
    write_network(instance, tmp_path / name)
    again = read_network(tmp_path / name)
    assert summary(again) == summary(instance)
    assert (tmp_path / name).read_bytes().startswith(b"\x1f\x8b") == name.endswith(".gz")
    if kind in ("a network", "an alternative graph"):
        assert again == instance


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_as_windows_saves_it_reads_the_same(read, kind, encoding):
    saved = TEXTS[kind].replace("\n", "\r\n").encode(encoding)
    assert summary(read(saved)) == summary(read(gzip.compress(saved))) == summary(read(TEXTS[kind]))


def test_a_displib_problem_is_written_with_its_delays_and_without_defaults():
    problem = problem_from_json(DISPLIB).with_entrance_delay(1, 10)
    assert json.loads(problem_to_text(problem))["trains"][1] == [
        {"start_lb": 17, "min_duration": 4, "resources": [{"resource": "b"}], "successors": [1, 2]},
        {"min_duration": 1, "successors": [2]},
        {"successors": []},
    ]
    assert json.loads(problem_to_text(problem))["objective"] == DISPLIB["objective"]


def test_of_a_resource_named_twice_the_longer_release_holds():
    uses = [{"resource": "a", "release_time": time} for time in (2, 8, 5)]
    problem = problem_from_json(changed(DISPLIB, "trains/0/0/resources", uses))
    assert problem.stated.holds.release.tolist() == [8, 3, 0]


def test_a_cost_too_large_for_a_float_is_exact():
    train = chain((2_600_001, "a"))
    objective = [term(0, 1, coeff=999_999_999), *[term(0, 1, increment=999_999_937)] * 3]
    problem = problem_from_json(displib_document(train, objective=objective))
    assert forecast(problem).cost() == 2_600_001 * 999_999_999 + 3 * 999_999_937


@pytest.mark.parametrize(
    ("document", "path", "value", "message"),
    [
        (DISPLIB, "trains/0/1/successors", [7], "train 0, operation 1: successor 7 does not exist"),
        (DISPLIB, "trains/0/1/successors", [0, 2], "operation 1: successor 0 .* no cycle"),
        (DISPLIB, "trains/0/1/successors", [], "operation 1: .* only the last .* exit"),
        (DISPLIB, "trains/0/0/successors", [2], "operation 1: no operation leads to it"),
        (DISPLIB, "trains/0/0/successors", GONE, 'the key "successors" is missing'),
        (DISPLIB, "trains/1/0/min_duration", -4, "train 1, operation 0: min_duration must be from"),
        (DISPLIB, "trains/1/0/start_lb", "7", 'start_lb must be a whole number, not "7"'),
        (DISPLIB, "trains/1/0/start_lb", True, "start_lb must be a whole number, not true"),
        (DISPLIB, "trains/1/0/duration", 1, 'did you mean "min_duration"'),
        (DISPLIB, "trains/1/0/resources", ["b"], "expected an object"),
        (DISPLIB, "trains/1", [], "train 1 must be a list of operations"),
        (DISPLIB, "objective", GONE, 'the key "objective" is missing'),
        (DISPLIB, "objective/1/train", 2, "objective component 1: there is no train 2"),
        (DISPLIB, "objective/1/operation", 3, "train 1 has no operation 3"),
        (DISPLIB, "objective/0/type", "delay", 'type must be "op_delay"'),
        (DISPLIB, "objective", [term(0, 0, coeff=10**9)] * 2, "coeff adds up to more"),
        (NETWORK, "sections/0/run_s", -1, r"section 1 \(Line\): run_s must be from 0"),
        (NETWORK, "sections/1/points", "1", "points must be a list"),
        (NETWORK, "sections/1/points", ["1 "], 'points "1 " and "1" are spelled nearly alike'),
        (NETWORK, "sections/4/station", "A\u030as", "stations .* are spelled nearly alike"),
        (NETWORK, "routes/0/path/1", {"or": []}, "route 1 .* is written"),
        (NETWORK, "routes/0/path/0", "Lin", 'route 1 .* did you mean "Line"'),
        (NETWORK, "trains/0/stops/0/arrival", "7:00", "train 101: time runs backwards"),
        (
            NETWORK,
            "trains/0/stops/0/at",
            "As",
            'train 101: stop 1: unknown station or section "As"',
        ),
        (NETWORK, "trains/0/run_s/Twig", 5, 'train 101: run_s: unknown section "Twig"'),
        (NETWORK, "trains/1/id", 101, 'duplicate train "101"'),
        (NETWORK, "trains/1/enters", "800:00", "past the limit of 31 days"),
        (NETWORK, "trains", GONE, 'the key "trains" is missing'),
        (NETWORK, "version", 2, "update Meetpass"),
        (NETWORK, "format", "meetpass-netwrok", "not a line file or a network"),
        (GRAPH, "arcs/2/length", -39, "cycle of positive length: b in -> b out -> b in"),
        (GRAPH, "pairs/0/1/to", "a", 'pair 1: unknown node "a"'),
        (GRAPH, "pairs/0/1/length", 0.5, "pair 1: arc 2: length must be a whole number"),
        (GRAPH, "nodes/0/deadline", 5, r"node 1 \(a in\): its deadline 5 is before its release"),
    ],
)
def test_a_fault_is_named_with_its_place(read, document, path, value, message):
    with pytest.raises(InputError, match=message):
        read(changed(document, path, value))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing\n", "the file is empty"),
        ("two jobs\n", "line 1: a job shop starts with its numbers"),
        ("2 2\n0 3 1 2\n", "ends after 1 of its 2 jobs"),
        ("1 2\n0 3 1 2\n0 3 1 2\n", "line 3 .* more jobs than the 1 stated"),
        ("1 2\n0 3 1\n", r"line 2 \(job 0\): it has 3 numbers"),
        ("1 2\n1 3 2 2\n", "a machine must be from 0 to 1, not 2"),
        ("1 2\n0 -3 1 2\n", "a duration must be from 0"),
        ("1 2\n0 3.5 1 2\n", '"3.5" is not a whole number'),
    ],
)
def test_a_wrong_job_shop_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, jobshop="classic")


def test_a_gzip_file_that_is_cut_damaged_or_huge_is_refused(read, monkeypatch):
    packed = gzip.compress(json.dumps(DISPLIB).encode())
    with pytest.raises(InputError, match="cut off"):
        read(packed[:-20])
    with pytest.raises(InputError, match="damaged"):
        read(packed[:-8] + bytes(8))
    monkeypatch.setattr("meetpass.formats.text.MAX_FILE_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(gzip.compress(b" " * 2**22))


@pytest.mark.parametrize(
    ("document", "from_json"),
    [(NETWORK, network_from_json), (GRAPH, graph_from_json), (DISPLIB, problem_from_json)],
    ids=["network", "graph", "displib"],
)
@settings(max_examples=300)
@given(data=st.data(), value=ANYTHING | st.just(GONE))
def test_any_value_anywhere_gives_a_network_or_a_clear_error(document, from_json, data, value):
    path = data.draw(st.sampled_from(list(paths(document))))
    try:
        message = summary(from_json(changed(document, path, value)))[0]
    except InputError as error:
        message = str(error)
    assert "\n" not in message
    assert 0 < len(message) < 700

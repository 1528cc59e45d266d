import pytest
from attrs import evolve

from meetpass.line.fingerprint import fingerprint, same_problem
from tests.line.editing.lines import valley


def changed(what, number, **changes):
    parts = list(getattr(valley(), what))
    parts[number] = evolve(parts[number], **changes)
    return valley(**{what: parts})


def with_call(**changes):
    first, *rest = valley().trains[2].calls
    return changed("trains", 2, calls=[evolve(first, **changes), *rest])


@pytest.mark.parametrize(
    "line",
    [
        valley(name="Other"),
        valley(disturbances=valley().disturbances[::-1]),
        changed("meetpoints", 1, km=11),
        changed("classes", 0, colour="#123456", speed_kmh=10),
        changed("trains", 0, train_class="Fast"),
        changed("connections", 0, value=5),
    ],
)
def test_looks_are_no_part_of_the_problem(line):
    assert same_problem(line, valley())


@pytest.mark.parametrize(
    "line",
    [
        changed("meetpoints", 1, capacity=3),
        changed("meetpoints", 1, safety_s=1),
        changed("segments", 0, tracks=2),
        changed("segments", 0, headway_s=61),
        changed("segments", 0, clearance_s=0),
        changed("segments", 0, one_train=True),
        changed("trains", 0, priority=1),
        changed("trains", 0, weight=0),
        with_call(arrival=0),
        with_call(min_dwell_s=5),
        with_call(min_run_s=5),
        changed("disturbances", 0, delay_s=121),
        changed("disturbances", 1, percent=20),
        changed("disturbances", 2, start=0),
        changed("disturbances", 3, run_s=1),
        changed("connections", 0, required=False),
        changed("connections", 0, min_s=61),
        changed("turnarounds", 0, min_s=1),
    ],
)
def test_every_rule_and_cost_is(line):
    assert fingerprint(line) != fingerprint(valley())

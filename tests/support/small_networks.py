"""Networks for tests, written in a few words."""

from meetpass import parse_time
from meetpass.formats.displib_file import problem_from_json
from meetpass.network.model import Network
from meetpass.network.operations import Events
from meetpass.network.parts import Either, NetworkTrain, Section, Stop
from meetpass.network.plan import NetworkPlan

EIGHT = parse_time("8:00")
SECTIONS = (
    Section("W", 100),
    Section("P1", 20, station="Mid"),
    Section("P2", 30, station="Mid"),
    Section("E", 100),
)
PLATFORM = Either(["P1", "P2"])


def eastbound(id="east", after=0, **extra):
    return NetworkTrain(id, ["W", PLATFORM, "E"], EIGHT + after, **extra)


def westbound(id="west", after=0, **extra):
    return NetworkTrain(id, ["E", PLATFORM, "W"], EIGHT + after, **extra)


def stop(arrival, departure, least=None, at="Mid"):
    return Stop(at, EIGHT + arrival, EIGHT + departure, least)


def loop(*trains, sections=SECTIONS, setup_s=10, **lists):
    """Single track with a station of two platforms."""
    return Network(setup_s=setup_s, sections=sections, trains=trains, **lists)


def run_of(plan, train):
    return [(label, time - EIGHT) for label, time in plan.of(train)]


def plan_of(network, **runs):
    """Each run is like "entry 0, W 0, P1 100, E 120, exit 220", in seconds after eight."""
    steps = [(name, *step.split()) for name, run in runs.items() for step in run.split(",")]
    trains, labels, times = zip(*sorted(steps, key=lambda step: int(step[2])), strict=True)
    return NetworkPlan(
        network, Events(network.locate(trains, labels), [EIGHT + int(t) for t in times])
    )


def chain(*steps, release=0, **entry):
    """A DISPLIB train of one route. A step is a duration and its resources."""
    operations = [
        {
            "min_duration": duration,
            "resources": [{"resource": name, "release_time": release} for name in names],
            "successors": [number + 1],
        }
        for number, (duration, *names) in enumerate(steps)
    ]
    operations[0] |= entry
    return [*operations, {"successors": []}]


def displib_document(*trains, objective=None):
    """Each train pays for the time of its exit, unless there is another objective."""
    exits = [term(n, len(train) - 1, coeff=1) for n, train in enumerate(trains)]
    return {"trains": list(trains), "objective": exits if objective is None else objective}


def displib(*trains, objective=None):
    return problem_from_json(displib_document(*trains, objective=objective))


def term(train, operation, **prices):
    return {"type": "op_delay", "train": train, "operation": operation, **prices}


def listed_plan(problem, *events):
    """An event is a time, a train and an operation."""
    first = problem.traffic.operations.first_operation
    return NetworkPlan(
        problem, Events([first[t] + o for _, t, o in events], [time for time, _, _ in events])
    )

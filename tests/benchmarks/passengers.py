"""Delay management. Run: python -m tests.benchmarks.passengers [SECTION...]"""

import resource
from statistics import mean

from meetpass import manage_delays
from meetpass.exchange.choices import Choices, Reading
from meetpass.exchange.regions import Cut, import_region
from meetpass.passengers.generated_demand import with_generated_demand
from tests.benchmarks import reference
from tests.support.large_region import JOURNEYS, large_region, with_delays

SAMPLES = {"1 to 5 min": 5, "1 to 15 min": 15}
PAPER = {"1 to 5 min": ("27%", "15%"), "1 to 15 min": ("3%", "13%")}
FIGURES = (
    *("Delays", "Never wait", "Wait up to 5 min", "Best", "Saving", "Bound, known changes", "Gap"),
    *("Bound, any plan", "Iterations", "Seconds", "Worst", "Peak MB"),
)
_SCENARIOS, _TIME_LIMIT_S = 2, 55


def _row(region, sample, time_limit):
    runs = [
        manage_delays(with_delays(region, seed, SAMPLES[sample]), time_limit=time_limit)
        for seed in range(_SCENARIOS)
    ]

    def average(of, form):
        return format(mean(map(of, runs)), form)

    def bound(found):
        return found.lower_bound if found.model_bound is None else found.model_bound

    return (
        sample,
        average(lambda found: found.baselines[0].cost, ",.0f"),
        average(lambda found: found.baselines[-1].cost, ",.0f"),
        average(lambda found: found.best.cost, ",.0f"),
        average(lambda found: found.saving, ".1%"),
        average(bound, ",.0f"),
        average(lambda found: 1 - bound(found) / found.best.cost, ".1%"),
        average(lambda found: found.lower_bound, ",.0f"),
        average(lambda found: len(found.iterations), "g"),
        average(lambda found: found.seconds, ".1f"),
        f"{max(found.seconds for found in runs):.1f}",
        str(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10),
    )


def _size(region):
    stations, trains, journeys = map(len, (region.stations, region.trains, region.demand))
    return f"{stations} stations, {trains} trains, {journeys:,} generated journeys"


def paper():
    region = large_region()
    title = (
        f"Passenger minutes in a generated region: {_size(region)}, an area of "
        f"{len(region.areas[0].trains)} trains; means of {_SCENARIOS} (target: 120 s, 2 GB)"
    )
    rows = ((*_row(region, sample, _TIME_LIMIT_S), *PAPER[sample]) for sample in SAMPLES)
    reference.print_table(title, (*FIGURES, "Paper's saving", "Paper's gap"), rows)


def romania():
    feed = reference.SHARED / "timetables/gtfs/romania.zip"
    if not feed.exists():
        print(reference.ABSENT)
        return
    region, _ = import_region(feed, Cut(around="Brasov", stations=150), Choices(), Reading())
    region = with_generated_demand(region, JOURNEYS)
    title = f"A day around Brasov, with generated delays and no detailed area: {_size(region)}"
    reference.print_table(title, FIGURES, (_row(region, sample, 15) for sample in SAMPLES))


if __name__ == "__main__":
    reference.run_sections([paper, romania])

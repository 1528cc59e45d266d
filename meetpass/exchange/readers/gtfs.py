"""GTFS Schedule, by the reference at gtfs.org."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache, partial
from operator import itemgetter

from attrs import evolve

from meetpass.clock import format_time
from meetpass.errors import InputError, quote
from meetpass.exchange.geography import crow_flies
from meetpass.exchange.readers.clocks import seconds_of
from meetpass.exchange.readers.feed import Feed
from meetpass.exchange.readers.gtfs_lengths import Lengths
from meetpass.exchange.source import Days, OnProgress, Run, Source, Station
from meetpass.exchange.words import clean, fold
from meetpass.limits import MAX_FEED_RUNS, MAX_FEED_STOP_TIMES

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_LIGHT_RAIL = {0, 1, 5, 7, 12, *range(400, 700), *range(900, 1000), *range(1400, 1500)}
_RAIL = {2, *range(100, 200), *range(300, 400), 1503}
_BUS = {3, 11, *range(200, 300), *range(700, 900)}
_FAST = {101: "High speed", 102: "Long distance", 103: "Inter-regional", 105: "Sleeper"}
_ONE_STATION_KM = 1.0
_MOST_DAYS = 3 * 366

_Call = tuple[int, int, int | None, int | None, str]


def read_gtfs(feed: Feed, on_progress: OnProgress) -> Source:
    source = Source(format="GTFS", is_feed=True)
    stops = _read_stops(feed, source)
    trips = _read_trips(feed, source)
    lengths = Lengths(feed, source.stations)
    for trip, calls in _read_calls(feed, trips, stops, on_progress):
        calls.sort(key=itemgetter(0))
        _, stations, trip.arrivals, trip.departures, travelled = zip(*calls, strict=True)
        trip.stations = lengths.note(stations, travelled)
    source.runs = list(_repeated(feed, trips, source))
    source.measure = lengths.measure
    source.notes[:0] = feed.notes
    return source


def _read_stops(feed: Feed, source: Source) -> dict[str, int]:
    """The station of each stop: its parent, or the one of the same name close by."""
    optional = ("stop_name", "parent_station", "stop_lat", "stop_lon", "stop_code")
    with feed.table("stops.txt", ["stop_id"], optional) as rows:
        stops = {row[0].strip(): row for row in rows}
    numbers: dict[str, int] = {}
    by_name: dict[str, list[int]] = defaultdict(list)
    for stop, row in stops.items():
        top = stop
        # A boarding area belongs to a platform, and that to a station.
        for _ in range(2):
            parent = stops[top][2].strip()
            top = parent if parent and parent in stops else top
        if top not in numbers:
            _, name, _, latitude, longitude, code = stops[top]
            station = Station(clean(name) or clean(top), (top, code.strip()))
            station.position = _position(latitude, longitude) or _position(row[3], row[4])
            namesakes = by_name[fold(station.name) or station.name]
            same = (n for n in namesakes[-20:] if _is_near(source.stations[n], station))
            numbers[top] = next(same, len(source.stations))
            if numbers[top] == len(source.stations):
                namesakes.append(numbers[top])
                source.stations.append(station)
        numbers[stop] = numbers[top]
        if len(codes := source.stations[numbers[stop]].codes) < 100 and stop not in codes:
            source.stations[numbers[stop]].codes += (stop,)
    return numbers


def _position(latitude: str, longitude: str) -> tuple[float, float] | None:
    try:
        north, east = float(latitude.replace(",", ".")), float(longitude.replace(",", "."))
    except ValueError:
        return None
    return (north, east) if abs(north) <= 90 and abs(east) <= 180 and (north or east) else None


def _is_near(one: Station, other: Station) -> bool:
    return (crow_flies(one, other) or 0) < _ONE_STATION_KM


@lru_cache(maxsize=4096)
def _date(text: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f"{quote(text)} is not a date like 20260311") from None


def _whole(text: str, what: str) -> int:
    if not re.fullmatch(r"\s*[0-9]{1,12}(?:[.,]0*)?\s*", text):
        raise InputError(f"{what} must be a whole number, not {quote(text)}")
    return int(re.split("[.,]", text)[0])


def _read_services(feed: Feed) -> dict[str, Days]:
    services: dict[str, Days] = {}
    if "calendar.txt" in feed:
        with feed.table("calendar.txt", ["service_id", "start_date", "end_date", *_WEEK]) as rows:
            for service, first, last, *week in rows:
                days = frozenset(n for n, flag in enumerate(week) if _whole(flag or "0", _WEEK[n]))
                period = Days(days, _date(first), _date(last))
                services[service.strip()] = _both(services.get(service.strip(), period), period)
    changes: dict[str, tuple[set[date], set[date]]] = defaultdict(lambda: (set(), set()))
    if "calendar_dates.txt" in feed:
        with feed.table("calendar_dates.txt", ["service_id", "date", "exception_type"]) as rows:
            for service, day, exception in rows:
                if exception.strip() not in ("1", "2"):
                    raise InputError(f"exception_type must be 1 or 2, not {quote(exception)}")
                changes[service.strip()][int(exception) - 1].add(_date(day))
    for service, (added, removed) in changes.items():
        usual = services.get(service, Days(frozenset()))
        services[service] = evolve(
            usual, added=usual.added - removed | added, removed=frozenset(removed)
        )
    return services


def _both(earlier: Days, period: Days) -> Days:
    """The reference allows a service one row, and some feeds give it one for each period."""
    if earlier == period or period.first is None or period.last is None:
        return earlier
    count = (period.last - period.first).days + 1
    if count + len(earlier.added) > _MOST_DAYS:
        raise InputError("the service_id stands more than once; give it one row")
    dates = (period.first + timedelta(n) for n in range(count))
    return evolve(earlier, added=earlier.added | {day for day in dates if day in period})


def _read_trips(feed: Feed, source: Source) -> dict[str, Run]:
    services = _read_services(feed)
    if not services:
        source.notes.append("The feed has no calendar, so every trip is taken to run every day.")
    with feed.table("routes.txt", ["route_id", "route_type"], ["route_short_name"]) as rows:
        routes = {
            route.strip(): (_whole(mode, "route_type") if mode.strip() else None, clean(name))
            for route, mode, name in rows
        }
    trips: dict[str, Run] = {}
    needed = ["trip_id", "route_id", "service_id"]
    with feed.table("trips.txt", needed, ["trip_short_name", "shape_id"]) as rows:
        for trip, route, service, short_name, shape in rows:
            run = Run(clean(trip), key=clean(trip), shape=shape.strip())
            mode, run.kind = routes.get(route.strip(), (None, ""))
            if re.search(r"\d", short_name):
                run.name = clean(short_name)
            else:
                run.kind = clean(short_name) or run.kind
            run.days = services.get(service.strip())
            if route.strip() not in routes:
                run.fault = "its route is not in routes.txt"
            elif mode is None:
                run.fault = "its route has no route_type"
            elif mode not in _RAIL and mode not in _LIGHT_RAIL:
                run.fault = "is a bus" if mode in _BUS else f"is no train (route_type {mode})"
            elif services and run.days is None:
                run.fault = "its service is in neither calendar.txt nor calendar_dates.txt"
            elif mode in _FAST:
                run.priority, run.kind = 1, run.kind or _FAST[mode]
            run.is_light_rail = mode in _LIGHT_RAIL
            if trips.setdefault(trip.strip(), run) != run:
                raise InputError(f"the trip_id {quote(trip)} stands twice")
            if len(trips) > MAX_FEED_RUNS:
                raise InputError(f"there are more trips than the limit of {MAX_FEED_RUNS:,}")
    return trips


def _read_calls(
    feed: Feed, trips: dict[str, Run], stops: dict[str, int], on_progress: OnProgress
) -> Iterator[tuple[Run, list[_Call]]]:
    """The rows of a trip may stand anywhere in the table."""
    by_trip: dict[str, list[_Call]] = {trip: [] for trip, run in trips.items() if not run.fault}
    strays: Counter[str] = Counter()
    # Equal values share one object, which is most of the speed and of the memory.
    time_of = lru_cache(maxsize=2**18)(seconds_of)
    order_of = lru_cache(maxsize=2**12)(partial(_whole, what="stop_sequence"))
    needed = ["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"]
    count = 0
    with feed.table("stop_times.txt", needed, ["shape_dist_traveled"], on_progress) as rows:
        for trip, stop, order, arrival, departure, travelled in rows:
            calls = by_trip.get(trip := trip.strip())
            if calls is None:
                if trip not in trips:
                    strays[trip] += 1
                continue
            if (count := count + 1) > MAX_FEED_STOP_TIMES:
                raise InputError(
                    f"its trains have more stop times than the limit of {MAX_FEED_STOP_TIMES:,}"
                )
            try:
                station = stops[stop.strip()]
                calls.append(
                    (order_of(order), station, time_of(arrival), time_of(departure), travelled)
                )
            except KeyError:
                trips[trip].fault = f"its stop {quote(stop)} is not in stops.txt"
            except InputError as error:
                trips[trip].fault = f"in stop_times.txt, {error}"
    for trip in strays:
        trips[trip] = Run(clean(trip), fault="it has stop times, but is not in trips.txt")
    while by_trip:
        trip, calls = by_trip.popitem()
        if calls and not trips[trip].fault:
            yield trips[trip], calls


def _repeated(feed: Feed, trips: dict[str, Run], source: Source) -> Iterator[Run]:
    """A trip in frequencies.txt is only the pattern for those that start in its periods."""
    starts: dict[str, set[int]] = defaultdict(set)
    count = 0
    if "frequencies.txt" in feed:
        needed = ["trip_id", "start_time", "end_time", "headway_secs"]
        with feed.table("frequencies.txt", needed) as rows:
            for trip, start, end, headway in rows:
                run = trips.get(trip.strip())
                if run is None or not run.stations:
                    continue
                first, last, step = (
                    seconds_of(start),
                    seconds_of(end),
                    _whole(headway, "headway_secs"),
                )
                if first is None or last is None or not step or last < first:
                    run.fault = "in frequencies.txt, its period or its headway is empty"
                    continue
                period = range(first, max(last, first + 1), step)
                count += len(period) * len(run.stations)
                if count > MAX_FEED_STOP_TIMES:
                    raise InputError(
                        f"it makes more stop times than the limit of {MAX_FEED_STOP_TIMES:,}"
                    )
                starts[trip.strip()].update(period)
    if starts:
        source.notes.append(
            "A trip in frequencies.txt is repeated at exactly its headway, and each repeat is "
            "named after its start."
        )
    for trip, run in trips.items():
        times = (t for pair in zip(run.departures, run.arrivals, strict=True) for t in pair)
        origin = next((time for time in times if time is not None), None)
        if trip not in starts or origin is None or run.fault:
            yield run
            continue
        for time in sorted(starts[trip]):
            shift, label = time - origin, format_time(time)
            yield evolve(
                run,
                name=clean(f"{run.name} {label}"),
                key=clean(f"{run.key} {label}"),
                arrivals=[None if t is None else max(t + shift, 0) for t in run.arrivals],
                departures=[None if t is None else max(t + shift, 0) for t in run.departures],
            )

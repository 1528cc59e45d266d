"""GTFS feeds."""

import datetime

import pytest

from meetpass import import_timetable
from tests.exchange.samples import EXPECTED, FEED, runs, stations, told, zipped

TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"


def more(**rows):
    return FEED | {f"{name}.txt": FEED.get(f"{name}.txt", "") + text for name, text in rows.items()}


def trip(name, calls, route="r", service="week"):
    """`calls` are like `a=9:00 b= c=9:20`."""
    pairs = (call.split("=") for call in calls.split())
    rows = "".join(f"{name},{time},{time},{stop},{n}\n" for n, (stop, time) in enumerate(pairs))
    return {"trips": f"{route},{service},{name}\n", "stop_times": rows}


def together(*additions):
    names = {name for addition in additions for name in addition}
    return more(**{name: "".join(each.get(name, "") for each in additions) for name in names})


def test_a_feed_is_a_zip_a_folder_or_any_of_its_tables(imported, tmp_path):
    for name, text in FEED.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    wrapped = zipped({**FEED, "__MACOSX/stop_times.txt": "\0"}, "feed/")
    for result in (
        imported(FEED),
        imported(wrapped),
        import_timetable(tmp_path),
        import_timetable(tmp_path / "stops.txt"),
    ):
        assert runs(result) == EXPECTED
        assert result.day == datetime.date(2026, 1, 5)


def test_tables_as_other_programs_write_them(imported):
    header, *rows = FEED["stop_times.txt"].splitlines()
    shuffled = "\n".join([header.upper(), *sorted(rows, key=lambda row: row[-1], reverse=True)])
    for change in (
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", ", ").encode("cp1252"),
        lambda text: (text.replace(",", ";") + "\n;;\n").encode("utf-16"),
        lambda text: ('"' + text.strip().replace(",", '","').replace("\n", '"\n"') + '"').encode(),
    ):
        feed = FEED | {"stop_times.txt": shuffled.replace(",08:", ",8:")}
        assert runs(imported({name: change(text) for name, text in feed.items()})) == EXPECTED


def test_calendars_and_their_exceptions(imported, refusal):
    exceptions = "service_id,date,exception_type\nweek,20260311,2\nfair,20260311,1\n"
    feed = together(trip("9", "a=9:00 c=9:20", service="fair"), {"calendar_dates": exceptions})
    assert list(runs(imported(feed, date="2026-03-10"))) == ["202", "101"]
    result = imported(feed, date=datetime.date(2026, 3, 11))
    assert list(runs(result)) == ["9"]
    assert dict(result.left_out)["101"] == "does not run on Wednesday 2026-03-11"
    assert imported(feed, weekday="fri").day == datetime.date(2026, 1, 9)
    assert "goes from 2026-01-05 to 2026-12-31" in refusal(feed, date="2027-01-04")
    assert "Saturday 2026-03-14" in refusal(feed, date="2026-03-14")


def test_platforms_belong_to_their_station(imported):
    stops = """\
stop_id,stop_name,stop_lat,stop_lon,parent_station
a,Ashby,50.0,10.0,
B,Brök,50.1,10.0,
b,Brök platform 1,50.1,10.0,B
b2,Brök platform 2,50.1,10.0,B
c,Carr,50.2,10.0,
c2,Carr,50.2001,10.0,
"""
    times = FEED["stop_times.txt"].replace("08:13:00,b", "08:13:00,b2").replace("00,c,1", "00,c2,1")
    assert runs(imported(FEED | {"stops.txt": stops, "stop_times.txt": times})) == EXPECTED


def test_stations_are_found_whatever_their_case_and_accents(imported, refusal):
    feed = together(trip("9", "c=9:00 d=9:10 e=9:20"), {"stops": "d,Dål Nord,,\ne,Dål Süd,,\n"})
    assert stations(imported(feed, origin="CARR", destination="brok")) == "Carr Brök"
    assert stations(imported(feed, origin="broek", destination="dal-sud")).endswith("Dål Süd")
    assert stations(imported(feed, origin="a", destination="b")) == "Ashby Brök"
    assert 'could be "Dål Nord" or "Dål Süd"' in refusal(feed, origin="Carr", destination="dal")
    assert 'did you mean "Ashby"' in refusal(feed, origin="Ashbey", destination="Carr")


def test_two_far_stations_of_one_name_are_told_apart(imported, refusal):
    feed = together(trip("9", "c=9:00 far=9:40"), {"stops": "far,Ashby,50.6,10.0\n"})
    assert '"a" or "far"' in refusal(feed, origin="Ashby", destination="Carr")
    assert list(runs(imported(feed, origin="far", destination="Carr"))) == ["9"]


def test_skipped_stops_blank_times_short_trips_and_hours_past_24(imported):
    feed = together(
        trip("fast", "a=23:50:00 c=24:11:00"),
        trip("blank", "c=12:00:00 b= a=12:21:00"),
        trip("short", "x=13:50:00 b=14:00:00 c=14:11:00"),
        {"stops": "x,Aside,50.1,10.2\n"},
    )
    result = runs(imported(feed, origin="Ashby", destination="Carr"))
    assert result["fast"] == "Ashby 23:50, Brök 24:00, Carr 24:11"
    assert result["blank"] == "Carr 12:00, Brök 12:11, Ashby 12:21"
    assert result["short"] == "Brök 14:00, Carr 14:11"


def test_stopping_trains_that_each_run_a_part_fill_in_an_express(imported):
    feed = together(
        trip("express", "c=9:00 f=9:20"),
        trip("first", "c=10:00 d=10:10 e=10:20"),
        trip("second", "e=11:00 f=11:10"),
        {"stops": "d,D,50.3,10.01\ne,E,50.4,10.01\nf,F,50.5,10.0\n"},
    )
    assert stations(imported(feed, origin="Carr", destination="F")) == "Carr D E F"


def test_a_train_by_another_line_is_left_out_unless_that_way_is_chosen(imported):
    feed = together(trip("round", "a=9:00 x=9:20 c=9:40"), {"stops": "x,Aside,50.1,10.3\n"})
    ends = {"origin": "Ashby", "destination": "Carr"}
    assert imported(feed, **ends).left_out == (("round", "takes another way"),)
    assert list(runs(imported(feed, via="Aside", **ends))) == ["round"]


def test_a_feed_without_stops_hides_the_wait_for_a_meet_in_the_running_time(imported):
    trips = trip("1", "a=7:00 b=7:10 c=7:20"), trip("3", "a=8:00 b=8:20 c=8:30")
    feed = together(*trips, trip("2", "c=8:05 b=8:15 a=8:25"))
    feed["stop_times.txt"] = TIMES + feed["stop_times.txt"].removeprefix(FEED["stop_times.txt"])
    result = imported(feed)
    assert runs(result)["3"] == "Ashby 08:00, Brök 08:10-08:20, Carr 08:30"
    assert [segment.tracks for segment in result.line.segments] == [1, 1]


def test_frequencies_repeat_a_trip(imported):
    periods = "trip_id,start_time,end_time,headway_secs\n101,10:00:00,11:00:00,1800\n"
    result = runs(imported(more(frequencies=periods)))
    assert list(result) == ["202", "101 10:00", "101 10:30"]
    assert result["101 10:30"] == "Ashby 10:30, Brök 10:40-10:42, Carr 10:55"


def test_every_trip_that_is_left_out_has_its_reason(imported):
    feed = together(
        {"routes": "bus,,3\nsev,,714\ntram,,0\nboat,,4\n", "stops": "x,X,51,10\ny,Y,51,11\n"},
        *(trip(mode, "a=9:00 c=9:30", route=mode) for mode in ("bus", "sev", "tram", "boat")),
        trip("away", "x=9:00 y=9:30"),
        trip("touches", "c=9:00 x=9:30"),
        trip("lost", "a=9:00 nowhere=9:30"),
        trip("garbled", "a=9:00 c=9h30"),
        trip("backwards", "a=9:00 c=8:30"),
        trip("undated", "a=9:00 c=9:30", service="never"),
        {"trips": "r,week,empty\n"},
    )
    result = imported(feed, origin="Ashby", destination="Carr")
    assert runs(result) == EXPECTED
    assert dict(result.left_out) == {
        "bus": "is a bus",
        "sev": "is a bus",
        "tram": "is a tram or a metro, and the corridor is that of the trains",
        "boat": "is no train (route_type 4)",
        "away": "does not call on the corridor",
        "touches": "calls at only one station of the corridor",
        "lost": 'its stop "nowhere" is not in stops.txt',
        "garbled": 'in stop_times.txt, "9h30" is not a time',
        "backwards": "time runs backwards: it reaches Carr at 08:30, "
        "before it leaves Ashby at 09:00",
        "undated": "its service is in neither calendar.txt nor calendar_dates.txt",
        "empty": "has times at fewer than two stations",
    }


def kms(result):
    return [meetpoint.km for meetpoint in result.line.meetpoints]


def test_km_are_from_distances_or_shapes_or_coordinates(imported):
    assert kms(imported(FEED)) == pytest.approx([0, 11.1, 22.2], abs=0.1)
    shapes = "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon\n"
    shapes += "s,1,50,10\ns,3,50.1,10\ns,2,50.05,10.1\ns,10,50.2,10\n"
    trips = "route_id,service_id,trip_id,shape_id\nr,week,101,s\nr,week,202,\n"
    result = imported(FEED | {"shapes.txt": shapes, "trips.txt": trips})
    assert kms(result) == pytest.approx([0, 18.1, 29.2], abs=0.1)
    assert "shapes" in told(result)
    for unit in (1, 1000, 1 / 1.609344):
        header, *rows = FEED["stop_times.txt"].splitlines()[:4]
        rows = [f"{row},{km * unit}" for row, km in zip(rows, (0, 12, 25), strict=True)]
        times = "\n".join([f"{header},shape_dist_traveled", *rows])
        assert kms(imported(FEED | {"stop_times.txt": times})) == pytest.approx([0, 12, 25])


def test_a_network_needs_a_corridor_and_offers_some(refusal):
    feed = together(trip("9", "x=9:00 y=9:30"), {"stops": "x,X,51,10\ny,Y,51,11\n"})
    assert '--from and --to; busy ones are "Ashby" to "Carr" and "X" to "Y"' in refusal(feed)
    assert 'join "Ashby" and "X"' in refusal(feed, origin="Ashby", destination="X")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"trips.txt": None}, "the feed has no trips.txt"),
        ({"stop_times.txt": "trip_id,stop_id\n"}, "stop_times.txt: line 1: the column stop_seq"),
        ({"calendar.txt": FEED["calendar.txt"].replace("0105", "0135")}, "calendar.txt: line 2"),
        ({"routes.txt": "route_id,route_type\nr,3\n"}, "no train that can be used; 101: is a bus"),
        ({"calendar.txt": "Dienst,Tage\nweek,5\n"}, "the column service_id is missing"),
        ({"stop_times.txt": TIMES}, "the file has no train"),
    ],
)
def test_a_broken_feed_is_refused(refusal, change, words):
    assert words in refusal({name: text for name, text in (FEED | change).items() if text})

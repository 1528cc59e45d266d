"""What people and programs write beyond the letter of a format."""

import io
import json
import random

import openpyxl
import pytest

from meetpass.clock import format_time
from tests.exchange.samples import FEED, qetrc_line, qetrc_train, stations, told, tracks

HEAD = "Train,Station,Arrival,Departure\n"


def times(result):
    return {
        train.id: " ".join(f"{call.at} {format_time(call.departure)}" for call in train.calls)
        for train in result.line.trains
    }


def test_am_or_pm_on_some_times_holds_for_the_others(imported):
    result = imported(
        "1,Station,2\n1:00 PM,Lv Ashby Ar,12:30 PM\n1:15,Brook,12:15\n1:30 PM,Ar Carr Lv,11:50\n"
    )
    assert times(result) == {
        "1": "Ashby 13:00 Brook 13:15 Carr 13:30",
        "2": "Carr 11:50 Brook 12:15 Ashby 12:30",
    }


@pytest.mark.parametrize(
    "text",
    [
        "Station,1,3\nAshby,11:50,12:50\nBrook,11:55,1:05\n",
        "Station,1,3\nAshby,11:50,1:05\nBrook,11:55,12:50\n",
        "Train,Station,Time\n3,Ashby,12:50\n3,Brook,1:05\n",
    ],
)
def test_a_run_over_noon_is_not_one_of_twelve_hours_the_other_way(refusal, text):
    assert "write 13:05 or add pm" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "Train,Units,Ashby,Brook\n1,4,8:00,8:10\n3,3,9:00,9:10\n",
        "Station,1,3\nAshby,8:00,9:00\nBrook,8:10,9:10\nSeats,120,240\n",
        "Train,1,3\nAshby,800,900\nBrook,810,910\nContinues as,202,204\n",
    ],
)
def test_numbers_about_a_train_are_no_station(imported, text):
    assert times(imported(text)) == {"1": "Ashby 08:00 Brook 08:10", "3": "Ashby 09:00 Brook 09:10"}


def test_zeros_at_the_ends_of_every_train_are_no_times(imported):
    result = imported(HEAD + "1,A,0:00,8:00\n1,B,8:10,0:00\n2,B,00:00,23:40\n2,A,23:50,00:00\n")
    assert times(result) == {"1": "A 08:00 B 08:10", "2": "B 23:40 A 23:50"}
    assert result.line.trains[0].calls[0].arrival == 8 * 3600


def test_the_day_of_a_journey_is_no_weekday(imported):
    head = "Train,Station,Time,Day\n"
    result = imported(head + "1,A,23:00,1\n1,B,23:50,1\n1,C,0:30,2\n2,C,8:00,1\n2,A,9:30,1\n")
    assert (times(result)["1"], result.left_out) == ("A 23:00 B 23:50 C 24:30", ())
    result = imported(head + "1,A,8:00,1\n1,B,8:10,1\n1,A,9:00,2\n1,B,9:10,2\n", weekday="tue")
    assert times(result) == {"1": "A 09:00 B 09:10"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Station,1,3\nA,6:00,6:30\nB,6:10,6:40\nthen every 30 minutes,,\n", "every 30 minutes"),
        ("Station,1,3\nStock,6:00,6:30\nB,6:10,6:40\nC,6:20,6:50\n", 'row 2 ("Stock")'),
        ("Station,1,3\nA,18:00,20:00\nB,18:10,20:10\nC,18:20,2:20\n", "may be a slip: 3."),
        (HEAD + "1,A,,8:00\n1,B,8:10,\n1,C,,,8:20\n", "not read: column E"),
        (HEAD + "1,A,,8:00\n1,B,8:10,\n1,C,8:20,\n1,D,8:30,\n1,A,8:31,\n", "round a ring"),
    ],
)
def test_what_may_be_lost_or_mistyped_is_told(imported, text, words):
    assert words in told(imported(text))


def test_the_day_is_told_only_where_it_chooses_trains(imported):
    table = "Station,1,3\nA,8:00,9:00\nB,8:10,9:10\n"
    assert "The day is" not in told(imported(f"Weekday timetable\n{table}"))
    assert "The day is Saturday" in told(imported(f"{table}\nSaturdays\n{table}"))


@pytest.mark.parametrize(
    ("trains", "places", "words"), [(200, 40, "turn back"), (2000, 300, "under one in 10")]
)
def test_a_tangle_is_refused(refusal, trains, places, words):
    pick = random.Random(1).randrange
    rows = (f"{n % trains},S{pick(places)},,{n // trains}:{pick(60):02}\n" for n in range(4000))
    assert words in refusal(HEAD + "".join(rows))


@pytest.mark.parametrize(
    "text",
    [
        "Station,1,3\n,SX,SO\nA,8:00,9:00\nB,8:10,9:10\n",
        "Station,1,3\nNotes,Mo-Fr,Sat\nA,8:00,9:00\nB,8:10,9:10\n",
        "Station,1,3\nA,8:00,9:00\nB,8:10,9:10\n,,\n,SX,SO\n",
    ],
)
def test_a_row_of_days_needs_no_heading(imported, text):
    assert list(times(imported(text, weekday="sat"))) == ["3"]


@pytest.mark.parametrize(
    ("text", "merged"),
    [
        ("Station,1,3,5\nDays,Mo-Fr,,Sa\nA,8:00,9:00,9:30\nB,8:10,9:10,9:40", "B2:C2"),
        (",Mondays to Fridays,,Saturdays\nStation,1,3,5\nA,800,900,930\nB,810,910,940", "B1:C1"),
        ("Train,Days,A,B\n1,Mo-Fr,8:00,8:10\n3,,9:00,9:10\n5,Sa,9:30,9:40", "B2:B3"),
    ],
)
def test_merged_days_hold_for_each_of_their_trains(imported, text, merged):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in text.splitlines():
        book.active.append([cell or None for cell in row.split(",")])
    book.active.merge_cells(merged)
    book.save(file)
    assert list(times(imported(file.getvalue(), weekday="sat"))) == ["5"]


def test_a_shuttle_is_no_tangle(imported):
    rows = (f"1,{'AB'[n % 2]},,{format_time(n * 240)}\n" for n in range(300))
    assert len(imported(HEAD + "".join(rows)).line.trains) == 299


def test_a_service_may_have_a_row_for_each_period(imported):
    head, row = FEED["calendar.txt"].splitlines()[:2]
    later = ",".join([*row.split(",")[:-2], "20400101", "20401231"])
    feed = FEED | {"calendar.txt": f"{head}\n{row}\n{later}\n"}
    for date in ("2026-03-11", "2040-03-14"):
        assert times(imported(feed, date=date)) == times(imported(FEED))


def test_a_route_without_a_type_spoils_only_its_own_trips(imported):
    feed = FEED | {"routes.txt": FEED["routes.txt"].rstrip() + "\nodd\n"}
    assert times(imported(feed)) == times(imported(FEED))


def test_railml_trains_may_be_cancelled_and_parts_may_narrow_their_period(imported):
    calls = (
        '<ocpsTT><ocpTT ocpRef="A"><times departure="08:00"/></ocpTT>'
        '<ocpTT ocpRef="B"><times arrival="08:10"/></ocpTT></ocpsTT>'
    )
    text = f"""<railml><timetable><operatingPeriod id="w"/>
        <trainPart id="1">{calls}</trainPart><trainPart id="2">{calls}</trainPart>
        <trainPart id="3"><operatingPeriodRef ref="w" startDate="2026-06-01"/>{calls}</trainPart>
        <train cancellation="true"><trainPartSequence><trainPartRef ref="2"/></trainPartSequence>
        </train></timetable></railml>"""
    assert list(times(imported(text, date="2026-03-11"))) == ["1"]
    assert list(times(imported(text, date="2026-06-11"))) == ["1", "3"]


def test_an_oudia_ring_keeps_its_last_segment(imported):
    rows = "".join(f"Eki.\nEkimei={name}\n.\n" for name in "ABCA")
    train = "Ressya.\nEkiJikoku=1;800,1;805,1;810,1;815/\n.\n"
    result = imported(f"FileType=OuDia.1.02\nRosen.\n{rows}Dia.\nKudari.\n{train}.\n.\n.\n")
    assert stations(result) == "A B C A (2)"


def test_qetrc_tracks_as_text_and_a_flag_that_it_does_not_heed(imported):
    line = qetrc_line()
    line["stations"] = [
        {"zhanming": "A", "licheng": 0},
        {"zhanming": "B", "licheng": 5, "tracks": "1 2 3", "prevSingle": True},
        {"zhanming": "C", "licheng": 9, "direction": 1, "prevSingle": True},
    ]
    train = qetrc_train("1")
    train["timetable"] = [
        {"zhanming": name, "ddsj": f"8:{n}0", "cfsj": f"8:{n}0"} for n, name in enumerate("ABC")
    ]
    result = imported(json.dumps({"line": line, "trains": [train]}))
    assert (tracks(result), result.line.meetpoints[1].capacity) == ([1, 2], 3)

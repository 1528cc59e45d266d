"""The files of jTrainGraph, FPLedit, OuDia and qETRC, and railML."""

import datetime
import json

import pytest

from tests.exchange.samples import (
    EXPECTED,
    FPL,
    OUDIA,
    QETRC,
    RAILML,
    TEXTS,
    capacities,
    oudia,
    qetrc_line,
    qetrc_train,
    runs,
    stations,
    told,
    tracks,
    zipped,
)


@pytest.mark.parametrize("name", TEXTS)
def test_a_format_is_known_by_content_however_it_is_saved(imported, name):
    text = TEXTS[name]
    for data in (
        text.encode(),
        text.replace("\n", "\r\n").encode("utf-8-sig"),
        ("\n" + text).encode("utf-16"),
        text.replace("UTF-8", "ISO-8859-1").encode("latin-1" if "<" in text else "utf-8"),
        zipped({name: text}),
    ):
        result = imported(data)
        assert (runs(result), result.left_out) == (EXPECTED, ())
        assert (tracks(result), capacities(result)) == ([1, 1], [None, 2, None])


def test_fpl_track_counts_station_tracks_and_weekdays(imported):
    text = FPL.replace('kmr="9.5" tr="1">', 'kmr="9.5" tr="2"><track name="3"/>')
    text = text.replace('"202" d="1111111"', '"202" d="0000011"')
    result = imported(text, weekday="Monday")
    assert (tracks(result), capacities(result)) == ([1, 2], [None, 3, None])
    assert result.left_out == (("202", "does not run on Monday"),)
    assert imported(text).day == "Saturday"


def test_fpl_old_km_a_break_in_the_count_midnight_and_hundredths(imported):
    old = imported(FPL.replace("kml=", "km=").replace("kmr=", "other="))
    broken = imported(FPL.replace('kmr="9.5"', 'kmr="100"').replace('kml="21.0"', 'kml="104"'))
    assert [[m.km for m in r.line.meetpoints] for r in (old, broken)] == [
        [0, 9.5, 21],
        [0, 9.5, 13.5],
    ]
    late = FPL.replace("08:00", "23:50").replace("08:10", "24:00").replace("08:12", "00:01,5")
    late = late.replace("08:25", "00:15:20")
    assert runs(imported(late))["101"] == "Ashby 23:50, Brök 24:00-24:01:30, Carr 24:15:20"


def test_an_fpledit_network(imported):
    text = """<jTrainGraph_timetable version="100"><stations>
      <sta name="Junction" fpl-id="1" fpl-rt="0,1" km="0:5.0;1:0.0" tr="0:1;1:2"/>
      <sta name="Main" fpl-id="2" fpl-rt="0" km="0:9.0"/>
      <sta name="Start" fpl-id="0" fpl-rt="0" km="0:0.0"/>
      <sta name="Branch" fpl-id="3" fpl-rt="1" km="1:3.0"/></stations><trains>
      <tr name="1"><t fpl-id="0" d="08:00"/><t fpl-id="1"/><t fpl-id="3" a="08:08"/></tr>
      <tr name="2"><t fpl-id="2" d="09:00"/><t fpl-id="1" d="09:04"/><t fpl-id="0" a="09:09"/></tr>
    </trains></jTrainGraph_timetable>"""
    result = imported(text, origin="Start", destination="Branch")
    assert [meetpoint.km for meetpoint in result.line.meetpoints] == [0, 5, 8]
    assert tracks(result) == [1, 2]
    assert runs(result)["2"] == "Junction 09:04, Start 09:09"
    main = imported(text, origin="Start", destination="Main")
    assert runs(main)["1"] == "Start 08:00, Junction 08:05"


def test_oudia_in_cp932_with_its_doubled_backslashes(imported):
    text = OUDIA.replace("Ashby", "十\\村").replace("Brök", "能\\登").replace("Carr", "小浜")
    assert stations(imported(text.encode("cp932"))) == "十村 能登 小浜"


def test_oudia_timetables_are_a_choice(imported, refusal):
    text = oudia("AB", {"平日": ({"1": "1;800,1;810/"}, {}), "休日": ({"3": "1;900,1;910/"}, {})})
    result = imported(text)
    assert result.left_out == (("3", 'is in the timetable "休日"'),)
    assert '"休日" (--timetable)' in told(result)
    assert list(runs(imported(text, timetable="休日"))) == ["3"]
    assert list(runs(imported(text, timetable="2"))) == ["3"]
    assert '"平日" and "休日"' in refusal(text, timetable="other")


def test_oudia_passes_tracks_seconds_and_the_start_of_the_day(imported):
    middle = "B\nEkiTrack2Cont.\n" + "EkiTrack2.\nTrackName=1\n.\n" * 3 + "."
    down = {"1": "1;800$0,2$1,1;82030/$0", "3": "1;2355,2;000,1;005/", "5": ",1;010,1;015/"}
    down["7"] = "1;900,1;905,1;910/\nCanceled=1"
    result = imported(oudia(["A", middle, "C"], {"": (down, {})}, rest="KitenJikoku=400"))
    assert runs(result) == {
        "1": "A 08:00, B 08:10:15, C 08:20:30",
        "3": "A 23:55, B 24:00, C 24:05",
        "5": "B 24:10, C 24:15",
    }
    assert result.left_out == (("7", "is marked as cancelled"),)
    assert capacities(result) == [None, 3, None]


@pytest.mark.parametrize(
    ("names", "through"),
    [
        (["A", "J", "Spur", "J", "B", "C"], "1;800,1;805/,3,1;806,1;810,1;815/"),
        (
            ["A", "J", "Spur", "J2\nBrunchCoreEkiIndex=1", "B", "C"],
            "1;800,1;805/,,1;806,2;810,1;815/",
        ),
        (["A", "J", "Spur", "B", "C"], "1;800,1;805/806,3,1;810,1;815/"),
    ],
)
def test_oudia_branches(imported, names, through):
    text = oudia(names, {"": ({"main": through, "branch": "1;900,1;905,1;910/"}, {})})
    result = imported(text)
    assert runs(result) == {
        "main": "A 08:00, J 08:05-08:06, B 08:10, C 08:15",
        "branch": "A 09:00, J 09:05",
    }
    assert "It leaves out Spur" in told(result)
    assert stations(imported(text, origin="Spur", destination="C")) == "Spur J B C"


def test_qetrc_yards_stations_off_the_line_and_a_start_on_the_day_before(imported):
    line = qetrc_line(("A", 0, {}), ("B::north", 10, {"tracks": ["1", "2", "3"]}), ("C", 20, {}))
    calls = [("Far", "22:00"), ("A", "01:00"), ("Post", "01:05"), ("B", "01:10"), ("C", "01:20")]
    trains = [
        qetrc_train("K1", *((at, time, time) for at, time in calls)),
        qetrc_train("K3", ("X", "1:00", "1:00"), ("Y", "2:00", "2:00")),
    ]
    result = imported(json.dumps({"line": line, "trains": trains}))
    assert runs(result) == {"K1": "A 01:00, B::north 01:10, C 01:20"}
    assert result.left_out == (("K3", "calls at fewer than two stations of the file's lines"),)
    assert capacities(result) == [None, 3, None]
    assert "Far, Post" in told(result)


def test_qetrc_further_lines_and_flags(imported):
    document = json.loads(QETRC)
    document["lines"] = [
        qetrc_line(("Carr", 0, {}), ("Dale", 4, {"direction": 1}), ("Eden", 9, {}))
    ]
    document["line"]["stations"][1]["prevSingle"] = True
    document["trains"][1]["timetable"][1] |= {"ddsj": "08:01", "cfsj": "08:02"}
    result = imported(json.dumps(document))
    assert [meetpoint.km for meetpoint in result.line.meetpoints] == [0, 9.5, 21, 25, 30]
    assert tracks(result) == [1, 1, 2, 2]


def with_periods(periods, first, second):
    text = RAILML.replace("<trainParts>", f"{periods}<trainParts>")
    for number, period in (("101", first), ("202", second)):
        text = text.replace(f'"{number}">', f'"{number}"><operatingPeriodRef ref="{period}"/>')
    return text


def test_railml_with_any_namespace_or_none(imported):
    bare = RAILML.replace(' xmlns="http://www.railml.org/schemas/2013"', "")
    prefixed = bare.replace("</", "</r:").replace("<", "<r:").replace("<r:/", "</")
    prefixed = prefixed.replace("<r:?", "<?").replace("<r:railml", '<r:railml xmlns:r="urn:x"')
    assert runs(imported(bare)) == runs(imported(prefixed)) == EXPECTED


def test_railml_operating_periods(imported):
    periods = """<timetablePeriods>
      <timetablePeriod id="y" startDate="2026-03-09" endDate="2026-03-22">
      <holidays><holiday holidayDate="2026-03-17"/></holidays></timetablePeriod></timetablePeriods>
    <operatingPeriods>
      <operatingPeriod id="mask" timetablePeriodRef="y" bitMask="00100000000001"/>
      <operatingPeriod id="rule" timetablePeriodRef="y"><operatingDay operatingCode="1111100">
        <operatingDayDeviance operatingCode="0000000" holidayOffset="0"/></operatingDay>
        <specialService type="exclude" singleDate="2026-03-12"/>
        <specialService type="include" startDate="2026-03-21" endDate="2026-03-22"/>
      </operatingPeriod></operatingPeriods>"""
    text = with_periods(periods, "mask", "rule")
    assert imported(text).day == datetime.date(2026, 3, 11)
    for day, trains in {10: ["202"], 11: ["101", "202"], 22: ["101", "202"]}.items():
        assert list(runs(imported(text, date=f"2026-03-{day}"))) == trains
    for day in (12, 14, 17):
        with pytest.raises(ValueError, match="no train runs"):
            imported(text, date=f"2026-03-{day}")


def test_railml_untimed_passes_scopes_days_and_least_times(imported):
    text = RAILML.replace(
        '<times scope="scheduled" arrival="08:10:00" departure="08:12:00"/>',
        '<times scope="actual" departure="11:00:00"/>',
    )
    text = text.replace('"08:00:00"', '"23:50:00.0+01:00"')
    text = text.replace('"08:25:00"', '"00:11:00+01:00" arrivalDay="1"')
    least = '"08:13:00"/><stopDescription><stopTimes minimalTime="PT1M30S"/></stopDescription>'
    result = imported(text.replace('"08:13:00"/>', least))
    assert runs(result)["101"] == "Ashby 23:50, Brök 24:00:30, Carr 24:11"
    assert result.line.train("202").calls[1].min_dwell_s == 90


def railml_part(key, *calls):
    rows = (f'<ocpTT ocpRef="{at}"><times departure="{time}"/></ocpTT>' for at, time in calls)
    return f'<trainPart id="{key}"><ocpsTT>{"".join(rows)}</ocpsTT></trainPart>'


def test_railml_parts_are_joined_and_a_corridor_is_chosen_from_a_network(imported):
    parts = [
        railml_part("front", ("a", "09:00"), ("b", "09:10")),
        railml_part("rear", ("a", "09:00"), ("b", "09:10")),
        railml_part("onward", ("b", "09:12"), ("c", "09:20")),
        railml_part("branch", ("x", "10:00"), ("b", "10:10"), ("c", "10:20")),
    ]
    train = """</trainParts><trains><train id="t" type="operational" trainNumber="7">
      <trainPartSequence sequence="2"><trainPartRef ref="onward"/></trainPartSequence>
      <trainPartSequence sequence="1"><trainPartRef ref="front"/><trainPartRef ref="rear"/>
      </trainPartSequence></train></trains>"""
    text = RAILML.replace("</trainParts>", "".join(parts) + train)
    result = imported(text)
    assert runs(result)["7"] == "Ashby 09:00, Brök 09:10-09:12, Carr 09:20"
    assert runs(result)["branch"] == "Brök 10:10, Carr 10:20"
    assert result.left_out == (("7", "is coupled to another part of its train, which is imported"),)
    assert stations(imported(text, origin="x", destination="ASH")) == "x Brök Ashby"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (RAILML.replace('"2.2"', '"3.1"'), "railML 3"),
        ("<railml><infrastructure/></railml>", "has no timetable"),
        (RAILML[:600], "cut off"),
        (RAILML.replace("Carr", "C & D"), "line 4, column"),
        ("<svg/>", 'but "svg"'),
        (OUDIA[:200], "cut off"),
        (QETRC[:200], "cut off"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "save it as XLSX"),
        (zipped({"a.txt": "a", "b.txt": "b"}), "holds no GTFS feed"),
        ('{"format": "meetpass-line"}', "a line file already"),
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "no timetable that Meetpass knows"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_other_files_are_refused_for_what_they_are(refusal, content, words):
    assert words in refusal(content)

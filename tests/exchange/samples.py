"""One small timetable in every format, and ways to look at what is made of it.

Train 101 runs Ashby 8:00, Brök 8:10 to 8:12, Carr 8:25. Train 202 runs Carr 7:58, Brök 8:09 to
8:13, Ashby 8:24. They meet at Brök.
"""

import io
import json
import zipfile

from meetpass import format_time

EXPECTED = {
    "101": "Ashby 08:00, Brök 08:10-08:12, Carr 08:25",
    "202": "Carr 07:58, Brök 08:09-08:13, Ashby 08:24",
}

CALLS = """\
Train,Station,Arrival,Departure
101,Ashby,,08:00
101,Brök,08:10,08:12
101,Carr,08:25,
202,Carr,,07:58
202,Brök,08:09,08:13
202,Ashby,08:24,
"""

TRAINS = """\
,Ashby,,Brök,,Carr,
Train,arr,dep,arr,dep,arr,dep
101,,08:00,08:10,08:12,08:25,
202,08:24,,08:09,08:13,,07:58
"""

PRINTED = """\
km,Station,,101
0,Ashby,dep,08:00
9.5,Brök,arr,08:10
,,dep,08:12
21,Carr,arr,08:25

km,Station,,202
21,Carr,dep,07:58
9.5,Brök,arr,08:09
,,dep,08:13
0,Ashby,arr,08:24
"""

FPL = """\
<?xml version="1.0" encoding="UTF-8"?>
<jTrainGraph_timetable version="012" name="Valley">
 <stations>
  <sta name="Ashby" kml="0.0" kmr="0.0" tr="1"/>
  <sta name="Brök" kml="9.5" kmr="9.5" tr="1"><track name="1"/><track name="2"/></sta>
  <sta name="Carr" kml="21.0" kmr="21.0" tr="1"/>
 </stations>
 <trains>
  <ti name="101" d="1111111"><t a="" d="08:00"/><t a="08:10" d="08:12"/><t a="08:25" d=""/></ti>
  <ta name="202" d="1111111"><t a="08:24" d=""/><t a="08:09" d="08:13"/><t a="" d="07:58"/></ta>
 </trains>
</jTrainGraph_timetable>
"""

RAILML = """\
<?xml version="1.0" encoding="UTF-8"?>
<railml version="2.2" xmlns="http://www.railml.org/schemas/2013">
 <infrastructure id="i"><operationControlPoints>
  <ocp id="a" name="Ashby" code="ASH"/><ocp id="b" name="Brök"/><ocp id="c" name="Carr"/>
 </operationControlPoints></infrastructure>
 <timetable id="t"><trainParts>
  <trainPart id="p1" trainNumber="101"><ocpsTT>
   <ocpTT ocpRef="a"><times scope="scheduled" departure="08:00:00"/></ocpTT>
   <ocpTT ocpRef="b"><times scope="scheduled" arrival="08:10:00" departure="08:12:00"/></ocpTT>
   <ocpTT ocpRef="c"><times scope="scheduled" arrival="08:25:00"/></ocpTT>
  </ocpsTT></trainPart>
  <trainPart id="p2" trainNumber="202"><ocpsTT>
   <ocpTT ocpRef="c"><times scope="scheduled" departure="07:58:00"/></ocpTT>
   <ocpTT ocpRef="b"><times scope="scheduled" arrival="08:09:00" departure="08:13:00"/></ocpTT>
   <ocpTT ocpRef="a"><times scope="scheduled" arrival="08:24:00"/></ocpTT>
  </ocpsTT></trainPart>
 </trainParts></timetable>
</railml>
"""

FEED = {
    "stops.txt": """\
stop_id,stop_name,stop_lat,stop_lon
a,Ashby,50.0,10.0
b,Brök,50.1,10.0
c,Carr,50.2,10.0
""",
    "routes.txt": "route_id,route_short_name,route_type\nr,,2\n",
    "trips.txt": "route_id,service_id,trip_id\nr,week,101\nr,week,202\n",
    "calendar.txt": """\
service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
week,1,1,1,1,1,0,0,20260105,20261231
""",
    "stop_times.txt": """\
trip_id,arrival_time,departure_time,stop_id,stop_sequence
101,08:00:00,08:00:00,a,1
101,08:10:00,08:12:00,b,2
101,08:25:00,08:25:00,c,3
202,07:58:00,07:58:00,c,1
202,08:09:00,08:13:00,b,2
202,08:24:00,08:24:00,a,3
""",
}


def oudia(stations, timetables, *, rest=""):
    """A station is its name and any further rows. A timetable has trains down and trains up."""
    rows = ["FileType=OuDiaSecond.1.13", "Rosen.", "Rosenmei=Valley"]
    for station in stations:
        rows += ["Eki.", f"Ekimei={station}", "."]
    for kind in ("普通", "特急"):
        rows += ["Ressyasyubetsu.", f"Syubetsumei={kind}", "."]
    for name, directions in timetables.items():
        rows += ["Dia.", f"DiaName={name}"]
        for direction, trains in zip(("Kudari", "Nobori"), directions, strict=True):
            rows.append(f"{direction}.")
            for number, times in trains.items():
                rows += [
                    "Ressya.",
                    "Syubetsu=0",
                    f"Ressyabangou={number}",
                    f"EkiJikoku={times}",
                    ".",
                ]
            rows.append(".")
        rows.append(".")
    return "\n".join([*rows, rest, ".", ""])


OUDIA = oudia(
    ["Ashby", "Brök", "Carr"],
    {"Weekdays": ({"101": "1;800,1;810/812,1;825/"}, {"202": "1;758,1;809/813,1;824/"})},
)


def qetrc_line(*stations, name="Valley"):
    entries = [{"zhanming": station, "licheng": km, **more} for station, km, more in stations]
    return {"name": name, "stations": entries}


def qetrc_train(number, *calls, kind="快速"):
    entries = [{"zhanming": at, "ddsj": arrival, "cfsj": leaves} for at, arrival, leaves in calls]
    return {"checi": [number, "", ""], "type": kind, "timetable": entries}


QETRC = json.dumps(
    {
        "line": qetrc_line(("Ashby", 0, {}), ("Brök", 9.5, {}), ("Carr", 21, {})),
        "trains": [
            qetrc_train(
                "101",
                ("Ashby", "08:00:00", "08:00:00"),
                ("Brök", "08:10:00", "08:12:00"),
                ("Carr", "08:25:00", "08:25:00"),
            ),
            qetrc_train(
                "202",
                ("Carr", "07:58", "07:58"),
                ("Brök", "08:09", "08:13"),
                ("Ashby", "08:24", "08:24"),
            ),
        ],
    },
    ensure_ascii=False,
    indent=1,
)

TEXTS = {
    "calls.csv": CALLS,
    "trains.csv": TRAINS,
    "printed.csv": PRINTED,
    "valley.fpl": FPL,
    "valley.railml": RAILML,
    "valley.oud2": OUDIA,
    "valley.pyetgr": QETRC,
}


def zipped(files, folder=""):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(folder + name, content)
    return data.getvalue()


def workbook(**sheets):
    """A sheet is CSV text, or rows of values."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in [row.split(",") for row in rows.splitlines()] if isinstance(rows, str) else rows:
            sheet.append([None if cell == "" else cell for cell in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def runs(imported):
    """Each train as `Ashby 08:00, Brök 08:10-08:12`."""

    def call(each):
        times = dict.fromkeys(map(format_time, (each.arrival, each.departure)))
        return f"{each.at} {'-'.join(times)}"

    return {train.id: ", ".join(map(call, train.calls)) for train in imported.line.trains}


def stations(imported):
    return " ".join(meetpoint.name for meetpoint in imported.line.meetpoints)


def tracks(imported):
    return [segment.tracks for segment in imported.line.segments]


def capacities(imported):
    return [meetpoint.capacity for meetpoint in imported.line.meetpoints]


def told(imported):
    return " ".join(imported.assumptions)

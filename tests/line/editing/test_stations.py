import pytest

from meetpass import InputError
from meetpass.line.editing.stations import read_stations

MEANT = [("Ashby", 0), ("Carr Halt", 12.5), ("Dale", 30)]


def read(text):
    return [(meetpoint.name, meetpoint.km) for meetpoint in read_stations(text)]


@pytest.mark.parametrize(
    "text",
    [
        "Ashby 0\nCarr Halt 12.5\nDale 30",
        "Ashby 0 km\n\n  Carr\xa0Halt   12,5 km\nDale 30km\n",
        "0 Ashby\n12.5 Carr Halt\n30 Dale",
        "Station km\nAshby 0\nCarr Halt 12.5\nDale 30",
        'Ashby\t0\r\n"Carr Halt"\t12,5\r\nDale\t30\r\n\t\r\n',
        "0\tAshby\n12.5\tCarr Halt\n30\tDale",
        "\tAshby\t0\n\tCarr Halt\t12.5\n\tDale\t30",
        "Valley\t\t\nCode\tDistance (km)\tStation\nA\t0\tAshby\nC\t12.5\tCarr Halt\nD\t30\tDale",
        "Bahnhof\tLage\nAshby\t0\nCarr Halt\t12,5\nDale\t30",
        "name;km\nAshby;0\nCarr Halt;12,5\nDale;30",
        "Ashby,0\nCarr Halt,12.5\nDale,30",
        'name,km\nAshby,0\nCarr Halt,"12,5"\nDale,30',
        "Ashby, 0\nCarr Halt, 12,5\nDale, 30",
    ],
)
def test_every_way_of_listing_gives_the_same_stations(text):
    assert read(text) == MEANT


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Ashby\nBrook\n東京", ["Ashby", "Brook", "東京"]),
        ("Ashby, Brook, Carr", ["Ashby", "Brook", "Carr"]),
        ("Ashby\tBrook\tCarr", ["Ashby", "Brook", "Carr"]),
        ("Loop 1\nLoop 2\nLoop 3", ["Loop 1", "Loop 2", "Loop 3"]),
        ("Ashby\nTerminal 5\nCarr", ["Ashby", "Terminal 5", "Carr"]),
        ("Ashby, Kent\nBrook, Kent", ["Ashby, Kent", "Brook, Kent"]),
        ("Station Road\nBrook", ["Station Road", "Brook"]),
    ],
)
def test_names_alone(text, names):
    assert read(text) == [(name, None) for name in names]


def test_a_first_station_without_km_is_no_heading():
    assert read("Station Road\nBrook 4\nCarr 9")[0] == ("Station Road", None)


def test_tracks_come_from_the_row_or_are_the_usual_ones():
    stations = read_stations("A 0\nB 5\nC 9 1\nD 12", tracks_between=2)
    assert [station.capacity for station in stations] == [None, 2, 1, None]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A\t0\nB\tfar\nC\t9", 'row 2: "far" is not a number'),
        ("A\nB\n\nA", 'row 4: "A" is in the list twice'),
        ("A\t0\t1\nB\t3\t0", "row 2: capacity must be from 1"),
    ],
)
def test_a_wrong_row_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read_stations(text)

"""Any input gives a line or a clear error. Set MEETPASS_SEEDS=5000 for a long run."""

import io
import os
import random
import re
import zipfile

import pytest

from meetpass import (
    InputError,
    example_path,
    export_timetable,
    import_timetable,
    read_line,
)
from meetpass.exchange.recognising import recognise
from meetpass.formats.line_file import line_from_json, line_to_json
from meetpass.limits import MAX_FILE_BYTES
from tests.exchange.samples import CALLS, FEED, FPL, TEXTS, workbook, zipped
from tests.exchange.test_sheets import LAYOUTS

SEEDS = int(os.environ.get("MEETPASS_SEEDS", "60"))
ODD = (
    *("", " ", "0", "-1", "1e999", "nan", "99999999999999999999", "24:00", "9999:59", "0:00", "٣"),
    *("\n", "\r", "\0", ",", ";", '"', "<", ">", ".", "/", "|", "\\", "[", "{", "=", "²", "½"),
    *("null", "true", "[]", "{}", "arr", "dep", "Train", "Station", "Ashby", "A" * 300, "\\ud800"),
    *("00010101", "99991231", "0001-01-01", "9999-12-31", "1/1/1 0:00", "1:2;3:4", "[line]"),
)


def mutated(text, chance):
    for _ in range(chance.choice((1, 1, 2, 3, 6))):
        is_by_row = chance.random() < 0.3
        parts = text.splitlines(True) if is_by_row else re.findall(r"[\w:.-]+|\W", text)
        if not parts:
            break
        words = [n for n, part in enumerate(parts) if part[0].isalnum()] or [0]
        one, other = (
            chance.randrange(len(parts)) if chance.random() < 0.3 else chance.choice(words)
            for _ in range(2)
        )
        match chance.randrange(5):
            case 0:
                del parts[one]
            case 1:
                parts.insert(one, parts[other])
            case 2:
                parts[one], parts[other] = parts[other], parts[one]
            case 3:
                parts[one] = parts[other]
            case _:
                parts[one] = chance.choice(ODD)
        text = "".join(parts)
    return text


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        data[chance.randrange(len(data))] = chance.randrange(256)
    return bytes(data[: chance.choice((len(data), chance.randrange(len(data))))])


def survive(imported, content, **options):
    try:
        result = imported(content, **options)
    except InputError as error:
        message = str(error)
    except Exception as error:
        raise AssertionError(f"crashed on {content!r}") from error
    else:
        assert line_from_json(line_to_json(result.line)) == result.line, content
        return True
    assert "\n" not in message, content
    return False


def fuzz(imported, make):
    outcomes = {survive(imported, make(random.Random(seed))) for seed in range(SEEDS)}
    assert outcomes == {True, False}, "the mutations should break some files and not all"


@pytest.mark.parametrize("name", TEXTS)
def test_mutated_text(imported, name):
    fuzz(imported, lambda chance: mutated(TEXTS[name], chance))
    for seed in range(SEEDS // 4):
        survive(imported, damaged(TEXTS[name].encode(), random.Random(seed)))


@pytest.mark.parametrize("kind", ["calls", "trains", "printed"])
def test_mutated_layouts(imported, kind):
    texts = [text for name, text in LAYOUTS.items() if name.startswith(kind)]
    fuzz(imported, lambda chance: mutated(chance.choice(texts), chance))


def test_mutated_text_with_choices(imported):
    options = {
        "layout": ["calls", "trains", "printed"],
        "times": ["clock", "minutes"],
        "encoding": ["cp1252", "utf-16", "rot13", "idna"],
        "date": ["0001-01-01", "2026-03-14"],
        "timetable": ["all", "1", ""],
        "tracks": [1, 2],
    }
    for seed in range(SEEDS):
        chance = random.Random(seed)
        chosen = {
            key: chance.choice(each) for key, each in options.items() if chance.random() < 0.3
        }
        if chance.random() < 0.5:
            chosen["origin"], chosen["destination"] = chance.choices(
                ["ashby", "brok", "c", ""], k=2
            )
        text = chance.choice([*TEXTS.values(), *LAYOUTS.values()])
        survive(imported, mutated(text, chance), **chosen)


def test_a_title_above_a_heading_and_nothing_else(refusal):
    assert "has no train" in refusal("From 8:00 on\nTrain,Station,Time\n", layout="calls")


@pytest.mark.parametrize("suffix", ["csv", "railml", "fpl"])
def test_mutated_exports(imported, tmp_path, suffix):
    export_timetable(read_line(example_path("first-meet")), path := tmp_path / f"line.{suffix}")
    text = path.read_text(encoding="utf-8-sig")
    fuzz(imported, lambda chance: mutated(text, chance))


def test_mutated_feeds(imported):
    feed = FEED | {
        "frequencies.txt": "trip_id,start_time,end_time,headway_secs\n101,9:00:00,10:00:00,1200\n",
        "calendar_dates.txt": "service_id,date,exception_type\nweek,20260110,1\n",
        "trips.txt": "route_id,service_id,trip_id,shape_id\nr,week,101,s\nr,week,202,s\n",
        "shapes.txt": "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon\n"
        "s,1,50,10\ns,2,51,10\n",
    }

    def make(chance):
        name = chance.choice([*feed, "stop_times.txt"])
        return feed | {name: mutated(feed[name], chance)}

    fuzz(imported, make)
    for seed in range(SEEDS):
        survive(imported, damaged(zipped(feed), random.Random(seed)))


def test_mutated_workbooks(imported):
    with zipfile.ZipFile(io.BytesIO(workbook(Times=CALLS))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def make(chance):
        name = chance.choice([*parts, *["xl/worksheets/sheet1.xml"] * 6])
        return parts | {name: mutated(parts[name], chance)}

    fuzz(imported, make)


def test_xml_entities_are_refused(refusal):
    for entity in ('"ha"', 'SYSTEM "secret.txt"'):
        text = FPL.replace("<jTrainGraph", f"<!DOCTYPE x [<!ENTITY e {entity}>]><jTrainGraph", 1)
        assert "XML entities" in refusal(text.replace("Ashby", "&e;"))
    assert "XML entities" in refusal({"xl/workbook.xml": '<!DOCTYPE x [<!ENTITY e "ha">]><x/>'})
    assert "limit of 32 levels" in refusal("<railml>" * 100)


def test_zip_bombs_and_huge_files_are_refused_at_their_limits(refusal, tmp_path):
    blank = bytes(10 * 2**20)
    assert "200 times its size" in refusal(FEED | {"stop_times.txt": blank})
    assert "200 times its size" in refusal({"xl/workbook.xml": blank})
    endless = FEED | {"stops.txt": "stop_id,x\n" + random.Random(0).randbytes(2**20).hex()}
    assert "longer than the limit of 1 MB" in refusal(endless)
    periods = "trip_id,start_time,end_time,headway_secs\n101,0:00:00,9999:00:00,1\n"
    assert "limit of 10,000,000" in refusal(FEED | {"frequencies.txt": periods})
    assert "more cells than" in refusal("a,8:00" + "," * 5000 + "x\n" + "a,1\n" * 5000)
    with (huge := tmp_path / "huge.csv").open("w") as file:
        file.write(CALLS)
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 256 MB"):
        import_timetable(huge)


@pytest.mark.parametrize(
    "text",
    [
        '{"format": "meetpass-line", "name": "8:15, FileType=OuDia"}',
        '// a comment, at 8:15\n{"format": "meetpass-line",\n"trains": []}',
        '{"trains": [[{"min_duration": 5}]], "objective": []}',
        "# Fisher, Thompson 6x6, alternate name (mt06)\n2 2\n0 1\t1 3\n1 2\t0 4\n",
        "not a timetable",
    ],
)
def test_lines_networks_and_job_shops_are_left_to_their_own_readers(tmp_path, text):
    (tmp_path / "file.txt").write_text(text)
    assert recognise(tmp_path / "file.txt") is None

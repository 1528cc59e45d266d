"""What the words above a column, or beside a row, say that it holds."""

import re
from functools import lru_cache
from typing import Literal

from meetpass.exchange.source import Days
from meetpass.exchange.words import fold

Event = Literal["arrival", "departure", "pass"]
OF_TRAINS = ("class", "priority", "weight", "days", "date")
"""The roles that say something of a whole train."""


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


_EVENTS: dict[Event, frozenset[str]] = {
    "arrival": _words(
        "a arr arrival arrivals arrive arrives arriving ar an ank ankunft ankunftszeit arrivée "
        "arrivo llegada lleg chegada cheg aankomst ankomst przyjazd przyj příjezd příj príchod "
        "sosire érkezés érk tulo saapuu varış prihod dolazak прибытие приб 着 到 到达 着時刻 "
        "到达时间 도착 sta eta arrivaltime arrtime"
    ),
    "departure": _words(
        "d dep departure departures depart departs departing dp dept dpt lv leave leaves ab abf "
        "abfahrt abfahrtszeit départ partenza salida sal partida part vertrek v avgang avg afgang "
        "odjazd odj odjezd odchod plecare indulás ind lähtö lähtee kalkış odhod odlazak "
        "отправление отпр 発 发 开 出发 発時刻 出发时间 开车时间 출발 std etd departuretime deptime"
    ),
    "pass": _words("pass passes passing durchfahrt 通過 通过"),
}
# Each is an arrival in one language and a departure in another, or too short to be sure of.
_EITHER = _words("p o c")
_TRAIN = _words(
    "train trains service services trip zug zugnummer zugnr tren treno comboio trem trein "
    "treinnummer tog tåg tognummer juna pociąg pociągu vlak vlaku vonat поезд поезда 列車 列車番号 "
    "车次 열차 headcode trainid trainno trainnumber trainname tripid"
)
_NUMBER = _words("no nr n number num nummer numer numero id")
_STATION = _words(
    "station stations stop stops meetpoint meetpoints location locations place bahnhof halt "
    "haltestelle betriebsstelle ort gare gares arrêt estación estação parada paragem stazione "
    "fermata località stasjon asema stacja przystanek stanice stanica stație stația gara állomás "
    "istasyon станция 駅 駅名 车站 站名 역 stationname stopname stopid tiploc"
)
_ROLES = {
    "sequence": _words("sequence seq order reihenfolge stopsequence"),
    "class": _words(
        "class type category kind gattung zuggattung zugart typ kategorie catégorie tipo "
        "categoria rodzaj druh 種別 列車種別 类型 trainclass traintype"
    ),
    "priority": _words("priority prio priorität priorité prioridad prioridade priorità prioritet"),
    "weight": _words("weight"),
    "days": _words(
        "days day runs weekdays verkehrstage tage jours días dias giorni dagen dager dni 運転日"
    ),
    "date": _words("date datum fecha data dato"),
    "km": _words(
        "km kms kilometre kilometres kilometer kilometers distance dist position chainage pk "
        "entfernung distancia キロ 営業キロ 里程 км"
    ),
    "miles": _words("miles mile mi mileage milepost"),
    "capacity": _words("capacity tracks gleise kapazität"),
    "event": _words("event activity ereignis"),
    "other": _words(
        "direction dir richtung sens sentido note notes remark remarks comment comments bemerkung "
        "bemerkungen hinweise observations operator toc platform plat pl track gleis voie vía "
        "binario code line route linie duration dwell journey travel total via facilities stock "
        "unit vehicle crew speed delay actual connection connections forms continues 備考 番線 "
        "formed becomes cars coaches seats consist length load passengers"
    ),
}
_FROM = _words("from origin von de desde da od")
_TO = _words("to destination nach hasta para do ziel")
_TIME = _words("time times zeit uhrzeit heure hora ora orario tijd tid czas čas время 時刻 时间")
_FILLERS = _NUMBER | _words(
    "name nom nombre nome planned plan scheduled sched booked public of the at in de du di del la "
    "running operating operation point timing calling s min minutes h hh mm ss soll d"
)
_LEAST = {"min dwell s": "min_dwell_s", "min run s": "min_run_s"}


def _tokens(text: str) -> list[str]:
    """Without any unit in brackets."""
    return fold(re.sub(r"(?<=\w)\s?[(\[][^()\[\]]*[)\]]", " ", text[:100])).split()


@lru_cache(maxsize=4096)
def role_of(text: str) -> str | None:
    """None unless every word is a heading's, so that `Central Station` and `Halt A` are names."""
    tokens = _tokens(text)
    if " ".join(tokens) in _LEAST:
        return _LEAST[" ".join(tokens)]
    words = set(tokens[:-1] if tokens[1:] == ["as"] else tokens)
    if not words or (len(words) == 1 and len(tokens[0]) == 1 and tokens[0].isascii()):
        return "train" if text.strip() in ("#", "N°", "Nº") else None
    if re.search(r"(?<![^ _])[A-Z](?![^ _])", text[:100]):
        return None
    vocabulary = (*_ROLES.values(), *_EVENTS.values(), _TRAIN, _STATION, _FROM, _TO, _TIME)
    if not all(word in _FILLERS or any(word in known for known in vocabulary) for word in words):
        return None
    for role in ("other", *_ROLES):
        if words & _ROLES[role] and not (role == "days" and words & _EVENTS["departure"]):
            return role
    events = [event for event, known in _EVENTS.items() if (words - {"d", "a"}) & known]
    if len(events) > 1:
        return "event"
    if events and words & _STATION:
        return "from" if events == ["departure"] else "to"
    for role, known in (("from", _FROM - _FILLERS), ("to", _TO)):
        if words & known and not (events or words & _TIME):
            return role
    if events:
        return events[0]
    for role, known in (("time", _TIME), ("station", _STATION), ("train", _TRAIN | _NUMBER)):
        if words & known:
            return role
    return None


@lru_cache(maxsize=4096)
def event_of(text: str) -> Event | None:
    """A mark that could be either counts as a pass; the order of two times then tells."""
    tokens = [token for token in _tokens(text) if token not in _TIME]
    if len(tokens) != 1:
        return None
    if tokens[0] in _EITHER:
        return "pass"
    return next((event for event, words in _EVENTS.items() if tokens[0] in words), None)


@lru_cache(maxsize=4096)
def split_event(label: str, *, is_before: bool = False) -> tuple[str, Event | None]:
    """`Ashby arr`, `Ashby (dep.)` or `Ashby_a`; or `arr Ashby`. `Halt A` is a name."""
    both = re.fullmatch(r"(?i)(lv|dp|dep|arr?)\.? (.+) (lv|dp|dep|arr?)\.?", label[:250])
    if both and event_of(both[1]) != event_of(both[3]):
        # `Lv Ashby Ar`: one word is for the trains that read down, and one for those that read up.
        return both[2], None
    if is_before:
        match = re.fullmatch(r"(?P<word>[^\W\d_]+)[\s._:-]+(?:at |from )?(?P<name>.+)", label[:250])
    else:
        pattern = r"(?P<name>.*[^\s_(:/,-])[\s_(:/,-]{1,4}(?P<word>[^\W\d_]+)(?i: time)?\.?\)?"
        match = re.fullmatch(pattern, label[:250])
    if match is None or (len(word := match["word"]) == 1 and word.isupper()):
        return label, None
    event = event_of(word)
    return (match["name"], event) if event in ("arrival", "departure") else (label, None)


_DAY_NAMES = (
    "m mo mon monday mondays montag lun lundi",
    "tu tue tues tuesday tuesdays di dienstag mar mardi",
    "w we wed wednesday wednesdays mi mittwoch mer mercredi",
    "th thu thur thurs thursday thursdays do donnerstag jeu jeudi",
    "f fr fri friday fridays freitag ven vendredi",
    "sa sat saturday saturdays samstag sam samedi",
    "su sun sunday sundays so sonntag dim dimanche",
)
_DAYS = {word: day for day, words in enumerate(_DAY_NAMES) for word in words.split()}
_SETS = dict.fromkeys(("daily", "all", "every day", "taglich", "tgl"), "1111111")
_SETS |= dict.fromkeys(("weekdays", "weekday"), "1111100")
_SETS |= dict.fromkeys(("weekends", "weekend"), "0000011")


def read_days(text: str) -> Days | None:
    """`Mo-Fr`, `Sat, Sun`, `1111100`, `12345`, `1-5` or `daily`."""
    if text in ("SX", "SO"):
        return Days.from_digits("1111100" if text == "SX" else "0000010")
    plain = fold(re.sub(r"(?i)[-–]|\b(to|bis)\b", " through ", text[:100]))
    if re.fullmatch("[01]{7}", digits := _SETS.get(plain, plain)):
        return Days.from_digits(digits)
    days: list[int] = []
    is_range = False
    for word in re.findall(r"\d|[^\W\d]+", plain):
        day = int(word) - 1 if word in "1234567" else _DAYS.get(word)
        if day is not None:
            count = (day - days[-1]) % 7 if is_range else 0
            days += [(day - back) % 7 for back in range(count, -1, -1)]
        elif word not in ("through", "and", "und", "only") or not days:
            return None
        is_range = word == "through"
    return Days(frozenset(days)) if days and not is_range else None


def names_days(text: str) -> bool:
    """Beyond doubt, with no heading to say so: `F` and `12` may be a train's name."""
    return len(text) > 1 and not re.search(r"\d", text) and read_days(text) is not None


def days_in_title(title: str) -> Days | None:
    """`Down trains, Mondays to Fridays`. A date such as `from Sunday 14 December` is not one."""
    day = r"(?:mon|tues|wednes|thurs|fri|satur|sun)days?"
    pattern = rf"(?i)\b(?:{day}(?:(?: to | and | ?[-–,&] ?){day})*|weekdays?|weekends?)\b"
    found = re.findall(pattern, title[:300])
    if len(found) != 1 or re.search(r"(?i)\b(not|except|from|until)\b|day,? \d", title):
        return None
    return read_days(found[0])

"""Bytes to text, in whichever encoding a program or a spreadsheet has saved them."""

import codecs
import re
from collections.abc import Sequence

from meetpass.errors import InputError, quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BY_ZEROS = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
# A timetable has too few words for statistics to tell these apart, but the accents of its names
# belong to one language or two.
_WESTERN = ("äöüßéèàâ", "éèêëàâçîïôûùœü", "áéíóúñüàèòïç", "ãõçáéíóúâêôà", "åäöéü", "æøåé")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäľĺôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_ALPHABETS = {
    "cp1252": (*_WESTERN, "àèéìòù"),
    "cp1250": _CENTRAL,
    "iso8859-2": _CENTRAL,
    "cp1254": ("çğıi̇öşüâ",),
    "cp1257": ("āčēģīķļņšūž", "ąčęėįšųūž", "äöõüšž"),
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
    "cp852": _CENTRAL,
}
_SIGNS = "–—‘’“”„…·•°§\xa0"
_SIGNS_AMONG_FIGURES = "½¦†‡×¹²³«»€£"
_OTHERS = ("cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874")
# The second byte of a Japanese or Chinese character may be plain ASCII.
_FOREIGN_WORD = re.compile(rb"[@-~]{0,30}[\x80-\xff][@-~\x80-\xff]*")
_SAMPLE_BYTES = 2**22


def decode(
    data: bytes, notes: list[str], encoding: str | None = None, usual: Sequence[str] = ()
) -> str:
    """With line ends of one kind. `usual` are tried after Unicode; a guess goes into `notes`."""
    chosen = encoding_of(data, notes, encoding, usual)
    try:
        text = data.decode(chosen)
    except UnicodeError as error:
        raise undecodable(error, chosen) from None
    return re.sub("\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x00\x1a"))


def undecodable(error: UnicodeError, encoding: str, lines_before: int = 0) -> InputError:
    where = ""
    if isinstance(error, UnicodeDecodeError):
        line = lines_before + error.object[: error.start].count(b"\n") + 1
        where = f"line {line}: "
    return InputError(
        f"{where}this is not text in {encoding.upper()}; the file is damaged or cut off, "
        "or its encoding must be named with --encoding"
    )


def unicode_encoding(data: bytes) -> str | None:
    """As a byte-order mark shows it, or the zero bytes of plain letters."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    zeros = "".join("0" if 3 * head[n::4].count(0) > len(head) / 4 else "x" for n in range(4))
    return _BY_ZEROS.get(zeros)


def encoding_of(
    data: bytes, notes: list[str], given: str | None = None, usual: Sequence[str] = ()
) -> str:
    """`data` may be only the start of the file."""
    if given is not None:
        if not is_encoding(given):
            raise InputError(f"unknown encoding {quote(given)}; write it like cp1250 or utf-8")
        return given
    if marked := unicode_encoding(data):
        return marked
    for encoding in ("utf-8", *filter(is_encoding, usual)):
        if _decodes(data, encoding):
            return encoding
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data[:_SAMPLE_BYTES])))[:500]
    if 2 * sum(_decodes(word + b" ", "utf-8") for word in words) > len(words):
        return "utf-8"
    sample = b" ".join(words)
    encoding = _by_alphabet(sample, is_mac=b"\r" in data and b"\n" not in data) or _by_statistics(
        sample
    )
    shown = ", ".join(quote(word.decode(encoding, "replace")) for word in words[:3])
    notes.append(
        f"The file does not name its encoding. It is read as {encoding.upper()}, which gives "
        f"{shown}; if that is wrong, name the encoding (--encoding)."
    )
    return encoding


def is_encoding(name: str) -> bool:
    try:
        return "a\n".encode(name).decode(name) == "a\n" and "escape" not in name
    except (LookupError, ValueError):
        return False


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeError:
        return False
    return True


def _by_alphabet(sample: bytes, *, is_mac: bool) -> str | None:
    if 2 * len(re.findall(rb"[\x80-\xff]{3}", sample)) > sample.count(b" "):
        return None
    fits: list[tuple[int, int, str]] = []
    for encoding, alphabets in _ALPHABETS.items():
        text = sample.decode(encoding, "replace")
        # A sign stands apart from a word, or ends it.
        text = re.sub(f"(?<![^ ])[{_SIGNS_AMONG_FIGURES}]+(?![^ ])|[’–\xa0]", " ", text)
        text = re.sub(f"[{_SIGNS}](?![^ ])|[‘“„](?=[A-Z])", " ", text)
        letters = {letter for letter in text.lower() if not letter.isascii()}
        if letters <= set("".join(alphabets)):
            strays = min(len(letters - set(alphabet)) for alphabet in alphabets)
            capitals_inside = len(re.findall(r"[a-z][À-ÖØ-Þ]", text))
            rank = -1 if is_mac and encoding == "mac-roman" else len(fits)
            fits.append((strays + capitals_inside, rank, encoding))
    return min(fits)[2] if fits else None


def _by_statistics(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    # The wide code pages take almost any bytes, so only their everyday characters count.
    if re.fullmatch(rb"(?:[ -~]|[\x81-\x9f\xe0-\xea][@-\xfc])*", sample) and (
        2 * len(re.findall(rb"[\x81-\x98].", sample)) > len(re.findall(rb"[\x80-\xff].", sample))
    ):
        return "cp932"
    unlikely = {"cp949": "euc-kr", "gb18030": "gb2312"}
    pages = [page for page in _OTHERS if _decodes(sample, unlikely.get(page, page))]
    if "cp949" in pages and re.fullmatch("[ -~가-힣]*", sample.decode("cp949", "replace")):
        return "cp949" if sample.count(b" ") > 2 or "gb18030" not in pages else "gb18030"
    best = from_bytes(sample, cp_isolation=[*pages, *_ALPHABETS], threshold=0.5).best()
    return "cp1252" if best is None else best.encoding

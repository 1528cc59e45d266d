"""XML, read without its namespaces and never with its entities."""

import math
import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, indent, tostring

from meetpass.errors import InputError, quote
from meetpass.exchange.decoding import decode
from meetpass.exchange.source import OnProgress
from meetpass.limits import MAX_NESTING, MAX_XML_ELEMENTS

_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]+)")
_BLOCK = 2**18


class _Builder(TreeBuilder):
    def __init__(self) -> None:
        super().__init__()
        self._depth = 0

    def start(self, tag: Any, attributes: Any, /) -> Element:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise InputError(f"nesting is deeper than the limit of {MAX_NESTING} levels")
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag.rpartition("}")[2])


def read_xml(
    data: bytes, notes: list[str], encoding: str | None, on_progress: OnProgress
) -> Element:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import XMLParser

    if data.count(b"<") - data.count(b"</") > MAX_XML_ELEMENTS:
        raise InputError(f"the file has more XML elements than the limit of {MAX_XML_ELEMENTS:,}")
    declared = _DECLARED.match(data)
    # The declaration could not have been read in UTF-16, so one that says so is wrong.
    usual = [declared[1].decode()] if declared and b"utf" not in declared[1].lower() else []
    windows = {"iso-8859-1": "cp1252", "shift_jis": "cp932", "gb2312": "gb18030"}
    usual = [page for name in usual for page in (windows.get(name.lower(), name), name)]
    text = decode(data, notes, encoding, usual)
    text = re.sub(r"\A(\s*)<\?xml\s[^>\n]*\?>", r"\1", text, count=1)
    parser = XMLParser(target=_Builder())
    try:
        for start in range(0, len(text), _BLOCK):
            parser.feed(text[start : start + _BLOCK])
            on_progress(start / len(text))
        root: Element = parser.close()
    except DefusedXmlException:
        raise InputError(
            "the file declares XML entities, which are refused: they can grow without limit, "
            "or read other files"
        ) from None
    except ParseError as error:
        cause, _, where = str(error).rpartition(": ")
        if cause.startswith(("no element found", "unclosed")):
            raise InputError(f"{where}: the file is cut off before its end") from None
        raise InputError(f"{where}: not valid XML: {cause}") from None
    except UnicodeError:
        raise InputError("not valid XML: it holds half a character") from None
    return root


def to_xml(root: Element) -> bytes:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'.encode()


def number(text: str | None, what: str) -> float | None:
    """An attribute that may be absent or empty."""
    if text is None or not text.strip():
        return None
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e12:
        raise InputError(f"{what} must be a number, not {quote(text)}")
    return value

"""Text in any encoding, to UTF-8."""

import codecs
import re

from analysis.reading.planning.plan import Evidence, Plan

_PAGES = ("cp1252", "cp1250", "cp1251", "cp932", "euc_jp", "gb18030", "big5", "cp949")
_WIND = re.compile("[風风][速向]|풍[속향]|[Вв]ет[ер]|[Вв]ят[ъ]?р|[Сс]корост")
_SAMPLE = 65_536


def _marked(data: bytes) -> str | None:
    """The encoding that a byte-order mark or a pattern of zeros gives away."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data[:400].count(0) > len(data[:400]) / 3:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    """Guess the code page: the one that shows a word for wind, or else cp1252 for Latin text."""
    lines = dict.fromkeys(line for line in data[:_SAMPLE].splitlines()[:-1] if not line.isascii())
    sample = b"\n".join(lines)
    for page in _PAGES:
        if _WIND.search(sample.decode(page, "replace")):
            return page
    # Western text has its accents one or two at a time; other scripts have whole words of them.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return _PAGES[0]
    from charset_normalizer import from_bytes  # here, since few files need it

    best = from_bytes(sample, cp_isolation=list(_PAGES)).best()
    return best.encoding if best else _PAGES[0]


def to_utf8(data: bytes, plan: Plan) -> bytes:
    """The same text in UTF-8 with plain line ends. A wrong code page cannot garble a digit."""
    found = _marked(data)
    if found is None and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            found = _code_page(data)
    if encoding := plan.decide("encoding", (found, Evidence.VALUES)):
        data = data.decode(encoding, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\x00")
    return data if b"\n" in data[:_SAMPLE] else data.replace(b"\r", b"\n")

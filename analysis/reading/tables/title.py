"""Units and zones in free text. A title counts only where it plainly states one."""

import re
from collections.abc import Sequence
from functools import cache
from zoneinfo import available_timezones

from analysis.reading.tables.columns import words
from analysis.reading.tables.sheet import plain
from analysis.reading.times import ZONES, zone_name, zone_offset
from analysis.records.units import UNIT, unit_name, units_in

LOCAL = "local time"
"""A zone that is known not to be UTC, and no more."""
_SUBJECT = (
    r"\b(units?|wind\w*|speeds?|gusts?|velocit\w+|values|maxima|einheit|eenheid|unit[eé]s?)\b"
)
_NO_UNIT = (
    r"calm|below|above|under|over|threshold|accura|resolution|precision|round|range|offset|slope"
    r"|scale|start|limit|step|current|wave|vertical|sound|convert|original|uncertain|error"
)
_ABBREVIATIONS = "|".join(name for name in ZONES if name not in ("z", "wet"))
_ZONE = re.compile(rf"(?<![a-z])((?:utc|gmt) ?[-+−] ?\d[\d:.]*(?<![:.])|{_ABBREVIATIONS})(?![a-z])")
_LOCAL = (
    r"(?<![a-z])(local[e]?|lokal\w*|lst|ldt|lt|standard time|ortszeit|normaltid|cst|ist|bst|ast"
    r"|lokaal|plaatselijk\w*|paikalli\w*|(sommer|winter)zeit|(zomer|winter)tijd)(?![a-z])"
    r"|местн|現地|当地|현지"
)
_ZONE_LABEL = re.compile(
    r"(?:time ?zone|zeitzone|\btz\b|(?:utc|gmt|time)[ _]offset|offset (?:from|to) (?:utc|gmt))"
    r"(?P<unit>[^:=,;\t]*)[:=,;\t]+(?P<value>.*)"
)
_TIMES_ARE = re.compile(
    r"\b(?:times?|timestamps?|hours?|dates?|zeit\w*|tijd\w*|heures?|horas?)\b"
    r"(?: \w+){0,3}?(?: (?:in|are|is|en|em) | ?[:(\[=] ?| (?=utc|gmt))(?P<value>[^\d]*(?:[-+].*)?)$"
)
_IN_ZONE = re.compile(rf"(utc|gmt) ?[-+−] ?\d[\d:.]*|\bin ({_ABBREVIATIONS})(/\w+)?\b")
_NOT_THE_DATA = r"creat|export|download|generat|print|request|retriev|updat|issued|produced"
_NOT_WIND = r"temp\b|temperat|\brain|precip|pressure|humid|\bwaves?\b|\bsnow|discharge|water level"


def wind_phrases(title: Sequence[str]) -> list[str]:
    """The parts of a title, without those on other quantities."""
    phrases = re.split(r"[,;\t\n]|\. | (?:and|und|et|&) ", "\n".join(title))
    return [text for text in phrases if text.strip() and not re.search(_NOT_WIND, words(text))]


def legend(title: Sequence[str], column: str) -> str:
    """The title's line that starts with a column's name, and so explains it."""
    start = re.compile(rf"\W*{re.escape(column)}(?: ?[:=] ?|\t| {{2,}}| - )(.*)", re.IGNORECASE)
    return next((match[1] for line in title if (match := start.match(line))), "")


def stated_units(title: Sequence[str]) -> set[str]:
    """Units in lines such as "Speeds in m/s" or "Unit: knots", and not "Calm below 0.1 m/s"."""
    found = set()
    for line in (plain(line) for line in title if units_in(line)):
        for match in UNIT.finditer(line):
            before = re.split(r"[.;] ", line[: match.start()])[-1]
            scaled = " " in unit_name(match)
            link = r"(\b(in|en)|[(\[]|units?\W+) ?$" if scaled else r"(\b(in|en)|[-(\[:=,;/]) ?\"?$"
            subject = re.search(_SUBJECT, before) and not re.search(_NO_UNIT, before)
            if (subject and re.search(link, before)) or not line.replace(match[0], "").strip(",;"):
                found.add(unit_name(match))
    return found


@cache
def _regions() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def zone_in(text: str) -> str | None:
    """The zone that a column's name or a label's value gives; perhaps just `LOCAL`."""
    if region := re.search(r"[A-Za-z]+(?:/[A-Za-z_-]+)+", text):
        known = _regions()
        if region[0].lower() in known and not region[0].lower().startswith("etc/"):
            return known[region[0].lower()]
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()
    offsets = [zone_offset(name) for name in _ZONE.findall(text)]
    if len(shifted := {hours for hours in offsets if hours}) > 1:
        return LOCAL  # such as CET/CEST
    if offsets and (shifted or not re.search(_LOCAL, text)):
        return zone_name(shifted.pop() if shifted else 0)
    return LOCAL if re.search(_LOCAL, text) else None


def offset_in(value: str, label: str) -> float | None:
    """Hours east of Greenwich in "-0600", "EST" or a number whose unit shows in `label` or size."""
    number = re.fullmatch(r"([-+]?(?!0\d)\d+(?:[.,]\d+)?) ?(h|hrs?|hours?|min\w*)?", value)
    if not number or re.fullmatch(r"[-+]1[0-4](00|30|45)", value):
        return zone_offset(value)
    size, label = float(number[1].replace(",", ".")), f"{label} {number[2]}"
    if "sec" in label or abs(size) > 14 * 60:
        size /= 3600
    elif "min" in label or abs(size) > 14:
        size /= 60
    return None if size % 0.25 else size


def stated_zone(title: Sequence[str]) -> str | None:
    """The zone in lines such as "UTC offset: -6" or "Times are GMT", not "Made at 12:00 UTC"."""
    found = set()
    for line in title:
        text = line.lower().replace('"', "").strip(" #,;\t")
        if re.search(_NOT_THE_DATA, text):
            continue
        if match := _ZONE_LABEL.search(text):
            value = match["value"].strip()
            hours = offset_in(value, match["unit"])
            found.add(zone_in(value) if hours is None else zone_name(hours))
        elif match := _TIMES_ARE.search(text):
            found.add(zone_in(match["value"]))
        elif match := _IN_ZONE.search(text):
            found.add(None if re.search(r"\d:\d\d", text[: match.start()]) else zone_in(match[0]))
    named = found - {None, LOCAL}
    return named.pop() if len(named) == 1 else LOCAL if named or LOCAL in found else None

"""The averaging time that a column's name, its unit rows or the title plainly states."""

import re
from collections.abc import Mapping

from analysis.reading.tables.chooser import Chooser
from analysis.reading.tables.columns import GUST, MEAN, summary
from analysis.reading.tables.title import legend, wind_phrases
from analysis.records.sampling import DAY, HOUR, MINUTE, WHOLE, Sampling
from analysis.records.units import UNIT

_COUNTS = {"one": 1, "two": 2, "three": 3, "five": 5, "ten": 10}
_LENGTHS = {
    r"s|secs?|se[ck]ond\w*|sekund\w*|segundos?|秒": 1.0,
    r"mins?|mn|minut\w*|分钟?|분|мин\w*": MINUTE,
    r"h|hrs?|hours?": HOUR,
}
_PERIODS = {
    r"(?<!\d )\bhourly\b|\buur ?gemiddel|stunden ?mittel|\bhoraire|\bhorari[ao]": HOUR,
    r"\bdaily\b|etmaal ?gemiddel|tages ?mittel|\bquotidien|\bdiari[ao]": DAY,
}
_LOGGED = r"\b(avg|wvc|average|mean)\b"


def _plain(text: str) -> str:
    text = re.sub(r"(?<=\d)S\b", " ", text)  # in "80S", S is the side of a mast
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()
    return " ".join(re.sub(r"[-_\u2013]", " ", UNIT.sub(" ", text)).split())


def _durations(text: str) -> set[float]:
    """The seconds in phrases such as "10 min", "three second" and "hourly"."""
    found = {seconds for pattern, seconds in _PERIODS.items() if re.search(pattern, text)}
    found -= {HOUR} if "half hourly" in text else set()
    for unit, seconds in _LENGTHS.items():
        pattern = rf"(\d+(?:\.\d+)?|\b(?:{'|'.join(_COUNTS)})) ?(?:{unit})(?![a-z])"
        found |= {seconds * float(_COUNTS.get(n, n)) for n in re.findall(pattern, text)}
    return found - {0}


def is_short_mean(text: str) -> bool:
    """Whether a text speaks of means over less than a day, and over nothing longer."""
    longer = re.search("month|year|annual", text.lower())
    return not longer and max(_durations(_plain(text)), default=DAY) < DAY


def _only(durations: set[float]) -> float | None:
    return min(durations) if len(durations) == 1 else None


def _titled(chooser: Chooser, gust: bool) -> set[float]:
    """The durations that the title gives for gusts if `gust` is set, and else for mean wind."""
    found: set[float] = set()
    for phrase in map(_plain, wind_phrases(chooser.sheet.title)):
        phrase = re.sub(r"\b(every|each|per|last|since) \S+ ?\S*", "", phrase)
        on_gusts = bool(re.search(GUST, phrase))
        if on_gusts == gust and (gust or re.search(f"{MEAN}|averaging", phrase)):
            found |= _durations(phrase)
    return found


def _of_column(chooser: Chooser, key: str, name: str, whole: bool) -> Sampling:
    label = f"{chooser.label(name)} {legend(chooser.sheet.title, name)}"
    text, below = _plain(label), _plain(chooser.below.get(name, ""))
    own = _durations(text)
    if key == "gust":
        short = {s for s in own if s < MINUTE} or {s for s in _titled(chooser, True) if s < MINUTE}
        highest = summary(below) == "max" or (whole and summary(label) == "max")
        return Sampling(_only(short), WHOLE if highest else None)
    if key == "max_speed":
        seconds = _only((own - {DAY}) or (_titled(chooser, False) - {DAY}))
        return Sampling(seconds, WHOLE if whole else None)
    mean = summary(label) == "mean"
    if own and (mean or max(own) < HOUR):  # "hourly wind" may be a sample each hour
        # A daily "mean of 10-min values" is not a mean over ten minutes.
        return Sampling(None if whole and own != {DAY} else _only(own))
    if re.search(_LOGGED, below) or (whole and mean):
        return Sampling(WHOLE)
    titled = _titled(chooser, False) if key == "speed" else set()
    return Sampling(None if whole and titled != {DAY} else _only(titled))


def stated_sampling(
    chooser: Chooser, columns: Mapping[str, str], whole: bool
) -> dict[str, Sampling]:
    """What an ordinary table says of the variables in these columns.

    With `whole`, each row sums up a whole day or more.
    """
    named = {key: c for key, c in columns.items() if c in chooser.meanings and key != "thunder"}
    found = {key: _of_column(chooser, key, name, whole) for key, name in named.items()}
    return {key: sampling for key, sampling in found.items() if sampling != Sampling()}

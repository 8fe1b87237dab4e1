"""What a column holds, judged by its name, in the languages that wind files come in."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from analysis.records.units import UNIT

GUST = (
    r"(?<!au)gust|stoot|rukwind|\bb(o|oe)en?\b|windboe?|spitze|rafale|racha|rafaga|rajada|raffica"
    r"|byvind|kast\b|vindstod|puuska|poryw|порыв"
    r"|瞬間|瞬时|阵风|陣風|极大风|순간|\b(gst|fx|wpgt|wg|wsg)\b"
)
PEAK = (
    r"\b(maxi?|\w*maxim(um|[ao]s?)|maximaa?le?[nrs]?|massim[aeio]|maks\w*|peak|highest|fastest|hi"
    r"|high(?! level)|strongest|greatest|largest|mx|hoogste|hoe?chst(e[nrs]?|werte?)|ho[yj]este"
    r"|hogsta|suurin)\b|最大|최대|макс"
)
MEAN = (
    r"\b(means?|average[ds]?|avg|ave|sustained|medi[ao]s?|med|promedio|moy|gem|sredni\w*"
    r"|(medel|middel)(vind\w*)?|keski(tuul\w*|arvo))\b|gemiddel|mittel|mittler|moyen|средн|平均|평균"
)
_MEAN_OF_MAXIMA = (
    rf"\b(mean|average|avg)( (daily|monthly|annual|yearly|wind(?= gust)))* ({PEAK}|gust)"
    rf"|({MEAN})\w* (of|der|des|de l[ao]s|delle|dei|van de) (\w+ ){{0,3}}({PEAK})"
    r"|(gusts?|max) (mean|avg)$"
)
_WIND = (
    r"wind(?!ow)|\bwnd|vind|\bvent[oe]?\b|viento|tuul|wiatr|vetr|ruzgar|ветр|ветер|вятър|風|风|풍"
    r"|anem|vane|\b(ws|wsp|wspd|wd|wdir|wdsp|ff|fh|dd|drct|sknt)\b"
)
_SPEED = (
    r"speed|spd|snelheid|geschwindigkeit|geschw\b|vitesse|veloci|hastig|nopeus|predkosc|rychlost"
    r"|\bhizi?\b|скорост|速|속|anem|\b(ws|wsp|wdsp|ff|fh|vel|sknt)\b"
)
_DIRECTION = (
    r"direction|direcao|direccao|direccion|direzione|richt[ui]ng|riktning|retning|suunta|kierunek"
    r"|\bsmer|\byonu\b|направлени|посока|向|향|bearing|vane|\b(dir|dirn|wd|wdir|dd|drct)\b"
)
_STATISTIC = (
    r"\b(min|minimum|minima|lull|std|stdev|stddev|sd|dev|deviation|sigma|var|variance|flags?|qc|qa"
    r"|quality|code|count|ti|samp|samples|attributes|status|error|err|coverage|availability"
    r"|uncertainty|anomaly|diff|factor|ratio|kvalitet|qualitat|qn|indicator|percentile|qf|num|pts"
    r"|uncert|tmx|tmn)\b|\b(q|j|cd)$|品質|均質|最小|時刻|时间|플래그"
)
_ABOUT = (
    r"\b(lo|low|valid|source|type|time|hour|date|hora|heure|power)\b"
    r"|(?<!\bm )(?<!hub )\bheight\b(?! of \d| \d)"
)
"""Such a column is about the wind, and holds its speed only if it has a speed's unit too."""
_NEVER = (
    r"\b(waves?|swell|vertical|vert|friction|ustar|shear|veer|chill|run|energy|stress|sound"
    r"|sos|component|zonal|meridional|eastward|northward|upward|turbulence|temp|temperature"
    r"|pressure|density|cut|rated|uz|ux|uy)\b|wellen|golf|houle|oleaje|波"
)
MOVING = (
    r"\b(current|currents|cur|water|sea|tide|stream|flow|rotor|generator|shaft|blade|pump|fan|motor"
    r"|ship|boat|vessel|vehicle|car|gps|ground|sun|solar|radiation|irradiance|nacelle|yaw|heading"
    r"|course|cloud|storm|ice|drift|rain|precip|fall|waves?|swell)\b|strom|courant|corriente|流"
)
"""Other things that have a speed or a direction."""
_WEATHER = (
    r"\b(t ?(max|min|mean|avg|med|[adgmntx])|t|rh|rr|hs|id|index|rank|n|snow|rainfall|sunshine|dew"
    r"|\w*temperat\w*|humid\w*|humedad|\w*feuchte|\w*druck|pres|press?ion|prec|precipit\w*)\b"
)
_OTHER_UNIT = r"[°%]|[(\[] ?(deg\w*|[cfk]|[hk]?pa|mbar|[cmk]?m|w/m.*) ?[)\]]"
_PLAIN = (
    r"[a-z]|\d+|avg|ave|av|average|mean|hourly|daily|true|horizontal|hor|scalar|vector|at|in|of|the"
    r"|deg|degs|degree|degrees|rad|radians|tens|from|to|towards?|ch|sensor|mast|sonic|cup|compass"
    r"|mittel|mittlere|gemiddelde|moyenne|media|grad|graden|ft|agl|wvt|wvc|smp|prevailing|dominant"
)
_W = r"(?<!\d m )\bw\b"
"""The vertical wind, unless it is the side of a mast or short for wind."""
_MINUTES = r"\d+ ?(min|mins|minutes?|minuten|mn|sec|seconds?|hours?)\b"
_CLOCK = (
    r"^((local|utc|gmt|obs|observation|start|end) )?(time|hour|hours|hr|hh|hhmm|hrmn|hhmn|uur|tijd"
    r"|zeit|uhrzeit|stunde|heure|hora|ora|tid|klo|klokka|godzina|cas|saat|время|час)\b"
    r"(?! ?(stamp|zone|resolution|series))|^(時|時刻|时|小时|时次|시각)$"
)
_DATE = (
    r"(?<!up)date|datum|fecha|time ?stamp|zeitstempel|zeitpunkt|tidspunkt|\btime\b(?! ?zone)|дата"
    r"|^(valid|utc|when|epoch|unix|yyyymmdd\w*|aaaammjj\w*|data|dato|dt|ts|tarih|period)\b"
    r"|年月日|日時|日付|日期|时间|時間|일시|날짜"
)
_HEIGHT = r"( ?\d+( \d+)?( m)?)?"
_EXACT = {
    "year": r"year|yr|yyyy|yy|jaar|jahr|annee|ano|anno|ar|vuosi|rok|год|年|년|.* in yyyy",
    "month": r"month|mo|mon|mm|maand|monat|mois|mes|mese|manad|maned|kk|kuukausi|miesiac|mesic"
    r"|месяц|月|월",
    "day": r"day|dy|dag|tag|jour|dia|giorno|pv|paiva|dzien|день|日|일|day of month",
    "doy": r"doy|jday|yday|day of (the )?year|julian( day| date)?|jul day|day number",
    "minute": r"minutes?|minuten?|minuto|min|mi|mn|分|mi format.*",
    "offset": r"(utc|gmt|tz|time ?zone|time) offset( \w+)?|time ?zone|tz( cd)?|aikavyohyke",
    "station": r"(station|site|stn|sta|location|loc|mast|airport|buoy|estacion|estacao|stazione"
    r"|stasjon|poste|turbine)(s? ?(id|code|no|nr|num|number|identifier))?"
    r"|icao|wmo( id)?|num poste|indicativo|地点|站号|지점",
    "name": r"((station|site|location|city) ?)?name|city|observation station"
    r"|站名|지점명",
    "latitude": r"lat|latitude",
    "longitude": r"lon|long|lng|longitude",
    "thunder": r"(thunder(storms?)?|onweer|gewitter)( flag| day)?",
    "units": r"((wind )?speed )?units?",
    **{
        axis: rf"(wind (speed )?)?({axis}|{axis}as|{axis} ?grd|{axis} ?wnd|{words}|\d+ m? ?{axis}"
        rf"){_HEIGHT}( (wind|component|comp|of|speed|velocity|avg|mean))*{_HEIGHT}"
        for axis, words in {"u": "eastward|zonal|ux", "v": "northward|meridional|uy"}.items()
    },
}
_FAR = 1000.0
SURE, BARE, DOUBTFUL = 3, 2, 1
SPEEDS = ("speed", "gust", "peak", "max_speed")
"""The roles of speeds. A "peak" is a maximum that may be a gust or a highest mean."""


class Meaning(NamedTuple):
    """A column's `role`, and how surely it is that of the wind.

    SURE names the wind, BARE names nothing else, and DOUBTFUL has words that we do not know.
    """

    role: str | None
    strength: int = SURE


def _unaccented(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not "\u0300" <= c <= "\u036f")
    return unicodedata.normalize("NFKC", "".join(letters)).replace("ø", "o").replace("ı", "i")


@lru_cache(maxsize=4096)
def words(name: str, brackets: bool = True) -> str:
    """A name without its unit of speed, and with "WindSpd10m_avg" as "wind spd 10 m avg"."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?=Max|Min|Std)", " ", name)
    name = UNIT.sub(" ", unicodedata.normalize("NFKC", name).lower())
    if not brackets:
        name = re.sub(r"^(mean|max|min)\((?=.*wind)", r"\1 ", name)  # as in mean(wind_speed)
        name = re.sub(r"[(\[].*?[)\]]", " ", name)
    name = re.sub(
        r"((?<!ruk)wind(?!ow|bo)|speed|(?<!\bw)spd|(?<!au)gusts?|direction)",
        r" \1 ",
        _unaccented(name),
    )
    name = re.sub(r"\b(ws|wd|dir|wspd|wdir)(max|min|avg|std|sd)\b", r"\1 \2", name)
    name = re.sub(
        r"\b(vel|ff|vent|viento)(max|maxima|min|med|media|moy|mean|avg)\b", r"\1 \2", name
    )
    name = re.sub(r"\bv(dir|vel)\b", r"viento \1", name)
    name = re.sub(r"\b(max|min|avg|std)(ws|wd|dir|wspd)\b", r"\1 \2", name)
    return re.sub(_MINUTES, "", " ".join(re.findall(r"[^\W\d_]+|\d+", name))).strip()


def _wind_role(name: str, text: str) -> str | None:
    vertical = re.search(_W, text) and not re.search(f"{_SPEED}|{_DIRECTION}|{GUST}", text)
    if vertical or re.search(_STATISTIC, text) or re.search(_NEVER, text):
        return None
    gusty, peak = re.search(GUST, text), re.search(PEAK, text)
    if re.search(_DIRECTION, text) or re.fullmatch(r"wind +(deg|degrees?|angle|from)", text):
        return None if gusty or peak else "direction"
    if gusty:
        return "gust"
    if not (re.search(_SPEED, text) or re.search(_WIND, text) or UNIT.search(name.lower())):
        return None
    # In Chinese, Japanese and Korean, the "maximum" is the highest mean and never a gust.
    if peak and re.search(f"{MEAN}|最大|최대", text) and summary(name) == "max":
        return "max_speed"
    return "peak" if peak else "speed"


@lru_cache(maxsize=4096)
def meaning(name: str) -> Meaning:
    """What a column of this name holds. The role is None if a record does not need it."""
    short, text = words(name, brackets=False), words(name)
    for key, pattern in _EXACT.items():
        if re.fullmatch(rf"({pattern})( (deg|utc|lst|local))?", short):
            return Meaning(key)
    windy = re.search(_WIND, short)
    of_something = re.search(f"{GUST}|{PEAK}|flag|qual|sun", text)
    if not (windy or of_something or re.search(f"{_SPEED}|{_DIRECTION}", short)):
        if re.search(_CLOCK, short) and not re.search("date|datum|fecha", short):
            return Meaning("clock")
        if re.search(_DATE, short):
            return Meaning("date")
    # What stands in brackets is a unit or a remark, unless it names a statistic.
    role = _wind_role(name, text if statistic(name) or re.search(GUST, text) else short)
    if role is None or (re.search(MOVING, short) and not windy):
        return Meaning(None)
    if re.search(_ABOUT, short):
        measured = role in ("speed", "gust") and UNIT.search(name.lower())
        return Meaning(role if measured else None, DOUBTFUL)
    named = re.search(f"{_SPEED}|{_DIRECTION}|{GUST}", short) or role == "direction"
    known = f"{_PLAIN}|.*(?:{_SPEED}|{_DIRECTION}|{GUST}|{PEAK}|{_WIND}).*"
    bare = all(re.fullmatch(known, word) for word in short.split())
    if role == "speed" and re.search(_W, short):
        return Meaning(role, DOUBTFUL)
    if named and (windy or role == "gust"):
        return Meaning(role)
    return Meaning(role, BARE if bare and (named or windy) else DOUBTFUL)


def statistic(text: str) -> bool:
    """Whether a name or a unit row speaks of a maximum, a minimum or a spread."""
    return bool(re.search(rf"{PEAK}|\b(min|std|sd|tmx)\b", words(text)))


def summary(text: str) -> str | None:
    """Whether a name or title speaks of a "max" or a "mean". A mean of maxima is a mean."""
    text = words(text)
    if re.search(PEAK, text) and not re.search(_MEAN_OF_MAXIMA, text):
        return "max"
    return "mean" if re.search(MEAN, text) else None


def is_other(name: str) -> bool:
    """Whether a name shows that its column holds something else than a wind speed."""
    known = f"{_STATISTIC}|{_NEVER}|{MOVING}|{_ABOUT}|{_WEATHER}|{_DIRECTION}"
    return bool(re.search(known, words(name)) or re.search(_OTHER_UNIT, name.lower()))


def own_words(name: str) -> str:
    """What is left of a name without its unit and its words for wind, such as a station."""
    known = f"{_SPEED}|{GUST}|{PEAK}|{MEAN}|{_WIND}|^(annual|yearly|monthly|hourly|daily|of|at)$"
    parts = re.split(r"[\s_:,]+", re.sub(r"[(\[].*?[)\]]", " ", name))
    own = (p for p in parts if not all(re.search(known, word) for word in words(p).split()))
    return " ".join(part for part in own if not re.search(_SPEED, part.lower()))


def role(name: str) -> str | None:
    """`meaning`'s role."""
    return meaning(name).role


def height(name: str) -> float | None:
    """The height in a name such as "Spd80mN" or "ws_100"."""
    text = re.sub(r"\(\d+\)$", "", UNIT.sub(" ", re.sub(r"(?<=m)(?=[A-Z])", " ", name).lower()))
    match = re.search(r"(\d+(?:\.\d+)?)[ _]?(?:m|meters?|metres?|ft)(?![a-z])", text)
    match = match or re.search(r"(?<![\d.])(\d{2,3})(?![\d.]| ?-?(?:min|mn|s\b))", text)
    return float(match[1]) if match else None


def height_gap(one: float | None, other: float | None) -> float:
    """How far apart two sensors are. A stated height is far from one that is not stated."""
    if one == other:
        return 0
    return abs(one - other) if one and other else _FAR

"""The columns of the speed or its components, and the direction and gust that go with it."""

import re
from functools import partial

import pandas as pd

from analysis.reading.observations import STANDARD_HEIGHT
from analysis.reading.planning.hints import NO_COLUMN
from analysis.reading.planning.plan import Evidence, Found
from analysis.reading.tables import unread
from analysis.reading.tables.chooser import NOTHING, Chooser
from analysis.reading.tables.columns import (
    BARE,
    DOUBTFUL,
    MOVING,
    PEAK,
    SPEEDS,
    SURE,
    Meaning,
    height,
    height_gap,
    words,
)
from analysis.reading.tables.compass import points
from analysis.reading.tables.sheet import plain
from analysis.records.units import units_in


def _words(chooser: Chooser, name: str) -> set[str]:
    """The words and numbers in a column's name, including the averaging time that `words` drops."""
    spelled = chooser.sheet.spelled[name]
    return {*words(spelled).split(), *re.findall(r"\d+", spelled)}


def _height(chooser: Chooser, name: str) -> float | None:
    return height(chooser.sheet.spelled[name])


def _judge_by_cells(chooser: Chooser) -> None:
    """Correct roles by the cells: compass points make a direction, and times of day no speed."""
    for name, (role, _) in chooser.meanings.items():
        if role in SPEEDS:
            cells = [plain(cell) for cell in chooser.sheet.first_cells(name)]
            if any(re.search(r"\d:\d\d", cell) for cell in cells):
                chooser.meanings[name] = Meaning(None)
            elif role == "speed" and not re.search(r"\d", "".join(cells)):
                angles = (points(cells, "o-east") or {}).values()
                if sum(angle > 0 for angle in angles) > 1:
                    chooser.meanings[name] = Meaning("direction", BARE)


def _judge_daily(chooser: Chooser) -> None:
    """In a table of days, a "max 10-min wind" is the highest mean."""
    for name, (role, strength) in chooser.meanings.items():
        spelled = chooser.label(name).lower().replace("_", " ")
        if role == "peak" and re.search(rf"({PEAK}).*(\d[ -]?(min|mn)|hourly)", spelled):
            chooser.meanings[name] = Meaning("max_speed", strength)


def _speed(chooser: Chooser) -> Found:
    if not (names := chooser.named("speed")):
        return NOTHING
    if chooser.meanings[names[0]].strength == DOUBTFUL:
        if chooser.has("u") and chooser.has("v"):
            return NOTHING
        return chooser.only("speed", names)[0], Evidence.ASSUMED
    names = [n for n, m in chooser.meanings.items() if m.role == "speed" and m.strength > DOUBTFUL]
    alike = len({frozenset(_words(chooser, name)) for name in names}) == 1
    units = {units_in(chooser.label(name)) for name in names}
    # One speed in several units leaves nothing to choose.
    return chooser.only("speed", names[:1] if alike and len(units) == len(names) else names)


def _beside(chooser: Chooser, part: str, names: list[str], main: str | None) -> Found:
    """Choose the column nearest in height to `main`, and among those the most alike in name."""
    if len(names) < 2 or main is None:
        return chooser.only(part, names)
    own = _height(chooser, main)

    def distance(name: str) -> tuple[float, int]:
        apart = height_gap(_height(chooser, name), own)
        if not own and apart:  # a speed with no stated height is most likely at the standard one
            apart += height_gap(_height(chooser, name), STANDARD_HEIGHT)
        return apart, len(_words(chooser, name) ^ _words(chooser, main))

    best = [name for name in names if distance(name) == min(map(distance, names))]
    if best[1:] and None in (_height(chooser, name) for name in best):
        return chooser.only(part, best)
    # Gusts of one sensor may be of different periods, so only a height settles which is meant.
    sure = distance(best[0])[0] == 0 and not best[1:] and (own or part != "gust")
    return best[0], Evidence.NAME if sure else Evidence.ASSUMED


def _direction(chooser: Chooser) -> Found:
    sheet, chosen = chooser.sheet, chooser.chosen
    main = chosen.get("speed") or chosen.get("gust") or chosen.get("max_speed")
    name, evidence = _beside(chooser, "direction", chooser.named("direction"), main)
    if name is None or chooser.meanings[name].strength == SURE:
        return name, evidence
    if chooser.meanings[name].strength == BARE:
        others = any(re.search(MOVING, words(text)) for text in sheet.spelled.values())
        return name, Evidence.ASSUMED if others else evidence
    # Words that we do not know may name the sensor, and then the speed has them too.
    if main and len(set(words(sheet.spelled[name], False).split()) - _words(chooser, main)) > 1:
        sheet.doubt(
            "direction-unread",
            f"{sheet.shown(name)} may not be the wind's direction, and is not read "
            "(see --direction-column)",
        )
        return NOTHING
    return name, Evidence.ASSUMED


def _gust(chooser: Chooser) -> Found:
    main = chooser.chosen.get("speed") or chooser.chosen.get("u")
    gusts, own = chooser.named("gust"), main and _height(chooser, main)
    names = gusts or (chooser.named("peak") if main else [])
    names = [name for name in names if not own or _height(chooser, name) in (own, None)]
    if gusts:
        if not names:
            chooser.sheet.doubt("gusts-unread", "the gusts are of another height, and are not read")
        return _beside(chooser, "gust", names, main)
    if not names or (names[1:] and not own):
        return NOTHING
    name = str(_beside(chooser, "gust", names, main)[0])
    if not own:  # on a mast it is the highest sample
        chooser.sheet.doubt(
            "peak-as-gust",
            f"{chooser.sheet.shown(name)} may be a highest mean speed, which is lower than a gust",
        )
    return name, Evidence.ASSUMED


def _highest_mean(chooser: Chooser) -> Found:
    """The highest mean at the speed's height. Of several, the first is assumed."""
    own = _height(chooser, chooser.chosen["speed"]) if "speed" in chooser.chosen else None
    names = [n for n in chooser.named("max_speed") if not own or _height(chooser, n) in (own, None)]
    return next(iter(names), None), Evidence.ASSUMED if names[1:] else Evidence.NAME


def choose_wind(chooser: Chooser, rows: pd.DataFrame, daily: bool = False) -> None:
    """Choose the columns of the speed or its components, gust, highest mean and direction."""
    plan, hints, chosen = chooser.plan, chooser.plan.hints, chooser.chosen
    _judge_by_cells(chooser)
    if daily:
        _judge_daily(chooser)
    components = hints.u_column or hints.v_column
    if hints.speed_column or not components:
        chooser.take("speed", partial(_speed, chooser))
    whole = "speed" in chosen and (chooser.has("direction") or hints.direction_column)
    if components or (chooser.has("u") and chooser.has("v") and not whole):
        for axis, other in ("vu", "uv") if hints.v_column else ("uv", "vu"):
            main = chosen.get(other) or chosen.get("speed")
            chooser.take(axis, partial(_beside, chooser, axis, chooser.named(axis), main))
            if axis not in chosen and not getattr(hints, f"{axis}_column"):
                chooser.plan.need(f"no column holds {axis}", f"Give --{axis}-column")
    chooser.take("gust", partial(_gust, chooser))
    meant = chooser.meanings.get(chosen.get("speed", ""), Meaning(None))
    if daily and meant.role in ("peak", "max_speed"):  # the user named a day's maximum
        chosen["max_speed"], plan.choices["max_speed"] = chosen["speed"], plan.choices["speed"]
        del chosen["speed"], plan.choices["speed"]
    else:
        chooser.take("max_speed", partial(_highest_mean, chooser))
    if "u" not in chosen or hints.direction_column:
        chooser.take("direction", partial(_direction, chooser))
    chooser.take("thunder")
    if chooser.layout.infer and not (hints.speed_column or components or chooser.fixed):
        unread.review(chooser, rows)
    named = components or plain(hints.speed_column or NO_COLUMN) != NO_COLUMN
    if not (chosen.keys() & {"speed", "gust", "max_speed", "u"} or named):
        chooser.plan.need(
            f"{chooser.sheet.shown(peak)} may be a highest mean speed or a gust"
            if (peak := chooser.first("peak")[0])
            else "no column is named like a wind speed",
            "Give --speed-column or --gust-column, with --units if the file does not say",
        )

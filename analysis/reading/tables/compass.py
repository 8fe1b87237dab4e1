"""Compass points in letters or words, to degrees."""

import re
from collections.abc import Iterable

import numpy as np

_ALPHABETS = (
    "nesw",  # English
    "nosw",  # German
    "nozw",  # Dutch
    "neso",  # French, Spanish, Italian
    "nlso",  # Portuguese
    "nosv",  # Swedish
    "nösv",
    "nøsv",  # Danish, Norwegian
    "nesv",  # Romanian
    "svjz",  # Czech
    "свюз",
    "сиюз",  # Bulgarian
    "北東南西",
    "北东南西",
    "북동남서",
)
"""North, east, south and west."""
_WORDS = {
    "w": "west|ouest|oeste|ovest|vest|väst",
    "n": "north|noord|norte|nord|nor",
    "e": "east|oost|leste|este|est|ost|øst|öst",
    "s": "south|zuid|süd|sued|sud|sur|sul|syd|sør",
}
_WORD = re.compile("|".join(f"(?P<{letter}>{spellings})" for letter, spellings in _WORDS.items()))
_CALM = "calm|c|calme|calma|calmo|still|windstille|штиль|静穏|静风|정온"
_VARIABLE = ("vrb", "var", "variable", "variabel", "umlaufend", "vr")
CALM = dict.fromkeys(_CALM.split("|"), 0.0)


def _letters(cell: str) -> str:
    cell = re.sub(r".*\bfrom the|[-\s/.偏风風풍)\]]|erly$", "", cell)
    if re.fullmatch(f"(?:{'|'.join(_WORDS.values())})+", cell):
        return "".join(str(match.lastgroup) for match in _WORD.finditer(cell))
    return cell


def _angle(letters: str, alphabet: str) -> float | None:
    """A point lies nearest to the sum of its letters, in whatever order a language puts them."""
    if not 0 < len(letters) <= 3 or set(letters) - set(alphabet):
        return None
    north, east, south, west = map(letters.count, alphabet)
    if north * south or east * west or max(north, east, south, west) > max(len(letters) - 1, 1):
        return None
    return 22.5 * round(np.degrees(np.arctan2(east - west, north - south)) / 22.5) % 360 or 360.0


def points(cells: Iterable[str], o_is: str | None = None) -> dict[str, float] | None:
    """Degrees of these cells in the language that reads most; None if such languages disagree.

    `o_is` is "o-east" or "o-west": the letter is Ost in German, and ouest in French.
    """
    letters = {cell: _letters(cell) for cell in cells}
    if "v" in letters and any(cell.isdecimal() for cell in letters):
        return (points(set(letters) - {"v"}, o_is) or {}) | {"v": np.nan}  # variable, among degrees
    barred = {"o-east": 3, "o-west": 1}.get(str(o_is))
    readings = [
        {cell: angle for cell, text in letters.items() if (angle := _angle(text, alphabet))}
        for alphabet in _ALPHABETS
        if barred is None or alphabet[barred] != "o"
    ]
    most = max(map(len, readings))
    best = [reading for reading in readings if len(reading) == most]
    # S alone is south: Czech needs a letter of its own to be believed.
    if len(readings[0]) < most and any(reading != best[0] for reading in best):
        return None
    return best[0] | dict.fromkeys([*CALM, *_VARIABLE], np.nan)

"""Setting aside values by a file's valid range and quality flags, and by the user's codes."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import xarray as xr

from analysis.reading.formats.netcdf.variables import attribute, long_dims
from analysis.reading.observations import as_float
from analysis.reading.planning.plan import Plan
from analysis.support.arrays import Array
from analysis.support.messages import Note, Severity

_BAD = r"(?<!not_)(?<!no_)(bad|fail|erroneous|invalid|missing|reject|wrong|out_?of_?range)"
_DOUBTED = "suspect|questionable|doubtful|indeterminate"
_ROUNDING = 1e-6
"""Relative; covers a number that went through single precision."""


def _numbers(value: object) -> Array:
    """An attribute's numbers, which some files write as text."""
    if isinstance(value, str):
        return np.array([as_float(word) for word in re.findall(r"[^\s,]+", value)])
    return np.ravel(np.asarray(value, float))


def _unpacked(variable: xr.Variable, stored: Array) -> Array:
    encoding = variable.encoding
    if str(encoding.get("_Unsigned")).lower() == "true":
        stored = np.where(stored < 0, stored + 256 ** np.dtype(encoding["dtype"]).itemsize, stored)
    return stored * encoding.get("scale_factor", 1) + encoding.get("add_offset", 0)


def _valid_range(variable: xr.Variable) -> tuple[float, float]:
    """The valid range in unpacked values. CF states it packed; floats on integers are unpacked."""
    given = {k: variable.attrs.get(f"valid_{k}") for k in ("range", "min", "max")}
    limits = np.full(2, np.nan)
    integers = np.dtype(variable.encoding.get("dtype", float)).kind in "iu"
    scale = float(np.ravel(variable.encoding.get("scale_factor", 1))[0])
    for value, place in zip(given.values(), ([0, 1], [0], [1]), strict=True):
        if value is None or (numbers := _numbers(value)).size != len(place):
            continue
        if not integers or np.asarray(value).dtype.kind in "iu":
            numbers, place = _unpacked(variable, numbers), [i ^ (scale < 0) for i in place]
        limits[place] = numbers
    slack = abs(scale) / 4 if integers else _ROUNDING * np.fmax.reduce(np.abs(limits))
    return limits[0] - slack, limits[1] + slack


@dataclass(frozen=True)
class Flag:
    """A quality variable: each state as its bit mask (-1 for all bits), value and meaning."""

    name: str
    states: list[tuple[int, int, str]]

    @classmethod
    def of(cls, name: str, variable: xr.Variable) -> "Flag":
        """By CF's `flag_meanings`, or ARM's assessment of each bit. Empty if it has neither."""
        attrs = variable.attrs
        words = attribute(variable, "flag_meanings").lower().split()
        masks, values = (_numbers(attrs.get(key, ())) for key in ("flag_masks", "flag_values"))
        values = values if values.size else masks
        masks = masks if masks.size else np.full(values.size, -1)
        states = [
            (1 << int(bit[1]) - 1, 1 << int(bit[1]) - 1, str(text).lower())
            for key, text in attrs.items()
            if (bit := re.fullmatch(r"bit_([1-9]\d*)_assessment", key))
        ]
        if len(words) == values.size == masks.size and np.isfinite(values + masks).all():
            states += [(int(m), int(v), w) for m, v, w in zip(masks, values, words, strict=True)]
        return cls(name, states if variable.dtype.kind in "iuf" else [])

    def says(self, meaning: str, flags: Array) -> np.ndarray:
        """Where the flags have such a meaning."""
        codes, found = np.nan_to_num(flags).astype(np.int64), np.zeros(flags.shape, bool)
        for mask, value, words in self.states:
            if re.search(meaning, words):
                found |= codes & mask == value
        return found & np.isfinite(flags)


class Mask:
    """What is to be set aside of one variable, beyond the fill values that xarray masks."""

    def __init__(self, plan: Plan, data: xr.Dataset, name: str) -> None:
        from netCDF4 import default_fillvals

        variable = data.variables[name]
        self.name, self.range = name, _valid_range(variable)
        codes = [*(plan.hint("missing") or ())]
        stored = np.dtype(variable.encoding.get("dtype", variable.dtype))
        # What was never written has the library's own fill value; a byte has none to spare.
        unfilled = stored.itemsize > 1 and variable.encoding.get("_FillValue") is None
        packed = [default_fillvals.get(stored.str[1:], np.nan)] if unfilled else []
        if not variable.encoding.get("add_offset"):  # then a user may give a code as it is stored
            packed += [code for code in codes if abs(code) >= 999]
        self.codes = {*codes, *_unpacked(variable, np.array(packed, float)).tolist()}
        linked = attribute(variable, "ancillary_variables").split()
        linked += [f"{name}_qc", f"{name}_QC", f"qc_{name}", f"{name}_flag"]
        self.flags = []
        for key in dict.fromkeys(key for key in linked if key in data):
            flag = Flag.of(key, data.variables[key])
            plain = any(re.search(f"{_BAD}|{_DOUBTED}", words) for *_, words in flag.states)
            if plain and long_dims(data.variables[key]) <= long_dims(variable):
                self.flags.append(flag)
            elif flag.states or re.search("qc|flag|quality", key.lower()):
                text = f"{key} is not applied: it does not say which values are bad"
                plan.doubt("flags-unused", text)

    def apply(self, plan: Plan, raw: dict[str, np.ndarray], counts: Counter[Note]) -> Array:
        """The variable's values with NaN for those set aside, which are counted by cause."""
        values = raw[self.name].astype(float)

        def drop(wrong: np.ndarray, code: str, cause: str) -> None:
            severity = Severity.DETAIL if code == "missing-codes" else Severity.DOUBT
            dropped = Note(code, f"values of {self.name} {cause} are set aside", severity)
            counts[dropped] += int(np.isfinite(values[wrong]).sum())
            values[wrong] = np.nan

        least, most = (f.reduce(values, None, initial=np.nan) for f in (np.fmin, np.fmax))
        for code in self.codes:
            if least - (slack := _ROUNDING * abs(code)) <= code <= most + slack:
                coded = abs(values - code) <= slack
                drop(coded, "missing-codes", f"with the missing-value code {code:g}")
        for flag in self.flags:
            drop(flag.says(_BAD, raw[flag.name]), "flagged-values", f"that {flag.name} calls bad")
            doubted = flag.says(_DOUBTED, raw[flag.name]) & np.isfinite(values)
            kept = Note("suspect-values", f"values of {self.name} that {flag.name} doubts are kept")
            counts[kept] += int(doubted.sum())
        low, high = self.range
        if least < low or most > high:
            outside = (values < low) | (values > high)
            mostly = outside.sum() > np.isfinite(values).sum() / 2
            if mostly and np.unique(values[outside]).size > 2:
                plan.need(
                    f"most of {self.name} lies outside its own valid range",
                    "Mend or remove its attributes valid_range, valid_min and valid_max",
                )
            drop(outside, "out-of-range", "outside its valid range")
        return values

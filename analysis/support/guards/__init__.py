"""The kinds of data that functions take: how to recognise each, and the call that makes one.

A kind asks only for what the functions use, so a result still fits after .sel or .transpose.
A public function declares the kinds of its arguments with `takes`.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from analysis.support.defaults import VARIABLES
from analysis.support.guards.check import KNOWN, Kind, Test, holds
from analysis.support.guards.check import takes as takes

_WEIBULL = ("scale", "shape", "location", "calm")


def _has(*names: str) -> Test:
    """Whether a dataset, one row of a table or any other object has these attributes."""
    return lambda value: (
        not isinstance(value, pd.DataFrame) and all(hasattr(value, name) for name in names)
    )


def array_on(*labels: str) -> Test:
    """Whether a value is a DataArray with these dimensions or coordinates."""
    return lambda value: (
        isinstance(value, xr.DataArray) and set(labels) <= {*value.dims, *value.coords}
    )


def frame_of(*labels: str) -> Test:
    """Whether a value is a DataFrame with these columns or levels of its index."""
    return lambda value: (
        isinstance(value, pd.DataFrame) and set(labels) <= {*value.columns, *value.index.names}
    )


def _result(words: str, call: str, fits: Test, **instead: str) -> Kind:
    """The kind that a `call` returns. Each keyword names a wrong function for it, and the right."""
    return Kind(words, f"Give the result of {call}", fits, instead=instead)


def _array_or_variable(words: str, remedy: str, name: str, fits: Test) -> Kind:
    """The kind of an array, which may also come as the variable `name` of a dataset."""

    def array(value: Any) -> Any:
        return value.get(name) if isinstance(value, xr.Dataset) else value

    return Kind(words, remedy, lambda value: fits(array(value)), lambda v: array(v).compute())


def _are_numbers(value: Any) -> bool:
    if isinstance(value, xr.Dataset | pd.DataFrame | None):
        return False
    try:
        kind = (value if hasattr(value, "dtype") else np.asarray(value)).dtype.kind
        if kind in "OU":
            np.asarray(value, float)
    except (TypeError, ValueError):
        return False
    return kind in "fiubOU"


def _is_line(value: Any) -> bool:
    if isinstance(value, xr.DataArray):
        return sum(size != 1 for size in value.shape) == 1 and _are_numbers(value)
    return isinstance(value, pd.Series) and _are_numbers(value)


def is_curve(value: Any) -> bool:
    """Whether a value is a DataArray of numbers along one dimension, other than the years."""
    return ARRAY.fits(value) and _is_line(value) and not MAXIMA.fits(value)


# Records and what is counted from them. `records.arguments` adds the mending of a record.
ANY_RECORD = Kind(
    "a record",
    "Give the whole result of wind.read or wind.load; wind.read takes pandas and xarray data too",
    lambda value: (
        isinstance(value, xr.Dataset)
        and "time" in value.coords
        and any(name in value.data_vars for name in VARIABLES)
    ),
)
COUNTS = _result(
    "a count cube", "wind.count(record)", holds("count", "edge", "hours"), fit_weibull="wind.fit"
).along("daypart", "speed_class")
FREQUENCIES = _result(
    "a frequency table",
    "wind.tabulate(record)",
    holds("count", "speed", "upper"),
    fit="wind.fit_weibull",
    cdf="wind.cumulative",
    pdf="wind.density",
    quantile="wind.sample_quantile",
).along("bin")

# Distributions of all hours.
WEIBULL = _result(
    "a Weibull fit",
    "wind.fit_weibull(wind.tabulate(record)) or of wind.weibull",
    _has(*_WEIBULL),
    **{name: f"wind.weibull_{name}" for name in ("cdf", "pdf", "quantile")},
)
WEIBULL_DATASET = replace(
    WEIBULL,
    mend=lambda fit: (
        fit if isinstance(fit, xr.Dataset) else xr.Dataset({key: fit[key] for key in _WEIBULL})
    ),
)
"""A fit that came as one row of a table becomes a dataset."""
CELLS = _result(
    "a compound fit",
    "wind.fit(record), or wind.expand(model) of a smoothed model",
    holds("scale", "shape", "stability", "hours", "daypart"),
    **{f"weibull_{name}": f"wind.{name}" for name in ("cdf", "pdf", "quantile")},
)
ALL_CELLS = CELLS.along("season", "sector", "daypart")
SMOOTHED = _result(
    "a smoothed model",
    "wind.smooth(wind.fit(record)), wind.printed_parameters or wind.site",
    holds("scale", "phase", "shape", "stability", "day_amplitude", "night_amplitude"),
)
WHOLE_MODEL = SMOOTHED.holding("scale", "phase", "swing", "a1", "k0", "g0", "d0", "n0").along(
    "season", "sector", "daypart"
)
PERSISTENCE = _result(
    "persistence factors",
    "wind.persistence(fitted, record)",
    holds("A", "scale", "interpolated_q"),
)
CIRCULAR_TESTS = _result(
    "tests of circularity", "wind.circular_tests(record)", holds("effective_hours", "reason")
)
SPLIT = _result(
    "a split", "wind.threshold_split(record)", holds("weibull_percent", "scale", "shape", "reason")
)
RELATION = _result("a gust relation", "wind.gust_relation(record)", holds("factor", "exponent"))
GUST_LAW = replace(RELATION, fits=_has("factor", "exponent"))
FACTORS = _result("exposure factors", "wind.exposure_factors(record)", holds("factor", "year"))

# Extremes.
MAXIMA = replace(
    _array_or_variable(
        "annual maxima",
        "Give the result of wind.annual_maxima(record), or another DataArray along `year`",
        "maximum",
        lambda value: isinstance(value, xr.DataArray) and "year" in value.dims,
    ),
    instead={"fit": "wind.fit_maxima", "fit_weibull": "wind.fit_maxima"},
)
RANKED = _result(
    "ranked maxima",
    "wind.ranked(wind.annual_maxima(record))",
    holds("maximum", "return_period"),
    plot_levels="plots.plot_maxima",
)
MAXIMA_FIT = _result(
    "a fit of annual maxima",
    "wind.fit_maxima",
    lambda value: holds("location", "scale", "shape")(value) and "calm" not in value,
    **dict.fromkeys(["quantile", "weibull_quantile"], 'wind.return_levels(record, "gev")'),
)
LEVELS = _result(
    "return levels",
    "wind.return_levels(record)",
    holds("level", "return_period"),
    plot_maxima="plots.plot_levels",
)
LEVEL = _array_or_variable(LEVELS.words, LEVELS.remedy, "level", array_on("return_period"))
INTERVALS = LEVELS.holding("level", "lower", "upper", "return_period")
STORM_KINDS = _result("kinds of storm", "wind.storm_kinds(record)", holds("level", "kind"))
LARGEST_STORMS = STORM_KINDS.holding("peak", "hours").along("rank").by_station()
DIAGNOSTICS = _result(
    "threshold diagnostics",
    "wind.threshold_diagnostics(record)",
    holds("edge", "rate", "mean_excess", "shape"),
)
CHANGES = _result(
    "tests for changes", "wind.check_changes(record)", frame_of("station", "change", "found")
)
QUALITY = _result("quality checks", "wind.check_quality(record)", frame_of("suspect", "detail"))
SCORES = Kind(
    "scores of models",
    'Give the result of wind.score_models, or some of its rows, as in scores.loc[["coastal"]]',
    frame_of("rmse", "model"),
)

# What only the papers' own functions make.
STEPS_OF_SMITS = _result("Smits's steps", "smits.Steps.of(record)", _has("summary", "fitted"))
PAIRS = _result(
    "printed and computed numbers",
    "dutch.then_and_now(checks)",
    frame_of("table", "subject", "printed", "computed"),
)
CHECK = _result(
    "a paper's checks",
    "a check_ function of analysis.papers",
    lambda value: value is None or hasattr(value, "sentence") or frame_of("verdict")(value),
)

# Data of any meaning.
ARRAY = Kind("a DataArray", "Give one variable of a result, such as levels.level", array_on())
RESULT = Kind(
    "a Dataset or a DataArray",
    "Give a result or one of its variables; .to_xarray() converts pandas data",
    lambda value: isinstance(value, xr.Dataset | xr.DataArray),
)
PLACES = Kind(
    "stations with a latitude and a longitude",
    "Give a record, or a result along `station`",
    lambda value: RESULT.fits(value) and _has("latitude", "longitude")(value),
)
FRAME = Kind("a DataFrame", "Make one of a result with wind.to_table", frame_of())
LINE = Kind(
    "numbers along one dimension",
    "Give a Series, or a DataArray with one label of each other dimension selected",
    _is_line,
)
NUMBERS = Kind(
    "numbers",
    "Give a number, a list of numbers or a DataArray",
    _are_numbers,
    lambda value: float(value) if isinstance(value, str) else value,
)

KNOWN += (
    *(ANY_RECORD, COUNTS, FREQUENCIES, WEIBULL, CELLS, SMOOTHED, PERSISTENCE, CIRCULAR_TESTS),
    *(SPLIT, RELATION, FACTORS, MAXIMA, RANKED, MAXIMA_FIT, STORM_KINDS, LEVELS, DIAGNOSTICS),
    *(CHANGES, QUALITY, SCORES, STEPS_OF_SMITS, PAIRS),
)

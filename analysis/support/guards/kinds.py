"""The kinds of data that functions take: how to recognise each, and the call that makes one.

A kind asks only for what the functions use, so a result still fits after .sel or .transpose.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from analysis.support.defaults import VARIABLES
from analysis.support.messages import InputError

Test = Callable[[Any], bool]
_WEIBULL = ("scale", "shape", "location", "calm")
_ORDER = ("station", "kind", "year", "half", "season", "sector", "daypart")


@dataclass(frozen=True)
class Kind:
    """A kind of data that a function takes.

    Attributes
    ----------
    words, remedy
        What it is, such as "a record", and the call that makes one.
    fits
        Whether a value is of this kind.
    mend
        Gives such a value in the form that the function expects.
    instead
        For a function that refuses this kind, the call that does the same for it.
    """

    words: str
    remedy: str
    fits: Test
    mend: Callable[[Any], Any] = lambda value: value
    instead: Mapping[str, str] = field(default_factory=dict)

    def holding(self, *names: str) -> "Kind":
        """This kind, for a function that uses these variables and coordinates and no others."""
        return replace(self, fits=_holds(*names))

    def along(self, *dims: str) -> "Kind":
        """This kind, for a function that needs all labels of these dimensions."""

        def mend(value: Any) -> Any:
            value = self.mend(value)
            if lost := [dim for dim in dims if dim not in value.dims]:
                raise InputError(
                    f"The data do not run along `{lost[0]}`, but along "
                    f"{', '.join(map(str, value.dims)) or 'nothing'}. Keep that dimension."
                )
            return value

        return replace(self, mend=mend)

    def at(self, *periods: float) -> "Kind":
        """This kind of levels by station, for a function that needs these all-year ones."""

        def mend(levels: Any) -> Any:
            levels = self.by_station().along("return_period").mend(levels)
            if not np.isin(periods, levels.return_period).all() or {*_ORDER[1:]} & {*levels.dims}:
                years = " and ".join(f"{period:,}" for period in periods)
                raise InputError(f"It needs all-year levels for {years} years. Ask for those.")
            return levels

        return replace(self, mend=mend)

    def loaded(self) -> "Kind":
        """This kind, for a function that can take neither Dask-backed nor empty data."""
        return replace(self, mend=lambda value: _filled(self.mend(value)).compute())

    def by_station(self, *, lazy: bool = False) -> "Kind":
        """This kind along `station` even if one was selected, and with its dimensions in order.

        Dask-backed data are loaded, unless the function can work on `lazy` ones.
        """
        return replace(self, mend=lambda value: _by_station(self.mend(value), lazy))

    def __or__(self, other: "Kind") -> "Kind":
        return Kind(
            f"{self.words} or {other.words}",
            f"{self.remedy}. Or {other.remedy[0].lower()}{other.remedy[1:]}",
            lambda value: self.fits(value) or other.fits(value),
            lambda value: (self if self.fits(value) else other).mend(value),
        )


def _filled(data: Any) -> Any:
    if empty := [dim for dim, size in data.sizes.items() if not size]:
        raise InputError(f"It has no `{empty[0]}` left. Select labels that it has.")
    return data


def _by_station(data: Any, lazy: bool) -> Any:
    if "station" not in data.dims:
        # These are the id and the name that a record gets if its own were dropped.
        data = data.expand_dims("station" if "station" in data.coords else {"station": ["station"]})
    _filled(data.station)
    coords = {"name": data.station.variable.to_base_variable()} | data.coords.variables.mapping
    for key in coords.keys() & {"name", "latitude", "longitude"} - set(data.dims):
        if key not in data.coords or not coords[key].ndim:
            data = data.assign_coords({key: coords[key].set_dims({"station": data.station.size})})
    data = data.transpose(*(dim for dim in _ORDER if dim in data.dims), ...)
    return data if lazy else data.compute()


def _holds(*names: str) -> Test:
    """Whether a value is a dataset with these variables, coordinates or dimensions."""
    return lambda value: (
        isinstance(value, xr.Dataset) and all(name in value or name in value.dims for name in names)
    )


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


def is_collection(value: Any) -> bool:
    """Whether a value is a list or the like, and no single piece of data."""
    return isinstance(value, Iterable) and not (
        isinstance(value, str | Mapping) or hasattr(value, "shape")
    )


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
    "a count cube", "wind.count(record)", _holds("count", "edge", "hours"), fit_weibull="wind.fit"
).along("daypart", "speed_class")
FREQUENCIES = _result(
    "a frequency table",
    "wind.tabulate(record)",
    _holds("count", "speed", "upper"),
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
    _holds("scale", "shape", "stability", "hours", "daypart"),
    **{f"weibull_{name}": f"wind.{name}" for name in ("cdf", "pdf", "quantile")},
)
ALL_CELLS = CELLS.along("season", "sector", "daypart")
SMOOTHED = _result(
    "a smoothed model",
    "wind.smooth(wind.fit(record)), wind.printed_parameters or wind.site",
    _holds("scale", "phase", "shape", "stability", "day_amplitude", "night_amplitude"),
)
WHOLE_MODEL = SMOOTHED.holding("scale", "phase", "swing", "a1", "k0", "g0", "d0", "n0").along(
    "season", "sector", "daypart"
)
PERSISTENCE = _result(
    "persistence factors",
    "wind.persistence(fitted, record)",
    _holds("A", "scale", "interpolated_q"),
)
CIRCULAR_TESTS = _result(
    "tests of circularity", "wind.circular_tests(record)", _holds("effective_hours", "reason")
)
SPLIT = _result(
    "a split", "wind.threshold_split(record)", _holds("weibull_percent", "scale", "shape", "reason")
)
RELATION = _result("a gust relation", "wind.gust_relation(record)", _holds("factor", "exponent"))
GUST_LAW = replace(RELATION, fits=_has("factor", "exponent"))
FACTORS = _result("exposure factors", "wind.exposure_factors(record)", _holds("factor", "year"))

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
    _holds("maximum", "return_period"),
    plot_levels="plots.plot_maxima",
)
MAXIMA_FIT = _result(
    "a fit of annual maxima",
    "wind.fit_maxima",
    lambda value: _holds("location", "scale", "shape")(value) and "calm" not in value,
    **dict.fromkeys(["quantile", "weibull_quantile"], 'wind.return_levels(record, "gev")'),
)
LEVELS = _result(
    "return levels",
    "wind.return_levels(record)",
    _holds("level", "return_period"),
    plot_maxima="plots.plot_levels",
)
LEVEL = _array_or_variable(LEVELS.words, LEVELS.remedy, "level", array_on("return_period"))
INTERVALS = LEVELS.holding("level", "lower", "upper", "return_period")
STORM_KINDS = _result("kinds of storm", "wind.storm_kinds(record)", _holds("level", "kind"))
LARGEST_STORMS = STORM_KINDS.holding("peak", "hours").along("rank").by_station()
DIAGNOSTICS = _result(
    "threshold diagnostics",
    "wind.threshold_diagnostics(record)",
    _holds("edge", "rate", "mean_excess", "shape"),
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

KNOWN = (
    *(ANY_RECORD, COUNTS, FREQUENCIES, WEIBULL, CELLS, SMOOTHED, PERSISTENCE, CIRCULAR_TESTS),
    *(SPLIT, RELATION, FACTORS, MAXIMA, RANKED, MAXIMA_FIT, STORM_KINDS, LEVELS, DIAGNOSTICS),
    *(CHANGES, QUALITY, SCORES, STEPS_OF_SMITS, PAIRS),
)
"""The kinds by which a message names what it got. The first that fits counts."""

"""Rijkoort's (1983) conclusions, each with its test. Intervals take stations as the cases."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
import xarray as xr

from analysis.evidence.conclusions import Checks, Conclusion, Effect, Grounds
from analysis.extremes.maxima import annual_maxima
from analysis.extremes.rijkoort.models import printed_levels
from analysis.papers.provenance import tested_on
from analysis.papers.rijkoort import tables as rijkoort
from analysis.papers.rijkoort.printed import (
    height_rows,
    own_parameters,
    sector_excess,
    smoothing_rows,
)
from analysis.parent.frequency import sample_quantile, tabulate
from analysis.parent.rijkoort import mixture
from analysis.parent.rijkoort.compound import fit
from analysis.parent.rijkoort.places import interpolate, table_4_parameters
from analysis.parent.rijkoort.smoothing import expand, smooth
from analysis.parent.weibull import weibull_quantile
from analysis.parent.weibull_fit import fit_weibull
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.records.record import POTENTIAL, select, wind_kind
from analysis.strata import Strata
from analysis.support.arrays import Array
from analysis.support.guards import ALL_CELLS, LEVEL, PLACES, WHOLE_MODEL, takes
from analysis.support.messages import InputError, Note, Severity, note

_on = partial(tested_on, "rijkoort")
_CELLS = ["season", "sector"]


def _percent_within(error: xr.DataArray, limit: float, dim: str) -> Effect:
    """Per cent of errors under `limit`. A station is one case, as its errors are correlated."""
    return Effect.share((abs(error) < limit).where(error.notnull()).mean(dim))


@contextmanager
def _if_possible(what: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        note(Note("not-tested", f"Not tested: {what}. {error}", Severity.DETAIL))


@takes("record", "fitted", record=RECORD_IN_MEMORY, fitted=ALL_CELLS.loaded())
def check_compound(record: xr.Dataset, fitted: xr.Dataset, strata: Strata | None = None) -> Checks:
    """The conclusions of sections 2 and 12 on a record and its `fit`, and section 12's table.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> record = wind.load(stations="240", years="1962-1963")
    >>> first = rijkoort.check_compound(record, wind.fit(record))[0]
    >>> first.place, first.outcome  # simulated wind tests nothing
    ('section 2', 'untested')
    """
    table = tabulate(record)
    observed = sample_quantile(table, [0.999]).squeeze("probability", drop=True)
    plain, compound = weibull_quantile(fit_weibull(table), 0.999), mixture.quantile(fitted, 0.999)
    gain = 100 * (abs(plain - observed) - abs(compound - observed)) / observed
    parts = sample_quantile(tabulate(record, strata=strata, dayparts=True), [0.5, 0.999])
    lead = 100 * (parts.sel(daypart="day") / parts.sel(daypart="night").where(lambda u: u > 0) - 1)
    no_mast = "nothing: it needs a tall mast, and Vlaardingen's record is not public"
    return [
        _on(record).test(
            "section 2",
            "One Weibull does not describe a year's wind, and the compound model does better",
            "one Weibull's error in the speed passed 0.1 % of the time, less the compound model's",
            Effect.mean(gain),
            unit="%",
            above=0,
        ),
        _on(record).test(
            "section 2",
            "Day and night differ in weak wind and meet in strong wind",
            "their difference at the median speed, less that at the 99.9th percentile",
            Effect.mean(abs(lead).diff("probability") * -1),
            unit="%",
            above=0,
        ),
        Grounds("rijkoort", no_mast).test(
            "section 12",
            "The model can be carried up to about 80 m by changing its scale and stability",
            "the error of its percentiles at that height",
            None,
            unit="%",
            below=5,
        ),
        height_rows(),
    ]


def smoothing_predicts(record: xr.Dataset, strata: Strata) -> Conclusion:
    """Section 8: each half of the record predicts the other half's cells, raw and smoothed."""
    fits = [fit(half, strata) for half in rijkoort.halves(record).values()]
    raw, smoothed = (
        [mixture.moment(cells, by="cell") for cells in pair]
        for pair in (fits, [expand(smooth(half)) for half in fits])
    )
    squares = [((own[0] - raw[1]) ** 2 + (own[1] - raw[0]) ** 2) / 2 for own in (raw, smoothed)]
    errors = [np.sqrt(square.where(squares[0].notnull()).mean(_CELLS)) for square in squares]
    return _on(record).test(
        "section 8",
        "The smoothed model foretells another period better than the observations do",
        "its error in the cells' mean speeds of the record's other half, less the raw cells' error",
        Effect.mean(errors[1] - errors[0]),
        unit="m/s",
        below=0,
    )


def stability_is_diurnal(record: xr.Dataset, model: xr.Dataset) -> Conclusion:
    """Test section 9's link between the stability and the daily course of the wind."""
    return _on(record).test(
        "section 9",
        "The stability parameter follows the amplitude of the wind's daily course",
        "their correlation over the stations",
        Effect.correlation(*xr.align(rijkoort.diurnal_amplitude(record), model.stability)),
        above=0.5,
    )


def percentiles_fit(record: xr.Dataset, error: xr.DataArray, mapped: bool = False) -> Conclusion:
    """Section 10, at the fitted stations or, if `mapped`, with the parameters of Table 4."""
    where = "stations that had no part in the fit" if mapped else "the fitted stations"
    return _on(record, "his Table 4" if mapped else "").test(
        "section 10",
        f"At {where}, the percentiles of all hours are generally within 5 % of the model",
        "the share of the five percentiles within that limit",
        _percent_within(error, 5, "exceeded"),
        unit="%",
        above=50,
    )


def at_mapped_places(tests: xr.Dataset) -> tuple[xr.Dataset, xr.Dataset]:
    """The test stations that are in Table 4, and Rijkoort's own model for them."""
    model = table_4_parameters()
    shared = [station for station in tests.station.values if station in model.station]
    if not shared or wind_kind(tests) != POTENTIAL or tests.attrs.get("altered"):
        raise InputError(
            "It needs potential wind at the stations of Table 4, on the paper's strata."
        )
    return tests.sel(station=shared), model.sel(station=shared)


@takes(
    "record",
    "model",
    record=RECORD_IN_MEMORY,
    model=WHOLE_MODEL.by_station(),
    tests=RECORD_IN_MEMORY,
)
def check_smoothing(
    record: xr.Dataset,
    model: xr.Dataset,
    tests: xr.Dataset | None = None,
    strata: Strata | None = None,
) -> Checks:
    """The conclusions of sections 8 to 10 on a record and its `smooth` model, and their numbers.

    `tests` is a record of stations that had no part in the fit. Those of Rijkoort's Table 4 are
    set against his own parameters for them. A test that the data cannot support gives a note.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> record = wind.load(stations="240", years="1962-1965")
    >>> checks = rijkoort.check_smoothing(record, wind.smooth(wind.fit(record)))
    >>> [check.place for check in checks[:3]]
    ['section 8', 'section 9', 'section 10']
    """
    found = []
    with _if_possible("whether smoothing foretells another period"):
        found.append(smoothing_predicts(record, Strata.of(strata)))
    error = rijkoort.percentile_errors(expand(model), record, "year", strata)
    found += [stability_is_diurnal(record, model), percentiles_fit(record, error)]
    if tests is not None:
        with _if_possible("the percentiles of Table 4"):
            mapped, his = at_mapped_places(tests)
            error = rijkoort.percentile_errors(expand(his), mapped, "year")
            found.append(percentiles_fit(mapped, error, mapped=True))
    return [*found, smoothing_rows()]


def extremes_fit(record: xr.Dataset, levels: xr.DataArray, printed: str = "") -> Conclusion:
    """Section 11, for `levels` fitted to the record or from the `printed` parameters so named."""
    error = rijkoort.extreme_errors(levels, annual_maxima(record))
    return _on(record, printed).test(
        "section 11",
        "Most annual extremes are within 10 % of the model",
        "the share of the 2-year and 10-year levels within that limit",
        _percent_within(error, 10, "return_period"),
        unit="%",
        above=50,
    )


def gumbel_is_higher(
    record: xr.Dataset, gumbel: xr.DataArray, levels: xr.DataArray, printed: str = ""
) -> Conclusion:
    """Test section 11's claim that Gumbel's line gives the higher far levels."""
    return _on(record, printed).test(
        "section 11",
        "Gumbel's 1,000-year levels are generally above the model's",
        "their mean difference",
        Effect.mean((gumbel - levels).sel(return_period=1000)),
        unit="m/s",
        above=0,
    )


def _unlike_neighbours(values: xr.DataArray) -> Array:
    """How far (m/s) each station's value is from what the others give for its place."""
    if not PLACES.fits(values):
        raise InputError("The levels have no latitude and longitude.")
    distances = []
    for own in values.transpose("station", ...):
        others = values.drop_sel(station=own.station.item())
        distances.append(abs(own - interpolate(others, own.latitude, own.longitude)))
    return np.array(distances)


def gumbel_is_irregular(
    record: xr.Dataset, gumbel: xr.DataArray, levels: xr.DataArray
) -> Conclusion:
    """Test section 11's claim that Gumbel's levels make the rougher map."""
    rough, even = (_unlike_neighbours(v.sel(return_period=1000)) for v in (gumbel, levels))
    return _on(record).test(
        "section 11",
        "Gumbel's 1,000-year levels vary more irregularly over the country than the model's",
        "a station's distance from its neighbours' map under Gumbel, less that under the model",
        Effect.mean(rough - even),
        unit="m/s",
        above=0,
    )


def curves_do_not_cross() -> Conclusion:
    """Section 11, up to the longest period that the paper gives."""
    return Grounds("rijkoort", "his parameters as Smits mended them, at his 12 stations").test(
        "section 11",
        "The model's level for a sector stays below that for all directions",
        "the largest excess of a sector up to 1,000 years, his longest period,",
        Effect.exact(sector_excess().sel(return_period=slice(1000)).max()),
        unit="m/s",
        below=0,
    )


@takes(
    "record",
    "levels",
    "gumbel",
    record=RECORD_IN_MEMORY,
    levels=LEVEL.at(2, 10, 1000),
    gumbel=LEVEL.at(1000),
    tests=RECORD_IN_MEMORY,
)
def check_extremes(
    record: xr.Dataset, levels: xr.DataArray, gumbel: xr.DataArray, tests: xr.Dataset | None = None
) -> Checks:
    """The conclusions of section 11, and Smits's Table A.4 from the printed parameters.

    Parameters
    ----------
    levels, gumbel
        The record's levels in m/s by the compound model and by Gumbel's line, on station x
        return_period, with 2, 10 and 1,000 years among the periods.
    tests
        As for `check_smoothing`.

    Examples
    --------
    >>> from analysis.papers import rijkoort
    >>> record = wind.load(stations="240", years="1962-1971")
    >>> periods = [2, 10, 1000]
    >>> levels = rijkoort.cell_levels(rijkoort.final_cells(record), periods).level
    >>> gumbel = wind.return_levels(record, "gumbel", periods, draws=0).level
    >>> rijkoort.check_extremes(record, levels, gumbel)[-1].verdict.value_counts().to_dict()
    {'agrees': 120}
    """
    from analysis.papers.smits.printed import rijkoort_level_rows  # Smits's package imports ours

    found = [extremes_fit(record, levels)]
    if tests is not None:
        with _if_possible("the extremes of Table 4"):
            mapped, his = at_mapped_places(tests)
            theirs = printed_levels(periods=[2, 10], parameters=his).level
            found.append(extremes_fit(mapped, theirs, "his Table 4"))
    found += [curves_do_not_cross(), gumbel_is_higher(record, gumbel, levels)]
    with _if_possible("whether Gumbel's map is the more irregular"):
        found.append(gumbel_is_irregular(record, gumbel, levels))
    return [*found, rijkoort_level_rows()]


def own_years(days: xr.Dataset, gumbel: xr.DataArray) -> list[Conclusion]:
    """Section 11 on the highest hours of 1962-1976, against his own curves."""
    places = select(own_parameters("maps"), days.station.values)
    levels = printed_levels(periods=[2, 10, 1000], parameters=places).level
    his = "his Tables 1 to 3 with the misprints mended"
    return [extremes_fit(days, levels, his), gumbel_is_higher(days, gumbel, levels, his)]

"""Every table of the two Dutch papers that rests on wind, made again from a record."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.evidence import ledger
from analysis.evidence.conclusions import Checks
from analysis.evidence.ledger import Basis
from analysis.extremes.levels import return_levels
from analysis.extremes.maxima import annual_maxima
from analysis.extremes.solver import PERIODS
from analysis.extremes.years import complete_years
from analysis.naming.frames import frame
from analysis.papers.rijkoort import tables as rijkoort
from analysis.papers.rijkoort.printed import YEARS
from analysis.papers.rows import own_years, text_wind_rows, wind_rows
from analysis.papers.smits import alternatives as smits_alternatives
from analysis.papers.smits import steps as smits
from analysis.papers.smits.nine_models import TABLES
from analysis.parent.rijkoort.compound import fit
from analysis.parent.rijkoort.smoothing import smooth
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.records.observing.seen import hourly_only, observe
from analysis.records.record import POTENTIAL, wind_kind
from analysis.support.guards import takes
from analysis.support.messages import InputError, Note, Severity, note

OWN_YEARS = "1962-1976"
MARGIN = 0.10
"""Our exposure factors are not KNMI's, and two gustiness models differ by this (Verkaik 2000)."""
SHAPE_MARGIN = 0.05
ANGLE_MARGIN = 20.0
"""Degrees: the width of a sector of the exposure factors."""
RECONSTRUCTED = f"The potential wind is our reconstruction, not the paper's. {ledger.UNKNOWN}"
_NETWORK = 9
"""The fewest of the twelve stations from which their shared parameters may be judged."""
_TEXEL, _EELDE = "220", "280"
_OWN_NAMES = {"330": "H. van Holland"}


def _kind(column: str) -> str:
    """What a column of a printed table holds, for its margin and unit."""
    if column.isdigit() or column in ("scale", "a1", "a3"):
        return "m/s"
    return "°" if rijkoort.is_phase(column) else "shape" if column in ("shape", "k0") else ""


def margins(paper: str, number: str) -> pd.DataFrame:
    """How far each printed number may lie from ours on the paper's own years.

    A speed or a shape may be off by a share of itself. Other numbers can lie near 0, so they may
    be off by a share of their column's mean size.
    """
    size = published.table(paper, number).select_dtypes("number").abs()
    fixed = {"5.5": "m/s", "5.6": "shape", "5.11": "shape", "7.4": "", "constants": "m/s"}
    rules = {
        "m/s": MARGIN * size,
        "shape": SHAPE_MARGIN * size,
        "°": 0 * size + ANGLE_MARGIN,
        "": 0 * size + MARGIN * size.mean(),
    }
    return pd.DataFrame({name: rules[fixed.get(number, _kind(name))][name] for name in size})


def basis_of(record: xr.Dataset, years: str = OWN_YEARS) -> Basis:
    """How a record stands to the papers' potential wind, station by station."""
    unlike = ""
    if wind_kind(record) != POTENTIAL:
        unlike = f"This is {wind_kind(record)} wind, and the papers used potential wind."
    elif record.attrs.get("altered"):
        unlike = "These are not the papers' seasons and sectors."
    lacking = f"It needs the station's potential wind of {years}."
    own = own_years(complete_years(hourly_only(observe(record))), years)
    return Basis(record.attrs["evidence"], own, lacking, unlike)


def _network_basis(basis: Basis) -> Basis:
    """Narrow a basis for the numbers that rest on all stations together."""
    assert isinstance(basis.own, pd.Series)
    theirs = basis.own.index.isin(published.table("smits", "B.1").index)
    few = not theirs.all() or theirs.sum() < _NETWORK
    unlike = f"It needs at least {_NETWORK} of the twelve stations, and no others." if few else ""
    lacking = f"It needs the twelve stations' potential wind of {OWN_YEARS}."
    own = bool(basis.own.sum() >= _NETWORK)
    return replace(basis, own=own, lacking=lacking, unlike=basis.unlike or unlike)


def _one_station(basis: Basis, station: str) -> Basis:
    assert isinstance(basis.own, pd.Series)
    name = published.stations()["name"][station]
    lacking = f"It needs the potential wind of {name} in {OWN_YEARS}."
    return replace(basis, own=bool(basis.own.get(station, False)), lacking=lacking)


def table_rows(
    paper: str, number: str, ours: pd.DataFrame, basis: Basis, why: str = RECONSTRUCTED, **how: str
) -> pd.DataFrame:
    """Ledger rows for a Dutch table, with its `margins`."""
    return wind_rows(paper, number, ours, basis, margins(paper, number), why, **how)


def _text_rows(paper: str, ours: dict[str, float], basis: Basis) -> pd.DataFrame:
    size = published.table(paper, "text").value.abs()
    margin = size * np.where(size.index.str.endswith("Weibull shape"), SHAPE_MARGIN, MARGIN)
    return text_wind_rows(paper, ours, basis, margin, RECONSTRUCTED)


def _parameter_rows(record: xr.Dataset, steps: smits.Steps, basis: Basis) -> list[pd.DataFrame]:
    """Rijkoort's Tables 1 to 3 and his prose, and Smits's Tables B.1 to B.3."""
    model, network = smooth(steps.fitted), _network_basis(basis)
    stations, lines = rijkoort.station_table(model), steps.line_table()
    seasons = rijkoort.season_table(model, "rijkoort", "2")
    seasons[["d0", "n0"]] *= YEARS
    names = published.table("rijkoort", "constants").index
    constants = pd.DataFrame({"value": {name: float(model[name]) for name in names}})
    return [
        table_rows("rijkoort", "1", stations, basis),
        table_rows("rijkoort", "2", seasons, network),
        table_rows("rijkoort", "3", lines, network),
        table_rows("rijkoort", "constants", constants, network).assign(item="Section 4 constants"),
        _text_rows("rijkoort", rijkoort.prose_numbers(record, steps.fitted, model), network),
        table_rows("smits", "B.1", stations, basis),
        table_rows("smits", "B.2", rijkoort.season_table(model, "smits", "B.2"), network),
        table_rows("smits", "B.3", lines, network),
    ]


def _evaluation_rows(record: xr.Dataset, steps: smits.Steps, basis: Basis) -> list[pd.DataFrame]:
    """Smits's chapter 5."""
    network, texel = _network_basis(basis), _one_station(basis, _TEXEL)
    levels, rows = steps.levels().level.reindex(model=list(TABLES)), []
    for letter, number in (TABLES | {"I": "B.4"}).items():
        pooled = replace(basis, unlike=network.unlike, own=basis.own if network.own else False)
        own = frame(levels.sel(model=letter))
        rows.append(table_rows("smits", number, own, pooled if letter in "CFGHI" else basis))
    pooling = steps.levels(steps.models("AC")[-1], [smits.LONGEST], "cell").level
    by_cell = {
        "5.5": pooling.isel(model=0, return_period=0),
        "5.6": steps.fitted["shape"],
        "5.11": steps.cells("D")["shape"],
    }
    for number, values in by_cell.items():
        own = frame(values.reindex(station=[_TEXEL]).isel(station=0).transpose("sector", "season"))
        rows.append(table_rows("smits", number, own, texel))
    calm, later = smits.percent_below(record, 1), "1981-1995"
    recent = table_rows("smits", "5.19", calm.to_frame(later), basis_of(record, later))
    variable = (record.speed >= 2) & record.direction.isnull()
    numbers = {
        **smits.q_below_one(steps),
        "variable wind from 2 m/s (%)": 100 * float(variable.sum() / record.speed.count()),
        "wind below 2 m/s (%)": smits.percent_below(record, 1.95).mean(),
    }
    cells = steps.fitted.reindex(station=[_TEXEL])
    r2 = float(xr.corr(cells.scale, cells["shape"]) ** 2)
    inputs = published.table("smits", "5.7")[["A", "B", "scale"]]
    return [
        *rows,
        table_rows("smits", "5.12", calm.to_frame("percent"), basis),
        recent[recent.quantity.str.endswith(later)],
        _text_rows("smits", numbers, network),
        _text_rows("smits", {"R2 of scale and shape at Texel": r2}, texel),
        ledger.needs_data("smits", "Table 5.7, from the record", inputs, texel.lacking),
    ]


def _combined_gev(record: xr.Dataset) -> pd.DataFrame:
    try:
        return frame(return_levels(record, "combined-gev", draws=0).level)
    except InputError as error:
        note(Note("model-left-out", f"The combined GEV is left out. {error}", Severity.DETAIL))
        return pd.DataFrame()


def _alternative_rows(
    record: xr.Dataset, tests: xr.Dataset | None, basis: Basis
) -> list[pd.DataFrame]:
    """Smits's chapter 7."""
    gev = _combined_gev(record)
    everywhere = pd.concat([gev, *([] if tests is None else [_combined_gev(tests)])])
    everywhere = everywhere.rename(index=published.stations()["name"].to_dict() | _OWN_NAMES)
    longest = replace(basis, own=False, lacking="It needs the station's potential wind up to 1999.")
    outside = smits_alternatives.maxima_outside_tail(record, annual_maxima(record, "cell"))
    matrix = pd.DataFrame()
    if _EELDE in gev.dropna().index:
        matrix = smits_alternatives.matrix_table(smits_alternatives.chain_of(record, _EELDE))
        if len(matrix) != (size := len(published.table("smits", "7.4"))):
            shared = min(len(matrix), size) - 1  # another top class is another quantity
            matrix = matrix.iloc[:shared, :shared]
    usable = record.sel(station=gev.dropna(how="all").index)
    means = frame(smits_alternatives.mean_maxima(usable, PERIODS)) if len(gev) else gev
    return [
        table_rows("smits", "7.1", gev, basis),
        table_rows("smits", "7.2", frame(outside), basis),
        table_rows("smits", "7.3", everywhere, longest),
        table_rows("smits", "7.4", matrix, _one_station(basis, _EELDE)),
        table_rows("smits", "7.5", means, basis),
    ]


@takes(record=RECORD_IN_MEMORY, tests=RECORD_IN_MEMORY)
def check_tables(record: xr.Dataset, tests: xr.Dataset | None = None) -> Checks:
    """Every Dutch table that rests on wind, made again, for `Page.check` and `then_and_now`.

    Only potential wind of the papers' own stations and years gets a verdict. The `tests` are the
    stations kept out of the fit, for Rijkoort's Table 4 and Smits's Table 7.3.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> (rows,) = dutch.check_tables(wind.load(stations="240", years="1962-1971"))
    >>> set(rows.grade)  # simulated wind tests nothing
    {'untested'}
    """
    if tests is not None:
        tests = tests.drop_sel(station=record.station.values, errors="ignore")
        tests = tests if tests.sizes["station"] else None
    steps, basis = smits.Steps.of(record), basis_of(record)
    own_fits = pd.DataFrame() if tests is None else rijkoort.station_table(smooth(fit(tests)))
    lacking = "Rijkoort read it off his maps, and this run has no wind of the place."
    rows = [
        *_parameter_rows(record, steps, basis),
        table_rows("rijkoort", "4", own_fits, replace(basis, own=False, lacking=lacking)),
        *_evaluation_rows(record, steps, basis),
        *_alternative_rows(record, tests, basis),
    ]
    return [pd.concat(rows, ignore_index=True)]

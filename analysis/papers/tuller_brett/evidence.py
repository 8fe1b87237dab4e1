"""Tuller and Brett (1984): ledger rows, and the paper's conclusions put to the test."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.evidence import ledger
from analysis.evidence.conclusions import Checks, Conclusion, Effect, Grounds
from analysis.evidence.ledger import Basis, Tables
from analysis.papers import rows
from analysis.papers.provenance import find_station, whose_wind
from analysis.papers.tuller_brett.experiments import derivation
from analysis.papers.tuller_brett.tables import non_circularity, rotated
from analysis.parent.frequency import sample_moment, tabulate
from analysis.parent.tuller_brett import circular
from analysis.parent.weibull import weibull_moment
from analysis.parent.weibull_fit import fit_weibull
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.support.guards import FRAME, takes
from analysis.support.guards.check import dict_of

PAPER = "tuller-brett"
Numbered = Mapping[str, pd.DataFrame]
# Table 1: degrees and minutes north and west, and the years.
_STATIONS = {
    "Cape St. James": (51, 56, 131, 1, "1953-1975"),
    "Comox": (49, 43, 124, 54, "1953-1975"),
    "Spring Island": (50, 0, 127, 25, "1953-1975"),
    "Tofino": (49, 5, 124, 46, "1960-1975"),
    "Vancouver": (49, 11, 123, 10, "1953-1975"),
    "Victoria Gonzales": (48, 25, 123, 19, "1953-1975"),
    "Victoria International": (48, 39, 123, 26, "1953-1975"),
}
# The allowed differences, by a pattern of the column's name: _MARGINS in the table's units, and
# _SHARES as a share of the printed number (docs/methods.md). _DERIVED columns are not compared.
_MARGINS = {
    "max|calms|difference ": 0.01,
    "rmse": 0.005,
    "mean": 0.1,
    "correlation": 0.05,
    "angle": 3.0,
}
_SHARES = {"hours": 0.01, "observed|estimated": 0.05, "variance": 0.1}
_DERIVED = ", (?:critical .*|difference|percent)$"
_TABLE = replace(FRAME, remedy="Give the result of tuller_brett.make_tables")


def _printed() -> Numbered:
    return {number: published.table(PAPER, number) for number in "123456789"}


def _critical(_: Tables) -> pd.DataFrame:
    hours = published.table(PAPER, "1").hours
    return pd.DataFrame(
        {f"critical {p}": circular.critical_difference(hours, p) for p in (0.01, 0.05)}
    )


def _moment_errors(table: Tables) -> pd.DataFrame:
    four = table(PAPER, "4")
    difference = four.estimated - four.observed
    return pd.DataFrame({"difference": difference, "percent": 100 * difference / four.observed})


def _rotated(table: Tables) -> pd.DataFrame:
    return rotated(table(PAPER, "5"), table(PAPER, "6").correlation)


def printed_checks() -> pd.DataFrame:
    """All that follows from the paper's printed numbers."""
    t = _printed()
    # The ordinary fit has F(0) = 0, so at zero it misses by the share of calms. Where calms
    # are many, that is its largest miss, and Table 2 repeats Table 3.
    calms = t["3"].calms[t["3"].calms > 0.05].to_frame("max ordinary")
    hair = f"It misses by under one unit of the last digit. {ledger.UNKNOWN}"
    turned = f"A rotation keeps the sum of the variances, and Table 8 does not. {ledger.UNKNOWN}"
    return pd.concat(
        [
            rows.copy_rows(PAPER, "2", calms, "as the calms of Table 3", allowance=0.0005),
            rows.input_rows(PAPER, "4", _moment_errors, draws=20),
            rows.input_rows(PAPER, "7", _critical, hair, "from Table 1", draws=1),
            rows.input_rows(PAPER, "8", _rotated, turned, "from Tables 5 and 6", draws=50),
            rows.copy_rows(PAPER, "9", t["7"].filter(like="critical"), "as in Table 7"),
        ]
    )


def _recognised(record: xr.Dataset) -> pd.DataFrame:
    """The paper's stations in a record: the `row` of each, and whether it has its `own` years."""
    found = {}
    for name, (north, north_minutes, west, west_minutes, years) in _STATIONS.items():
        position = (north + north_minutes / 60, -west - west_minutes / 60)
        # ECCC ends the name of an airport with "A".
        if station := find_station(record, name, f"{name} A", position=position):
            own = rows.own_years(record.sel(station=[station]), years).item()
            found[name] = (record.get_index("station").get_loc(station), own)
    return pd.DataFrame.from_dict(found, orient="index", columns=["row", "own"])


def _margin(printed: pd.DataFrame) -> pd.DataFrame:
    fixed = [printed.filter(regex=words) * 0 + size for words, size in _MARGINS.items()]
    shares = [printed.filter(regex=words).abs() * share for words, share in _SHARES.items()]
    return pd.concat([*fixed, *shares], axis=1)


def record_checks(record: xr.Dataset, tables: Numbered) -> pd.DataFrame:
    """Tables 1 to 9 at those of the paper's stations that a record has. `tables` are its own."""
    found = _recognised(record)
    basis = Basis(record.attrs["evidence"], found.own, "It needs the dataset eccc-1953-1975.")
    why = f"{ledger.UNKNOWN} Today's archive is in whole km/h, and may have been revised."
    parts = []
    for number, printed in _printed().items():
        ours = tables[number].iloc[found.row].set_axis(found.index) if number in tables else None
        computed = printed * np.nan if ours is None else ours.reindex_like(printed)
        parts.append(rows.wind_rows(PAPER, number, computed, basis, _margin(printed), why))
    entered = pd.concat(parts)
    return entered[~entered.quantity.str.contains(_DERIVED)]


def _fit_conclusions(t: Numbered, on: Grounds) -> list[Conclusion]:
    """What Tables 2 to 6 say on the fit, be they the paper's or a record's."""
    conclusion = partial(on.test, above=0)
    # The ordinary fit cannot miss by less than the calms, so a test on it could not fail.
    ordinary, hybrid = t["2"]["rmse ordinary"], t["2"]["rmse hybrid"]
    lopsided = None
    if "5" in t:
        statistics = pd.concat([t["5"], t["6"]], axis=1)
        lopsided = Effect.correlation(non_circularity(statistics), hybrid)
    return [
        conclusion(
            "sections 5a and 6",
            "A Weibull fits worse where calms are many",
            "the correlation over stations between the share of calms and the rms error of the "
            "hybrid fit, which has the calms right,",
            Effect.correlation(t["3"].calms, hybrid),
        ),
        conclusion(
            "sections 5a and 6",
            "A Weibull fits worse where the wind is less circular",
            "the correlation over stations between our measure of non-circularity and the rms "
            "error of the hybrid fit",
            lopsided,
        ),
        conclusion(
            "section 5a",
            "The three-parameter Weibull fits somewhat better than the ordinary one",
            "the mean fall in the rms error",
            Effect.mean(ordinary - t["2"]["rmse three-parameter"]),
        ),
        conclusion(
            "section 5a",
            "The hybrid Weibull offers little over the ordinary one",
            "the mean of its rms error over the ordinary one's",
            Effect.mean(hybrid / ordinary),
            above=0.9,
        ),
    ]


_NOT_CIRCULAR = "No station's transformed wind is circular normal"
_THIRD_MOMENT = "The three-parameter fit gives the mean cubed speed within 6 % at most stations"


def printed_conclusions() -> list[Conclusion]:
    """The conclusions that the paper's own tables or a formula can test, and those they cannot."""
    t, on = _printed(), Grounds(PAPER, "the paper's printed tables for its 7 stations")
    critical, distance = t["7"]["critical 0.01"], derivation().max()
    return [
        on.test(
            "section 5a",
            "The ordinary Weibull is rejected at every station",
            "with hours taken as independent, the least ratio of the maximum difference to its "
            "0.01 critical value",
            Effect.exact((t["2"]["max ordinary"] / critical).min()),
            above=1,
        ),
        on.test(
            "section 5b",
            _NOT_CIRCULAR,
            "with hours taken as independent, the least ratio of a component's distance from the "
            "normal to its 0.01 critical value",
            Effect.exact((t["7"].filter(like="difference").min(axis=1) / critical).min()),
            above=1,
        ),
        on.test(
            "sections 5a and 6",
            _THIRD_MOMENT,
            "the share of these stations",
            Effect.exact(100 * (_moment_errors(published.table).percent.abs() < 6).mean()),
            unit="%",
            above=50,
        ),
        *_fit_conclusions(t, on),
        *(
            Grounds(PAPER, "the paper's own formulas", "theory").test(
                "section 2",
                f"If the four conditions hold, {claim}",
                "for k from 1 to 3, the largest distance of the speed's CDF from the "
                f"{which} Weibull",
                Effect.exact(distance[column]),
                below=0.001,
            )
            for which, column, claim in [
                ("nearest", "nearest Weibull", "a Weibull fits the speed"),
                ("derived", "speed", "the speed's Weibull has the derivation's c and k"),
            ]
        ),
        Grounds(PAPER, "nothing, as the paper prints no parameters").test(
            "section 6",
            "One station's Weibull parameters will not serve another in varied terrain",
            "the rise in the rms error with a neighbour's parameters",
            None,
            above=0,
        ),
        Grounds(PAPER, "nothing, as we have no measure of terrain or fronts").test(
            "sections 5b and 6",
            "Topography and fronts are what makes the wind non-circular",
            "the excess of non-circularity over that of a flat site without fronts",
            None,
            above=0,
        ),
    ]


def record_conclusions(record: xr.Dataset, tables: Numbered) -> list[Conclusion]:
    """The conclusions on a record's own `tables`."""
    own = _recognised(record).own.sum() == record.sizes["station"]
    on = on_tested = whose_wind(PAPER, record, own)
    # Taking speeds as exact lowers a fit by half a recording step, and ours may be coarse steps.
    table = tabulate(record)
    cube = weibull_moment(fit_weibull(table, "three-parameter", "least-squares"), 3)
    errors = {
        "with recorded speeds taken as exact": tables["4"].percent,
        "with their rounding allowed for": 100 * (cube / sample_moment(table, 3) - 1).to_series(),
    }
    passed = None
    if "verdicts" in tables and (tested := tables["6"].correlation.notna().to_numpy()).any():
        held = tables["verdicts"].xs("effective", level=1) == "holds"
        passed = Effect.exact(held.all(axis=1).sum())
        on_tested = whose_wind(PAPER, record.isel(station=tested), own)
    return [
        on_tested.test(
            "section 5b",
            _NOT_CIRCULAR,
            "allowing for persistence, the number of stations that pass all four tests",
            passed,
            below=1,
        ),
        *(
            on.test(
                "sections 5a and 6",
                f"{_THIRD_MOMENT}, {how}",
                "the share of stations",
                Effect.share(percent.dropna().abs() < 6),
                unit="%",
                above=50,
            )
            for how, percent in errors.items()
        ),
        *_fit_conclusions(tables, on),
    ]


@takes(record=RECORD_IN_MEMORY, tables=dict_of(_TABLE))
def check_findings(record: xr.Dataset, tables: Numbered) -> Checks:
    """The paper's conclusions and printed numbers, tested on its own tables and on a record's.

    `tables` are the record's `make_tables`. The result is for `Page.check`.

    Examples
    --------
    >>> from analysis.papers import tuller_brett
    >>> record = wind.load(stations="240", years="1962")
    >>> table = wind.tabulate(record, rounded=False)
    >>> forms = ["ordinary", "hybrid", "three-parameter"]
    >>> fits = {form: wind.fit_weibull(table, form, "least-squares") for form in forms}
    >>> first, *_ = tuller_brett.check_findings(record, tuller_brett.make_tables(record, fits))
    >>> first.statement, first.outcome
    ('The ordinary Weibull is rejected at every station', 'held')
    """
    return [
        *printed_conclusions(),
        *record_conclusions(record, tables),
        printed_checks(),
        record_checks(record, tables),
    ]

"""The Bulgarian study: ledger rows, and the paper's conclusions put to the test."""

from dataclasses import replace
from functools import cache

import pandas as pd
import xarray as xr

from analysis import published
from analysis.evidence import ledger
from analysis.evidence.conclusions import Checks, Conclusion, Effect, Grounds
from analysis.evidence.ledger import Basis, Tables
from analysis.extremes.checks.steadiness import change_remarks
from analysis.extremes.maxima import annual_maxima
from analysis.naming.frames import frame
from analysis.papers import rows
from analysis.papers.bulgaria.tables import PAPER, fit_of, printed_relation
from analysis.papers.provenance import find_station, whose_wind
from analysis.parent.bulgaria import gust
from analysis.parent.bulgaria.relation import fitted, split
from analysis.parent.frequency import tabulate
from analysis.parent.weibull import goodness
from analysis.parent.weibull_fit import fit_weibull
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.records.record import select
from analysis.support.guards import LEVELS, RELATION, takes
from analysis.support.messages import InputError

_YEARS = "1961-1990"
_MARGIN = 0.1
"""The allowed difference, as a share of the printed number; docs/methods.md gives the reason."""
_MOVED = "Burgas and Elhovo"


def _relations(table: Tables) -> pd.DataFrame:
    two = table(PAPER, "2")
    return frame(gust.power_law(fit_of(two, "mean"), fit_of(two, "gust")))


def _moved(table: Tables) -> pd.DataFrame:
    """Derive the gusts' Weibull, and the 50-year gust's ± from the donor's mean relative error."""
    moved = table(PAPER, "transfer")
    law = table(PAPER, "relations").loc[moved.donor].set_axis(moved.index).to_xarray()
    derived = gust.transfer(law, fit_of(moved, "mean"))
    relative = table(PAPER, "3").relative.abs()[moved.donor].to_numpy()
    columns = {"gust shape": derived["shape"], "gust scale": derived.scale}
    return pd.DataFrame(columns, moved.index).assign(error=moved["50-year gust"] * relative / 100)


@cache
def printed_checks() -> pd.DataFrame:
    """All that follows from the paper's printed numbers, and the rest as untested."""
    why = f"The printed relation and means do not give it. {ledger.UNKNOWN}"
    private = "It needs NIMH's anemometer records, which are not public."
    unsaid = "The paper does not say which quantile it takes, and no one quantile gives both gusts."
    gusts = published.table(PAPER, "transfer")[["50-year gust"]]
    return pd.concat(
        [
            rows.input_rows(PAPER, "relations", _relations, draws=30).assign(item="Eqs. 4-6"),
            rows.input_rows(PAPER, "transfer", _moved, why, draws=30).assign(item=_MOVED),
            ledger.needs_data(PAPER, _MOVED, gusts, unsaid),
            *(
                ledger.needs_data(PAPER, f"Table {n}", published.table(PAPER, n), private)
                for n in "123"
            ),
        ]
    )


def recomputed() -> pd.DataFrame:
    """The `printed` numbers that follow from other printed ones, beside what is `computed`.

    They are eqs. 4 to 6, and the gusts at Burgas and Elhovo (scales and errors in m/s). The
    `tolerance` is what the rounding of the printed numbers allows.

    Examples
    --------
    >>> from analysis.papers import bulgaria
    >>> bulgaria.recomputed().loc["Pleven, factor", ["printed", "computed"]].round(2).tolist()
    [5.1, 5.08]
    """
    table = printed_checks().dropna(subset="computed").set_index("quantity")
    return table[["printed", "computed", "tolerance"]]


def record_checks(days: xr.Dataset) -> pd.DataFrame:
    """The two Weibulls at Burgas and Elhovo, if a daily record has them, by the paper's steps."""
    moved = published.table(PAPER, "transfer")
    printed = moved.filter(regex="shape|scale")
    computed = pd.DataFrame(index=printed.index, columns=printed.columns, dtype=float)
    own: dict[str, bool] = {}
    for name, donor in moved.donor.items():
        if station := find_station(days, name):
            one = days.sel(station=[station])
            highest = gust.calculated_fit(printed_relation().sel(station=donor, drop=True), one)
            for kind, fit in {"mean": fit_weibull(tabulate(one)), "gust": highest}.items():
                for parameter in ("shape", "scale"):
                    computed.loc[name, f"{kind} {parameter}"] = fit[parameter].item()
            is_own = rows.own_years(one, _YEARS).item()
            own |= {f"{name}, {column}": is_own for column in printed}
    basis = Basis(days.attrs["evidence"], own, "It needs the dataset burgas or elhovo.")
    why = f"{ledger.UNKNOWN} Synoptic reports need not be NIMH's Wild-anemometer series."
    item, places = f"{_MOVED}, from the record", published.decimals(PAPER, "transfer")
    return ledger.compare_wind(
        PAPER, item, printed, computed, places, basis, _MARGIN * printed, why
    )


_SLIGHT = "The calculated gusts are only slightly biased"


def printed_conclusions() -> list[Conclusion]:
    """The conclusion that the paper's Table 3 can test, and those that nothing here can."""
    return [
        Grounds(PAPER, "the paper's Table 3 for its 3 stations, as we read it").test(
            "evaluating the error",
            _SLIGHT,
            "the size of the largest mean relative error",
            Effect.exact(published.table(PAPER, "3").relative.abs().max()),
            unit="%",
            below=5,
        ),
        Grounds(PAPER, "nothing, as the paper gives no roughness").test(
            "results",
            "The relations probably differ with the roughness of the ground",
            "the correlation of the factor with the roughness",
            None,
            above=0,
        ),
        Grounds(PAPER, "nothing, as we have no Wild readings beside measured gusts").test(
            "conclusions",
            "A relation from automatic anemometers serves for Wild-anemometer series",
            "the size of the mean relative error of gusts calculated from Wild readings",
            None,
            unit="%",
            below=5,
        ),
    ]


def _whose_gusts(pairs: xr.Dataset) -> Grounds:
    """Describe the years with gusts, which often begin decades after a record's means."""
    return whose_wind(PAPER, pairs.dropna("time", how="all", subset=["gust"]))


def relation_conclusions(
    training: xr.Dataset, highest: xr.Dataset, errors: xr.Dataset
) -> list[Conclusion]:
    """On a record's training days, the Weibull of their gusts, and the test days' `gust_errors`."""
    on = _whose_gusts(training)
    miss = goodness(highest, tabulate(gust.gusts_as_speed(training))).max_difference
    return [
        on.test(
            "theory",
            "A Weibull describes the day's highest gust",
            "the mean over stations of its largest miss in cumulative frequency",
            Effect.mean(miss),
            below=0.05,
        ),
        on.test(
            "evaluating the error",
            _SLIGHT,
            "the mean over stations of the test days' mean relative error",
            Effect.mean(errors.relative),
            unit="%",
            above=-5,
            below=5,
        ),
        on.test(
            "evaluating the error",
            "The error of a day's calculated gust is small enough for practice",
            "the mean over stations of the test days' rms relative error",
            Effect.mean(errors.rms_relative),
            unit="%",
            below=30,
        ),
    ]


def return_gust_conclusion(
    pairs: xr.Dataset, highest: xr.Dataset, gumbel: xr.Dataset
) -> Conclusion:
    """The 50-year gust of the Weibull `highest` against the annual gusts' `gumbel` levels."""
    gap = (gust.return_gust(highest) - gumbel.level.sel(return_period=50)).dropna("station")
    pairs = pairs.sel(station=gap.station)
    on = _whose_gusts(pairs)
    if changing := sum(map(bool, change_remarks(annual_maxima(pairs, variable="gust")))):
        caveat = f"a trend or a break in the annual gusts at {changing} of them is ignored"
        on = replace(on, rests_on=f"{on.rests_on}; {caveat}")
    return on.test(
        "applying the method",
        "A quantile of the daily gusts' Weibull gives the 50-year gust",
        "with our reading, one day in 50 years, its mean excess over a Gumbel fit to the annual "
        "highest gusts",
        Effect.mean(gap),
        unit="m/s",
        above=-2,
        below=2,
    )


@takes(
    "days",
    "relation",
    "gumbel",
    days=RECORD_IN_MEMORY,
    relation=RELATION.by_station(),
    gumbel=LEVELS.at(50),
)
def check_gusts(
    days: xr.Dataset, relation: xr.Dataset | None = None, gumbel: xr.Dataset | None = None
) -> Checks:
    """The paper's printed numbers, and those of its conclusions that the arguments can test.

    Parameters
    ----------
    days
        A `daily` record.
    relation, gumbel
        Its `gust_relation`, and the `return_levels` of its gusts with the period of 50 years.

    Examples
    --------
    >>> from analysis.papers import bulgaria
    >>> first = bulgaria.check_gusts(bulgaria.stand_in())[0]
    >>> first.statement, first.outcome  # on the paper's own Table 3
    ('The calculated gusts are only slightly biased', 'held')
    """
    checks: Checks = [*printed_conclusions(), printed_checks().copy(), record_checks(days)]
    if relation is None:
        return checks
    if "gust" not in days or days.attrs["interval_hours"] != 24:
        raise InputError(
            "The relation is tested on daily means and gusts. Give wind.daily(record)."
        )
    relation = relation.dropna("station", subset=["factor"])
    pairs = gust.paired(select(days, relation.station.values))
    highest = fitted(relation, "gust")
    checks += relation_conclusions(split(pairs, relation)[0], highest, relation)
    return checks if gumbel is None else [*checks, return_gust_conclusion(pairs, highest, gumbel)]

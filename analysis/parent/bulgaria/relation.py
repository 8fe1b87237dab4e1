"""The Bulgarian method in one call: a station's gust relation, and its use at other stations."""

import numpy as np
import xarray as xr

from analysis.naming.words import described, with_headings
from analysis.parent.bulgaria import gust
from analysis.parent.frequency import tabulate
from analysis.parent.weibull import weibull
from analysis.parent.weibull_fit import fit_weibull
from analysis.records.arguments import RECORD
from analysis.records.record import wind_kind
from analysis.support.defaults import SEED
from analysis.support.guards import RELATION, takes
from analysis.support.messages import InputError, Note, merged, note

_VARIABLES = {
    "training": ("Training days", "1"),
    "testing": ("Test days", "1"),
    "mean_shape": ("Shape of the means", "1"),
    "mean_scale": ("Scale of the means (m/s)", "m s-1"),
    "gust_shape": ("Shape of the gusts", "1"),
    "gust_scale": ("Scale of the gusts (m/s)", "m s-1"),
    "factor": ("Factor c", ""),  # its unit depends on the exponent
    "exponent": ("Exponent b", "1"),
    "absolute": ("Mean absolute error (m/s)", "m s-1"),
    "relative": ("Mean relative error (%)", "%"),
    "rms_relative": ("Root mean square relative error (%)", "%"),
}
_NO_FIT = "too few days or too few different speeds for a Weibull fit"


def labelled(result: xr.Dataset) -> xr.Dataset:
    """Give a relation's variables their headings and units."""
    return described(result, _VARIABLES)


def fitted(relation: xr.Dataset, kind: str) -> xr.Dataset:
    """A relation's Weibull of the "mean" or of the "gust"."""
    return weibull(relation[f"{kind}_scale"], relation[f"{kind}_shape"])


def split(days: xr.Dataset, relation: xr.Dataset) -> tuple[xr.Dataset, xr.Dataset]:
    """The training and test days, drawn as for this relation. A printed one tests on all days."""
    days = days.assign(speed=days.speed.where(days.gust.notnull()))
    return gust.hold_out(days, relation.attrs.get("seed", 0), relation.attrs.get("test_share", 1))


@takes(record=RECORD)
def gust_relation(record: xr.Dataset, *, test_share: float = 0.1, seed: int = SEED) -> xr.Dataset:
    """Each station's relation between a day's mean wind and its highest gust.

    A Weibull is fitted to the daily means and another to the daily gusts. The mean and the gust
    that are equally rare then obey gust = c mean^b (the Bulgarian study's eq. 3), with
    b = mean_shape / gust_shape and c = gust_scale / mean_scale^b, for speeds in m/s.

    Parameters
    ----------
    record
        Mean speeds and gusts, hourly or daily. Only complete days count, as in `daily`.
    test_share, seed
        Each day is kept out of the fit with this chance, to measure the errors on.

    Returns
    -------
    On station: the numbers of `training` and `testing` days (Table 1); `mean_shape`, `mean_scale`,
    `gust_shape` and `gust_scale` (Table 2, scales in m/s); the `factor` c and `exponent` b; and on
    the test days the mean `absolute` error in m/s and the mean `relative` and `rms_relative` error
    in per cent (Table 3), as calculated less measured. A station with under 100 days that have
    a gust is NaN, with its `reason`.

    Examples
    --------
    >>> from analysis.papers import bulgaria
    >>> relation = wind.gust_relation(bulgaria.stand_in())
    >>> relation.exponent.round(1).to_series().to_dict()
    {'Mountain': 1.0, 'Plain': 0.7, 'Coast': 0.9}
    """
    if not 0 <= test_share < 1:
        raise InputError(f"A test share of {test_share} is not from 0 to below 1. Try 0.1.")
    days = gust.daily(record)
    training, testing = gust.hold_out(gust.paired(days), seed, test_share)
    fits = dict(zip(("mean", "gust"), gust.fit_pair(training), strict=True))
    law = gust.power_law(*fits.values())
    counts = {"training": training.gust.count("time"), "testing": testing.gust.count("time")}
    weibulls = {f"{k}_{p}": fit[p] for k, fit in fits.items() for p in ("shape", "scale")}
    result = xr.Dataset(counts | weibulls).assign(law).assign(gust.gust_errors(law, testing))
    result = result.reset_coords(drop=True).reindex(
        station=days.station.values, fill_value=dict.fromkeys(counts, 0)
    )
    few = f"fewer than {gust.MIN_DAYS} complete days have a gust"
    reason = np.select(
        [result.training + result.testing == 0, result.factor.isnull()], [few, _NO_FIT], ""
    )
    notes = [
        Note("no-gust-relation", f"There is no gust relation: {why}.").at(station)
        for station, why in zip(days.station.values, reason, strict=True)
        if why
    ]
    if len(notes) == reason.size:
        causes = " ".join(map(str, merged(notes)))
        raise InputError(f"{causes} Add data, or borrow a like station's relation.")
    note(*notes)
    result = result.assign(reason=("station", reason.astype(object)))
    return labelled(result.assign_coords(days.station.coords)).assign_attrs(
        evidence=record.attrs["evidence"], wind=wind_kind(record), seed=seed, test_share=test_share
    )


@takes(relation=RELATION.by_station(), record=RECORD)
def transfer_gusts(relation: xr.Dataset, record: xr.Dataset) -> xr.Dataset:
    """The Weibull of the daily gusts at each station, from its means and each donor's relation.

    If the means are Weibull with scale β and shape α, then the gusts c mean^b are Weibull with
    scale c β^b and shape α / b. This is how the Bulgarian study arrives at its eqs. 10 and 11.
    The result describes ordinary days. Its far quantiles are no design gusts: on Dutch wind they
    lie well below the measured annual maxima (notebook 10).

    Parameters
    ----------
    relation
        From `gust_relation`. Each of its stations is a `donor`, by name.
    record
        The stations that borrow. They need mean speeds only.

    Returns
    -------
    On station x donor: a fit for `weibull_pdf` and `weibull_quantile`, with the `scale` in m/s,
    and the `reason` where it is NaN. Where a station has gusts after all, also the errors as in
    `gust_relation`, on days drawn with the relation's own seed and test share.

    Examples
    --------
    >>> from analysis.papers import bulgaria
    >>> means = wind.load(stations="240", years="1962-1966")
    >>> gusts = wind.transfer_gusts(bulgaria.printed_relation(), means)
    >>> gusts.scale.sel(station="240").round().to_series().to_dict()
    {'Rojen': 19.0, 'Pleven': 19.0, 'Shabla': 13.0}
    """
    donors = relation[["factor", "exponent"]].reset_coords(drop=True).rename(station="donor")
    donors, days = donors.assign_coords(donor=relation["name"].values), gust.daily(record)
    mean = fit_weibull(tabulate(days))
    result = gust.transfer(donors, mean).assign(gust.gust_errors(donors, split(days, relation)[1]))
    unlent = xr.where(donors.factor.isnull(), "the donor has no relation", "")
    result["reason"] = xr.where(mean.scale.isnull(), _NO_FIT, unlent).astype(object).drop_attrs()
    result.scale.attrs, result["shape"].attrs = {"units": "m s-1"}, {}
    result = with_headings(labelled(result), {"donor": "With the relation of"})
    return result.transpose("station", "donor").assign_attrs(mean.attrs)

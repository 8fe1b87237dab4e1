"""NOAA's synoptic reports: a few a day, at a rate that changes, with hardly a gust."""

import gzip
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from analysis.parent.bulgaria import gust
from analysis.records.units import KNOT
from tests.rehearsal.weather import bearing, made_up, rounded

pytestmark = pytest.mark.slow
PATH = "/oa/global-historical-climatology-network/hourly/access/by-year/{1}/psv/GHCNh_{0}_{1}.psv"
ISD_LITE = "/pub/data/noaa/isd-lite/{1}/{0}-99999-{1}.gz"
FIELDS = ["Measurement_Code", "Quality_Code", "Report_Type", "Source_Code", "Source_Station_ID"]


@dataclass(frozen=True)
class Site:
    """`rates` gives the hours between reports from each year on; `interval` holds them all."""

    station: str
    years: tuple[int, int]
    absent: tuple[int, ...]
    step: float
    scale: float
    rates: dict[int, int]
    interval: int
    schedule: str


SITES = {
    "ahmadabad": Site(
        "426470", (2001, 2020), (2001, 2009), KNOT, 3.2, {2001: 3, 2015: 1}, 1,
        "every 3 h in 2002-2014, hourly in 2015-2020",
    ),
    "burgas": Site(
        "BUMU0015655", (1961, 1990), (1961, 1971, 1972), 1.0, 4.5, {1961: 3, 1987: 1}, 1,
        "every 3 h in 1962-1986, hourly in 1987-1990",
    ),
    "elhovo": Site(
        "BUMU0015642", (1961, 1990), (1968, 1990), 1.0, 2.5, {1961: 6, 1984: 3}, 3,
        "every 6 h in 1961-1983, every 3 h in 1984-1989",
    ),
}  # fmt: skip


def reports_of(site):
    wind = made_up(int(site.station[-5:]), *site.years, site.scale)
    rate = pd.Series(site.rates).reindex(wind.index.year, method="ffill").to_numpy()
    wind = wind[(wind.index.hour % rate == 0) & ~wind.index.year.isin(site.absent)]
    speed = rounded(wind.speed, site.step).round(1)
    return pd.DataFrame(
        {
            "direction": bearing(wind.direction, 10).where(speed > 0),
            "speed": speed,
            "gust": rounded(wind.gust, site.step).round(1).where(speed > speed.quantile(0.998)),
        }
    )


def isd_lite_files(site, reports):
    rows = pd.Series(
        [
            f"{time:%Y %m %d %H}   250   100 10100 {aim:5.0f} {10 * speed:5.0f}     0 -9999 -9999\n"
            for time, aim, speed in reports[["direction", "speed"]].fillna(0).itertuples()
        ]
    )
    return {
        ISD_LITE.format(site.station, year): gzip.compress("".join(own).encode())
        for year, own in rows.groupby(reports.index.year.to_numpy())
    }


def files_of(name, site, reports):
    if name == "ahmadabad":
        return isd_lite_files(site, reports)
    time = reports.index
    table = {"Station_ID": site.station, "Station_name": name.upper()}
    table |= {"Year": time.year, "Month": time.month, "Day": time.day, "Hour": time.hour}
    table |= {"Minute": "00", "Latitude": 42.5, "Longitude": 27.5, "Elevation": 20.0}
    direction = reports.direction.fillna(0).map("{:03.0f}".format)
    kind = np.where(reports.speed > 0, "N-Normal", "C-Calm")
    for element, values in reports.assign(direction=direction).items():
        table[f"wind_{element}"] = values
        for field, code in zip(FIELDS, [kind, "1", "FM12-SYNOP", "223", "0"], strict=True):
            table[f"wind_{element}_{field}"] = np.where(values.notna(), code, "")
    return {
        PATH.format(site.station, year): rows.to_csv(sep="|", index=False).encode()
        for year, rows in pd.DataFrame(table).groupby("Year")
    }


@pytest.fixture(scope="module", params=SITES)
def name(request):
    return request.param


@pytest.fixture(scope="module")
def reports(name):
    found = reports_of(SITES[name])
    return found.drop(columns="gust") if name == "ahmadabad" else found  # ISD-Lite has none


@pytest.fixture(scope="module")
def noaa(rehearse, name, reports):
    return rehearse(name, files_of(name, SITES[name], reports))


def test_the_reports_are_read_as_served(noaa, name, reports):
    read = noaa.record.squeeze("station").dropna("time", subset=["speed"])
    np.testing.assert_array_equal(read.time, reports.index)
    for variable, served in reports.items():
        np.testing.assert_allclose(read[variable], served)
    np.testing.assert_allclose(read.step, SITES[name].step)
    assert read.attrs["interval_hours"] == SITES[name].interval


def test_every_day_has_the_mean_of_its_reports_at_any_rate(noaa, reports):
    means = gust.daily(noaa.record).speed.squeeze("station").to_series().dropna()
    served = reports.speed.resample("D").mean().dropna()
    np.testing.assert_array_equal(means.index, served.index)
    np.testing.assert_allclose(means, served)


def test_the_report_says_what_is_lacking_and_how_the_rate_changes(noaa, name):
    site = SITES[name]
    assert noaa.lacking == {site.station: len(site.absent)}
    assert set(noaa.server.lacking.values()) == {403, 404}
    file = "{}-{}.gz" if name == "ahmadabad" else "GHCNh_{}_{}.psv"
    for line in (*(file.format(site.station, year) for year in site.absent), site.schedule):
        assert line in noaa.report


def test_the_ledger_grades_only_the_station_that_was_served(noaa, name, reports):
    rows = noaa.ledger.query("evidence == 'observed'").dropna(subset="computed")
    computed = rows.set_index("quantity").computed
    if name == "ahmadabad":
        assert set(rows.grade) == {"other-years"}
        assert set(rows.verdict) == {"needs-data"}
        moving = reports.speed[reports.speed > 0]
        # The file has knots to 0.1 m/s, and the analysis takes the knots.
        assert computed["mean (m/s)"] == pytest.approx(rounded(moving, KNOT).mean(), rel=1e-4)
    else:
        assert set(rows.grade) == {"own-years"}
        assert rows.quantity.str.startswith(name.title()).all()
        # A Weibull's scale is its 63rd percentile.
        scale = reports.speed.resample("D").mean().quantile(1 - 1 / np.e)
        assert computed[f"{name.title()}, mean scale"] == pytest.approx(scale, rel=0.05)

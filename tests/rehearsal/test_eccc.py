"""ECCC in 1953-1975: miles an hour filed as km/h, compass points, calms and blank months."""

import numpy as np
import pandas as pd
import pytest

from analysis.records.units import KMH, MPH
from tests.rehearsal.weather import bearing, made_up, rounded

pytestmark = pytest.mark.slow
PATH = (
    "/climate_data/bulk_data_e.html?format=csv&stationID={}&timeframe=1&Year={}&Month={}"
    "&Day=01&submit=Download+Data"
)
HEADER = (
    '\ufeff"Longitude (x)","Latitude (y)","Station Name","Climate ID","Date/Time (LST)",'
    '"Wind Dir (10s deg)","Wind Dir Flag","Wind Spd (km/h)","Wind Spd Flag"\r\n'
)
STATIONS = {
    "352": "Cape St. James",
    "155": "Comox",
    "274": "Spring Island",
    "277": "Tofino",
    "889": "Vancouver",
    "113": "Victoria Gonzales",
    "118": "Victoria International",
}
BLANK_MONTHS, DAYTIME_ONLY, LATE, LACKING = "352", "113", "277", "274"
LACKING_MONTHS = ["1953-01", "1953-02", "1964-07"]
BEHIND_UTC = pd.Timedelta(hours=8)


def hours_of(station):
    """By local time, speeds in km/h and the directions that the observer meant."""
    wind = made_up(int(station), 1960 if station == LATE else 1953, 1975, 3 + int(station) % 5)
    year, hour = wind.index.year, wind.index.hour
    speed = np.round(rounded(wind.speed.where(wind.speed > 1.3, 0), MPH) / KMH)
    direction = bearing(wind.direction, np.select([year < 1959, year < 1971], [45, 22.5], 10))
    hours = pd.DataFrame({"speed": speed, "direction": direction.where(speed > 0)})
    if station == BLANK_MONTHS:
        hours.loc["1953-01":"1953-08"] = hours.loc["1966-03":"1966-05"] = np.nan
    if station == DAYTIME_ONLY:
        hours.loc[(year < 1958) & ((hour < 6) | (hour > 19))] = np.nan
    for month in LACKING_MONTHS if station == LACKING else ():
        hours = hours.drop(hours.loc[month].index)
    return hours


def files_of(station, hours):
    site = f'"-125.00","49.00","{STATIONS[station].upper()} A","1000{station}"'
    tens = np.floor(hours.direction.fillna(0) / 10 + 0.5).astype(int).tolist()
    speeds = hours.speed.fillna(-1).astype(int).tolist()
    stamps = np.datetime_as_string(hours.index.values, "m").tolist()
    # An hour without a report is a row that stops after its time.
    lines = [
        f'{site},"{stamp[:10]} {stamp[11:]}"'
        + (f',"{direction or ""}","","{speed}",""\r\n' if speed >= 0 else "\r\n")
        for stamp, direction, speed in zip(stamps, tens, speeds, strict=True)
    ]
    months = hours.groupby([hours.index.year, hours.index.month]).indices
    return {
        PATH.format(station, *month): (HEADER + "".join(lines[rows[0] : rows[-1] + 1])).encode()
        for month, rows in months.items()
    }


@pytest.fixture(scope="module")
def hours():
    return {station: hours_of(station) for station in STATIONS}


@pytest.fixture(scope="module")
def served(hours):
    """By UTC, in which a record's years are counted."""
    return {station: own.shift(freq=BEHIND_UTC)[:"1975"] for station, own in hours.items()}


@pytest.fixture(scope="module")
def eccc(rehearse, hours):
    files = {path: body for item in hours.items() for path, body in files_of(*item).items()}
    return rehearse("eccc-1953-1975", files)


def test_the_hours_are_read_as_served_and_compass_points_get_their_angles(eccc, served):
    assert eccc.record["name"].values.tolist() == list(STATIONS.values())
    for station, hours in served.items():
        read, expected = eccc.record.sel(station=station), hours.reindex(eccc.record.time.values)
        assert read.speed.count() == hours.speed.count()
        np.testing.assert_allclose(read.speed, expected.speed * KMH)
        np.testing.assert_array_equal(read.direction, expected.direction)
        np.testing.assert_allclose(read.step[read.speed.notnull()], MPH)


def test_the_report_says_what_is_lacking_and_what_is_coarse(eccc):
    assert eccc.lacking == {LACKING: len(LACKING_MONTHS)}
    assert set(eccc.server.lacking.values()) == {403, 404}
    for line in (
        f"Station {LACKING}: the service lacks 3 of its 276 files",
        f"{(243 + 92) * 24} of 201600 times have no speed",
        "it reports at only 14 hours of the day in 1953-1957, hourly in 1958-1975",
        "read to 8 compass points",
        "read to 16 compass points",
    ):
        assert line in eccc.report


def test_the_ledger_has_the_hours_and_calms_that_were_served(eccc, served):
    rows = eccc.ledger[eccc.ledger["item"].str.contains("from the record")]
    assert set(rows.dropna(subset="computed").grade) == {"own-years"}
    computed = rows.set_index("quantity").computed
    for station, name in STATIONS.items():
        speed = served[station].speed.dropna()
        assert computed[f"{name}, hours"] == speed.size
        assert computed[f"{name}, calms"] == pytest.approx((speed == 0).mean(), rel=1e-5)

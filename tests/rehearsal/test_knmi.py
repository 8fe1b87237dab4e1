"""KNMI in 1962-1976: whole knots, few gusts, and stations that come and go."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from analysis import published
from analysis.records.units import KNOT
from tests.rehearsal.weather import bearing, made_up, rounded

pytestmark = pytest.mark.slow
FOLDER = "/knmi/map/page/klimatologie/gegevens"
ABSENT, THREE_HOURLY, NO_GUSTS, ONE_DECADE = "220", "265", "350", "370"
COMPLETE = ["240", "260", "270", "275", "280", "310", "344", "380"]
SERVED = sorted([*COMPLETE, THREE_HOURLY, NO_GUSTS, ONE_DECADE])
HOLDOUT = ["235", "330"]
NO_DAILY_MEAN = "280"
CELLS = np.array([f"{value:5}" for value in range(1000)] + [" " * 5], dtype=object)


def in_knots(speed):
    return np.round(10 * rounded(speed, KNOT))


def hours_of(station):
    """A station's hourly columns, by the start of the hour."""
    wind = made_up(int(station), 1961, 1977, scale=4.5 + int(station) % 7 / 3)
    hours = pd.DataFrame({"DD": bearing(wind.direction, 10), "FH": in_knots(wind.speed)})
    hours["DD"] = hours.DD.where(hours.FH > 0, 0)
    hours["FF"] = hours.FH
    hours["FX"] = in_knots(wind.gust).where((wind.index.year >= 1971) & (station != NO_GUSTS))
    if station == THREE_HOURLY:
        hours.loc[(hours.index.year <= 1965) & (hours.index.hour % 3 != 2)] = np.nan
    return hours["1971":] if station == ONE_DECADE else hours


def days_of(station, hours):
    day = hours.resample("D")
    days = pd.DataFrame(
        {
            "DDVEC": day.DD.first(),
            "FG": in_knots(day.FH.mean() / 10),
            "FHX": day.FH.max(),
            "FXX": day.FX.max(),
        }
    )
    if station == NO_DAILY_MEAN:
        days.loc[:"1963", "FG"] = np.nan
    return days


def archive(name, station, table):
    time = table.index
    dates = (10_000 * time.year + 100 * time.month + time.day).astype(str)
    cells = CELLS[table.fillna(-1).to_numpy(int).T]
    lines = [
        "BRON: made up for a test",
        "",
        "YYYYMMDD  = datum / date",
        "",
        "# STN,YYYYMMDD," + ",".join(f"{column:>5}" for column in table),
        "",
        *map(",".join, zip([f"  {station}"] * len(table), dates.tolist(), *cells, strict=True)),
        "",
    ]
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.writestr(f"{name}.txt", "\r\n".join(lines))
    return stream.getvalue()


@pytest.fixture(scope="module")
def hours():
    return {station: hours_of(station) for station in (*SERVED, *HOLDOUT)}


@pytest.fixture(scope="module")
def hourly(rehearse, hours):
    files = {}
    for station, table in hours.items():
        table = table.assign(HH=table.index.hour + 1)[["HH", *table]]
        for first in (1961, 1971):
            name = f"uurgeg_{station}_{first}-{first + 9}"
            if len(decade := table[str(first) : str(first + 9)]):
                files[f"{FOLDER}/uurgegevens/{name}.zip"] = archive(name, station, decade)
    return rehearse("knmi-1962-1976", files, "--only", "15")  # which grades every Dutch table


@pytest.fixture(scope="module")
def few(hourly):
    """The other Dutch notebooks, at one complete station and at those that lack something."""
    notebooks = ["01", "02", "03", "04", "05", "06", "07", "13", "14"]
    stations = [COMPLETE[0], THREE_HOURLY, NO_GUSTS, ONE_DECADE]
    return hourly.reproduce("few", "--only", *notebooks, "--stations", *stations)


@pytest.fixture(scope="module")
def days(hours):
    return {station: days_of(station, hours[station]) for station in SERVED if station != NO_GUSTS}


@pytest.fixture(scope="module")
def daily(rehearse, days):
    files = {
        f"{FOLDER}/daggegevens/etmgeg_{station}.zip": archive(f"etmgeg_{station}", station, table)
        for station, table in days.items()
    }
    return rehearse("knmi-daily-1962-1976", files)


def assert_read_as_served(record, tables, columns):
    assert record.station.values.tolist() == list(tables)
    for station, table in tables.items():
        read = record.sel(station=station)
        served = table.reindex(record.time.values)
        assert served.count().equals(table["1962":"1976"].count())
        for variable, column in columns.items():
            np.testing.assert_allclose(read[variable], served[column] / 10, err_msg=station)
        np.testing.assert_allclose(read.step[read.speed.notnull()], KNOT)


def rows_of(ledger, station):
    return ledger[ledger.quantity.str.contains(published.stations()["name"][station], regex=False)]


def test_the_hours_are_read_as_served(hourly, hours):
    served = {station: hours[station] for station in SERVED}
    assert_read_as_served(hourly.record, served, {"speed": "FH", "gust": "FX"})
    direction = hours["240"].DD["1962":"1976"].replace(0, np.nan)
    np.testing.assert_array_equal(hourly.record.direction.sel(station="240"), direction)


def test_absent_stations_and_decades_are_reported(hourly):
    holdout = ["210", "225", "242", "251", "269", "277", "356"]
    assert hourly.lacking == {ONE_DECADE: 1, **dict.fromkeys([ABSENT, *holdout], 2)}
    assert f"uurgeg_{ONE_DECADE}_1961-1970.zip" in hourly.fetched
    assert set(hourly.server.lacking.values()) == {403, 404}


def test_the_hourly_report_says_what_is_lacking(hourly):
    assert f"Station {ABSENT}: the service lacks 2 of its 2 files" in hourly.report
    assert f"Station {THREE_HOURLY}: it reports every 3 h in 1961-1965, hourly" in hourly.report


def test_the_dutch_tables_are_graded_by_station(hourly):
    dutch = hourly.ledger.query("paper in ('rijkoort', 'smits')")
    rows = dutch[dutch["item"].str.contains("from the record")]
    # Two of these are of 1981-1995. The rest pool the network, in which too few stations are whole.
    apart = rows["item"].str.contains(r"Table (?:7\.3|5\.19|5\.4|5\.1[034]|B\.4),")
    assert "own-years" not in set(rows[apart].grade)
    rows = rows[~apart]
    for station in COMPLETE:
        computed = rows_of(rows, station).dropna(subset="computed")
        assert set(computed.grade) == {"own-years"}, station
        assert set(computed.verdict) <= {"agrees", "differs"}
    assert set(rows_of(rows, ABSENT).grade) == {"untested"}
    assert "own-years" not in set(rows_of(rows, ONE_DECADE).grade)


@pytest.mark.parametrize("notebook", ["01", "02", "03", "05", "06", "07"])
def test_the_dutch_figures_say_potential_wind(few, notebook):
    (page,) = few.glob(f"pages/{notebook}-*.json")
    items = json.loads(page.read_text())["items"].values()
    labels = [i["label"] for i in items if (i["kind"], i["evidence"]) == ("figures", "observed")]
    assert labels and all("wind (potential)" in label for label in labels)


def test_the_days_are_read_as_served_even_without_a_mean(daily, days):
    assert_read_as_served(daily.record, days, {"speed": "FG", "max_speed": "FHX", "gust": "FXX"})


def test_absent_daily_files_are_reported(daily):
    assert daily.lacking == {ABSENT: 1, NO_GUSTS: 1}
    assert set(daily.server.lacking.values()) == {403, 404}


def test_the_daily_maxima_are_graded_by_station(daily):
    assert f"Station {ABSENT}: the service lacks" in daily.report
    rows = daily.ledger
    for station in COMPLETE:
        assert "own-years" in set(rows_of(rows, station).grade), station
    assert not {"own-years", "other-years"} & set(rows_of(rows, ABSENT).grade)
    assert "own-years" not in set(rows_of(rows, ONE_DECADE).grade)


def test_the_answer_counts_the_stations_that_were_served(daily, days):
    page = json.loads((daily.out / "pages/14-own-years.json").read_text())
    (answer,) = page["answers"].values()
    assert f"at {len(days)} of the papers' 12 stations" in answer["text"]
    assert answer["evidence"] == "observed" and "nan" not in answer["text"]

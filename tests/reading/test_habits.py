"""The habits of old records: changing schedules, compass points and daily files."""

import numpy as np
import pandas as pd
import pytest

from analysis import daily, read
from analysis.records.units import KNOT

HOURS = pd.date_range("2001", "2003", freq="h", inclusive="left", unit="s")
FIRST_YEAR = HOURS.year == 2001


def reported(seen):
    speed = np.random.default_rng(0).integers(1, 12, seen.sum())
    return read(pd.DataFrame({"time": HOURS[seen], "speed (m/s)": speed}))


def test_a_rate_that_changes_keeps_every_report_on_the_finer_grid():
    seen = HOURS.hour % np.where(HOURS < "2002-10", 6, 3) == 0
    record = reported(seen)
    assert (record.attrs["interval_hours"], record.speed.count()) == (3, seen.sum())


def test_a_station_that_sleeps_at_night_is_noted_and_one_with_gaps_is_not():
    daytime = (HOURS.hour >= 6) & (HOURS.hour < 18)
    assert "at only 12 hours of the day in 2001-2002" in reported(daytime).attrs["notes"]
    gaps = np.random.default_rng(1).random(HOURS.size) < 0.7
    assert "it reports" not in reported(gaps).attrs["notes"]


@pytest.mark.parametrize(
    ("hours", "enough"),
    [(range(2, 24, 3), True), (range(0, 24, 6), True), ((0, 12), False), ((6, 9, 12, 15), False)],
)
def test_a_daily_mean_needs_reports_round_the_clock(hours, enough):
    scheduled = HOURS.hour.isin(hours) | ~FIRST_YEAR
    seen = scheduled & (HOURS.day != 5)
    speed = pd.Series(np.where(seen, 1 + np.arange(HOURS.size) % 7, np.nan), HOURS)
    days = daily(read(speed.rename("speed (m/s)"))).speed[0].to_series()
    wanted = (days.index.day != 5) & (enough | (days.index.year > 2001))
    # The first day begins with the first report, and so is not whole.
    np.testing.assert_array_equal(days.notnull()[1:], wanted[1:])


@pytest.mark.parametrize(
    ("tens", "degrees"),
    [
        ([5, 14, 27, 36] * 20, [45, 135, 270, 360] * 20),
        ([2, 11, 25, 34] * 20, [22.5, 112.5, 247.5, 337.5] * 20),
        ([5, 14, 27, 36] * 20 + [3], [50, 140, 270, 360] * 20 + [30]),
        ([5, 14, 27, 36], [50, 140, 270, 360]),
        ([5] * 80, [50] * 80),
    ],
    ids=["8 points", "16 points", "tens of degrees", "too few to tell", "a steady wind"],
)
def test_eccc_compass_points_get_their_angles(tens, degrees):
    columns = {"Date/Time (LST)": HOURS[: len(tens)], "Climate ID": "1000001"}
    table = pd.DataFrame({**columns, "Wind Dir (10s deg)": tens, "Wind Spd (km/h)": 10})
    np.testing.assert_array_equal(read(table).direction[0], degrees)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["knmi-daily/etmgeg_260.zip", "knmi-daily/etmgeg_344.zip", "knmi-formats/etmgeg_270.csv"],
)
def test_real_daily_files_in_rijkoorts_years_against_plain_pandas(real_data, name):
    lines = pd.read_csv(real_data / name, sep="\0", header=None, encoding="latin-1")[0]
    cells = lines[lines.str.count(",") > 30].str.replace(" ", "").str.split(",", expand=True)
    table = cells.set_axis(list(cells.iloc[0]), axis=1).query("'1962' < YYYYMMDD < '1977'")
    record = read(real_data / name, years="1962-1976").squeeze("station")
    for variable, column in {"speed": "FG", "max_speed": "FHX", "gust": "FXX"}.items():
        np.testing.assert_allclose(record[variable], pd.to_numeric(table[column]) / 10)
    assert record.max_speed.count() == 15 * 365 + 4
    np.testing.assert_allclose(record.step, KNOT)

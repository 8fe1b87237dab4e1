"""Maxima with dates, by month and by station become annual maxima; means and storms do not."""

import calendar

import numpy as np
import pandas as pd
import pytest

import analysis as wind
from analysis.records.variables import held, is_annual

DAYS = pd.date_range("2001", "2012-12-31", name="date")
DAILY = pd.Series(9 * np.random.default_rng(0).weibull(2, DAYS.size), DAYS).round(1)
ANNUAL = DAILY.groupby(DAYS.year).max()
MONTHLY = DAILY.resample("MS").max()
MEANS = DAILY.resample("MS").mean().round(1)
MAX, PLAIN = "max wind speed (m/s)", "wind speed (m/s)"


def on_the_day(periods):
    return DAILY[DAILY.groupby(periods).idxmax()]


def by_month(values):
    return values.groupby([values.index.year, values.index.month]).max()


def assert_maxima(record, right=ANNUAL, variable="max_speed", station=0):
    assert is_annual(record) and variable in held(record)
    found = pd.Series(record[variable][station].values, record.time.dt.year.values).dropna()
    assert found.to_dict() == pytest.approx(right.to_dict())


SERIES = {
    **{rule: DAILY.resample(rule).max() for rule in ("YE", "YS", "ME", "MS")},
    "day of the year's maximum": on_the_day(DAYS.year),
    "hour of the year's maximum": on_the_day(DAYS.year).shift(freq="14h"),
    "day of the month's maximum": on_the_day(DAYS.to_period("M")),
    "newest first": MONTHLY[::-1],
    "east of Greenwich": MONTHLY.tz_localize("Asia/Tokyo"),
    "periods": MONTHLY.to_period(),
    "grouped by year": ANNUAL,
    "grouped by month": by_month(DAILY),
}


@pytest.mark.parametrize("kind", SERIES)
@pytest.mark.parametrize("name", [MAX, PLAIN, "gust (m/s)", "Höchste Windgeschwindigkeit (m/s)"])
def test_maxima_from_pandas(kind, name):
    series = SERIES[kind].rename(name)
    for given in (series, series.to_frame()):
        assert_maxima(wind.read(given), variable="gust" if "gust" in name else "max_speed")


@pytest.mark.parametrize(
    "columns",
    [
        {"month": "%Y-%m"},
        {"date": "%b %Y"},
        {"Monat": "%m/%Y"},
        {"yyyymm": "%Y%m"},
        {"year": "%Y", "month": "%m"},
        {"Month": "%B", "Year": "%Y"},
        {"año": "%Y", "mes": "%m", "dia": "%d"},
        {"date of max": "%d.%m.%Y"},
    ],
    ids=str,
)
def test_months_as_people_write_them(read_text, columns):
    values = on_the_day(DAYS.to_period("M"))
    table = pd.DataFrame({name: values.index.strftime(form) for name, form in columns.items()})
    text = table.assign(Vmax=values.values).to_csv(index=False, sep=";", decimal=",")
    assert_maxima(read_text(text, units="m/s"))


def test_years_that_lack_months_are_counted():
    monthly = MONTHLY[5:].drop(["2004-01-01", "2004-02-01"]).rename(MAX)
    record = wind.read(monthly)
    assert_maxima(record, ANNUAL.drop([2001, 2004]))
    assert "2 years of station station lack more than one month" in record.notes
    with pytest.raises(wind.InputError, match="no year has maxima for at least 11 months"):
        wind.read(monthly[monthly.index.month < 7])


def test_a_month_that_is_dated_at_the_start_of_the_next():
    assert_maxima(wind.read(MONTHLY.shift(freq="MS").rename(MAX), stamp="end"))


def test_storm_seasons():
    seasons = (DAYS - pd.DateOffset(months=6)).year
    maxima = on_the_day(seasons).rename("annual max (m/s)")
    assert maxima.index.year.has_duplicates
    record = wind.read(maxima)
    assert_maxima(record, DAILY.groupby(seasons).max())
    assert "taken to start in July" in record.notes


@pytest.mark.parametrize("names", [calendar.month_abbr[1:], calendar.month_name[1:], range(1, 13)])
def test_a_row_of_twelve_months_for_each_year(read_text, names):
    def text(values):
        table = by_month(values).unstack().set_axis(names, axis=1).assign(Annual=1)
        return table.rename_axis("Year").to_csv()

    assert_maxima(read_text("Highest gust (m/s)\n" + text(MONTHLY)), variable="gust")
    assert_maxima(wind.read(by_month(MONTHLY).unstack(), units="m/s"))
    assert_maxima(read_text(text(MONTHLY / 2), units="m/s", speed_column="all"), ANNUAL / 2)
    for title in ("", "Mean wind speed\n"):
        with pytest.raises(wind.InputError, match="means"):
            read_text(title + text(MEANS), units="m/s")


@pytest.mark.parametrize("kind", ["YE", "MS", "grouped by year"])
@pytest.mark.parametrize("form", ["{}", "{} (m/s)", "max wind {} [m/s]", "{}_max"])
@pytest.mark.parametrize("ids", [["De Bilt", "Windsor"], ["260", "310"]])
def test_a_column_for_each_station(read_text, kind, form, ids):
    table = pd.DataFrame({form.format(id_): SERIES[kind] + i for i, id_ in enumerate(ids)})
    for record in (wind.read(table, units="m/s"), read_text(table.to_csv(), units="m/s")):
        assert record.station.values.tolist() == ids
        assert_maxima(record, ANNUAL + 1, station=1)


def test_a_column_for_each_station_with_its_own_dates():
    other = on_the_day(DAYS.year)[1:] + 1
    other.index = pd.to_datetime([f"{year}-03-{year % 100 + 12}" for year in other.index.year])
    table = pd.DataFrame({"Aa": on_the_day(DAYS.year), "Bb": other})
    record = wind.read(table, units="m/s")
    assert_maxima(record)
    assert_maxima(record, ANNUAL[1:] + 1, station=1)


def test_a_blank_station_is_named():
    table = pd.DataFrame({"Aa": ANNUAL, "Bb": np.nan, "Cc": ANNUAL})
    assert "not read: 'Bb'" in wind.read(table, units="m/s").notes


def test_a_unit_row_under_stations(read_text):
    rows = pd.DataFrame({"a": ANNUAL, "b": 3.6 * ANNUAL}).to_csv(header=False)
    assert_maxima(read_text("Annual maxima\nyear,Aa,Bb\n,m/s,km/h\n" + rows), station=1)


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Monthly mean wind and maximum temperature", "mean speed"),
        ("Monthly wind, maximum temperature", "speed"),
        ("Monthly means of the daily maximum wind", "speed"),
        ("", "Mittel der Tagesmaxima Wind"),
    ],
)
def test_a_maximum_of_something_else_makes_no_maxima(read_text, title, name):
    try:
        assert not is_annual(read_text(f"{title}\n{MEANS.rename(name).to_csv()}", units="m/s"))
    except wind.InputError as refusal:
        assert "--speed-column" in str(refusal)


def test_lists_of_years_that_are_no_maxima(read_text):
    with pytest.raises(wind.InputError, match="maxima or means"):
        read_text("year,speed (m/s)\n2001,9.1\n2002,8.8\n2003,9.4\n")
    with pytest.raises(wind.InputError, match="may list storms"):
        read_text("year,month,day,peak gust (m/s)\n1953,1,31,40\n1976,1,3,41\n1990,1,25,44\n")


def test_a_station_column_beside_dates():
    one = on_the_day(DAYS.year).rename(MAX).reset_index()
    both = pd.concat([one.assign(station="a"), one.assign(station="b", **{MAX: one[MAX] + 1})])
    assert_maxima(wind.read(both.sort_values("date")), ANNUAL + 1, station=1)


def test_heights_are_no_stations():
    with pytest.raises(wind.InputError, match="several columns.*--speed-column"):
        wind.read(pd.DataFrame({"max wind 10m": ANNUAL, "max wind 80m": ANNUAL}), units="m/s")


def test_the_mean_beside_maxima_is_left_out():
    for name in ("mean wind (m/s)", PLAIN):
        record = wind.read(pd.DataFrame({name: MEANS, "max gust (m/s)": MONTHLY}))
        assert held(record) == ["gust"] and "left out" in record.notes
        assert_maxima(wind.read(pd.DataFrame({name: MEANS, MAX: MONTHLY})))


@pytest.mark.parametrize("rule", ["YE", "MS"])
def test_means_are_never_maxima(rule):
    means = DAILY.resample(rule).mean()
    for values in (means, means.round(1), 2.5 * means):
        for name in (PLAIN, "gust (m/s)"):
            with pytest.raises(wind.InputError, match="means"):
                wind.read(values.rename(name))
    for name in ("mean wind (m/s)", "mean daily max gust (m/s)", "Windmittel (m/s)"):
        strong = (3 * means).round(1).rename(name)
        for record in (wind.read(strong), wind.read(strong, speed_column=name)):
            assert not is_annual(record) and "means, not maxima" in record.notes
    with pytest.raises(wind.InputError, match="more like .* means"):
        wind.read((means / 2).rename(PLAIN), speed_column=PLAIN)


def test_low_maxima_need_a_word_or_a_hint(read_text):
    low = (MONTHLY / 2).rename(PLAIN)
    with pytest.raises(wind.InputError, match="monthly maxima or means.*--speed-column"):
        wind.read(low)
    assert_maxima(wind.read(low, speed_column=PLAIN), ANNUAL / 2)
    assert_maxima(read_text("Monthly maxima\n" + low.to_csv()), ANNUAL / 2)


@pytest.mark.parametrize("threshold", [18, 22, 24, 25])
def test_storms_are_never_maxima(threshold):
    storms = DAILY[threshold < DAILY].rename("peak gust (m/s)")
    try:
        assert not is_annual(wind.read(storms))
    except wind.InputError as refusal:
        assert "may list storms" in str(refusal)


def test_a_broken_list_is_asked_about_unless_it_says_annual():
    broken, right = on_the_day(DAYS.year)[::2], ANNUAL[::2]
    with pytest.raises(wind.InputError, match="may list storms.*--speed-column"):
        wind.read(broken.rename(MAX))
    assert_maxima(wind.read(broken.rename(MAX), speed_column=MAX), right)
    assert_maxima(wind.read(broken.rename(f"annual {MAX}")), right)
    with pytest.raises(wind.InputError, match="several rows in one year"):
        wind.read(DAILY[DAILY > 22].rename(f"annual {MAX}"))


@pytest.mark.parametrize("step", [7, 10, 30])
def test_a_sparse_daily_series_stays_one(step):
    assert wind.read(DAILY[::step].rename(PLAIN)).interval_hours == 24

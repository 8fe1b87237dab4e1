"""Tables in which the wrong column is easily taken, and what their names say of the values."""

import numpy as np
import pandas as pd
import pytest

import analysis as wind
from analysis.records.sampling import Sampling, samplings_of
from analysis.records.variables import held

RNG = np.random.default_rng(0)
DAYS = pd.date_range("2020-12-13", periods=48, unit="s")
HOURS = pd.date_range("2021-03-13", periods=48, freq="h", unit="s")
SPEED = (6 * RNG.weibull(2, 48) + 0.5).round(1)
GUST = (1.7 * SPEED + RNG.uniform(0, 2, 48)).round(1)
DIRECTION = 10.0 * RNG.integers(1, 37, 48)
AFTERNOON = [f"{RNG.integers(12, 17)}:{RNG.integers(60):02}" for _ in DAYS]
NOISE = RNG.uniform(1, 9, 48).round(1)


def csv(columns, **options):
    return pd.DataFrame(columns).to_csv(index=False, **options)


def assert_speeds(record, time, station=0):
    np.testing.assert_array_equal(record.time, time)
    np.testing.assert_allclose(record.speed[station], SPEED)


@pytest.mark.parametrize(
    "clocks",
    [
        {"Hora": AFTERNOON},
        {"Uhrzeit": [None, *AFTERNOON[1:]]},
        {"Heure": [int(text.replace(":", "")) for text in AFTERNOON]},
        {"hour": RNG.integers(11, 17, 48), "minute": RNG.integers(0, 60, 48)},
        {"Time": AFTERNOON, "Tmin": 3, "time ": AFTERNOON[::-1]},
        {"time of min temp": AFTERNOON},
        {"TminTime": [f"{day:%F} {text}" for day, text in zip(DAYS, AFTERNOON, strict=True)]},
    ],
    ids=lambda clocks: next(iter(clocks)),
)
@pytest.mark.parametrize("split", [False, True])
def test_the_time_of_an_extreme_is_no_clock(read_text, clocks, split):
    date = {"year": DAYS.year, "month": DAYS.month, "day": DAYS.day} if split else {"date": DAYS}
    record = read_text(csv(date | {"Tmax": 20} | clocks | {"speed (m/s)": SPEED}))
    assert_speeds(record, DAYS)


def test_daily_stations_with_times_of_extremes_never_merge(read_text):
    one = pd.DataFrame({"who": "a", "date": DAYS, "time": AFTERNOON, "speed (m/s)": SPEED})
    text = csv(pd.concat([one, one.assign(who="b", time=AFTERNOON[::-1], **{"speed (m/s)": 3})]))
    assert_speeds(read_text(text, station_column="who"), DAYS)
    with pytest.raises(wind.InputError, match="--station-column.*'who'"):
        read_text(text)


def test_a_steady_or_named_clock_stays(read_text):
    table = {"date": DAYS, "time": "09:00", "speed (m/s)": SPEED}
    assert_speeds(read_text(csv(table)), DAYS + pd.Timedelta("9h"))
    record = read_text(csv(table | {"time": AFTERNOON}), clock_column="time")
    assert record.time.dt.hour[0] == int(AFTERNOON[0][:2])


@pytest.mark.parametrize(
    ("name", "pattern", "hours"),
    [("Kellonaika [UTC]", "%H:%M", 0), ("Tunti (UTC+2)", "%H", 2), ("Laikas", "%H:%M [CET]", 1)],
)
def test_a_clock_under_an_unknown_name(read_text, name, pattern, hours):
    local = HOURS + pd.Timedelta(hours=hours)
    table = {"date": local.date, name: local.strftime(pattern), "speed (m/s)": SPEED}
    assert_speeds(read_text(csv(table)), HOURS)


def test_a_local_clock_in_brackets_asks_for_its_zone(read_text):
    table = {"date": HOURS.date, "Aika [Paikallinen aika]": HOURS.time, "speed (m/s)": SPEED}
    with pytest.raises(wind.InputError, match="--timezone"):
        read_text(csv(table))


@pytest.mark.parametrize("low", [(0.7 * SPEED).round(1), np.nan], ids=["filled", "blank"])
@pytest.mark.parametrize("name", ["FFM", "wind_10m", "SV10", "Wind station roof"])
def test_wind_at_two_metres_is_not_taken_unasked(read_text, low, name):
    text = csv({"date": DAYS, "wind speed 2m": low, name: SPEED, "gust": GUST})
    with pytest.raises(wind.InputError, match=f"'{name}'. Choose one with --speed-column"):
        read_text(text, units="m/s")
    assert_speeds(read_text(text, units="m/s", speed_column=name), DAYS)


def test_other_sensors_at_two_metres(read_text):
    table = {"time": HOURS, "speed": SPEED, "gust 2m": SPEED, "gust 10m": GUST}
    np.testing.assert_allclose(read_text(csv(table), units="m/s").gust[0], GUST)
    low = {"time": HOURS, "ws_2m": SPEED}
    assert "below the usual 10 m" in read_text(csv(low), units="m/s").notes
    with pytest.raises(wind.InputError, match="'ws_2m', 'u10'"):
        read_text(csv(low | {"u10": SPEED, "v10": 1}), units="m/s")


@pytest.mark.parametrize("name", ["velmedia", "FG", "Vm", "szél"])
def test_a_mean_under_an_unknown_name_beside_a_gust(read_text, name):
    table = {"date": DAYS, "x": NOISE, "Hs": SPEED, name: SPEED, "gust": GUST}
    text = csv(table, sep=";", decimal=",")
    record = read_text(text, units="m/s")
    assert_speeds(record, DAYS)
    assert name == "velmedia" or f"the speed is taken as '{name}'" in record.notes
    assert held(read_text(text, units="m/s", speed_column="none")) == ["gust"]


def test_unread_columns_that_look_like_wind_are_named(read_text):
    table = {"date": DAYS, "a": SPEED, "b": 1.2 * SPEED, "c": NOISE, "gust (m/s)": GUST}
    record = read_text(csv(table))
    assert held(record) == ["gust"] and "not read: 'a', 'b' (see" in record.notes
    record = read_text(csv({"date": DAYS, "speed (m/s)": SPEED, "FXI": GUST, "temp": SPEED}))
    assert "not read: 'FXI' (see" in record.notes


@pytest.mark.parametrize("year", ["year", "Jahr", "Rok"])
def test_a_year_with_unknown_names_for_month_and_day_is_no_list(read_text, year):
    text = csv({year: DAYS.year, "Hó": DAYS.month, "Nap": DAYS.day, "speed (m/s)": SPEED})
    with pytest.raises(wind.InputError, match="--time-column"):
        read_text(text)
    assert_speeds(read_text(text, time_column=f"{year},Hó,Nap"), DAYS)


def long_table(names, elements, **more):
    """Rows of (element, unit, values) under the names of those three columns."""
    parts = (dict(zip(names, element, strict=True)) for element in elements)
    return pd.concat(pd.DataFrame({"time": HOURS} | part | more) for part in parts)


ELEMENTS = [
    ("air_temperature", "degC", -NOISE),
    ("wind_speed", "m/s", SPEED),
    ("wind_from_direction", "degrees", DIRECTION),
    ("max(wind_speed_of_gust PT1H)", "km/h", 3.6 * GUST),
]


@pytest.mark.parametrize(
    "names", [("element", "unit", "value"), ("Größe", "Einheit", "Messwert"), ("x", "uom", "valor")]
)
@pytest.mark.parametrize("order", ["by element", "by time", "shuffled"])
def test_a_row_for_each_element(read_text, names, order):
    table = long_table(names, ELEMENTS)
    table = table.assign(check=np.arange(len(table)) % 5, row=range(len(table)))
    table = table.sample(frac=1, random_state=0) if order == "shuffled" else table
    table = table.sort_values("time") if order == "by time" else table
    for record in (wind.read(table), read_text("A title\n" + csv(table, sep=";", decimal=","))):
        assert_speeds(record, HOURS)
        np.testing.assert_allclose(record.direction[0], DIRECTION)
        np.testing.assert_allclose(record.gust[0], GUST)
        assert "48 rows of other elements" in record.notes


def test_long_tables_keep_stations_heights_and_units_apart():
    names = ("element", "unit", "value")
    first = long_table(names, ELEMENTS, who="007")
    both = pd.concat([first, long_table(names, [("wind_speed", "m/s", NOISE)], who="b")])
    assert_speeds(wind.read(both, station_column="who").sel(station=["007"]), HOURS)
    with pytest.raises(wind.InputError, match="--station-column.*'who'"):
        wind.read(both)
    mast = both.rename(columns={"who": "height"}).replace({"height": {"007": "10", "b": "2"}})
    with pytest.raises(wind.InputError, match="'wind_speed 10 m', 'wind_speed 2 m'"):
        wind.read(mast)
    mixed = pd.concat([first, long_table(names, [("wind_speed", "knots", NOISE)], who="b")])
    with pytest.raises(wind.InputError, match="mixes units"):
        wind.read(mixed, station_column="who")


def test_a_heading_above_the_header_makes_no_long_table(read_text):
    table = {"time": HOURS, "sky": "clear", "speed (m/s)": SPEED}
    assert_speeds(read_text("When,Details,Values\n" + csv(table)), HOURS)


def test_a_unit_row_is_no_header():
    rows = [("P7", "m/s", SPEED), ("wind direction", "deg", DIRECTION)]
    record = wind.read(long_table(("element", "unit", "value"), rows))
    assert_speeds(record, HOURS)
    np.testing.assert_allclose(record.direction[0], DIRECTION)


def test_a_statistic_tells_elements_apart():
    rows = [("wind speed", "mean", SPEED), ("wind speed", "max", GUST)]
    record = wind.read(long_table(("parameter", "statistic", "value (m/s)"), rows))
    assert_speeds(record, HOURS)
    np.testing.assert_allclose(record.gust[0], GUST)


def test_an_element_of_unknown_name_is_named_by_a_hint():
    table = long_table(("parameter", "value (m/s)"), [("P7", SPEED), ("P8", NOISE)])
    with pytest.raises(wind.InputError, match="(?s)--speed-column.*'P7.*'P8"):
        wind.read(table)
    assert_speeds(wind.read(table, speed_column="P7"), HOURS)
    assert_speeds(wind.read(table[:48], speed_column="value (m/s)"), HOURS)


def test_a_station_in_two_spellings():
    table = pd.DataFrame({"time": HOURS, "speed (m/s)": SPEED, "station": "OLD HARBOUR"})
    table.loc[24:, "station"] = "Old  Harbour"
    for record in (wind.read(table), wind.read(table[:24], table[24:])):
        assert_speeds(record, HOURS)
        assert "are taken as one station, OLD HARBOUR" in record.notes
    record = wind.read(table.assign(station="a"), table.assign(station="A", **{"speed (m/s)": 2}))
    assert record.sizes["station"] == 2 and "kept apart" in record.notes


@pytest.mark.parametrize(
    "name",
    [
        "highest hourly mean wind (m/s)",
        "Wind speed (max of 10-min means, m/s)",
        "max_10min_wind (m/s)",
        "Höchstes Stundenmittel (m/s)",
        "Hoogste uurgemiddelde windsnelheid (m/s)",
        "Vitesse moyenne maxi (m/s)",
        "最大風速(m/s)",
    ],
)
def test_the_highest_mean_of_a_day(name):
    highest = pd.Series(GUST, DAYS, name=name)
    both = highest.to_frame().assign(**{"mean wind (m/s)": SPEED})
    for record in (wind.read(highest), wind.read(both), wind.read(both, speed_column=name)):
        np.testing.assert_allclose(record.max_speed[0], GUST)
        assert "gust" not in record
    assert held(wind.read(highest)) == ["max_speed"]
    assert_speeds(wind.read(both), DAYS)


def test_a_series_of_daily_maxima_is_no_daily_mean():
    assert held(wind.read(pd.Series(GUST, DAYS, name="daily max (m/s)"))) == ["max_speed"]


@pytest.mark.parametrize(("step", "noted"), [("h", False), ("D", True), ("MS", True)])
def test_means_of_components_are_noted(step, noted):
    time = pd.date_range("2020", periods=48, freq=step)
    record = wind.read(pd.DataFrame({"u10": SPEED, "v10": -NOISE}, time), units="m/s")
    assert ("lengths of mean vectors" in record.notes) == noted


@pytest.mark.parametrize(
    ("title", "name", "time", "seconds"),
    [
        ("", "wind speed, 10-min mean", HOURS, 600),
        ("", "ws_10min_avg", HOURS, 600),
        ("", "Windgeschwindigkeit (10-Minuten-Mittel)", HOURS, 600),
        ("", "two-minute wind speed", HOURS, 120),
        ("", "hourly mean wind", HOURS, 3600),
        ("", "mean wind", DAYS, 86_400),
        ("Speeds are 10-minute means, gusts are 3 s\n", "speed", HOURS, 600),
        ("Averaging time: 2 min\n", "speed", HOURS, 120),
        ("", "ws_10m_avg", HOURS, None),
        ("", "hourly wind", HOURS, None),
        ("", "half-hourly mean wind", HOURS, None),
        ("", "wind", DAYS, None),
        ("Mean wind, logged every 10 min\n", "speed", HOURS, None),
        ("Temperature is a 1 min mean\n", "speed", HOURS, None),
    ],
)
def test_stated_averaging_times(read_text, title, name, time, seconds):
    record = read_text(title + csv({"time": time, name: SPEED}), units="m/s")
    assert samplings_of(record, "speed") == [Sampling(seconds)]


def test_the_averaging_times_of_gusts_and_of_a_logger(read_text):
    record = read_text(csv({"time": HOURS, "3 s gust (m s-1)": GUST}))
    assert samplings_of(record, "gust") == [Sampling(3)]
    rows = csv({"time": HOURS, "a": SPEED, "b": GUST}, header=False)
    record = read_text("TOA5,mast\nTIMESTAMP,WS_Avg,WS_Max\nTS,m/s,m/s\n,Avg,Max\n" + rows)
    assert samplings_of(record, "speed") == [Sampling(3600)]
    assert samplings_of(record, "gust") == [Sampling(None, 3600)]

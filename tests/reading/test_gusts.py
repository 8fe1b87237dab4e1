"""Daily archives, thunder, and records with no mean speed. Real values were taken with awk."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis as wind
from analysis.cli import main
from analysis.datasets.loading import load_at_hand
from analysis.records.combining import combine
from analysis.records.units import KNOT, MPH

ID = "USW00099999"
REPORTS = [
    (1, "AWND", 31, ""),
    (1, "WSFG", 120, ""),
    (1, "WSF5", 110, ""),
    (1, "WDFG", 90, ""),
    (1, "WDF5", 100, ""),
    (2, "WSF5", 250, ""),
    (2, "WDF5", 270, ""),
    (2, "WT03", 1, ""),
    (3, "WSF5", 700, "X"),
    (3, "WSF2", 200, ""),
    (4, "WSFI", 90, ""),
]
ELEMENTS = list(dict.fromkeys(element for _, element, _, _ in REPORTS))
CELLS = {(day, element): (value, flag) for day, element, value, flag in REPORTS}


def dly():
    return "".join(
        f"{ID}199902{element}"
        + "".join("{:5} {:1} ".format(*CELLS.get((d, element), (-9999, ""))) for d in range(1, 32))
        + "\n"
        for element in ELEMENTS
    )


def long(indexed=False):
    return "".join(
        f"{i}," * indexed + f"{ID},1999020{day},{element},{value},T,{flag},W,\n"
        for i, (day, element, value, flag) in enumerate(REPORTS)
    )


def wide(divisor=1):
    rows = [{"STATION": ID, "DATE": f"1999-02-0{day}"} for day in range(1, 5)]
    for day, element, value, flag in REPORTS:
        value /= divisor if element.startswith(("AW", "WS")) else 1
        rows[day - 1] |= {element: value, f"{element}_ATTRIBUTES": f"T,{flag},W"}
    return pd.DataFrame(rows).to_csv()


HEADER = "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n"
LAYOUTS = {
    "dly": dly(),
    "long": long(),
    "headed": HEADER + long(),
    "indexed": "," + HEADER + long(indexed=True),
    "wide": wide(),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_of_ghcn_daily_gives_the_same_days(read_text, layout):
    record = read_text(LAYOUTS[layout]).sel(station=ID)
    np.testing.assert_allclose(record.speed, [3.1, np.nan, np.nan, np.nan])
    np.testing.assert_allclose(record.gust, [12, 25, np.nan, 9])
    np.testing.assert_allclose(record.direction, [90, 270, np.nan, np.nan])
    np.testing.assert_allclose(record.thunder, [0, 1, np.nan, 0])
    assert "the highest 70.0 m/s on 1999-02-03" in record.notes


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_hint_chooses_an_element_of_ghcn_daily(read_text, layout):
    record = read_text(LAYOUTS[layout], gust_column="WSF5", speed_column="WSF2").sel(station=ID)
    np.testing.assert_allclose(record.gust, [11, 25, np.nan])
    np.testing.assert_allclose(record.speed, [np.nan, np.nan, 20])
    np.testing.assert_allclose(record.direction[:2], [100, 270])


def test_ghcn_daily_with_decimals_needs_its_unit(read_text):
    with pytest.raises(wind.InputError, match="--units"):
        read_text(wide(10))
    assert read_text(wide(10), units="mph").gust.max() == pytest.approx(25 * MPH)


def test_years_in_which_nobody_filed_thunder_are_unknown(read_text):
    days = pd.date_range("2001", "2010-12-31")
    heard = (days.day % 7 == 0) & (days.year < 2009) & ((days.year != 2004) | (days.month == 6))
    table = pd.DataFrame({"DATE": days, "WSF5": 100, "WT03": np.where(heard, 1, np.nan)})
    known = wind.read(table).thunder[0].to_series().eq(0).groupby(days.year).any()
    assert known.index[~known].tolist() == [2004, 2009, 2010]
    assert "thunder" not in read_text(table.drop(columns="WT03").to_csv())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dataset", "station", "variable", "count", "mean", "highest"),
    [
        ("us-gusts", "Houston", "gust", 20_368, 10.3498, 99.7),
        ("us-gusts", "Phoenix", "speed", 15_150, 2.75896, 9.0),
        ("dwd-daily", "Helgoland", "gust", 20_114, 15.0994, 41.5),
        ("dwd-daily", "Hamburg", "speed", 23_439, 4.01561, 15.1),
        # Less the hours that two yearly files share.
        ("florida", "Molasses Reef", "speed", 249_462, 5.973, 33.5),
        ("florida", "Fowey Rocks", "speed", 206_006, 6.646, 63.1),
    ],
)
def test_named_datasets_against_awk(real_data, dataset, station, variable, count, mean, highest):
    row = wind.describe(load_at_hand(dataset), variable).set_index("name").loc[station]
    assert row.valid == count
    assert (row["mean"], row["max"]) == pytest.approx((mean, highest), abs=1e-3)


@pytest.mark.slow
def test_real_storms_are_kept_and_flagged_values_are_not(real_data):
    assert wind.read(real_data / "ndbc/fwyf1h1992.txt").gust.max() == 75.5
    miami = wind.read(real_data / "ghcn-daily/USW00012839.csv.gz")
    assert miami.gust.max() == pytest.approx(55.9) and "316.9 m/s on 1999-12-19" in miami.notes
    assert miami.latitude == 25.78805 and miami["name"].item().startswith("MIAMI")
    day = wind.read(real_data / "ghcn-daily/USW00023183.dly").sel(time="1976-07-07").squeeze()
    assert [day.gust, day.direction, day.thunder] == pytest.approx([38.6, 135, 1])
    assert wind.read(real_data / "knmi/uurgeg_260_2011-2020.zip").thunder.sum() == 761
    dublin = wind.read(real_data / "other/dly532.csv").gust
    assert dublin.count() == 27_176 and dublin.max() == pytest.approx(80 * KNOT)
    assert load_at_hand("knmi-daily").station.values.tolist() == ["260", "270", "344"]


@pytest.mark.parametrize(
    ("text", "gust"),
    [
        ("# STN,YYYYMMDD,FXX\n260,20000101,200\n", 20),
        ("# STN,YYYYMMDD,HH,FH,FX\n260,20000101,1,,200\n", 20),
        ("STATIONS_ID;MESS_DATUM;QN_3;  FX;  FM;eor\n44;20000101;5;20.0;-999;eor\n", 20),
        ("STATIONS_ID;MESS_DATUM;QN_8;FX_911;eor\n44;2000010101;5;20.0;eor\n", 20),
        ("date,ind,hg\n01-jan-2000,0,20\n", 20 * KNOT),
        ("station,valid,gust\nORD,2000-01-01 00:51,20\n", 20 * KNOT),
        ("YYYY MM DD hh WD WSPD GST\n2000 01 01 00 90 99.0 20.0\n", 20),
        ("date,gust (km/h)\n2000-01-01,72\n", 20),
    ],
)
def test_a_gust_needs_no_mean(read_text, text, gust):
    row = wind.describe(read_text(text)).iloc[0]
    assert (row.variable, row["max"]) == ("gust", pytest.approx(gust))


@pytest.fixture(scope="module")
def gusts():
    days = pd.date_range("2001", "2012-12-31")
    gust = np.random.default_rng(0).gumbel(10, 2, days.size).round(1)
    gust[1000] = 70
    thunder = np.where(gust > 15, "yes", "no")
    return pd.DataFrame({"date": days, "gust (m/s)": gust, "dir": 90, "thunder": thunder})


@pytest.mark.slow
def test_a_record_of_gusts_is_checked_saved_and_given_levels(gusts, tmp_path):
    record = wind.read(gusts)
    assert (record.direction == 90).all()
    assert "gust: 1, the highest 70.0" in wind.check_quality(record).detail["station", "spikes"]
    wind.save(record, tmp_path / "x.nc")
    xr.testing.assert_identical(wind.open_saved(tmp_path / "x.nc"), record)
    as_means = wind.read(gusts.rename(columns={"gust (m/s)": "speed (m/s)"}))
    expected = wind.return_levels(as_means, "gumbel", draws=0).level
    for own in (record, record.chunk(station=1)):
        xr.testing.assert_allclose(wind.return_levels(own, "gumbel", draws=0).level, expected)
    assert main(["fit", str(tmp_path / "x.nc")]) == 2
    assert main(["read", str(tmp_path / "x.nc"), "--height", "20", "--roughness", "0.1"]) == 2


def test_thunder_is_carried_along(gusts, tmp_path):
    expected = (gusts.thunder == "yes").to_numpy(float)
    calm = wind.read(gusts.assign(station="b", ws=3).drop(columns="thunder"), units="m/s")
    both = wind.select(combine([wind.read(gusts), calm]), years=2001)
    np.testing.assert_array_equal(both.thunder, [expected[:365], [np.nan] * 365])
    assert wind.describe(both).variable.tolist() == ["gust", "speed"]
    np.testing.assert_array_equal(wind.potential_wind(both, factors=1.1).thunder, both.thunder)
    wind.read(gusts)[["gust", "thunder"]].to_netcdf(tmp_path / "x.nc")
    lazy = wind.read(tmp_path / "x.nc", chunks=1)
    np.testing.assert_array_equal(lazy.thunder[0], expected)
    assert lazy.thunder.chunks and wind.return_levels(lazy, "gumbel").variable == "gust"


def test_airport_reports_give_thunder_to_their_hour(read_text):
    rows = ["00:10,5,M", "00:51,9,+TSRA", "01:10,5,BR", "01:51,5,M"]
    text = "station,valid,sknt,wxcodes\n" + "".join(f"ORD,2000-01-01 {row}\n" for row in rows)
    np.testing.assert_array_equal(read_text(text).thunder[0], [1, 0])

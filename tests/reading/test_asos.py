"""Airport reports: gusts, peaks and miles an hour."""

import numpy as np
import pytest

from analysis.records.units import KNOT, MPH

REPORTS = [("00:54", 20, None, None), ("01:54", 25, 40, "00:58"), ("02:54", None, 50, "02:10")]


def reports(columns, factor):
    def cell(knots):
        return f"{factor * knots:.2f}" if knots else "M"

    return f"station,valid,{columns},peak_wind_time\n" + "".join(
        f"AAA,2020-01-01 {clock},{cell(13)},{cell(gust)},{cell(peak)},"
        + (f"2020-01-01 {when}\n" if when else "M\n")
        for clock, gust, peak, when in REPORTS
    )


@pytest.mark.parametrize(
    "text",
    [reports("sknt,gust,peak_wind_gust", 1), reports("sped,gust_mph,peak_wind_gust_mph", 1.15)],
)
def test_a_peak_counts_in_its_own_hour_and_mph_are_whole_knots(read_text, text):
    record = read_text(text)
    np.testing.assert_allclose(record.gust[0] / KNOT, [40, 25, 50])
    np.testing.assert_allclose([record.speed[0] / 13, record.step[0]], KNOT)


def test_a_peak_whose_hour_has_no_report_is_kept(read_text):
    text = reports("sknt,gust,peak_wind_gust", 1).replace("2020-01-01 00:54", "2019-12-31 23:54")
    assert read_text(text).gust.sel(time="2020-01-01 01:00").item() == pytest.approx(40 * KNOT)


def test_a_named_gust_column_is_taken_alone(read_text):
    record = read_text(reports("sknt,gust,peak_wind_gust", 1), gust_column="gust")
    np.testing.assert_allclose(record.gust[0] / KNOT, [20, 25, np.nan])


def test_mph_that_are_no_whole_knots_stay(read_text):
    assert read_text("station,valid,sped\nAAA,2020-01-01 00:54,10\n").speed.item() == 10 * MPH

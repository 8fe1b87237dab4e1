"""Ten KNMI stations, observed in other ways, and real records that were observed badly."""

import subprocess
import sys
from functools import partial

import numpy as np
import pytest

import analysis as wind
from analysis.records.observing.caveats import APART, MISSED_PEAKS
from benchmarks import observing


def test_the_ways_of_observing_beside_the_real_records_give_the_right_result(real_data):
    checker = real_data.parent / "inputs/observing.py"
    done = subprocess.run([sys.executable, checker], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(("variable", "hours"), [("speed", 3), ("gust", 6)])
def test_the_note_on_missed_peaks_gives_what_was_measured(knmi, variable, hours):
    change = observing.thinned(knmi, hours, partial(observing.levels, variable=variable))
    stated = [ends[APART.index(hours)] for ends in MISSED_PEAKS[variable]]
    np.testing.assert_allclose(np.sort(-change.mean(axis=1))[[0, -1]], stated, atol=0.05)


@pytest.mark.parametrize("cases", [observing.censored, observing.damaged])
def test_censored_and_damaged_records_give_the_levels_of_their_sound_part(knmi, cases):
    """`make bench` measures the recommended model too."""
    for words, changed, sound, options in cases(knmi):
        found, wanted = (
            observing.levels(r, ("gumbel", "pot"), **options) for r in (changed, sound)
        )
        assert np.nanmean(abs(found / wanted - 1)) < 0.002, words
        assert np.isfinite(found[1]).all(), words


def test_east_german_gusts_were_filed_only_from_12_m_s(real_data):
    record = wind.read(real_data / "gust-network/daily-gusts.nc", stations="DE-10393")
    below = (wind.observation_status(record).gust[0] == 2).groupby("time.year").sum().to_series()
    assert below[below > 100].index.tolist() == list(range(1967, 1973))
    assert record.gust.sel(time=slice("1967", "1972")).quantile(0.02) == 12


def test_dublins_june_of_zeros_is_no_calm(real_data):
    record = wind.read(real_data / "other/dly532.csv")
    stuck = (wind.observation_status(record).speed[0] == 3) & record.speed[0].notnull()
    assert set(record.time[stuck].dt.strftime("%Y-%m").values) == {"1957-06"}
    assert (record.gust[0, stuck] > 3).all()  # the wind blew

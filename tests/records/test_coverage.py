"""The checks of quality and the models agree on which years are complete."""

import numpy as np
import pytest

from analysis.extremes.years import complete_years
from analysis.records.quality import annual_means
from analysis.records.record import make_record


@pytest.mark.parametrize(("hours", "years"), [(7905, [2019]), (7906, [2019, 2020])])
def test_a_leap_year_needs_nine_tenths_of_its_own_hours(hours, years):
    time = np.datetime64("2019", "h") + np.arange(8760 + hours)
    record = make_record(time, ["mast"], 5.0)
    assert annual_means(record.isel(station=0)).index.tolist() == years
    assert np.unique(complete_years(record).speed.dropna("time").time.dt.year).tolist() == years

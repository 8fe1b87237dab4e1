import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from analysis.records.record import make_record


@pytest.fixture(scope="session")
def made():
    """Make a station of persistent hourly wind from 2001, in tenths of m/s and tens of degrees."""

    def make(seed, years=6, station="A", first=2001, step=10, drift=1.5):
        time = pd.date_range(str(first), str(first + years), freq="h", inclusive="left")
        rng = np.random.default_rng(seed)
        east, north = lfilter([1.4], [1, -0.95], rng.normal(size=(2, time.size)))
        speed = np.hypot(east + drift, north).round(1)
        degrees = np.round(np.degrees(np.arctan2(-east - drift, -north)) / step) * step
        direction = np.where(speed > 0, 360 - (-degrees) % 360, np.nan)
        gust = (speed * rng.uniform(1.35, 1.65, time.size) + 0.3).round(1)
        place = {"latitude": 52.0, "longitude": 5.0}
        return make_record(
            time, [station], speed[None], direction[None], step=0.1, gust=gust[None], **place
        )

    return make

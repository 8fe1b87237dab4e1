"""What the correction to potential wind changes, for the notebook that explains it."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.exposure import profile
from analysis.naming.tables import by_name
from analysis.papers.rijkoort import tables as rijkoort
from analysis.parent.rijkoort.compound import fit
from analysis.parent.rijkoort.places import interpolate_model
from analysis.parent.rijkoort.smoothing import expand, smooth
from analysis.records.record import MEASURED, POTENTIAL, wind_kind

_STEP = 0.1


def made_up_roughness(record: xr.Dataset, direction: xr.DataArray) -> xr.DataArray:
    """Roughness lengths (m) that swing around the compass, from coastal to wooded stations."""
    place = xr.DataArray(np.linspace(0, 1, record.sizes["station"]), record.station.coords)
    return 0.005 * 40**place * 3 ** np.sin(np.radians(direction) + 5 * place)


def sheltered(record: xr.Dataset, seed: int) -> xr.Dataset:
    """Simulated potential wind as 10 m masts over `made_up_roughness` would measure it."""
    roughness = made_up_roughness(record, record.direction.fillna(360)).transpose("station", "time")
    speed = record.speed / profile.exposure_factor(profile.STANDARD_HEIGHT, roughness)
    excess = profile.gust_constant() / np.log(profile.STANDARD_HEIGHT / roughness)
    gust = speed * (1 + excess * np.random.default_rng(seed).gamma(25, 1 / 25, speed.shape))
    rounded = {name: (v / _STEP).round() * _STEP for name, v in (("speed", speed), ("gust", gust))}
    return record.assign(rounded).assign_attrs(wind=MEASURED)


def as_measured(record: xr.Dataset, seed: int) -> xr.Dataset:
    """The record, or if it is simulated potential wind its `sheltered` form."""
    made_up = record.attrs["evidence"] == "simulated" and wind_kind(record) == POTENTIAL
    return sheltered(record, seed) if made_up else record


def mast_height(record: xr.Dataset, height: float | None) -> float | None:
    """The `height` asked for, or for simulated wind that of the `sheltered` masts."""
    simulated = record.attrs["evidence"] == "simulated"
    return profile.STANDARD_HEIGHT if simulated and height is None else height


def factor_summary(factors: xr.Dataset) -> pd.DataFrame:
    """A line for each station of `exposure_factors`."""
    rose = ["year", "half", "sector"]
    columns = {
        "height (m)": factors.height.max("year"),
        "lowest factor": factors.factor.min(rose),
        "highest factor": factors.factor.max(rose),
        "± (95 %)": (factors.factor_upper - factors.factor_lower).median(rose) / 2,
        "median roughness (m)": factors.roughness.median(rose),
        "periods": (factors.period == factors.year).sum("year"),
        "seasons apart": (factors.factor.diff("half") != 0).any(rose),
        "borrowed years": factors.borrowed.sum("year"),
    }
    names = pd.Index(factors["name"].values, name="station")
    return pd.DataFrame({key: values.values for key, values in columns.items()}, names)


def scales(paper: str, number: str, *records: xr.Dataset) -> pd.DataFrame:
    """Each record's mean scale (m/s) under its kind of wind, beside a table's `printed` one."""
    ours = {wind_kind(r): fit(r).scale.mean(["season", "sector"]).to_series() for r in records}
    table = pd.DataFrame(ours).assign(printed=published.table(paper, number).scale)
    return by_name(table.dropna().rename_axis("station"))


def spread(table: pd.DataFrame) -> pd.DataFrame:
    """Bias and scatter (%) of each column of `scales` about the printed one."""
    error = 100 * (table.drop(columns="printed").div(table.printed, axis=0) - 1)
    return pd.DataFrame({"stations": error.count(), "bias": error.mean(), "scatter": error.std()})


def interpolation_errors(record: xr.Dataset, tests: xr.Dataset) -> xr.DataArray:
    """`percentile_errors` of all hours at the test stations, from the record's own maps."""
    tests = tests.drop_sel(station=record.station.values, errors="ignore")
    cells = expand(interpolate_model(smooth(fit(record)), tests))
    return rijkoort.percentile_errors(cells, tests, "year")

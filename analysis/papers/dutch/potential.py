"""What the correction to potential wind changes, for the notebook that explains it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from analysis import published
from analysis.exposure import profile
from analysis.naming.frames import by_name
from analysis.naming.words import with_headings
from analysis.papers.rijkoort import tables as rijkoort
from analysis.parent.rijkoort.compound import fit
from analysis.parent.rijkoort.places import interpolate_model
from analysis.parent.rijkoort.smoothing import expand, smooth
from analysis.records.arguments import RECORD_IN_MEMORY
from analysis.records.record import ATTRS, MEASURED, POTENTIAL, wind_kind
from analysis.support.guards import ALL_CELLS, ANY_RECORD, CELLS, FACTORS, array_on, takes
from analysis.support.guards.check import list_of, take
from analysis.support.messages import InputError

_STEP = 0.1
_FIT = RECORD_IN_MEMORY | ALL_CELLS.by_station()
_SCALES = (
    RECORD_IN_MEMORY
    | replace(
        CELLS, fits=lambda fit: isinstance(fit, xr.Dataset) and array_on("sector")(fit.get("scale"))
    )
    .along("season", "sector")
    .by_station()
)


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
    # Arithmetic mixes up the attributes, which would put the gusts in degrees.
    rounded = {}
    for name, values in {"speed": speed, "gust": gust}.items():
        attrs = record[name].attrs if name in record else ATTRS[name]
        rounded[name] = values.dims, (values.data / _STEP).round() * _STEP, attrs
    return record.assign(rounded).assign_attrs(wind=MEASURED)


@takes(record=ANY_RECORD)
def as_measured(record: xr.Dataset, seed: int) -> xr.Dataset:
    """A record to try the correction on: real wind as it is, simulated wind behind made-up trees.

    Simulated wind is potential wind. It comes back as 10 m masts would measure it, with gusts drawn
    from the `seed`, over ground that is smoothest at the first station and roughest at the last.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> simulated = wind.load(stations=["240", "260"], years="1962")
    >>> measured = dutch.as_measured(simulated, seed=1)
    >>> (measured.speed.mean("time") / simulated.speed.mean("time")).values.round(1)
    array([1.1, 0.9])
    """
    made_up = record.attrs.get("evidence") == "simulated" and wind_kind(record) == POTENTIAL
    if not made_up:
        return record
    plain = ANY_RECORD.holding("speed", "direction").by_station()
    return sheltered(take(record, plain, "as_measured", "record"), seed)


@takes(factors=FACTORS.along("year").by_station())
def exposure_summary(factors: xr.Dataset) -> pd.DataFrame:
    """A line for each station of `exposure_factors` from gusts, over its years and sectors.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> measured = dutch.as_measured(wind.load(stations="240", years="1962-1963"), seed=1)
    >>> summary = dutch.exposure_summary(wind.exposure_factors(measured, height=10))
    >>> summary["lowest factor"].round(1).to_dict()
    {'Schiphol': 0.9}
    """
    if "period" not in factors:
        raise InputError("These factors are not from gusts. Give exposure_factors no roughness.")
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


def _fitted(data: xr.Dataset) -> xr.Dataset:
    return fit(data) if "speed" in data else data


def scales(paper: str, number: str, *records: xr.Dataset) -> pd.DataFrame:
    """Each record's mean scale (m/s) under its kind of wind, beside a table's `printed` one."""
    ours = {wind_kind(r): _fitted(r).scale.mean(["season", "sector"]).to_series() for r in records}
    table = pd.DataFrame(ours).assign(printed=published.table(paper, number).scale)
    return by_name(table.dropna().rename_axis("station"))


def spread(table: pd.DataFrame) -> pd.DataFrame:
    """Bias and scatter (%) of each column of `scales` about the printed one."""
    error = 100 * (table.drop(columns="printed").div(table.printed, axis=0) - 1)
    return pd.DataFrame({"stations": error.count(), "bias": error.mean(), "scatter": error.std()})


@takes(fitted=list_of(_SCALES), tests=list_of(_SCALES))
def compare_scales(
    fitted: Sequence[xr.Dataset], tests: Sequence[xr.Dataset] = ()
) -> tuple[xr.Dataset, pd.DataFrame]:
    """The stations' mean Weibull scales beside the printed ones, for each kind of wind.

    Parameters
    ----------
    fitted, tests
        Records or their fits, one for each kind of wind. The fitted stations are set beside
        Smits's Table B.1, and the test stations beside Rijkoort's Table 4. A group with fewer
        than two of its table's stations is left out.

    Returns
    -------
    The scales in m/s on group x station, as `printed` and under each kind of wind; and a table of
    their `bias` and `scatter` about the printed ones, in per cent.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> record = wind.load(stations=["240", "260"], years="1962-1964")
    >>> scales, errors = dutch.compare_scales([record])
    >>> scales.printed.sel(station="Schiphol").item(), errors.index.tolist()
    (6.44, [('Fitted stations, Table B.1', 'potential')])
    """
    groups = {
        "Fitted stations, Table B.1": ("smits", "B.1", fitted),
        "Test stations, Table 4": ("rijkoort", "4", tests),
    }
    tables = {name: scales(paper, n, *own) for name, (paper, n, own) in groups.items() if own}
    if not (tables := {name: table for name, table in tables.items() if len(table) > 1}):
        raise InputError(
            "Fewer than two of these stations have a printed scale. Give more of the papers' own."
        )
    errors = pd.concat({name: spread(t) for name, t in tables.items()}, names=["stations", "wind"])
    words = {"bias": "Bias (%)", "scatter": "Scatter (%)"}
    return pd.concat(tables, names=["group"]).to_xarray(), with_headings(errors, words)


@takes(record=_FIT, tests=RECORD_IN_MEMORY)
def interpolation_errors(record: xr.Dataset, tests: xr.Dataset) -> xr.DataArray:
    """Per cent by which the wind of test stations exceeds what a network's maps give for them.

    This is the check of Rijkoort's section 10, on all hours of the year.

    Parameters
    ----------
    record
        The network's record, or its fit.
    tests
        The record of the test stations. Those that are in the network are left out.

    Returns
    -------
    On station x `exceeded`: at the speeds that 50, 20, 10, 1 and 0.1 % of the hours exceed.

    Examples
    --------
    >>> from analysis.papers import dutch
    >>> record = wind.load(stations=["240", "270", "310", "380", "260"], years="1962-1964")
    >>> errors = dutch.interpolation_errors(record.drop_sel(station="260"), record)
    >>> errors.station.values.tolist(), bool((errors < 0).all())  # De Bilt is calmer than the maps
    (['260'], True)
    """
    tests = tests.drop_sel(station=record.station.values, errors="ignore")
    if not tests.sizes["station"]:
        raise InputError("Every test station is in the network too. Keep some out of it.")
    cells = expand(interpolate_model(smooth(_fitted(record)), tests))
    return rijkoort.percentile_errors(cells, tests, "year")

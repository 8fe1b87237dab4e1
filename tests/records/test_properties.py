"""The same wind gives the same levels, under every model."""

import os
import zlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import analysis as wind

EXAMPLES = settings(
    max_examples=int(os.environ.get("WINDCOMP_EXAMPLES", 2)), phases=[Phase.generate]
)
SEEDS = st.integers(0, 10**6)
NETWORK = [name for name in wind.MODELS if wind.get_model(name).network]
SINGLE = [name for name in wind.MODELS if name not in NETWORK]
STORMS = [name for name in wind.MODELS if wind.get_model(name).short_years == "storms"]
STRATA = wind.Strata(seasons=2, sectors=6)
"""Their edges cut the rounding intervals of the directions."""


def generator(seed, model):
    """Each model meets other cases."""
    return np.random.default_rng([seed, zlib.crc32(model.encode())])


def damaged(record, rng, hourly):
    """The record with one fault of a real station. If `hourly`, most years keep all their hours."""
    year, hour = record.time.dt.year, record.time.dt.hour
    one = year == rng.choice(np.unique(year))
    faults = [
        lambda: record.where(~(one & (record.time.dt.month > rng.integers(1, 11)))),
        lambda: record.assign(speed=record.speed.where(~one, 0)),
        lambda: record.assign(direction=record.direction.where(~one)),
        lambda: record.assign(direction=record.direction.where(~one, 120)),
        lambda: record.where(~one | (hour % 3 == 0)),
        lambda: record.where(record.speed >= 1.5),
        lambda: record.isel(time=slice(rng.integers(3), None, 3)),
        lambda: record.isel(time=slice(rng.integers(6), None, 6)),
    ]
    return faults[rng.integers(6 if hourly else 8)]()


def levels(record, model, by="year", draws=0, strata=STRATA):
    strata = None if model in NETWORK else strata
    found = wind.return_levels(record, model, [5, 50], by=by, strata=strata, draws=draws)
    return found[["level", "lower", "upper", "observed_years"]].reset_coords(drop=True)


def assert_same(found, wanted, slack):
    assert wanted.level.notnull().any()
    for name in wanted:
        np.testing.assert_allclose(found[name], wanted[name], rtol=0, atol=slack, err_msg=name)


@pytest.mark.slow
@pytest.mark.parametrize("model", SINGLE)
@EXAMPLES
@given(seed=SEEDS)
def test_a_station_is_the_same_alone_and_beside_any_other(made, model, seed):
    rng, options = generator(seed, model), wind.get_model(model)
    alone = damaged(made(seed), rng, options.hourly)
    other = damaged(made(seed + 1, 7, "B", rng.integers(1997, 2004)), rng, False)
    both, by = wind.combine([other, alone]), rng.choice(options.by)
    # Bootstrap draws of the compound models are in single precision.
    assert_same(levels(both, model, by, 40).sel(station=["A"]), levels(alone, model, by, 40), 0.005)


@pytest.mark.slow
@pytest.mark.parametrize("model", wind.MODELS)
@EXAMPLES
@given(seed=SEEDS)
def test_the_order_of_stations_and_of_dimensions_does_not_matter(made, model, seed):
    rng = generator(seed, model)
    both = wind.combine([damaged(made(seed + i, 6, s), rng, True) for i, s in enumerate("AB")])
    turned = both.isel(station=[1, 0], time=slice(None, None, -1)).transpose("time", "station")
    assert_same(levels(turned, model).sel(station=["A", "B"]), levels(both, model), 1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", wind.MODELS)
@EXAMPLES
@given(seed=SEEDS)
def test_years_that_were_not_observed_change_nothing(made, model, seed):
    rng, options = generator(seed, model), wind.get_model(model)
    record = wind.combine([made(seed + i, 6, s) for i, s in enumerate("AB"[: 1 + options.network])])
    # Four years are put in between, so that the later ones keep their leap days.
    cut, by = int(rng.integers(2002, 2007)), rng.choice(options.by)
    later = record.sel(time=slice(str(cut), None))
    later = later.assign_coords(time=later.time + np.timedelta64(1461, "D"))
    apart = wind.combine([record.sel(time=slice(str(cut - 1))), later])
    ways = [apart, apart.dropna("time", how="all", subset=["speed"]), apart.fillna({"speed": 0})]
    if by in ("sector", "cell") or options.directional:  # wind without a vane
        ways.append(apart.fillna({"speed": made(seed + 9, 10).speed.isel(station=0, drop=True)}))
    # A rounded direction is shared out by its date, which the later years do not keep.
    strata, way = replace(STRATA, sector_shift=5), ways[rng.integers(len(ways))]
    assert_same(*(levels(one, model, by, strata=strata) for one in (way, record)), 0.02)


@pytest.mark.slow
@pytest.mark.parametrize("model", STORMS)
@pytest.mark.parametrize("variable", ["speed", "gust"])
@EXAMPLES
@given(seed=SEEDS)
def test_hiding_weak_wind_changes_no_storm_model(made, model, variable, seed):
    rng, record = generator(seed, model + variable), made(seed)
    hidden = record.where(record[variable] >= record[variable].quantile(rng.uniform(0.01, 0.5)))
    if rng.random() < 0.5:
        hidden = hidden.dropna("time", subset=[variable])
    found, wanted = (
        wind.return_levels(one, model, [50], draws=0, variable=variable) for one in (hidden, record)
    )
    assert_same(found, wanted[["level", "observed_years"]], 0.02)

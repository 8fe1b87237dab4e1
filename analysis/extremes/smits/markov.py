"""Return levels from a Markov chain fitted to a record (Smits 7.2)."""

from functools import partial

import numpy as np
import xarray as xr

from analysis.extremes.classical.tails import exponential_scale, tail_shape
from analysis.extremes.model import Model, additive
from analysis.extremes.smits.chain import Chain
from analysis.extremes.solver import Curve
from analysis.records.record import year_index
from analysis.strata import By, Strata
from analysis.strata.classes import CLASSES, class_index
from analysis.strata.counting import yearly_histograms
from analysis.strata.rounding import countable_speeds
from analysis.support.messages import InputError

_STATES = 32
_TOP_QUANTILE = 0.995


def _summarise(record: xr.Dataset, strata: Strata, by: By, seasonal: bool) -> xr.Dataset:
    seasonal = seasonal or by == "season"
    strata = strata if seasonal else Strata(seasons=1)
    counted = yearly_histograms(record, strata, "season")
    years, year = year_index(record)
    season = strata.season_index(record.time.values)
    shape = (years.size, strata.seasons, _STATES, _STATES)
    moves = np.zeros((record.sizes["station"], *shape))
    top = np.ones((len(moves), strata.seasons), np.intp)
    for row, speed in enumerate(countable_speeds(record)):
        valid = np.isfinite(speed)
        for place in np.unique(season[valid]):
            limit = np.round(np.quantile(speed[valid & (season == place)], _TOP_QUANTILE))
            top[row, place] = np.clip(np.searchsorted(CLASSES, limit), 1, _STATES - 1)
        state = class_index(speed, counted.edge.values[row])
        # Both hours must be there: a move is never counted across a gap.
        now = np.flatnonzero(valid[:-1] & valid[1:])
        pair = (np.minimum(state[hour], top[row, season[now]]) for hour in (now, now + 1))
        flat = np.ravel_multi_index((year[now], season[now], *pair), shape)
        moves[row] = np.bincount(flat, minlength=moves[row].size).reshape(shape)
    return counted.assign(
        count=additive(counted["count"]),
        moves=additive(xr.DataArray(moves, dims=("station", "year", "season", "state", "next"))),
        top=(("station", "season"), top),
        hours=(("station", "season"), np.tile(strata.season_hours, (len(moves), 1))),
    )


def fit_chain(sample: xr.Dataset, tail: str = "exponential") -> Chain:
    """The chains of the model's sample, on its dimensions before `state` and `next`."""
    sample = sample.isel(dict.fromkeys(["state", "next"], slice(int(sample.top.max()) + 1)))
    moves = sample.moves.transpose(..., "state", "next")
    lead = moves.isel(state=0, next=0)
    edge = sample.edge.drop_vars("speed_class")
    counts = sample["count"].drop_vars("speed_class")
    power = tail_shape(counts, edge) if tail == "weibull" else xr.ones_like(lead)
    lower = (edge / edge.isel(speed_class=sample.top)) ** power - 1
    weight = counts.where(lower >= 0, 0)
    upper = lower.shift(speed_class=-1).fillna(lower)
    scale = exponential_scale(lower.clip(min=0), upper.clip(min=0), weight, ["speed_class"])
    # A class that was never left moves on as the record at large does.
    rows = xr.where(moves.sum("next") > 0, moves, moves.sum("state")).transpose(*moves.dims)
    matrix = rows / rows.sum("next").where(lambda n: n > 0)

    def plain(values: xr.DataArray) -> np.ndarray:
        return values.broadcast_like(lead).transpose(*lead.dims, ...).values

    edges = plain(edge.isel(speed_class=slice(moves.shape[-1])))
    return Chain(matrix.values, edges, plain(sample.top), plain(scale), plain(power))


def _estimate(sample: xr.Dataset, by: By, tail: str) -> Curve:
    seasons = [sample.isel(season=i, drop=True) for i in range(sample.sizes["season"])]
    chains = [fit_chain(one, tail).curve(float(one.hours[0])) for one in seasons]
    lead = seasons[0].moves.isel(state=0, next=0)

    def one_season(speed: xr.DataArray, i: int) -> xr.DataArray:
        speed = speed.isel(season=i, drop=True) if "season" in speed.dims else speed
        speed = speed.broadcast_like(lead).transpose(*lead.dims, ...)
        values = chains[i](speed.values.reshape(*lead.shape, -1))
        return speed.copy(data=values.reshape(speed.shape))

    def curve(speed: xr.DataArray) -> xr.DataArray:
        parts = xr.concat([one_season(speed, i) for i in range(len(chains))], "season")
        if by == "season":
            return parts.assign_coords(season=sample.season.values)
        return parts.sum("season", skipna=False)

    return curve


def markov_model(tail: str = "exponential", seasonal: bool = False) -> Model:
    """The true return levels of a one-step Markov chain, computed exactly.

    Parameters
    ----------
    tail
        The top class, above the 99.5th percentile: Smits's shifted "exponential", or a
        conditional "weibull" with the shape of the strongest hours.
    seasonal
        A chain for each season, with its own top class. Levels by season always have one.
    """
    if tail not in ("exponential", "weibull"):
        raise InputError(f"markov has no {tail!r} tail. Use exponential or weibull.")
    name = "markov-weibull" if tail == "weibull" else "markov"
    return Model(
        f"{name}-seasonal" if seasonal else name,
        partial(_summarise, seasonal=seasonal),
        partial(_estimate, tail=tail),
        by=("year", "season"),
        hourly=True,
        draws=200,
    )

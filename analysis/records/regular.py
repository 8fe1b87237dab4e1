"""A record that was selected, transposed, thinned or resampled with xarray, made whole again."""

import numpy as np
import pandas as pd
import xarray as xr

from analysis.records import annual_list
from analysis.records.record import ATTRS, HOURS_PER_YEAR, NOT_RECORDED, SAMPLED, even_axis
from analysis.records.runs import year_spans
from analysis.records.sampling import DAY, HOUR, Sampling, samplings_of, with_samplings
from analysis.records.step import detect_step
from analysis.records.variables import choose_variable
from analysis.support.defaults import VARIABLES
from analysis.support.messages import InputError, Note, note

_DIMS = ("station", "time")
_READ = "Make a record of it with wind.read"
_TIMED = (*SAMPLED, "step", "thunder")
_MONTH_HOURS = 28 * 24
_USUAL_ATTRS = {"evidence": "observed", "source": "", "notes": ""}


def _on_station_and_time(data: xr.Dataset) -> xr.Dataset:
    """The dataset with both dimensions in their order, and with all that a record must have."""
    if "station" not in data.coords and "station" not in data.dims:
        data = data.assign_coords(station=str(data["name"].item()) if "name" in data else "station")
    lacking = [dim for dim in _DIMS if dim not in data.dims]
    if any(data[dim].ndim for dim in lacking):
        raise InputError(f"Its {lacking[0]} is no dimension. Select with .sel and single labels.")
    data = data.expand_dims(lacking) if lacking else data
    if not (data.sizes["station"] and data.sizes["time"]):
        raise InputError("The record is empty. Select stations and times that it has.")
    size, like = data.sizes["station"], next(data[name] for name in VARIABLES if name in data)
    usual = {"name": data.station.values.astype(str), "latitude": np.nan, "longitude": np.nan}
    for key, default in usual.items():
        if key not in data.coords or data[key].dims != ("station",):
            values = np.broadcast_to(data[key].values if key in data.coords else default, size)
            data = data.assign_coords({key: ("station", values.copy())})
    for key in ("speed", "direction", "step"):
        if key not in data:
            attrs = ATTRS[key] | ({"comment": NOT_RECORDED} if key == "speed" else {})
            data = data.assign({key: xr.full_like(like, np.nan, float).drop_attrs(deep=False)})
            data[key].attrs = attrs
    for key in (key for key in data.data_vars if key in _TIMED):
        if other := set(data[key].dims) - set(_DIMS):
            raise InputError(f"Its {key} also runs along {other.pop()}. Select one with .sel.")
        if data[key].dtype.kind not in "fiub":
            raise InputError(f"Its {key} holds no numbers. {_READ}.")
        if data[key].dims != _DIMS or data[key].dtype != float:
            whole = data[key].variable.set_dims({dim: data.sizes[dim] for dim in _DIMS})
            data = data.assign({key: whole.astype(float)})
    return data


def _with_steps(data: xr.Dataset) -> xr.Dataset:
    """The dataset with the recording steps found from its speeds."""
    if data.chunks:
        return data.assign(step=xr.zeros_like(data.step))
    steps = [detect_step(data.time.values, row) for row in data.speed.values]
    return data.assign(step=data.step.copy(data=np.array(steps)))


def _are_means(data: xr.Dataset) -> bool:
    """Whether the speeds have left the grid that they were recorded on, as only means do."""
    first = data.isel(station=0)
    steps = (first.speed / first.step.where(first.step > 0)).dropna("time").values
    # Knots that were filed in tenths of m/s miss their grid by 0.05 steps, and means by 0.25.
    off_grid = steps.size > 0 and abs(steps - steps.round()).mean() > 0.12
    return bool(off_grid) and "correction" not in data.attrs


def _may_be_means(data: xr.Dataset) -> bool:
    """Whether monthly or yearly values look like means, by their rounding or by their size."""
    first = data.isel(station=0).compute()
    if (first.step > 0).any() and first.speed.count() and "correction" not in data.attrs:
        return _are_means(data)
    # A resampled maximum of directions lies near 360.
    if first.direction.count() and first.direction.median() > 340:
        return False
    name = choose_variable(data, None)
    rounded = detect_step(first.time.values, first[name].values).any()
    return not rounded and bool(first[name].median() < annual_list.ABOVE_MEANS[name])


def _as_maxima(data: xr.Dataset, monthly: bool) -> xr.Dataset:
    """One value a month or a year, as a list of annual maxima."""
    period = "month" if monthly else "year"
    if _may_be_means(data):
        raise InputError(
            f"These seem to be means of each {period}, which tell nothing of extremes or "
            "frequencies. Give the record itself, or resample it with .max()."
        )
    text = f"The record has one value a {period}, which is taken as that {period}'s maximum."
    note(Note("taken-as-maxima", text))
    time, columns = data.time.values, {}
    years = time.astype("datetime64[Y]").astype(int) + 1970
    for key in (key for key in (*VARIABLES, "step") if key in data):
        values = data[key].values
        if monthly:
            years, values, short = annual_list.of_months(time, values)
            if key != "step" and short.any():
                text = f"{year_spans(years[short.any(axis=0)])}: too few months have a {key}."
                note(Note("too-few-months", text))
        columns[key] = _DIMS, values, data[key].attrs
    columns["direction"] = _DIMS, np.nan * columns["step"][1], ATTRS["direction"]
    coords = {**data.station.coords, "time": ("time", annual_list.midyear(years), ATTRS["time"])}
    highest: dict[str, list[Sampling]] = {
        key: [
            Sampling(s.seconds, HOURS_PER_YEAR * HOUR, s.modelled) for s in samplings_of(data, key)
        ]
        for key in VARIABLES
    }
    attrs = data.attrs | {"interval_hours": int(HOURS_PER_YEAR)}
    return with_samplings(xr.Dataset(columns, coords, attrs), highest)


def _resampled(data: xr.Dataset, hours: int) -> xr.Dataset:
    """Correct the attributes of a record that xarray resampled, and drop its directions.

    xarray keeps the old attributes, and averages 350 and 10 degrees to south.
    """
    seconds = hours * HOUR if _are_means(data) else None
    what = "Its speeds are means" if seconds else "What its speeds are of is unknown"
    text = (
        f"The record was resampled to {hours} h. {what}, and its directions are left out, since "
        "xarray takes 359 and 1 degrees as far apart. wind.daily gives days, and .isel thins."
    )
    note(Note("resampled", text))
    data = _with_steps(data) if seconds else data
    data = data.assign(direction=data.direction * np.nan).assign_attrs(interval_hours=hours)
    now = {
        key: [
            Sampling(seconds if key == "speed" else None, modelled=own.modelled)
            for own in samplings_of(data, key)
        ]
        for key in SAMPLED
    }
    return with_samplings(data, now)


def _evenly_spaced(data: xr.Dataset) -> xr.Dataset:
    """The dataset on an even time axis. Times that were taken out become gaps or are not due."""
    time, stated = data.time.values, data.attrs.get("interval_hours")
    apart = np.diff(time.view(np.int64))
    if stated and (apart == stated * 3600).all():
        return data
    resampled = getattr(data.indexes["time"], "freq", None) is not None
    if np.isnat(time).any() or np.unique(time).size < time.size:
        raise InputError('Some times are blank or come twice. Use .drop_duplicates("time").')
    if (apart < 0).any():
        return _evenly_spaced(data.sortby("time"))
    if (apart % 3600).any():
        raise InputError(f"Its times are not whole hours apart. {_READ}, which makes hours.")
    months, years = (np.unique(time.astype(f"datetime64[{unit}]")).size for unit in "MY")
    if apart.size and np.median(apart) >= _MONTH_HOURS * 3600 and months == time.size:
        monthly = years < time.size
        if monthly and np.median(apart) > 45 * DAY:
            raise InputError("These are neither monthly nor annual maxima. Resample by MS or YS.")
        data = _as_maxima(data, monthly)
        interval = data.attrs["interval_hours"]
    elif resampled and apart.size:
        data = _resampled(data, interval := int(apart[0] // 3600))
    else:
        interval = int(np.gcd(np.gcd.reduce(apart // 3600), 24)) if apart.size else 1
    axis = even_axis("The record", data.time.values[0], data.time.values[-1], interval)
    data = data.reindex(time=axis).assign_coords(time=("time", axis, ATTRS["time"]))
    data = data.assign(step=data.step.fillna(0)).assign_attrs(interval_hours=interval)
    return with_samplings(data, {key: samplings_of(data, key) for key in SAMPLED})


def regular(data: xr.Dataset) -> xr.Dataset:
    """A dataset of speeds as a record that keeps all the rules of `record.py`.

    The caller has seen that it holds one of the `VARIABLES`, and times.
    """
    units = {data[name].attrs.get("units") for name in VARIABLES if name in data}
    if units - {"m s-1", "m/s", None} or (units == {None} and "evidence" not in data.attrs):
        raise InputError(f"Its speeds are not known to be in m/s. {_READ}, which asks for units.")
    if data.time.dtype.kind != "M":
        raise InputError(f"Its times are no ordinary dates. {_READ}.")
    stepless = "step" not in data
    if _USUAL_ATTRS.keys() - data.attrs.keys():
        data = data.assign_attrs(_USUAL_ATTRS | data.attrs)
    data = _on_station_and_time(data)
    if data.time.dtype != "datetime64[s]":
        index = pd.to_datetime(data.indexes["time"], utc=True).tz_localize(None)
        data = data.assign_coords(time=index.as_unit("s"))
    data = _evenly_spaced(data)
    return _with_steps(data) if stepless else data

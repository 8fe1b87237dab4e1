"""`load`: a dataset by name, or files by path, as a record."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import xarray as xr

from analysis.datasets.catalogue import Entry, entries, find_entry
from analysis.datasets.download import fetch, to_fetch
from analysis.exposure.correction import where_gusts_allow
from analysis.exposure.heights import Height, with_known_heights
from analysis.parent.rijkoort.places import table_4_parameters
from analysis.parent.rijkoort.smoothing import expand, printed_parameters
from analysis.published import stations as known_stations
from analysis.reading.inputs import Gathering
from analysis.reading.planning.hints import Hints
from analysis.reading.read import combined, read
from analysis.records.combining import combine
from analysis.records.record import POTENTIAL, Stations, Years, select, station_ids, wind_kind
from analysis.simulated.compound import simulate
from analysis.strata import Strata
from analysis.support.defaults import SEED, SIMULATED
from analysis.support.messages import InputError, Note, NoWind, note
from analysis.support.progress import progress


def _fetched(entry: Entry, stations: Stations) -> xr.Dataset:
    ids = entry.stations
    if stations is not None:
        names = {**known_stations()["name"], **entry.names}
        known = {names.get(i, i): i for i in (*entry.stations, *entry.holdout)}
        ids = [known.get(station, station) for station in station_ids(stations)]
        if unknown := [i for i in ids if not i.replace("-", "").isalnum()]:
            raise InputError(f"No station {unknown[0]!r} in {entry.name}. Give the service's id.")
    records, notes = [], []
    hashes: dict[str, str] = {}
    for station, files in progress(list(fetch(entry, ids).items()), "Reading stations"):
        years = entry.years_of(station)
        position = zip(("lat", "lon"), entry.positions.get(station, ()), strict=False)
        hints = entry.hints | {"station": station, **dict(position)}
        try:
            record, found = combined(Gathering(files, Hints.of(hints)))
            notes += found
            record = select(record, years=years[:1] + years[-1:] or None)
        except NoWind as error:
            notes.append(Note("no-wind", f"It is left out. {error}").at(station))
            continue
        name = entry.names.get(station, record["name"].values[0])
        hashes |= json.loads(record.attrs["inputs"])
        records.append(record.assign_coords(station=[station], name=("station", [name])))
    note(*notes)
    if not records:
        raise InputError(
            f"{entry.name}: no station has wind in {entry.years or 'any year'}. Choose others."
        )
    return combine(records).assign_attrs(inputs=json.dumps(hashes))


def _corrected(record: xr.Dataset, name: str, potential: bool | None, height: Height) -> xr.Dataset:
    if potential is False and height is not None:
        raise InputError("A height is for the correction to potential wind. Ask for that too.")
    if potential is None:
        from_knmi = name in entries() and record.attrs["source"] == "KNMI" and "gust" in record
        potential = from_knmi or height is not None
    if potential and (wind_kind(record) != POTENTIAL or height is not None):
        known = with_known_heights(record) if height is None else record
        return where_gusts_allow(known, height)
    return record


def load(
    dataset: str | Path = SIMULATED,
    stations: Stations = None,
    years: Years = None,
    seed: int = SEED,
    strata: Strata | None = None,
    stand_in: Callable[[int], xr.Dataset] | None = None,
    *,
    potential: bool | None = False,
    height: Height = None,
) -> xr.Dataset:
    """A named dataset as a record of wind on `station` x `time`, downloaded if need be.

    The record has `speed` in m/s, `direction` in degrees from north, and perhaps `gust` in m/s.
    Times are in UTC. The default dataset is simulated, and needs no download.

    Parameters
    ----------
    dataset
        "simulated" (Rijkoort's twelve stations in 1962-1976, drawn from his parameters), a name
        in datasets.toml, or the path of a file or folder.
    stations, years
        Keep only these. Of a service, any of its stations may be named.
    seed
        For the simulated dataset.
    strata
        The strata that the record is meant for. With other strata than the papers', the record is
        marked `altered`, and the ledger does not compare it.
    stand_in
        Makes the record from the seed, in place of "simulated", unless Dutch stations are named.
    potential, height
        True corrects measured wind to `potential_wind`, and None does so for KNMI's datasets or if
        a height is given. A station with no gusts is then left out, with a note, and so are years
        in which the anemometer's height is listed as unknown.

    Examples
    --------
    >>> record = wind.load("simulated", stations=["240", "De Bilt"], years="1962-1963")
    >>> dict(record.sizes), record.attrs["evidence"]
    ({'station': 2, 'time': 17520}, 'simulated')
    >>> wind.to_table(record.speed.mean("time")).round(1)
              speed
    station
    Schiphol    5.2
    De Bilt     4.0
    """
    name = str(dataset)
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"{seed!r} is no seed. Give a whole number from 0.")
    dutch = {*known_stations()["name"], *known_stations().index}
    if name == SIMULATED and stand_in and dutch.isdisjoint(station_ids(stations or ())):
        record = select(stand_in(seed), stations)
    elif name == SIMULATED:
        record = simulate(select(expand(printed_parameters()), stations), seed=seed)
    elif name not in entries() and Path(name).exists():
        record, name = read(name, stations=stations), Path(name).name + " (file)"
    elif (entry := find_entry(name)).files:
        record = read(entry.local_files(), stations=stations, years=entry.years, **entry.hints)
    else:
        record = _fetched(entry, stations)
    record = _corrected(record, name, potential, height)
    altered = Strata.of(strata) != Strata()
    return select(record, years=years).assign_attrs(dataset=name, altered=int(altered))


def load_holdout(
    dataset: str | Path = SIMULATED,
    years: Years = None,
    seed: int = SEED,
    potential: bool | None = False,
    height: Height = None,
) -> xr.Dataset:
    """The record of the stations that a dataset keeps out of the fit, to test interpolation on.

    For "simulated" they are the 15 stations of Rijkoort's Table 4, drawn from its parameters. Other
    datasets list theirs as `holdout` in datasets.toml. The parameters are as for `load`.

    Examples
    --------
    >>> others = wind.load_holdout(years=1962)
    >>> others.sizes["station"], others["name"].values[:3].tolist()
    (15, ['Den Helder', 'IJmuiden', 'Diepenveen'])
    """
    if dataset == SIMULATED:
        record = simulate(expand(table_4_parameters()), seed=seed)
        record = _corrected(record, SIMULATED, potential, height)
        return select(record, years=years).assign_attrs(dataset=SIMULATED)
    entry = entries().get(str(dataset))
    if entry is None or not entry.holdout:
        raise InputError(f"{dataset} keeps no stations out. List some as holdout in datasets.toml.")
    return load(dataset, entry.holdout, years, potential=potential, height=height)


def load_at_hand(dataset: str) -> xr.Dataset | None:
    """A named dataset as a record if all its files are in the data folder, and else None.

    It never downloads, so a notebook can use real wind where it is there and go on without it
    elsewhere. The name is one in datasets.toml, or "simulated", which needs no files.

    Examples
    --------
    >>> record = wind.load_at_hand("simulated")
    >>> "not at hand" if record is None else dict(record.sizes)
    {'station': 12, 'time': 131496}
    """
    if dataset == SIMULATED:
        return load()
    entry = find_entry(dataset)
    try:
        files = entry.local_files()
    except InputError:
        return None
    if not files and to_fetch(entry, entry.stations):
        return None
    return load(dataset)


def load_daily_at_hand(dataset: str) -> xr.Dataset:
    """Load those stations of a dataset of KNMI's daily files that need no download."""
    entry = find_entry(dataset)
    if not (present := [s for s in entry.stations if not to_fetch(entry, [s], recheck=True)]):
        raise InputError(
            f"None of KNMI's daily files is in the data folder. Run: windcomp fetch {dataset}"
        )
    return _fetched(entry, present)

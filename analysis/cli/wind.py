"""The record that a command's options name."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import xarray as xr

from analysis.cli import arguments
from analysis.cli.cluster import computed, connect
from analysis.exposure.request import Request
from analysis.reading.planning.hints import option
from analysis.reading.read import read
from analysis.records.exclusion import exclude
from analysis.support.defaults import SEED
from analysis.support.messages import InputError, Note, Severity, note

_CHUNK = 8


@contextmanager
def record_of(args: argparse.Namespace) -> Iterator[xr.Dataset]:
    """The record that the options name; with --scheduler it is lazy, and a client is open."""
    if bool(args.files) == bool(args.data):
        raise InputError("Name the wind to use: either files, or a dataset with --data.")
    files, hints = args.files, arguments.hints(args)
    if args.data and hints and Path(args.data).exists():
        files = [args.data]
    elif args.data and hints:
        text = (
            f"{option(min(hints))} has no effect on the dataset {args.data}. Give a dataset its "
            "hints in datasets.toml."
        )
        note(Note("hint-unused", text))
    request, stations = Request(**arguments.correction(args)), arguments.stations(args)
    if not files:
        # Imported here, since files need neither downloads nor the simulation.
        from analysis.datasets.loading import load

        seed = SEED if args.seed is None else args.seed
        record = load(args.data, stations, args.years, seed)
    else:
        chunks = _CHUNK if args.scheduler else None
        record = read(files, stations=stations, years=args.years, chunks=chunks, **hints)
    record = request.apply(exclude(record, args.exclude))
    if record.attrs["evidence"] == "simulated":
        text = "This wind is SIMULATED: the results describe no real station."
        note(Note("simulated", text))
        record = record.assign_coords(
            name=("station", [f"{n} (simulated)" for n in record["name"].values])
        )
    if not args.scheduler:
        yield record
        return
    with connect(args.scheduler):
        yield record if record.chunks else record.chunk(station=_CHUNK)
        if "set_aside" in record:
            counts = computed(record[["set_aside"]], "Counting what was set aside")
            if count := int(counts.set_aside.sum()):
                text = f"{count} impossible, invalid or flagged speeds were set aside."
                note(Note("set-aside", text, Severity.DETAIL))

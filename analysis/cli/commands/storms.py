"""windcomp storms."""

import argparse

from analysis.cli.cluster import computed
from analysis.cli.printing import name_wind, show
from analysis.cli.wind import record_of
from analysis.extremes.recommended.storm_kinds import largest_storms, storm_kinds


def run(args: argparse.Namespace) -> None:
    with record_of(args) as record:
        record = computed(record, "Reading the record")
        kinds = storm_kinds(record, count=args.count, variable=args.variable, labels=args.labels)
    table = largest_storms(kinds).reset_index().assign(variable=kinds.attrs["variable"])
    table.insert(1, "name", kinds["name"].sel(station=table.station.to_numpy()).values)
    show(name_wind(table, record), args.csv)

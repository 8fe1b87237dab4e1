"""windcomp fetch."""

import argparse

from analysis.datasets.catalogue import data_folder, entries, find_entry
from analysis.datasets.download import fetch
from analysis.support.defaults import SIMULATED
from analysis.support.messages import Note, Severity, note


def run(args: argparse.Namespace) -> None:
    if args.name is None:
        for entry in entries().values():
            print(f"{entry.name:16} {entry.description}")
    elif args.name == SIMULATED:
        text = "The simulated dataset is made when it is used, and has no files."
        note(Note("nothing-to-fetch", text, Severity.DETAIL))
    elif (entry := find_entry(args.name)).files:
        print(*entry.local_files(), sep="\n")
    elif args.list:
        for station in (*entry.stations, *entry.holdout):
            for place, url in entry.downloads(station).items():
                print(data_folder() / place, url, sep="\t")
    else:
        found = fetch(entry, [*entry.stations, *entry.holdout], recheck=True)
        print(
            f"{sum(map(len, found.values()))} files of {len(found)} stations are in {data_folder()}"
        )

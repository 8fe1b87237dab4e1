"""Fetching a dataset's files: only what is missing, with a register of hashes and absences."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from tqdm import tqdm

from analysis.datasets.catalogue import Entry, data_folder
from analysis.datasets.transfer import (
    Absent,
    Failed,
    Forbidden,
    Patience,
    Stalled,
    Unreachable,
    is_served,
    transfer,
)
from analysis.reading.read import sha256
from analysis.support.files import replacing
from analysis.support.messages import InputError, Note, note, some

REGISTER = "hashes.json"
_ABSENT = "absent"
_LISTED = 8
"""The most missing files that an error lists."""
_FAULTS = 10
"""After this many failures in a row, a known file is requested to see if the service is up."""
_SAMPLE = 40
"""After this many refusals in a row, of files spread over the dataset, the download stops."""
_REFUSED = (
    "HTTP status 403, and no other file is given either: the service or a proxy may be refusing "
    "this machine, so check your access and the station ids"
)


def _read_register(path: Path) -> dict[str, str]:
    try:
        return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    except ValueError as error:
        raise InputError(f"{path}: it is damaged. Delete it; it is written anew.") from error


@dataclass
class _Errand:
    """One download: the files still `todo` (place to address), and the `causes` of failures.

    A file may fail by itself, or because the service is down or shuts us out. The `witness`, the
    address of a file that is known to exist, tells the two apart.
    """

    todo: dict[str, str]
    folder: Path
    register: dict[str, str]
    patience: Patience
    witness: str | None
    causes: dict[str, str] = field(default_factory=dict)

    def _is_open(self) -> bool:
        return self.witness is not None and is_served(self.witness, self.patience.timeout)

    def _write_register(self) -> None:
        with replacing(self.folder / REGISTER) as scratch:
            scratch.write_bytes(json.dumps(self.register, indent=1, sort_keys=True).encode())

    def _settle(self, place: str, tries: int) -> None:
        """Get one file, or learn that the service lacks it."""
        url = self.todo[place]
        try:
            transfer(url, self.folder / place, replace(self.patience, tries=tries))
            self.register[place], self.witness = sha256(self.folder / place), url
        except (Absent, Forbidden) as failure:
            if isinstance(failure, Forbidden) and not self._is_open():
                raise Forbidden(_REFUSED) from failure
            self.register[place] = _ABSENT
        except Stalled:
            if self.register.get(place) == _ABSENT:  # the service no longer says so
                del self.register[place]
                self._write_register()
            raise
        self._write_register()
        del self.todo[place]
        self.causes.pop(place, None)

    def run(self, title: str) -> None:
        """Ask for each file in turn, for as long as the service gives any."""
        places, witness = list(self.todo), self.witness
        # Start with a spread of files, so that one absent station is not taken for a ban.
        places = list(dict.fromkeys([*places[:: len(places) // _SAMPLE + 1], *places]))
        faults, refusals, early = 0, 0, []
        with tqdm(desc=title, total=len(places), unit="file") as progress:
            while places and refusals < _SAMPLE:
                place, wait = places.pop(0), 0.0
                try:
                    # One try each after a fault, or a dead service would take hours to give up on.
                    self._settle(place, 1 if faults else self.patience.tries)
                    faults = refusals = 0
                    progress.update()
                except InputError as error:  # the folder cannot be written
                    self.causes[place] = str(error)
                    return
                except Forbidden as failure:
                    self.causes[place] = str(failure)
                    refusals += 1
                    early.append(place)
                except Failed as failure:
                    self.causes[place], wait = str(failure), failure.wait
                    faults += 1
                    in_doubt = isinstance(failure, Unreachable) or faults % _FAULTS == 0
                    if in_doubt and not self._is_open():
                        return
                if self.witness != witness:  # a file came, so earlier refusals can be judged now
                    places, early, witness = early + places, [], self.witness
                if places:
                    time.sleep(max(wait, self.patience.pause))

    def complaint(self, name: str) -> str:
        """What is still missing, why, and what to do about it."""
        lines = [f"  {self.folder / place}  from  {url}" for place, url in self.todo.items()]
        if len(lines) > _LISTED:
            # In quotes, `spelled` leaves the option alone, and a shell still takes it.
            lines[_LISTED:] = [f"  and {len(lines) - _LISTED} more: windcomp fetch {name} '--list'"]
        files = "1 file" if len(self.todo) == 1 else f"{len(self.todo)} files"
        causes = "; ".join(dict.fromkeys(self.causes.values()))
        return (
            f"{name}: {files} could not be downloaded ({causes}). What came is kept. Run this "
            "again to resume, choose other stations, or place what is missing yourself:\n"
        ) + "\n".join(lines)


def _witness(entry: Entry, folder: Path, register: Mapping[str, str]) -> str | None:
    """The address of a file of the dataset that is at hand, a downloaded one if there is any."""
    present = [
        (register.get(place, _ABSENT) != _ABSENT, url)
        for station in (*entry.stations, *entry.holdout)
        for place, url in entry.downloads(station).items()
        if (folder / place).exists()
    ]
    return max(present)[1] if present else None


def to_fetch(entry: Entry, stations: Sequence[str], recheck: bool = False) -> dict[str, str]:
    """The places and addresses that `fetch` would ask for."""
    folder = data_folder()
    register = _read_register(folder / REGISTER)
    return {
        place: url
        for station in stations
        for place, url in entry.downloads(station).items()
        if not (folder / place).exists() and (recheck or register.get(place) != _ABSENT)
    }


def fetch(
    entry: Entry, stations: Sequence[str], recheck: bool = False, patience: Patience | None = None
) -> dict[str, list[Path]]:
    """The files of each station, downloading those that are not in the data folder yet.

    A file that is there is used as it is, and nothing is written unless something is missing.
    Files that the service lacks are reported and remembered; `recheck` asks for them again.
    Any other failure raises once the rest is fetched, so that no result depends on a bad line.
    """
    folder = data_folder()
    register = _read_register(folder / REGISTER)
    wanted = {station: entry.downloads(station) for station in stations}
    if todo := to_fetch(entry, stations, recheck):
        witness = _witness(entry, folder, register)
        errand = _Errand(todo, folder, register, patience or Patience(), witness)
        errand.run(entry.name)
        if errand.todo:
            raise InputError(errand.complaint(entry.name))
    found, notes = {}, []
    for station, files in wanted.items():
        present = [place for place in files if (folder / place).exists()]
        if lacking := [Path(place).name for place in files if place not in present]:
            text = (
                f"the service lacks {len(lacking)} of its {len(files)} files ({some(lacking)}). "
                f"To ask again: windcomp fetch {entry.name}"
            )
            notes.append(Note("files-lacking", text).at(station))
        for place in present:
            known = register.get(place, _ABSENT)
            if known != _ABSENT and sha256(folder / place) != known:
                text = f"{place} has changed since its download. Delete it to fetch it afresh."
                notes.append(Note("file-changed", text))
        if present:
            found[station] = [folder / place for place in present]
    note(*notes)
    if stations and not found:
        raise InputError(
            f"{entry.name}: the service has no file of station {', '.join(stations)}. Check the "
            f"ids, or ask again: windcomp fetch {entry.name}"
        )
    return found

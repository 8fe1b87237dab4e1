"""Fetching a dataset's files: only what is missing, whole or not at all, with recorded hashes."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import requests
from tqdm import tqdm

from analysis.errors import InputError, note
from analysis.files import replacing
from analysis.records.catalogue import Entry, data_folder
from analysis.records.formats import read_source
from analysis.records.hints import Hints
from analysis.records.reading import sha256
from analysis.records.sources import open_file

REGISTER = "hashes.json"
_ABSENT = "absent"
_LISTED = 8
_GIVE_UP = 3


@dataclass(frozen=True)
class Patience:
    """Seconds to wait for an answer, before the first retry, and between files; and tries."""

    timeout: float = 60
    backoff: float = 2
    pause: float = 0.2
    tries: int = 4


class _Failed(Exception):
    """One file could not be had."""

    def __init__(self, cause: str, status: int = 0, wait: float = 0, offline: bool = False) -> None:
        super().__init__(cause)
        self.status, self.wait, self.offline = status, wait, offline


def _verify(path: Path) -> None:
    """Raise unless the download reads as wind data to its end; error pages come as 200 too."""
    sources = list(open_file(path))
    for source in sources:
        read_source(source, Hints())
    data = path.read_bytes()
    if sources and sources[0].content == data and not data.endswith((b"\n", b'"')):
        raise InputError(f"{path}: the last line is cut off.")


def _attempt(url: str, target: Path, timeout: float) -> None:
    """One try. The file takes its place only once it is verified."""
    import pooch  # here, since its import prints a warning about widgets in every notebook

    with replacing(target) as scratch:
        try:
            pooch.HTTPDownloader(timeout=timeout, chunk_size=65_536)(url, scratch, None)
            _verify(scratch)
        except requests.HTTPError as error:
            assert error.response is not None
            status, asked = (
                error.response.status_code,
                error.response.headers.get("Retry-After", ""),
            )
            wait = min(float(asked), 120) if asked.isdigit() else 0
            raise _Failed(f"HTTP status {status}", status, wait) from error
        except requests.Timeout as error:
            raise _Failed("no answer in time") from error
        except requests.ConnectionError as error:
            raise _Failed("no connection", offline=True) from error
        except (requests.RequestException, InputError) as error:
            raise _Failed("the answer was an error page or was cut off") from error


def _download(url: str, target: Path, patience: Patience) -> None:
    """Fetch one file, trying again after ever longer waits unless the refusal is final."""
    for attempt in range(1, patience.tries + 1):
        try:
            _attempt(url, target, patience.timeout)
            return
        except _Failed as failure:
            final = 400 <= failure.status < 500 and failure.status not in (408, 429)
            if final or attempt == patience.tries:
                raise
            time.sleep(max(failure.wait, patience.backoff * 2 ** (attempt - 1)))


def _missing_message(name: str, folder: Path, cause: str, missing: Mapping[str, str]) -> str:
    lines = [f"  {folder / place}  from  {url}" for place, url in missing.items()]
    if len(lines) > _LISTED:
        lines[_LISTED:] = [f"  and {len(lines) - _LISTED} more: windcomp fetch {name} --list"]
    return "\n".join(
        [
            f"{name}: {len(missing)} files could not be downloaded ({cause}). What came is kept. "
            "Run this again to resume, or place them yourself:",
            *lines,
        ]
    )


def _read_register(path: Path) -> dict[str, str]:
    try:
        return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    except ValueError as error:
        raise InputError(f"{path}: it is damaged. Delete it; it is written anew.") from error


def fetch(
    entry: Entry, stations: Sequence[str], recheck: bool = False, patience: Patience | None = None
) -> dict[str, list[Path]]:
    """The files of each station, downloading those that are not in the data folder yet.

    A file that is there is used as it is, and nothing is written unless something is missing.
    Files that the service lacks are reported and remembered; `recheck` asks for them again.
    """
    patience = patience or Patience()
    folder = data_folder()
    register = _read_register(folder / REGISTER)
    wanted = {station: entry.downloads(station) for station in stations}
    todo = {
        place: url
        for files in wanted.values()
        for place, url in files.items()
        if not (folder / place).exists() and (recheck or register.get(place) != _ABSENT)
    }
    cause, failures = "", 0
    for place, url in tqdm(list(todo.items()), entry.name, unit="file", disable=not todo):
        try:
            _download(url, folder / place, patience)
            register[place] = sha256(folder / place)
        except InputError as error:  # the folder cannot be written
            cause = str(error)
            break
        except _Failed as failure:
            if failure.status not in (404, 410):
                cause, failures = str(failure), failures + 1
                if failure.offline or failures == _GIVE_UP:
                    break
                continue
            register[place] = _ABSENT
        del todo[place]
        failures = 0
        with replacing(folder / REGISTER) as scratch:
            scratch.write_text(json.dumps(register, indent=1, sort_keys=True), encoding="utf-8")
        time.sleep(patience.pause)
    if todo:
        raise InputError(_missing_message(entry.name, folder, cause, todo))
    found = {}
    for station, files in wanted.items():
        present = [place for place in files if (folder / place).exists()]
        if lacking := len(files) - len(present):
            note(f"Station {station}: the service lacks {lacking} of its {len(files)} files.")
        for place in present:
            if (
                register.get(place, _ABSENT) != _ABSENT
                and sha256(folder / place) != register[place]
            ):
                note(f"{place} has changed since its download. Delete it to fetch it afresh.")
        if present:
            found[station] = [folder / place for place in present]
    if stations and not found:
        raise InputError(f"{entry.name}: the service has none of its files. Check the station ids.")
    return found

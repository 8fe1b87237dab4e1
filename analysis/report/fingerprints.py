"""What a notebook's output depends on, in one hash, so that an update can tell what to run."""

import hashlib
import json
import sys
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from analysis.datasets.catalogue import data_folder, entries, user_catalogue
from analysis.reading.read import sha256
from analysis.support.defaults import SIMULATED
from analysis.support.messages import InputError
from analysis.support.resources import DATA, PACKAGE

_CATALOGUE = DATA / "datasets.toml"


def fingerprint(*values: Any) -> str:
    """A hash of values that JSON can hold."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def _contents(places: Iterable[Path]) -> dict[str, str]:
    """The hash of each file in these files and folders; those that are not there have none."""
    return {str(place): sha256(place) for place in places if place.exists()}


def _users_files(dataset: str) -> list[Path]:
    """List the files of the `dataset`, and of any that the user put in a packaged one's place."""
    known = entries()
    packaged = tomllib.loads(_CATALOGUE.read_text(encoding="utf-8"))
    found = [] if dataset in (SIMULATED, *known) else [Path(dataset)]
    for name in known.keys() & {dataset, *packaged}:
        with suppress(InputError):  # it is not at hand
            found += known[name].local_files()
    # DWD's reader also takes a station's metadata from beside its file.
    folders = {file.parent for file in found}
    return found + [beside for folder in folders for beside in folder.glob("Meta*_[0-9]*.*")]


def of_inputs(parameters: Mapping[str, Any]) -> str:
    """Hash what all notebooks share: the code, the libraries, the parameters and the data.

    Some notebooks use whatever real wind is at hand, so all of the data folder counts.
    """
    code = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pyi")]  # lazy_loader reads the stubs
    tables = [item for item in DATA.iterdir() if item.name not in ("raw", "README.md")]
    own = _users_files(parameters.get("dataset", SIMULATED))
    libraries = sorted(f"{found.name} {found.version}" for found in distributions())
    files = _contents([*code, *tables, data_folder(), user_catalogue(), *own])
    return fingerprint(sys.version, libraries, files, dict(parameters))


def of_output(out: Path, name: str) -> list[str]:
    """Hash each output of a notebook in `out`. Moving that folder changes no hash."""
    left = (f"notebooks/{name}.ipynb", f"pages/{name}.json", f"figures/{name}", f"tables/{name}")
    return list(_contents(out / place for place in left).values())

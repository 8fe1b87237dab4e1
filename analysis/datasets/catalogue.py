"""Named datasets: the packaged ones and the user's, from TOML, and where their files belong."""

import os
import re
import tomllib
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from analysis.records.record import year_span
from analysis.support.defaults import SIMULATED
from analysis.support.messages import InputError
from analysis.support.resources import DATA, INSTALLED

_NCEI = "https://www.ncei.noaa.gov"
_KNMI = "https://cdn.knmi.nl/knmi/map/page/klimatologie/gegevens"
SERVICES = {
    "knmi": (
        _KNMI + "/uurgegevens/uurgeg_{station}_{decade}.zip",
        "knmi/uurgeg_{station}_{decade}.zip",
    ),
    "knmi-daily": (_KNMI + "/daggegevens/etmgeg_{station}.zip", "knmi-daily/etmgeg_{station}.zip"),
    "eccc": (
        "https://climate.weather.gc.ca/climate_data/bulk_data_e.html?format=csv&stationID={station}"
        "&timeframe=1&Year={year}&Month={month}&Day=01&submit=Download+Data",
        "eccc/{station}/{station}_{year}-{month:02}.csv",
    ),
    "ghcnh": (
        _NCEI + "/oa/global-historical-climatology-network/hourly/access/by-year/{year}/psv/"
        "GHCNh_{station}_{year}.psv",
        "noaa/GHCNh_{station}_{year}.psv",
    ),
    "isd-lite": (
        _NCEI + "/pub/data/noaa/isd-lite/{year}/{usaf}-{wban}-{year}.gz",
        "noaa/{isd}-{year}.gz",
    ),
    "ghcn-daily": (_NCEI + "/pub/data/ghcn/daily/all/{station}.dly", "ghcn-daily/{station}.dly"),
    "ndbc": (
        "https://www.ndbc.noaa.gov/data/historical/stdmet/{station}h{year}.txt.gz",
        "ndbc/{station}h{year}.txt.gz",
    ),
    "dwd-daily": (
        "https://opendata.dwd.de/climate_environment/CDC/observations_germany/climate/daily/kl/"
        "historical/tageswerte_KL_{station:0>5}_*_hist.zip",
        "dwd-daily/tageswerte_KL_{station:0>5}_hist.zip",
    ),
}
"""Each service's address, and the file's place below the data folder."""
_COPIES = {
    "knmi-daily": "*/etmgeg_{station}.*",
    "ghcn-daily": "ghcn-daily/{station}.*",
    "isd-lite": "noaa/{usaf}-{wban}-{year}.gz",
    "ndbc": "ndbc/{station}h{year}.txt",
}
"""Where a service's file may lie unpacked or in another layout."""
_NO_WBAN = "99999"


def _isd_keys(station: str) -> dict[str, str]:
    """The fields `usaf`, `wban` and `isd` of an ISD id. `isd` omits the placeholder WBAN 99999."""
    both = re.fullmatch(r"(\w{6})-?(\d{5})", station)
    usaf, wban = both.groups() if both else (station, _NO_WBAN)
    return {"usaf": usaf, "wban": wban, "isd": usaf if wban == _NO_WBAN else f"{usaf}-{wban}"}


def data_folder() -> Path:
    """Where downloads live: $WINDCOMP_DATA, else data/raw in a checkout or the user's cache."""
    if named := os.environ.get("WINDCOMP_DATA"):
        return Path(named)
    return user_cache_path("wind-compendium") if INSTALLED else DATA / "raw"


@dataclass(frozen=True)
class Entry:
    """One table of a datasets.toml; data/README.md explains the keys."""

    name: str
    origin: Path
    description: str = ""
    service: str | None = None
    url: str | None = None
    years: str | None = None
    stations: list[str] = field(default_factory=list)
    holdout: list[str] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    spans: dict[str, str] = field(default_factory=dict)
    positions: dict[str, list[float]] = field(default_factory=dict)
    copies: dict[str, str] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    hints: dict[str, Any] = field(default_factory=dict)
    notebooks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        where = f"{self.origin}: dataset {self.name!r}"
        lists = (self.stations, self.holdout, self.files, self.notebooks)
        if not all(isinstance(v, list) and all(isinstance(x, str) for x in v) for v in lists):
            raise InputError(f'{where}: write stations, files and notebooks as ["a", "b"].')
        _, place = SERVICES.get(str(self.service), ("", ""))
        lacks_years = re.search("{year|{decade", place) and not self.years
        if not self.files and (not place or not self.stations or lacks_years):
            raise InputError(
                f"{where} names no data. Give files, or stations, years and a service "
                f"({', '.join(SERVICES)})."
            )
        if not all(s.replace("-", "").isalnum() for s in (*self.stations, *self.holdout)):
            raise InputError(f"{where}: a station id has odd characters. Use the service's ids.")
        if not all(isinstance(p, list) and len(p) == 2 for p in self.positions.values()):
            raise InputError(f"{where}: write a position as [latitude, longitude].")

    def years_of(self, station: str) -> list[int]:
        """A station's years in order; none if the dataset takes all that its file has."""
        text = self.spans.get(station, self.years)
        spans = map(year_span, str(text).split(",")) if text else ()
        return sorted(year for first, last in spans for year in range(first, last + 1))

    def _at_hand(self, place: str, keys: dict[str, Any]) -> str:
        """The file's usual place, or that of a copy if only the copy exists."""
        folder = data_folder()
        pattern = self.copies.get(keys["station"]) or _COPIES.get(str(self.service))
        if not pattern or (folder / place).exists():
            return place
        copies = sorted(folder.glob(pattern.format(**keys)))
        return copies[0].relative_to(folder).as_posix() if copies else place

    def downloads(self, station: str) -> dict[str, str]:
        """A station's files, as their place below the data folder and their address."""
        address, place = SERVICES[str(self.service)]
        found, ids = {}, {"station": station, **_isd_keys(station)}
        for year, month in product(self.years_of(station) or [0], range(1, 13)):
            start = (year - 1) // 10 * 10 + 1
            keys = {**ids, "year": year, "month": month, "decade": f"{start}-{start + 9}"}
            try:
                found[place.format(**keys)] = keys, (self.url or address).format(**keys)
            except (KeyError, IndexError, ValueError) as error:
                raise InputError(
                    f"{self.origin}: the url of {self.name!r} has an unknown field {error}. "
                    "Use {station}, {usaf}, {wban}, {year}, {month} or {decade}."
                ) from error
        return {self._at_hand(file, keys): url for file, (keys, url) in found.items()}

    def local_files(self) -> list[Path]:
        """The files that `files` names, as paths or patterns relative to the TOML file."""
        found = []
        for pattern in self.files:
            path = Path(pattern).expanduser()
            root = Path(path.anchor) if path.is_absolute() else self.origin.parent
            below = str(path.relative_to(path.anchor))
            matches = [root / below] if (root / below).exists() else sorted(root.glob(below))
            if not matches:
                raise InputError(f"{self.origin}: {pattern!r} matches no file. Correct the path.")
            found += matches
        return found


def user_catalogue() -> Path:
    """The user's own datasets: $WINDCOMP_DATASETS, else datasets.toml in the working folder."""
    return Path(os.environ.get("WINDCOMP_DATASETS") or "datasets.toml").resolve()


def entries() -> dict[str, Entry]:
    """All named datasets. One of the user's replaces a packaged one of the same name."""
    paths = [DATA / "datasets.toml"]
    if user_catalogue().exists() or os.environ.get("WINDCOMP_DATASETS"):
        paths.append(user_catalogue())
    found = {}
    for path in paths:
        try:
            for name, table in tomllib.loads(path.read_text(encoding="utf-8-sig")).items():
                found[name] = Entry(name, path, **table)
        except (OSError, UnicodeError, tomllib.TOMLDecodeError, TypeError) as error:
            cause = str(error).replace("Entry.__init__() got an", "there is an")
            raise InputError(f"{path}: {cause}. See data/README.md for the keys.") from error
    return found


def find_entry(name: str) -> Entry:
    """The dataset of that name."""
    known = entries()
    if name not in known:
        raise InputError(
            f"No dataset or file {name!r}. Choose from {', '.join([SIMULATED, *known])}, "
            "or add it to datasets.toml."
        )
    return known[name]

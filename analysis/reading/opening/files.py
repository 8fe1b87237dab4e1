"""Paths, folders and archives, opened within limits, as the files that they hold."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from analysis.support.messages import InputError

MAX_BYTES = 2 * 1024**3
"""Largest text file, and most that one archive may expand to. A century of hours is 0.14 GB."""
MAX_EXPANSION = 200
"""Greatest ratio of an archive's content to its size. Wind records reach about 25."""
MAX_MEMBERS = 10_000
_SMALL = 16 * 1024**2
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_ZARR = ("zarr.json", ".zgroup")


@dataclass(frozen=True)
class Source:
    """One file. `content` is its bytes, or the path of NetCDF or Zarr, which is read in place.

    `store` is set for Zarr alone: the folder within the zip that `content` is, or else empty.
    """

    name: str
    content: bytes | Path
    store: str | None = None

    @property
    def is_netcdf(self) -> bool:
        """Whether the content is NetCDF of any version, or Zarr."""
        if isinstance(self.content, Path) or self.store is not None:
            return True
        return self.content.startswith(_NETCDF)

    @property
    def stem(self) -> str:
        """The file's name without folders, archive or suffixes."""
        return Path(self.name.rpartition("!")[2].removesuffix(".gz")).stem


def _hidden(parts: Iterable[str]) -> bool:
    return any(part.startswith((".", "__MACOSX", "~$")) for part in parts)


def _below(folder: Path) -> Iterator[Path]:
    if any((folder / marker).is_file() for marker in _ZARR):
        yield folder
        return
    for path in folder.glob("*"):
        if path.is_file() and not _hidden([path.name]):
            yield path
        elif not _hidden([path.name]) and not path.is_symlink():
            yield from _below(path)


def list_files(path: Path) -> list[Path]:
    """The path itself, or the files and Zarr stores below a folder, hidden ones apart."""
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError(f"{path}: no such file or folder. Check the path.")
    if not (found := sorted(_below(path))):
        raise InputError(f"{path}: the folder holds no files. Name a folder with wind records.")
    return found


def _too_large(name: str, cause: str) -> InputError:
    return InputError(f"{name}: {cause}. If it really is wind data, unpack or split it first.")


def _stores(names: Iterable[str]) -> tuple[str, ...]:
    """The folders of an archive that are Zarr stores, each with its closing slash."""
    marked = {n.removesuffix(m) for n in names for m in _ZARR if PurePosixPath(n).name == m}
    outer = (a for a in marked if not any(a != b and a.startswith(b) for b in marked))
    return tuple(sorted(outer))


def _unpack(name: str, data: bytes, room: int, depth: int = 0) -> Iterator[Source]:
    """The files in `data`, which together may take `room` bytes."""
    packed = data.startswith((b"\x1f\x8b", b"PK\x03\x04"))
    if packed and depth > 2:
        raise _too_large(name, "archives lie more than three deep")
    beyond = f"it expands beyond {MAX_EXPANSION} times its size or {MAX_BYTES >> 30} GB"
    if not packed:
        yield Source(name, data)
    elif data.startswith(b"\x1f\x8b"):
        with gzip.open(io.BytesIO(data)) as stream:
            content = stream.read(room + 1)
        if len(content) > room:
            raise _too_large(name, beyond)
        yield from _unpack(name, content, room, depth + 1)
    else:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [m for m in archive.infolist() if not m.is_dir()]
            if len(members) > MAX_MEMBERS:
                raise _too_large(name, f"it holds more than {MAX_MEMBERS:,} files")
            total = sum(member.file_size for member in members)
            if total > room:
                raise _too_large(name, beyond)
            if "xl/workbook.xml" in archive.namelist():
                yield Source(name, data)
                return
            stores = _stores(archive.namelist())
            for store in stores:
                yield Source(f"{name}!{store}".rstrip("!/"), data, store)
            for member in members:
                hidden = _hidden(PurePosixPath(member.filename).parts)
                if not hidden and not member.filename.startswith(stores):
                    share = room * member.file_size // max(total, 1)
                    inner = f"{name}!{member.filename}"
                    yield from _unpack(inner, archive.read(member), share, depth + 1)


def open_file(path: Path) -> Iterator[Source]:
    """The file, or the files that it packs, recognised by content. A folder is a Zarr store."""
    if path.is_dir():
        yield Source(str(path), path, store="")
        return
    try:
        with path.open("rb") as stream:
            if stream.read(4).startswith(_NETCDF):
                yield Source(str(path), path)
                return
        size = path.stat().st_size
        if size > MAX_BYTES:
            raise _too_large(str(path), f"it is larger than {MAX_BYTES >> 30} GB")
        room = min(MAX_BYTES, max(_SMALL, MAX_EXPANSION * size))
        yield from _unpack(str(path), path.read_bytes(), room)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"{path}: the archive is damaged, cut off or locked ({error}). Get a fresh copy."
        ) from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check that it may be read.") from error

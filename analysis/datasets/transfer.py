"""Getting one file over HTTP: whole and readable or not at all, and within bounded time."""

import re
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz
from fnmatch import fnmatchcase
from pathlib import Path

import requests
from urllib3.exceptions import HTTPError, MaxRetryError, ReadTimeoutError

from analysis.reading.inputs import Gathering
from analysis.reading.opening.files import MAX_BYTES, open_file
from analysis.reading.planning.hints import Hints
from analysis.support.files import replacing
from analysis.support.messages import InputError

_HEADERS = {"User-Agent": "wind-compendium"}
_LONGEST_WAIT = 120
_PROGRESS = 16_384
"""A transfer that brings fewer bytes within the timeout has stalled."""
_UNUSABLE = "the answer was an error page or was cut off"


@dataclass(frozen=True)
class Patience:
    """Seconds to wait for an answer, before the first retry, and between files; and tries."""

    timeout: float = 60
    backoff: float = 2
    pause: float = 0.2
    tries: int = 4


class Failed(Exception):
    """The file did not come, and may on another try. The service may ask to `wait` seconds."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


class Stalled(Failed):
    """The service took the request, and then fell silent or all but silent."""


class Unreachable(Failed):
    """No connection could be made."""


class Denied(Failed):
    """The service said no, and another try would change nothing."""


class Absent(Denied):
    """The service lacks the file."""


class Forbidden(Denied):
    """Status 403, which may mean that the service lacks the file or that it shuts us out."""


def _http_date(text: str) -> float | None:
    with suppress(ValueError, OverflowError):
        if parts := parsedate_tz(text):
            return mktime_tz(parts)
    return None


def _asked_wait(headers: Mapping[str, str]) -> float:
    """Retry-After in seconds. A date counts from the service's own clock, as ours may differ."""
    asked = headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    now = _http_date(headers.get("Date", "")) or time.time()
    return max((_http_date(asked) or now) - now, 0)


def _refusal(answer: requests.Response) -> Failed:
    status, cause = answer.status_code, f"HTTP status {answer.status_code}"
    if status in (404, 410):
        return Absent(cause)
    if status >= 500 or status in (408, 429) or "Retry-After" in answer.headers:
        return Failed(cause, min(_asked_wait(answer.headers), _LONGEST_WAIT))
    return Forbidden(cause) if status == 403 else Denied(cause)


def _open(url: str, timeout: float) -> requests.Response:
    """Send the request, and return a successful response whose body is still unread."""
    try:
        answer = requests.get(url, headers=_HEADERS, stream=True, timeout=timeout)
    except requests.exceptions.ProxyError as error:
        raise Unreachable("the proxy refuses or does not answer") from error
    except requests.ReadTimeout as error:
        raise Stalled("no answer in time") from error
    except requests.RequestException as error:
        # A line that is dropped once open is a ConnectionError too, and says nothing of the rest.
        if error.args and isinstance(error.args[0], MaxRetryError):
            raise Unreachable("no connection") from error
        raise Failed(_UNUSABLE) from error
    if not answer.ok:
        answer.close()
        raise _refusal(answer)
    return answer


def _get(url: str, timeout: float) -> bytearray:
    """Download the body in pieces. A timeout alone would never end a transfer that trickles."""
    body, goal, deadline = bytearray(), 0, 0.0
    with _open(url, timeout) as answer:
        try:
            while piece := answer.raw.read1(_PROGRESS, decode_content=True):
                body += piece
                if len(body) > MAX_BYTES:
                    raise Denied(f"the file is larger than {MAX_BYTES >> 30} GB")
                if len(body) >= goal:
                    goal, deadline = len(body) + _PROGRESS, time.monotonic() + timeout
                elif time.monotonic() > deadline:
                    raise Stalled("the transfer slowed to a trickle")
        except ReadTimeoutError as error:
            raise Stalled("the transfer stalled") from error
        except HTTPError as error:
            raise Failed(_UNUSABLE) from error
    return body


def _resolve(url: str, timeout: float) -> str:
    """The address with a * in its file name filled in from the folder's listing.

    DWD names a file for its last day, which moves every year.
    """
    folder, _, pattern = url.rpartition("/")
    if "*" not in pattern:
        return url
    names = re.findall(r'href="([\w.-]+)"', _get(folder + "/", timeout).decode(errors="replace"))
    if not (matches := [name for name in names if fnmatchcase(name, pattern)]):
        # Only a listing of such files, and no error page, shows that this one is lacking.
        listed = any(name.endswith(pattern.rpartition("*")[2]) for name in names)
        raise (Absent if listed else Failed)("the folder's listing does not name the file")
    return f"{folder}/{max(matches)}"


def _is_wind(path: Path) -> bool:
    """Whether the download reads as wind data to its end; error pages come as 200 too."""
    try:
        Gathering([path], Hints())
        sources = list(open_file(path))
    except InputError:
        return False
    data = path.read_bytes()
    return bool(sources) and (sources[0].content != data or data.endswith((b"\n", b'"')))


def transfer(url: str, target: Path, patience: Patience) -> None:
    """Put the file in its place once it is verified, trying again after ever longer waits."""
    for attempt in range(1, patience.tries + 1):
        try:
            with replacing(target) as scratch:
                scratch.write_bytes(_get(_resolve(url, patience.timeout), patience.timeout))
                if not _is_wind(scratch):
                    raise Failed(_UNUSABLE)
            return
        except Failed as failure:
            if isinstance(failure, Denied) or attempt == patience.tries:
                raise
            time.sleep(max(failure.wait, patience.backoff * 2 ** (attempt - 1)))


def is_served(url: str, timeout: float) -> bool:
    """Whether the service would give this file, which is not downloaded for that."""
    try:
        _open(_resolve(url, timeout), timeout).close()
    except Failed:
        return False
    return True

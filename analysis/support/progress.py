"""Progress of long work, on standard error. The command shows it; a script is left in peace.

A terminal gets a bar that is wiped afterwards. A log gets a plain line now and then.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext
from contextvars import ContextVar
from time import monotonic
from typing import Any, TypeVar

Item = TypeVar("Item")
DELAY = 1.0
"""Seconds for which work goes on before a terminal gets its bar."""
LOG_INTERVAL = 30.0
"""Seconds before each line in a log."""
_BAR = "{desc}: {n_fmt} of {total_fmt} |{bar}| {elapsed}, {remaining} to go"
_SHOWN: ContextVar[ExitStack | None] = ContextVar("progress", default=None)


class Meter:
    """How much of `total` is done, for work that `progress` cannot follow as a loop."""

    def __init__(self, total: int, words: str) -> None:
        self._total, self._words = total, words
        self._since = monotonic()
        self._bar: Any = None

    def show(self, done: int) -> None:
        """Show that so many are done, if progress is shown and it is time to."""
        if (shown := _SHOWN.get()) is None:
            return
        waited = monotonic() - self._since
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif waited >= DELAY and sys.stderr.isatty():
            from tqdm import tqdm  # quick work does not wait for this

            # Not tqdm's own delay: `say` would draw such a bar early, and nothing would wipe it.
            self._bar = tqdm(
                desc=self._words,
                total=self._total,
                initial=done,
                leave=False,
                miniters=0,
                bar_format=_BAR,
            )
            shown.callback(self.close)  # an error leaves a loop's generator suspended
        elif waited >= LOG_INTERVAL:
            self._since = monotonic()
            say(f"{self._words}: {done} of {self._total}")

    def close(self) -> None:
        """Wipe the bar."""
        if self._bar is not None:
            self._bar.close()


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the progress of the work that this thread does meanwhile, and leave no bar behind."""
    with ExitStack() as bars:
        bars.callback(_SHOWN.reset, _SHOWN.set(bars))
        yield


def progress(items: Sequence[Item], words: str) -> Iterator[Item]:
    """Yield the `items`, under a bar with these `words` if progress is shown and they take long."""
    with closing(Meter(len(items), words)) as meter:
        for done, item in enumerate(items):
            meter.show(done)
            yield item


def above_bars() -> AbstractContextManager[None]:
    """Take any bars away while whole lines are written to standard error."""
    tqdm = sys.modules.get("tqdm")
    return tqdm.tqdm.external_write_mode(sys.stderr) if tqdm else nullcontext()


def say(line: str) -> None:
    """Print a line on standard error, above any bars."""
    with above_bars():
        print(line, file=sys.stderr)

"""Kernels of this very Python. The package's own notebooks follow one another in the same one."""

import json
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Lock, current_thread, main_thread
from typing import Any

from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.session import Session

NAME = "windcomp"
START_TIMEOUT = 180
_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # An older ipykernel would warn about frozen modules at every start.
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",
    # Keep freed memory for the next array, since the system is slow to hand out new pages.
    **dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(2**28)),
}
# xarray makes small objects by the million, and collecting them often slows a notebook.
_RARE_COLLECTION = "--IPKernelApp.exec_lines=import gc; gc.set_threshold(200_000, 20, 100)"
_FORGET = "get_ipython().reset(); __import__('matplotlib.pyplot').pyplot.close('all')"
_RAISE_UNLESS_BAD_INPUT = """
import sys, analysis
if not isinstance(sys.last_value, analysis.InputError):
    raise TypeError
"""


class _Manager(KernelManager):
    """Remembers the client that papermill makes and leaves open, so that it can be closed."""

    _client: Any = None

    def client(self, **options: Any) -> Any:
        # A kernel tells its clients apart by their sessions, so none may inherit the manager's.
        self._client = super().client(session=Session(key=self.session.key), **options)
        return self._client

    def hang_up(self) -> None:
        if self._client is not None:
            self._client.stop_channels()
            self._client = None


def _run(manager: KernelManager, code: str) -> bool:
    """Run code in a kernel, and return whether it ended without an error."""
    client = manager.blocking_client()
    client.start_channels(iopub=False, stdin=False, hb=False, control=False)
    try:
        reply = client.execute(code, silent=True, reply=True, timeout=START_TIMEOUT)
        return reply["content"]["status"] == "ok"
    finally:
        client.stop_channels()


def refused_input(kernel: KernelManager) -> bool:
    """Ask a kernel if its last error was an `InputError`. Papermill knows only the class's name."""
    return _run(kernel, _RAISE_UNLESS_BAD_INPUT)


class Kernels:
    """Starts kernels with the variables of `environment`, and ends them when it is closed.

    Until then SIGTERM raises `SystemExit`, so that the kernels' temporary files are removed.
    """

    def __init__(self, environment: dict[str, str]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        self._idle: list[_Manager] = []
        self._busy: set[KernelManager] = set()
        self._stopped, self._lock = False, Lock()
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        argv += ["--log-level=CRITICAL", "--HistoryManager.enabled=False", _RARE_COLLECTION]
        spec = {"argv": argv, "display_name": NAME, "language": "python"}
        (path := Path(self._folder.name, NAME)).mkdir()
        (path / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
        self._environment = os.environ | _ENVIRONMENT | environment
        unhandled = signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
        self._handles_sigterm = unhandled and current_thread() is main_thread()
        if self._handles_sigterm:
            signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))

    def _start(self) -> _Manager:
        specs = KernelSpecManager(kernel_dirs=[self._folder.name])
        manager = _Manager(
            kernel_name=NAME,
            kernel_spec_manager=specs,
            client_class="jupyter_client.asynchronous.AsyncKernelClient",
        )
        manager.start_kernel(env=self._environment)
        return manager

    @contextmanager
    def lend(self, reused: bool) -> Iterator[KernelManager]:
        """Lend a kernel with no variables. A `reused` one has run other notebooks, and stays."""
        try:
            manager, code = (self._idle if reused else []).pop(), _FORGET
        except IndexError:
            manager, code = self._start(), ""
        try:
            _run(manager, code)
            with self._lock:
                if self._stopped:
                    raise RuntimeError("The run was stopped.")
                self._busy.add(manager)
            yield manager
        except BaseException:
            reused = False
            raise
        finally:
            manager.hang_up()
            with self._lock:
                self._busy.discard(manager)
            if reused:
                self._idle.append(manager)
            else:
                manager.shutdown_kernel()

    def stop(self) -> None:
        """End the kernels at work, which Ctrl-C does not reach, and lend no more."""
        with self._lock:
            self._stopped = True
            for manager in self._busy:
                with suppress(RuntimeError, OSError):  # it has ended already
                    manager.signal_kernel(signal.SIGTERM)

    def close(self) -> None:
        """End the kernels that wait for another notebook."""
        while self._idle:
            self._idle.pop().shutdown_kernel(now=True)
        self._folder.cleanup()
        if self._handles_sigterm:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)

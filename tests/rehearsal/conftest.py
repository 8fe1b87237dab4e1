"""The packaged datasets, run as a user runs them, against a made-up service on loopback."""

import io
import json
import re
import threading
import tomllib
from contextlib import contextmanager, redirect_stderr
from functools import cached_property, partial
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest

from analysis import load
from analysis.cli import main
from analysis.datasets import download
from analysis.datasets.catalogue import SERVICES
from analysis.support.resources import DATA


class Service(BaseHTTPRequestHandler):
    """Gives `server.files` by path. Of the files that it lacks, every other one is a 403."""

    def do_GET(self):
        body, lacking = self.server.files.get(self.path), self.server.lacking
        if body is None:
            self.send_error(lacking.setdefault(self.path, 404 if len(lacking) % 2 else 403))
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items()) + "}"
    return json.dumps(value)


def catalogue_on(host):
    """Every packaged dataset with only its host changed, since kernels may name any of them."""
    lines = []
    for name, table in tomllib.loads((DATA / "datasets.toml").read_text()).items():
        url = re.sub(r"^https://[^/]+", host, SERVICES[table["service"]][0])
        assert url.startswith(host)
        lines.append(f"{name} = {toml({**table, 'url': url})}\n")
    return "".join(lines)


class Rehearsal:
    """One dataset: `fetched` is what `windcomp fetch` said, and the rest is made when asked for."""

    def __init__(self, name, folder, server, options):
        self.name, self.folder, self.server, self.options = name, folder, server, options
        (folder / "datasets.toml").write_text(
            catalogue_on(f"http://127.0.0.1:{server.server_port}")
        )
        self.fetched = self._run("fetch", name, "--verbose")

    @contextmanager
    def _environment(self):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("WINDCOMP_DATASETS", str(self.folder / "datasets.toml"))
            patch.setenv("WINDCOMP_DATA", str(self.folder / "raw"))
            for name in ("NO_PROXY", "no_proxy"):
                patch.setenv(name, "127.0.0.1")
            patch.setattr(download, "Patience", partial(download.Patience, pause=0, backoff=0))
            yield

    def _run(self, *arguments):
        with self._environment(), redirect_stderr(io.StringIO()) as said:
            status = main(arguments)
        assert status == 0, said.getvalue()[-2000:]
        return said.getvalue()

    @property
    def lacking(self):
        """By station, how many files were reported as lacking."""
        found = re.findall(r"Station (\w+): the service lacks (\d+) ", self.fetched)
        return {station: int(count) for station, count in found}

    @cached_property
    def record(self):
        with self._environment():
            return load(self.name)

    def reproduce(self, folder, *options):
        self._run("reproduce", "--data", self.name, "--out", str(self.folder / folder), *options)
        return self.folder / folder

    @cached_property
    def out(self):
        return self.reproduce("out", *self.options)

    @property
    def report(self):
        return "".join(page.read_text() for page in self.out.glob("papers/*.html"))

    @property
    def ledger(self):
        return pd.read_csv(self.out / "ledger.csv")


@pytest.fixture(scope="module")
def rehearse(tmp_path_factory):
    """Fetch a dataset from a service that has these files, by their path on the real one.

    The `options` are for `windcomp reproduce`.
    """
    servers = []

    def start(name, files, *options):
        server = HTTPServer(("127.0.0.1", 0), Service)
        server.files, server.lacking = files, {}
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        servers.append(server)
        return Rehearsal(name, tmp_path_factory.mktemp(name), server, options)

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()

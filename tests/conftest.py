import os
import socket
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

from analysis import load
from analysis.support.messages import COMMAND
from analysis.support.resources import ROOT

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")
if os.environ.get("WINDCOMP_DATA"):  # some tests work in a folder of their own
    os.environ["WINDCOMP_DATA"] = str(Path(os.environ["WINDCOMP_DATA"]).resolve())


def pytest_configure():
    """The workers and the commands that they start would fight for the cores with their threads."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def pytest_collection_modifyitems(items):
    """Reading the real records takes seconds, so a test that uses them is slow."""
    for item in items:
        if "real_data" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def real_data():
    """The folder of real records. With WINDCOMP_DATA set, a missing file fails its test."""
    if not os.environ.get("WINDCOMP_DATA"):
        pytest.skip("real records are not at hand: set WINDCOMP_DATA to their folder")
    folder = Path(os.environ["WINDCOMP_DATA"])
    assert folder.is_dir(), f"WINDCOMP_DATA={folder} is no folder"
    return folder


@pytest.fixture(scope="session")
def knmi(real_data):
    """Ten of Rijkoort's stations, measured in 2011-2024."""
    return load("knmi-2011-2024")


@pytest.fixture(scope="session")
def simulated():
    """The default dataset: twelve simulated stations, 1962-1976."""
    return load("simulated")


@pytest.fixture(scope="session")
def small(simulated):
    """Three simulated stations over eight years."""
    return simulated.sel(station=["240", "260", "310"], time=slice("1962", "1969"))


@pytest.fixture
def as_command(monkeypatch):
    """Messages name the command's options, as they are written, and not Python's arguments."""
    monkeypatch.setenv(COMMAND, "1")


@pytest.fixture
def closed_figures():
    yield
    plt.close("all")


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """No test may reach another machine, whatever address it is given by mistake."""
    resolve = socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        assert host in ("127.0.0.1", "localhost", "::1", None), f"a test looked up {host}"
        return resolve(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture(scope="session")
def findings():
    """The bullets of the README's findings and the table rows of docs/differences.md."""
    section = (ROOT / "README.md").read_text().split("## Findings")[1].split("\n## ")[0]
    bullets = [" ".join(bullet.split()) for bullet in section.split("\n- ")[1:]]
    lines = (ROOT / "docs/differences.md").read_text().splitlines()
    rows = [
        line
        for line, following in zip(lines, [*lines[1:], ""], strict=True)
        if line.startswith("| ") and not following.startswith("|---")
    ]
    return [text.replace("−", "-") for text in (*bullets, *rows)]


@pytest.fixture(scope="session")
def states(findings):
    """Check that the one finding which contains `key` states each of the computed phrases."""

    def check(key, *phrases):
        (finding,) = [text for text in findings if key in text]
        assert phrases and [phrase for phrase in phrases if phrase not in finding] == [], finding

    return check

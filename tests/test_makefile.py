"""The Makefile, with stand-ins for its programs, in paths that hold spaces."""

import os
import shutil
import subprocess
import tomllib

import pytest

from analysis.support.resources import ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the Makefile needs a POSIX shell")


def program(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "my checkout"
    for name in ("analysis", "notebooks", "data", "build/simulated"):
        (folder / name).mkdir(parents=True)
    for name in ("Makefile", "pyproject.toml", "requirements.txt", "requirements-bench.txt"):
        shutil.copy(ROOT / name, folder)
    (folder / "build/simulated/index.html").touch()
    return folder


@pytest.fixture(params=["conda", "venv", "base"])
def make(request, checkout, tmp_path):
    """Run make as a user with this id, and give the calls of the environment's programs."""
    prefix = tmp_path / "my conda/envs/a b" if request.param == "conda" else checkout / ".venv"
    for name in ("python", "pip", "windcomp", "jupyter"):
        program(prefix / "bin" / name, f'echo {name} "$@"')
    base = tmp_path / "my conda"
    program(base / "bin/python", "echo 'base is not to be touched' >&2; exit 1")

    def run(*words, user=1000):
        program(tmp_path / "bin/id", f"echo {user}")
        environment = {
            "PATH": f"{tmp_path / 'bin'}:{os.environ['PATH']}",
            "CONDA_PREFIX": {"conda": str(prefix), "venv": "", "base": str(base)}[request.param],
            "CONDA_DEFAULT_ENV": {"conda": "a b", "venv": "", "base": "base"}[request.param],
        }
        done = subprocess.run(
            ["make", "--silent", "PYTHON=true", *words],
            cwd=checkout,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.splitlines()

    return run


def test_it_installs_once_and_asks_for_an_update(make):
    *_, install, run = make()
    assert "pip install" in install and run.startswith("windcomp reproduce --data simulated")
    assert make() == [run] and run.endswith("--update")
    assert make("test", "TESTS=-k gust") == ["python -m pytest -m not slow -k gust"]
    assert make("test-all", "TESTS=-k gust") == ["python -m pytest -k gust"]


def test_the_lab_allows_root_only_for_root(make):
    assert make("lab", user=0)[-1] == "jupyter lab --allow-root notebooks"
    assert make("lab") == ["jupyter lab notebooks"]


def test_the_peers_are_installed_once_and_only_for_their_benchmarks(make, checkout):
    program(checkout / "build/.peers/bin/python", 'echo peers "$@"')
    assert not [call for call in make("bench", "ONLY=fit") if call.startswith("peers")]
    *_, install, run = make("bench")
    assert install.startswith("peers -m pip") and "-r requirements-bench.txt" in install
    assert run == "python -m benchmarks"
    assert make("bench", "ONLY=xclim") == ["python -m benchmarks xclim"]


def test_every_lower_bound_is_pinned_for_the_lowest_versions(make, checkout):
    program(checkout / "build/.lowest/bin/python", 'echo lowest "$@"')
    install, run = make("test-lowest", "TESTS=tests/cli")
    assert "-r build/.lowest/pins.txt" in install and run == "lowest -m pytest tests/cli"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    bounds = sum(project["optional-dependencies"].values(), project["dependencies"])
    pins = (checkout / "build/.lowest/pins.txt").read_text().split()
    assert set(pins) == {bound.replace(">=", "==") for bound in bounds}

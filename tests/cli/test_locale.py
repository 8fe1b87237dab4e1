"""The command where the locale or the terminal knows only ASCII."""

import io
import os
import subprocess
import sys

import pandas as pd
import pytest

from analysis.cli import main
from analysis.support.resources import ROOT

NAME = "Łeba-風"
ESCAPED = NAME.encode("ascii", "backslashreplace")
ASCII = {
    "locale": {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    "streams": {"PYTHONIOENCODING": "ascii"},
}


@pytest.fixture
def folder(tmp_path, small, monkeypatch):
    """The working folder, with a station that is named after its file, and a dataset of it."""
    table = small.isel(station=0).sel(time=slice("1962", "1967")).to_dataframe()
    table[["speed", "direction"]].to_csv(tmp_path / f"{NAME}.csv", header=["speed (m/s)", "dir"])
    (tmp_path / "datasets.toml").write_text(
        f'[own]\ndescription = "{NAME}"\nfiles = ["{NAME}.csv"]\n', encoding="utf-8"
    )
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def printed(folder, monkeypatch):
    """What a command writes to a standard output in ASCII."""

    def run(line):
        stream = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
        monkeypatch.setattr(sys, "stdout", stream)
        assert main(line.split()) == 0
        return stream.buffer.getvalue()

    return run


def windcomp(setting, line):
    return subprocess.run(
        [sys.executable, "-m", "analysis.cli", *line.split()],
        env=os.environ | {"PYTHONPATH": str(ROOT)} | ASCII[setting],
        capture_output=True,
    )


TABLES = [
    f"read {NAME}.csv",
    f"fit {NAME}.csv --seasons 1 --sectors 1",
    f"levels {NAME}.csv --model gumbel --draws 0",
    f"storms {NAME}.csv",
]


@pytest.mark.parametrize("line", [*TABLES, "fetch", "fetch own"], ids=ascii)
def test_what_the_terminal_lacks_is_escaped(printed, line):
    assert ESCAPED in printed(line)


@pytest.mark.parametrize("line", TABLES, ids=ascii)
def test_csv_is_utf8_whatever_the_terminal(printed, line):
    assert set(pd.read_csv(io.BytesIO(printed(f"{line} --csv"))).station) == {NAME}


def test_help_is_escaped_too(printed, monkeypatch):
    monkeypatch.setattr("analysis.cli.parser._read.__doc__", NAME)
    with pytest.raises(SystemExit, match="0"):
        printed("read --help")
    assert ESCAPED in sys.stdout.buffer.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize(("setting", "shown"), [("locale", NAME.encode()), ("streams", ESCAPED)])
def test_arguments_notes_and_errors_keep_their_letters(folder, setting, shown):
    done = windcomp(setting, f"read {NAME}.csv --stations {NAME} --csv -o {NAME}.nc")
    assert done.returncode == 0, done.stderr
    assert f"\n{NAME},".encode() in done.stdout and b"note: " + shown in done.stderr
    done = windcomp(setting, f"read {NAME}.txt")
    assert done.returncode == 2 and done.stderr.startswith(b"windcomp: " + shown)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "line"),
    [
        ("locale", f"study {NAME}.csv"),
        ("locale", f"reproduce --data own --only 09 --gallery {NAME}"),
        ("streams", f"reproduce --data {NAME}.csv --only 09"),
    ],
    ids=ascii,
)
def test_a_report_is_written_in_utf8(folder, setting, line):
    done = windcomp(setting, f"{line} --out {NAME}")
    assert done.returncode == 0, done.stderr
    (page,) = (folder / NAME).glob("notebooks/*.html")
    assert f": {NAME}; 1962-1967" in page.read_text(encoding="utf-8")

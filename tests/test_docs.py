"""The examples in the manual are run, each page in an empty folder, and print what it shows.

A `python` block is run, and a `text` block straight below it is its output. In a `console` block,
`$ cat FILE` gives a file's content and `$ windcomp ...` is followed by its output. The commands of
an `sh` block may download or name files that are not here, so only their options are checked.
"""

import contextlib
import io
import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import analysis as wind
from analysis import cli
from analysis.datasets.catalogue import entries
from analysis.support.resources import ROOT

PAGES = [
    "data/README.md",
    "docs/annual-maxima.md",
    "docs/choosing-a-model.md",
    "docs/data.md",
    "docs/datasets.md",
    "docs/design-winds.md",
    "docs/exports.md",
    "docs/grids.md",
    "docs/netcdf.md",
    "docs/potential-wind.md",
    "docs/services.md",
]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
DECIMAL = re.compile(r"-?\d+\.\d+")


def blocks(page):
    return BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def mast():
    """Two years of simulated hours, as a user's table."""
    table = wind.load(stations="240", years="1962-1963").squeeze().to_pandas()
    names = {"speed": "speed (m/s)", "direction": "direction", "gust": "gust (m/s)"}
    return table[list(names)].rename(columns=names).rename_axis("time (UTC)").round(1).to_csv()


@pytest.fixture
def folder(tmp_path, monkeypatch, mast):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WINDCOMP_DATASETS", raising=False)
    for name in ("mast.csv", "masts/pier.csv"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(mast, encoding="utf-8")
    yield tmp_path
    plt.close("all")


def printed_by(function, *arguments):
    with (
        contextlib.redirect_stdout(io.StringIO()) as stream,
        contextlib.redirect_stderr(stream),
    ):
        function(*arguments)
    return stream.getvalue()


def assert_shown(printed, shown):
    """The words are the same; a last decimal may differ between versions of the libraries."""
    assert DECIMAL.sub("#", printed).split() == DECIMAL.sub("#", shown).split(), printed
    for ours, theirs in zip(DECIMAL.findall(printed), DECIMAL.findall(shown), strict=True):
        last = 10.0 ** -len(theirs.partition(".")[2])
        assert float(ours) == pytest.approx(float(theirs), abs=1.5 * last), printed


def run_session(session):
    for entry in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        line, _, shown = entry.partition("\n")
        program, *arguments = shlex.split(line)
        if program == "cat":
            Path(*arguments).write_text(shown, encoding="utf-8")
        else:
            assert program == "windcomp"
            assert_shown(printed_by(cli.main, arguments), shown)


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run_and_print_what_is_shown(page, folder):
    found, names = blocks(page), {}
    assert {language for language, _, _ in found} & {"python", "console", "sh"}
    for language, code, shown in found:
        if language == "python":
            assert_shown(printed_by(exec, code, names), shown)
        elif language == "console":
            run_session(code)
        elif language == "sh":
            for line in re.findall(r"^windcomp (.*)", code, re.MULTILINE):
                cli.build_parser().parse_args(shlex.split(line, comments=True))


@pytest.mark.parametrize("number", range(4))
def test_an_extension_prints_what_is_shown(number, folder, request, monkeypatch):
    _, code, shown = blocks("docs/extending.md")[number]
    if "vancouver" in code:
        request.getfixturevalue("real_data")
    monkeypatch.setattr("analysis.report.page.display", lambda shown: None)
    assert_shown(printed_by(exec, code, {}), shown)


def test_the_example_of_own_datasets_loads(folder):
    (toml,) = [code for language, code, _ in blocks("data/README.md") if language == "toml"]
    Path("datasets.toml").write_text(toml, encoding="utf-8")
    record = wind.load("harbour")
    assert (record.station.item(), record.latitude.item()) == ("pier", 38.7)
    assert entries()["wadden"].years_of("242") == list(range(2001, 2021))

"""Notes as data, and the names that messages give to options."""

import ast
import os
import re
import warnings
from inspect import signature

import numpy as np
import pandas as pd
import pytest

import analysis as wind
from analysis import cli
from analysis.extremes.catalogue import _FACTORIES
from analysis.reading.planning.hints import Hints
from analysis.support.messages import Note, Severity, merged, pack, spelled, unpack
from analysis.support.resources import PACKAGE


def test_like_notes_are_merged_and_the_gravest_come_first():
    gaps = [Note("gaps", f"{n} gaps.", Severity.DETAIL).at(n) for n in range(1, 7)]
    same = [Note("short", "It is short.").at(name) for name in "AB"]
    spike = Note("spike", "A spike.", Severity.WARNING).at("C")
    found = merged([*gaps, *same, spike, spike])
    assert list(map(str, found)) == [
        "Station C: WARNING: A spike.",
        "Station A, B: It is short.",
        "Station 1: 1 gaps. (Likewise at 2, 3, 4 and 2 more.)",
    ]
    assert found[2].stations == tuple("123456") and merged(found, most=9)[2:] == gaps


def test_notes_keep_their_data_through_a_saved_result(tmp_path):
    record = wind.load(stations="240")
    record.speed.loc["240", "1970-07-01T12"] = 45
    with pytest.warns(wind.DataWarning) as given:
        wind.save(wind.return_levels(record, "gumbel", [50], draws=0), tmp_path / "x.nc")
    stored = unpack(wind.open_saved(tmp_path / "x.nc")["notes"].item())
    # The garbage collector may add a ResourceWarning about another test's file.
    notes = [one.message.note for one in given if one.category is wind.DataWarning]
    assert notes == [one.at("240") for one in stored]
    (spike,) = [one for one in stored if one.code == "lone-spike"]
    assert (spike.severity, spike.values) == (Severity.WARNING, {"time": "1970-07-01T12"})
    assert unpack(pack([])) == []


def test_an_error_names_the_argument_in_python_and_the_option_in_the_command(tmp_path, capsys):
    (file := tmp_path / "my --units.csv").write_text(
        "time,wind\n2020-01-01 00:00,3\n2020-01-01 01:00,4"
    )
    with pytest.raises(wind.InputError, match=r"my --units\.csv.*Give `units` m/s"):
        wind.read(file)
    before = dict(os.environ), warnings.showwarning, list(warnings.filters)
    assert cli.main(["read", str(file)]) == 2
    assert "Give --units m/s" in capsys.readouterr().err
    assert (dict(os.environ), warnings.showwarning, list(warnings.filters)) == before


def test_every_option_that_the_library_mentions_is_an_argument_in_python():
    functions = [getattr(wind, name) for name in wind.__all__ if name[0].islower()]
    functions += [*_FACTORIES.values(), Hints, wind.Strata]
    known = {f"`{key}`" for f in filter(callable, functions) for key in signature(f).parameters}
    known |= {f"wind.{name}" for name in wind.__all__}
    for path in PACKAGE.rglob("*.py"):
        if path.relative_to(PACKAGE).parts[0] not in ("cli", "report"):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
            options = re.findall(r"(?<![\w'-])--[a-z][a-z-]*[a-z]", " ".join(map(str, texts)))
            assert {spelled(option) for option in options} <= known, path


def test_the_command_prints_one_screen_and_the_rest_if_asked(tmp_path, capsys):
    rng, days = np.random.default_rng(0), pd.date_range("2001", "2012-06-30", name="date")
    for number in range(30):
        gust = pd.Series(rng.gumbel(11, 2.5, days.size).round(1), days, name="max gust (m/s)")
        gust.iloc[1000] = 70 if number == 29 else np.nan
        gust.mask(rng.random(days.size) < 0.01).to_csv(
            tmp_path / f"mast-{chr(97 + number % 26) * (1 + number // 26)}.csv"
        )
    line = ["levels", str(tmp_path), "--model", "gumbel", "--periods", "50", "--draws", "0"]
    assert cli.main(line) == 0
    short = capsys.readouterr().err.splitlines()
    assert cli.main([*line, "--verbose"]) == 0
    full = capsys.readouterr().err.splitlines()
    assert (
        len(short) <= 7 < 30 < len(full) and short[0].startswith(full[0]) and "WARNING" in short[0]
    )
    assert f"{len(full)} notes" in short[-1] and "--verbose" in short[-1]


def test_the_command_and_python_draw_the_same_interval(capsys):
    line = "levels --data simulated --stations 240 --model gev --periods 1000 --csv"
    assert cli.main(line.split()) == 0
    upper = wind.return_levels(wind.load(stations="240"), "gev", [1000]).upper.item()
    assert capsys.readouterr().out.strip().endswith(f",{upper:.3f}")

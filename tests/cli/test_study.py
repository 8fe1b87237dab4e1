"""windcomp study from end to end."""

import json
import os
import warnings
from unittest.mock import patch

import pytest

import analysis as wind
from analysis.cli import main
from analysis.support.messages import COMMAND

ROWS = "time,speed (m/s)\n2020-01-01 01:00,3\n2020-01-01 02:00,4\n"


@pytest.fixture
def mast(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mast.csv").write_text(ROWS)
    return tmp_path / "mast.csv"


@patch.dict(os.environ, {COMMAND: "1"})
def with_notes(*inputs, **options):
    with warnings.catch_warnings(record=True, action="always") as notes:
        return wind.read(*inputs, **options), [str(note.message) for note in notes]


def test_a_study_gives_each_note_once_and_outlives_a_refused_one(mast, tmp_path, capsys):
    _, notes = with_notes("mast.csv")
    assert main(["study", "mast.csv", "--out", "out"]) == 0
    said = capsys.readouterr().err
    filed = json.loads((tmp_path / "out/pages/study.json").read_text())
    assert [(said.count(note), filed["notes"].count(note)) for note in notes] == [(1, 1)] * len(
        notes
    )

    cells = json.loads((tmp_path / "out/notebooks/study.ipynb").read_text())["cells"]
    (injected,) = [c for c in cells if "injected-parameters" in c["metadata"].get("tags", ())]
    exec("".join(injected["source"]), parameters := {})
    assert parameters["files"] == [str(mast)]

    report = (tmp_path / "out/index.html").read_text()
    mast.write_text("?" * 60)
    assert main(["study", "mast.csv", "--out", "out"]) == 2
    assert capsys.readouterr().err.startswith("windcomp: mast.csv: ")
    assert (tmp_path / "out/index.html").read_text() == report

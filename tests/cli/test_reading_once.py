"""A command hands its record to its notebooks, which can also do without."""

import json
import os
import warnings

import pytest

import analysis as wind
from analysis.cli import main
from analysis.records import reading
from analysis.records.handover import handing_over

ROWS = "time,speed (m/s)\n2020-01-01 01:00,3\n2020-01-01 02:00,4\n"


@pytest.fixture
def mast(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mast.csv").write_text(ROWS)
    return tmp_path / "mast.csv"


def with_notes(*inputs, **options):
    with warnings.catch_warnings(record=True, action="always") as notes:
        return wind.read(*inputs, **options), [str(note.message) for note in notes]


def spoil(file):
    """Make a file unreadable as wind, and leave its size and date."""
    state = file.stat()
    file.write_bytes(b"?" * state.st_size)
    os.utime(file, ns=(state.st_atime_ns, state.st_mtime_ns))


def test_the_record_and_its_notes_are_those_of_the_file(mast):
    expected, notes = with_notes(mast, years="2019-2020")
    with handing_over():
        wind.read("mast.csv")
        spoil(mast)
        record, again = with_notes(mast, years="2019-2020")
    assert record.identical(expected) and again == notes and len(notes) > 1
    with pytest.raises(wind.InputError):
        wind.read(mast)


def test_other_hints_another_name_or_a_changed_file_are_read_anew(mast, tmp_path):
    (tmp_path / "link.csv").symlink_to(mast)
    with handing_over():
        assert wind.read(mast).speed.max() == 4
        assert wind.read(mast, units="0.1 m/s").speed.max() == pytest.approx(0.4)
        assert wind.read("link.csv").station.item() == "link"
        mast.write_text(ROWS.replace(",4", ",14"))
        assert wind.read(mast).speed.max() == 14


def test_a_file_renamed_within_its_folder_is_read_anew(mast, tmp_path):
    with handing_over():
        assert wind.read(tmp_path).station.item() == "mast"
        mast.rename("tower.csv")
        assert wind.read(tmp_path).station.item() == "tower"


def test_reproduce_hands_over_what_its_notebooks_load(mast, monkeypatch):
    def report(notebooks, out, parameters, *_, **__):
        monkeypatch.delattr(reading, "Gathering")
        assert wind.load(parameters["dataset"]).speed.max() == 4
        return 7

    monkeypatch.setattr("analysis.cli.commands.reproduce.report", report)
    assert main(["reproduce", "--data", "mast.csv"]) == 7


def test_a_study_reads_once_and_outlives_a_refused_one(mast, tmp_path, monkeypatch, capsys):
    from analysis.report import runner

    def spoil_and_run(*arguments, run=runner.run_notebooks, **how):
        spoil(mast)
        run(*arguments, **how)

    _, notes = with_notes("mast.csv")
    monkeypatch.setattr(runner, "run_notebooks", spoil_and_run)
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
    assert main(["study", "mast.csv", "--out", "out"]) == 2
    assert capsys.readouterr().err.startswith("windcomp: mast.csv: ")
    assert (tmp_path / "out/index.html").read_text() == report

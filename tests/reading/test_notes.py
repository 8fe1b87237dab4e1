"""Notes reach the user merged and with codes, and stay whole in the record's attribute."""

import warnings

import numpy as np
import pandas as pd
import pytest

import analysis as wind
from analysis.reading.read import sha256
from analysis.support.messages import Severity

NAMES = "abcde"


def announced(*inputs, **hints):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", wind.DataWarning)
        record = wind.read(*inputs, **hints)
    return record, [
        warning.message.note for warning in caught if warning.category is wind.DataWarning
    ]


def write(path, speeds, step="h"):
    time = pd.date_range("2020", periods=len(speeds), freq=step)
    pd.DataFrame({"time": time, "speed (m/s)": speeds}).to_csv(path, index=False)


@pytest.fixture
def folder(tmp_path):
    for i, name in enumerate(NAMES):
        write(tmp_path / f"{name}.csv", [3, 4, 90 + i, 5, 6, 7])
    return tmp_path


def test_the_notes_of_many_files_are_merged_with_the_grave_ones_first(folder):
    record, notes = announced(folder)
    assert [(note.code, note.severity) for note in notes] == [
        ("impossible-values", Severity.DOUBT),
        ("assumed-zone", Severity.DETAIL),
        ("missing-times", Severity.DETAIL),
    ]
    assert notes[0].stations == notes[2].stations == tuple(NAMES)
    lines = record.attrs["notes"].splitlines()
    assert len(lines) == 3 * len(NAMES)
    assert lines[-3:] == [
        "e.csv: the zone is taken as UTC, which the file does not state (see --timezone).",
        "Station e: 1 impossible speed values are set aside, such as 94 m/s at 2020-01-01 02:00.",
        "Station e: 1 of 6 times have no speed.",
    ]


def test_the_lines_of_a_saved_record_are_kept_and_announced_as_details(folder):
    first = wind.read(folder)
    wind.save(first, folder / "saved.nc")
    record, (note,) = announced(folder / "saved.nc")
    assert record.attrs["notes"] == first.attrs["notes"]
    assert (note.code, note.severity, len(note.parts)) == ("saved", Severity.DETAIL, 15)


def test_what_joining_the_stations_changes_is_announced(tmp_path):
    write(tmp_path / "a.csv", np.arange(1, 9))
    write(tmp_path / "b.csv", np.arange(1, 9), "3h")
    (note,) = [note for note in announced(tmp_path)[1] if note.code == "combined"]
    assert "one axis" in note.text and note.severity == Severity.DOUBT


def test_a_dead_link_does_not_count_in_the_hash_of_a_folder(folder):
    before = sha256(folder)
    (folder / "link").symlink_to(folder / "target")
    assert sha256(folder) == before
    (folder / "a.csv").write_text("changed")
    assert sha256(folder) != before

"""Progress, as a terminal and a log show it."""

import os
import sys
from itertools import count

import pytest

import analysis as wind
from analysis.cli import main
from analysis.support import progress


@pytest.fixture
def files(tmp_path):
    """Three files of a station each. Reading them gives notes."""
    for name in "abc":
        (tmp_path / f"{name}.csv").write_text(
            "time,speed (m/s)\n2020-01-01 01:00,3\n2020-01-01 02:00,4\n"
        )
    return str(tmp_path)


@pytest.fixture
def slow(monkeypatch):
    """A clock that is 20 seconds further each time that it is read."""
    monkeypatch.setattr(progress, "monotonic", count(step=20).__next__)


@pytest.fixture
def on_terminal(monkeypatch):
    """Call a function with standard error on a pseudo-terminal, and give what was sent there."""
    termios = pytest.importorskip("termios")

    def run(work):
        ours, theirs = os.openpty()
        termios.tcsetwinsize(theirs, (24, 80))
        with os.fdopen(theirs, "w", encoding="utf-8") as stream, monkeypatch.context() as patch:
            patch.setattr(sys, "stderr", stream)
            work()
            print("END", end="", file=stream, flush=True)
            sent = b""
            while not sent.endswith(b"END"):
                sent += os.read(ours, 4096)
        os.close(ours)
        return sent.decode().removesuffix("END")

    return run


def left_on_screen(sent):
    """The text that stays, when what follows a carriage return overwrites its line."""
    lines = []
    for line in sent.split("\r\n"):
        shown = ""
        for part in line.split("\r"):
            shown = part + shown[len(part) :]
        lines.append(shown.rstrip())
    return "\n".join(lines)


@pytest.mark.parametrize("damaged", [False, True])
def test_a_bar_leaves_notes_errors_and_results_as_they_were(
    files, damaged, on_terminal, capsys, request, tmp_path
):
    if damaged:
        (tmp_path / "b.zip").write_bytes(b"PK\x03\x04 cut off")
    main(["read", files])
    plain = capsys.readouterr()
    request.getfixturevalue("slow")
    sent = on_terminal(lambda: main(["read", files]))
    assert "Reading files: 0 of " in sent and ("windcomp: " if damaged else "note: ") in sent
    assert (capsys.readouterr().out, left_on_screen(sent)) == plain


def test_a_line_goes_above_the_bar(slow, on_terminal):
    def work():
        with progress.showing_progress():
            for word in progress.progress(["one", "two"], "Counting"):
                progress.say(word)

    sent = on_terminal(work)
    assert "Counting" in sent and left_on_screen(sent) == "one\ntwo\n"


def test_a_log_gets_a_plain_line_now_and_then(files, slow, capsys):
    main(["read", files])
    logged = capsys.readouterr().err
    assert logged.startswith("Reading files: 1 of 3\nChecking stations: 1 of 3\nnote: ")
    assert "\r" not in logged


def test_quick_work_shows_nothing(files, on_terminal, monkeypatch):
    monkeypatch.setattr(progress, "monotonic", lambda: 0)
    assert "Reading files" not in on_terminal(lambda: main(["read", files]))


def test_a_script_is_left_in_peace(files, slow, on_terminal):
    assert on_terminal(lambda: wind.read(files)) == ""


@pytest.mark.slow
def test_the_chunks_on_a_cluster_are_counted_and_a_failure_is_raised(small, monkeypatch):
    from distributed import Client, Event, LocalCluster

    from analysis.cli.cluster import computed

    def held_back(block):
        Event("seen").wait()
        return block

    def refuse(block):
        raise wind.InputError("No.")

    def changed_by(function):
        speed = small.speed[:, :9].chunk(station=1)
        return speed.copy(data=speed.data.map_blocks(function, meta=speed.values)).to_dataset()

    def say(line):
        said.append(line)
        Event("seen").set()

    said = []
    monkeypatch.setattr(progress, "LOG_INTERVAL", 0)
    monkeypatch.setattr(progress, "say", say)
    cluster = LocalCluster(
        processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster), progress.showing_progress():
        assert computed(changed_by(held_back), "Waiting").speed.equals(small.speed[:, :9])
        assert said[0] == "Waiting: 0 of 3"
        with pytest.raises(wind.InputError, match="No."):
            computed(changed_by(refuse), "Failing")

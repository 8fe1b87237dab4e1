"""An update runs what changed and nothing else."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import pytest

from analysis.report import fingerprints, runner

WRITE = """
import os, pathlib
assert "left_behind" not in dir()
left_behind = pathlib.Path(out, "tables", "{name}")
left_behind.mkdir(parents=True)
(left_behind / "kernel.txt").write_text(str(os.getpid()))
"""


def write(path, more=""):
    cells = [
        nbformat.v4.new_code_cell(c) for c in ("out = None", WRITE.format(name=path.stem) + more)
    ]
    cells[0].metadata.tags = ["parameters"]
    spec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": spec}), path)
    return path


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A package, its tables, a data folder and two notebooks, all of them small."""
    for name in ("package/model.py", "tables/stations.csv", "wind/knmi/240.txt", "mast.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("1")
    monkeypatch.setattr(fingerprints, "PACKAGE", tmp_path / "package")
    monkeypatch.setattr(fingerprints, "DATA", tmp_path / "tables")
    monkeypatch.setattr(runner, "NOTEBOOKS", tmp_path)
    monkeypatch.setenv("WINDCOMP_DATA", str(tmp_path / "wind"))
    monkeypatch.delenv("WINDCOMP_DATASETS", raising=False)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.slow
@pytest.mark.parametrize(
    "changed",
    [
        "package/model.py",
        "package/new.py",
        "package/__init__.pyi",
        "tables/stations.csv",
        "wind/knmi/240.txt",
        "wind/new.txt",
        "mast.csv",
        "Metadaten_Geographie_00433.txt",
        "datasets.toml",
    ],
)
def test_each_input_is_in_the_fingerprint_by_its_content(project, changed):
    before = fingerprints.of_inputs({"dataset": "mast.csv"})
    (project / "mast.csv").write_text("1")
    assert fingerprints.of_inputs({"dataset": "mast.csv"}) == before
    (project / changed).write_text("#")
    assert fingerprints.of_inputs({"dataset": "mast.csv"}) != before


def test_files_that_replace_a_packaged_dataset_are_an_input(project):
    (project / "datasets.toml").write_text('[florida]\nfiles = ["mast.csv"]')
    before = fingerprints.of_inputs({})
    (project / "mast.csv").write_text("2")
    assert fingerprints.of_inputs({}) != before


def test_a_library_of_another_version_is_another_input(project, monkeypatch):
    before = fingerprints.of_inputs({})
    (project / "numpy-99.dist-info").mkdir()
    (project / "numpy-99.dist-info/METADATA").write_text("Name: numpy\nVersion: 99\n")
    monkeypatch.syspath_prepend(project)
    assert fingerprints.of_inputs({}) != before


@pytest.mark.slow
def test_an_update_runs_just_what_changed(project, capsys):
    one, two, own = (write(project / f"{name}.ipynb") for name in ("01-a", "02-b", "mine"))

    def update(*sources, **parameters):
        runner.run_notebooks(sources or [one, two], project / "out", parameters, 1, update=True)
        return sorted(re.findall(r"\] (\S+) \(", capsys.readouterr().err))

    assert update(one, two, own) == ["01-a", "02-b", "mine"]
    kernels = [(project / f"out/tables/{s.stem}/kernel.txt").read_text() for s in (one, two, own)]
    assert kernels[0] == kernels[1] != kernels[2]
    assert update(one, two, own) == ["mine"]  # which may read anything
    write(two, "1")
    assert update() == ["02-b"]
    shutil.rmtree(project / "out/tables/01-a")
    assert update() == ["01-a"]
    assert update(seed=7) == ["01-a", "02-b"]
    (project / "package/model.py").write_text("2")
    assert update(seed=7) == ["01-a", "02-b"]
    write(two, "1 / 0")
    for _ in range(2):  # a failure is not taken for a result
        with pytest.raises(runner.NotebookFailed):
            update(seed=7)


@pytest.mark.slow
def test_ctrl_c_ends_a_notebook_at_work(project, monkeypatch):
    slow = write(project / "01-a.ipynb", "import time; time.sleep(100); open('finished', 'w')")

    def interrupted(futures):
        while not (project / "out/tables/01-a/kernel.txt").exists():
            assert not any(future.done() for future in futures)
            time.sleep(0.1)
        raise KeyboardInterrupt

    monkeypatch.setattr(runner, "as_completed", interrupted)
    with pytest.raises(KeyboardInterrupt):
        runner.run_notebooks([slow], project / "out", {}, 1, update=True)
    assert not (project / "finished").exists()
    assert runner.read_run(project / "out")["fingerprints"] == {}


@pytest.mark.slow
def test_sigterm_leaves_no_kernel_and_no_temporary_file(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    slow = write(tmp_path / "mine.ipynb", "import time; time.sleep(100)")
    code = "from analysis.cli import main; exit(main())"
    command = [sys.executable, "-c", code, "reproduce", "--only", slow, "--out", tmp_path / "out"]
    kernel = tmp_path / "out/tables/mine/kernel.txt"
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(scratch)}) as run:
        while not (kernel.exists() and kernel.read_text()):
            assert run.poll() is None
            time.sleep(0.1)
        assert list(scratch.iterdir())
        run.terminate()
        assert run.wait(60) == 128 + signal.SIGTERM
    assert list(scratch.iterdir()) == []
    with pytest.raises(ProcessLookupError):
        os.kill(int(kernel.read_text()), 0)


@pytest.fixture
def ran(project, monkeypatch):
    """The notebooks that an update runs, with no kernel. `meanwhile` happens during each."""

    def update(source, meanwhile=lambda: None, **parameters):
        names = []

        def execute(source, out, *_):
            names.append(source.stem)
            shutil.copy(source, out / "notebooks")
            meanwhile()
            return 0

        monkeypatch.setattr(runner, "_execute", execute)
        runner.run_notebooks([source], project / "out", parameters, 1, update=True)
        assert (project / "out/notebooks" / source.name).exists()
        return names

    return update


@pytest.mark.parametrize("name", ["17-mine", "01-a-Copy1"])
def test_a_users_notebook_among_ours_is_always_run(project, ran, name):
    write(project / "01-a.ipynb")
    own = write(project / f"{name}.ipynb")
    assert ran(own) == ran(own) == [name]


@pytest.mark.parametrize("edited", ["package/model.py", "01-a.ipynb"])
def test_an_edit_during_a_run_that_is_undone_leaves_nothing_up_to_date(project, ran, edited):
    one = write(project / "01-a.ipynb")
    before = (project / edited).read_bytes()
    ran(one, lambda: (project / edited).write_text("2"))
    (project / edited).write_bytes(before)
    assert (ran(one), ran(one)) == (["01-a"], [])


def test_a_run_gives_back_the_handling_of_sigterm(project, ran):
    before = signal.getsignal(signal.SIGTERM)
    ran(write(project / "01-a.ipynb"))
    assert signal.getsignal(signal.SIGTERM) == before


def test_a_tuple_is_the_same_parameter_and_svg_is_another_output(project, ran, monkeypatch):
    one = write(project / "01-a.ipynb")
    assert (ran(one, periods=(5, 50)), ran(one, periods=(5, 50))) == (["01-a"], [])
    monkeypatch.setenv("WINDCOMP_SVG", "1")
    assert ran(one, periods=(5, 50)) == ["01-a"]

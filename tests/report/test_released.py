"""Users' copies of released notebooks run unchanged."""

import json
import subprocess

import papermill
import pytest

from analysis.support.resources import NOTEBOOKS, ROOT

pytestmark = pytest.mark.slow
RELEASE = "76ee2c7"


def left_out(copy, out):
    """Run a notebook as its user would, and return the parts that it left out."""
    papermill.execute_notebook(copy, out / "run.ipynb", {"out": str(out)}, progress_bar=False)
    (page,) = out.glob("pages/*.json")
    findings = json.loads(page.read_text())["findings"]
    return [one["text"] for one in findings if "Left out" in one["text"]]


@pytest.mark.parametrize("name", ["study", "12-tutorial"])
def test_a_stored_copy_still_runs(tmp_path, name):
    assert left_out(ROOT / f"tests/stored/{name}-1.ipynb", tmp_path) == []
    assert list((tmp_path / "figures" / name).glob("*.png"))


def git(*words):
    try:
        return subprocess.run(["git", *words], cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"commit {RELEASE} is not in this copy's git history")


@pytest.mark.parametrize("start", [*(f"{number:02}-" for number in range(1, 17)), "study"])
def test_a_copy_from_the_release_still_runs(tmp_path, start):
    names = git("ls-tree", "--name-only", f"{RELEASE}:notebooks").decode().splitlines()
    (name,) = [name for name in names if name.startswith(start)]
    (copy := tmp_path / name).write_bytes(git("show", f"{RELEASE}:notebooks/{name}"))
    if copy.read_bytes() == (NOTEBOOKS / name).read_bytes():
        pytest.skip("it is today's notebook, which other tests run")
    lost = left_out(copy, tmp_path)
    if start != "14-":  # which needs KNMI's daily files
        assert lost == [] and list(tmp_path.glob("figures/*/*.png"))

"""The committed run on KNMI's wind of 2011-2024 is what the code gives today."""

import json

import pandas as pd
import pytest

from analysis.cli import main
from analysis.support.resources import ROOT

GALLERY = ROOT / "figures/knmi-2011-2024"


def test_the_committed_ledger_rests_mostly_on_evidence():
    grades = pd.read_csv(GALLERY / "ledger.csv").grade
    assert (grades == "own-years").sum() >= 30 and (grades == "untested").mean() <= 0.35


@pytest.fixture(scope="module")
def fresh(real_data, tmp_path_factory):
    out = tmp_path_factory.mktemp("knmi")
    assert main(["reproduce", "--data", "knmi-2011-2024", "--out", str(out)]) == 0
    return out


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ledger.csv", "conclusions.csv"])
def test_the_committed_tables_are_current(fresh, name):
    ours, committed = (pd.read_csv(folder / name) for folder in (fresh, GALLERY))
    pd.testing.assert_frame_equal(ours, committed, rtol=2e-3, atol=1e-5)


@pytest.mark.slow
def test_no_notebook_leaves_a_part_out(fresh):
    assert not [page.name for page in fresh.glob("pages/*.json") if "Left out" in page.read_text()]


@pytest.mark.slow
def test_every_figure_is_committed_and_says_which_wind(fresh):
    made, committed = (
        {p.relative_to(f) for p in f.rglob("*.png")} for f in (fresh / "figures", GALLERY)
    )
    assert made == committed
    for page in fresh.glob("pages/*.json"):
        labels = [item["label"] for item in json.loads(page.read_text())["items"].values()]
        text, dutch = " ".join(labels), page.name < "08"
        assert "Real wind:" not in text and not (dutch and "Real wind (measured)" in text), page

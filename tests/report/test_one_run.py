"""One notebook from the command to its report. Every other run of a kernel is a slow test."""

import pandas as pd

from analysis.cli import main


def test_a_notebook_gives_its_figures_its_ledger_and_its_page(tmp_path):
    assert main(["reproduce", "--only", "09", "--out", str(tmp_path)]) == 0
    rows = pd.read_csv(tmp_path / "ledger.csv")
    assert set(rows.paper) == {"sarkar"} and "agrees" in set(rows.verdict)
    report = (tmp_path / "papers/sarkar.html").read_text()
    figures = [path.relative_to(tmp_path).as_posix() for path in tmp_path.glob("figures/*/*.png")]
    assert len(figures) >= 4 and all(figure in report for figure in figures)
    assert "Left out" not in report

"""What a run's notebooks filed, gathered for the report and the gallery."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd

from analysis import ledger
from analysis.report.runner import read_run


@dataclass(frozen=True)
class Chapter:
    """One executed notebook with what its `Page` filed."""

    name: str
    notebook: nbformat.NotebookNode
    filed: dict[str, Any]

    @property
    def _opening(self) -> list[str]:
        cells = (cell.source for cell in self.notebook.cells if cell.cell_type == "markdown")
        return next(cells, self.name).split("\n", 1)

    @property
    def title(self) -> str:
        """The notebook's first heading."""
        return self._opening[0].lstrip("# ")

    @property
    def introduction(self) -> str:
        """The Markdown that follows it: the question and the model."""
        return "".join(self._opening[1:])

    def items(self, kind: str) -> dict[str, dict[str, str]]:
        """The "figures" or "tables", by their path below the run's folder."""
        return {path: item for path, item in self.filed["items"].items() if item["kind"] == kind}


def chapters(out: Path) -> list[Chapter]:
    """The notebooks of the run in `out` that finished, in order."""
    return [
        Chapter(
            name,
            nbformat.read(out / "notebooks" / f"{name}.ipynb", 4),
            json.loads(page.read_text(encoding="utf-8")),
        )
        for name in sorted(read_run(out)["notebooks"])
        if (page := out / "pages" / f"{name}.json").exists()
    ]


def ledger_table(parts: list[Chapter]) -> pd.DataFrame:
    """All ledger rows, paper by paper."""
    rows = pd.DataFrame(
        [r for part in parts for r in part.filed["ledger"].values()], columns=ledger.COLUMNS
    )
    order = {paper: i for i, paper in enumerate(ledger.PAPERS)}
    rows = rows.astype(dict.fromkeys(["printed", "computed", "tolerance"], float))
    return rows.sort_values("paper", key=lambda papers: papers.map(order), kind="stable")


def verdict_summary(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """For each paper: its tally, the items that agree, and each cause of a difference or gap."""
    papers = []
    for paper, own in rows.groupby("paper", sort=False):
        sizes = own.groupby("item", sort=False).size()
        agreeing = own[own.verdict == "agrees"].groupby("item", sort=False).size()
        summary: dict[str, Any] = {
            "title": ledger.PAPERS[paper],
            "tally": {verdict: int((own.verdict == verdict).sum()) for verdict in ledger.VERDICTS},
            "agrees": [f"{item}: {count} of {sizes[item]}" for item, count in agreeing.items()],
        }
        for verdict in ledger.VERDICTS[1:]:
            summary[verdict] = [
                {"why": why, "count": len(part), "where": "; ".join(part["item"].unique())}
                for why, part in own[own.verdict == verdict].groupby("note", sort=False)
            ]
        papers.append(summary)
    return papers

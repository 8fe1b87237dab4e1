"""What a run's notebooks filed, gathered for the report and the gallery."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd

from analysis.evidence import conclusions, ledger
from analysis.report.runner import read_run
from analysis.report.subjects import OWN, SUBJECTS, Subject
from analysis.support.resources import NOTEBOOKS

_BASES = dict(zip(ledger.COUNTED, ("its printed inputs", "its own years"), strict=True))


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
        """The Markdown that follows the title: the question and the model."""
        return "".join(self._opening[1:])

    @property
    def question(self) -> str:
        """The question that stands in bold in the introduction."""
        found = re.search(r"^\*\*([^*]+\?)\*\*$", self.introduction, re.MULTILINE)
        return " ".join(found[1].split()) if found else ""

    @property
    def answers(self) -> dict[str, dict[str, str]]:
        """What the notebook concludes, by heading."""
        return self.filed.get("answers", {})

    def items(self, kind: str = "", main: bool | None = None) -> list[dict[str, Any]]:
        """The "figures", the "tables" or both, in order, with their `path` in the run's folder."""
        return [
            item | {"path": path}
            for path, item in self.filed["items"].items()
            if kind in ("", item["kind"]) and main in (None, item.get("main", False))
        ]


def chapters(out: Path) -> list[Chapter]:
    """The notebooks of the run in `out` that finished, in order."""
    return [
        Chapter(
            name,
            # Papermill has just validated it, which takes longer than reading does.
            nbformat.v4.reads((out / "notebooks" / f"{name}.ipynb").read_text(encoding="utf-8")),
            json.loads(page.read_text(encoding="utf-8")),
        )
        for name in sorted(read_run(out)["notebooks"])
        if (page := out / "pages" / f"{name}.json").exists()
    ]


def _by_paper(parts: list[Chapter], kind: str, columns: list[str], *numbers: str) -> pd.DataFrame:
    """Gather the filed rows of one kind, paper by paper, with the columns of `numbers` as float."""
    filed = [row for part in parts for row in part.filed.get(kind, {}).values()]
    rows = pd.DataFrame(filed, columns=columns).astype(dict.fromkeys(numbers, float))
    order = {paper: i for i, paper in enumerate(ledger.PAPERS)}
    return rows.sort_values("paper", key=lambda papers: papers.map(order), kind="stable")


def ledger_table(parts: list[Chapter]) -> pd.DataFrame:
    """All ledger rows, paper by paper."""
    return _by_paper(parts, "ledger", ledger.COLUMNS, "printed", "computed", "tolerance")


def conclusion_table(parts: list[Chapter]) -> pd.DataFrame:
    """All tests of the papers' conclusions, paper by paper, with each `result` in words."""
    columns = [*conclusions.COLUMNS, "result"]
    return _by_paper(parts, "conclusions", columns, "effect", "lower", "upper")


def _causes(rows: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {"why": why, "count": len(part), "where": "; ".join(part["item"].unique())}
        for why, part in rows.groupby("note", sort=False)
    ]


@dataclass(frozen=True)
class Part:
    """What a run has to say on one `Subject`: its notebooks, ledger rows and tested conclusions."""

    subject: Subject
    chapters: list[Chapter]
    rows: pd.DataFrame
    tests: pd.DataFrame

    @property
    def figure(self) -> dict[str, Any] | None:
        """The main figure of the foremost notebook that has one."""
        order = {number: place for place, number in enumerate(self.subject.notebooks)}
        ranked = sorted(self.chapters, key=lambda chapter: order.get(chapter.name[:2], 0))
        return next((item for one in ranked for item in one.items("figures", True)), None)

    @property
    def grades(self) -> list[dict[str, Any]]:
        """For each grade that occurs: its `count`, and how many `agree` if the grade counts."""
        return [
            {
                "meaning": meaning,
                "count": len(own),
                "agree": (own.verdict == "agrees").sum() if grade in ledger.COUNTED else None,
            }
            for grade, meaning in ledger.GRADES.items()
            if len(own := self.rows[self.rows.grade == grade])
        ]

    @property
    def reproduced(self) -> str:
        """How many printed numbers agree, and on what evidence, in a sentence."""
        counts = []
        for grade, basis in _BASES.items():
            if len(own := self.rows.verdict[self.rows.grade == grade]):
                counts.append(f"{(own == 'agrees').sum():,} of {len(own):,} from {basis}")
        rest = (~self.rows.grade.isin(ledger.COUNTED)).sum()
        tally = "; ".join(counts) or "none"
        return f"{tally}. {rest:,} more get no verdict." if rest else f"{tally}."

    @property
    def agreeing(self) -> list[str]:
        """Each table in which a number agrees, with its tally."""
        counted = self.rows[self.rows.grade.isin(ledger.COUNTED)]
        tables = (counted.verdict == "agrees").groupby(counted["item"], sort=False)
        return [f"{item}: {own.sum()} of {len(own)}" for item, own in tables if own.any()]

    @property
    def causes(self) -> dict[str, list[dict[str, Any]]]:
        """Under a heading each, why numbers differ and why others are untested."""
        differs = self.rows.grade.isin(ledger.COUNTED) & (self.rows.verdict == "differs")
        chosen = {"What differs": differs, "What is untested": self.rows.grade == "untested"}
        return {heading: _causes(self.rows[own]) for heading, own in chosen.items() if own.any()}

    @property
    def outcomes(self) -> dict[str, int]:
        """How many tests of the paper's conclusions came out each way."""
        return {word: int((self.tests.outcome == word).sum()) for word in conclusions.OUTCOMES}

    @property
    def statements(self) -> list[list[dict[str, Any]]]:
        """The tests, gathered by the conclusion that they are of."""
        return [own.to_dict("records") for _, own in self.tests.groupby("statement", sort=False)]


def by_subject(found: list[Chapter]) -> list[Part]:
    """The subjects on which these notebooks have anything."""
    rows, tests = ledger_table(found), conclusion_table(found)
    home = {
        path.stem: subject
        for subject in SUBJECTS
        for number in subject.notebooks
        for path in NOTEBOOKS.glob(f"{number}-*.ipynb")
    }
    parts = (
        Part(
            subject,
            [chapter for chapter in found if home.get(chapter.name, OWN) == subject],
            rows[rows.paper == subject.key],
            tests[tests.paper == subject.key],
        )
        for subject in (*SUBJECTS, OWN)
    )
    return [part for part in parts if part.chapters or len(part.rows) or len(part.tests)]

"""The report: static HTML that needs no network, with equations as MathML."""

import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from analysis.evidence.ledger import GRADES, PAPERS
from analysis.report.results import by_subject, chapters, conclusion_table, ledger_table
from analysis.report.runner import read_run
from analysis.support.files import csv_text, replacing

TEMPLATES = Path(__file__).parent / "templates"
_PACKAGES = (
    "wind-compendium",
    "numpy",
    "scipy",
    "pandas",
    "xarray",
    "statsmodels",
    "matplotlib",
    "papermill",
)


def _mathml(latex: str, options: dict[str, Any]) -> str:
    return convert(latex, display="block" if options["display_mode"] else "inline")


def _environment() -> jinja2.Environment:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    markdown.use(dollarmath_plugin, renderer=_mathml)
    loader = jinja2.FileSystemLoader(TEMPLATES)
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["markdown"] = lambda text: Markup(markdown.render(text))
    environment.filters["number"] = lambda value: "" if value != value else f"{value:.6g}"
    environment.filters["plain"] = lambda text: re.sub(r"\x1b\[[\d;]*m", "", text)
    environment.filters["sentence"] = lambda text: text[:1].upper() + text[1:]
    environment.globals.update(GRADES=GRADES, PAPERS=PAPERS)
    return environment


def _write(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_report(out: Path, title: str, with_ledger: bool = True) -> Path:
    """Write the report of the run in `out`, and return its first page.

    That is an overview with a page for each paper and one for the ledger, or without a ledger the
    one page of a study. Each notebook gets a page too.
    """
    found, environment = chapters(out), _environment()
    parts = by_subject(found) if with_ledger else []
    environment.globals.update(
        run=title,
        parts=parts,
        parameters=read_run(out)["parameters"],
        versions={
            "python": platform.python_version(),
            **{name: version(name) for name in _PACKAGES},
        },
        inputs={
            name: digest for one in found for name, digest in sorted(one.filed["inputs"].items())
        },
    )

    def write(page: str, template: str, title: str, **values: Any) -> None:
        values.update(title=title, root="../" * page.count("/"))
        _write(out / page, environment.get_template(template).render(values))

    for chapter in found:
        write(f"notebooks/{chapter.name}.html", "notebook.html", chapter.title, chapter=chapter)
    if with_ledger:
        rows, concluded = ledger_table(found), conclusion_table(found)
        _write(out / "ledger.csv", csv_text(rows, "%.7g"))
        _write(out / "conclusions.csv", csv_text(concluded.drop(columns="result"), "%.4g"))
        write("ledger.html", "ledger.html", "The ledger", rows=rows.to_dict("records"))
        for part in parts:
            write(f"papers/{part.subject.key}.html", "paper.html", part.subject.title, part=part)
    write("index.html", "index.html" if with_ledger else "study.html", title, chapters=found)
    return out / "index.html"

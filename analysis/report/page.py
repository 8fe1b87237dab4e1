"""A notebook's way to show figures, tables, findings and ledger rows, and to file them."""

import copy
import html
import io
import json
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import matplotlib.pyplot as plt
import pandas as pd
import xarray as xr
from IPython.display import HTML, Image, display
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from analysis.evidence import ledger
from analysis.evidence.conclusions import Checks, Conclusion
from analysis.naming.words import Headings
from analysis.plots import style
from analysis.records.arguments import RECORD
from analysis.records.record import MEASURED, wind_kind
from analysis.records.variables import held
from analysis.report.html_tables import TABULAR, Tabular, as_frame, beside, table_csv, table_html
from analysis.support.chunks import is_lazy
from analysis.support.defaults import SVG
from analysis.support.guards import ANY_RECORD, CHECK, Kind, takes
from analysis.support.guards.check import list_of, take
from analysis.support.messages import DataWarning, InputError, Note, merged

_DPI = 110
_QUICK = {"compress_level": 2}
_MOST_NAMES = 30
_UNDEFINED = (NameError, AttributeError, LookupError, TypeError, ValueError, ArithmeticError)
"""What code raises when the variables that it needs are missing, None or empty."""
EVIDENCE = {
    "printed": "Computed from printed numbers",
    "observed": "Real wind",
    "simulated": style.SIMULATED,
    "theory": "Formula only, no data",
}
_DRAWN = Kind(
    "a figure or its Axes",
    "Give the result of a function of wind.plots, such as draw_levels",
    lambda drawn: hasattr(drawn, "get_figure"),
)


def _years(record: xr.Dataset) -> Any:
    """List the year of each time with wind. The time axis may be longer than the stations' data."""
    years = record.time.dt.year.values
    if is_lazy(record) or not (names := held(record)):
        return years
    return years[record[names].notnull().any("station").to_dataarray().any("variable").values]


class Page:
    """The output of one notebook.

    Everything is shown in the notebook. If `out` is a folder, it is also filed there for the
    report: ``figures/NAME/``, ``tables/NAME/`` and ``pages/NAME.json``. All text is plain text.
    Figures are PNG, and SVG too if the environment's variable WINDCOMP_SVG is set.

    An open page gives all figures the package's style, and takes over each `DataWarning`. Outside
    a notebook, use it in a ``with`` block or `close` it.

    Parameters
    ----------
    name
        The notebook's file name without its suffix.
    out
        The notebook's `out` parameter.
    show
        False files the output without showing it, for use outside a notebook.

    Examples
    --------
    >>> with wind.Page("mine", out="results", show=False) as page:
    ...     record = page.use(wind.load(stations="240", years="1962-1963"))
    ...     page.table(wind.moment(wind.fit(record), by="season"), "Means", "Mean speeds in m/s.")
    >>> open("results/tables/mine/means.csv").readline().split(",")[:3]
    ['station', 'Jan-Feb', 'Mar-Apr']
    """

    def __init__(self, name: str, out: str | Path | None = None, show: bool = True) -> None:
        self.name = name
        self._shown = show
        self.left_out: dict[str, str] = {}
        self.out = None if out is None else Path(out)
        self.evidence = "printed"
        self.credit = ""
        self.wind = MEASURED
        self._filed: dict[str, Any] = {
            "items": {},
            "findings": [],
            "answers": {},
            "conclusions": {},
            "inputs": {},
            "ledger": {},
            "notes": [],
        }
        self._notes: list[Note] = []
        self._open, self._earlier_handler = True, warnings.showwarning
        warnings.showwarning = self._show_warning
        style.styled.__enter__()
        style.use_style()  # rcParams may have been reset since another page was opened

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Give back Matplotlib's settings and the showing of warnings, once no page is open."""
        if self._open:
            self._open = False
            style.styled.__exit__()
        # Pages may be closed in any order, so the handlers of several may be due to go.
        while isinstance(page := getattr(warnings.showwarning, "__self__", None), Page):
            if page._open:
                break
            warnings.showwarning = page._earlier_handler

    @takes(record=ANY_RECORD)
    def use(self, record: xr.Dataset, wind: str | None = None) -> xr.Dataset:
        """Make `record` the evidence of what follows, note its input files, and return it.

        `wind` replaces the record's own word, for figures that show it in two forms.
        """
        labelled = "evidence" in record.attrs and record.sizes.get("time")
        kind = ANY_RECORD.by_station(lazy=True) if labelled else RECORD
        whole = take(record, kind, "Page.use", "record")
        self.evidence = whole.attrs["evidence"]
        self.credit = record.attrs.get("source", "")
        self.wind = wind or wind_kind(record)
        self._filed["inputs"].update(json.loads(record.attrs.get("inputs", "{}")))
        self._write()
        years, names = _years(whole), list(whole["name"].values)
        if len(names) > _MOST_NAMES:
            names[_MOST_NAMES:] = [f"and {len(names) - _MOST_NAMES} more"]
        self.say(
            f"{self._kind(self.evidence)}: {', '.join(names)}; "
            f"{years.min()}-{years.max()}." + (f" Source: {self.credit}." if self.credit else "")
        )
        return record

    def say(self, text: str) -> None:
        """Show a sentence built from computed numbers."""
        self._display(f"<p>{html.escape(text)}</p>")

    def finding(self, text: str, evidence: str | None = None) -> None:
        """Show a conclusion built from computed numbers, and repeat it in the report."""
        evidence = evidence or self.evidence
        kind = self._kind(evidence)
        self._filed["findings"].append({"text": text, "evidence": evidence, "label": kind})
        self._write()
        self._display(f"<p><b>Finding.</b> {html.escape(text)} <i>{kind}.</i></p>")

    def answer(self, text: str, heading: str = "Conclusion", evidence: str | None = None) -> None:
        """Show the notebook's answer to its question, with which its part of the report opens.

        Lines that begin with "- " are a list.
        """
        evidence = evidence or self.evidence
        kind = self._kind(evidence)
        self._filed["answers"][heading] = {"text": text, "evidence": evidence, "label": kind}
        self._write()
        heading, text = html.escape(heading), re.sub(r"(^|\n)- ", "<br>• ", html.escape(text))
        self._display(f"<blockquote><b>{heading}.</b> {text} <i>{kind}.</i></blockquote>")

    @takes(drawn=_DRAWN)
    def figure(
        self,
        drawn: Figure | Axes,
        title: str,
        caption: str,
        evidence: str | None = None,
        *,
        main: bool = False,
    ) -> None:
        """Show a figure with its evidence on its face, and close it.

        `title` is the paper's own number where there is one ("Fig. 3"), and names the file.
        `evidence` is a key of `EVIDENCE`, by default that of the record in use.
        The `main` figure stands for the notebook in the report.
        """
        figure = drawn if isinstance(drawn, Figure) else drawn.get_figure(root=True)
        assert figure is not None
        evidence = evidence or self.evidence
        style.stamp(figure, self._label(evidence))
        png, svg = io.BytesIO(), bool(os.environ.get(SVG))
        plt.close(figure)
        figure.set_dpi(_DPI)
        # Not savefig, which draws a figure once for its layout and then again.
        FigureCanvasAgg(figure).print_png(png, metadata={"Software": None}, pil_kwargs=_QUICK)
        if path := self._file("figures", ".png", title, caption, evidence, main=main, svg=svg):
            path.write_bytes(png.getvalue())
            if svg:
                figure.set_layout_engine("none")  # the layout is settled
                figure.savefig(path.with_suffix(".svg"), metadata={"Date": None})
        self._display(Image(png.getvalue(), alt=html.escape(f"{title}. {caption}")))
        self._caption(title, caption, evidence)

    @takes(table=TABULAR, printed=TABULAR)
    def table(
        self,
        table: Tabular,
        title: str = "",
        caption: str = "",
        evidence: str | None = None,
        decimals: int = 2,
        *,
        printed: Tabular | None = None,
        headings: Headings = None,
        main: bool = False,
    ) -> None:
        """Show a table or a result, and file all of it as CSV with an `evidence` column.

        A dictionary's tables stand side by side, and so do ours and a `printed` one. `headings`
        gives words for code names, which the CSV keeps. A `main` table goes into the gallery.
        One with no `title` is a step of a worked example, and is not filed.
        """
        evidence, ours = evidence or self.evidence, as_frame(table)
        both = ours if printed is None else beside(table, printed)
        shown = table_html(both, decimals, headings)
        if title:
            path = self._file("tables", ".csv", title, caption, evidence, html=shown, main=main)
            if path:
                path.write_text(table_csv(ours, evidence), encoding="utf-8")
            self._caption(title, caption, evidence)
        else:
            shown += f"<p><small>{html.escape(caption)} <i>{self._kind(evidence)}.</i></small></p>"
        self._display(shown)

    @takes(checks=list_of(CHECK))
    def check(self, checks: Checks) -> None:
        """Show how a paper's conclusions fare, and enter its printed numbers in the ledger."""
        for conclusion in (one for one in checks if isinstance(one, Conclusion)):
            row = conclusion.row()
            self._filed["conclusions"][f"{row['statement']}|{row['rests_on']}"] = row
            outcome, sentence = row["outcome"].capitalize(), html.escape(conclusion.sentence())
            self._display(f"<p><b>{outcome}.</b> {sentence}</p>")
        self._write()
        if rows := [one for one in checks if isinstance(one, pd.DataFrame)]:
            self._enter(pd.concat(rows, ignore_index=True))

    def _enter(self, rows: pd.DataFrame) -> None:
        """Enter a paper's printed numbers in the ledger, and say how many of them agree."""
        for row in rows.astype(object).where(rows.notna(), None).to_dict("records"):
            self._filed["ledger"]["|".join(row[key] for key in ledger.COLUMNS[:3])] = row
        self._write()
        counted = rows.verdict[rows.grade.isin(ledger.COUNTED)]
        tally = f"{(counted == 'agrees').sum()} of the {len(counted)} that can be tested here agree"
        self._display(
            f"<p><small>The ledger has {len(rows)} more printed numbers; "
            f"{tally if len(counted) else 'none can be tested on this evidence'}.</small></p>"
        )

    @contextmanager
    def part(self, name: str) -> Iterator[None]:
        """A part that is left out, with the reason, if the data cannot support it.

        The reason is kept in `left_out`, under the part's name.
        """
        if (reason := self.left_out.pop(name, None)) is not None:  # its cell is run again
            said = f"Left out: {name}. {reason}"
            self._filed["findings"] = [
                one for one in self._filed["findings"] if one["text"] != said
            ]
            self._write()
        try:
            yield
        except InputError as error:
            self.left_out[name] = str(error)
            plt.close("all")
            self.finding(f"Left out: {name}. {error}")

    @contextmanager
    def resume(self, name: str) -> Iterator[None]:
        """More of a `part`, in a later cell. If the part was left out, nothing comes of this.

        Python cannot skip the block, so it then runs with its output dropped. Errors that come of
        the part's missing variables end it quietly. Others, such as an `OSError`, are raised.
        """
        if name not in self.left_out:
            with self.part(name):
                yield
            return
        kept = vars(self).copy()
        self._shown, self.out = False, None
        self._filed, self.left_out = copy.deepcopy((self._filed, self.left_out))
        try:
            with suppress(*_UNDEFINED):
                yield
        finally:
            plt.close("all")
            vars(self).update(kept, _open=self._open)

    def _display(self, shown: str | Image) -> None:
        if self._shown:
            display(HTML(shown) if isinstance(shown, str) else shown)

    def _kind(self, evidence: str) -> str:
        named = evidence == "observed" or (
            evidence == self.evidence == "simulated" and self.wind != MEASURED
        )
        return f"{EVIDENCE[evidence]} ({self.wind})" if named else EVIDENCE[evidence]

    def _label(self, evidence: str) -> str:
        credited = evidence == "observed" and self.credit
        return f"{self._kind(evidence)}: {self.credit}" if credited else self._kind(evidence)

    def _caption(self, title: str, caption: str, evidence: str) -> None:
        title, caption, label = map(html.escape, (title, caption, self._label(evidence)))
        self._display(f"<p><b>{title}.</b> {caption} <i>{label}.</i></p>")

    def _file(
        self, kind: str, suffix: str, title: str, caption: str, evidence: str, **more: Any
    ) -> Path | None:
        if self.out is None:
            return None
        stem = re.sub(r"[^a-z0-9]+", "-", title.lower()).strip("-")[:80] or "untitled"
        items = self._filed["items"]
        file = f"{kind}/{self.name}/{stem}{suffix}"
        if file in items:
            known = {(one["kind"], one["title"]): key for key, one in items.items()}
            file = known.get((kind, title), f"{kind}/{self.name}/{stem}-{len(items)}{suffix}")
        items[file] = {
            "kind": kind,
            "title": title,
            "caption": caption,
            "evidence": evidence,
            "label": self._label(evidence),
            **more,
        }
        self._write()
        (self.out / file).parent.mkdir(parents=True, exist_ok=True)
        return self.out / file

    def _write(self) -> None:
        if self.out is not None:
            path = self.out / "pages" / f"{self.name}.json"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(self._filed), encoding="utf-8")

    def _show_warning(self, message: Warning | str, *args: Any, **options: Any) -> None:
        """Show each note once, without a file path, and file all of them merged, gravest first."""
        if not (self._open and isinstance(message, DataWarning)):
            self._earlier_handler(message, *args, **options)
        elif new := [n for n in message.note.parts or [message.note] if n not in self._notes]:
            self._notes = self._notes + new  # a new list, so that `resume` can put the old one back
            filed = {str(one): list(map(str, one.parts)) for one in merged(self._notes)}
            self._filed.update(notes=list(filed), note_parts=filed)
            self._write()
            self._display(f"<p><small>Note: {html.escape(str(message))}</small></p>")

"""The one look of every figure: type, colours with fixed meanings, and panel grids."""

import math
from collections.abc import Callable
from contextlib import ContextDecorator
from textwrap import fill
from threading import Lock
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import LogFormatterMathtext

from analysis.support.guards import Kind, takes
from analysis.support.guards.check import Arguments, Result

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PINK, GREY, BLACK = "#56B4E9", "#CC79A7", "#8C8C8C", "#222222"

ROLES = {
    "data": (BLACK, "-", "o"),  # values of the record
    "fitted": (BLUE, "-", "s"),  # the model that the figure is about
    "alternative": (RED, "--", "^"),  # what that model is set against
    "third": (GREEN, "-.", "D"),  # a second alternative
    "printed": (PINK, ":", "v"),  # printed in a paper
    "guide": (GREY, "-", "."),  # thresholds, single stations and other aids
    "day": (ORANGE, "-", "o"),
    "night": ("#332288", "--", "s"),
}
"""Colour, line and marker of each meaning."""
SERIES = ("#44AA99", "#882255", "#999933", SKY, "#AA4499", "#117733", "#CC6677", "#DDCC77")
"""For stations, seasons or sectors, named in a legend; kept apart from the roles."""

SPEED = "Wind speed (m/s)"
_LABEL_WIDTH = 28
SIMULATED = "SIMULATED DATA, not a reproduction"
WIDTH = 9.0
BENEATH: Any = "outside lower center"  # a place for a legend that Matplotlib's types leave out

_RC: dict[Any, Any] = {
    "figure.figsize": (6.4, 4.2),
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.w_pad": 0.07,
    "figure.constrained_layout.h_pad": 0.06,
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=SERIES),
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "image.cmap": "viridis",
    # Station names are users' text: a dollar sign must not start a formula.
    "text.parse_math": False,
    "svg.hashsalt": "windcomp",
    "svg.fonttype": "none",
}


def speed_label(result: xr.Dataset) -> str:
    """The label of a speed axis, which names what the result's speeds are of if it says."""
    words = str(result.attrs.get("quantity", "wind speed"))
    return fill(f"{words[0].upper()}{words[1:]} (m/s)", _LABEL_WIDTH)


def use_style() -> None:
    """Make this the style of all later figures."""
    mpl.rcParams.update(_RC)


class _Styled(ContextDecorator):
    """Keeps the style in rcParams until its last user leaves: a call, a thread or an open `Page`.

    Unlike `rc_context`, it restores only its own keys. Jupyter sets `interactive` when the first
    figure is made, and would show no more figures if that were undone.
    """

    users, _lock = 0, Lock()

    def __enter__(self) -> None:
        with self._lock:
            if not self.users:
                self._before = {key: mpl.rcParams[key] for key in _RC}
                use_style()
            self.users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self.users -= 1
            if not self.users:
                mpl.rcParams.update(self._before)


styled = _Styled()


def draws(
    *matched: str, **kinds: Kind
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Have a public drawing function check its arguments, as `takes` does, and use the style."""
    return lambda function: styled(takes(*matched, **kinds)(function))


class StyledFigure(Figure):
    """A figure that keeps the style when it is rendered, which is when Matplotlib makes ticks."""

    savefig = styled(Figure.savefig)

    @styled
    def draw(self, renderer: Any) -> None:
        for axis in (axis for ax in self.axes for axis in (ax.xaxis, ax.yaxis)):
            # Matplotlib's own logarithmic ticks are formulas, and no user's text.
            if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
                plt.setp(axis.get_ticklabels(which="both"), parse_math=True)
        super().draw(renderer)


@styled
def stamp(figure: Figure, text: str) -> None:
    """Say in a strip above the panels what the figure rests on, in place of an earlier stamp."""
    for earlier in [own for own in figure.texts if own.get_gid() == "stamp"]:
        earlier.remove()
    strip, loud = 0.2 / figure.get_figheight(), text.startswith(SIMULATED)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - strip))
    font = {"color": RED, "weight": "bold"} if loud else {"color": "#666666"}
    figure.text(0.995, 1 - strip / 4, text, font, ha="right", va="top", size=8, gid="stamp")


def say_first(figure: Figure, shown: int, stations: int) -> None:
    """Say in a corner that only the first stations are drawn, if any is left out."""
    if shown < stations:
        words = f"The first {shown} of {stations} stations"
        figure.text(0.005, 0.995, words, va="top", size=8, color=GREY)


def look(role: str | int) -> dict[str, Any]:
    """Colour, line and marker of a role, or of a position in a series."""
    if isinstance(role, int):
        chosen = SERIES[role % len(SERIES)], ("-", "--", "-.")[role % 3], "os^DvPX"[role % 7]
    else:
        chosen = ROLES[role]
    return dict(zip(("color", "linestyle", "marker"), chosen, strict=True))


def sequence(count: int) -> list[tuple[float, float, float, float]]:
    """Colours for `count` ordered classes."""
    return [mpl.colormaps["viridis"](0.92 * i / max(count - 1, 1)) for i in range(count)]


def axes(ax: Axes | None = None, *, polar: bool = False) -> Axes:
    """The given Axes, or those of a new figure; polar ones are laid out as a compass."""
    if ax is None:
        ax = plt.figure(FigureClass=StyledFigure).add_subplot(polar=polar)
    if isinstance(ax, PolarAxes):
        ax.set_theta_zero_location("N")
        ax.set_theta_direction(-1)
        ax.set_thetagrids([0, 90, 180, 270], ["N", "E", "S", "W"])
        ax.set_rlabel_position(125)
        ax.tick_params(axis="y", labelsize=8)
        ax.tick_params(axis="x", pad=-2, labelsize=8)
    return ax


@styled
def panels(
    count: int, columns: int = 3, *, height: float = 2.6, share: bool = False, polar: bool = False
) -> tuple[Figure, list[Axes]]:
    """A new figure with exactly `count` panels, and the list of their Axes in reading order.

    End with `finish_panels`. For a titled panel for each station of a result, use `facets`.

    Parameters
    ----------
    columns, height
        The most panels in a row, and the height of a row in inches if there are several panels.
    share
        Give all panels the same limits.
    polar
        Make each panel a compass, for `rose` and `wind_rose`.

    Examples
    --------
    >>> figure, axs = plots.panels(5, columns=3)
    >>> len(axs), axs[0].get_gridspec().get_geometry()
    (5, (2, 3))
    """
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = plt.figure(
        figsize=(WIDTH if columns > 1 else 6.4, rows * height + 0.7 if count > 1 else 4.6),
        layout="constrained",
        FigureClass=StyledFigure,
    )
    made: list[Axes] = []
    for position in range(1, count + 1):
        first = made[0] if made and share else None
        ax = figure.add_subplot(rows, columns, position, polar=polar, sharex=first, sharey=first)
        made.append(axes(ax))
    return figure, made


def _on_one_scale(ax: Axes, first: Axes, which: str) -> bool:
    together = ax.get_shared_x_axes() if which == "x" else ax.get_shared_y_axes()
    return not isinstance(ax, PolarAxes) and together.joined(ax, first)


@styled
def finish_panels(figure: Figure, columns: int = 4) -> Figure:
    """Give a figure one legend beneath its panels, and keep shared axis labels only at the edges.

    The legend has each label once, as plain text, in at most `columns` columns.

    Examples
    --------
    >>> figure, axs = plots.panels(2)
    >>> for ax in axs:
    ...     _ = plots.curve(pd.Series([4, 6]), ax, label="Model").set_ylabel(plots.SPEED)
    >>> [text.get_text() for text in plots.finish_panels(figure).legends[0].get_texts()]
    ['Model']
    >>> [ax.get_ylabel() for ax in axs]
    ['Wind speed (m/s)', '']
    """
    entries: dict[str, Any] = {}
    grid = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    for ax in grid:
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
        if legend := ax.get_legend():
            legend.remove()
    same_x, same_y = (len({f(ax) for ax in grid}) == 1 for f in (Axes.get_xlabel, Axes.get_ylabel))
    for position, ax in enumerate(grid):
        if spec := ax.get_subplotspec():
            if same_x and position + spec.get_gridspec().ncols < len(grid):
                ax.set_xlabel("")
                if _on_one_scale(ax, grid[0], "x"):
                    ax.tick_params(which="both", labelbottom=False)
            if same_y and not spec.is_first_col():
                ax.set_ylabel("")
                if _on_one_scale(ax, grid[0], "y"):
                    ax.tick_params(which="both", labelleft=False)
    if entries:
        columns = columns if len(grid) > 1 else min(columns, 2)
        legend = figure.legend(entries.values(), entries.keys(), loc=BENEATH, ncols=columns)
        plt.setp(legend.get_texts(), parse_math=False)
    return figure

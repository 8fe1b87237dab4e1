"""Probability paper. Plot plain probabilities or periods; the axis does the transforming."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator

from analysis.plots.style import SPEED, axes, styled

_TINY = 1e-15
_PERIOD = "Return period (years)"


@styled
def weibull_paper(
    ax: Axes | None = None,
    speeds: tuple[float, float] = (1, 30),
    probabilities: tuple[float, float] = (0.01, 0.9999995),
) -> Axes:
    """Axes of speed in m/s against cumulative probability, on which a Weibull is a straight line.

    The axes are scaled as ln u and ln(-ln(1 - F)), so the line's slope is the shape (Tuller and
    Brett eq. 5). Plot plain speeds and probabilities from 0 to 1; the ticks show per cent.

    Parameters
    ----------
    ax
        The Axes to change, which are returned. None starts a new figure.
    speeds, probabilities
        The limits of the two axes.

    Examples
    --------
    >>> speed = xr.DataArray([2, 4, 8, 16], dims="speed")
    >>> cdf = wind.weibull_cdf(wind.weibull(scale=8, shape=2), speed)
    >>> ax = plots.curve(plots.against(speed, cdf), plots.weibull_paper())
    >>> height = ax.yaxis.get_transform().transform(cdf.values)
    >>> (np.diff(height) / np.diff(np.log(speed))).round(2).tolist()
    [2.0, 2.0, 2.0]
    """
    ax = axes(ax)
    ax.set_xscale("log")
    ax.set_yscale(
        "function",
        functions=(
            lambda p: np.log(-np.log1p(-np.clip(p, _TINY, 1 - _TINY))),
            lambda y: -np.expm1(-np.exp(y)),
        ),
    )
    ax.xaxis.set_major_locator(FixedLocator([0.2, 0.5, 1, 2, 5, 10, 20, 50]))
    ax.xaxis.set_major_formatter(lambda u, _: f"{u:g}")
    ax.xaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_major_locator(FixedLocator([0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.99, 0.9999]))
    ax.yaxis.set_major_formatter(lambda p, _: f"{100 * p:g}")
    ax.set(xlim=speeds, ylim=probabilities, xlabel=SPEED, ylabel="Cumulative frequency (%)")
    return ax


@styled
def gumbel_paper(ax: Axes | None = None) -> Axes:
    """Axes of return period in years against speed in m/s, on which a Gumbel is a straight line.

    Plot plain periods T: the axis places them at -ln(-ln(1 - 1/T)). `ax` is changed and returned,
    and None starts a new figure.

    Examples
    --------
    >>> ax = plots.gumbel_paper()
    >>> ax.xaxis.get_transform().transform(np.array([2, 10, 100, 1000])).round(2).tolist()
    [0.37, 2.25, 4.6, 6.91]
    """
    ax = axes(ax)
    if ax.get_xlabel() == _PERIOD:
        return ax
    ax.set_xscale(
        "function",
        functions=(
            lambda t: -np.log(-np.log1p(-1 / np.maximum(t, 1 + 1e-9))),
            lambda y: -1 / np.expm1(-np.exp(-y)),
        ),
    )
    ax.xaxis.set_major_locator(FixedLocator([2, 10, 100, 1000, 10_000]))
    ax.xaxis.set_major_formatter(lambda t, _: {1e3: "10³", 1e4: "10⁴"}.get(t, f"{t:g}"))
    ax.set(xlim=(1.02, 10_000), xlabel=_PERIOD, ylabel=SPEED)
    return ax


@styled
def log_axis(ax: Axes, which: str = "y") -> Axes:
    """Make the "x" or "y" axis logarithmic, with ticks such as 0.1 and 30 written as plain numbers.

    Call it after drawing, as the ticks depend on the range. Ticks below 0.001 are powers of ten.

    Examples
    --------
    >>> ax = plots.log_axis(plots.curve(pd.Series([0.2, 3, 50])))
    >>> ax.get_yscale(), ax.yaxis.get_major_formatter().format_ticks([0.0001, 0.1, 30])
    ('log', ['10⁻⁴', '0.1', '30'])
    """
    ax.set(**{f"{which}scale": "log"})
    axis = ax.xaxis if which == "x" else ax.yaxis
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 3) if high < 300 * low else (1,)))
    axis.set_major_formatter(_decimal)
    axis.set_minor_locator(NullLocator())
    return ax


def _decimal(value: float, position: float) -> str:
    digit, power = f"{value:.0e}".split("e")
    raised = "10" + str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{value:g}" if value >= 1e-3 else f"{digit}×{raised}".removeprefix("1×")


@styled
def compass_axis(ax: Axes) -> Axes:
    """Label a horizontal axis in degrees with the compass points that the wind comes from.

    Examples
    --------
    >>> ax = plots.compass_axis(plots.curve(pd.Series([4, 5, 7, 4], index=[90, 180, 270, 360])))
    >>> [tick.get_text() for tick in ax.get_xticklabels()]
    ['N', 'E', 'S', 'W', 'N']
    """
    ax.set_xticks([0, 90, 180, 270, 360], ["N", "E", "S", "W", "N"])
    ax.set(xlim=(0, 370), xlabel="Wind from")
    return ax


@styled
def year_axis(ax: Axes) -> Axes:
    """Label the horizontal axis with whole calendar years, however short the record is.

    Examples
    --------
    >>> ax = plots.year_axis(plots.points(pd.Series([24.0, 19.5], index=[2001, 2002])))
    >>> low, high = ax.get_xlim()
    >>> [t.get_text() for t in ax.get_xticklabels() if low <= t.get_position()[0] <= high]
    ['2001', '2002']
    """
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    ax.xaxis.set_major_formatter("{x:.0f}")
    ax.set_xlabel("Year")
    return ax

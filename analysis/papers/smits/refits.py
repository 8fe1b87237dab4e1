"""Smits (2001), appendix C: his refit and a record's, against Rijkoort's parameters and levels."""

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from analysis import published
from analysis.naming.frames import frame
from analysis.papers.rijkoort import tables as rijkoort
from analysis.papers.smits.nine_models import Steps
from analysis.parent.rijkoort.smoothing import smooth
from analysis.plots.charts import draw_scatter
from analysis.support.guards import STEPS_OF_SMITS, takes
from analysis.support.messages import InputError

_PERIODS = (10, 100, 1000)
_PANELS = {
    1: rijkoort.LABELS,
    2: rijkoort.SEASON_LABELS,
    3: rijkoort.LINE_LABELS,
    4: {str(period): f"{period:,}-year level (m/s)" for period in _PERIODS},
}


def _refit(steps: Steps, number: int) -> pd.DataFrame:
    """The record's version of Table B.1, B.2, B.3 or B.4."""
    if number == 4:
        return frame(steps.levels(steps.final, _PERIODS).level.squeeze("model"))
    if number == 3:
        return steps.line_table()
    return (rijkoort.station_table if number == 1 else rijkoort.season_table)(smooth(steps.fitted))


@takes(steps=STEPS_OF_SMITS)
def draw_refits(steps: Steps, number: int) -> Figure:
    """Fig. C.1, C.2, C.3 or C.4: Smits's refit and a record's against Rijkoort's values.

    By `number` they show the stations' parameters, the seasons' parameters, the q-lines and the
    return levels. The record has points only for the stations, seasons and sectors that he has.

    Examples
    --------
    >>> from analysis.papers import smits
    >>> steps = smits.Steps.of(wind.load(stations="240", years="1962-1966"))
    >>> [ax.get_title() for ax in smits.draw_refits(steps, 3).axes]
    ['Slope A of ln q', 'Intercept B of ln q']
    """
    if number not in _PANELS:
        raise InputError(f"Appendix C has no figure {number!r}. Choose 1, 2, 3 or 4.")
    original = published.table("smits", f"A.{number}")

    def by_panel(table: pd.DataFrame) -> xr.Dataset:
        table = rijkoort.align_phases(table.reindex_like(original), original)
        columns = {name: table.filter(regex=f"^{name}( |$)") for name in _PANELS[number]}
        return xr.Dataset({name: ("case", own.values.ravel()) for name, own in columns.items()})

    refits = {"Smits's refit": by_panel(published.table("smits", f"B.{number}"))}
    if (ours := by_panel(_refit(steps, number))).to_dataarray().notnull().any():
        refits["This record"] = ours
    return draw_scatter(
        by_panel(original),
        refits,
        diagonal=True,
        xlabel="Rijkoort",
        ylabel="Refit",
        headings=_PANELS[number],
        roles={"Smits's refit": "printed"},
    )

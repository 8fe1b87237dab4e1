"""A panel for each station, or for each label of any other dimension."""

import itertools
import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.naming.words import Headings, dimension_label, label
from analysis.plots import style

Result: TypeAlias = xr.DataArray | xr.Dataset
Layers: TypeAlias = Result | Mapping[str, Result] | None
"""One result, or several by the names that they get in the legend."""
Where: TypeAlias = dict[Hashable, Any]
Roles: TypeAlias = Mapping[str, str | int] | None

MOST_PANELS = 12
_LINES = ("fitted", "alternative", "third", "day", "night")
_PLACES = ("station", "season", "sector")


def layers(given: Layers, name: str = "") -> dict[str, Any]:
    """`Layers` as a dictionary, in which a single result has this `name`."""
    if given is None:
        return {}
    return {name: given} if isinstance(given, xr.DataArray | xr.Dataset) else dict(given)


def colours(names: Sequence[str], roles: Roles = None) -> dict[str, str | int]:
    """A role for each name: the one given, "printed" if it is called so, or the next one free."""
    fixed = {name: "printed" for name in names if name.startswith("Printed")} | dict(roles or {})
    free = itertools.chain((r for r in _LINES if r not in fixed.values()), itertools.count())
    return {name: fixed[name] if name in fixed else next(free) for name in names}  # type: ignore[misc]


def select(data: Any, where: Where) -> Any:
    """What `data` has for a panel; None if it lacks one of the panel's labels."""
    try:
        return data.sel({dim: value for dim, value in where.items() if dim in data.dims})
    except KeyError:
        return None


def _columns(sizes: Sequence[int]) -> int:
    count, long = math.prod(sizes), [size for size in sizes if size > 1]
    if len(long) > 1 and long[-1] <= 6:
        return long[-1]
    return {4: 2, 5: 3, 6: 3, 9: 3}.get(count, min(count, 4))


def facets(
    data: Result,
    over: Sequence[Hashable],
    *,
    columns: int | None = None,
    height: float | None = None,
    share: bool = False,
    polar: bool = False,
    headings: Headings = None,
) -> tuple[Figure, list[tuple[Axes, Where]]]:
    """A figure with a titled panel for each combination of the dimensions `over`.

    Each panel comes with its labels, for ``.sel``. Stations beyond about twelve panels are left
    out, and the figure says so. End with `finish_panels`.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station="240")
    >>> figure, panels = plots.facets(cells, ["season"])
    >>> for ax, where in panels:
    ...     _ = plots.curve(cells.scale.sel(season=where["season"]), ax)
    >>> panels[0][0].get_title()
    'Jan-Feb'
    """
    labels = {dim: data[dim].values.tolist() for dim in over}
    stations = labels.get("station", [])
    if stations:
        others = math.prod(map(len, labels.values())) // len(stations)
        labels["station"] = stations[: max(MOST_PANELS // others, 1)]
    sizes = [len(own) for own in labels.values()]
    columns = min(columns or _columns(sizes), math.prod(sizes))
    one_row = math.prod(sizes) <= columns
    height = height or (3.1 if one_row else 2.7 if columns < 4 else 2.1) + 0.4 * polar
    figure, axs = style.panels(math.prod(sizes), columns, height=height, share=share, polar=polar)
    if len(labels.get("station", [])) < len(stations):
        shown = f"The first {len(labels['station'])} of {len(stations)} stations"
        figure.text(0.005, 0.995, shown, va="top", size=8, color=style.GREY)
    scalars: Where = {
        dim: data[dim].item() for dim in _PLACES if dim in data.coords and not data[dim].ndim
    }
    made = []
    for ax, values in zip(axs, itertools.product(*labels.values()), strict=True):
        where = dict(zip(labels, values, strict=True))
        own = data.sel(where)
        varied = [dim for dim in over if data.sizes[dim] > 1]
        title = ", ".join(dimension_label(own, str(dim), headings) for dim in varied)
        ax.set_title(title or label(own).removeprefix("All hours"))
        made.append((ax, scalars | where))
    return figure, made

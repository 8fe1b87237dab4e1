"""A panel for each station, or for each label of any other dimension."""

import itertools
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.naming.words import Headings, dimension_label, label
from analysis.plots import style
from analysis.support.guards import RESULT
from analysis.support.messages import InputError

Result: TypeAlias = xr.DataArray | xr.Dataset
Layers: TypeAlias = Result | Mapping[str, Result] | None
"""One result, or several by the names that they get in the legend."""
Where: TypeAlias = dict[Hashable, Any]
Roles: TypeAlias = Mapping[str, str | int] | None

MOST_PANELS = 12
_PANEL_LIMIT = 500
"""More panels than this come from a slip, such as a panel for each hour of a record."""
_LINES = ("fitted", "alternative", "third", "day", "night")
_PLACES = ("station", "season", "sector", "daypart")
_DASHES = ("-", "--", ":", "-.")
_COMMON_WORDS = ("Fit", "Model", "Ours", "Printed", "Record")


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


def _scalars(data: Result, dims: Iterable[Hashable]) -> Where:
    return {dim: data[dim].item() for dim in dims if dim in data.coords and not data[dim].ndim}


def select(data: Any, where: Where) -> Any:
    """Select a panel's labels in `data`. Returns None if it does not have them."""
    if any(value != where[dim] for dim, value in _scalars(data, where).items()):
        return None
    try:
        return data.sel({dim: value for dim, value in where.items() if dim in data.dims})
    except KeyError:
        return None


def each_part(data: Any, dims: Sequence[str]) -> list[Any]:
    """`data` at each combination of the labels of `dims`, of which the last varies fastest."""
    places = itertools.product(*(range(data.sizes[dim]) for dim in dims))
    return [data.isel(dict(zip(dims, place, strict=True))) for place in places]


def agreed(lead: Any, others: Iterable[Result]) -> Any:
    """Drop the single station or stratum of `lead` if a layer has another, so both are drawn."""
    own = _scalars(lead, _PLACES)
    apart = {dim for other in others for dim, v in _scalars(other, own).items() if v != own[dim]}
    return lead.drop_vars(apart)


class Hues:
    """The labels of a dimension `dim` that share a panel, each in its own colour.

    `words` has the legend's words for every label that any of the `results` has, no two alike.
    `dashed` names those of the `lines` that run along `dim`.
    """

    def __init__(
        self, dim: str | None, results: Iterable[Result], lines: Layers, headings: Headings
    ) -> None:
        words = {
            value: dimension_label(data[dim][place], str(dim), headings)
            for data in results
            if dim in data.dims
            for place, value in enumerate(data[dim].values.tolist())
        }
        every = list(words.values())
        self.words = {v: f"{w} ({v})" if every.count(w) > 1 else w for v, w in words.items()}
        self.dim = dim
        self.dashed = [name for name, data in layers(lines).items() if dim in data.dims]

    def split(
        self, values: Any, name: str, role: str | int
    ) -> Iterator[tuple[Any, str, str | int]]:
        """Each series of a layer along `dim`, with its words for the legend and its role."""
        if values is None:
            return
        if self.dim not in values.dims:
            yield values, name, role
            return
        layer = name.lower() if name in _COMMON_WORDS else name
        for place, value in enumerate(values[self.dim].values.tolist()):
            words = ", ".join(filter(None, [self.words[value], layer]))
            colour = value if self.dim == "daypart" else list(self.words).index(value)
            yield values.isel({self.dim: place}), words, colour

    def dashes(self, name: str) -> dict[str, Any]:
        """Choose a line style that tells layers apart, since the colours are taken."""
        several = len(self.dashed) > 1 and name in self.dashed
        return {"linestyle": _DASHES[self.dashed.index(name) % len(_DASHES)]} if several else {}


def _columns(sizes: Sequence[int]) -> int:
    count, long = math.prod(sizes), [size for size in sizes if size > 1]
    if len(long) > 1 and long[-1] <= 6:
        return long[-1]
    return {4: 2, 5: 3, 6: 3, 9: 3}.get(count, min(count, 4))


@style.draws(data=RESULT)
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
    out, and the figure says so, as it does if `data` is a simulated dataset. End with
    `finish_panels`.

    Examples
    --------
    >>> cells = wind.expand(wind.printed_parameters()).sel(station="240")
    >>> figure, panels = plots.facets(cells, ["season"])
    >>> for ax, where in panels:
    ...     _ = plots.curve(cells.scale.sel(season=where["season"]), ax)
    >>> panels[0][0].get_title()
    'Jan-Feb'
    """
    selected = [dim for dim in over if dim in data.coords and not data[dim].ndim]
    data = RESULT.along(*map(str, over)).mend(data.expand_dims(selected))
    data = data.assign_coords({dim: data[dim] for dim in over if dim not in data.coords})
    labels = {dim: data[dim].values.tolist() for dim in over}
    stations = labels.get("station", [])
    if stations:
        others = math.prod(map(len, labels.values())) // len(stations)
        labels["station"] = stations[: max(MOST_PANELS // others, 1)]
    sizes = [len(own) for own in labels.values()]
    if not 0 < (count := math.prod(sizes)) <= _PANEL_LIMIT:
        raise InputError(
            f"That would be {count:,} panels, one for each label of "
            f"{' and '.join(map(str, over))}. Select from 1 to {_PANEL_LIMIT} with .sel."
        )
    columns = min(columns or _columns(sizes), count)
    height = height or (3.1 if count == columns else 2.7 if columns < 4 else 2.1) + 0.4 * polar
    figure, axs = style.panels(count, columns, height=height, share=share, polar=polar)
    style.say_first(figure, len(labels.get("station", [])), len(stations))
    if data.attrs.get("evidence") == "simulated":
        style.stamp(figure, style.SIMULATED)
    scalars = _scalars(data, _PLACES)
    made = []
    for ax, values in zip(axs, itertools.product(*labels.values()), strict=True):
        where = dict(zip(labels, values, strict=True))
        own = data.sel(where)
        varied = [dim for dim in over if data.sizes[dim] > 1]
        title = ", ".join(dimension_label(own, str(dim), headings) for dim in varied).strip(" ,")
        # With a given height, no time is spent on finding room for the title.
        title = title or label(own).removeprefix("All hours")
        ax.set_title(title, y=None if polar else 1, parse_math=False)
        made.append((ax, scalars | where))
    return figure, made

from .changes import draw_changes
from .charts import draw_grids, draw_lines, draw_roses, draw_scatter, draw_spread
from .circular import draw_circular
from .distributions import draw_distribution
from .exposure import draw_exposure
from .grid_maps import draw_grid_maps
from .gusts import draw_gusts
from .layout import facets
from .levels import draw_levels, plot_levels, plot_maxima
from .maps import base_map, draw_maps, draw_stations, field_map, station_map
from .paper import compass_axis, gumbel_paper, log_axis, weibull_paper, year_axis
from .persistence import draw_persistence
from .records import draw_coverage, draw_wind_roses
from .scores import ranking, trial_errors
from .series import (
    against,
    band,
    curve,
    grid,
    histogram,
    one_to_one,
    points,
    rose,
    spaghetti,
    spread,
    wind_rose,
)
from .split import draw_split
from .storms import draw_storm, draw_thresholds
from .style import SPEED, finish_panels, panels

__all__ = [
    "SPEED",
    "against",
    "band",
    "base_map",
    "compass_axis",
    "curve",
    "draw_changes",
    "draw_circular",
    "draw_coverage",
    "draw_distribution",
    "draw_exposure",
    "draw_grid_maps",
    "draw_grids",
    "draw_gusts",
    "draw_levels",
    "draw_lines",
    "draw_maps",
    "draw_persistence",
    "draw_roses",
    "draw_scatter",
    "draw_split",
    "draw_spread",
    "draw_stations",
    "draw_storm",
    "draw_thresholds",
    "draw_wind_roses",
    "facets",
    "field_map",
    "finish_panels",
    "grid",
    "gumbel_paper",
    "histogram",
    "log_axis",
    "one_to_one",
    "panels",
    "plot_levels",
    "plot_maxima",
    "points",
    "ranking",
    "rose",
    "spaghetti",
    "spread",
    "station_map",
    "trial_errors",
    "weibull_paper",
    "wind_rose",
    "year_axis",
]

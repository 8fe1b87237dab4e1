import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.collections import LineCollection, QuadMesh

import analysis as wind
from analysis import plots
from analysis.plots import style

pytestmark = pytest.mark.usefixtures("closed_figures")


def levels(latitude, longitude, periods=(50,), evidence="observed"):
    y, x = (a.ravel() for a in np.meshgrid(latitude, longitude, indexing="ij"))
    level = ("station", "return_period"), np.outer(20.0 + np.arange(y.size), np.log10(periods))
    coords = {"latitude": ("station", y), "longitude": ("station", x)}
    coords |= {"station": np.arange(y.size).astype(str), "return_period": list(periods)}
    return xr.Dataset({"level": (*level, {"units": "m s-1"})}, coords, {"evidence": evidence})


def drawn(ax, kind):
    return next(own for own in ax.collections if isinstance(own, kind))


@pytest.mark.parametrize(
    ("latitude", "longitude", "land", "sea", "ticks"),
    [
        ([28, 27, 26], [277, 278, 279, 280], (279, 27), (277, 26), {"80°W", "27°N"}),
        ([51, 52, 53], [0, 2, 4, 358], (-1, 52), (3, 53), {"0°", "2°W", "2°E"}),
        ([-17, -18], [-180, -179, 177, 178, 179], (178, -17.8), (180, -18), {"180°", "179°W"}),
        ([-80, -70, -60], [0, 20, 40], (20, -80), (20, -60), {"70°S"}),
    ],
)
def test_the_land_lies_where_it_should(latitude, longitude, land, sea, ticks):
    ax = plots.draw_grid_maps(levels(latitude, longitude)).axes[0]
    rings = [type(path)(ring) for path in [ax.patches[0].get_path()] for ring in path.to_polygons()]
    assert [any(r.contains_point(place) for r in rings) for place in (land, sea)] == [True, False]
    assert drawn(ax, LineCollection).get_zorder() > drawn(ax, QuadMesh).get_zorder()
    assert ticks <= {text.get_text() for text in ax.get_xticklabels() + ax.get_yticklabels()}
    assert ax.get_aspect() == pytest.approx(1 / np.cos(np.radians(np.mean(latitude))), rel=0.02)


def test_each_cell_shows_its_own_value_on_one_scale():
    result = levels([61, 60], [4, 5], [10, 100]).drop_sel(station="3")
    figure = plots.draw_grid_maps(result)
    ten, hundred = (drawn(ax, QuadMesh) for ax in figure.axes[:2])
    np.testing.assert_array_equal(hundred.get_array().filled(-1), [[44, -1], [40, 42]])
    assert hundred.get_coordinates()[0, 0].tolist() == [3.5, 59.5]
    assert ten.norm is hundred.norm and ten.norm.vmin <= 20 and ten.norm.vmax >= 44
    assert hundred.colorbar.long_axis.get_label_text() == "Return level (m/s)"
    assert figure.legends[0].get_texts()[0].get_text() == "No value" and not figure.texts


def test_simulated_wind_is_labelled():
    result = levels([1, 2], [1, 2], evidence="simulated")
    for given in result, wind.to_grid(result).level.sel(return_period=50):
        figure = plots.draw_grid_maps(given)
        assert [text.get_text() for text in figure.texts] == [style.SIMULATED]
        assert figure.axes[0].get_title() == "50 years"


def test_what_cannot_be_drawn_is_refused():
    result = levels([1, 2], [1, 2])
    for arguments, message in [
        ((result, "scale"), "one of level"),
        ((result * np.nan,), "No cell has a value"),
        ((levels([1, 2], [1, 2], range(2, 15)),), "13 maps"),
    ]:
        with pytest.raises(wind.InputError, match=message):
            plots.draw_grid_maps(*arguments)
    assert not plt.get_fignums()

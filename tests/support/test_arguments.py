"""Every public function that takes data either works with what it gets, or names the remedy."""

import datetime
import importlib
import inspect
import re
from contextlib import suppress
from functools import cache, partial
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis as wind
from analysis import papers, plots
from analysis.papers import dutch, sarkar, smits, tuller_brett

pytestmark = pytest.mark.usefixtures("closed_figures")
COARSE = wind.Strata(2, 4)
PERIODS = [2, 10, 1000, 10_000]
FORMS = ("ordinary", "hybrid", "three-parameter")
WEIGHTS = ("unweighted", "weighted")
STATIONS = ["240", "310"]


@cache
def get(name):
    return MAKERS[name]()


def scores():
    labels = {"climate": ["inland"], "return_period": [50], "model": ["recommended", "gumbel"]}
    index = pd.MultiIndex.from_product(labels.values(), names=list(labels))
    return pd.DataFrame({"rmse": [1.0, 2.0], "intervals": 2, "failed": 0, "records": 2}, index)


def pairs():
    words = {"table": "Smits B.1", "subject": "Scale a (m/s)", "margin": 0.5}
    return pd.DataFrame({"printed": [5.0, 6, 7, 8], "computed": [5.1, 6.3, 6.9, 8], **words})


def grid():
    places = {"latitude": ("station", [52, 52.25]), "longitude": ("station", [5.0, 5.0])}
    return get("levels").sel(return_period=[10]).assign_coords(places)


def steps_level(by):
    return get("steps").levels("A", PERIODS, by).level.squeeze("model", drop=True)


# One result of each kind. Each is also tried where another kind is needed.
RESULTS = {
    "weeks": lambda: get("record").sel(time=slice("1962-01", "1962-04")),
    "counts": lambda: wind.count(get("record"), COARSE),
    "table": lambda: wind.tabulate(get("record"), width=2),
    "weibull": lambda: wind.fit_weibull(get("table")),
    "cells": lambda: wind.fit(get("counts")),
    "model": lambda: wind.printed_parameters().sel(station=[*STATIONS, "260"]),
    "lines": lambda: wind.persistence(get("cells"), get("record"), COARSE, by="year"),
    "circular": lambda: wind.circular_tests(get("weeks")),
    "split": lambda: wind.threshold_split(get("record")),
    "relation": lambda: wind.gust_relation(get("record")),
    "factors": lambda: wind.exposure_factors(get("measured"), 10, roughness=0.1),
    "maxima": lambda: wind.annual_maxima(get("record")),
    "ranked": lambda: wind.ranked(get("maxima")),
    "gev": lambda: wind.fit_maxima(get("maxima")),
    "levels": lambda: wind.return_levels(get("record"), "gumbel", PERIODS, draws=0),
    "kinds": lambda: wind.storm_kinds(get("record"), PERIODS, count=3),
    "diagnostics": lambda: wind.threshold_diagnostics(get("record"), [12, 14]),
    "changes": lambda: wind.check_changes(get("record")),
    "quality": lambda: wind.check_quality(get("weeks")),
    "scores": scores,
    "steps": lambda: smits.Steps.of(get("record"), COARSE),
}
OTHERS = {
    "frame": lambda: get("weeks").isel(station=0, time=slice(24)).to_dataframe(),
    "series": lambda: get("frame").speed,
    "array": lambda: get("weeks").speed.isel(time=slice(3)),
    "ndarray": lambda: get("array").values,
    "none": lambda: None,
    "path": lambda: "wind.csv",
}
MAKERS = {
    **RESULTS,
    **OTHERS,
    "record": lambda: wind.load(stations=STATIONS, years="1962-1966"),
    "measured": lambda: get("weeks").assign_attrs(wind="measured"),
    "gusty": lambda: dutch.as_measured(get("record"), 0),
    "gust_factors": lambda: wind.exposure_factors(get("gusty"), 10),
    "station": lambda: get("record").isel(station=[0]),
    "one": lambda: get("weeks").isel(station=[0]),
    "squalls": lambda: sarkar.stand_in(0),
    "tail": lambda: wind.threshold_split(get("squalls"), weighted=True),
    "printed_cells": lambda: wind.expand(get("model")),
    "cell_maxima": lambda: wind.annual_maxima(get("record"), "cell", COARSE),
    "level": lambda: get("levels").level,
    "curve": lambda: get("levels").isel(station=[0]),
    "line": lambda: get("curve").level,
    "thresholds": lambda: get("diagnostics").isel(station=[0]),
    "order": lambda: get("ranked").isel(station=[0]),
    "scale": lambda: get("cells").scale.isel(season=0),
    "rose": lambda: get("scale").isel(station=[0]),
    "shares": lambda: get("scale").rename(station="band"),
    "scales": lambda: get("model").scale,
    "field": lambda: xr.DataArray(np.eye(2), {"latitude": [51, 53], "longitude": [4, 7]}),
    "numbers": lambda: pd.DataFrame({"value": [1.0, 2.0]}, ["a", "b"]),
    "grid": grid,
    "figure": lambda: plots.panels(1)[0],
    "checks": lambda: sarkar.check_findings(get("record"), dict.fromkeys(WEIGHTS, get("split"))),
    "table_checks": lambda: dutch.check_tables(get("record")),
    "pairs": pairs,
    "by_sector": partial(steps_level, "sector"),
    "by_season": partial(steps_level, "season"),
    "by_model": lambda: get("steps").levels(periods=PERIODS),
    "by_classes": lambda: (
        get("level")
        .isel(return_period=-1, drop=True)
        .pipe(lambda u: xr.Dataset({"a": u, "b": u + 1}))
    ),
    "contradicted": lambda: pd.DataFrame({10: [0, 1]}, ["sectors", "seasons"]),
    "stalling": lambda: smits.calm_experiment(get("steps"), get("record"), "240", COARSE),
    "outside": lambda: smits.maxima_outside_tail(get("record"), get("cell_maxima"), COARSE),
    "tables": lambda: tuller_brett.make_tables(get("weeks"), dict.fromkeys(FORMS, get("weibull"))),
    "decades": lambda: wind.simulate(get("cells").isel(station=[0]), "1962-1996", strata=COARSE),
    "days": lambda: wind.daily(get("record")),
    "gust_levels": lambda: wind.return_levels(
        get("days"), "gumbel", [50], draws=0, variable="gust"
    ),
    "elsewhere": lambda: wind.load(stations=["280", "350"], years=1962),
}

# The arguments of each function. "@name" stands for the data of that name.
WEEKS, RECORD = {"record": "@weeks"}, {"record": "@record"}
CALLS = {
    "additive": {"values": "@maxima"},
    "annual_maxima": RECORD,
    "at_height": {"record": "@measured", "height": 20},
    "block_maxima": WEEKS | {"strata": None, "by": "season"},
    "cdf": {"fitted": "@cells", "speed": [5, 10]},
    "check_changes": RECORD,
    "check_quality": WEEKS,
    "circular_tests": WEEKS,
    "combine": {"records": ["@weeks"]},
    "components": WEEKS,
    "count": WEEKS | {"strata": COARSE},
    "cumulative": {"table": "@table"},
    "daily": WEEKS,
    "density": {"table": "@table"},
    "describe": WEEKS,
    "exclude": WEEKS | {"times": "1962-02-03"},
    "expand": {"model": "@model"},
    "exposure_factors": {"record": "@measured", "height": 10, "roughness": 0.1},
    "fit": {"data": "@weeks", "strata": wind.Strata(1, 2)},
    "fit_maxima": {"maxima": "@maxima"},
    "fit_weibull": {"table": "@table"},
    "goodness": {"fit": "@weibull", "table": "@table"},
    "gust_relation": WEEKS | {"test_share": 0.05},
    "harmonic_terms": {"fitted": "@cells"},
    "hours_between": {"fit": "@weibull", "low": 3, "high": 25},
    "interpolate_model": {"model": "@model", "places": "@weeks"},
    "label": {"data": "@curve"},
    "largest_storms": {"kinds": "@kinds"},
    "moment": {"fitted": "@cells"},
    "observation_status": WEEKS,
    "pdf": {"fitted": "@cells", "speed": [5, 10]},
    "persistence": {"fitted": "@cells", **RECORD, "strata": COARSE, "by": "year"},
    "pick": {"data": "@cells", "station": "240", "season": "Feb", "sector": 235},
    "potential_wind": {"record": "@measured", "factors": "@factors"},
    "power_density": {"fit": "@weibull"},
    "predict_gust": {"law": "@relation", "speed": 5},
    "printed_levels": {"periods": [50], "parameters": "@model"},
    "quantile": {"fitted": "@cells", "probability": [0.5]},
    "ranked": {"maxima": "@maxima"},
    "ranked_with_bounds": RECORD,
    "reading_plan": WEEKS,
    "return_levels": RECORD | {"model": "gumbel", "periods": [50], "draws": 0},
    "sample_quantile": {"table": "@table", "probability": [0.5]},
    "save": {"data": "@weeks", "path": "saved.nc"},
    "score_splits": {"record": "@decades", "models": "gumbel", "splits": 2},
    "select": WEEKS | {"stations": "Schiphol", "years": 1962},
    "simulate": {"cells": "@cells", "years": 1962, "strata": COARSE},
    "smooth": {"fitted": "@cells"},
    "storm_kinds": {"record": "@station", "periods": [50]},
    "storms": WEEKS | {"threshold": 12},
    "tabulate": WEEKS,
    "threshold_diagnostics": WEEKS | {"thresholds": [10, 12]},
    "threshold_split": WEEKS,
    "to_grid": {"result": "@grid"},
    "to_table": {"data": "@levels"},
    "transfer_gusts": {"relation": "@relation", **WEEKS},
    "weibull_cdf": {"fit": "@weibull", "speed": [5, 10]},
    "weibull_pdf": {"fit": "@weibull", "speed": [5, 10]},
    "weibull_quantile": {"fit": "@weibull", "probability": [0.5]},
    "Page.check": {"checks": "@checks"},
    "Page.figure": {"drawn": "@figure", "title": "A", "caption": ""},
    "Page.table": {"table": "@level", "printed": "@level"},
    "Page.use": WEEKS,
    "plots.against": {"x": "@line", "y": "@line"},
    "plots.band": {"lower": "@line", "upper": "@line"},
    "plots.curve": {"values": "@line"},
    "plots.draw_changes": {"maxima": "@maxima", "changes": "@changes"},
    "plots.draw_circular": {"record": "@one", "strata": COARSE},
    "plots.draw_coverage": {"record": "@one"},
    "plots.draw_distribution": {"table": "@table", "fits": "@weibull", "paper": "density"},
    "plots.draw_exposure": {"factors": "@factors"},
    "plots.draw_grid_maps": {"result": "@grid"},
    "plots.draw_grids": {"grids": {"Scale": "@scale"}},
    "plots.draw_gusts": WEEKS | {"relation": "@relation"},
    "plots.draw_levels": {
        "levels": "@curve",
        "maxima": "@maxima",
        "kinds": "@kinds",
        "points": "@level",
    },
    "plots.draw_lines": {"lines": "@line", "points": "@line", "x": "return_period"},
    "plots.draw_maps": {"values": "@scales"},
    "plots.draw_persistence": {"lines": "@lines"},
    "plots.draw_roses": {"values": "@rose"},
    "plots.draw_scatter": {"x": "@level", "y": "@level"},
    "plots.draw_split": {"record": "@one", "split": "@split"},
    "plots.draw_spread": {"values": "@level", "x": "return_period"},
    "plots.draw_stations": {"stations": "@levels"},
    "plots.draw_storm": {"record": "@one", "time": "1962-02-03"},
    "plots.draw_thresholds": {"diagnostics": "@thresholds"},
    "plots.draw_wind_roses": {"record": "@one", "strata": COARSE},
    "plots.facets": {"data": "@curve", "over": ["station"]},
    "plots.field_map": {"field": "@field", "stations": "@scales", "limits": "@scales"},
    "plots.grid": {"table": "@numbers", "label": ""},
    "plots.histogram": {"upper": "@line", "density": "@line"},
    "plots.plot_levels": {"levels": "@curve"},
    "plots.plot_maxima": {"ranked": "@order"},
    "plots.points": {"values": "@line"},
    "plots.ranking": {"table": "@numbers"},
    "plots.rose": {"values": "@rose"},
    "plots.spaghetti": {"values": "@level", "labels": PERIODS},
    "plots.spread": {"values": "@level", "dim": "return_period"},
    "plots.station_map": {"groups": {"Ours": "@levels"}},
    "plots.trial_errors": {"scores": "@scores"},
    "plots.wind_rose": {"shares": "@shares"},
    "bulgaria.as_table": {"relation": "@relation", "number": 2},
    "bulgaria.check_gusts": {"days": "@days", "relation": "@relation", "gumbel": "@gust_levels"},
    "design.against_standard": {"scores": "@scores"},
    "design.compare_levels": {"levels": {"Gumbel": "@levels"}, "periods": [10]},
    "design.exceedance_ratios": {"record": "@decades"},
    "dutch.approximation_error": {"measured": "@record"},
    "dutch.as_measured": WEEKS | {"seed": 0},
    "dutch.carry_over": {"paired": "@pairs"},
    "dutch.check_own_years": {"potential": "@record", "combined": "@levels"},
    "dutch.check_tables": RECORD | {"tests": "@weeks"},
    "dutch.combined_gev": RECORD,
    "dutch.compare_scales": {"fitted": ["@cells"], "tests": ["@cells"]},
    "dutch.draw_pairs": {"pairs": "@pairs"},
    "dutch.exposure_summary": {"factors": "@gust_factors"},
    "dutch.interpolation_errors": {"record": "@printed_cells", "tests": "@elsewhere"},
    "dutch.then_and_now": {"checks": "@table_checks"},
    "rijkoort.cell_levels": {"cells": "@cells", "periods": [50]},
    "rijkoort.check_compound": WEEKS | {"fitted": "@cells", "strata": COARSE},
    "rijkoort.check_extremes": RECORD | {"levels": "@level", "gumbel": "@level", "tests": "@weeks"},
    "rijkoort.check_smoothing": RECORD | {"model": "@model", "tests": "@weeks"},
    "rijkoort.draw_cases": {"record": "@one", "cells": "@cells", "cases": [{"station": "240"}]},
    "rijkoort.extreme_errors": {"levels": "@level", "maxima": "@maxima"},
    "rijkoort.final_cells": RECORD | {"strata": COARSE},
    "rijkoort.halves": RECORD,
    "rijkoort.percentile_errors": {"cells": "@cells", **WEEKS, "by": "year"},
    "rijkoort.recovery": RECORD,
    "rijkoort.season_table": {"model": "@model"},
    "rijkoort.tabulate_periods": {
        "periods": {"1962": "@one"},
        "strata": None,
        "season": "Jan-Feb",
        "sector": 240,
    },
    "sarkar.check_findings": RECORD | {"splits": dict.fromkeys(WEIGHTS, "@split")},
    "sarkar.split_table": {"split": "@split"},
    "sarkar.tail_table": {"record": "@squalls", "split": "@tail"},
    "smits.Steps.of": RECORD | {"strata": COARSE},
    "smits.adjusted_ablation": RECORD | {"strata": COARSE},
    "smits.calm_experiment": {"steps": "@steps", **RECORD, "station": "240", "strata": COARSE},
    "smits.chain_of": RECORD,
    "smits.check_adjustments": RECORD
    | {"levels": "@levels", "contradicted": "@contradicted", "strata": COARSE},
    "smits.check_alternatives": RECORD
    | {"levels": "@levels", "outside": "@outside", "strata": COARSE},
    "smits.check_evaluation": RECORD
    | {
        "steps": "@steps",
        "levels": "@by_model",
        "stalling": "@stalling",
        "by_classes": "@by_classes",
    },
    "smits.contradictions": {"year": "@level", "sector": "@by_sector", "season": "@by_season"},
    "smits.draw_refits": {"steps": "@steps", "number": 1},
    "smits.growing_record": {"steps": "@steps", "letter": "A", "period": 50},
    "smits.maxima_outside_tail": WEEKS | {"maxima": "@cell_maxima", "strata": COARSE},
    "smits.mean_maxima": RECORD | {"periods": [50]},
    "smits.percent_below": WEEKS | {"speed": 2},
    "smits.storm_lengths": RECORD | {"station": "240", "strata": COARSE},
    "smits.worst_cell": {"steps": "@steps"},
    "study.answers": RECORD
    | {"levels": {"speed": "@levels"}, "quality": "@quality", "kinds": "@kinds", "period": 10},
    "study.corrected": WEEKS,
    "study.level_table": {"levels": "@levels"},
    "study.quantities": WEEKS,
    "study.storms_by_name": {"kinds": "@kinds"},
    "study.suitability": {"table": "@table", "fitted": "@weibull"},
    "study.with_direction": WEEKS,
    "tuller_brett.check_findings": WEEKS | {"tables": "@tables"},
    "tuller_brett.make_tables": WEEKS
    | {"fits": dict.fromkeys(FORMS, "@weibull"), "tests": "@circular"},
}


def resampled(rule, how):
    """As ``record.resample(time=rule)``, which would take minutes for each hour or day."""

    def resample(record):
        if (hours := {"3h": 3, "D": 24}.get(rule)) is None:
            return getattr(record.resample(time=rule), how)()
        blocks = getattr(record.coarsen(time=hours, boundary="trim"), how)()
        time = pd.date_range(record.time.values[0], periods=blocks.time.size, freq=rule, unit="s")
        return blocks.assign_coords(time=time)

    return resample


def first(data, **how):
    return data.sel(station=data.station.values[0], **how)


# Changes that lose no wind, and so may change no number.
LOSSLESS = {
    "selected": first,
    "transposed": lambda data: data.transpose(*list(data.dims)[::-1]),
    "reversed": lambda data: data.isel(time=slice(None, None, -1), missing_dims="ignore"),
    "dask": lambda data: data.chunk(station=1),
}
OF_ANY = {
    "selected with drop": partial(first, drop=True),
    "without attributes": lambda data: data.drop_attrs(),
    "no stations": lambda data: data.isel(station=[]),
}
OF_RECORDS = {
    "thinned": lambda record: record.isel(time=slice(None, None, 3)),
    "strong winds": lambda record: record.where(record.speed > 4).dropna("time"),
    "speed alone": lambda record: record[["speed"]],
    "no times": lambda record: record.isel(time=[]),
    **{
        f"{rule} {how}": resampled(rule, how)
        for rule in ("3h", "D", "MS", "YE")
        for how in ("mean", "max")
    },
}
CHANGES = LOSSLESS | OF_ANY | OF_RECORDS | {"first of a list": lambda data: data.isel(station=[0])}


@cache
def changed(name, change):
    data = get(name)
    if change is None or "station" not in getattr(data, "dims", ()):
        return data
    return data if change in OF_RECORDS and "time" not in data.dims else CHANGES[change](data)


def filled(value, find):
    """An argument of `CALLS`, with `find(name)` in the place of each "@name"."""
    if isinstance(value, dict):
        return {key: filled(own, find) for key, own in value.items()}
    if isinstance(value, list):
        return [filled(own, find) for own in value]
    return find(value[1:]) if str(value).startswith("@") else value


def data_arguments(name):
    return [key for key, value in CALLS[name].items() if "@" in str(value)]


@cache
def public():
    """Each public function by its name in `CALLS`."""
    owners = {"": wind, "plots.": plots}
    owners |= {f"{n}.": importlib.import_module(f"analysis.papers.{n}") for n in papers.__all__}
    found = {at + name: getattr(own, name) for at, own in owners.items() for name in own.__all__}
    found |= {f"Page.{name}": own for name, own in vars(wind.Page).items() if name[0] != "_"}
    found["smits.Steps.of"] = smits.Steps.of
    return {name: own for name, own in found.items() if inspect.isroutine(own)}


def call(name, change=None, **replaced):
    arguments = filled(CALLS[name], lambda data: changed(data, change)) | replaced
    page = [wind.Page("test", show=False)] if name.startswith("Page.") else []
    try:
        return public()[name](*page, **arguments)
    finally:
        plt.close("all")


def numbers(result):
    """The numbers in any result, in an order that does not depend on how it is laid out."""
    if isinstance(result, xr.Dataset):
        parts = [result[name] for name in sorted(result)]
    elif isinstance(result, xr.DataArray):
        result = result.sortby("time") if "time" in result.dims else result
        parts = [result.transpose(*sorted(result.dims)).values]
    elif isinstance(result, pd.DataFrame | pd.Series):
        parts = [np.sort(pd.DataFrame(result).select_dtypes("number").to_numpy(float), axis=None)]
    elif isinstance(result, plt.Figure | plt.Axes):
        lines = result.findobj(plt.Line2D) if isinstance(result, plt.Figure) else result.lines
        parts = [np.sort(numbers([line.get_ydata(orig=False) for line in lines]))]
    elif isinstance(result, list | tuple | dict):
        parts = result.values() if isinstance(result, dict) else result
    else:
        values = np.ravel(result)
        return values.astype(float) if values.dtype.kind in "fiub" else np.empty(0)
    return np.concatenate([np.empty(0), *map(numbers, parts)])


# These take too long to run on every change of their data. They get the wrong kinds only.
COSTLY = re.compile(
    r"\.check_|^smits\.(adj|calm|draw|Steps)|^dutch\.(appro|combined|interp|then)|make_tables"
    r"|final_cells|percentile_errors|recovery|tail_table|exceedance_ratios|score_splits"
)
# These need several stations.
OF_A_NETWORK = ("interpolate_model", "to_grid", "plots.draw_grid_maps", "plots.draw_maps")
OF_A_NETWORK += ("plots.draw_grids", "dutch.compare_scales")
# Arguments that take results of any kind, and those that take a second kind.
GENERAL = re.compile(
    r"(additive|label|pick|save|select|to_table|to_grid|Page\.table|plots\.(against|curve|points|grid"
    r"|facets|field_map|station_map|draw_(grids|grid_maps|lines|maps|scatter|stations))) |.* places"
)
ALSO = {
    "fit data": ["counts"],
    "plots.draw_distribution fits": ["cells"],
    "plots.draw_levels levels": ["levels", "kinds"],
    "plots.draw_levels maxima": ["ranked"],
    "plots.draw_levels points": ["levels", "kinds"],
    "plots.plot_maxima ranked": ["ranked"],
    "plots.draw_thresholds diagnostics": ["diagnostics"],
    "dutch.compare_scales fitted": ["weeks"],
    "dutch.compare_scales tests": ["weeks"],
    "rijkoort.check_extremes levels": ["levels"],
    "rijkoort.check_extremes gumbel": ["levels"],
    "rijkoort.extreme_errors levels": ["levels"],
    "smits.contradictions year": ["levels", "kinds"],
}


@pytest.fixture(autouse=True)
def own_folder_and_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with plt.rc_context():  # which a Page changes
        yield


def test_every_argument_that_is_data_is_in_the_table():
    # `read` takes anything, and the others are options that may be given as arrays.
    options = {"inputs", "stand_in", "labels", "roughness", "threshold", "speed", "probability"}
    data = re.compile(r"Dataset|DataArray|DataFrame|Series|Steps|Axes \| .*Figure|Figure \|")
    missing = [
        f"{name} {key}"
        for name, function in public().items()
        for key, parameter in inspect.signature(function).parameters.items()
        if data.search(str(parameter.annotation))
        and key not in options
        and key not in (data_arguments(name) if name in CALLS else ())
    ]
    assert missing == []


@pytest.mark.slow
@pytest.mark.parametrize("name", CALLS)
def test_the_wrong_kind_of_data_is_refused(name):
    passed = []
    for key in data_arguments(name):
        given, general = CALLS[name][key], GENERAL.match(f"{name} {key}")
        right = re.findall(r"@(\w+)", str(given))[:1] + ALSO.get(f"{name} {key}", [])
        right += ["weeks"] if "time" in getattr(get(right[0]), "dims", ()) else []
        right += (
            ["none"] if inspect.signature(public()[name]).parameters[key].default is None else []
        )
        for kind in (
            k for k in [*(["weeks", "ranked"] if general else RESULTS), *OTHERS] if k not in right
        ):
            inside = filled(given, lambda _, kind=kind: get(kind))
            for wrong in [inside] if isinstance(given, str) else [inside, get("path")]:
                with suppress(wind.InputError):
                    call(name, **{key: wrong})
                    passed += [] if general and kind != "path" else [f"{key}={kind}"]
    assert passed == []


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in CALLS if not COSTLY.search(name)])
def test_data_that_were_changed_with_xarray_work_or_are_refused(name):
    whole, used = numbers(call(name)), re.findall(r"@(\w+)", str(CALLS[name]))
    for change in (
        c
        for c in [*LOSSLESS, *OF_ANY, *OF_RECORDS]
        if any(changed(data, c) is not get(data) for data in used)
    ):
        if change not in LOSSLESS or (change == "selected" and name in OF_A_NETWORK):
            with suppress(wind.InputError):
                call(name, change)
        elif (name, change) != ("dutch.as_measured", "reversed"):  # which draws gusts in turn
            expected = numbers(call(name, "first of a list")) if change == "selected" else whole
            np.testing.assert_allclose(numbers(call(name, change)), expected, err_msg=change)


@pytest.mark.parametrize("rule", ["3h", "D"])
def test_the_quick_resampling_here_is_that_of_xarray(rule):
    days = get("weeks").isel(time=slice(72))
    ours, theirs = resampled(rule, "mean")(days), days.resample(time=rule).mean()
    xr.testing.assert_allclose(ours, theirs, check_dim_order=False)
    assert ours.indexes["time"].freq == theirs.indexes["time"].freq and ours.attrs == theirs.attrs


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: wind.cdf(get("weibull"), 5), "got a Weibull fit. For that, use wind.weibull_cdf"),
        (lambda: wind.weibull_pdf(get("cells"), 5), "got a compound fit. For that, use wind.pdf"),
        (lambda: wind.quantile(get("gev"), 0.98), "fit of annual maxima.*wind.return_levels"),
        (lambda: wind.fit_weibull(get("weeks")), "got a record.*wind.tabulate"),
        (lambda: wind.moment(get("model")), "got a smoothed model.*wind.expand"),
        (lambda: wind.cdf(get("cells"), get("weeks")), "needs numbers as `speed`"),
        (
            lambda: plots.draw_levels({"Mine": get("split")}),
            "'Mine' must be return levels, and is a split",
        ),
        (
            lambda: wind.goodness(get("weibull").isel(station=[0]), get("table").isel(station=[1])),
            "share none",
        ),
        (lambda: wind.cdf(get("cells").isel(season=0), 5), "do not run along `season`"),
        (lambda: wind.smooth(get("cells").isel(sector=0)), "do not run along `sector`"),
        (lambda: plots.draw_lines(get("weeks").speed, x="station"), "2,880 panels"),
        (lambda: wind.return_levels(get("record"), [50, 100]), r"periods=\[50, 100\]"),
        (lambda: wind.curve_periods("50"), "Give years"),
        (lambda: wind.select(get("model"), years=1962), "no times"),
    ],
)
def test_a_message_says_what_was_given_and_what_to_call(slip, message):
    with pytest.raises(wind.InputError, match=message):
        slip()


@pytest.mark.parametrize(
    ("times", "texts"),
    [
        (1963, "1963"),
        (np.int64(1963), "1963"),
        (datetime.date(1963, 6, 13), "1963-06-13"),
        (pd.Timestamp("1963-06-13 14:00"), "1963-06-13T14"),
        (pd.Timestamp("1963-06-13 15:00+01:00"), "1963-06-13T14"),
        (pd.date_range("1963-06-13", periods=24, freq="h"), "1963-06-13"),
        (
            np.array(["1963-06-13T14", "1964-01-01T05"], "M8[ns]"),
            ["1963-06-13T14", "1964-01-01T05"],
        ),
    ],
)
def test_times_to_exclude_need_not_be_text(times, texts):
    ours, expected = (wind.exclude(get("record"), own).speed for own in (times, texts))
    assert ours.isnull().any() and ours.equals(expected)


def test_timestamps_at_midnight_are_not_silently_taken_for_days():
    with pytest.warns(wind.DataWarning, match="only the first hour"):
        left = wind.exclude(get("one"), pd.date_range("1962-02-01", periods=3))
    assert left.speed.isnull().sum() == 3


def test_one_value_stands_for_a_list_of_it():
    assert wind.curve_periods(25) == wind.curve_periods([25])
    for stations in (np.int64(240), np.array([240]), get("weeks").station[0]):
        assert wind.select(get("weeks"), stations).station.values.tolist() == ["240"]


def test_years_are_selected_from_times_in_any_order():
    record = get("record").roll(time=100, roll_coords=True)
    assert (
        wind.select(record, years=1966)
        .sortby("time")
        .equals(record.sortby("time").sel(time="1966"))
    )


@pytest.mark.parametrize(
    ("name", "change"),
    [
        *product(
            ["select", "exclude", "study.with_direction"],
            ["selected", "transposed", "reversed", "strong winds"],
        ),
        *product(["select", "exclude"], ["speed alone", "D max"]),
    ],
)
def test_a_function_that_returns_the_record_keeps_its_shape(name, change):
    given = changed("weeks", change)
    result = call(name, record=given, **({"stations": None} if name == "select" else {}))
    assert list(result) == list(given) and result.speed.shape == given.speed.shape


def test_what_only_resembles_a_result_still_works():
    row = wind.to_table(get("weibull")).loc["Schiphol"]
    assert wind.weibull_cdf(row, 5) == pytest.approx(wind.weibull_cdf(get("weibull"), 5)[0].item())
    bare = xr.Dataset({"speed": ("n", [2.0]), "direction": ("n", [270.0])})
    assert wind.components(bare).east.values.tolist() == [2.0]


@pytest.mark.parametrize(
    "change", ["selected", "transposed", "thinned", "strong winds", "3h mean", "D max", "YE max"]
)
def test_a_changed_record_is_the_same_after_saving(change):
    record = changed("weeks", change)
    wind.save(record, "record.nc")
    xr.testing.assert_identical(wind.open_saved("record.nc"), record)
    for again in (wind.open_saved("record.nc"), wind.read("record.nc")):
        xr.testing.assert_equal(wind.read(again), wind.read(record))


def test_maxima_and_levels_without_a_seed_can_be_saved():
    wind.save(get("maxima"), "maxima.nc")
    xr.testing.assert_identical(wind.fit_maxima(wind.open_saved("maxima.nc")), get("gev"))
    levels = wind.return_levels(get("record"), "gumbel", [50], draws=40, seed=None)
    wind.save(levels, "levels.nc")
    xr.testing.assert_equal(wind.open_saved("levels.nc"), levels)

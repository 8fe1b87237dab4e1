"""The examples in the public docstrings are run, each in an empty folder."""

import doctest
import importlib
import inspect
import pkgutil

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis as wind
from analysis import papers, plots

MODULES = ["analysis", "analysis.plots", "analysis.published"] + [
    f"analysis.papers.{found.name}"
    for found in pkgutil.iter_modules(papers.__path__)
    if found.ispkg
]
PUBLIC = [
    f"{module}.{name}"
    for module in MODULES
    for name in getattr(importlib.import_module(module), "__all__", ())
]


def public(path):
    module, name = path.rsplit(".", 1)
    return getattr(importlib.import_module(module), name)


@pytest.mark.slow
@pytest.mark.parametrize("path", PUBLIC)
def test_a_public_name_has_an_example_that_runs(path, tmp_path, monkeypatch):
    thing = public(path)
    if not (inspect.isfunction(thing) or inspect.isclass(thing)):
        assert inspect.ismodule(thing) or isinstance(thing, str | tuple | dict)
        return
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("warnings.showwarning", lambda *args, **kwargs: None)
    names = {"wind": wind, "plots": plots, "np": np, "pd": pd, "xr": xr}
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), names, path, None, None)
    assert any(example.want for example in test.examples), "no example shows a result"
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    failed = doctest.DocTestRunner(optionflags=flags).run(test).failed
    plt.close("all")
    assert not failed

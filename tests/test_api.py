"""The API page lists each public name, and no other, with the signature that it has today."""

import importlib
import inspect
import re

import pytest

import analysis as wind
from analysis import papers
from analysis.support.resources import ROOT

MODULES = ["analysis", "analysis.plots", "analysis.published"]
MODULES += [f"analysis.papers.{name}" for name in papers.__all__]
METHODS = {
    "Model": ["of_maxima"],
    "Page": [name for name in vars(wind.Page) if not name.startswith("_")],
}


def signature(name, thing):
    """As the page writes it: without types, and with double quotes."""
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return name
    kept = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(thing).parameters.values()
        if parameter.name != "self"
    ]
    return name + str(inspect.Signature(kept)).replace("'", '"')


def entries(module):
    for name in module.__all__:
        if not inspect.ismodule(thing := getattr(module, name)):
            yield name, thing
            yield from ((f"{name}.{own}", getattr(thing, own)) for own in METHODS.get(name, ()))


@pytest.mark.parametrize("module", MODULES)
def test_the_page_has_every_signature(module):
    section = (ROOT / "docs/api.md").read_text("utf-8").split(f"\n## {module}\n")[1]
    listed = re.findall(r"^- `(.+)`\\$", section.split("\n## ")[0], re.MULTILINE)
    # Long defaults, such as the ten return periods, are written as "...".
    wanted = [signature(*entry) for entry in entries(importlib.import_module(module))]
    wanted = [re.sub(r"=(\([^)]{25,}\)|[\d.]{12,}|<factory>)", "=...", text) for text in wanted]
    assert sorted(listed) == sorted(wanted)

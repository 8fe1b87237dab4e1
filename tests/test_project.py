"""The project's own rules."""

import re
import tomllib

import pytest
from packaging.requirements import Requirement

from analysis.resources import ROOT

PINS = ["requirements.txt", "requirements-bench.txt"]
LAYERS = [
    "choices",
    "errors",
    "guards",
    "progress",
    "resources",
    "files",
    "search",
    "sharing",
    "lazy",
    "storage",
    "published",
    "ledger",
    "conclusions",
    "records",
    "strata",
    "naming",
    "exposure",
    "parent",
    "simulated",
    "kinds",
    "changes",
    "extremes",
    "datasets",
    "trial",
    "plots",
    "papers",
    "report",
    "cli",
]


def test_imports_flow_one_way():
    for path in (ROOT / "analysis").rglob("*.py"):
        layer = path.relative_to(ROOT / "analysis").parts[0].removesuffix(".py")
        for used in re.findall(r"(?m)^ *from analysis(?:\.| import )(\w+)", path.read_text()):
            assert layer == "__init__" or LAYERS.index(used) <= LAYERS.index(layer), path


def test_the_three_lists_of_dependencies_are_in_step():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    conda = (ROOT / "environment.yml").read_text().replace("python-tzdata", "tzdata")
    loose = re.findall(r"- (\S+>=\S+)", conda)
    assert sorted(loose) == sorted(
        [*project["dependencies"], "python" + project["requires-python"]]
    )
    pins = re.findall(r"^([\w-]+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    for wanted in map(
        Requirement, sum(project["optional-dependencies"].values(), project["dependencies"])
    ):
        versions = [version for name, version in pins if name == wanted.name]
        assert versions and all(version in wanted.specifier for version in versions), wanted


def test_the_peers_are_pinned_apart():
    peers = tomllib.loads((ROOT / "pyproject.toml").read_text())["dependency-groups"]["bench"]
    own, apart = (set(re.findall(r"(?m)^[\w-]+", (ROOT / name).read_text())) for name in PINS)
    assert set(peers) <= apart and not own & apart


@pytest.mark.parametrize("name", PINS)
def test_the_pins_name_no_registry(name):
    lines = (ROOT / name).read_text().splitlines()
    assert [line for line in lines if not re.fullmatch(r"[\w-]+==[\w.]+( ; .+)?", line)] == []


def test_links_lead_somewhere():
    galleries = re.findall(r"^!(figures/.+)", (ROOT / ".gitignore").read_text(), re.MULTILINE)
    for page in (
        p for f in ["", "data", "docs", "figures", *galleries] for p in (ROOT / f).glob("*.md")
    ):
        for link in re.findall(r"\]\(<?([^)#:>]+)[)#>]", page.read_text()):
            assert (page.parent / link).exists(), (page.name, link)

"""The project's own rules."""

import ast
import re
import tomllib

import pytest
from packaging.requirements import Requirement

from analysis.support.resources import ROOT

PINS = ["requirements.txt", "requirements-bench.txt"]
ROOMS = [
    *("support", "published", "evidence", "records", "reading", "strata", "naming", "exposure"),
    *("parent", "simulated", "extremes", "datasets", "trial", "plots", "papers", "report", "cli"),
]
SCIENCE = ["strata", "naming", "exposure", "parent", "simulated", "extremes", "trial", "plots"]


def imported_rooms(source):
    """The parts of `analysis` that any form of import in this source names."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((start + alias.name).split(".") for alias in node.names)
            yield from (parts[1] for parts in names if parts[0] == "analysis" and parts[1:])


def test_every_form_of_import_is_seen():
    source = "import analysis.cli\nfrom analysis import plots, report\nfrom analysis.trial import a"
    assert list(imported_rooms(source)) == ["cli", "plots", "report", "trial"]


def test_imports_flow_one_way_and_the_science_never_imports_the_readers():
    for path in (ROOT / "analysis").rglob("*.py"):
        room = path.relative_to(ROOT / "analysis").parts[0].removesuffix(".py")
        for used in imported_rooms(path.read_text()):
            assert ROOMS.index(used) <= ROOMS.index(room), path
            assert room not in SCIENCE or used not in ("reading", "datasets"), path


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

"""What the command imports before it works, and the lists that its parser has to copy."""

import re
import subprocess
import sys
from typing import get_args

import pytest

from analysis import MODELS
from analysis.cli.parser import COMMANDS, build_parser
from analysis.extremes.classical.annual import _METHODS
from analysis.parent.rijkoort.smoothing import Author
from analysis.strata import By
from analysis.support.resources import ROOT

IMPORTS = """
import sys
before = set(sys.modules)
from analysis.cli import main
try:
    main(sys.argv[1:])
except SystemExit:
    pass
print("\\n", *set(sys.modules) - before)
"""


def imported_by(line):
    command = [sys.executable, "-c", IMPORTS, *line.split()]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


@pytest.mark.parametrize("line", ["--help", "--version", "levels --help", "levels --by week", ""])
def test_help_and_usage_errors_need_only_the_standard_library(line):
    packages = {name.partition(".")[0] for name in imported_by(line)}
    assert packages - sys.stdlib_module_names == {"analysis", "lazy_loader"}


@pytest.mark.slow
@pytest.mark.parametrize("command", ["read", "study"])
def test_a_file_is_refused_before_models_downloads_and_plots_are_imported(command):
    modules = imported_by(f"{command} nowhere.csv")
    assert "analysis.reading.read" in modules
    assert not modules & {"analysis.extremes.catalogue", "requests", "matplotlib", "nbformat"}


def test_each_command_has_its_module():
    modules = {path.stem for path in (ROOT / "analysis/cli/commands").glob("[a-z]*.py")}
    assert modules == set(COMMANDS)


@pytest.mark.parametrize(
    "listed",
    [
        f"--model M {', '.join(MODELS)};",
        f"--by {{{','.join(get_args(By))}}}",
        f"--parameters {{{','.join(get_args(Author))}}}",
        f"--method {{{','.join(sorted({method for _, method in _METHODS}))}}}",
    ],
)
def test_the_help_lists_what_the_package_offers(listed, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")
    with pytest.raises(SystemExit, match="0"):
        build_parser().parse_args(["levels", "--help"])
    assert listed in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_opens_with_examples_that_parse_and_few_options(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        build_parser().parse_args([command, "--help"])
    opening, rest = capsys.readouterr().out.split("the options that most people need:")
    examples = re.findall(r"^  windcomp (.+?)(?:  |$)", opening, re.MULTILINE)
    assert {build_parser().parse_args(line.split()).command for line in examples} == {command}
    assert len(re.findall(r"(?m)^  -", rest.split("\n\n")[0])) <= 13

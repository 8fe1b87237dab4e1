"""Each notebook reads as a short paper. `make lint` runs these rules."""

import ast
import re

import nbformat
import pytest

from analysis.support.resources import NOTEBOOKS
from tests.test_notebooks import nodes, of_type


@pytest.fixture(params=sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def cells(request):
    return nbformat.read(request.param, 4).cells


def test_cells_are_short_and_have_no_output(cells):
    code = of_type(cells, "code")
    assert [cell.source[:60] for cell in code if len(cell.source.splitlines()) > 30] == []
    assert not any(cell.outputs for cell in code)


def test_no_function_is_defined(cells):
    assert not any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in nodes(cells))


def test_there_is_a_question_a_worked_example_a_conclusion_and_something_to_try(cells):
    prose = "\n".join(cell.source for cell in of_type(cells, "markdown"))
    assert re.search(r"^\*\*[^*]+\?\*\*$", cells[0].source, re.MULTILINE)
    assert re.search(r"^## \d\. Worked example", prose, re.MULTILINE) and "**Step 2" in prose
    assert re.findall(r"^## (.+)", prose, re.MULTILINE)[-2:] == ["Conclusion", "Things to try"]
    assert len(re.findall(r"^\d\. ", cells[-1].source, re.MULTILINE)) in (2, 3)
    assert "page.answer(" in "".join(cell.source for cell in of_type(cells, "code"))


def test_panels_are_drawn_by_the_library(cells):
    used = {node.attr for node in nodes(cells) if isinstance(node, ast.Attribute)}
    assert not used & {"panels", "facets", "finish_panels", "subplots"}

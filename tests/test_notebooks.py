"""Each notebook stands on public names only, and uses every parameter that it declares."""

import ast
import importlib
import inspect
import re

import nbformat
import pytest

from analysis.support.resources import NOTEBOOKS

PUBLIC = re.compile(r"analysis(\.plots|\.published|\.papers(\.\w+)?)?")


@pytest.fixture(params=sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def cells(request):
    return nbformat.read(request.param, 4).cells


def of_type(cells, kind):
    return [cell for cell in cells if cell.cell_type == kind]


def nodes(cells):
    return [node for cell in of_type(cells, "code") for node in ast.walk(ast.parse(cell.source))]


def private_names(tree):
    """What is imported from the package, or reached through its modules, outside an `__all__`."""
    modules, private = {}, []

    def reach(module, name):
        if name not in getattr(module, "__all__", ()) or not PUBLIC.fullmatch(module.__name__):
            private.append(f"{module.__name__}.{name}")
            return None
        own = module.__name__ == "analysis.papers"
        return importlib.import_module(f"analysis.papers.{name}") if own else getattr(module, name)

    def resolve(node):
        if isinstance(node, ast.Name):
            return modules.get(node.id)
        if isinstance(node, ast.Attribute) and inspect.ismodule(base := resolve(node.value)):
            return reach(base, node.attr)
        return None

    for node in tree:
        if isinstance(node, ast.Import):
            private += [a.name for a in node.names if a.name.startswith("analysis.")]
            ours = [a for a in node.names if a.name == "analysis"]
            modules |= {a.asname or a.name: importlib.import_module("analysis") for a in ours}
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("analysis"):
            source = importlib.import_module(node.module)
            modules |= {a.asname or a.name: reach(source, a.name) for a in node.names}
        elif isinstance(node, ast.Attribute):
            resolve(node)
    return private


def test_a_private_name_would_be_seen():
    code = "import analysis as w\nfrom analysis.cli import main\nw.published.decimals, w.fit"
    found = private_names(ast.walk(ast.parse(code)))
    assert found == ["analysis.cli.main", "analysis.published.decimals"]


def test_only_public_names_are_used(cells):
    assert private_names(nodes(cells)) == []


def test_no_parameter_is_idle(cells):
    first, *rest = of_type(cells, "code")
    assert first.metadata.tags == ["parameters"]
    parameters = {line.targets[0].id for line in ast.parse(first.source).body}
    assert parameters <= {node.id for node in nodes(rest) if isinstance(node, ast.Name)}

"""Imports point one way, between folders and between files, even inside functions."""

import ast
import graphlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "allsat_wild"
CPP = Path(__file__).parents[1] / "cpp"
LAYERS = (
    *("_core", "base", "encodings", "oracles", "algorithms", "storage", "model", "queries"),
    *("engines", "reductions", "planner", "approximate"),
    *("distributed", "family", "problems", "io", "plot", "__init__", "cli", "__main__"),
)
MODULES = {".".join(p.relative_to(PACKAGE).with_suffix("").parts): p for p in PACKAGE.rglob("*.py")}


@cache
def imported_by(path):
    found = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if parts[0] == "allsat_wild":
                    found.add(module_of(parts[1:]))
    return found


def module_of(parts):
    for name in (".".join(parts), ".".join([*parts, "__init__"])):
        if name in MODULES or name == "_core":
            return name
    return module_of(parts[:-1])


def test_no_folder_imports_from_a_higher_one():
    for name, path in MODULES.items():
        for other in imported_by(path):
            own, theirs = (LAYERS.index(each.split(".")[0]) for each in (name, other))
            assert theirs <= own, f"{name} imports {other}"


def test_no_files_import_each_other():
    graph = {name: imported_by(path) for name, path in MODULES.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) > len(MODULES)


def test_no_folders_of_the_core_include_each_other():
    graph = {}
    for path in CPP.rglob("*.?pp"):
        own = str(path.parent.relative_to(CPP))
        lines = [line for line in path.read_text().splitlines() if line.startswith('#include "')]
        graph.setdefault(own, set()).update(line.split('"')[1].rpartition("/")[0] for line in lines)
        graph[own].discard(own)
    assert next(graphlib.TopologicalSorter(graph).static_order()) == "base"

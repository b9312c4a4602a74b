import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "allsat_wild"
LAYERS = [
    "_core _errors _limits _inputs _atomic _text _html _labels "
    "_indexing _arguments _cnf _polynomial _storage",
    "oracles encodings",
    "algorithms",
    "engine",
    "_row _nnf _verification",
    "_family",
    "_problem_tools _independent_sets _maximum_sets _maximal_sets "
    "_posets _homomorphisms _models _dynamic",
    "io plot",
    "__init__",
    "cli __main__",
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names.split()}


def test_no_import_points_back():
    for path in PACKAGE.rglob("*.py"):
        own = LEVEL[path.relative_to(PACKAGE).parts[0].removesuffix(".py")]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("allsat_wild"):
                for name in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    assert LEVEL[name] <= own, f"{path.name} imports {name}"

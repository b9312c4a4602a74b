"""Every example in the manual runs, and the worked encodings are what their commands give."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import brute_force as bf
import pytest
from pysat.solvers import Glucose4

import allsat_wild as aw

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(pycon|console)\n(.*?)^```", re.M | re.S)
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if BLOCK.search(page.read_text())
]


def run_examples(page):
    names = {}
    environment = {
        **os.environ,
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    for kind, block in BLOCK.findall(page.read_text()):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs
            continue
        for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, _, expected = example.partition("\n")
            assert (
                subprocess.check_output(command, shell=True, env=environment, text=True) == expected
            )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page)


@pytest.mark.parametrize(
    "folder",
    sorted(path.parent for path in ROOT.glob("encodings/*/README.md")),
    ids=lambda folder: folder.name,
)
def test_a_worked_encoding(folder, tmp_path, monkeypatch, run):
    made = ("formula.cnf", "rows.txt")
    monkeypatch.chdir(
        shutil.copytree(folder, tmp_path / "copy", ignore=shutil.ignore_patterns(*made))
    )
    # Starting Python takes longer than these commands. The manual's pages go through a shell.
    commands = re.findall(r"^\$ allsat-wild (.*)", (folder / "README.md").read_text(), re.M)
    for command in commands:
        assert run(command) == ""
    if not commands:
        run_examples(folder / "README.md")
    assert [Path(name).read_text() for name in made] == [
        (folder / name).read_text() for name in made
    ]
    rows = [line.split() for line in Path("rows.txt").read_text().splitlines()]
    labels = range(1, len(rows[0]) + 1)
    with Glucose4(aw.read_cnf("formula.cnf").clauses) as solver:
        for S in bf.subsets(labels):
            holds = solver.solve([v if v in S else -v for v in labels])
            assert sum(bf.row_holds(row, labels, S) for row in rows) == holds


def test_every_public_name_is_in_the_manual():
    text = (ROOT / "docs/api.md").read_text()
    methods = [name for kind in (aw.Family, aw.Row) for name in dir(kind) if name[0] != "_"]
    for name in (*aw.__all__, *aw.encodings.__all__, *aw.oracles.__all__, *methods):
        assert re.search(rf"`{name}\b", text), name

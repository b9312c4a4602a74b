"""The linker merges two types of one name without a word, and the core may then misread memory."""

import re
from collections import defaultdict
from pathlib import Path

import pytest

CORE = Path(__file__).resolve().parents[2] / "cpp"
DEFINITION = re.compile(r"(?:class|struct|enum class|enum) (?:alignas\(.*\) )?(\w+)(?: .*)? \{")


def shared_types(path):
    """The full names of the types that a file defines outside any unnamed namespace."""
    namespaces = []
    for line in path.read_text().splitlines():
        if opened := re.fullmatch(r"namespace ?([\w:]*) \{", line):
            namespaces.append(opened[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif (defined := DEFINITION.match(line)) and "" not in namespaces:
            yield "::".join([*namespaces, defined[1]])


@pytest.mark.skipif(not CORE.exists(), reason="the C++ sources are not here")
def test_no_two_files_define_a_type_of_the_same_name():
    files = defaultdict(set)
    for path in CORE.rglob("*.[ch]pp"):
        for name in shared_types(path):
            files[name].add(str(path.relative_to(CORE)))
    assert files["wild::Natural"] == {"base/natural.hpp"}
    assert {name: paths for name, paths in files.items() if len(paths) > 1} == {}

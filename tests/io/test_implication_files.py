"""The command reads implications as `a b -> c` lines."""

import pytest

ROWS = "rows input --of closed-sets --method n"


@pytest.mark.parametrize(
    "text",
    [
        "a b -> c d\n-> e\n",
        "# a title\r\n\r\na,b->c,d  # a remark\r\n{} -> e",
        "\ufeff{a, b} => {c, d};\n∅ → e;\n",
        '"a" "b" ==> c\td\n[] --> (e)\nc -> {}\n',
    ],
)
def test_every_spelling_gives_the_same_rows(text, run, write):
    write(text)
    assert run(ROWS).splitlines()[-2:] == ["n1 n1 2 2 1", "1 1 1 1 1"]
    assert run("count input --of closed-sets") == "13\n"


def test_elements_may_be_numbers_or_hold_blanks(run):
    assert run("count input --of closed-sets --include 1,2", input="1 2 -> 10\n") == "1\n"
    assert run("count input --of closed-sets", input='"first name", part# -> a-b\n') == "7\n"
    assert run("count input --of closed-sets --format implications", input="AB -> C\n") == "3\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a -> b\nb c\n", "input:2: expected one implication"),
        ("a -> b -> c\n", "expected one implication"),
        ("a <-> b\n", "'<' is no element"),
        ("a & b -> c\n", "'&' is no element"),
        ("1. a -> b\n", "'1.' is no element"),
        ("a -> b\nb ->", "input:2: nothing follows"),
        ("first name, zip -> city\n", "both commas and blanks"),
        ("AB -> C\nC -> D\n", "'AB' may be several"),
        ("AB -> C\nA C -> B\n", "'AB' may be several"),
        ("a AND b -> c\n", "'AND' may be logic"),
        ("a+b -> c\n", "'a+b' may be logic"),
        ("!a -> c\n", "'!a' may be logic"),
        ("# nothing\n", "no implication"),
        ("p cnf 2 1\n-1 2 0\n", "needs implications"),
        ("p edge 2 1\ne 1 2\n", "needs implications"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause, run):
    assert cause in run(ROWS, 2, input=text)


def test_implications_need_their_problem(run):
    assert "--of closed-sets" in run("count input --format implications", 2, input="a -> b\n")
    assert "needs implications" in run("count petersen --of closed-sets", 2)

import json
import os
import pty
import resource
import select
import signal
import subprocess
import sys
from contextlib import suppress

import pandas as pd
import pytest
import sympy

from allsat_wild.cli import main
from allsat_wild.problems.registry import PROBLEMS

COMMAND = [sys.executable, "-m", "allsat_wild"]


def test_count_poly_rows_and_list(run):
    assert run("count petersen") == "76\n"
    assert run("poly wild") == "1 6 8 3\n"
    assert run("poly path:4 --of matching-polynomial") == "1 0 -3 0 1\n"
    assert (
        run("rows wild --method ac --order 4,1,6")
        == "0 c1 c1 a1 c1 0\n0 c1 c1 a1 0 1\n1 0 2 0 0 2\n"
    )
    assert sorted(run("list wild --of maximum-independent-sets").splitlines()) == [
        "1 3 6",
        "2 3 5",
        "2 3 6",
    ]
    assert run("list grid:50 --limit 3").count("\n") == 3
    assert run("--version") == "allsat-wild 0.2.0\n"
    assert "allsat-wild count petersen" in run("count --help")


def test_a_count_is_printed_in_full(run):
    text = run("count star:30000").strip()
    assert len(text) == 9031 and int(text[-20:]) == (2**30000 + 1) % 10**20


@pytest.mark.parametrize("problem", [name for name in PROBLEMS if name != "models"])
def test_every_problem_by_name(problem, run):
    source = {"kekule-structures": "benzene", "closed-sets": "rules"}.get(problem, "cycle:4")
    flags = f"{source} --of {problem}" + {
        "colorings": " --colors 3",
        "homomorphisms": " --target path:3",
    }.get(problem, "")
    members = run(f"list {flags}", benzene="c1ccccc1\n", rules="a b -> c\n").splitlines()
    assert int(run(f"count {flags}")) == (
        len(members[0].split()) if PROBLEMS[problem].one_set else len(members)
    )
    assert run(f"verify {flags}").startswith("verified all")
    run(f"encode {flags} -o f.cnf")
    assert int(run("count f.cnf")) == len(members)


def test_conditions_and_weights(run):
    assert run("count wild --size 2 --include 6 --exclude 1,2") == "2\n"
    assert run("count path:4 --of matchings --include 2-1") == "2\n"
    assert run("count path:3 --weights w", w="label,weight\n2,0.5\n") == "9/2\n"
    assert run("list path:3 --weights w --limit 1", w="2 7\n") == "2\n"
    assert (
        run("list g --of maximum-independent-sets --weights weight", g="p edge 2 1\nn 2 5\ne 1 2\n")
        == "2\n"
    )
    assert set(run("sample path:2 --weights w --limit 40 --seed 1", w="1 0\n").splitlines()) == {
        "",
        "2",
    }
    assert run("sample c60 --limit 4 --seed 9") == run("sample c60 --limit 4 --seed 9")
    assert "'9'" in run("count wild --include 9", 2)


def test_a_saved_family_is_input_to_every_command(run):
    run("compile wild -o f")
    for command in (
        "count",
        "poly",
        "rows",
        "list",
        "marginals",
        "sample --seed 1",
        "count --size 2",
    ):
        assert run(f"{command} f") == run(f"{command} wild")
    assert "verified" in run("verify f") and "p cnf" in run("encode f")
    run("plot f -o f.svg")
    run("compile f -o f.nnf")
    assert run("count f.nnf") == "18\n"


def test_the_competition_lines(run):
    clauses = "p cnf 3 2\n1 2 3 0\n-1 2 0\n"
    weights = "c p weight 1 0.3 0\nc p weight -1 0.8 0\n"
    assert run("count f --competition", f=clauses).splitlines() == [
        "s SATISFIABLE",
        "c s type mc",
        "c s log10-estimate 0.698970004336019",
        "c s exact arb int 5",
    ]
    lines = run(
        "count f --competition", f=f"c t pwmc\n{clauses}{weights}c p show 1 2 0\n"
    ).splitlines()
    assert lines[1::2] == ["c s type pwmc", "c s exact arb frac 19/10"]
    assert run("count f --competition", f="p cnf 1 1\n0\n").splitlines()[::2] == [
        "s UNSATISFIABLE",
        "c s log10-estimate -inf",
    ]
    assert run(
        "count f --competition", f="p cnf 1 0\nc p weight 1 -1 0\nc p weight -1 1 0\n"
    ).startswith("s SAT")


def test_json(run):
    assert json.loads(run("count path:90 --json")) == {"count": str(sympy.fibonacci(92))}
    assert [
        json.loads(line) for line in run("list path:2 --of perfect-matchings --json").splitlines()
    ] == [[[1, 2]]]
    assert [json.loads(line) for line in run("rows path:2 --json").splitlines()] == [
        {"labels": [1, 2]},
        {"cells": ["c1", "a1"], "count": "3"},
    ]
    assert json.loads(run("poly g --json", g="A?\nA_\n").splitlines()[1]) == {
        "graph": 2,
        "coefficients": ["1", "2"],
    }


def test_labels_stay_text(run):
    graph = 'from,to\n=1+1,"two words"\n\x1b[2J,@x\n'
    assert '"two words"' in (text := run("list g", g=graph)) and "\x1b" not in text
    assert not any(
        field.startswith(("=", "@"))
        for command in ("list", "rows", "marginals")
        for line in run(f"{command} g --csv").splitlines()
        for field in line.split(",")
    )
    assert "\x1b" not in run("count bad", 2, bad="p edge 2 1\ne 1 \x1b[2J\n")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("count bad", 2, "bad:3: vertex 9"),
        ("count nowhere", 2, "no such file"),
        ("count .", 2, "directory"),
        ("count grid:x", 2, "expected grid:N"),
        ("count grid:9999999", 2, "too large"),
        ("count wild --of colorings", 2, "needs --colors"),
        ("count wild --of cliques --method ac", 2, "--method does not apply"),
        ("poly wild --weights bad", 2, "bad:2"),
        ("count wild -o nowhere/out", 2, "nowhere/out"),
        ("count gnm:500:3000 --timeout 0.1", 3, "time limit"),
        ("compile grid:16 -o out --memory 2M", 3, "memory limit"),
    ],
)
def test_a_failure_is_one_line(line, status, message, run):
    assert message in run(line, status, bad="c\np edge 3 1\ne 1 9\n")


def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path):
    (out := tmp_path / "out").write_text("earlier")

    def tiny_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    result = subprocess.run(
        [*COMMAND, "list", "grid:5", "-o", out],
        preexec_fn=tiny_disk,
        capture_output=True,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert (
        result.returncode == 3 and out.read_text() == "earlier" and os.listdir(tmp_path) == ["out"]
    )


@pytest.mark.parametrize("ending", ["closed pipe", "ctrl-c"])
def test_a_stream_ends_quietly(ending):
    with subprocess.Popen(
        [*COMMAND, "list", "grid:9", "--limit", "5000000"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        process.stdout.readline()
        if ending == "ctrl-c":
            process.send_signal(signal.SIGINT)
            assert process.communicate()[1] == b"allsat-wild: interrupted\n"
        else:
            process.stdout.close()
            assert process.stderr.read() == b""
    assert process.returncode == (130 if ending == "ctrl-c" else 141)


def test_standard_input_and_local_workers():
    assert subprocess.check_output([*COMMAND, "poly", "-"], input=b"B?\nBw\n") == b"1 3 3 1\n1 3\n"
    assert subprocess.check_output([*COMMAND, "count", "petersen", "--workers", "1"]) == b"76\n"


def test_a_limit_in_a_competition(capfd):
    with pytest.raises(SystemExit, match="3"):
        main(["count", "grid:60", "--competition", "--timeout", "0"])
    assert capfd.readouterr().out == "s UNKNOWN\n"


def test_it_says_what_was_read(write, capfd, monkeypatch):
    def said(*arguments):
        with pytest.raises(SystemExit, match="0"):
            main(list(map(str, arguments)))
        return capfd.readouterr().err.partition("\n")[0].partition(" as ")[2]

    table, dimacs = write("a b\nb c\n"), write("p edge 2 1\ne 1 2\n", "dimacs")
    assert said("count", table) == ""
    assert said("count", dimacs, "--explain") == "dimacs: 2 vertices and 1 edges, the first 1-2"
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert said("list", table) == "edges: 3 vertices and 2 edges, the first a-b"
    assert (
        said("list", table, "--of", "exact-covers")
        == "sets: 2 sets over 3 elements, the first {a, b}"
    )
    assert said("list", dimacs) == ""


def test_a_file_of_weights_as_pandas_writes_it(run):
    weights = pd.Series({1: 2, 2: 3, 3: 5})
    frame = weights.rename_axis("vertex").reset_index(name="weight")
    for table in (weights, weights.rename("w"), frame, frame.set_axis([0, 1], axis=1)):
        for options in ({}, {"header": False}, {"index": table.ndim == 1}):
            assert run("count path:3 --weights w", w=table.to_csv(**options)) == "21\n"


def test_a_column_of_weights_is_found_by_its_heading(run):
    for text in ("weight,vertex\n2,1\n3,2\n1,3\n", "vertex,weight,year\n1,2,1999\n2,3,2001\n"):
        assert run("count path:3 --weights w", w=text) == "9\n"


def test_a_spreadsheet_makes_no_date_of_a_label_or_a_fraction(run):
    files = {"g": "1-2 2024-01-02\n1-2 SEPT2\n1-2 7.5\n", "w": "1-2 0.5\n"}
    assert run("marginals g --weights w --csv", **files).split()[1:] == [
        "'1-2,'1/2",
        "'2024-01-02,4",
        "'SEPT2,4",
        "7.5,4",
    ]


def on_terminal(*arguments, until=None):
    ours, theirs = pty.openpty()
    screen = b""
    with (
        subprocess.Popen(
            [*COMMAND, *arguments],
            stdout=theirs,
            stderr=theirs,
            env={**os.environ, "TERM": "xterm"},
        ) as process,
        suppress(OSError),
    ):
        os.close(theirs)
        while select.select([ours], [], [], 30)[0] and (data := os.read(ours, 4096)):
            screen += data
            if until and until in screen:
                process.kill()
    os.close(ours)
    return screen.decode()


def test_a_terminal_gets_a_table_and_progress():
    lines = on_terminal("rows", "wild", "--order", "4,1,6").splitlines()
    assert lines[:2] == ["1  2  3  4  5 6 members", "0 c1 c1 a1 c1 0       9"]
    assert "working" in on_terminal("count", "gnm:500:3000", "--timeout", "25", until=b"working")


def test_numbers_at_the_edge_of_floats(run):
    tiny = "p cnf 1 1\nc p weight 1 {} 0\n1 0\n"
    for weight, logarithm in (("0.999999999", "-4.34294482120399e-10"), ("1e-5000", "-5000")):
        assert f"estimate {logarithm}\n" in run("count f --competition", f=tiny.format(weight))
    run("encode f -o g")
    assert run("count g") == f"1/1{'0' * 5000}\n"


def test_no_weight_is_dropped_or_guessed(run):
    cnf = "p cnf 2 0\nc p show 1 0\nc p weight 1 0.25 0\nc p weight 2 0.25 0\n"
    assert run("count f --project 1,2", f=cnf) == "1\n"
    graph = "p edge 3 2\nn 2 10\ne 1 2\ne 2 3\n"
    assert run("count g --of independence-number --weights weight", g=graph) == "10\n"
    assert "--log" in run("count g --of independence-number --log", 2)
    assert "w:1: " in run("count path:2 --weights w", 2, w='1 "1,200"\n')


def test_an_isolated_vertex_cannot_be_covered(run):
    assert run("count g --of exact-covers", g="p edge 3 1\ne 1 2\n") == "0\n"
    assert run("count g --of exact-covers --optional 3") == "1\n"
    assert run("count g --of set-packings") == "2\n"


def test_a_cnfs_weights_are_mentioned_and_can_be_ignored(run, capfdbinary):
    cnf = "p cnf 1 0\nc p weight 1 1 0\nc p weight -1 0 0\n"
    assert run("sample f -n 40 --seed 1", f=cnf) == "1\n" * 40
    assert set(run("sample f -n 40 --seed 1 --unweighted").splitlines()) == {"", "1"}
    assert run("marginals f --probabilities") == "1\t1.0\n"
    assert run("marginals f --probabilities --unweighted") == "1\t0.5\n"
    for line, is_said in [
        ("sample f", True),
        ("marginals f --probabilities", True),
        ("sample f --unweighted", False),
        ("sample f --weights 2", False),
    ]:
        with pytest.raises(SystemExit):
            main(line.split())
        assert (b"using the CNF's weights" in capfdbinary.readouterr().err) == is_said


def test_one_number_weighs_every_label(run):
    for number, total in (("2", "11"), ("0.5", "11/4"), ("1/3", "19/9"), ("0", "1"), ("-1", "-1")):
        assert run(f"count path:3 --weights {number}") == f"{total}\n"  # 1 + 3x + x^2
    assert run("count path:3 --of maximum-independent-sets --weights 0") == "5\n"
    assert run("poly path:3 --of maximum-independent-sets --weights 0 --top 1") == "0:5\n"
    assert run("count path:3 --of independence-number --weights 0") == "0\n"
    assert run("sample path:3 --weights 0 -n 5") == "\n" * 5
    # A file or an attribute of that name comes first.
    assert run("count path:3 --weights 7", **{"7": "2 10\n"}) == "14\n"
    edges = "source,target,2\na,b,9\nb,c,1\n"
    assert run("count e --of matchings --weights 2", e=edges) == "11\n"
    assert run("count e --of maximum-matchings --weights 2") == "1\n"
    assert "attribute of the edges" in run("count e --weights 2", 2)


@pytest.mark.parametrize(
    ("line", "way_out"),
    [
        ("count pairs --weights scores", "a line of its own"),
        ("list pairs --of maximum-independent-sets --weights scores", "a line of its own"),
        ("count pairs --include Zed", "a line of its own"),
        ("count pairs --weights score", "attribute of the edges"),
        ("count pairs --of maximum-cliques --weights score", "attribute of the edges"),
        ("count sheet", "columns source and target"),
        ("count named --names --project 1-2", "by its name"),
        ("count named --names --weights numbered", "by its name"),
        ("compile path:3 --weights numbered -o saved", "leave it out"),
        ("count petersen --csv", "a flag of rows, list, sample, marginals"),
        ("backbone named", "rows --factors"),
        ("always named", "rows --factors"),
        ("sample petersen --unweighted", "only to a CNF"),
        ("marginals named --unweighted --weights 2", "choose one"),
    ],
)
def test_an_error_names_the_way_out(line, way_out, run):
    files = {
        "pairs": "source,target,score\nAnn,Ed,3\n",
        "scores": "Ann,1\nZed,2\n",
        "sheet": "person,score,conflict\nAnn,7,Bob\nBob,9,Cy\nCy,4,Di\nDi,6,\nEd,8,Ann\n",
        "named": "c 1 Calls\nc 2 Music\np cnf 2 1\n1 2 0\n",
        "numbered": "2 0.3\n",
    }
    assert way_out in run(line, 2, **files)

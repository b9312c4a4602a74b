import io

import networkx as nx
import numpy as np
import pytest
from matplotlib.image import imread

import allsat_wild as aw
from allsat_wild import plot
from allsat_wild.cli import main

G = nx.relabel_nodes(nx.petersen_graph(), {0: "$x_{", 1: "<b>"})


@pytest.mark.parametrize("kind", ["marginals", "member", "rows", "sizes", "roots"])
def test_each_picture_shows_something(kind, tmp_path):
    with pytest.raises(SystemExit, match="0"):
        main(
            ["plot", "petersen", "--of", "matchings", "--kind", kind, "-o", str(tmp_path / "p.png")]
        )
    assert len(np.unique(imread(tmp_path / "p.png").reshape(-1, 4)[::7], axis=0)) > 10


@pytest.mark.parametrize(("format", "magic"), [("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_formats_and_labels_that_look_like_markup(format, magic):
    F = aw.independent_sets(G)
    for figure in (plot.graph(G, F), plot.rows(F), plot.graph(G, member=aw.colorings(G, 3)[0])):
        figure.savefig(buffer := io.BytesIO(), format=format)
        assert buffer.getvalue().startswith(magic) and b"<b>" not in buffer.getvalue()


def test_the_bars_are_the_shares_of_the_sizes():
    bars = plot.sizes(aw.independent_sets(G)).axes[0].patches
    assert [round(76 * bar.get_height()) for bar in bars] == [1, 10, 30, 30, 5]


def test_a_notebook_gets_escaped_tables():
    F = aw.independent_sets(G)
    row = next(F.rows())
    for html in (row._repr_html_(), F._repr_html_()):
        assert "&lt;b&gt;" in html and "<b>" not in html and "<td" in html

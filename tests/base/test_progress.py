"""What a user is told during a long run, and when it is stopped."""

import io
import sys
from types import SimpleNamespace

import networkx as nx
import pytest

import allsat_wild as aw
from allsat_wild.base import progress
from allsat_wild.base.outlook import Outlook


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(progress, "_PERIOD", 0)
    monkeypatch.setattr(progress, "_QUIET", 0)


def test_the_share_rises_over_slices():
    shares = []
    with aw.progress(shares.append):
        aw.independent_sets(nx.grid_2d_graph(12, 12)).count(slices=8)
    known = [share for share in shares if share is not None]
    assert None in shares and 0 <= min(known) < 0.3 < 0.8 < max(known) <= 1


def test_a_search_shows_its_own_estimate_and_not_that_of_the_tables():
    seen = []
    with progress.reporting(seen.append):
        aw.independent_sets(nx.gnp_random_graph(100, 0.2, seed=0)).size_counts()
    assert any(found.share for found in seen)
    assert not any(found.is_long() and found.width for found in seen)


def test_a_callback_that_raises_stops_the_question():
    def refuse(_):
        raise ZeroDivisionError

    F = aw.independent_sets(nx.grid_2d_graph(12, 12))
    with pytest.raises(ZeroDivisionError), aw.progress(refuse):
        F.count()
    assert F.count() == 162481813349792588536582997
    with pytest.raises(aw.InputError, match="callback"), aw.progress(3):
        pass


def test_a_terminal_gets_a_bar_and_one_note(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := io.StringIO())
    terminal.isatty = lambda: True
    display = progress.Display()
    for _ in range(2):
        display.show(Outlook(0.25, 7200, 31))
    display.clear()
    text = terminal.getvalue()
    assert text.count("needs about 2 hours, since its tables are 31 variables wide") == 1
    assert "[######  " in text and "25%, about 2 hours left" in text and text.endswith("\r\033[K")


def test_a_notebook_gets_one_cell_that_is_updated(monkeypatch):
    shown = []
    cell = SimpleNamespace(update=lambda forms, raw: shown.append(forms["text/html"]))
    display = SimpleNamespace(display=lambda forms, **_: cell.update(forms, True) or cell)
    shell = SimpleNamespace(kernel=None)
    monkeypatch.setitem(
        sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell, display=display)
    )
    with aw.progress():
        aw.independent_sets(nx.grid_2d_graph(8, 8)).count(slices=2)
    assert any('<progress value="0.500">' in html for html in shown) and shown[-1] == ""

"""Degeneracy orders, which orient a sparse graph with few arcs out of each vertex."""

from __future__ import annotations

from allsat_wild import _core
from allsat_wild.algorithms._steps import Adjacency


def degeneracy_order(adjacency: Adjacency) -> list[int]:
    ends = [end for v, around in enumerate(adjacency) for u in around if u < v for end in (v, u)]
    return _core.Graph(len(adjacency), ends).degeneracy_order()


def out_neighbours(adjacency: Adjacency) -> list[list[int]]:
    place = {v: i for i, v in enumerate(degeneracy_order(adjacency))}
    return [[u for u in around if place[u] > place[v]] for v, around in enumerate(adjacency)]

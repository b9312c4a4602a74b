"""A problem of one's own: the sets that hold each vertex or one of its neighbours."""

from pathlib import Path

import networkx as nx

import allsat_wild as aw


def dominating_sets(G: nx.Graph) -> aw.Family:
    """Label i stands for the i-th vertex."""
    number = {vertex: i for i, vertex in enumerate(G, 1)}
    return aw.models([[number[v], *(number[u] for u in G[v])] for v in G])


if __name__ == "__main__":
    family = dominating_sets(aw.read_graph(Path(__file__).with_name("input.txt")))
    family.to_cnf().to_file("formula.cnf")
    family.write_rows("rows.txt")
    print(family.count(), "dominating sets; the smallest:", *map(sorted, family.minimum()))

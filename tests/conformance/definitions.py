"""For each registered problem: a seeded small input, and its solutions by brute force."""

import random
from itertools import product

import brute_force as bf
import networkx as nx
from clause_cases import closed, hitting, implications
from matching_cases import molecule


def graph(seed):
    return bf.random_graph(seed, 8)


def few_edges(seed):
    rng = random.Random(seed)
    return nx.gnm_random_graph(rng.choice((0, 3, 4, 6, 6, 8)), rng.randint(0, 9), seed)


def poset(seed):
    G = graph(seed)
    P = nx.DiGraph(G.edges)
    P.add_nodes_from(G)
    return P


def maps(G, H):
    found = (dict(zip(G, images, strict=True)) for images in product(H, repeat=len(G)))
    return {frozenset(f.items()) for f in found if all(H.has_edge(f[u], f[v]) for u, v in G.edges)}


def covers(G):
    return {S for S in bf.subsets(G) if all(u in S or v in S for u, v in G.edges)}


def antichains(P):
    return bf.independent(nx.transitive_closure_dag(P))


def smallest(sets):
    return {S for S in sets if len(S) == min(map(len, sets))}


def of(make, solutions, then=set):
    def case(seed):
        data = make(seed)
        return (data,), then(solutions(data))

    return case


def formula(seed):
    clauses = bf.random_clauses(seed, 8)[1]
    return (clauses,), bf.models(max((abs(x) for c in clauses for x in c), default=0), clauses)


def onto(target, argument):
    def case(seed):
        G = bf.random_graph(seed, 3)
        return (G, argument), maps(G, target)

    return case


def set_system(seed):
    rng = random.Random(seed)
    sizes = rng.choices(range(5), (0.1, 2, 4, 3, 1), k=rng.randint(0, 8))
    return [rng.choices(range(rng.choice((4, 7))), k=size) for size in sizes]


def dominating(G):
    return {S for S in bf.subsets(G) if all(v in S or S.intersection(G[v]) for v in G)}


def packings(sets):
    return {
        S
        for S in bf.subsets(range(len(sets)))
        if all(sum(x in sets[i] for i in S) <= 1 for x in set().union(*sets))
    }


def partitions(sets):
    return {S for S in packings(sets) if set().union(*(sets[i] for i in S)) == set().union(*sets)}


DEFINITIONS = {
    "dominating-sets": of(graph, dominating),
    "minimum-dominating-sets": of(graph, dominating, smallest),
    "minimal-dominating-sets": of(graph, dominating, bf.minimal),
    "hitting-sets": of(set_system, hitting),
    "minimum-hitting-sets": of(set_system, hitting, smallest),
    "minimal-hitting-sets": of(set_system, hitting, bf.minimal),
    "closed-sets": of(implications, closed),
    "set-packings": of(set_system, packings),
    "exact-covers": of(set_system, partitions),
    "independent-sets": of(graph, bf.independent),
    "independence-polynomial": of(graph, bf.independent),
    "maximum-independent-sets": of(graph, bf.independent, bf.heaviest),
    "maximal-independent-sets": of(graph, bf.independent, bf.maximal),
    "cliques": of(graph, bf.cliques),
    "maximum-cliques": of(graph, bf.cliques, bf.heaviest),
    "maximal-cliques": of(graph, bf.cliques, bf.maximal),
    "vertex-covers": of(graph, covers),
    "minimum-vertex-covers": of(graph, covers, smallest),
    "minimal-vertex-covers": of(graph, covers, bf.minimal),
    "matchings": of(few_edges, bf.matchings),
    "matching-polynomial": of(few_edges, bf.matchings),
    "maximum-matchings": of(few_edges, bf.matchings, bf.heaviest),
    "maximal-matchings": of(few_edges, bf.matchings, bf.maximal),
    "perfect-matchings": of(
        few_edges, lambda G: {M for M in bf.matchings(G) if 2 * len(M) == len(G)}
    ),
    "kekule-structures": molecule,
    "ideals": of(
        poset, lambda P: {S for S in bf.subsets(P) if all(u in S for u, v in P.edges if v in S)}
    ),
    "antichains": of(poset, antichains),
    "maximum-antichains": of(poset, antichains, bf.heaviest),
    "homomorphisms": onto(nx.path_graph(3), nx.path_graph(3)),
    "colorings": onto(nx.complete_graph(3), 3),
    "models": formula,
    "find-maximum-independent-set": of(graph, bf.independent, bf.heaviest),
    "independence-number": of(graph, bf.independent, bf.heaviest),
    "find-maximal-independent-set": of(graph, bf.independent, bf.maximal),
    "minimum-odd-cycle-cover": of(
        graph,
        lambda G: {S for S in bf.subsets(G) if nx.is_bipartite(G.subgraph(set(G) - S))},
        smallest,
    ),
}

"""Problems as clauses. The public part links bipartite graphs, 2-CNFs and lattices."""

from allsat_wild.encodings._bipartite import bipartite_cnf, join, matched_graph, meet

__all__ = ["bipartite_cnf", "join", "matched_graph", "meet"]

"""Every reduction and engine, and which of them fit a model and a query."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

from allsat_wild.engines import (
    anticliques,
    cliques,
    covering,
    diagram,
    extremal,
    forward_checking,
    frontier,
    gate_diagrams,
    hitting_sets,
    horn,
    isomorphic_search,
    kasteleyn,
    margins,
    matchings,
    maximum_sets,
    methods,
    minimum_hitting_sets,
    near_end,
    parities,
    partition_tables,
    permanent,
    pivot,
    sat,
    solver,
    stars,
    truth_table,
    vertex_tables,
)
from allsat_wild.engines.engine import Engine
from allsat_wild.model.model import Model
from allsat_wild.queries.query import Query
from allsat_wild.reductions import (
    antichains,
    chains,
    defined_variables,
    departures,
    exact_sums,
    factors,
    few_rows,
    filters,
    line_graph,
    maximal_components,
    merged_branches,
    minimal,
    named_cases,
    normal_form,
    optima,
    preprocess,
    repeated,
    restrictions,
    set_operations,
    size_bounds,
    sizes,
    symmetry,
)
from allsat_wild.reductions import matchings as matching_rules
from allsat_wild.reductions import maximum_sets as maximum_rules
from allsat_wild.reductions.reduction import Alternative, LastResort, Preparation, Reduction

PLAIN_REDUCTIONS: list[type[Reduction[Any]]] = [
    # A question that becomes another question.
    optima.KnownDiagram,
    optima.SomeMember,
    optima.OneWeight,
    optima.TopTerm,
    exact_sums.UnitWeights,
    repeated.Repeated,
    # What holds for any family.
    sizes.OneSize,
    optima.InnerOptima,
    minimal.Extremes,
    set_operations.SetOperations,
    chains.LongChain,
    named_cases.NamedCases,
    # Matchings, before their restrictions become clauses.
    matching_rules.MatchingStructure,
    matching_rules.OptimalMatchings,
    matching_rules.MaximumSize,
    matching_rules.FixedEdges,
    matching_rules.ZeroWeights,
    matching_rules.AllMatchingsAsSets,
    line_graph.MaximalInLineGraph,
    # Formulas.
    symmetry.InterchangeableColors,
    restrictions.Restrictions,
    size_bounds.ExactSize,
    few_rows.ClauseRows,
    few_rows.ClauseLookahead,
    few_rows.HornStream,
    normal_form.NormalForm,
    defined_variables.DefinedVariables,
    # Maximal, minimal and maximum sets.
    maximal_components.MaximalComponents,
    minimal.HypergraphComponents,
    maximum_rules.Relaxation,
    maximum_rules.Bipartite,
    departures.Departures,
]
"""The first that applies is taken."""

CONTESTANTS: list[type[Engine[Any] | Alternative[Any] | Preparation[Any]]] = [
    diagram.Diagram,
    symmetry.FindSymmetry,  # on a tie it goes first, since preprocessing may break a symmetry
    preprocess.Preprocess,
    methods.NamedMethod,
    anticliques.Anticliques,
    stars.Stars,
    parities.Elimination,
    matchings.MatchingListing,
    kasteleyn.Kasteleyn,
    permanent.Permanent,
    vertex_tables.VertexTables,
    pivot.Pivot,
    cliques.SmallCliques,
    cliques.Neighbourhoods,
    cliques.HeaviestCliques,
    hitting_sets.Mmcs,
    hitting_sets.NarrowSets,
    minimum_hitting_sets.HittingKernels,
    horn.HornSums,
    forward_checking.ForwardChecking,
    maximum_sets.SmallSearch,
    maximum_sets.BranchAndBound,
    maximum_sets.SingleOptima,
    maximum_sets.WitnessedSearch,
    maximum_rules.QuickTests,
    maximum_rules.ExactTests,
    maximum_rules.FancyAc,
    optima.BestCases,
    sizes.LargestSize,
    sizes.SmallestSize,
    sizes.Coefficient,
    near_end.NearEnd,
    frontier.Frontier,
    frontier.FrontierOptimum,
    gate_diagrams.GateDiagram,
    gate_diagrams.MinimalCutSets,
    covering.SmallCovers,
    covering.RelaxedCovers,
    filters.DiagramFilter,
    filters.SizeFilter,
    sizes.SizeAsConstraint,
    size_bounds.SizeBound,
    solver.Solver,
    solver.SolverOptimum,
    truth_table.TruthTable,
    truth_table.TruthTableOptimum,
    sat.Sat,
    extremal.ExtremalBySat,
    partition_tables.PartitionTables,
    margins.Margins,
    isomorphic_search.IsomorphicSearch,
    merged_branches.MergedBranches,
    symmetry.ExactWeights,
    symmetry.WithoutSymmetry,
    normal_form.OtherSpelling,
    exact_sums.AffineCases,
    line_graph.RootGraph,
    antichains.Antichains,
]
"""All that apply enter the race. Their order here only breaks ties."""

LAST_RESORTS: list[type[LastResort[Any]]] = [
    filters.RestrictionFilter,
    filters.Combination,
    factors.Factorization,
    few_rows.Lookahead,
]


def plain_reductions(model: Model, query: Query[Any]) -> Iterator[Reduction[Any]]:
    return _applying(_fitting(model, query)[0], model, query)


def contestants(
    model: Model, query: Query[Any]
) -> Iterator[Engine[Any] | Alternative[Any] | Preparation[Any]]:
    return _applying(_fitting(model, query)[1], model, query)


def last_resorts(model: Model, query: Query[Any]) -> Iterator[Reduction[Any]]:
    return _applying(_fitting(model, query)[2], model, query)


def _applying(kinds: list[Any], model: Model, query: Query[Any]) -> Iterator[Any]:
    for kind in kinds:
        way = kind(model, query)
        if way.applies():
            yield way


def _fitting(model: Any, query: Any) -> list[list[Any]]:
    return by_types(model.__class__, query.__class__)


@cache
def by_types(model: type, query: type) -> list[list[Any]]:
    """Whoever changes the lists above after a question must clear this cache."""
    tables: list[list[Any]] = [PLAIN_REDUCTIONS, CONTESTANTS, LAST_RESORTS]
    return [
        [
            kind
            for kind in table
            if issubclass(model, kind.models) and issubclass(query, kind.queries)
        ]
        for table in tables
    ]

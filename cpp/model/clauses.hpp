// What is often done with a list of clauses.
#pragma once

#include "model/formula.hpp"

namespace wild {

// Whether a sorted clause holds a literal and its negation.
bool is_tautology(std::span<const Lit> clause);
// Sorts the clause and drops its repeats. It is left out if it is a tautology.
void append_clause(Lists& clauses, std::vector<Lit>& clause);
// Appends each clause to `target`, sorted, with its variable v as numbers[v].
void append_renamed(const Lists& clauses, std::span<const Var> numbers, Lists& target);

// For each item below `items`, the lists that hold it: the clauses of a literal, or the edges at
// an element. Throws std::invalid_argument if a list holds a larger one.
Lists occurrences_in(const Lists& lists, std::size_t items);

// These two read the clauses of two literals. The first gives what each literal implies, and the
// second the graph on the literals whose edges are those clauses.
Lists implications_of(const Formula& formula);
Graph binary_clause_graph(const Formula& formula);

}  // namespace wild

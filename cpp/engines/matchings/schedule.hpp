// The order of a sweep: the cheapest of several paths and a tree, by an estimate of the states.
#pragma once

#include <optional>

#include "base/graph.hpp"
#include "engines/matchings/rules.hpp"

namespace wild::matchings {

// All is in positions of `order`. A scope holds, in increasing order, the later vertices that have
// a bit after a vertex's step.
struct Schedule {
  std::vector<Var> order;
  Lists scopes;
  Lists children;  // those whose tables go into a vertex's step, the largest subtree first
  std::vector<double> states;  // estimated, after each step
  double transitions = 0;
};

// What is known of the states, beyond the graph.
struct StateHints {
  bool maximal = false;
  bool perfect = false;
  Flags sides;  // if perfect and bipartite
};

// Nothing if the graph is empty, or if no order was found whose states fit a word.
std::optional<Schedule> find_schedule(const Graph& graph, const StateHints& hints, double ceiling);

}  // namespace wild::matchings

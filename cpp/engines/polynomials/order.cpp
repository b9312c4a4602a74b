#include "engines/polynomials/order.hpp"

#include <algorithm>

#include "base/tuning.hpp"
#include "order/anneal.hpp"

namespace wild {
namespace {

using tuning::polynomial_passes;

constexpr double kStatesPerStep = 12;      // that cost as much as a step of no size
constexpr double kStepsPerTransform = 12;  // that cost as much as handing a table to a later stage
constexpr double kStateCost = 6;           // ns for one pass
// Shares of the cost: for the first round of annealing, and for all. Each round doubles the effort.
constexpr double kFirstAnnealing = 0.005;
constexpr double kMostAnnealing = 0.1;
// Of the cost; after a round that gains less, there is no other.
constexpr double kLeastGain = 0.03;
constexpr double kHeat = 0.7;          // it keeps much of the tree that it starts from
constexpr double kStepsPerRound = 15;  // for each vertex, to price the orders that a round gives
constexpr std::size_t kShortestPiece = 64;  // vertices of a chain; fewer are one pass anyway

std::vector<double> subtree_sizes(const Elimination& tree) {
  std::vector<double> sizes(tree.order.size(), 1);
  for (Var p = 0; p < sizes.size(); ++p) {
    if (tree.parent(p) != kAbsent) sizes[tree.parent(p)] += sizes[p];
  }
  return sizes;
}

double states_at(const Elimination& tree, Var p) { return std::exp2(tree.log_states[p]); }

// The position whose scope is the best to sum out last. The tables between it and the root then
// hold the other side of the graph.
Var best_middle(const Elimination& tree) {
  const std::vector<double> sizes = subtree_sizes(tree);
  const auto n = static_cast<Var>(sizes.size());
  std::vector<double> change(n);
  Var best = n - 1;
  double least = 0;
  for (Var p = n - 1; p-- > 0;) {
    const double others = n - sizes[p] - static_cast<double>(tree.scopes[p].size());
    const double states = kStatesPerStep + states_at(tree, p);
    change[p] = change[tree.parent(p)] +
                (states * (polynomial_passes(others) - polynomial_passes(sizes[p])));
    const double total = change[p] + (kStepsPerTransform * states * polynomial_passes(n));
    if (total < least) {
      least = total;
      best = p;
    }
  }
  return best;
}

// On the way from the root to the middle, a vertex is summed out at the last table that holds it.
std::vector<Var> towards(const Elimination& tree, Var middle) {
  std::vector<bool> is_moved(tree.order.size());
  std::vector<Var> backwards;
  const auto move = [&](Var p) {
    if (!is_moved[p]) backwards.push_back(tree.order[p]);
    is_moved[p] = true;
  };
  for (Var p = middle; p != kAbsent; p = tree.parent(p)) {
    if (p != middle) move(p);
    for (const Var q : tree.scopes[p]) move(q);
  }
  std::vector<Var> order;
  for (Var p = 0; p < tree.order.size(); ++p) {
    if (!is_moved[p]) order.push_back(tree.order[p]);
  }
  order.insert(order.end(), backwards.rbegin(), backwards.rend());
  return order;
}

}  // namespace

// A table is either transformed for its parent's points, or all that lies
// below it is computed at those, whichever is less.
double polynomial_cost(const Elimination& tree) {
  const std::vector<double> sizes = subtree_sizes(tree);
  std::vector<double> states_below(sizes.size());
  double cost = 0;
  for (Var p = 0; p < sizes.size(); ++p) {
    const double states = kStatesPerStep + states_at(tree, p);
    cost += states * polynomial_passes(sizes[p]);
    const Var parent = tree.parent(p);
    if (parent == kAbsent) continue;
    states_below[p] += states;
    states_below[parent] += states_below[p];
    cost += std::min(kStepsPerTransform * states, states_below[p]) *
            (polynomial_passes(sizes[parent]) - polynomial_passes(sizes[p]));
  }
  return kStateCost * cost;
}

Elimination polynomial_order(const Graph& graph, const Elimination& tree, std::size_t max_width) {
  Elimination best = tree;
  double least = polynomial_cost(tree);
  const auto consider = [&](std::vector<Var> order) {
    std::optional<Elimination> candidate = eliminate(graph, std::move(order), max_width);
    const double cost = candidate ? polynomial_cost(*candidate) : kUnlimited;
    if (!candidate || cost >= least) return false;
    least = cost;
    best = std::move(*candidate);
    return true;
  };
  if (const Var middle = best_middle(tree); tree.parent(middle) != kAbsent)
    consider(towards(tree, middle));
  const Elimination chains = best;
  for (std::size_t piece = tree.order.size() / 8; piece >= kShortestPiece; piece /= 2) {
    if (!consider(balanced_order(chains, piece))) break;
  }
  return best;
}

Elimination refined_for_polynomial(const Graph& graph, Elimination tree, std::size_t max_width) {
  std::vector<double> growth(graph.size() + 1);
  for (Var below = 0; below < growth.size(); ++below) growth[below] = polynomial_passes(below);
  double cost = polynomial_cost(tree);
  double effort = std::max(kFirstAnnealing * cost, kStepsPerRound * tuning::kStep * graph.size());
  for (std::uint64_t round = 0; 2 * effort < kMostAnnealing * cost; ++round) {
    const auto rotations = static_cast<std::size_t>(effort / tuning::kRotation);
    const auto annealed =
        eliminate(graph, anneal(graph, tree, rotations, kHeat, 1, round, growth), max_width);
    if (!annealed) break;
    Elimination candidate = polynomial_order(graph, *annealed, max_width);
    const double before = cost;
    if (polynomial_cost(candidate) < cost) {
      tree = std::move(candidate);
      cost = polynomial_cost(tree);
    }
    if (cost > (1 - kLeastGain) * before) break;
    effort *= 2;
  }
  return tree;
}

}  // namespace wild

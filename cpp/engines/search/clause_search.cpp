#include "engines/search/clause_search.hpp"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <cmath>
#include <deque>
#include <memory>

#include "engines/search/clause_space.hpp"
#include "engines/search/cover_search.hpp"

namespace wild {
namespace {

// Variables. A decomposition of more than the first, and narrower than the second, is a long chain.
constexpr Var kLongestChain = 4096;
constexpr std::size_t kChainWidth = 16;
// A highest bonus below this is a few occurrences' worth: the decomposition has little to say.
constexpr double kFaintBonus = 20;
// Of the leader's work, for the other way to branch. It gets at least half a head start, so that
// their speeds can be compared.
constexpr double kRunnerUpShare = 0.125;
constexpr double kLeastRunnerUpTurn = 0.5;
// In head starts: the leader's work after which the runner-up is given up, and after which threads
// may start afresh on cubes.
constexpr int kLastTurn = 16;
constexpr int kTurnOfThreads = 4;
// Threads start only on a search that is not yet this far.
constexpr double kEarlyShare = 0.15;
// Enough that threads finish at about the same time.
constexpr std::size_t kCubesPerThread = 32;

template <class Algebra>
struct Run {
  Run(const Formula& formula, std::span<const double> bonus, BranchingRule how,
      const Algebra& blank)
      : branching(how),
        algebra(blank),
        space(formula, bonus, how, algebra),
        search(space, algebra, space.root()) {}

  // The share of the tree per nanosecond (Kilby, Slaney, Thiebaux and Walsh, 2006).
  [[nodiscard]] double speed() const { return search.share_done() / space.work(); }

  BranchingRule branching;
  Algebra algebra;
  ClauseSpace<Algebra> space;
  Search<ClauseSpace<Algebra>, Algebra> search;
};

// The top of the search tree, without the branches that fail at once.
std::vector<std::vector<Lit>> cubes_of(ClauseSpace<Counting>& space, std::size_t wanted) {
  std::vector<std::vector<Lit>> leaves;
  std::deque<std::vector<Lit>> waiting(1);
  for (; !waiting.empty() && leaves.size() + waiting.size() < wanted; waiting.pop_front(), poll()) {
    const std::vector<Lit>& cube = waiting.front();
    const bool is_consistent = space.assume(cube);
    if (is_consistent) {
      Counting::Product product;
      std::vector<ClauseComponent> largest_first;
      const bool alive = space.open(space.root(), Side::kRoot, product, largest_first);
      if (alive && (largest_first.empty() || space.needs_one_model(largest_first[0]))) {
        leaves.push_back(cube);
      } else if (alive) {
        const Lit lit = largest_first[0].first_branch;
        for (const Lit side : {lit, negated(lit)}) waiting.emplace_back(cube).push_back(side);
      }
      space.close(!alive);
    }
    space.retract();
  }
  leaves.insert(leaves.end(), waiting.begin(), waiting.end());
  return leaves;
}

// Each thread keeps its own cache and learnt clauses from cube to cube.
Natural count_on_threads(const Formula& formula, std::span<const double> bonus,
                         BranchingRule branching) {
  const unsigned threads = thread_limit();
  Counting counting;
  ClauseSpace splitter(formula, bonus, branching, counting);
  const std::vector<std::vector<Lit>> cubes = cubes_of(splitter, kCubesPerThread * threads);
  std::vector<Natural> sums(threads);
  std::atomic<std::size_t> next = 0;
  parallel_for(threads, threads, [&](std::size_t thread) {
    ClauseSpace space(formula, bonus, branching, counting);
    for (std::size_t i = next++; i < cubes.size(); i = next++) {
      const bool is_consistent = space.assume(cubes[i]);
      if (is_consistent) sums[thread] += Search(space, counting, space.root()).finish(kUnlimited);
      space.retract();
    }
  });
  Natural total;
  for (const Natural& sum : sums) total += sum;
  return total;
}

// No one way to branch suits all wide formulas: activity wins on circuits, and pressure on random
// ones, each by orders of magnitude. So they take turns, and the one that gets further leads.
template <class Algebra>
typename Algebra::Value solve(const Formula& formula, std::span<const double> bonus,
                              Algebra& algebra, double budget, double head_start) {
  if (const std::optional<ExactCover> cover = ExactCover::of(formula))
    return CoverSearch(*cover, algebra).run(budget);
  const bool is_wide =
      formula.is_cnf() && std::ranges::all_of(bonus, [](double x) { return x < kFaintBonus; });
  auto leader = std::make_unique<Run<Algebra>>(formula, bonus, BranchingRule::kActivity, algebra);
  std::unique_ptr<Run<Algebra>> runner_up;
  for (int turn = 1; turn <= kLastTurn; turn *= 2) {
    auto value = leader->search.resume(std::min(turn * head_start, budget));
    if (value) return std::move(*value);
    if (turn * head_start >= budget) throw OutOfWork();
    if (is_wide) {
      if (!runner_up)
        runner_up =
            std::make_unique<Run<Algebra>>(formula, bonus, BranchingRule::kPressure, algebra);
      const double own_turn = std::max(kLeastRunnerUpTurn, kRunnerUpShare * turn);
      value = runner_up->search.resume(own_turn * head_start);
      if (value) return std::move(*value);
      if (runner_up->speed() > leader->speed()) std::swap(leader, runner_up);
    }
    // Only a count is the same however it is split: floats round, and diagrams have an order.
    if constexpr (std::is_same_v<Algebra, Counting>) {
      if (turn >= kTurnOfThreads && budget == kUnlimited && thread_limit() > 1 &&
          leader->search.share_done() < kEarlyShare) {
        const BranchingRule branching = leader->branching;
        leader.reset();
        runner_up.reset();
        return count_on_threads(formula, bonus, branching);
      }
    }
  }
  runner_up.reset();
  return leader->search.finish(budget);
}

// For each position, the distance of its nearest bag from the centroid of the tree.
std::vector<Var> depths_from_centre(const Elimination& tree) {
  const auto n = static_cast<Var>(tree.order.size());
  std::vector<Var> subtree(n, 1);
  Var centre = 0;
  for (; 2 * subtree[centre] <= n && tree.parent(centre) != kAbsent; ++centre) {
    subtree[tree.parent(centre)] += subtree[centre];
  }
  // A long chain was cut in a balanced way by the order search, and its root is the centre.
  if (n > kLongestChain && tree.width < kChainWidth) centre = n - 1;
  std::vector<Var> bag_depth(n, kAbsent);
  for (Var p = centre, depth = 0; p != kAbsent; p = tree.parent(p)) bag_depth[p] = depth++;
  std::vector<Var> depth(n, kAbsent);
  for (Var p = n; p-- > 0;) {
    if (bag_depth[p] == kAbsent)
      bag_depth[p] = tree.parent(p) == kAbsent ? 0 : bag_depth[tree.parent(p)] + 1;
    depth[p] = bag_depth[p];
    for (const Var q : tree.scopes[p]) depth[q] = std::min(depth[q], bag_depth[p]);
  }
  return depth;
}

}  // namespace

std::vector<double> branching_bonus(const Elimination* tree, Var variables) {
  std::vector<double> bonus(variables, 0);
  if (tree == nullptr) return bonus;
  const std::vector<Var> depth = depths_from_centre(*tree);
  const double deepest = 1.0 + std::ranges::max(depth);
  const double ratio = variables / (1.0 + static_cast<double>(tree->width));
  // The weight is that of SharpSAT-TD (Korhonen and Jarvisalo, 2021): the decomposition overrules
  // the activity where its width is a small share of the variables, and fades where it is not. The
  // caps keep the activity from vanishing in the rounding.
  const double weight = std::min(1e7, 100 * std::exp(std::min(ratio, 30.0)) / variables);
  for (Var p = 0; p < variables; ++p) bonus[tree->order[p]] = weight * (1 - (depth[p] / deepest));
  return bonus;
}

Natural count_by_clause_search(const Formula& formula, std::span<const double> bonus, double budget,
                               double head_start) {
  Counting counting;
  return solve(formula, bonus, counting, budget, head_start);
}

Boxed::Value sum_by_clause_search(const Formula& formula, std::span<const double> bonus,
                                  const Boxed& semiring, const WeightsOf<Boxed>& weights,
                                  double budget) {
  assert(weights.size() == formula.variables);
  Summing summing(semiring, weights);
  return solve(formula, bonus, summing, budget, kHeadStart);
}

Ref compile_by_clause_search(const Formula& formula, std::span<const double> bonus,
                             Builder& builder, std::span<const Var> names, double budget) {
  Compiling compiling(builder, names);
  return solve(formula, bonus, compiling, budget, kHeadStart);
}

}  // namespace wild

#include "engines/matchings/schedule.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

#include "base/control.hpp"
#include "base/random.hpp"
#include "base/sorting.hpp"
#include "order/starts.hpp"

namespace wild::matchings {
namespace {

constexpr int kStateBits = 63;  // the last bit of a word is kept for a sign
// Trying one order costs about this many transitions for each vertex and each edge.
constexpr double kCostOfOrder = 30;
// Of the best sweep so far, the share that may go into looking for a better one.
constexpr double kSweepPlanningShare = 0.05;
constexpr std::size_t kMostOrders = 400;
// Another start seldom gains a factor of 100, so beyond this many transitions none is tried.
constexpr double kLongestSweep = 1e14;
// A tree is tried if the first path takes more than this many transitions for each edge.
constexpr double kNarrowPath = 16;
// Each state of a joined table costs about this many transitions, however few states it meets.
constexpr double kCostOfMove = 6;
// Of the pairs of states in a join, about this share does not cover a given vertex twice.
constexpr double kDisjointShare = 0.85;
// Measured on lattices: maximal matchings reach about this power of the states that others do.
constexpr double kMaximalExponent = 1.4;

// The ways to cover j of `size` vertices, summed over least <= j <= most.
double choices(int size, int least, int most) {
  double sum = 0;
  double binomial = 1;
  for (int j = 0; j <= std::min(size, most); binomial = binomial * (size - j) / (j + 1), ++j)
    sum += j >= least ? binomial : 0;
  return std::max(sum, 1.0);
}

class Scheduler {
 public:
  Scheduler(const Graph& graph, const StateHints& hints)
      : graph_(graph), hints_(hints), widest_(kStateBits / (hints.maximal ? 2 : 1)) {}

  std::optional<Schedule> best(double ceiling) {
    if (graph_.size() == 0) return std::nullopt;
    const auto edges = static_cast<double>(graph_.size() + graph_.edge_count());
    const Var corner = graph_.degeneracy_order()[0];
    consider(greedy(corner, true), false);
    if (cost() > kNarrowPath * edges) consider(min_degree_order(graph_, widest_), true);
    for (std::size_t i = 1; i < std::min<std::size_t>(kMostOrders, 4 * graph_.size()); ++i) {
      const double spent = static_cast<double>(i) * kCostOfOrder * edges;
      if (spent > kSweepPlanningShare * std::min(cost(), ceiling) ||
          (i > 3 && cost() > kLongestSweep))
        break;
      consider(greedy(i == 1 ? corner : random_.below(graph_.size()), i % 2 == 0), false);
      if (i > 1 || graph_.components().size() > 1) continue;
      for (std::vector<Var>& order : sweep_orders(graph_)) consider(std::move(order), false);
    }
    return std::move(best_);
  }

 private:
  [[nodiscard]] double cost() const { return best_ ? best_->transitions : kUnlimited; }

  // Takes the vertex that widens the frontier least. It stops short if that gets too wide.
  std::vector<Var> greedy(Var start, bool oldest_first) {
    enum Stage : std::uint8_t { kFar, kNear, kFrontier, kDone };
    std::vector<Stage> stages(graph_.size(), kFar);
    std::vector<int> growth(graph_.size());
    for (Var v = 0; v < graph_.size(); ++v) growth[v] = static_cast<int>(graph_[v].size());
    std::vector<Var> candidates;
    int width = 0;
    const auto approach = [&](Var v) {
      if (stages[v] != kFar) return;
      stages[v] = kNear;
      candidates.push_back(v);
    };
    const auto touch = [&](Var v) {
      if (stages[v] >= kFrontier) return;
      approach(v);
      stages[v] = kFrontier;
      ++width;
      --growth[v];
      for (const Var u : graph_[v]) {
        --growth[u];
        approach(u);
      }
    };
    std::vector<Var> order;
    while (order.size() < graph_.size() && width <= widest_) {
      for (; candidates.empty(); start = (start + 1) % graph_.size()) approach(start);
      std::size_t pick = 0;
      for (std::size_t i = 1; i < candidates.size(); ++i) {
        if (growth[candidates[i]] < growth[candidates[pick]] + (oldest_first ? 0 : 1)) pick = i;
      }
      tick_(8 + candidates.size());
      const Var v = order.emplace_back(candidates[pick]);
      touch(v);
      candidates.erase(candidates.begin() + static_cast<std::ptrdiff_t>(pick));
      stages[v] = kDone;
      --width;
      for (const Var u : graph_[v]) touch(u);
    }
    return order;
  }

  void consider(std::vector<Var> order, bool as_tree) {
    if (order.size() < graph_.size()) return;
    const std::vector<Var> positions = positions_of(order);
    Schedule schedule{std::move(order), {}, {}, std::vector<double>(positions.size())};
    if (!add_scopes(schedule, positions, as_tree)) return;
    estimate(schedule, positions);
    if (schedule.transitions < cost()) best_ = std::move(schedule);
  }

  // A vertex's table goes to the next vertex, or in a tree to the first one of its scope.
  bool add_scopes(Schedule& schedule, const std::vector<Var>& positions, bool as_tree) {
    const Var n = graph_.size();
    std::vector<Var> first_child(n, kAbsent);
    std::vector<Var> sibling(n);
    std::vector<Var> sizes(n, 1);
    std::vector<Var> marks(n, kAbsent);
    std::vector<Var> scope;
    std::vector<Var> children;
    for (Var p = 0; p < n; ++p) {
      const auto add = [&](Var q) {
        if (q > p && std::exchange(marks[q], p) != p) scope.push_back(q);
      };
      scope.clear();
      children.clear();
      for (Var child = first_child[p]; child != kAbsent; child = sibling[child]) {
        children.push_back(child);
        sizes[p] += sizes[child];
        std::ranges::for_each(schedule.scopes[child], add);
      }
      for (const Var u : graph_[schedule.order[p]]) add(positions[u]);
      if (std::ssize(scope) >= widest_) return false;
      sort_numbers(scope);
      sort_by_decreasing(children, [&](Var q) { return sizes[q]; });
      schedule.scopes.append(scope);
      schedule.children.append(children);
      if (!scope.empty()) sibling[p] = std::exchange(first_child[as_tree ? scope[0] : p + 1], p);
      tick_(16 + scope.size());
    }
    return true;
  }

  // No more of a scope is covered than there are decided vertices below it. In a perfect matching
  // the parity is fixed as well, or the balance of the two sides.
  void estimate(Schedule& schedule, const std::vector<Var>& positions) {
    const Var n = graph_.size();
    std::vector<double>& states = schedule.states;
    std::vector<std::array<int, 2>> decided(n);  // on each side
    std::vector<Var> marks(n, kAbsent);
    const auto side = [&](Var p) {
      return hints_.sides.empty() ? 0 : hints_.sides[schedule.order[p]];
    };
    const auto raised = [&](double bound) {
      return hints_.maximal ? std::pow(bound, kMaximalExponent) : bound;
    };
    for (Var p = 0; p < n; ++p) {
      double joined = 1;
      int met = 0;
      for (const Var child : schedule.children[p]) {
        int shared = 0;
        for (const Var q : schedule.scopes[child])
          shared += std::exchange(marks[q], p) == p ? 1 : 0;
        const double pairs = joined * states[child] * std::pow(kDisjointShare, shared);
        if (met > 0)
          schedule.transitions += pairs + (states[child] * (kCostOfMove + (joined / 32)));
        met += static_cast<int>(schedule.scopes[child].size()) - shared;
        joined = std::min(joined * states[child], raised(std::exp2(met)));
        for (const int k : {0, 1}) decided[p][k] += decided[child][k];
      }
      ++decided[p][side(p)];
      const auto later = static_cast<double>(std::ranges::count_if(
          graph_[schedule.order[p]], [&](Var u) { return positions[u] > p; }));
      schedule.transitions += joined * (1 + (later / 3));
      const auto width = static_cast<int>(schedule.scopes[p].size());
      double bound = choices(width, 0, decided[p][0] + decided[p][1]) / (hints_.perfect ? 2 : 1);
      if (!hints_.sides.empty()) {
        int balance = decided[p][0] - decided[p][1];
        for (const Var q : schedule.scopes[p]) balance += 1 - side(q);
        bound = std::min(bound, choices(width, balance, balance));
      }
      states[p] = std::max(1.0, std::min(joined * (1 + later), raised(bound)));
      tick_(16 + width);
    }
  }

  const Graph& graph_;
  const StateHints& hints_;
  int widest_;  // vertices with bits at one time
  std::optional<Schedule> best_;
  Random random_{1};
  Ticker tick_;
};

}  // namespace

std::optional<Schedule> find_schedule(const Graph& graph, const StateHints& hints, double ceiling) {
  return Scheduler(graph, hints).best(ceiling);
}

}  // namespace wild::matchings

#include "engines/sets/sweep.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "model/clauses.hpp"

namespace wild {
namespace {

constexpr std::size_t kMostOpenEdges = 64;  // the bits of a state
constexpr double kStateNanoseconds = 300;   // to sort it, find its successors and make its node

class Hypergraph {
 public:
  Hypergraph(Var elements, const Lists& edges)
      : edges_(edges), incidence_(occurrences_in(edges, elements)) {}

  // What an element does to a state. Each open edge has a bit of its own.
  struct Level {
    Var element;
    std::uint64_t opens = 0, hits = 0, closes = 0;
  };
  struct Sweep {
    std::vector<Level> levels;
    double states = 0;  // an upper bound; infinite if too many edges are open
  };

  // Breadth first suits lattices. `greedy` keeps the fewest edges open, which suits trees.
  [[nodiscard]] Sweep sweep(Var first, bool greedy) const {
    const auto n = static_cast<Var>(incidence_.size());
    std::vector<std::size_t> left(edges_.size());
    for (std::size_t e = 0; e < left.size(); ++e) left[e] = edges_[e].size();
    std::vector<std::uint64_t> bit(edges_.size(), 0);
    std::vector<std::uint8_t> seen(n, 0);
    std::vector<Var> waiting;
    Ticker tick;
    const auto growth = [&](Var v) {
      int more = 0;
      for (const std::uint32_t e : incidence_[v])
        more += (bit[e] == 0 ? 1 : 0) - (left[e] == 1 ? 1 : 0);
      tick(incidence_[v].size());
      return more;
    };
    Sweep result;
    std::uint64_t open = 0;
    for (Var start = first; result.levels.size() < n;) {
      for (; waiting.empty(); start = (start + 1) % n) {
        if (std::exchange(seen[start], 1) == 0) waiting.push_back(start);
      }
      // Of equals, the greedy order takes the latest, and so finishes a branch before the next.
      const auto next =
          greedy && waiting.size() <= kMostOpenEdges * kMostOpenEdges
              ? std::ranges::min_element(waiting.rbegin(), waiting.rend(), {}, growth).base() - 1
              : waiting.begin();
      Level level{*next};
      waiting.erase(next);
      tick(1 + (waiting.size() / 16));
      for (const std::uint32_t e : incidence_[level.element]) {
        if (bit[e] == 0) {
          if (~open == 0) return {{}, kUnlimited};
          bit[e] = std::uint64_t{1} << std::countr_one(open);
          open |= bit[e];
          level.opens |= bit[e];
          for (const Var v : edges_[e]) {
            if (std::exchange(seen[v], 1) == 0) waiting.push_back(v);
          }
        }
        level.hits |= bit[e];
        if (--left[e] == 0) level.closes |= bit[e];
      }
      open &= ~level.closes;
      result.states += std::exp2(std::popcount(open));
      result.levels.push_back(level);
    }
    return result;
  }

  // An element far from `v`: the last that a breadth-first search reaches.
  [[nodiscard]] Var farthest_from(Var v) const {
    std::vector<std::uint8_t> seen(incidence_.size(), 0);
    std::vector<std::uint8_t> read(edges_.size(), 0);
    std::vector<Var> queue{v};
    seen[v] = 1;
    for (std::size_t i = 0; i < queue.size(); ++i) {
      for (const std::uint32_t e : incidence_[queue[i]]) {
        if (std::exchange(read[e], 1) != 0) continue;
        for (const Var u : edges_[e]) {
          if (std::exchange(seen[u], 1) == 0) queue.push_back(u);
        }
      }
    }
    return queue.back();
  }

 private:
  const Lists& edges_;
  Lists incidence_;
};

}  // namespace

std::optional<Diagram> hitting_sets_by_sweep(Var elements, const Lists& edges, double budget) {
  const Hypergraph hypergraph(elements, edges);
  Builder builder(elements);
  for (std::size_t e = 0; e < edges.size(); ++e) {
    if (edges[e].empty()) return builder.finish(kNothing);
  }
  if (elements == 0) return builder.finish(kEmptySet);
  const Var first = hypergraph.farthest_from(hypergraph.farthest_from(0));
  const auto [levels, bound] =
      std::min(hypergraph.sweep(first, false), hypergraph.sweep(first, true),
               [](const auto& a, const auto& b) { return a.states < b.states; });
  if (bound == kUnlimited) return {};

  std::vector<Vector<std::uint64_t>> states(1, Vector<std::uint64_t>(1, 0));
  Ticker tick;
  for (const auto& level : levels) {
    budget -= kStateNanoseconds * static_cast<double>(states.back().size());
    if (budget < 0) return {};
    Vector<std::uint64_t> next;
    for (const std::uint64_t state : states.back()) {
      if (((state | level.opens) & level.closes) == 0) next.push_back(state | level.opens);
      next.push_back(state & ~level.hits);
    }
    std::ranges::sort(next, [&](std::uint64_t a, std::uint64_t b) {
      tick();
      return a < b;
    });
    states.emplace_back(next.begin(), std::unique(next.begin(), next.end()));
  }
  Vector<Ref> below(1, kEmptySet);
  for (std::size_t i = levels.size(); i-- > 0; states.pop_back()) {
    const auto node_of = [&](std::uint64_t state) {
      return below[std::ranges::lower_bound(states[i + 1], state) - states[i + 1].begin()];
    };
    Vector<Ref> nodes;
    for (const std::uint64_t state : states[i]) {
      const std::uint64_t missed = state | levels[i].opens;
      const Ref without = (missed & levels[i].closes) == 0 ? node_of(missed) : kNothing;
      nodes.push_back(builder.decide(levels[i].element, without, node_of(state & ~levels[i].hits)));
    }
    below = std::move(nodes);
  }
  return builder.finish(below[0]);
}

}  // namespace wild

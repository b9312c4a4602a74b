#include "engines/rows/star_search.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/budget.hpp"
#include "base/flat_map.hpp"
#include "diagram/wildcards.hpp"
#include "engines/rows/lookahead.hpp"

namespace wild {

// For Numbering.
template <std::size_t W>
std::uint64_t hash_of(const Bitset<W>& set) {
  return set.hash();
}

namespace {

// Nanoseconds, measured on graphs of 30 to 100 vertices.
constexpr double kStarSplitCost = 150;
constexpr double kVertexCost = 25;
constexpr std::size_t kCandidatesPerLevel = 8;  // vertices: each costs a greedy descent

using Set = Bitset<kLargestStarSearch / 64>;

// A part is a connected induced subgraph with an edge. Twins are branched on together: either all
// are out, or they make one wildcard.
class StarLookahead final : public Lookahead {
 public:
  // Only a star is one row, so two cannot be beaten.
  StarLookahead(const Graph& graph, Budget& work)
      : Lookahead(2),
        around_(graph.matrix<kLargestStarSearch / 64>()),
        work_(work),
        builder_(graph.size()) {}

  std::vector<Part> parts_of(Set rest) {
    std::vector<Part> parts;
    work_.charge(kStarSplitCost + (kVertexCost * rest.count()));
    while (rest.any()) {
      Set component;
      component.set(rest.pop_first());
      for (Set frontier = component; frontier.any(); component |= frontier) {
        Set reached;
        frontier.for_each([&](Var v) { reached |= around_[v]; });
        frontier = reached & rest;
        rest -= frontier;
      }
      if (component.count() > 1) parts.push_back(part_of(component));
    }
    return parts;
  }

  Diagram diagram(const Set& vertices) { return builder_.finish(product(vertices, kEmptySet)); }

 protected:
  [[nodiscard]] Var size(Part part) const override { return vertices_of(part).count(); }

  std::vector<Var> candidates(Part part, std::uint32_t level) override {
    return most_promising(vertices_of(part), kCandidatesPerLevel * level);
  }

  Halves split(Part part, Var v) override { return halves_of(vertices_of(part), v); }

 private:
  [[nodiscard]] Set vertices_of(Part part) const { return parts_.keys()[part]; }

  Halves halves_of(const Set& component, Var v) {
    const Set low = component - twins(component, v);
    return {parts_of(low), parts_of(low - around_[v])};
  }

  Part part_of(const Set& component) {
    if (const Part known = parts_.find(component); known != kAbsent) return known;
    Branching greedy{.choice = centre_of(component)};
    if (greedy.choice == kAbsent) {
      greedy.choice = most_promising(component, 1)[0];
      const Halves halves = halves_of(component, greedy.choice);
      greedy.rows = rows_of(halves[0]) + rows_of(halves[1]);
    }
    best_.push_back(greedy);
    return parts_(component).first;
  }

  // kAbsent unless the component is a star.
  [[nodiscard]] Var centre_of(const Set& component) const {
    const Var first = component.first();
    const Set near = around_[first] & component;
    const Var centre = near.count() == 1 ? near.first() : first;
    Set leaves = component;
    leaves.reset(centre);
    Set reached;
    leaves.for_each([&](Var v) { reached |= around_[v]; });
    return (reached & leaves).any() ? kAbsent : centre;
  }

  // With v itself. They are all adjacent, or none are.
  [[nodiscard]] Set twins(const Set& component, Var v) const {
    const Set near = around_[v] & component;
    Set found;
    (near | (around_[near.first()] & component)).for_each([&](Var u) {
      Set own = near;
      Set theirs = around_[u] & component;
      own.reset(u);
      theirs.reset(v);
      if (own == theirs) found.set(u);
    });
    return found;
  }

  // Stars are the graphs without a walk of three distinct edges, so a vertex scores by those that
  // it is inside of, and then by the stars that fall off when it goes.
  std::vector<Var> most_promising(const Set& component, std::size_t count) {
    std::array<std::uint32_t, kLargestStarSearch> degree;  // NOLINT(*-member-init): set before use
    std::array<std::uint32_t, kLargestStarSearch> score;   // NOLINT(*-member-init)
    std::vector<Var> vertices;
    Set inner;
    std::size_t degrees = 0;
    component.for_each([&](Var v) {
      degrees += degree[v] = (around_[v] & component).count();
      score[v] = 0;
      vertices.push_back(v);
      if (degree[v] > 1) inner.set(v);
    });
    work_.charge(kStarSplitCost +
                 (kVertexCost * (component.count() + (static_cast<double>(degrees) / 4))));
    inner.for_each([&](Var v) {
      const Set near = around_[v] & inner;
      std::uint32_t onward = 0;
      near.for_each([&](Var u) { onward += degree[u] - 1; });
      score[v] += (2 * (degree[v] - 1) * onward) + 1;
      if (near.count() != 1) return;
      const Var next = near.first();
      Set beyond = around_[next] & inner;
      beyond.reset(v);
      if (degree[next] == 2 && beyond.any()) {
        score[beyond.first()] += degree[v] + 1;
      } else {
        score[next] += degree[v];
      }
    });
    const auto end = vertices.begin() + std::min(std::ssize(vertices), std::ptrdiff_t(count));
    std::ranges::partial_sort(vertices, end, std::greater(),
                              [&](Var v) { return std::pair(score[v], v); });
    vertices.erase(end, vertices.end());
    return vertices;
  }

  Ref product(const Set& vertices, Ref head) {
    std::vector<Ref> factors{head};
    Set isolated = vertices;
    for (const Part part : parts_of(vertices)) {
      factors.push_back(node(part));
      isolated -= vertices_of(part);
    }
    isolated.for_each([&](Var v) { factors.push_back(free_ref(v)); });
    return builder_.join(factors);
  }

  Ref node(Part part) {
    if (nodes_.size() <= part) nodes_.resize(best_.size(), kNothing);
    if (nodes_[part] != kNothing) return nodes_[part];
    const Set component = vertices_of(part);
    const Var v = best_[part].choice;
    SparseRow row;
    if (best_[part].rows == 1) {
      component.for_each([&](Var u) { row.push_back({u, u == v ? 'a' : 'c', v}); });
      return nodes_[part] = expand(row, builder_);
    }
    const Set same = twins(component, v);
    const char symbol = (same & around_[v]).any() ? 'g' : 'e';
    same.for_each([&](Var u) { row.push_back({u, symbol, v}); });
    const Ref low = product(component - same, kEmptySet);
    const Ref high = product(component - same - around_[v], expand(row, builder_));
    return nodes_[part] = builder_.unite({low, high});
  }

  std::vector<Set> around_;
  Budget& work_;
  Builder builder_;
  Numbering<Set> parts_;
  Vector<Ref> nodes_;
};

}  // namespace

Diagram compile_by_stars(const Graph& graph, double budget, double per_row, double lookahead) {
  if (graph.size() > kLargestStarSearch) throw std::invalid_argument("the graph is not small");
  Budget work(budget);
  StarLookahead search(graph, work);
  const Set all = Set::first_n(graph.size());
  const std::vector<Part> parts = search.parts_of(all);
  work.limit = work.used + std::min(lookahead, per_row * search.rows_of(parts));
  search.improve(parts);
  work.limit = kUnlimited;
  return search.diagram(all);
}

}  // namespace wild

#include "engines/covering/cheapest_covers.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>

#include "base/random.hpp"
#include "base/sorting.hpp"
#include "engines/covering/simplex.hpp"
#include "model/clauses.hpp"

namespace wild {
namespace {

// NOLINTBEGIN(misc-no-recursion): kDeepest bounds it
class CheapestCovers {
 public:
  struct TooDeep : std::exception {};

  CheapestCovers(const Lists& edges, std::span<const std::int64_t> costs, bool ties, Budget& budget)
      : state_{edges, std::vector(costs.size(), Choice::kOpen),
               std::vector<std::uint32_t>(edges.size(), 0)},
        edges_of_(occurrences_in(edges, costs.size())),
        costs_(costs),
        ties_(ties),
        prices_(edges.size()),
        values_(costs.size()),
        reduced_costs_(costs.size()),
        edge_marks_(edges.size(), 0),
        element_marks_(costs.size(), 0),
        builder_(static_cast<Var>(costs.size())),
        budget_(budget) {
    for (const Cost cost : costs) unit_ = std::max(unit_, static_cast<double>(cost));
    // Equal costs would stall the simplex method, so each is lowered by up to a millionth.
    Random random(1);
    for (const Cost cost : costs)
      float_costs_.push_back(static_cast<double>(cost) / unit_ *
                             (1 - (1e-12 * random.below(1'000'000))));
  }

  Diagram run() {
    const Part whole{numbers_below(state_.edges.size()), {}};
    return builder_.finish(solve(whole, kNoLimit, nullptr).members);
  }

 private:
  using Choice = CoverState::Choice;
  using Cost = std::int64_t;
  using Scaled = __int128_t;  // a cost times kScale
  static constexpr Scaled kScale = 1 << 24;
  static constexpr Cost kNoLimit = Cost{1} << 61;
  static constexpr std::size_t kDeepest = 1000;  // levels of about 500 bytes of stack each

  // Edges that are not hit yet, and their open elements, both in order.
  struct Part {
    std::vector<std::uint32_t> edges;
    std::vector<Var> elements;
  };
  // The optima of a part, or kNothing if they cost more than the limit.
  struct Optima {
    Cost cost = 0;
    Ref members = kNothing;
  };

  void choose(Var v, Choice choice) {
    state_.choices[v] = choice;
    trail_.push_back(v);
    if (choice != Choice::kIn) return;
    for (const std::uint32_t e : edges_of_[v]) ++state_.hits[e];
  }

  void undo_to(std::size_t size) {
    for (; trail_.size() > size; trail_.pop_back()) {
      if (std::exchange(state_.choices[trail_.back()], Choice::kOpen) != Choice::kIn) continue;
      for (const std::uint32_t e : edges_of_[trail_.back()]) --state_.hits[e];
    }
  }

  // Takes each element that is the last of an edge. False if an edge has none.
  bool take_forced(const Part& part, Cost& cost, std::vector<Ref>& factors) {
    for (const std::uint32_t e : part.edges) {
      if (state_.hits[e] > 0) continue;
      Var last = kAbsent;
      std::size_t open = 0;
      for (const Var v : state_.edges[e]) {
        if (state_.choices[v] != Choice::kOpen) continue;
        last = v;
        if (++open == 2) break;
      }
      if (open == 0) return false;
      if (open == 2) continue;
      choose(last, Choice::kIn);
      cost += costs_[last];
      factors.push_back(one(last));
    }
    return true;
  }

  std::vector<Part> components_of(const Part& part) {
    std::vector<Part> components;
    ++mark_;
    for (const std::uint32_t start : part.edges) {
      if (state_.hits[start] > 0 || std::exchange(edge_marks_[start], mark_) == mark_) continue;
      Part& found = components.emplace_back(Part{{start}, {}});
      for (std::size_t i = 0; i < found.edges.size(); ++i) {
        for (const Var v : state_.edges[found.edges[i]]) {
          if (state_.choices[v] != Choice::kOpen) continue;
          if (std::exchange(element_marks_[v], mark_) == mark_) continue;
          found.elements.push_back(v);
          budget_.spend(8 + (2 * edges_of_[v].size()));  // with the bounds that follow
          for (const std::uint32_t e : edges_of_[v]) {
            if (state_.hits[e] == 0 && std::exchange(edge_marks_[e], mark_) != mark_)
              found.edges.push_back(e);
          }
        }
      }
      sort_numbers(found.edges);
      sort_numbers(found.elements);
    }
    if (budget_.is_spent()) throw OutOfWork();
    return components;
  }

  // Also leaves the reduced costs of the part's elements.
  Scaled bound_of(const Part& part, const Simplex& simplex) {
    for (const std::uint32_t e : part.edges) prices_[e] = 0;
    simplex.read_prices(prices_);
    for (const Var v : part.elements) reduced_costs_[v] = kScale * costs_[v];
    Scaled bound = 0;
    for (const std::uint32_t e : part.edges) {
      if (!(prices_[e] > 0)) continue;  // nor is it a NaN then
      const auto price = static_cast<Scaled>(std::min(prices_[e], 1.0) * unit_ * kScale);
      bound += price;
      for (const Var v : state_.edges[e]) {
        if (state_.choices[v] == Choice::kOpen) reduced_costs_[v] -= price;
      }
    }
    for (const Var v : part.elements) bound += std::min<Scaled>(reduced_costs_[v], 0);
    return bound;
  }

  static Cost rounded_up(Scaled bound) {
    return static_cast<Cost>((std::max<Scaled>(bound, 0) + kScale - 1) / kScale);
  }

  // Of what is left of a part after some choices. `earlier` is null at the root.
  Optima solve(const Part& part, Cost limit, const Simplex* earlier) {
    if (++depth_ > kDeepest) throw TooDeep();
    const std::size_t start = trail_.size();
    Cost cost = 0;
    std::vector<Ref> factors;
    bool is_possible = take_forced(part, cost, factors) && cost <= limit;
    const std::vector<Part> components = is_possible ? components_of(part) : std::vector<Part>();
    std::vector<Cost> bounds;
    for (const Part& component : components) {
      bounds.push_back(earlier == nullptr ? 0 : rounded_up(bound_of(component, *earlier)));
      cost += bounds.back();
    }
    std::vector<std::uint32_t> order = numbers_below(components.size());
    if (order.size() > 1)
      sort_by(order, [&](std::uint32_t i) { return components[i].edges.size(); });
    for (const std::uint32_t i : order) {
      is_possible = is_possible && cost <= limit;
      if (!is_possible) break;
      const Part& component = components[i];
      const Cost room = limit - cost + bounds[i];
      const bool is_most = earlier != nullptr && 2 * component.edges.size() > part.edges.size();
      const Optima found = is_most ? branch(component, room, Simplex(*earlier, state_, budget_))
                                   : solve_afresh(component, room);
      is_possible = found.members != kNothing;
      cost += found.cost - bounds[i];
      factors.push_back(found.members);
    }
    undo_to(start);
    --depth_;
    return {cost, is_possible ? builder_.join(factors) : kNothing};
  }

  // A low limit prunes most, so it starts at the bound and rises until something is found.
  Optima solve_afresh(const Part& part, Cost limit) {
    Vector<std::uint32_t> key(part.edges.begin(), part.edges.end());
    key.push_back(kAbsent);
    key.insert(key.end(), part.elements.begin(), part.elements.end());
    Optima& known = cache_[key];  // without members, its cost is a lower bound
    if (known.members == kNothing && known.cost <= limit) {
      Simplex simplex(state_, part.edges, part.elements, float_costs_, budget_);
      simplex.optimize(kUnlimited, budget_);
      known.cost = std::max(known.cost, rounded_up(bound_of(part, simplex)));
      const Cost least = known.cost;
      while (known.members == kNothing && known.cost <= limit) {
        // The steps grow geometrically, and are not tiny where the costs are large.
        const Cost step = ((known.cost - least) / 3) + (least / 512);
        const Cost target = std::min(limit, known.cost + step);
        const Optima found = branch(part, target, simplex);
        known = found.members == kNothing ? Optima{target + 1} : found;
      }
    }
    return known.cost <= limit ? known : Optima();
  }

  // The element for which both branches promise the most.
  Var branching_element(const Part& part, const Simplex& simplex) {
    for (const Var v : part.elements) values_[v] = 0;
    simplex.read_values(values_);
    Var best = kAbsent;
    double highest = -1;
    for (const Var v : part.elements) {
      if (state_.choices[v] != Choice::kOpen) continue;
      const double value = values_[v] > 0 ? std::min(values_[v], 1.0) : 0;
      // A little over 1, so that an element that is wholly in beats one that is wholly out.
      const double score =
          float_costs_[v] * value * (1.001 - value) * static_cast<double>(open_edges(v));
      if (score > highest) {
        highest = score;
        best = v;
      }
    }
    return best;
  }

  [[nodiscard]] std::size_t open_edges(Var v) const {
    return std::ranges::count_if(edges_of_[v], [&](auto e) { return state_.hits[e] == 0; });
  }

  Optima branch(const Part& part, Cost limit, Simplex simplex) {
    const Scaled most = kScale * limit;
    const Scaled lacking = most - bound_of(part, simplex);
    // A little more than is lacking, which the rounding of the prices may take off again.
    simplex.optimize((static_cast<double>(lacking) / kScale / unit_) + 1e-4, budget_);
    const Scaled bound = bound_of(part, simplex);
    if (bound > most) return {};
    const std::size_t start = trail_.size();
    for (const Var v : part.elements) {
      if (bound + reduced_costs_[v] > most) choose(v, Choice::kOut);
    }
    const Var v = branching_element(part, simplex);
    Optima best;
    if (v != kAbsent) {
      const std::size_t fixed = trail_.size();
      choose(v, Choice::kIn);
      const Optima with = solve(part, limit - costs_[v], &simplex);
      undo_to(fixed);
      if (with.members != kNothing) {
        best = {with.cost + costs_[v], builder_.join({one(v), with.members})};
        limit = ties_ ? best.cost : best.cost - 1;
      }
      choose(v, Choice::kOut);
      const Optima without = bound > kScale * limit ? Optima() : solve(part, limit, &simplex);
      if (without.members != kNothing) {
        const bool is_tie = best.members != kNothing && without.cost == best.cost;
        best =
            is_tie ? Optima{best.cost, builder_.unite({without.members, best.members})} : without;
      }
    }
    undo_to(start);
    return best;
  }

  CoverState state_;
  Lists edges_of_;
  std::span<const Cost> costs_;
  bool ties_;
  double unit_ = 1;  // the largest cost, which is 1 to the simplex method
  std::vector<double> float_costs_, prices_, values_;
  std::vector<Scaled> reduced_costs_;
  std::vector<std::uint64_t> edge_marks_, element_marks_;
  std::uint64_t mark_ = 0;
  std::vector<Var> trail_;
  std::size_t depth_ = 0;
  std::map<Vector<std::uint32_t>, Optima> cache_;
  Builder builder_;
  Budget& budget_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

std::optional<Diagram> cheapest_hitting_sets(const Lists& edges,
                                             std::span<const std::int64_t> costs, bool ties,
                                             Budget& budget) {
  try {
    return CheapestCovers(edges, costs, ties, budget).run();
  } catch (const CheapestCovers::TooDeep&) {
    return {};
  }
}

}  // namespace wild

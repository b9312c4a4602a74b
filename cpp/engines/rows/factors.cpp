#include "engines/rows/factors.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <unordered_map>

#include "base/sorting.hpp"
#include "diagram/rows.hpp"
#include "engines/rows/primes.hpp"
#include "model/formula.hpp"

namespace wild {
namespace {

constexpr Var kMostVariables = 3000;    // of one part: the recursion is this deep
constexpr double kSplitCost = 250;      // nanoseconds, to gather and value the parts of two sides
constexpr double kCellCost = 30;        // nanoseconds, to build and merge one cell of a row
constexpr std::size_t kLargeParts = 3;  // how many parts a budget is expected to serve in earnest

// Added to a literal, as a choice: "some of it and its twins are true, or none".
constexpr Choice kWithTwins = Choice{1} << 31;

// A part is a prime, and a choice is a variable or a literal with its twins. The first guess is to
// branch in the order of the variables.
class PrimeLookahead final : public Lookahead {
 public:
  PrimeLookahead(Primes& primes, Budget& work, bool plain)
      : Lookahead(1), primes_(primes), work_(work), plain_(plain) {
    catch_up();
  }

  // `names` gives each variable's number in the builder.
  Ref node(Part part, Builder& builder, std::span<const Var> names) {
    if (const auto known = nodes_.find(part); known != nodes_.end()) return known->second;
    if (is_literal(part)) {
      const auto [v, sides] = primes_[part];
      return sides[0] == Primes::kFalse ? one(names[v]) : kEmptySet;
    }
    const Halves halves = split(part, best_[part].choice);
    const std::vector<Lit> literals = branch_of(part, best_[part].choice).literals;
    std::array<std::vector<Ref>, 2> sides{{{}, {expand(some_of(literals, names), builder)}}};
    for (const Lit lit : literals) {
      if (!value_of(lit)) sides[0].push_back(one(names[variable_of(lit)]));
    }
    for (std::size_t side = 0; side < 2; ++side) {
      for (const Var u : free_variables(part, literals, halves[side]))
        sides[side].push_back(free_ref(names[u]));
      for (const Part each : halves[side]) sides[side].push_back(node(each, builder, names));
    }
    return nodes_[part] = builder.unite({builder.join(sides[0]), builder.join(sides[1])});
  }

 protected:
  [[nodiscard]] Var size(Part part) const override {
    return static_cast<Var>(primes_.support(part).size());
  }

  std::vector<Choice> candidates(Part part, std::uint32_t /*level*/) override {
    std::vector<Choice> choices = primes_.support(part);
    if (plain_) return choices;
    for (const Var v : primes_.support(part)) {
      for (const Lit lit : {literal(v, true), literal(v, false)}) {
        if (twins_of(part, lit).literals.size() > 1) choices.push_back(kWithTwins + lit);
      }
    }
    return choices;
  }

  Halves split(Part part, Choice choice) override {
    Halves halves = halves_of(branch_of(part, choice));
    catch_up();
    return halves;
  }

  void offer(Part part, Choice choice, const Halves& halves, double rows) override {
    if (!plain_ && choice < kWithTwins && rows == 2 && best_[part].rows > 1) {
      auto row = merge(row_of(part, choice, false, halves), row_of(part, choice, true, halves));
      if (row) {
        one_row_[part] = std::move(*row);
        rows = 1;
      }
    }
    Lookahead::offer(part, choice, halves, rows);
  }

 private:
  // What is left of a prime if none of the literals is true, and if some are. Neither is false.
  struct Branch {
    std::vector<Lit> literals;
    std::array<Primes::Function, 2> sides;
  };

  [[nodiscard]] bool is_literal(Part part) const {
    const auto [low, high] = primes_[part].sides;
    return low == Primes::kFalse || high == Primes::kFalse;
  }

  Branch branch_of(Part part, Choice choice) {
    if (choice >= kWithTwins) return twins_of(part, choice - kWithTwins);
    return {{literal(choice, true)},
            {primes_.cofactor(part, choice, false), primes_.cofactor(part, choice, true)}};
  }

  // Twins are literals that leave the same function, whichever of them are true. They must make a
  // wildcard, so they have one sign or are two. Only later variables are tried: the first twin
  // finds the others.
  Branch twins_of(Part part, Lit lit) {
    const Var v = variable_of(lit);
    const Primes::Function some = primes_.cofactor(part, v, value_of(lit));
    Primes::Function none = primes_.cofactor(part, v, !value_of(lit));
    std::vector<Lit> literals{lit};
    const std::vector<Var> free = free_variables(part, literals, primes_.factors(some));
    for (const bool value : {value_of(lit), !value_of(lit)}) {
      for (const Var u : free) {
        if (value != value_of(lit) && literals.size() > 1) break;
        if (u < v || primes_.restricted(none, u, value) != some) continue;
        const Primes::Function rest = primes_.restricted(none, u, !value);
        if (rest == Primes::kFalse) continue;
        literals.push_back(literal(u, value));
        none = rest;
      }
    }
    return {std::move(literals), {none, some}};
  }

  static SparseRow some_of(std::span<const Lit> literals, std::span<const Var> names) {
    const Var first = names[variable_of(literals.front())];
    const Var last = names[variable_of(literals.back())];
    SparseRow row;
    if (value_of(literals.front()) == value_of(literals.back())) {
      for (const Lit lit : literals)
        row.push_back({names[variable_of(lit)], value_of(lit) ? 'e' : 'n', first});
    } else {
      const auto [a, b] =
          value_of(literals.front()) ? std::pair(last, first) : std::pair(first, last);
      row = {{a, 'a', a}, {b, 'b', a}};
    }
    std::ranges::sort(row, {}, &Cell::variable);
    return row;
  }

  Halves halves_of(const Branch& branch) {
    Halves halves;
    work_.charge(kSplitCost);
    for (std::size_t side = 0; side < 2; ++side) {
      const auto found = primes_.factors(branch.sides[side]);
      halves[side].assign(found.begin(), found.end());
    }
    return halves;
  }

  // Gives each new prime its first guess. A stop for lack of budget leaves none half made.
  void catch_up() {
    const double budget = std::exchange(work_.limit, kUnlimited);
    for (auto part = static_cast<Part>(best_.size()); part < primes_.size(); ++part) {
      const Var v = primes_[part].variable;
      best_.push_back({is_literal(part) ? 1 : kUnlimited, v});
      if (is_literal(part)) {
        if (primes_[part].sides[0] == Primes::kFalse) one_row_[part] = {{v, '1'}};
        continue;
      }
      const Halves halves = halves_of(branch_of(part, v));
      offer(part, v, halves, rows_of(halves[0]) + rows_of(halves[1]));
    }
    work_.limit = budget;
  }

  [[nodiscard]] std::vector<Var> free_variables(Part part, std::span<const Lit> decided,
                                                std::span<const Part> rest) const {
    std::vector<Var> free = primes_.support(part);
    std::erase_if(free, [&](Var u) {
      return std::ranges::find(decided, u, variable_of) != decided.end() ||
             std::ranges::any_of(rest, [&](Part each) { return primes_.depends(each, u); });
    });
    return free;
  }

  SparseRow row_of(Part part, Var v, bool value, const Halves& halves) {
    const std::vector<Part>& rest = halves[value ? 1 : 0];
    SparseRow row;
    if (value) row.push_back({v, '1'});
    for (const Var u : free_variables(part, std::array{literal(v, value)}, rest))
      row.push_back({u, '2'});
    for (const Part each : rest) {
      if (const auto cells = one_row_.find(each); cells != one_row_.end())
        row.insert(row.end(), cells->second.begin(), cells->second.end());
    }
    std::ranges::sort(row, {}, &Cell::variable);
    work_.charge(kCellCost * static_cast<double>(8 + row.size() + rest.size()));
    return row;
  }

  Primes& primes_;
  Budget& work_;
  bool plain_;
  std::unordered_map<Part, SparseRow> one_row_;
  std::unordered_map<Part, Ref> nodes_;
};

// The factors that the diagram shows at its root. Their variables are numbered from the top down,
// which is the order that keeps primes as small as the diagram, if any does.
std::vector<DiagramFactor> visible_factors(const Diagram& diagram) {
  std::vector<Ref> roots;
  for (std::vector<Ref> waiting{diagram.root}; !waiting.empty();) {
    const Ref ref = waiting.back();
    waiting.pop_back();
    if (is_node(ref) && diagram.is_union[index_of(ref)] == 0) {
      const auto children = diagram.children(index_of(ref));
      waiting.insert(waiting.end(), children.begin(), children.end());
    } else if (ref != kEmptySet) {
      roots.push_back(ref);
    }
  }
  Vector<std::uint32_t> height(diagram.size(), 0);
  std::vector<std::uint32_t> variable_height(diagram.variables, 0);
  Ticker tick;
  for (std::size_t node = 0; node < diagram.size(); ++node, tick(8)) {
    for (const Ref child : diagram.children(node)) {
      if (is_node(child)) height[node] = std::max(height[node], height[index_of(child)] + 1);
    }
  }
  Vector<std::uint32_t> node_owner(diagram.size(), kAbsent);
  std::vector<std::uint32_t> variable_owner(diagram.variables, kAbsent);
  const auto claim = [&](Ref ref, std::uint32_t owner, std::uint32_t above) {
    if (ref == kEmptySet) return;
    std::uint32_t& held = is_node(ref) ? node_owner[index_of(ref)] : variable_owner[index_of(ref)];
    if (held != kAbsent && held != owner) throw std::invalid_argument("factors share a variable");
    held = owner;
    if (!is_node(ref))
      variable_height[index_of(ref)] = std::max(variable_height[index_of(ref)], above);
  };
  for (std::uint32_t i = 0; i < roots.size(); ++i) claim(roots[i], i, 0);
  for (std::size_t node = diagram.size(); node-- > 0; tick(8)) {
    if (node_owner[node] == kAbsent) continue;
    const bool is_union = diagram.is_union[node] != 0;
    for (const Ref child : diagram.children(node)) {
      claim(child, node_owner[node], height[node]);
      if (!is_union || !is_node(child) || diagram.is_union[index_of(child)] != 0) continue;
      // A decision's variable stands in one of its branches, which may be a short one.
      for (const Ref leaf : diagram.children(index_of(child))) {
        if (tag_of(leaf) == Tag::kOne) claim(leaf, node_owner[node], height[node]);
      }
    }
  }
  std::vector<Var> order = numbers_below(diagram.variables);
  sort_by_decreasing(order, [&](Var v) { return variable_height[v]; });
  std::vector<DiagramFactor> factors(roots.size());
  std::vector<Var> local(diagram.variables);
  for (const Var v : order) {
    if (variable_owner[v] == kAbsent) continue;
    local[v] = static_cast<Var>(factors[variable_owner[v]].names.size());
    factors[variable_owner[v]].names.push_back(v);
  }
  Vector<Ref> copies(diagram.size());
  const auto copy = [&](Ref ref) {
    if (ref == kEmptySet) return ref;
    if (is_node(ref)) return copies[index_of(ref)];
    return tag_of(ref) == Tag::kOne ? one(local[index_of(ref)]) : free_ref(local[index_of(ref)]);
  };
  for (std::size_t node = 0; node < diagram.size(); ++node, tick(8)) {
    if (node_owner[node] == kAbsent) continue;
    Diagram& own = factors[node_owner[node]].diagram;
    for (const Ref child : diagram.children(node)) own.edges.push_back(copy(child));
    copies[node] = node_ref(own.size());
    own.is_union.push_back(diagram.is_union[node]);
    own.starts.push_back(static_cast<std::uint32_t>(own.edges.size()));
  }
  for (std::size_t i = 0; i < roots.size(); ++i) {
    factors[i].diagram.variables = static_cast<Var>(factors[i].names.size());
    factors[i].diagram.root = copy(roots[i]);
  }
  return factors;
}

// build(builder, places) makes the diagram, with names[i] as the variable places[i].
template <class Build>
DiagramFactor in_order(std::span<const Var> names, std::span<const Var> used, const Build& build) {
  std::vector<Var> sorted(used.begin(), used.end());
  sort_by(sorted, [&](Var v) { return names[v]; });
  std::vector<Var> places(names.size(), kAbsent);
  for (Var i = 0; i < sorted.size(); ++i) places[std::exchange(sorted[i], names[sorted[i]])] = i;
  Builder builder(static_cast<Var>(sorted.size()));
  const Ref root = build(builder, places);
  return {std::move(sorted), builder.finish(root)};
}

DiagramFactor unchanged(const DiagramFactor& part) {
  const std::vector<Var> all = numbers_below(part.names.size());
  return in_order(part.names, all, [&](Builder& builder, std::span<const Var> places) {
    return builder.insert(part.diagram, places);
  });
}

// Takes what it uses off both budgets, of which it may use the given share.
std::vector<DiagramFactor> prime_factors(const DiagramFactor& part, bool plain, double share,
                                         double& budget, double& lookahead) {
  std::vector<DiagramFactor> factors;
  Budget work(share * budget);
  Primes primes(part.diagram.variables, work);
  std::vector<Part> roots;
  try {
    const auto found = primes.factors(primes.of_diagram(part.diagram));
    roots.assign(found.begin(), found.end());
    budget -= std::exchange(work.used, 0);
  } catch (const OutOfWork&) {
    budget -= work.limit;
    return factors;
  }
  work.limit = share * lookahead;
  PrimeLookahead search(primes, work, plain);
  search.improve(roots);
  lookahead -= std::min(work.used, std::exchange(work.limit, kUnlimited));
  std::vector<bool> is_free(part.names.size(), true);
  for (const Part root : roots) {
    const std::vector<Var> support = primes.support(root);
    for (const Var v : support) is_free[v] = false;
    factors.push_back(in_order(part.names, support, [&](Builder& builder, auto places) {
      return search.node(root, builder, places);
    }));
  }
  for (Var v = 0; v < is_free.size(); ++v) {
    if (is_free[v]) factors.push_back({{part.names[v]}, Builder(1).finish(free_ref(0))});
  }
  return factors;
}

}  // namespace

std::vector<DiagramFactor> factorize(const Diagram& diagram, bool plain, double budget,
                                     double lookahead) {
  if (diagram.root == kNothing) throw std::invalid_argument("an empty family has no factors");
  std::vector<DiagramFactor> parts = visible_factors(diagram);
  std::ranges::stable_sort(parts, {},
                           [](const DiagramFactor& each) { return each.diagram.size(); });
  std::vector<DiagramFactor> factors;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    std::vector<DiagramFactor> finer;
    if (parts[i].diagram.size() > 0 && parts[i].names.size() <= kMostVariables) {
      const double share = 1 / static_cast<double>(std::min(parts.size() - i, kLargeParts));
      finer = prime_factors(parts[i], plain, share, budget, lookahead);
    }
    const auto rows = [&](const DiagramFactor& each) { return count_rows(each.diagram, plain); };
    if (finer.empty() || (finer.size() == 1 && rows(parts[i]) < rows(finer[0]))) {
      factors.push_back(unchanged(parts[i]));
    } else {
      std::ranges::move(finer, std::back_inserter(factors));
    }
  }
  return factors;
}

}  // namespace wild

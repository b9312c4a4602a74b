#include "engines/symmetry/near_root.hpp"

#include <algorithm>
#include <cmath>

#include "base/connectivity.hpp"
#include "base/list_numbering.hpp"
#include "base/sorting.hpp"
#include "engines/symmetry/branching_order.hpp"
#include "engines/symmetry/labeller.hpp"

namespace wild {
namespace {

constexpr double kWorthDeeper = 1.5;  // factor of copies: the engines' caches span no two branches

// Each variable's place, orbit after orbit. Once an orbit is fixed, every symmetry maps each branch
// to another one. Variables that no symmetry moves merge nothing, so only hidden ones come later.
std::vector<Var> places_by_orbit(const Formula& formula, std::span<const std::uint64_t> colors) {
  std::vector<Var> order = positions_of(branching_places(formula));
  Numbering<std::uint64_t> orbits;
  std::vector<Var> sizes(formula.variables);
  for (const Var v : order) ++sizes[orbits(colors[v]).first];
  sort_by(std::span(order).first(formula.counted), [&](Var v) -> std::int64_t {
    const std::uint32_t orbit = orbits.find(colors[v]);
    return sizes[orbit] > 1 ? orbit : formula.variables;
  });
  return positions_of(order);
}

// The branches that wait, by the size of their remainders. The largest are split first.
class OpenBranches {
 public:
  OpenBranches(const Formula& formula, std::span<const Kind> kinds, double budget)
      : whole_(Remainder::of(formula, kinds)), layers_(formula.variables + 1), labeller_(budget) {
    places_ = places_by_orbit(formula, labeller_.variable_colors(whole_));
    add({}, 1, 1);
  }

  // False if nothing is left to split, or there would be more than `most` branches.
  bool split_largest(std::size_t most) {
    while (layers_.size() > 1 && layers_.back().branches.empty()) layers_.pop_back();
    if (layers_.size() == 1) return false;
    const std::vector<Branch> largest = std::move(layers_.back().branches);
    layers_.pop_back();
    for (const Branch& branch : largest) {
      --size_;
      copies_ -= branch.rough_copies;
      for (const bool value : {false, true}) {
        std::vector<Lit> cube = branch.merged.cube;
        cube.push_back(literal(branch.pivot, value));
        add(std::move(cube), branch.merged.copies, branch.rough_copies);
      }
    }
    return size_ <= most;
  }

  [[nodiscard]] double mean_copies() const {
    return size_ == 0 ? kUnlimited : copies_ / static_cast<double>(size_);
  }
  [[nodiscard]] std::vector<MergedBranch> branches() const {
    std::vector<MergedBranch> all;
    for (const Layer& layer : layers_) {
      for (const Branch& branch : layer.branches) all.push_back(branch.merged);
    }
    return all;
  }

 private:
  struct Branch {
    MergedBranch merged;
    double rough_copies;
    Var pivot;
  };
  struct Layer {
    ListNumbering<std::uint8_t> keys;
    std::vector<Branch> branches;
  };

  void add(std::vector<Lit> cube, const Natural& copies, double rough_copies) {
    if (!simplifier_.assume(whole_, cube, Simplifier::Parts::kOne)) return;
    // A fixed or free variable counts with its kinds, so that merged branches weigh the same.
    Remainder rest = simplifier_.parts().empty() ? Remainder{} : simplifier_.parts()[0];
    Var pivot = kAbsent;
    for (const Lit name : rest.names) {
      if (pivot == kAbsent || places_[variable_of(name)] < places_[pivot])
        pivot = variable_of(name);
    }
    const bool can_split = pivot != kAbsent && !whole_.is_hidden(pivot);
    const RemainderKey constraints = labeller_.key_of(rest);
    std::vector<std::uint8_t> key(constraints.begin(), constraints.end());
    const std::vector<std::uint32_t> weights = settled_kinds();
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(weights.data());
    key.insert(key.end(), bytes, bytes + (sizeof(std::uint32_t) * weights.size()));

    Layer& layer = layers_[can_split ? rest.size() : 0];
    const auto [number, is_new] = layer.keys(key);
    if (is_new) layer.branches.push_back({{std::move(cube), 0}, 0, pivot});
    layer.branches[number].merged.copies += copies;
    layer.branches[number].rough_copies += rough_copies;
    size_ += is_new ? 1 : 0;
    copies_ += rough_copies;
  }

  // The kinds of the fixed literals, sorted; a mark; and the sorted pairs of the free variables.
  [[nodiscard]] std::vector<std::uint32_t> settled_kinds() const {
    std::vector<std::uint32_t> kinds;
    for (const Lit lit : simplifier_.fixed()) {
      if (whole_.kinds[lit] > kHidden) kinds.push_back(whole_.kinds[lit]);
    }
    sort_numbers(kinds);
    kinds.push_back(kAbsent);
    std::vector<Var> free(simplifier_.free().begin(), simplifier_.free().end());
    const auto pair_of = [&](Var v) {
      return std::minmax(whole_.kinds[2 * v], whole_.kinds[(2 * v) + 1]);
    };
    sort_by(free, [&](Var v) { return std::int64_t{pair_of(v).first} << 32 | pair_of(v).second; });
    for (const Var v : free) {
      if (!whole_.is_hidden(v)) kinds.insert(kinds.end(), {pair_of(v).first, pair_of(v).second});
    }
    return kinds;
  }

  Remainder whole_;
  std::vector<Var> places_;
  std::vector<Layer> layers_;  // the first holds those that cannot be split
  Simplifier simplifier_;
  Labeller labeller_;
  std::size_t size_ = 0;
  double copies_ = 0;
};

// The constraints of `parts`, on the given variables of `formula`, in increasing order.
Formula formula_on(const Formula& formula, std::span<const Var> variables,
                   std::span<const Remainder* const> parts, std::span<const Lit> units) {
  const auto rank = [&](Var v) {
    return static_cast<Var>(std::ranges::lower_bound(variables, v) - variables.begin());
  };
  const auto renamed = [&](Lit lit) { return literal(rank(variable_of(lit)), value_of(lit)); };
  Formula own{rank(formula.variables), rank(formula.visible), rank(formula.counted), {}};
  for (const Lit lit : units) own.clauses.append(std::array{renamed(lit)});
  for (const Remainder* part : parts) {
    for (const std::uint32_t pair : part->pairs) {
      own.clauses.append(std::array{renamed(part->name_of(Remainder::first_of(pair))),
                                    renamed(part->name_of(Remainder::second_of(pair)))});
    }
    for (const Remainder::Sum& sum : part->sums) {
      Linear linear{.literals = {}, .coefficients = {}, .lower = sum.lower, .upper = sum.upper};
      for (const auto& [lit, coefficient] : part->terms_of(sum)) {
        linear.literals.push_back(renamed(part->name_of(lit)));
        linear.coefficients.push_back(coefficient);
      }
      if (sum.is_parity) {
        own.add_parity(linear.literals, sum.lower == 1);
      } else {
        own.add_linear(linear);
      }
    }
  }
  return own;
}

}  // namespace

double symmetry_bits(const Formula& formula, std::span<const Kind> kinds, double enough,
                     double budget) {
  Simplifier simplifier;
  const Remainder whole = Remainder::of(formula, kinds);
  if (!simplifier.assume(whole, {}, Simplifier::Parts::kComponents)) return 0;
  const auto parts = simplifier.parts();
  const auto largest = std::ranges::max_element(parts, {}, &Remainder::length);
  return parts.empty() ? 0 : Labeller(budget).symmetry_bits(*largest, enough);
}

// If the formula has the same key with one literal marked as with another, the two orders of the
// labeller make a symmetry that maps the first literal to the second.
std::vector<Lit> literal_orbits(const Formula& formula, std::span<const Kind> kinds,
                                double budget) {
  Remainder whole = Remainder::of(formula, kinds);
  std::vector<Lit> parents = numbers_below(whole.kinds.size());
  Kind marks = kHidden + 1;
  for (const Kind kind : kinds) marks = std::max(marks, kind + 1);
  Labeller labeller(budget);
  ListNumbering<std::uint8_t> keys;
  Lists orders;
  for (Lit lit = 0; lit < kinds.size(); lit += 2) {
    if (find_root(parents, lit) != lit) continue;
    whole.kinds[lit] += marks;
    const auto [number, is_new] = keys(labeller.key_of(whole));
    whole.kinds[lit] -= marks;
    if (is_new) orders.append(labeller.order());
    for (Var v = 0; v < whole.size() && !is_new; ++v) {
      unite_sets(parents, orders[number][v], labeller.order()[v]);
      unite_sets(parents, negated(orders[number][v]), negated(labeller.order()[v]));
    }
  }
  for (Lit lit = 0; lit < parents.size(); ++lit) parents[lit] = find_root(parents, lit);
  return parents;
}

std::vector<MergedBranch> merged_branches(const Formula& formula, std::span<const Kind> kinds,
                                          std::size_t most, double enough, double budget) {
  OpenBranches open(formula, kinds, budget);
  std::vector<MergedBranch> best = open.branches();
  try {
    for (double copies = 1; copies < enough && open.split_largest(most);) {
      if (enough == kUnlimited || open.mean_copies() >= kWorthDeeper * copies) {
        copies = open.mean_copies();
        best = open.branches();
      }
    }
  } catch (const OutOfWork&) {
    return best;  // it is of an earlier depth, and complete
  }
  return best;
}

std::vector<RepeatedComponent> repeated_components(const Formula& formula, double budget) {
  // The two signs are of different kinds, so a copy has the very same members.
  std::vector<Kind> kinds(2 * formula.visible);
  for (Lit lit = 0; lit < kinds.size(); ++lit) kinds[lit] = kHidden + 1 + (lit % 2);
  Simplifier simplifier;
  const Remainder whole = Remainder::of(formula, kinds);
  if (!simplifier.assume(whole, {}, Simplifier::Parts::kComponents)) return {};
  const auto parts = simplifier.parts();
  FlatMap<std::uint64_t> shapes;  // how many parts have each size and length
  const auto shape_of = [](const Remainder& part) { return hash_step(part.size(), part.length()); };
  for (const Remainder& part : parts) {
    std::uint32_t& count = shapes[shape_of(part)];
    count = count == kAbsent ? 1 : count + 1;
  }
  std::vector<const Remainder*> singles;
  std::vector<const Remainder*> alike;
  std::size_t alike_size = 0;
  for (const Remainder& part : parts) {
    const bool is_single = shapes.find(shape_of(part)) == 1;
    (is_single ? singles : alike).push_back(&part);
    alike_size += is_single ? 0 : part.size();
  }
  if (2 * alike_size < whole.size() - simplifier.fixed().size()) return {};

  Labeller labeller(budget);
  ListNumbering<std::uint8_t> keys;
  Lists orders;  // of each part: its variables, in the order of its key
  std::vector<std::uint32_t> numbers;
  for (const Remainder* part : alike) {
    numbers.push_back(keys(labeller.key_of(*part)).first);
    for (const Lit lit : labeller.order()) orders.push(variable_of(part->name_of(lit)));
    orders.close();
  }
  const Lists classes = Lists::grouped(keys.size(), [&](const auto& add) {
    for (std::uint32_t p = 0; p < alike.size(); ++p) add(numbers[p], p);
  });

  std::vector<RepeatedComponent> found;
  std::vector<bool> is_repeated(formula.variables);
  for (std::size_t c = 0; c < classes.size(); ++c) {
    const Remainder* first = alike[classes[c][0]];
    if (classes[c].size() == 1) {
      singles.push_back(first);
      continue;
    }
    const auto order = orders[classes[c][0]];
    std::vector<std::uint32_t> places = numbers_below(order.size());
    sort_by(places, [&](std::uint32_t place) { return std::int64_t{order[place]}; });
    std::vector<Var> variables(order.begin(), order.end());
    sort_numbers(variables);
    RepeatedComponent repeated{formula_on(formula, variables, {&first, 1}, {}), {}};
    for (const std::uint32_t p : classes[c]) {
      for (Var v = 0; v < repeated.formula.visible; ++v) repeated.copies.push(orders[p][places[v]]);
      repeated.copies.close();
      for (const Var v : orders[p]) is_repeated[v] = true;
    }
    found.push_back(std::move(repeated));
  }
  if (found.empty()) return {};
  std::vector<Var> others = numbers_below(formula.variables);
  std::erase_if(others, [&](Var v) { return is_repeated[v]; });
  RepeatedComponent rest{formula_on(formula, others, singles, simplifier.fixed()), {}};
  rest.copies.append(std::span(others).first(rest.formula.visible));
  found.push_back(std::move(rest));
  return found;
}

}  // namespace wild

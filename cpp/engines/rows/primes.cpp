#include "engines/rows/primes.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <iterator>

#include "base/sorting.hpp"

namespace wild {
namespace {

// Nanoseconds: a look-up in a large hash table, and one element of a set.
constexpr double kLookupCost = 200;
constexpr double kItemCost = 4;

std::uint64_t pair_key(std::uint64_t first, std::uint32_t second) { return (first << 32) | second; }

}  // namespace

Primes::Primes(Var variables, Budget& work) : words_((variables + 63) / 64), work_(work) {
  functions_({});  // kTrue
}

Primes::Function Primes::function_of(std::span<const Part> primes) {
  if (primes.empty()) return kTrue;
  work_.charge(kLookupCost + (kItemCost * static_cast<double>(primes.size())));
  return functions_(primes).first;
}

Part Primes::prime_of(Var v, Function low, Function high) {
  work_.charge(kLookupCost + (kItemCost * static_cast<double>(words_)));
  const auto [prime, is_new] = primes_({v, low, high});
  if (!is_new) return prime;
  const std::size_t first = supports_.size();
  supports_.resize(first + words_);
  supports_[first + (v / 64)] = std::uint64_t{1} << (v % 64);
  for (const Function side : {low, high}) {
    for (const Part below : factors(side == kFalse ? kTrue : side)) {
      assert(first_variable(below) > v);
      for (std::size_t i = 0; i < words_; ++i)
        supports_[first + i] |= supports_[(below * words_) + i];
    }
  }
  return prime;
}

std::vector<Var> Primes::support(Part prime) const {
  std::vector<Var> variables;
  for (std::size_t i = 0; i < words_; ++i) {
    for (std::uint64_t word = supports_[(prime * words_) + i]; word != 0; word &= word - 1)
      variables.push_back(static_cast<Var>((64 * i) + std::countr_zero(word)));
  }
  return variables;
}

Primes::Function Primes::product(std::span<const Part> first, Function second) {
  if (second == kFalse || first.empty()) return second;
  std::vector<Part> all;
  all.reserve(first.size() + factors(second).size());
  const auto variable = [&](Part prime) { return first_variable(prime); };
  std::ranges::merge(first, factors(second), std::back_inserter(all), {}, variable, variable);
  return function_of(all);
}

std::vector<Part> Primes::take_common(Function& first, Function& second) {
  const auto key = [&](Part prime) { return pair_key(first_variable(prime), prime); };
  std::vector<Part> common;
  std::ranges::set_intersection(factors(first), factors(second), std::back_inserter(common), {},
                                key, key);
  if (common.empty()) return common;
  for (Function* f : {&first, &second}) {
    std::vector<Part> own;
    std::ranges::set_difference(factors(*f), common, std::back_inserter(own), {}, key, key);
    *f = function_of(own);
  }
  return common;
}

Primes::Function Primes::decision(Var v, Function low, Function high) {
  if (low == high) return low;
  if (low == kFalse) return product(std::array{prime_of(v, kFalse, kTrue)}, high);
  if (high == kFalse) return product(std::array{prime_of(v, kTrue, kFalse)}, low);
  std::vector<Part> all = take_common(low, high);
  all.insert(all.begin(), prime_of(v, low, high));
  return function_of(all);
}

Primes::Function Primes::restricted(Function f, Var v, bool value) {
  if (f == kFalse) return f;
  const auto own = factors(f);
  const auto found = std::ranges::find_if(own, [&](Part prime) { return depends(prime, v); });
  if (found == own.end()) return f;
  std::vector<Part> others(own.begin(), found);
  others.insert(others.end(), found + 1, own.end());
  return product(others, cofactor(*found, v, value));
}

Primes::Function Primes::cofactor(Part prime, Var v, bool value) {
  const auto [first, sides] = (*this)[prime];
  if (first == v) return sides[value ? 1 : 0];
  work_.charge(kLookupCost);
  const std::uint64_t key = pair_key(prime, (2 * v) + (value ? 1 : 0));
  if (const auto known = cofactors_.find(key); known != kAbsent) return known;
  const Function low = restricted(sides[0], v, value);
  const Function result = decision(first, low, restricted(sides[1], v, value));
  return cofactors_[key] = result;
}

Primes::Function Primes::either(Function first, Function second) {
  if (first == kFalse || first == second) return second;
  if (second == kFalse) return first;
  const std::vector<Part> common = take_common(first, second);
  if (first == kTrue || second == kTrue) return function_of(common);
  work_.charge(kLookupCost);
  const std::uint64_t key = pair_key(std::min(first, second), std::max(first, second));
  if (const auto known = unions_.find(key); known != kAbsent) return product(common, known);
  const Var v = std::min(first_variable(factors(first)[0]), first_variable(factors(second)[0]));
  std::array<Function, 2> sides{};
  for (const bool value : {false, true}) {
    const Function own = restricted(first, v, value);
    sides[value ? 1 : 0] = either(own, restricted(second, v, value));
  }
  return product(common, unions_[key] = decision(v, sides[0], sides[1]));
}

Primes::Function Primes::of_diagram(const Diagram& diagram) {
  if (diagram.root == kNothing) return kFalse;
  // A branch says nothing of the variables that are out, so each node lists those it speaks of.
  Vector<Function> functions(diagram.size());
  Vector<Vector<Var>> scopes(diagram.size());
  const auto scope_of = [&](Ref ref) -> Vector<Var> {
    if (is_node(ref)) return scopes[index_of(ref)];
    return ref == kEmptySet ? Vector<Var>() : Vector<Var>{index_of(ref)};
  };
  const auto value_of = [&](Ref ref) {
    if (tag_of(ref) == Tag::kOne) return decision(index_of(ref), kFalse, kTrue);
    return is_node(ref) ? functions[index_of(ref)] : kTrue;
  };
  const auto padded = [&](Ref ref, std::span<const Var> scope) {
    std::vector<Var> out;
    std::ranges::set_difference(scope, scope_of(ref), std::back_inserter(out));
    for (Var& each : out) each = prime_of(each, kTrue, kFalse);
    work_.charge(kItemCost * static_cast<double>(scope.size()));
    return product(out, value_of(ref));
  };
  for (std::size_t node = 0; node < diagram.size(); ++node) {
    for (const Ref child : diagram.children(node)) {
      Vector<Var> wider;
      std::ranges::set_union(scopes[node], scope_of(child), std::back_inserter(wider));
      work_.charge(kLookupCost + (kItemCost * static_cast<double>(wider.size())));
      scopes[node] = std::move(wider);
    }
    Function f = diagram.is_union[node] != 0 ? kFalse : kTrue;
    for (const Ref child : diagram.children(node)) {
      const Function more =
          diagram.is_union[node] != 0 ? padded(child, scopes[node]) : value_of(child);
      f = diagram.is_union[node] != 0 ? either(f, more) : product(factors(f), more);
    }
    functions[node] = f;
  }
  return padded(diagram.root, numbers_below(diagram.variables));
}

}  // namespace wild

#include "engines/search/cover.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "base/bits.hpp"
#include "base/control.hpp"

namespace wild {
namespace {

// Options: their matrix then takes 32 MB.
constexpr std::size_t kMostOptions = 1 << 14;
// Words of the items' rows for each literal of the formula. A branch reads those rows, where the
// search over clauses reads the literals, each several times more slowly.
constexpr std::size_t kMostWordsPerLiteral = 8;
// An option must conflict with one in so many, on average. Sparser problems fall apart along a
// decomposition, which only the search over clauses follows.
constexpr std::size_t kSparsest = 32;

// The formula's constraints, as sets of literals.
struct Groups {
  Lists at_most_one, at_least_one;
};

std::optional<Groups> groups_of(const Formula& formula) {
  Groups groups;
  for (const Linear& linear : formula.linears) {
    if (!linear.is_at_most_one()) return {};
    groups.at_most_one.append(linear.literals);
    if (linear.is_exactly_one()) groups.at_least_one.append(linear.literals);
  }
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    const auto clause = formula.clauses[c];
    if (clause.size() == 2) {
      groups.at_most_one.append(std::array{negated(clause[0]), negated(clause[1])});
    } else {
      groups.at_least_one.append(clause);
    }
  }
  return groups;
}

template <class Visit>
void for_each_literal(const Lists& lists, const Visit& visit) {
  for (std::size_t i = 0; i < lists.size(); ++i) std::ranges::for_each(lists[i], visit);
}

}  // namespace

std::optional<ExactCover> ExactCover::of(const Formula& formula) {
  const Var n = formula.variables;
  if (formula.counted < n || formula.parities.size() > 0 || n > kMostOptions) return {};
  std::optional<Groups> groups = groups_of(formula);
  if (!groups) return {};
  auto& [at_most_one, at_least_one] = *groups;

  ExactCover cover{n, n, 0, 0, {}, {}};
  std::vector<std::uint32_t> option_of(2 * std::size_t{n}, kAbsent);
  for (Var v = 0; v < n; ++v) option_of[literal(v, true)] = v;
  const auto enter = [&](Lit lit) {
    if (option_of[lit] == kAbsent) option_of[lit] = cover.options++;
  };
  for_each_literal(at_most_one, enter);
  for_each_literal(at_least_one, enter);
  // Items must carry the problem: among plain implications, the fewest choices are no guide. So
  // they must hold three quarters of the variables, and be as many as the negative options.
  std::vector<std::uint8_t> in_item(n, 0);
  for_each_literal(at_least_one, [&](Lit lit) { in_item[variable_of(lit)] = 1; });
  if (cover.options - n > at_least_one.size() || 4 * std::ranges::count(in_item, 0) > n) return {};
  for (Var v = 0; v < n; ++v) {
    if (option_of[literal(v, false)] == kAbsent) continue;
    at_most_one.append(std::array{literal(v, true), literal(v, false)});
    at_least_one.append(std::array{literal(v, true), literal(v, false)});
  }
  cover.items = static_cast<std::uint32_t>(at_least_one.size());
  const std::size_t width = cover.width = (cover.options + 63) / 64;
  const std::size_t literals = at_most_one.item_count() + at_least_one.item_count();
  if (cover.options > kMostOptions || cover.items * width > kMostWordsPerLiteral * literals)
    return {};

  cover.conflicts.resize(cover.options * width);
  for (std::uint32_t o = 0; o < cover.options; ++o)
    cover.conflicts[(o * width) + (o / 64)] = bit(o);
  std::vector<std::uint64_t> group(width);
  Ticker tick;
  const auto mark = [&](std::span<const Lit> lits) {
    std::ranges::fill(group, 0);
    for (const Lit lit : lits) group[option_of[lit] / 64] |= bit(option_of[lit]);
    tick(lits.size() * width);
  };
  for (std::size_t g = 0; g < at_most_one.size(); ++g) {
    mark(at_most_one[g]);
    for (const Lit lit : at_most_one[g]) {
      for (std::size_t w = 0; w < width; ++w)
        cover.conflicts[(option_of[lit] * width) + w] |= group[w];
    }
  }
  for (std::size_t i = 0; i < cover.items; ++i) {
    mark(at_least_one[i]);
    for (const Lit lit : at_least_one[i]) {
      for (std::size_t w = 0; w < width; ++w) {
        if ((group[w] & ~cover.conflicts[(option_of[lit] * width) + w]) != 0) return {};
      }
    }
    cover.members.insert(cover.members.end(), group.begin(), group.end());
  }
  std::size_t conflicts = 0;
  for (const std::uint64_t word : cover.conflicts) conflicts += std::popcount(word);
  if (kSparsest * conflicts < std::size_t{cover.options} * cover.options) return {};
  // An option then lies in fewer than one and a half items on average.
  cover.has_disjoint_items = 2 * at_least_one.item_count() < 3 * std::size_t{cover.options};
  return cover;
}

}  // namespace wild

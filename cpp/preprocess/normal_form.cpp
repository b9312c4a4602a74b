#include "preprocess/normal_form.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/control.hpp"
#include "base/list_numbering.hpp"
#include "base/sorting.hpp"
#include "model/clauses.hpp"
#include "preprocess/cardinalities.hpp"
#include "preprocess/parities.hpp"

namespace wild {
namespace {

// Literals in the clauses of a sum, for each of its own. "Exactly two of four" is still small.
constexpr double kSmallSum = 6;
// The same for one that can be spelt out at all: "at most one of 65".
constexpr double kLargestSpeltSum = 64;
constexpr double kAlwaysSpelt = 4096;           // literals, so that short sums of any bound can be
constexpr std::size_t kLongestSpeltParity = 8;  // variables, which take 128 clauses
constexpr double kLongestSpeltFormula = 2e7;    // literals: a second to write, and 100 MB
// Clauses of one length that hold a literal of a sum that is not small, at the least.
constexpr std::uint32_t kLeastOccurrences = 6;
constexpr double kWorthLifting = 0.25;  // of the literals: with fewer, a kind is not looked for

// Calls visit(places) for each least set of terms whose coefficients add up to more than `bound`,
// until that returns false.
void for_each_excess(const Linear& linear, std::int64_t bound,
                     FunctionRef<bool(std::span<const Var>)> visit) {
  std::vector<Var> order = numbers_below(linear.literals.size());
  sort_by(order, [&](Var i) { return -linear.coefficients[i]; });
  std::vector<std::int64_t> rest(order.size() + 1, 0);
  for (std::size_t i = order.size(); i-- > 0;)
    rest[i] = rest[i + 1] + linear.coefficients[order[i]];
  std::vector<Var> positions;
  std::vector<Var> places;
  std::int64_t sum = 0;
  Ticker tick;
  for (Var next = 0;; tick()) {
    if (sum <= bound && sum + rest[next] > bound) {
      positions.push_back(next);
      places.push_back(order[next]);
      sum += linear.coefficients[order[next++]];
      continue;
    }
    if (positions.empty() || (sum > bound && !visit(places))) return;
    sum -= linear.coefficients[places.back()];
    next = positions.back() + 1;
    positions.pop_back();
    places.pop_back();
  }
}

// Too many true literals break the upper bound, and too many false ones the lower.
void for_each_clause(const Linear& linear, FunctionRef<bool(std::span<const Lit>)> visit) {
  std::vector<Lit> clause;
  for (const bool is_upper : {true, false}) {
    const std::int64_t bound = is_upper ? linear.upper : linear.total() - linear.lower;
    for_each_excess(linear, bound, [&](std::span<const Var> places) {
      clause.clear();
      for (const Var i : places)
        clause.push_back(is_upper ? negated(linear.literals[i]) : linear.literals[i]);
      return visit(clause);
    });
  }
}

double most_spelt_literals(const Linear& linear) {
  return std::max(kAlwaysSpelt, kLargestSpeltSum * static_cast<double>(linear.literals.size()));
}

// In the clauses that forbid more than `bound` of `size` literals: one for each set of one more.
double literals_against_excess(std::int64_t size, std::int64_t bound, double most) {
  if (bound >= size) return 0;
  auto literals = static_cast<double>(bound + 1);
  const std::int64_t smaller_side = std::min(bound + 1, size - bound - 1);
  for (std::int64_t i = 0; i < smaller_side && literals <= most; ++i)
    literals = literals * static_cast<double>(size - i) / static_cast<double>(i + 1);
  return literals;
}

// It stops counting a little past the most.
double spelt_literals(const Linear& linear) {
  const std::int64_t size = std::ssize(linear.literals);
  const double most = most_spelt_literals(linear);
  if (linear.total() == size) {
    return std::min(literals_against_excess(size, linear.upper, most) +
                        literals_against_excess(size, size - linear.lower, most),
                    most + 1);
  }
  double literals = 0;
  for_each_clause(linear, [&](std::span<const Lit> clause) {
    literals += static_cast<double>(clause.size());
    return literals <= most;
  });
  return literals;
}

double spelt_literals(std::span<const Lit> parity) {
  const std::size_t size = std::min(parity.size(), kLongestSpeltParity + 1);
  return std::ldexp(static_cast<double>(size), static_cast<int>(size) - 1);
}

bool is_small(const Linear& linear) {
  return spelt_literals(linear) <= kSmallSum * static_cast<double>(linear.literals.size());
}

// Each clause forbids one way for an even number of the literals to be true.
void spell(std::span<const Lit> parity, Lists& clauses) {
  for (std::uint32_t trues = 0; trues < 1U << parity.size(); ++trues) {
    if (std::popcount(trues) % 2 == 1) continue;
    for (std::size_t i = 0; i < parity.size(); ++i)
      clauses.push((trues >> i & 1) != 0 ? negated(parity[i]) : parity[i]);
    clauses.close();
  }
}

Formula with_sums_spelt(Formula formula, bool (*is_chosen)(const Linear&)) {
  std::vector<Lit> clause;
  for (Linear& linear : std::exchange(formula.linears, {})) {
    if (!is_chosen(linear)) {
      formula.linears.push_back(std::move(linear));
      continue;
    }
    for_each_clause(linear, [&](std::span<const Lit> literals) {
      clause.assign(literals.begin(), literals.end());
      append_clause(formula.clauses, clause);
      return true;
    });
  }
  return formula;
}

double structured_literals(const Formula& formula) {
  double literals = 0;
  for (const Linear& linear : formula.linears) literals += spelt_literals(linear);
  for (std::size_t p = 0; p < formula.parities.size(); ++p)
    literals += spelt_literals(formula.parities[p]);
  return literals;
}

double share_of(const Lists& clauses, FunctionRef<bool(std::span<const Lit>)> fits) {
  std::size_t literals = 0;
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    if (fits(clauses[c])) literals += clauses[c].size();
  }
  return static_cast<double>(literals) / static_cast<double>(1 + clauses.item_count());
}

// These two are quick bounds on the share of the literals that belong to sums, and to parities.
double share_like_sums(const Formula& formula) {
  const Lists& clauses = formula.clauses;
  std::vector<std::array<std::uint32_t, 2>> occurrences(2 * std::size_t{formula.variables});
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    for (const Lit lit : clauses[c]) ++occurrences[lit][clauses[c].size() == 2 ? 0 : 1];
  }
  return share_of(clauses, [&](std::span<const Lit> clause) {
    const std::size_t kind = clause.size() == 2 ? 0 : 1;
    return std::ranges::all_of(
        clause, [&](Lit lit) { return occurrences[lit][kind] >= kLeastOccurrences; });
  });
}

double share_like_parities(const Formula& formula) {
  const auto is_short = [](std::span<const Lit> clause) {
    return clause.size() > 2 && clause.size() <= kLongestSpeltParity;
  };
  const auto scope_of = [](std::span<const Lit> clause) {
    std::uint64_t hash = 0;
    for (const Lit lit : clause) hash += hash_of(std::uint64_t{variable_of(lit)} + 1);
    return hash;
  };
  if (share_of(formula.clauses, is_short) < kWorthLifting) return 0;
  FlatMap<std::uint64_t> clauses_on;
  Ticker tick;
  for (std::size_t c = 0; c < formula.clauses.size(); ++c, tick(8)) {
    if (!is_short(formula.clauses[c])) continue;
    std::uint32_t& count = clauses_on[scope_of(formula.clauses[c])];
    count = count == kAbsent ? 1 : count + 1;
  }
  return share_of(formula.clauses, [&](std::span<const Lit> clause) {
    return is_short(clause) && 2 * clauses_on.find(scope_of(clause)) >= 1U << clause.size();
  });
}

// "At least" and "at most" over the same literals become one constraint.
Formula with_bounds_joined(Formula formula) {
  std::map<std::vector<Lit>, std::size_t> place_of;
  std::vector<Linear> joined;
  for (Linear& linear : std::exchange(formula.linears, {})) {
    if (linear.total() == std::ssize(linear.literals)) {
      const auto [entry, is_new] = place_of.try_emplace(linear.literals, joined.size());
      if (!is_new) {
        Linear& first = joined[entry->second];
        first.lower = std::max(first.lower, linear.lower);
        first.upper = std::min(first.upper, linear.upper);
        continue;
      }
    }
    joined.push_back(std::move(linear));
  }
  const Lists clauses = std::exchange(formula.clauses, {});
  Ticker tick;
  for (std::size_t c = 0; c < clauses.size(); ++c, tick(8)) {
    const auto entry = clauses[c].size() > 2
                           ? place_of.find(std::vector<Lit>(clauses[c].begin(), clauses[c].end()))
                           : place_of.end();
    if (entry == place_of.end()) {
      formula.clauses.append(clauses[c]);
    } else {
      joined[entry->second].lower = std::max<std::int64_t>(joined[entry->second].lower, 1);
    }
  }
  for (const Linear& linear : joined) formula.add_linear(linear);
  return formula;
}

}  // namespace

double share_like_constraints(const Formula& formula) {
  return std::min(share_like_sums(formula) + share_like_parities(formula), 1.0);
}

double share_of_clauses(const Formula& formula) {
  if (formula.is_cnf()) return 1;
  double plain = 0;
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    if (formula.clauses[c].size() > 1) plain += static_cast<double>(formula.clauses[c].size());
  }
  return plain / (plain + structured_literals(formula));
}

std::optional<Formula> spelt_out(const Formula& formula) {
  if (formula.is_cnf() || structured_literals(formula) > kLongestSpeltFormula) return {};
  Formula result = with_sums_spelt(formula, [](const Linear& linear) {
    return spelt_literals(linear) <= most_spelt_literals(linear);
  });
  result.parities = {};
  for (std::size_t p = 0; p < formula.parities.size(); ++p) {
    if (formula.parities[p].size() <= kLongestSpeltParity) {
      spell(formula.parities[p], result.clauses);
    } else {
      result.parities.append(formula.parities[p]);
    }
  }
  if (result.clauses.size() == formula.clauses.size()) return {};
  return result;
}

Formula normal_form(const Formula& formula, double budget) {
  const bool has_parities = share_like_parities(formula) >= kWorthLifting;
  const bool has_sums = share_like_sums(formula) >= kWorthLifting;
  if (formula.is_cnf() && !has_parities && !has_sums) return formula;
  Formula lifted = has_parities ? with_parities(formula) : formula;
  if (has_sums) lifted = with_cardinalities(lifted, budget);
  if (!lifted.linears.empty())
    lifted = with_sums_spelt(with_bounds_joined(std::move(lifted)), is_small);
  if (share_of_clauses(lifted) <= 0.5) return lifted;  // constraints make up most of it
  return spelt_out(formula).value_or(formula);
}

std::optional<Formula> with_twins(const Formula& formula) {
  const Lists& clauses = formula.clauses;
  const auto is_pair = [](std::span<const Lit> clause) { return clause.size() == 2; };
  if (formula.counted < formula.variables || share_of(clauses, is_pair) < kWorthLifting) return {};
  const Lit literals = 2 * formula.variables;
  const Graph partners = binary_clause_graph(formula);

  std::vector<Lit> first_twin = numbers_below(literals);
  FlatMap<std::uint64_t> first_with;
  Ticker tick;
  for (Lit lit = 0; lit < literals; ++lit) {
    tick(1 + partners[lit].size());
    if (partners[lit].size() <= 2) continue;  // the new variable's own clauses outweigh the gain
    std::uint32_t& first = first_with[hash_of_list(partners[lit])];
    if (first == kAbsent) first = lit;
    if (std::ranges::equal(partners[first], partners[lit])) first_twin[lit] = first;
  }
  const auto is_kept = [&](std::span<const Lit> clause) {
    return !is_pair(clause) ||
           (first_twin[clause[0]] == clause[0] && first_twin[clause[1]] == clause[1]);
  };
  std::size_t kept = 0;
  for (std::size_t c = 0; c < clauses.size(); ++c) kept += is_kept(clauses[c]) ? 1 : 0;
  if (2 * kept > clauses.size()) return {};

  Formula result = formula;
  result.clauses = {};
  std::vector<Lit> image = numbers_below(literals);
  const Lists classes = Lists::grouped(literals, [&](const auto& add) {
    for (Lit lit = 0; lit < literals; ++lit) add(first_twin[lit], lit);
  });
  std::vector<Lit> pair;
  const auto add_pair = [&](Lit a, Lit b) {
    pair = {a, b};
    append_clause(result.clauses, pair);
  };
  for (Lit first = 0; first < literals; ++first) {
    if (classes[first].size() < 2) continue;
    const Lit all = image[first] = literal(result.variables++, true);
    std::vector<Lit> converse{all};
    for (const Lit twin : classes[first]) {
      add_pair(negated(all), twin);
      converse.push_back(negated(twin));
    }
    append_clause(result.clauses, converse);
  }
  result.counted = result.variables;
  for (std::size_t c = 0; c < clauses.size(); ++c, tick(8)) {
    if (!is_pair(clauses[c])) {
      result.clauses.append(clauses[c]);
    } else if (is_kept(clauses[c])) {
      add_pair(image[clauses[c][0]], image[clauses[c][1]]);
    }
  }
  return result;
}

}  // namespace wild

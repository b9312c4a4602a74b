#include "preprocess/cardinalities.hpp"

#include <algorithm>
#include <map>

#include "base/list_numbering.hpp"
#include "base/sorting.hpp"

namespace wild {
namespace {

constexpr std::size_t kLongestSubset = 8;  // literals; no file lists all the larger subsets
constexpr std::size_t kLeastSurplus = 2;   // literals beyond one clause's: fewer gain nothing
constexpr double kLookupNanoseconds = 60;  // to sort a clause, and find it by its hash

using Literals = std::vector<Lit>;  // sorted

// Every `length` of the literals hold a true one.
struct Group {
  Literals literals;
  std::size_t length;
};

class GroupFinder {
 public:
  GroupFinder(const Formula& formula, double budget) : left_(budget) {
    Literals clause;
    for (std::uint32_t c = 0; c < formula.clauses.size(); ++c, tick_(16)) {
      clause.assign(formula.clauses[c].begin(), formula.clauses[c].end());
      sort_numbers(clause);
      const bool is_new = clauses_(clause).second;
      if (is_new) sources_.push_back(formula.clauses[c]);
    }
    is_replaced_.resize(clauses_.size());
    occurrences_ = Lists::grouped(2 * std::size_t{formula.variables}, [&](const auto& add) {
      for (std::uint32_t c = 0; c < clauses_.size(); ++c) {
        for (const Lit lit : clauses_[c]) add(lit, c);
      }
    });
  }

  std::vector<Group> groups() {
    std::vector<Group> found;
    for (std::uint32_t c = 0; c < clauses_.size() && left_ > 0; ++c) {
      const std::size_t length = clauses_[c].size();
      if (is_replaced_[c] || length < 2 || length > kLongestSubset) continue;
      Literals group = grow(c);
      if (!group.empty()) found.push_back({std::move(group), length});
    }
    return found;
  }

  // Marks the clause of these literals as replaced, and tells whether there is one.
  bool take(const Literals& clause) {
    const std::uint32_t c = clauses_.find(clause);
    if (c != kAbsent) is_replaced_[c] = true;
    return c != kAbsent;
  }

  // Those that are not replaced, each once.
  [[nodiscard]] Lists other_clauses() const {
    Lists others;
    for (std::size_t c = 0; c < sources_.size(); ++c) {
      if (!is_replaced_[c]) others.append(sources_[c]);
    }
    return others;
  }

 private:
  // The literals that can stand for the first one of a clause.
  Literals substitutes(std::span<const Lit> clause) {
    const auto rest = clause.subspan(1);
    const auto around = occurrences_[rest[0]];
    Literals found;
    for (const std::uint32_t c : around) {
      const auto other = clauses_[c];
      if (other.size() == clause.size() && std::ranges::includes(other, rest))
        std::ranges::set_difference(other, clause, std::back_inserter(found));
    }
    left_ -= kLookupNanoseconds * static_cast<double>(around.size()) / 8;
    tick_(around.size());
    return found;
  }

  // Whether `chosen` with any `more` of the literals is a clause. Those clauses go to `used_`.
  bool all_extend(Literals& chosen, std::span<const Lit> literals, std::size_t more) {
    if (more == 0) {
      sorted_ = chosen;
      sort_numbers(sorted_);
      left_ -= kLookupNanoseconds;
      tick_(16);
      return used_.emplace_back(clauses_.find(sorted_)) != kAbsent;
    }
    for (std::size_t i = 0; i + more <= literals.size(); ++i) {
      chosen.push_back(literals[i]);
      const bool extends = all_extend(chosen, literals.subspan(i + 1), more - 1);
      chosen.pop_back();
      if (!extends) return false;
    }
    return true;
  }

  // Greedily. Nothing if the group stays small.
  Literals grow(std::uint32_t seed) {
    const auto clause = clauses_[seed];
    Literals group(clause.begin(), clause.end());
    used_.assign(1, seed);
    for (const Lit lit : substitutes(clause)) {
      const std::size_t before = used_.size();
      Literals chosen{lit};
      const bool belongs = all_extend(chosen, group, clause.size() - 1);
      if (belongs) {
        group.push_back(lit);
      } else {
        used_.resize(before);
      }
    }
    if (group.size() < clause.size() + kLeastSurplus) return {};
    for (const std::uint32_t c : used_) is_replaced_[c] = true;
    sort_numbers(group);
    return group;
  }

  ListNumbering<Lit> clauses_;                 // sorted
  std::vector<std::span<const Lit>> sources_;  // as the formula has them
  Lists occurrences_;
  std::vector<bool> is_replaced_;
  std::vector<std::uint32_t> used_;
  Literals sorted_;
  double left_;
  Ticker tick_;
};

}  // namespace

Formula with_cardinalities(const Formula& formula, double budget) {
  GroupFinder finder(formula, budget);
  // The two bounds on one list of variables become one constraint, over the list whose first
  // literal is positive.
  std::map<Literals, Linear> bounds;
  for (auto& [literals, length] : finder.groups()) {
    const auto size = std::ssize(literals);
    std::int64_t lower = size - static_cast<std::int64_t>(length) + 1;
    Literals opposite = literals;
    for (Lit& lit : opposite) lit = negated(lit);
    std::int64_t upper = finder.take(opposite) ? size - 1 : size;
    if (!value_of(literals[0])) {
      literals = opposite;
      lower = size - std::exchange(upper, size - lower);
    }
    const Linear any{literals, std::vector<std::int64_t>(literals.size(), 1), 0, size};
    Linear& linear = bounds.try_emplace(literals, any).first->second;
    linear.lower = std::max(linear.lower, lower);
    linear.upper = std::min(linear.upper, upper);
  }
  Formula result = formula;
  result.clauses = finder.other_clauses();
  for (const auto& [literals, linear] : bounds) result.add_linear(linear);
  return result;
}

}  // namespace wild

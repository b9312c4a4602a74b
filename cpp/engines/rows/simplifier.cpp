#include "engines/rows/simplifier.hpp"

#include <algorithm>

#include "base/sorting.hpp"

namespace wild {
namespace {

// Nanoseconds, measured on formulas of 25 to 1,000 variables.
constexpr double kRemainderCost = 600;  // for its lists
constexpr double kNewClauseCost = 100;  // to look a clause up in the pool
constexpr double kPairCost = 8;         // to compare two signatures
constexpr double kWordCost = 4;

// From resolvent(): the shorter clause has no effect on the longer.
constexpr Clause kUnaffected = kAbsent;

}  // namespace

ClauseSimplifier::ClauseSimplifier(ClausePool& pool, Budget& work)
    : pool_(pool), work_(work), fixed_(pool.empty_set()), scratch_(pool.empty_set()) {}

void ClauseSimplifier::reset(std::span<const Clause> settled) {
  work_.charge(kRemainderCost);
  settled_.assign(settled.begin(), settled.end());
  changed_.clear();
  std::ranges::fill(fixed_, 0);
}

std::optional<Simplification> ClauseSimplifier::of_clauses(std::span<const Clause> clauses) {
  reset({});
  changed_.assign(clauses.begin(), clauses.end());
  return finish();
}

std::optional<Simplification> ClauseSimplifier::with_some(std::span<const Clause> component,
                                                          Clause literals) {
  reset(component);
  changed_.push_back(literals);
  return finish();
}

std::optional<Simplification> ClauseSimplifier::with_none(std::span<const Clause> component,
                                                          Clause literals) {
  reset(component);
  std::ranges::transform(pool_[literals], fixed_.begin(), opposites);
  propagate();
  return finish();
}

std::optional<Simplification> ClauseSimplifier::finish() {
  while (!changed_.empty()) {
    bool has_units = false;
    work_.charge(static_cast<double>(changed_.size()));
    for (const Clause c : changed_) {
      if (pool_.length(c) == 0) return {};
      if (pool_.length(c) > 1) continue;
      has_units = true;
      for (std::size_t i = 0; i < fixed_.size(); ++i) {
        if ((opposites(fixed_[i]) & pool_[c][i]) != 0) return {};
        fixed_[i] |= pool_[c][i];
      }
    }
    if (has_units) {
      propagate();
    } else {
      const Clause c = changed_.back();
      changed_.pop_back();
      settle(c);
    }
  }
  return Simplification{pool_.add(fixed_), components()};
}

// Drops the clauses that the fixed literals satisfy, and takes the false literals out of the rest.
void ClauseSimplifier::propagate() {
  const std::size_t words = fixed_.size();
  const std::size_t were_settled = settled_.size();
  settled_.insert(settled_.end(), changed_.begin(), changed_.end());
  changed_.clear();
  std::size_t kept = 0;
  for (std::size_t at = 0; at < settled_.size(); ++at) {
    const Clause c = settled_[at];
    const LiteralView literals = pool_[c];
    Word true_ones = 0;
    Word false_ones = 0;
    for (std::size_t i = 0; i < words; ++i) {
      true_ones |= literals[i] & fixed_[i];
      false_ones |= literals[i] & opposites(fixed_[i]);
    }
    if (true_ones != 0) continue;
    if (false_ones != 0) {
      for (std::size_t i = 0; i < words; ++i) scratch_[i] = literals[i] & ~opposites(fixed_[i]);
      changed_.push_back(pool_.add(scratch_));
    } else if (at < were_settled) {
      settled_[kept++] = c;
    } else {
      changed_.push_back(c);
    }
  }
  const double per_clause = kWordCost * static_cast<double>(words);
  work_.charge((static_cast<double>(settled_.size()) * (kPairCost + per_clause)) +
               (static_cast<double>(changed_.size()) * (kNewClauseCost + (2 * per_clause))));
  settled_.resize(kept);
}

// What may stand for the longer clause: the shorter if that subsumes it, or the longer less one
// literal if the two resolve to that. Else kUnaffected.
Clause ClauseSimplifier::resolvent(Clause shorter, Clause longer) {
  if ((pool_.signature(shorter) & ~pool_.signature(longer)) != 0) return kUnaffected;
  const LiteralView few = pool_[shorter];
  const LiteralView many = pool_[longer];
  Var clashes = 0;
  for (std::size_t i = 0; i < few.size(); ++i) {
    const Word outside = few[i] & ~many[i];
    if (outside == 0) continue;
    if ((outside & ~opposites(many[i])) != 0) return kUnaffected;
    clashes += count_literals(outside);
  }
  if (clashes == 0) return shorter;
  if (clashes > 1) return kUnaffected;
  for (std::size_t i = 0; i < few.size(); ++i) scratch_[i] = many[i] & ~opposites(few[i]);
  return pool_.add(scratch_);
}

void ClauseSimplifier::settle(Clause c) {
  work_.charge(kPairCost * static_cast<double>(settled_.size()));
  for (std::size_t at = 0; at < settled_.size();) {
    const Clause other = settled_[at];
    if (pool_.length(other) < pool_.length(c)) {
      const Clause found = resolvent(other, c);
      if (found == other) return;
      if (found != kUnaffected) {
        changed_.push_back(found);
        return;
      }
    } else if (const Clause found = resolvent(c, other); found != kUnaffected) {
      if (found != c) changed_.push_back(found);
      settled_[at] = settled_.back();
      settled_.pop_back();
      continue;
    }
    ++at;
  }
  settled_.push_back(c);
}

std::vector<std::vector<Clause>> ClauseSimplifier::components() {
  std::vector<std::vector<Clause>> found;
  LiteralSet& reached = scratch_;
  const auto take_if_reached = [&](Clause c) {
    const LiteralView literals = pool_[c];
    Word common = found.back().empty() ? 1 : 0;
    for (std::size_t i = 0; i < reached.size() && common == 0; ++i)
      common = reached[i] & literals[i];
    if (common == 0) return false;
    for (std::size_t i = 0; i < reached.size(); ++i) reached[i] |= both_signs(literals[i]);
    found.back().push_back(c);
    return true;
  };
  while (!settled_.empty()) {
    found.emplace_back().reserve(settled_.size());
    std::ranges::fill(reached, 0);
    for (std::size_t before = 0; before != settled_.size();) {
      before = settled_.size();
      work_.charge(static_cast<double>(before) *
                   ((3 * kPairCost) + (kWordCost * static_cast<double>(reached.size()))));
      std::size_t kept = 0;
      for (const Clause c : settled_) {
        if (!take_if_reached(c)) settled_[kept++] = c;
      }
      settled_.resize(kept);
    }
    sort_numbers(found.back());
  }
  return found;
}

}  // namespace wild

#include "engines/rows/branch_sets.hpp"

#include <algorithm>
#include <cmath>

#include "base/bits.hpp"
#include "base/sorting.hpp"

namespace wild {
namespace {

// Nanoseconds, measured on formulas of 25 to 1,000 variables.
constexpr double kRankingCost = 800;  // for its lists
constexpr double kOverlapCost = 5;    // to see whether two clauses overlap
constexpr double kLiteralCost = 8;
constexpr double kOfferCost = 120;
constexpr double kWordGainCost = 5;

// These weights, and the form of the score, gave the fewest rows on random set systems, on the
// neighbourhoods of graphs and on random 3-SAT. Halving or doubling one adds up to a tenth.
constexpr double kLeastGain = 0.5;       // so that a side without a gain leaves the other a say
constexpr double kNewOverlapWeight = 2;  // of a clause that the set meets, once that is a clause

// A short clause that loses a literal is on its way to fixing a variable.
double urgency(Var length) {
  if (length == 2) return 2;
  return length == 3 ? 1.3 : 1;
}

}  // namespace

BranchSets::BranchSets(ClausePool& pool, Budget& work)
    : pool_(pool),
      work_(work),
      literal_gains_(64 * pool.words()),
      present_(pool.empty_set()),
      shared_(pool.empty_set()),
      scratch_(pool.empty_set()) {}

// A product prefers a branch that gains on both sides. Clauses that go count for more than those
// that shrink. The square root, unlike a power, is rounded alike on every machine.
double BranchSets::Gains::score() const {
  return (some + kLeastGain) * std::sqrt(some + kLeastGain) * (none + kLeastGain);
}

void BranchSets::weigh() {
  const std::size_t m = clauses_.size();
  work_.charge(kRankingCost + (kOverlapCost * static_cast<double>(m * m) / 2) +
               (kWordGainCost * static_cast<double>(2 * m * pool_.words())));
  weights_.assign(m, {});
  std::ranges::fill(present_, 0);
  std::ranges::fill(shared_, 0);
  for (std::size_t at = 0; at < m; ++at) {
    for (std::size_t other = 0; other < at; ++other) {
      const double overlap = pool_.share_a_variable(clauses_[at], clauses_[other]) ? 1 : 0;
      weights_[at].whole += overlap;
      weights_[other].whole += overlap;
    }
    const LiteralView literals = pool_[clauses_[at]];
    for (std::size_t i = 0; i < literals.size(); ++i) {
      shared_[i] |= both_signs(present_[i]) & both_signs(literals[i]);
      present_[i] |= literals[i];
    }
  }
  for (std::size_t at = 0; at < m; ++at) {
    const LiteralView literals = pool_[clauses_[at]];
    Var shared = 0;
    for (std::size_t i = 0; i < literals.size(); ++i)
      shared += count_literals(literals[i] & shared_[i]);
    const Var length = pool_.length(clauses_[at]);
    if (shared > 0) weights_[at].per_shared = weights_[at].whole / shared * urgency(length);
  }
}

// Offers them too.
std::vector<Lit> BranchSets::best_literals(std::size_t count) {
  double literals = 0;
  for (std::size_t at = 0; at < clauses_.size(); ++at) {
    for (std::size_t i = 0; i < scratch_.size(); ++i)
      scratch_[i] = pool_[clauses_[at]][i] & shared_[i];
    for_each_literal(scratch_, [&](Lit lit) {
      literal_gains_[lit].some += weights_[at].whole;
      literal_gains_[lit].none += weights_[at].per_shared;
      ++literals;
    });
  }
  std::vector<std::pair<double, Lit>> scored;
  for_each_literal(shared_, [&](Lit lit) {
    if (!value_of(lit)) return;
    const Gains positive = std::exchange(literal_gains_[lit], {});
    const Gains negative = std::exchange(literal_gains_[negated(lit)], {});
    Gains gains{positive.some + negative.none, positive.none + negative.some};
    if (positive.some >= negative.some) {
      scored.emplace_back(-gains.score(), lit);
    } else {
      std::swap(gains.some, gains.none);
      scored.emplace_back(-gains.score(), negated(lit));
    }
  });
  work_.charge(kLiteralCost * (literals + (2 * static_cast<double>(scored.size()))));
  count = std::min(count, scored.size());
  std::ranges::partial_sort(scored, scored.begin() + static_cast<std::ptrdiff_t>(count));
  std::vector<Lit> best;
  for (const auto& [score, lit] : std::span(scored).first(count)) {
    offers_.emplace_back(score, pool_.add_unit(lit));
    best.push_back(lit);
  }
  return best;
}

// A set of two or more literals; any other is passed over.
void BranchSets::offer(LiteralView literals) {
  Var length = 0;
  for (const Word word : literals) length += count_literals(word);
  if (length < 2) return;
  const Clause set = pool_.add(literals);
  if (std::ranges::find(offers_, set, &std::pair<double, Clause>::second) != offers_.end()) return;
  Gains gains;
  double words = 0;
  for (std::size_t at = 0; at < clauses_.size(); ++at) {
    if (!pool_.share_a_variable(set, clauses_[at])) continue;
    const LiteralView clause = pool_[clauses_[at]];
    Var common = 0;
    Word opposed = 0;
    for (std::size_t i = 0; i < literals.size(); ++i) {
      if (literals[i] == 0) continue;
      common += count_literals(clause[i] & literals[i]);
      opposed |= clause[i] & opposites(literals[i]);
      ++words;
    }
    const Weight& weight = weights_[at];
    gains.some += common == length ? weight.whole : -kNewOverlapWeight;
    gains.none += opposed != 0 ? weight.whole : std::min(weight.whole, common * weight.per_shared);
  }
  gains.some = std::max(0.0, gains.some);
  work_.charge(kOfferCost + (kOverlapCost * static_cast<double>(clauses_.size())) +
               (kWordGainCost * words));
  offers_.emplace_back(-gains.score(), set);
}

void BranchSets::offer_intersections_with(std::size_t pivot) {
  work_.charge(kWordGainCost * static_cast<double>(clauses_.size() * scratch_.size()));
  for (const Clause other : clauses_) {
    if (other == clauses_[pivot] || !pool_.share_a_variable(other, clauses_[pivot])) continue;
    for (std::size_t i = 0; i < scratch_.size(); ++i)
      scratch_[i] = pool_[clauses_[pivot]][i] & pool_[other][i];
    offer(scratch_);
  }
}

// The literals that stand wherever this one does, its twins among them.
void BranchSets::offer_companions_of(Lit lit) {
  scratch_ = shared_;
  std::size_t holders = 0;
  for (const Clause c : clauses_) {
    if ((pool_[c][lit / 64] & bit(lit)) == 0) continue;
    for (std::size_t i = 0; i < scratch_.size(); ++i) scratch_[i] &= pool_[c][i];
    ++holders;
  }
  if (holders > 1) offer(scratch_);
}

// No wildcard stands for a long clause with literals of both signs.
void BranchSets::offer_each_sign_of(Clause c) {
  for (const Word sign : {kPositiveBits, ~kPositiveBits}) {
    for (std::size_t i = 0; i < scratch_.size(); ++i) scratch_[i] = pool_[c][i] & sign;
    if (clauses_.size() == 1) {
      offers_.emplace_back(0, pool_.add(scratch_));
    } else {
      offer(scratch_);
    }
  }
}

std::vector<Clause> BranchSets::most_promising(std::span<const Clause> component,
                                               std::size_t count) {
  clauses_ = component;
  offers_.clear();
  weigh();
  for (const Lit lit : best_literals(count)) offer_companions_of(lit);
  // All pairs would cost more and do no better than those with the most tightly bound clauses.
  std::vector<std::uint32_t> pivots = numbers_below(clauses_.size());
  const std::size_t tried = std::min(pivots.size(), count);
  std::ranges::partial_sort(
      pivots, pivots.begin() + static_cast<std::ptrdiff_t>(tried), {},
      [&](std::size_t at) { return std::pair(-weights_[at].per_shared, at); });
  for (const std::size_t pivot : std::span(pivots).first(tried)) {
    offer_intersections_with(pivot);
    if (pool_.is_mixed(clauses_[pivot])) offer_each_sign_of(clauses_[pivot]);
  }
  std::ranges::sort(offers_);
  std::vector<Clause> best;
  for (const auto& each : offers_) {
    if (best.size() < count) best.push_back(each.second);
  }
  return best;
}

}  // namespace wild

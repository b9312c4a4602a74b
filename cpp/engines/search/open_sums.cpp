#include "engines/search/open_sums.hpp"

#include <algorithm>

#include "model/gauss.hpp"

namespace wild {
namespace {

// Scores, in occurrences of a variable. Divided by the choices of an exactly-one constraint, the
// first outweighs occurrences and conflicts, but not the bonus of a narrow decomposition.
constexpr double kFewChoices = 4000;
// For a constraint's largest coefficient: after the large ones, the rest is soonest settled.
constexpr double kLargeCoefficient = 4;
// A variable that only parities hold waits for all others if one of them is this long: no
// decomposition cuts such parities, and elimination counts them once they are alone.
constexpr std::size_t kLongParity = 12;
constexpr double kLast = -1e9;

}  // namespace

OpenSums::OpenSums(const Formula& formula, const Propagator& solver)
    : formula_(formula), solver_(solver), size_(formula.linears.size() + formula.parities.size()) {
  if (size_ == 0) return;
  resting_.resize(formula.variables);
  for (std::size_t p = 0; p < formula.parities.size(); ++p) {
    if (formula.parities[p].size() < kLongParity) continue;
    for (const Lit lit : formula.parities[p]) resting_[variable_of(lit)] = kLast;
  }
  for (std::size_t c = 0; c < formula.clauses.size(); ++c) {
    first_ += formula.clauses[c].size() > 2 ? 1 : 0;
    for (const Lit lit : formula.clauses[c]) resting_[variable_of(lit)] = 0;
  }
  for (const Linear& linear : formula.linears) {
    const auto largest = static_cast<double>(std::ranges::max(linear.coefficients));
    for (std::size_t i = 0; i < linear.literals.size(); ++i) {
      double& score = resting_[variable_of(linear.literals[i])];
      score = std::max(score,
                       kLargeCoefficient * static_cast<double>(linear.coefficients[i]) / largest);
    }
  }
  first_parity_ = first_ + static_cast<std::uint32_t>(formula.linears.size());
  urgencies_ = resting_;
}

void OpenSums::append_state(std::uint32_t id, std::vector<std::uint64_t>& key) const {
  const Counters& counters = solver_.counters();
  if (id >= first_parity_) {
    key.push_back(counters.needs_odd(id - first_parity_) ? 1 : 0);
  } else if (const std::size_t c = id - first_; !formula_.linears[c].is_at_most_one()) {
    // A bound that can no longer be broken is the same bound however much slack it has.
    const std::int64_t open = counters.open_sum(c);
    key.push_back(static_cast<std::uint64_t>(std::min(counters.room(c), open)));
    key.push_back(static_cast<std::uint64_t>(std::min(counters.spare(c), open)));
  }
}

std::span<const double> OpenSums::urgencies(std::span<const Var> variables, Ids ids) {
  if (ids.empty()) return {};
  for (const Var v : variables) urgencies_[v] = resting_[v];
  for (const std::uint32_t id : ids) {
    if (id >= first_parity_ || !formula_.linears[id - first_].is_exactly_one()) continue;
    const double score =
        kFewChoices / static_cast<double>(solver_.counters().open_sum(id - first_));
    for (const Lit lit : literals(id))
      urgencies_[variable_of(lit)] = std::max(urgencies_[variable_of(lit)], score);
    steps_ += std::ssize(literals(id)) / 4;
  }
  return urgencies_;
}

std::optional<Natural> OpenSums::count_if_parities(std::span<const Var> variables, Ids ids,
                                                   std::size_t occurrences) {
  if (ids.empty() || ids[0] < first_parity_) return {};
  for (const std::uint32_t id : ids)
    occurrences -= solver_.counters().open_in_parity(id - first_parity_);
  if (occurrences != 0) return {};
  Lists rest;
  for (const std::uint32_t id : ids) {
    bool flip = !solver_.counters().needs_odd(id - first_parity_);
    for (const Lit lit : literals(id)) {
      if (solver_.is_open(variable_of(lit)))
        rest.push(std::exchange(flip, false) ? negated(lit) : lit);
    }
    rest.close();
  }
  steps_ += static_cast<std::int64_t>((8 * rest.item_count()) + (ids.size() * ids.size()));
  // Hidden variables come last, so they are the first pivots: a row with a counted pivot holds
  // none of them, and only such rows bind the counted variables.
  const std::optional<Echelon> echelon = echelon_form(rest);
  if (!echelon) return {};
  const auto is_counted = [&](Var v) { return v < formula_.counted; };
  const auto binds_counted = [&](std::size_t pivot) { return is_counted(echelon->columns[pivot]); };
  Natural count = echelon->contradictory ? 0 : 1;
  count <<= static_cast<std::size_t>(std::ranges::count_if(variables, is_counted) -
                                     std::ranges::count_if(echelon->pivots, binds_counted));
  return count;
}

}  // namespace wild

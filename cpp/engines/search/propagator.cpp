#include "engines/search/propagator.hpp"

#include <algorithm>

#include "base/sorting.hpp"
#include "model/clauses.hpp"

namespace wild {
namespace {

constexpr std::int64_t kConflictsPerDecay = 128;  // activities then halve
// Learnt clauses. Each is read at many nodes, so the limit starts low and grows slowly. It always
// leaves some room, since the clauses in use cannot go.
constexpr std::size_t kFirstLearntLimit = 4000;
constexpr std::size_t kLearntLimitGrowth = 300;
constexpr std::size_t kLeastLearntRoom = 1000;

}  // namespace

Propagator::Propagator(const Formula& formula, bool eliminate)
    : implications_(implications_of(formula)),
      values_(2 * std::size_t{formula.variables}, 0),
      reasons_(formula.variables),
      levels_(formula.variables),
      counters_(formula),
      matrix_(eliminate ? ParityMatrix(formula.parities) : ParityMatrix()),
      origins_(formula.is_cnf() ? 0 : formula.variables),
      activity_(formula.variables, 0),
      seen_(formula.variables, 0),
      learnt_limit_(kFirstLearntLimit) {
  clauses_.watches.resize(values_.size());
  const Lists& clauses = formula.clauses;
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    if (clauses[c].size() > 2) clauses_.add(clauses[c], 0);
  }
  first_learnt_ = clauses_.end();
}

void Propagator::assign(Lit lit, Reason reason) {
  values_[lit] = 1;
  values_[negated(lit)] = -1;
  reasons_[variable_of(lit)] = reason;
  levels_[variable_of(lit)] = static_cast<std::uint32_t>(level_starts_.size());
  if (!origins_.empty())
    origins_[variable_of(lit)].position = static_cast<std::uint32_t>(trail_.size());
  trail_.push_back(lit);
}

bool Propagator::push(Lit decision) {
  if (learnt_ > learnt_limit_) forget();
  level_starts_.push_back(trail_.size());
  bool consistent = assert_learnt() && propagate();
  if (consistent && decision != kAbsent && !is_true(decision)) {
    if (is_false(decision)) return false;
    assign(decision, {});
    consistent = propagate();
  }
  if (!consistent) learn();
  return consistent;
}

void Propagator::pop() {
  for (std::size_t i = trail_.size(); !counters_.empty() && i-- > level_starts_.back();) {
    if (i < propagated_) counters_.uncount(trail_[i]);
    const Var v = variable_of(trail_[i]);
    if (reasons_[v].other == kByMatrix) matrix_reasons_.resize(origins_[v].source);
  }
  for (const Lit lit : level_trail()) values_[lit] = values_[negated(lit)] = 0;
  propagated_ = level_starts_.back();
  trail_.resize(propagated_);
  level_starts_.pop_back();
}

bool Propagator::assert_learnt() {
  bool consistent = true;
  std::erase_if(unasserted_, [&](ClauseId id) {
    const auto clause = clauses_.literals(id);
    ++steps_;
    // The second literal was the last to become false.
    if (clause.size() > 1 && !is_false(clause[1])) return true;
    if (!consistent || is_true(clause[0])) return false;
    if (!std::ranges::all_of(clause.subspan(1), [&](Lit lit) { return is_false(lit); }))
      return true;
    if (is_false(clause[0])) {
      conflict_.assign(clause.begin(), clause.end());
      consistent = false;
    } else {
      assign(clause[0], {.clause = id});
    }
    return false;
  });
  return consistent;
}

bool Propagator::propagate() {
  do {
    if (!propagate_trail() || (!matrix_.empty() && !visit_matrix())) return false;
  } while (propagated_ < trail_.size());
  return true;
}

bool Propagator::propagate_trail() {
  while (propagated_ < trail_.size()) {
    const Lit lit = trail_[propagated_++];
    if (!counters_.empty() && !visit_counters(lit)) return false;
    steps_ += 1 + static_cast<std::int64_t>(implications_[lit].size() / 4);
    for (const Lit implied : implications_[lit]) {
      if (is_false(implied)) {
        conflict_ = {implied, negated(lit)};
        return false;
      }
      if (!is_true(implied)) assign(implied, {.other = negated(lit)});
    }
    if (!visit_watches(negated(lit))) return false;
  }
  return true;
}

bool Propagator::visit_counters(Lit lit) {
  forced_.clear();
  if (const Counters::Rule broken = counters_.count(lit, values_, forced_); broken != kAbsent) {
    conflict_.clear();
    counters_.explain(broken, values_, [](Var /*v*/) { return true; }, conflict_);
    return false;
  }
  // If one of them is false by now, its rule breaks when that is counted.
  for (const auto& [implied, rule] : forced_) {
    if (!is_open(variable_of(implied))) continue;
    assign(implied, {.other = kByCounter});
    origins_[variable_of(implied)].source = rule;
  }
  return true;
}

bool Propagator::visit_matrix() {
  const Lists clauses = matrix_.unit_rows(values_);
  for (std::size_t c = 0; c < clauses.size(); ++c) {
    const auto clause = clauses[c];
    if (is_false(clause[0])) {
      conflict_.assign(clause.begin(), clause.end());
      return false;
    }
    assign(clause[0], {.other = kByMatrix});
    origins_[variable_of(clause[0])].source = static_cast<std::uint32_t>(matrix_reasons_.size());
    matrix_reasons_.push_back(static_cast<Lit>(clause.size()));
    matrix_reasons_.insert(matrix_reasons_.end(), clause.begin(), clause.end());
  }
  return true;
}

bool Propagator::visit_watches(Lit falsified) {
  steps_ += std::ssize(clauses_.watches[falsified]);
  bool consistent = true;
  const auto force = [&](Lit last, ClauseId id) {
    const auto clause = clauses_.literals(id);
    clause[0] = last;  // where assert_learnt() looks for it
    clause[1] = falsified;
    consistent = !is_false(last);
    if (consistent) {
      assign(last, {.clause = id});
    } else {
      conflict_.assign(clause.begin(), clause.end());
    }
    return consistent;
  };
  clauses_.visit(falsified, values_.data(), force, [](std::size_t /*size*/) {});
  return consistent;
}

// The false literals that forced v; they may include v's own literal. They last until the next
// call.
std::span<const Lit> Propagator::causes(Var v) {
  const Reason& reason = reasons_[v];
  if (reason.clause != kAbsent) return clauses_.literals(reason.clause);
  if (reason.other == kByMatrix)
    return {&matrix_reasons_[origins_[v].source + 1], matrix_reasons_[origins_[v].source]};
  if (reason.other == kByCounter) {
    const auto earlier = [&](Var u) { return origins_[u].position < origins_[v].position; };
    explanation_.clear();
    counters_.explain(origins_[v].source, values_, earlier, explanation_);
    return explanation_;
  }
  return {&reason.other, reason.other == kAbsent ? 0U : 1U};
}

void Propagator::learn() {
  if (++conflicts_ % kConflictsPerDecay == 0) {
    for (double& activity : activity_) activity /= 2;
  }
  const auto is_decision = [&](Var v) {
    return reasons_[v].clause == kAbsent && reasons_[v].other == kAbsent;
  };
  const auto level_of = [&](Lit lit) { return levels_[variable_of(lit)]; };
  const std::uint32_t level = level_of(std::ranges::max(conflict_, {}, level_of));
  std::vector<Lit> clause;
  std::vector<Var> marked;
  const auto mark = [&](Var v) {
    if (std::exchange(seen_[v], 1) != 0) return false;
    marked.push_back(v);
    activity_[v] += 1;
    return true;
  };
  // Learnt clauses come before a level's decision, so the decision may have to stay in the clause
  // beside another literal of its level.
  resolve_conflict(
      conflict_, trail_, levels_, level, seen_, mark, [&](Var v) { return causes(v); }, clause);
  std::erase_if(clause, [&](Lit lit) {
    const Var v = variable_of(lit);
    return levels_[v] < level && !is_decision(v) &&
           std::ranges::all_of(
               causes(v), [&](Lit cause) { return seen_[variable_of(cause)] != 0; });
  });
  for (const Var v : marked) seen_[v] = 0;
  steps_ += 20 + (4 * static_cast<std::int64_t>(marked.size()));

  sort_by_decreasing(clause, level_of);
  unasserted_.push_back(clauses_.add(clause, glue_of(clause, levels_)));
  ++learnt_;
}

// Keeps the better half of the learnt clauses, by glue and then by youth.
void Propagator::forget() {
  std::vector<ClauseId> learnt;
  for (ClauseId id = first_learnt_; id < clauses_.end(); id = clauses_.next(id))
    learnt.push_back(id);
  clauses_.sort_best_first(learnt);
  learnt.resize(learnt.size() / 2);
  std::vector<ClauseId*> in_use;
  in_use.reserve(unasserted_.size() + trail_.size());
  for (ClauseId& id : unasserted_) in_use.push_back(&id);
  for (const Lit lit : trail_) {
    ClauseId& id = reasons_[variable_of(lit)].clause;
    if (id != kAbsent && id >= first_learnt_) in_use.push_back(&id);
  }
  for (const ClauseId* id : in_use) learnt.push_back(*id);
  sort_distinct(learnt);

  for (auto& watches : clauses_.watches)
    std::erase_if(watches, [&](const auto& watch) { return watch.clause >= first_learnt_; });
  ClauseStore old{clauses_.arena, {}};
  clauses_.arena.resize(first_learnt_);
  // A clause's old glue makes way for its new place.
  for (const ClauseId id : learnt) old.glue(id) = clauses_.add(old.literals(id), old.glue(id));
  for (ClauseId* id : in_use) *id = old.glue(*id);
  learnt_ = learnt.size();
  learnt_limit_ = std::max(learnt_limit_ + kLearntLimitGrowth, learnt_ + kLeastLearntRoom);
}

}  // namespace wild

// Unit propagation with watched literals, and learning from conflicts. Linear constraints and
// parities propagate by their own rules, and give a clause only when a conflict asks for one.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engines/search/counters.hpp"
#include "engines/search/parity_matrix.hpp"
#include "model/learning.hpp"

namespace wild {

class Propagator {
 public:
  // Every clause has at least two literals.
  // With `eliminate`, it also finds what only several parities together force.
  explicit Propagator(const Formula& formula, bool eliminate = false);

  [[nodiscard]] bool is_true(Lit lit) const { return values_[lit] > 0; }
  [[nodiscard]] bool is_false(Lit lit) const { return values_[lit] < 0; }
  [[nodiscard]] bool is_open(Var v) const { return values_[literal(v, true)] == 0; }
  // What `lit` implies by the formula's two-literal clauses.
  [[nodiscard]] std::span<const Lit> implied_by(Lit lit) const { return implications_[lit]; }
  [[nodiscard]] double activity(Var v) const { return activity_[v]; }
  [[nodiscard]] std::int64_t steps() const { return steps_ + counters_.steps() + matrix_.steps(); }
  // Up to date after a push() that succeeded.
  [[nodiscard]] const Counters& counters() const { return counters_; }

  // Opens a level, asserts the learnt clauses that apply and then `decision`, unless that is
  // kAbsent. On a conflict it learns a clause and returns false. Either way, pop() closes the
  // level.
  bool push(Lit decision);
  void pop();
  // The literals set on the open level.
  [[nodiscard]] std::span<const Lit> level_trail() const {
    return std::span(trail_).subspan(level_starts_.back());
  }

 private:
  struct Reason {
    ClauseId clause = kAbsent;
    Lit other = kAbsent;  // the false literal of a two-literal clause
  };
  // For a variable whose Reason::other is kByCounter or kByMatrix.
  struct Origin {
    std::uint32_t source;    // the rule, or where its clause starts in matrix_reasons_
    std::uint32_t position;  // on the trail; kept for every variable
  };
  static constexpr Lit kByCounter = kAbsent - 1;
  static constexpr Lit kByMatrix = kAbsent - 2;

  void assign(Lit lit, Reason reason);
  bool propagate();
  bool visit_watches(Lit falsified);
  bool propagate_trail();
  bool visit_counters(Lit lit);
  bool visit_matrix();
  bool assert_learnt();
  std::span<const Lit> causes(Var v);
  void learn();
  void forget();

  Lists implications_;
  ClauseStore clauses_;
  ClauseId first_learnt_ = 0;
  std::vector<std::int8_t> values_;
  std::vector<Reason> reasons_;
  std::vector<std::uint32_t> levels_;
  std::vector<Lit> trail_;
  std::vector<std::size_t> level_starts_;
  std::size_t propagated_ = 0;
  std::vector<Lit> conflict_;
  // The search cannot jump back, so a learnt clause is asserted again on each new level for as
  // long as it stays unit.
  std::vector<ClauseId> unasserted_;
  Counters counters_;
  ParityMatrix matrix_;
  std::vector<Origin> origins_;
  std::vector<Counters::Forced> forced_;
  std::vector<Lit> matrix_reasons_;  // a stack of clauses, each after its size
  std::vector<Lit> explanation_;
  std::vector<double> activity_;
  std::vector<std::uint8_t> seen_;
  std::size_t learnt_ = 0;
  std::size_t learnt_limit_;
  std::int64_t conflicts_ = 0;
  std::int64_t steps_ = 0;
};

}  // namespace wild

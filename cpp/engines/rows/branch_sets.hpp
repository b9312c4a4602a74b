// Which sets of literals are worth a branch "some of these are true, or none".
//
// Clauses that share no variable are wildcards of one row, so the aim is to end the overlaps. A set
// is a single literal, or what several clauses have in common. If some of it is true, it replaces
// those clauses. If none is, it leaves them, and they overlap no more.
#pragma once

#include "base/budget.hpp"
#include "engines/rows/clause_pool.hpp"

namespace wild {

class BranchSets {
 public:
  BranchSets(ClausePool& pool, Budget& work);

  // For a simplified component that is not a single clause of one sign: at least one set and at
  // most `count`, best first. Each is a proper part of some clause.
  std::vector<Clause> most_promising(std::span<const Clause> component, std::size_t count);

 private:
  // What the two sides of a branch gain, in overlaps that end.
  struct Gains {
    double some = 0, none = 0;
    [[nodiscard]] double score() const;
  };
  struct Weight {
    double whole = 0;       // the gain if the clause goes
    double per_shared = 0;  // the gain if it loses one variable that another clause has too
  };

  void weigh();
  std::vector<Lit> best_literals(std::size_t count);
  void offer_intersections_with(std::size_t pivot);
  void offer_companions_of(Lit lit);
  void offer_each_sign_of(Clause c);
  void offer(LiteralView literals);

  ClausePool& pool_;
  Budget& work_;
  std::span<const Clause> clauses_;
  std::vector<Weight> weights_;
  std::vector<Gains> literal_gains_;  // 0 between calls
  LiteralSet present_, shared_, scratch_;
  std::vector<std::pair<double, Clause>> offers_;
};

}  // namespace wild

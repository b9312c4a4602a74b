// What is left of some clauses after a branch, by unit propagation, subsumption and self-subsuming
// resolution, and in independent components.
#pragma once

#include <optional>

#include "base/budget.hpp"
#include "engines/rows/clause_pool.hpp"

namespace wild {

struct Simplification {
  Clause fixed = 0;  // the literals that have become true
  // Each is sorted. No clause is a unit, or subsumes or strengthens another.
  std::vector<std::vector<Clause>> components;
};

// Each function gives nothing if it comes upon a contradiction.
class ClauseSimplifier {
 public:
  ClauseSimplifier(ClausePool& pool, Budget& work);

  std::optional<Simplification> of_clauses(std::span<const Clause> clauses);
  // These two take a component of a simplification.
  std::optional<Simplification> with_some(std::span<const Clause> component, Clause literals);
  std::optional<Simplification> with_none(std::span<const Clause> component, Clause literals);

 private:
  void reset(std::span<const Clause> settled);
  std::optional<Simplification> finish();
  void propagate();
  void settle(Clause c);
  [[nodiscard]] Clause resolvent(Clause shorter, Clause longer);
  std::vector<std::vector<Clause>> components();

  ClausePool& pool_;
  Budget& work_;
  std::vector<Clause> settled_;  // no two of these simplify each other
  std::vector<Clause> changed_;
  LiteralSet fixed_, scratch_;
};

}  // namespace wild

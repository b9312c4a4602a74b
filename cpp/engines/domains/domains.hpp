// Constraint problems written as clauses: "exactly one of these" groups, and pairs that conflict.
// Colorings, Latin squares and random binary problems come this way, with the groups spelt out as
// one long clause and all its pairs.
#pragma once

#include <optional>
#include <vector>

#include "model/formula.hpp"

namespace wild {

// Each model picks one value of each domain. A value is a literal, and may lie in several domains.
struct Domains {
  static constexpr std::size_t kMostValues = 32;  // of a domain: it is a mask in one lane

  Lists domains;    // of values
  Lists conflicts;  // by value; one that conflicts with itself is never picked
  // The visible variables that are true while no value is picked; picking theirs flips them.
  std::vector<Var> true_at_first;
  std::vector<Var> flips;  // by value: the visible variable, or kAbsent
};

// Nothing unless each clause of more than two literals is a group. A variable in no group is a
// domain of two values.
std::optional<Domains> find_domains(const Formula& formula);

}  // namespace wild

// Union, intersection and difference of any two diagrams over the same variables, and the
// minimal and maximal members of one (Coudert, 1997).
//
// Diagrams that split their variables differently cannot be combined directly, so both are first
// turned into zero-suppressed decision diagrams on one order. Those can be far larger.
#pragma once

#include <optional>

#include "diagram/diagram.hpp"

namespace wild {

enum class Operation : std::uint8_t {
  kUnion,
  kIntersection,
  kDifference,
  kProduct,       // of two that have no variable in common
  kNonSupersets,  // the members of the first that hold no member of the second
  kNonSubsets,    // and those that lie in none
};

Diagram combine(Operation operation, const Diagram& first, const Diagram& second);

enum class Extreme : std::uint8_t { kMinimal, kMaximal };

// The members that hold no other, or that lie in no other. `monotone` promises that every superset
// of a member is one (for kMaximal, every subset), which saves most of the work. Gives nothing if
// it takes more than `budget` nanoseconds of counted work.
std::optional<Diagram> extremal(const Diagram& diagram, Extreme extreme, bool monotone,
                                double budget);

}  // namespace wild

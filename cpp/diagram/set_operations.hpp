// Union, intersection and difference of any two diagrams over the same variables.
//
// Diagrams that split their variables differently cannot be combined directly, so both are first
// turned into zero-suppressed decision diagrams on one order. Those can be far larger.
#pragma once

#include "diagram/diagram.hpp"

namespace wild {

enum class Operation : std::uint8_t { kUnion, kIntersection, kDifference, kProduct };

Diagram combine(Operation operation, const Diagram& first, const Diagram& second);

}  // namespace wild

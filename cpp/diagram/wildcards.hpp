// The kinds of wildcard: what each means, and how it is recognised in a diagram.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "diagram/diagram.hpp"

namespace wild {

// One of 0 1 2 a b c e n g, or = and ! for a tie that copies or negates another cell.
struct Cell {
  Var variable;
  char symbol;
  // The wildcard's leader (its `a`, or one of its cells), or a tie's target; else kAbsent.
  Var link = kAbsent;
  bool operator==(const Cell&) const = default;
};

// The cells that are not 0, in increasing order of variable.
using SparseRow = std::vector<Cell>;

// Throws std::invalid_argument if the cells do not make a row.
Ref expand(const SparseRow& row, Builder& builder);

// The union of two disjoint rows, if it is one row.
std::optional<SparseRow> merge(const SparseRow& first, const SparseRow& second);

}  // namespace wild

// Gauss-Jordan elimination during the search, as in the simplex method (Han and Jiang, 2012).
//
// Each row has a pivot that no other row holds. When a pivot is assigned, an open variable of its
// row takes over. All that the parities force then shows in single rows, and since any such matrix
// states the same system, nothing is undone on the way back.
#pragma once

#include <cstdint>
#include <vector>

#include "engines/search/counters.hpp"
#include "model/gauss.hpp"

namespace wild {

class ParityMatrix {
 public:
  ParityMatrix() = default;
  // It stays empty if the parities contradict each other, or are too few or too many to gain.
  explicit ParityMatrix(const Lists& parities);

  [[nodiscard]] bool empty() const { return rows_.size() == 0; }
  [[nodiscard]] std::int64_t steps() const { return steps_; }

  // Clauses that follow from the parities, and whose literals are all false but perhaps the first.
  // If there are none, the parities can still be met and force nothing.
  Lists unit_rows(Values values);

 private:
  void repivot(std::size_t r);

  Echelon rows_;
  std::vector<std::uint64_t> open_, true_;  // columns
  std::int64_t steps_ = 0;
};

}  // namespace wild
